"""Rounds of the search on random positions, and the exact chance that a round lists a word."""

from dataclasses import dataclass, replace
from itertools import product
from math import comb, log
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from precise_bounds import costs
from precise_bounds.codes.algebra.gf2 import limbs
from precise_bounds.search import kernels
from precise_bounds.search.forms import SystematicForm, lists_for, no_work, seconds_of
from precise_bounds.search.kernels import Finds, Integers, Reals

WHOLE_DIMENSION = 12
"""A code or a subcode of this dimension is listed whole, by a design that deals no positions."""

_MOST_PATTERNS = 2**18
_MOST_DEFICIENCY = 40  # no round is allowed 2^40 steps
_MOST_WEIGHTS = 512  # whose words one call keeps
_MOST_LIMBS = 2**23  # in those words


class Listed(NamedTuple):
    """The words listed in each round by weight, and a uniform choice of those of each weight.

    `short` rounds needed too many steps to list all that they should, which spoils the counts.
    """

    counts: Integers
    words: dict[int, Integers]
    short: int
    seconds: float


@dataclass(frozen=True)
class RoundDesign:
    """A round adds `checks` random parity checks to the code, and deals `reach` random positions
    into halves. It lists every word that meets the checks and has at most `ones` ones in each."""

    n: int
    k: int
    checks: int
    reach: int
    ones: int

    @classmethod
    def of(cls, n: int, k: int, checks: int) -> "RoundDesign":
        """With as many positions beyond the dimension as give about one match for a pattern."""
        dimension = k - checks
        design = cls(n, k, checks, dimension, 2)
        if design.patterns > _MOST_PATTERNS:
            design = replace(design, ones=1)
        return design.widened(design.patterns.bit_length())

    def widened(self, positions: int) -> "RoundDesign":
        return replace(self, reach=min(self.reach + positions, self.n))

    @property
    def patterns(self) -> int:
        """How many the larger half lists."""
        return sum(comb((self.reach + 1) // 2, ones) for ones in range(self.ones + 1))

    @property
    def matches(self) -> int:
        """About how many steps a round takes, if the code is like a random one."""
        return self.patterns + (self.patterns**2 << self.k - self.checks >> self.reach)

    def seconds(self) -> float:
        """The estimated time of a round, if the code is like a random one."""
        n, k, width = self.n, self.k, limbs(self.n - self.k + self.checks)
        return costs.seconds(
            search_limb=(k * (n - k) / n + self.checks) * k * (width + 2),
            search_position=n,
            search_pattern=2 * self.patterns,
            search_match=self.matches * width,
        )

    def log_chances(self) -> Reals:
        """For each weight, the logarithm of the probability that a round lists a given word.

        >>> np.exp(RoundDesign(n=4, k=2, checks=1, reach=2, ones=0).log_chances()).round(4).tolist()
        [0.5, 0.25, 0.0833, 0.0, 0.0]
        """
        n, first, second = self.n, (self.reach + 1) // 2, self.reach // 2
        weights, total = np.arange(n + 1), np.full(n + 1, -np.inf)
        for i, j in product(range(min(self.ones, first) + 1), range(min(self.ones, second) + 1)):
            inside = log(comb(first, i) * comb(second, j))
            total = np.logaddexp(total, inside + log_binomials(n - self.reach, weights - i - j))
        shares: Reals = np.minimum(total - log_binomials(n, weights), 0)
        return shares - self.checks * log(2)


def log_binomials(n: int, weights: Integers) -> Reals:
    """log C(n, w), which is −∞ for w outside 0 to n."""
    return gammaln(n + 1) - gammaln(weights + 1) - gammaln(n - weights + 1)  # type: ignore[no-any-return]


def list_words(
    code: SystematicForm,
    design: RoundDesign,
    orders: Integers,
    wanted: np.ndarray,
    quota: int,
    most_steps: int,
    random: np.random.Generator,
    window: int | None = None,
) -> Listed:
    """A round for each order of the positions, keeping up to `quota` words of each wanted weight.

    With `window`, a round deals a whole information set and that many other positions, however
    far along the order they are. That finds more, but with no known chance.
    """
    n, form, work = code.n, code.form(design.checks), no_work()
    weights = min(int(wanted.sum()), _MOST_WEIGHTS)
    quota = max(min(quota, _MOST_LIMBS // (max(weights, 1) * limbs(n))), 1)
    finds = Finds(
        wanted=wanted,
        counts=np.zeros((len(orders), len(wanted)), np.int64),
        totals=np.zeros(len(wanted), np.int64),
        shelves=np.zeros(len(wanted), np.int64),
        words=np.empty((weights, quota, limbs(n)), np.int64),
    )
    reach, most_short = (design.reach, 1) if window is None else (n, len(orders))
    if window is None:
        window = max(design.reach - (code.k - design.checks) + _MOST_DEFICIENCY, 0)
    lists = lists_for(form, design.reach, design.patterns, design.patterns.bit_length())
    state = random.integers(2**63, size=1)
    short = kernels.sample(
        form,
        lists,
        orders,
        design.checks,
        reach,
        window,
        design.ones,
        most_steps,
        most_short,
        state,
        finds,
        work,
    )
    words = {
        weight: finds.words[finds.shelves[weight] - 1, : finds.totals[weight]].copy()
        for weight in (np.flatnonzero(finds.shelves[1:]) + 1).tolist()
    }
    return Listed(finds.counts, words, short, seconds_of(work))
