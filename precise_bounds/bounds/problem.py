"""What a bound is asked about, and what it answers."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from operator import add
from typing import Any, NamedTuple

from gmpy2 import mpq

from precise_bounds.arithmetic.interval import Interval, Rational
from precise_bounds.arithmetic.sums import dominant_sum, rational_magnitude
from precise_bounds.bounds.channel import GUARD_BITS, Channel
from precise_bounds.codes.bit_weights import bit_weights
from precise_bounds.codes.knowledge import Knowledge, knowledge_of
from precise_bounds.codes.spectrum import Spectrum, altered
from precise_bounds.facts import Fact


class Shell(NamedTuple):
    """The words of one weight d. For word errors, `error_count` is A_d and `worst_share` is 1."""

    d: int
    words: Rational  # A_d
    error_count: Rational  # A'_d
    worst_share: Rational  # î_d / k


class Problem:
    """A code, the kind of error, and the list radius if it is fixed. No SNR yet.

    With `cap`, caps stand in `shells` and `spectrum` for the counts that are not known. That is
    only for an upper bound that rises with every count: `knowledge` keeps the two apart.
    `among` names the only bounds that a combination such as `best` may use.
    """

    def __init__(
        self,
        code: Knowledge | Spectrum,
        error: str = "word",
        d_star: int | None = None,
        cap: bool = False,
        among: Collection[str] | None = None,
    ) -> None:
        self.knowledge = knowledge_of(code)
        self.spectrum = spectrum = self.knowledge.spectrum
        self.error, self.d_star, self.among = error, d_star, among
        self.capped = cap and spectrum.known_up_to is not None
        self.n, self.k = spectrum.n, spectrum.k
        if error == "bit":
            self.shells = [
                Shell(d, spectrum.counts[d], error_count, mpq(heaviest, self.k))
                for d, (error_count, heaviest) in sorted(bit_weights(spectrum).items())
            ]
        else:
            self.shells = [Shell(d, count, count, 1) for d, count in spectrum.counts.items() if d]
        if self.capped:
            caps = self.knowledge.caps
            self.shells += [self._capped_shell(d, count) for d, count in caps.items()]
            counts = {**spectrum.counts, **caps}
            self.spectrum = altered(spectrum, counts=counts, known_up_to=None, iowe=None)
        self._index_shells()

    def _capped_shell(self, d: int, cap: Rational) -> Shell:
        """A systematic encoder's word of weight d has at most d message bits."""
        if self.error == "bit" and d < self.k and self.knowledge.is_systematic:
            return Shell(d, cap, cap * mpq(d, self.k), mpq(d, self.k))
        return Shell(d, cap, cap, 1)

    def _index_shells(self) -> None:
        self.weights = [shell.d for shell in self.shells]
        self.sizes = [rational_magnitude(shell.error_count) for shell in self.shells]

    def weighted(self, factors: Sequence[Rational]) -> "Problem":
        """The same shells, for a union bound with these factors in place of A_d."""
        problem, pairs = copy(self), zip(self.shells, factors, strict=True)
        problem.shells = [shell._replace(error_count=x) for shell, x in pairs if x]
        problem._index_shells()
        return problem

    @property
    def radii(self) -> range:
        """The values of d* to choose from."""
        if self.d_star is not None:
            return range(self.d_star, self.d_star + 1)
        return range(widest_radius(self.spectrum) + 1)

    def shells_up_to(self, weight: int) -> int:
        """How many shells have at most that weight."""
        return bisect_right(self.weights, weight)

    def ceilings(self, channel: Channel) -> list[int]:
        """For each shell, an integer m with A_d Q_d < 2^m."""
        return list(map(add, self.sizes, channel.q_ceilings(self.weights)))

    def union_term(self, channel: Channel, index: int, bits: int) -> Interval:
        """A_d Q_d."""
        shell = self.shells[index]
        return channel.q(shell.d, bits) * shell.error_count

    def sum_of_terms(
        self, channel: Channel, shells: int, term: Callable[[int, int], Interval]
    ) -> Interval:
        """Σ term(index, bits) over the first shells, for terms between 0 and A_d Q_d."""
        ceilings = zip(self.ceilings(channel), range(shells), strict=False)
        return dominant_sum(ceilings, term, channel.bits + GUARD_BITS)

    def union(self, channel: Channel, shells: int | None = None) -> Interval:
        """Σ A_d Q_d over the first shells, or over all."""
        shells = len(self.shells) if shells is None else shells
        return self.sum_of_terms(channel, shells, lambda i, bits: self.union_term(channel, i, bits))


def widest_radius(spectrum: Spectrum) -> int:
    """A list of radius d* holds weights up to 2 d*, and those must be known."""
    return spectrum.n if spectrum.known_up_to is None else spectrum.known_up_to // 2


@dataclass(frozen=True)
class Value:
    """A bound's value at one SNR, with the choices that gave it."""

    interval: Interval
    d_star: int | None = None
    parameters: Mapping[str, Interval] = field(default_factory=dict)
    winner: str | None = None  # which bound, where several were compared
    choices: Mapping[str, Any] = field(default_factory=dict)  # exact free parameters, for JSON
    facts: tuple[Fact, ...] = ()
    capped: bool = False  # whether it took caps although its problem has none


Curve = Callable[[Channel], Value]
"""A bound made ready for one problem. It keeps whatever does not depend on the SNR."""
