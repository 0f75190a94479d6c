"""The search as a decoder, which is Valembois and Fossorier's box-and-match decoder."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, log

import numpy as np

from precise_bounds import costs
from precise_bounds.codes.algebra.gf2 import Bits, limbs, unpacked
from precise_bounds.costs import elimination_seconds
from precise_bounds.search import kernels
from precise_bounds.search.decoding import Decoded, Decoder, Reals
from precise_bounds.search.forms import SystematicForm, lists_for, no_work, seconds_of
from precise_bounds.search.kernels import Integers


@dataclass(frozen=True, eq=False)
class SearchDecoder(Decoder):
    """Lists about 2^b patterns a half for each b of the rising `passes`, or until its doubt is
    below `least_doubt`.

    A word is settled if the search ended early, or went on for three times as long as it took to
    find the word and found none better.
    """

    code: SystematicForm
    passes: tuple[int, ...]
    least_doubt: float = -inf

    name = "the box-and-match search"

    @property
    def most_seconds(self) -> float:
        listing = costs.seconds(search_pattern=sum(4 << bits for bits in self.passes))
        return listing + elimination_seconds(self.code.n, self.code.k)

    def decode(self, received: Reals, sigma: float, enough: Reals | None = None) -> Decoded:
        words, found_in, seconds = self.search(received, sigma, enough)
        patterns = np.cumsum([1 << each for each in self.passes])
        return Decoded(words, (found_in < 0) | (4 * patterns[found_in] <= patterns[-1]), seconds)

    def search(
        self, received: Reals, sigma: float, enough: Reals | None
    ) -> tuple[Bits, Integers, float]:
        """The words, the pass that found each or −1 after an early end, and the time."""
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
        return unpacked(errors, n) ^ (received < 0), found_in, seconds_of(work)


@dataclass(frozen=True, eq=False)
class ExhaustiveSearch(Decoder):
    """For a small code. The rare frame whose search was not exhaustive goes to an exact decoder."""

    code: SystematicForm
    exact: Decoder

    name, is_exact = "an exhaustive search", True

    @property
    def most_seconds(self) -> float:
        return self.exact.most_seconds / 20

    def decode(self, received: Reals, sigma: float, enough: Reals | None = None) -> Decoded:
        search = SearchDecoder(self.code, (4, 6, 8, 10, 12, 14))
        words, found_in, seconds = search.search(received, sigma, enough)
        rest = self.exact.decode(received[found_in >= 0], sigma)
        words[found_in >= 0] = rest.words
        return Decoded(words, np.ones(len(words), bool), seconds + rest.seconds)


@dataclass(frozen=True, eq=False)
class InTurn(Decoder):
    """Each decoder gets the frames whose best word so far is in doubt, and the best word is kept.

    The doubt is the logarithm of the odds that another word was sent, were the code random. A word
    whose doubt is below a stage's number skips that stage, and is settled if it would skip all.
    """

    code: SystematicForm
    stages: Sequence[tuple[Decoder, float]]

    @property
    def name(self) -> str:  # type: ignore[override]
        return ", then ".join(dict.fromkeys(decoder.name for decoder, _ in self.stages))

    @property
    def most_seconds(self) -> float:
        return sum(decoder.most_seconds for decoder, _ in self.stages) / 8  # few frames need all

    def decode(self, received: Reals, sigma: float, enough: Reals | None = None) -> Decoded:
        slope, sizes, hard = 2 / sigma**2, np.abs(received), received < 0
        doubts = np.log1p(np.exp(-slope * sizes, dtype=np.float32)).sum(axis=1, dtype=float)
        doubts -= (self.code.n - self.code.k) * log(2)
        words, best = hard.astype(np.uint8), np.full(len(received), inf)
        seconds = costs.seconds(search_position=received.size)
        for decoder, least_doubt in self.stages:
            is_open = (doubts + slope * best >= least_doubt) & (
                best >= (0 if enough is None else enough)
            )
            if not (left := np.flatnonzero(is_open)).size and len(received) > 1:
                continue
            found = decoder.decode(received[left], sigma, None if enough is None else enough[left])
            cost = np.einsum("ij,ij->i", sizes[left], found.words ^ hard[left])
            is_better = (cost < best[left]) & self.code.contains(found.words)
            words[left[is_better]], best[left[is_better]] = found.words[is_better], cost[is_better]
            seconds += found.seconds
        return Decoded(words, doubts + slope * best < min(x for _, x in self.stages), seconds)
