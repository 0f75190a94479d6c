"""Intervals on mpmath, exact input and outward output: the only layer that rounds."""
