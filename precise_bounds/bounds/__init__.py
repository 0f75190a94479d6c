"""The channel, the bounds, and the registry that names them."""
