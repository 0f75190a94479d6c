"""What the simulation asks of a decoder."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from precise_bounds.codes.algebra.gf2 import Bits

Reals = NDArray[np.float64]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]


class Decoded(NamedTuple):
    """A word for each frame, and the time that they took, estimated from counts of operations.

    A word that is not a codeword admits a failure. A settled word is taken for the ML word.
    """

    words: Bits
    is_settled: Flags
    seconds: float


class Decoder(ABC):
    """It sees only the received frame, so it errs at least as often as the ML decoder."""

    name: str
    is_exact = False  # whether it always gives the ML word

    @property
    @abstractmethod
    def most_seconds(self) -> float:
        """The estimated time of a hard frame."""

    @abstractmethod
    def decode(self, received: Reals, sigma: float, enough: Reals | None = None) -> Decoded:
        """Decode each row. One that has a word costing less than its `enough` may stop there.

        A word costs Σ |y_j| over the positions where it differs from the hard decision.
        """
