"""The search as a decoder, which is Valembois and Fossorier's box-and-match decoder."""

from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from precise_bounds.codes.algebra.gf2 import Bits
from precise_bounds.search import kernels
from precise_bounds.search.forms import (
    SystematicForm,
    limbs,
    lists_for,
    no_work,
    seconds_of,
    unpacked,
)
from precise_bounds.search.kernels import Reals


class Decoded(NamedTuple):
    """A codeword for each frame, and the estimated time that the search took.

    A word is settled if the search ended early, or went on for three times as long as it took to
    find the word and found none better. Where the search met no codeword, `is_codeword` is false.
    """

    words: Bits
    is_settled: NDArray[np.bool_]
    is_codeword: NDArray[np.bool_]
    seconds: float


@dataclass(frozen=True, eq=False)
class SearchDecoder:
    """Lists about 2^b patterns a half for each b of the rising `passes`, or until its doubt is
    below `least_doubt`.

    What it does depends on |y| and the syndrome alone, so it is a real decoder, and it errs at
    least as often as the ML decoder.
    """

    code: SystematicForm
    passes: tuple[int, ...]
    least_doubt: float = -inf

    def decode(self, received: Reals, sigma: float, enough: Reals | None = None) -> Decoded:
        """Decode each row. One that has a word costing less than its `enough` may stop there.

        A word costs Σ |y_j| over the positions where it differs from the hard decision.
        """
        (frames, n), form, work = received.shape, self.code.form(), no_work()
        errors, found_in = np.zeros((frames, limbs(n)), np.int64), np.zeros(frames, np.int64)
        bits = self.passes[-1]
        kernels.decode(
            form,
            lists_for(form, self.code.k + bits, 2 << bits, bits),
            np.ascontiguousarray(received),
            np.argsort(-np.abs(received), axis=1),
            2 / sigma**2,
            np.zeros(frames) if enough is None else enough,
            np.array(self.passes, np.int64),
            float(self.least_doubt),
            errors,
            found_in,
            work,
        )
        patterns = np.cumsum([1 << each for each in self.passes])
        is_settled = (found_in < 0) | (4 * patterns[found_in] <= patterns[-1])
        words = unpacked(errors, n) ^ (received < 0)
        return Decoded(words, is_settled, self.code.contains(words), seconds_of(work))
