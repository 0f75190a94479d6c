"""Estimated error rates of exact ML decoding."""
