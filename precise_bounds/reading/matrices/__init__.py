"""The formats that hold a matrix."""
