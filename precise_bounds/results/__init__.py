"""The immutable values that calls return."""
