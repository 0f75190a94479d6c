"""A user's numbers against the proven ones."""
