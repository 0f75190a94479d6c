"""Gaussian, binomial and spherical probabilities as intervals. Knows no codes."""
