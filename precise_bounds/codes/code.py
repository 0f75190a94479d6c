"""A code or an ensemble, and the way from it to its spectrum."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby, islice
from typing import Any

from precise_bounds.arithmetic.exact import exact_sum, weight_limit, whole_number
from precise_bounds.codes import derived
from precise_bounds.codes.algebra.gf2 import Bits, check_matrix_size, to_bits
from precise_bounds.codes.counting.plans import HOPELESS, HOUR, MINUTE, Construction, Plan, duration
from precise_bounds.codes.families.convolutional import ConvolutionalCode
from precise_bounds.codes.families.events import ErrorEvents, error_events
from precise_bounds.codes.spectrum import Spectrum, altered, known_weight, unchecked_spectrum
from precise_bounds.display import brief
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

    def shortened(self, positions: int | Iterable[int]) -> "Code":
        """The words that are 0 at these positions, counted from 0, which are then not sent.

        A number S stands for the first S message bits, as `shorten=S` does in a name.

        >>> from precise_bounds.reading.loading import code
        >>> code("hamming:7,4").shortened(1).spectrum()
        Spectrum(6, 3, {0: 1, 3: 4, 4: 3})
        """
        if isinstance(positions, Iterable):
            places = _checked_positions(positions, self.n)
            source = derived.shortened_at(derived.specific(self._source, "shortened"), places)
            return self._derived(f"{self.name} shortened at {_ranges(places)}", source)
        count = whole_number(positions, "the number of bits to shorten by", 0)
        return self._derived(
            f"{self.name} shortened by {brief(count)}", *derived.shortened_by(self._source, count)
        )

    def punctured(self, positions: Iterable[int]) -> "Code":
        """The same encoder with these positions, counted from 0, not sent. k must not fall.

        >>> from precise_bounds.reading.loading import code
        >>> code("golay:24,12").punctured([0, 1, 23])
        <Code golay:24,12 punctured at 0-1 23: n = 21, k = 12>
        """
        places = _checked_positions(positions, self.n)
        source = derived.punctured_at(derived.specific(self._source, "punctured"), places)
        return self._derived(f"{self.name} punctured at {_ranges(places)}", source)

    def extended(self) -> "Code":
        """The same encoder, followed by an overall parity bit.

        >>> from precise_bounds.reading.loading import code
        >>> code("hamming:7,4").extended().spectrum()
        Spectrum(8, 4, {0: 1, 4: 14, 8: 1})
        """
        source = derived.extension(derived.specific(self._source, "extended"))
        return self._derived(f"{self.name} extended", source)

    def dual(self) -> "Code":
        """The code that this one's parity checks span, with its reduced echelon form as encoder.

        >>> from precise_bounds.reading.loading import code
        >>> code("hamming:7,4").dual().spectrum()
        Spectrum(7, 3, {0: 1, 4: 7})
        """
        source = derived.dual_of(derived.specific(self._source, "dualised"))
        return self._derived(f"{self.name} dualised", source)

    def error_events(
        self, max_weight: int | None = None, *, workers: Workers | None = None
    ) -> ErrorEvents:
        """A convolutional encoder's distance spectrum, as MATLAB's `distspec` gives it.

        It runs up to `max_weight`, if that is given here or was given to `code`, and else over ten
        weights from the free distance on. It does not depend on K or on the termination.

        >>> from precise_bounds.reading.loading import code
        >>> code("ztcc:100,7,5").error_events(6).rows
        (EventCount(weight=5, events=1, input_bits=1), EventCount(weight=6, events=2, input_bits=4))
        """
        source = self._source
        if not isinstance(source, ConvolutionalCode) or source.crc > 1:
            raise InputError(
                f"error events belong to a convolutional encoder, which {self.name} is not: name "
                "one as ztcc:K,G1,G2, with puncture= or feedback= but no crc= or shorten="
            )
        limit = self._max_weight if max_weight is None else weight_limit(max_weight)
        return error_events(source.register, limit, self.name, self.reading, workers)

    def _derived(self, name: str, source: Construction, reading: str = "") -> "Code":
        readings = "; ".join(filter(None, (self.reading, reading)))
        return Code(name, source, self._max_weight, reading=readings)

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


def construction_of(code: Code) -> Construction | None:
    """How the code is made, or None if only its spectrum was given."""
    return None if isinstance(code._source, Spectrum) else code._source


def requested_weight(code: Code) -> int | None:
    """The weight up to which the user asked for the counts, if there is one."""
    return code._max_weight


def _checked_positions(positions: Any, n: int) -> list[int]:
    if isinstance(positions, str | bytes) or not isinstance(positions, Iterable):
        raise InputError(
            f"give the positions as a list or a range, such as [0, 5] or range(16), not "
            f"'{brief(positions)}'"
        )
    places = [
        whole_number(place, "a position, counted from 0,", 0, n - 1)
        for place in islice(positions, n + 1)
    ]
    if len(set(places)) < len(places):
        raise InputError("a position is given twice: list each once, and not as a 0/1 pattern")
    if len(places) == n:
        raise InputError(f"these are all {n} positions: list those that are not sent")
    return sorted(places)


def _ranges(places: list[int]) -> str:
    """Ascending positions for a name, as in `0-15 31`."""
    runs = [[p for _, p in run] for _, run in groupby(enumerate(places), lambda x: x[1] - x[0])]
    text = " ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    return text if 0 < len(text) <= 40 else f"{len(places)} positions"
