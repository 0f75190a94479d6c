"""The three short LDPC codes of CCSDS 231.1-O-1, for telecommand."""

from collections.abc import Sequence
from dataclasses import dataclass

from precise_bounds.codes.algebra.circulants import lifted_rows
from precise_bounds.codes.families import standards
from precise_bounds.codes.families.sizes import require_size
from precise_bounds.codes.linear import CheckedCode

_SIZES = {128: 64, 256: 128, 512: 256}
_BLOCK_ROWS = 4


@dataclass(frozen=True)
class CcsdsCode(CheckedCode):
    """Its check matrix is 4 × 8 circulants, and its message is sent first."""

    def symmetries(self) -> Sequence[Sequence[int]]:
        """Every block shifted by one place."""
        size = self.k // _BLOCK_ROWS
        return [[j - j % size + (j + 1) % size for j in range(self.n)]]


def ccsds(n: int, k: int) -> CcsdsCode:
    """The code `ccsds:N,K`."""
    require_size("ccsds", n, k, _SIZES, ". Give a telemetry code as its matrix file")
    table = standards.records(f"ldpc_ccsds_{n}_{k}")
    circulants = [(row, column, shift) for _, row, column, shift in table]
    return CcsdsCode(n, k, tuple(lifted_rows(k // _BLOCK_ROWS, _BLOCK_ROWS, circulants)))
