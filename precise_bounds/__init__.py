"""Proven bounds on the ML decoding error probability of binary linear codes."""
