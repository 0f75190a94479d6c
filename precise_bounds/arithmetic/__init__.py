"""Intervals on mpmath, exact input and outward output: the only room that rounds."""
