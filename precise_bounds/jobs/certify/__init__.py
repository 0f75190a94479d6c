"""Proofs that a referee can check: of one claim, or of a whole table."""
