"""The formats that hold a spectrum."""
