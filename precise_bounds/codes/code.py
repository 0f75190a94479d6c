"""A code or an ensemble, and the way from it to its spectrum."""

from collections import defaultdict
from dataclasses import dataclass, field

from precise_bounds.arithmetic.exact import exact_sum, weight_limit
from precise_bounds.codes.algebra.gf2 import Bits, check_matrix_size, to_bits
from precise_bounds.codes.counting.plans import HOPELESS, HOUR, MINUTE, Construction, Plan, duration
from precise_bounds.codes.spectrum import Spectrum, altered, known_weight, unchecked_spectrum
from precise_bounds.errors import InputError, LimitError
from precise_bounds.parallel import Workers, announce


@dataclass(frozen=True, eq=False, repr=False)
class Code:
    """A binary linear [n, k] code with its encoder, or an ensemble of them. `code` makes one.

    >>> from precise_bounds.reading.loading import code
    >>> golay = code("golay:24,12")
    >>> golay
    <Code golay:24,12: n = 24, k = 12>
    >>> print(golay.spectrum()[8])
    759
    """

    name: str
    _source: Construction | Spectrum
    _max_weight: int | None = None
    _found: list[Spectrum] = field(default_factory=list)
    reading: str = ""
    """How an input that could mean several codes was taken, such as "read as a check matrix"."""

    @property
    def n(self) -> int:
        """The length."""
        return self._source.n

    @property
    def k(self) -> int:
        """The dimension; for an LDPC ensemble, the design dimension."""
        return self._source.k

    @property
    def ensemble(self) -> bool:
        """Whether this stands for an average over many codes."""
        return self._source.ensemble

    def spectrum(
        self,
        *,
        max_weight: int | None = None,
        iowe: bool = False,
        workers: Workers | None = None,
        allow_long: bool = False,
    ) -> Spectrum:
        """The exact spectrum, up to `max_weight` if that is given here or was given to `code`.

        `iowe=True` adds the input-output enumerator, which bit errors need. A count that would
        take one core over an hour needs `allow_long=True`. Nothing is counted twice.

        >>> from precise_bounds.reading.loading import code
        >>> code("bch:63,39").spectrum(max_weight=10)
        Spectrum(63, 39, {0: 1, 9: 2170, 10: 11718}, known_up_to=10)
        """
        limit = self._max_weight if max_weight is None else weight_limit(max_weight)
        if isinstance(self._source, Spectrum):
            if iowe and self._source.iowe is None:
                raise InputError(
                    f"{self.name} is a spectrum without an input-output enumerator, which bit "
                    "errors need: give the code itself, or a spectrum made with --iowe (iowe=True)"
                )
            return self._source if limit is None else self._source.truncated(limit)
        top = self.n if limit is None else min(limit, self.n)
        for found in self._found:
            if known_weight(found) == top and (found.iowe is not None) == iowe:
                return found
        for found in self._found:
            if known_weight(found) >= top and (found.iowe is not None or not iowe):
                spectrum = altered(found, known_up_to=top, iowe=found.iowe if iowe else None)
                break
        else:
            plan = self._source.plan(top, iowe)
            if plan.seconds > (HOPELESS if allow_long else HOUR):
                raise LimitError(self._too_long(self._source, plan, top))
            spectrum = self._count(plan, top, iowe, workers)
        self._found.append(spectrum)
        return spectrum

    def generator_matrix(self) -> Bits:
        """The encoder, a k × n array of 0s and 1s: the message u is sent as uG.

        >>> from precise_bounds.reading.loading import code
        >>> code("spc:3").generator_matrix().tolist()
        [[1, 0, 1], [0, 1, 1]]
        """
        return to_bits(self._construction(self.k).generator_rows(), self.n)

    def check_matrix(self) -> Bits:
        """An (n − k) × n array of independent parity checks.

        >>> from precise_bounds.reading.loading import code
        >>> code("spc:3").check_matrix().tolist()
        [[1, 1, 1]]
        """
        return to_bits(self._construction(self.n - self.k).check_rows(), self.n)

    def __repr__(self) -> str:
        return f"<Code {self.name}: n = {self.n}, k = {self.k}{', ensemble' * self.ensemble}>"

    def _construction(self, rows: int) -> Construction:
        if isinstance(self._source, Spectrum):
            raise InputError(
                f"{self.name} is only a spectrum, which doesn't tell the codewords: "
                "give the code's name or a matrix"
            )
        if not self.ensemble:
            check_matrix_size(rows, self.n)
        return self._source

    def _count(self, plan: Plan, top: int, iowe: bool, workers: Workers | None) -> Spectrum:
        if plan.seconds > MINUTE:
            announce(workers, f"counting {self.name} will take {duration(plan.seconds)}")
        counts = result = plan.count(workers)
        if iowe:
            columns = defaultdict(list)
            for (_, d), count in result.items():
                columns[d].append(count)
            counts = {d: exact_sum(column) for d, column in columns.items()}
        return unchecked_spectrum(
            n=self.n,
            k=self.k,
            counts=counts,
            known_up_to=top,
            ensemble=self.ensemble,
            iowe=result if iowe else None,
            name=self.name,
            origin=plan.origin,
            reading=self.reading,
        )

    def _too_long(self, construction: Construction, plan: Plan, top: int) -> str:
        extent = "" if top == self.n else f" up to weight {top}"
        reach = construction.reachable_weight()
        hint = f"; D = {reach} should take a few minutes at most" if reach and reach < top else ""
        cost, insist = "far too much time or memory", ""
        if plan.seconds <= HOPELESS:
            cost, insist = duration(plan.seconds), ", or insist with --allow-long (allow_long=True)"
        return (
            f"counting {self.name}{extent} would take {cost}. Count "
            f"{'fewer' if extent else 'only the low'} weights with --max-weight D (max_weight=D"
            f"{hint}), or give a published spectrum as a file{insist}"
        )
