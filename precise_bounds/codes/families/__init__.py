"""Named codes and ensembles, and the registry of their names."""
