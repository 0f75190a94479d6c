"""The codes of clean matrices, whose purpose is known."""

from collections.abc import Sequence
from dataclasses import dataclass

from precise_bounds.codes.linear import CheckedCode, EncodedCode


@dataclass(frozen=True)
class _QuasiCyclicCode(CheckedCode):
    """The code of a check matrix made of circulants of this size."""

    size: int

    def symmetries(self) -> Sequence[Sequence[int]]:
        return [[j - j % self.size + (j + 1) % self.size for j in range(self.n)]]


def checked_code(
    rows: Sequence[int], basis: Sequence[int], n: int, lifting: int | None = None
) -> CheckedCode:
    """The code of these checks, of which `basis` are independent, in circulants of that size."""
    if lifting:
        return _QuasiCyclicCode(n, n - len(basis), basis, lifting, given=rows)
    return CheckedCode(n, n - len(basis), basis, given=rows)


def systematic_code(parity_rows: Sequence[int], checks: int) -> EncodedCode:
    """The code of G = [I P], for a block P with these rows of `checks` bits.

    >>> systematic_code([0b1, 0b1], 1).rows == (0b101, 0b110)
    True
    """
    k = len(parity_rows)
    return EncodedCode(k + checks, k, tuple(1 << i | row << k for i, row in enumerate(parity_rows)))
