"""Proofs that a referee can check: of one claim, or of a whole table."""

from precise_bounds.jobs.certify.calls import certify, verify

__all__ = ["certify", "verify"]
