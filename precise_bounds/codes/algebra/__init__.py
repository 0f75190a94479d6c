"""Exact algebra over GF(2): matrices, polynomials and the MacWilliams identities."""
