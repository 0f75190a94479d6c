"""Exact maximum-likelihood decoding on the Gaussian channel, where bit b is sent as 1 − 2b.

The ML codeword c is the one that minimises Σ c_j y_j. Both decoders find it with about
2^min(k, n − k) numbers a frame, at any length. They need no compiling, and they use no BLAS, whose
sums vary by machine.
"""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from precise_bounds import costs
from precise_bounds.codes.algebra.gf2 import Bits, to_bits
from precise_bounds.codes.linear import LinearCode
from precise_bounds.search.decoding import Decoded, Decoder, Reals

Labels = NDArray[np.intp]

MAX_STATE_BITS = 16
_BATCH_ENTRIES = 2**16  # small enough to stay in the cache
_LEAST_WEIGHT = 2.0**-40  # of a frame's largest, so that no weight is lost in a sum


@dataclass(frozen=True, eq=False)
class ExactDecoder(Decoder):
    """A decoder, given the columns of a matrix of `bits` rows as integers."""

    columns: Labels
    bits: int

    is_exact = True

    @property
    def most_seconds(self) -> float:
        return costs.seconds(numpy_element=2 * (self.bits << self.bits) + 50 * len(self.columns))

    def decode(self, received: Reals, sigma: float, enough: Reals | None = None) -> Decoded:
        batch = max(1, _BATCH_ENTRIES // max(len(self.columns), 1 << self.bits))
        words = np.zeros(received.shape, np.uint8)
        for start in range(0, len(received), batch):
            words[start : start + batch] = self.best_words(received[start : start + batch])
        return Decoded(words, np.ones(len(words), bool), len(words) * self.most_seconds)

    @abstractmethod
    def best_words(self, received: Reals) -> Bits:
        """The ML codeword for each row of `received`."""


class CorrelationDecoder(ExactDecoder):
    """Correlates with all 2^k codewords. The columns are the generator matrix's."""

    name = "correlation with every codeword"

    def best_words(self, received: Reals) -> Bits:
        messages = _correlations(self.columns, self.bits, received).argmax(axis=0)
        return np.asarray(np.bitwise_count(messages[:, None] & self.columns) & 1, np.uint8)


class TrellisDecoder(ExactDecoder):
    """Finds the lightest path through the syndrome trellis. The columns are the check matrix's.

    The ML word is the hard decision with the bits flipped that have its syndrome and the least
    Σ |y_j|. A frame's positions are taken from the least reliable on, so the search can stop once
    one more flip would cost as much as the best path found.
    """

    name = "the syndrome trellis"

    def best_words(self, received: Reals) -> Bits:
        words = (received < 0).astype(np.uint8)
        weights = np.abs(received)
        weights = np.maximum(weights, _LEAST_WEIGHT * weights.max(axis=1, keepdims=True))
        syndromes = np.bitwise_xor.reduce(words * self.columns, axis=1)
        costs = self._costs(weights, syndromes)
        # Walk back to the zero syndrome. Each flip lowers the cost, so the walk ends.
        while (frames := np.flatnonzero(syndromes)).size:
            before = costs[frames[:, None], syndromes[frames, None] ^ self.columns]
            flips = (before + weights[frames]).argmin(axis=1)
            words[frames, flips] ^= 1
            syndromes[frames] ^= self.columns[flips]
        return words

    def _costs(self, weights: Reals, syndromes: Labels) -> Reals:
        """The weight of the lightest path found to each state; for a frame's syndrome, of all."""
        costs = np.full((len(weights), 1 << self.bits), np.inf)
        costs[:, 0] = 0
        states = np.arange(costs.size).reshape(costs.shape)
        frames, active = np.arange(len(weights)), costs.copy()
        for positions in np.argsort(weights, axis=1).T:
            weight = weights[frames, positions[frames]]
            going = weight < active[np.arange(len(frames)), syndromes[frames]]
            if not going.all():
                costs[frames[~going]] = active[~going]
                frames, active, weight = frames[going], active[going], weight[going]
                if not frames.size:
                    break
            flipped = active.take(states[: len(frames)] ^ self.columns[positions[frames], None])
            flipped += weight[:, None]
            np.minimum(active, flipped, out=active)
        costs[frames] = active
        return costs


def exact_decoder(code: LinearCode) -> ExactDecoder | None:
    """The cheaper decoder for `code`, or None if both need too many states."""
    n, k = code.n, code.k
    if min(k, n - k) > MAX_STATE_BITS:
        return None
    if k <= n - k:
        return CorrelationDecoder(_labels(to_bits(code.generator_rows(), n)), k)
    return TrellisDecoder(_labels(to_bits(code.check_rows(), n)), n - k)


def _labels(matrix: Bits) -> Labels:
    return (1 << np.arange(len(matrix), dtype=np.intp)) @ matrix


def _correlations(columns: Labels, k: int, received: Reals) -> Reals:
    """Entry [u, f] is Σ_j (−1)^(u · column j) y_fj, by the fast Walsh-Hadamard transform."""
    frames = len(received)
    cells = columns * frames + np.arange(frames)[:, None]
    table = np.bincount(cells.ravel(), received.ravel(), frames << k).astype(float, copy=False)
    spare = np.empty_like(table)
    for _ in range(k):  # each pass transforms the top bit of u, and moves it to the bottom
        low, high = table.reshape(2, -1, frames)
        pairs = spare.reshape(-1, 2, frames)
        np.add(low, high, out=pairs[:, 0])
        np.subtract(low, high, out=pairs[:, 1])
        table, spare = spare, table
    return table.reshape(-1, frames)
