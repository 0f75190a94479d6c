"""Received frames: plain ones, and ones in which a given word beats the zero word."""

import math
import struct

import numpy as np

from precise_bounds.codes.algebra.gf2 import Bits
from precise_bounds.search.decoding import Reals


def stream(seed: int, ebn0_db: float, first: int, *purpose: int) -> np.random.Generator:
    """The random numbers for the block of frames that starts at `first`."""
    key = struct.unpack("<4I", struct.pack("<dQ", ebn0_db + 0.0, first))  # no −0.0
    sequence = np.random.SeedSequence(seed, spawn_key=key + purpose)
    return np.random.Generator(np.random.PCG64(sequence))


def deviation(rate: float, ebn0_db: float) -> float:
    """The noise's σ."""
    return 1 / math.sqrt(2 * rate * 10 ** (ebn0_db / 10))


def frames_won_by(words: Bits, sigma: float, random: np.random.Generator) -> Reals:
    """For each word, a frame y with the zero word sent, given that y sums to under 0 on the word.

    The sum on a word of weight w is normal with mean w and variance wσ². It is independent of the
    differences from the mean on the word, and of the rest, so those are drawn as usual.
    """
    noise, weights = random.normal(0, sigma, words.shape), words.sum(axis=1)
    sums = -sigma * np.sqrt(weights) * _excess(np.sqrt(weights) / sigma, random)
    centred = noise - ((noise * words).sum(axis=1) / weights)[:, None]
    return np.where(words, centred + (sums / weights)[:, None], 1 + noise)


def _excess(cuts: Reals, random: np.random.Generator) -> Reals:
    """z − a for a standard normal z > a ≥ 0, by Robert's rejection, which is accurate at any a."""
    rates, excess = (cuts + np.sqrt(cuts**2 + 4)) / 2, np.zeros(len(cuts))
    left = np.arange(len(cuts))
    while left.size:
        excess[left] = random.exponential(size=left.size) / rates[left]
        left = left[random.exponential(size=left.size) < (excess[left] - 1 / rates[left]) ** 2 / 2]
    return excess
