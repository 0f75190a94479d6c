"""Estimates: the error rates of ML decoding, and a sampled spectrum."""
