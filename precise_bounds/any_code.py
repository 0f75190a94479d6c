"""A code or an ensemble, as users hold it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby, islice
from typing import Any

from precise_bounds.arithmetic.exact import weight_limit, whole_number
from precise_bounds.cache import caching, fingerprint
from precise_bounds.codes import derived
from precise_bounds.codes.algebra.gf2 import MAX_MATRIX_ENTRIES, Bits, to_bits
from precise_bounds.codes.counting.plans import (
    Construction,
    Inputs,
)
from precise_bounds.codes.families.convolutional import ConvolutionalCode
from precise_bounds.codes.families.events import ErrorEvents, error_events
from precise_bounds.codes.rows import check_shape
from precise_bounds.codes.spectrum import (
    Spectrum,
    altered,
    with_reading,
)
from precise_bounds.costs import MINUTE, duration
from precise_bounds.display import brief
from precise_bounds.doubts import doubt, settling, with_doubts
from precise_bounds.errors import InputError
from precise_bounds.facts import for_console
from precise_bounds.parallel import Workers, announce
from precise_bounds.planning.counts import ENCODER, Counting
from precise_bounds.planning.plan import Request, sampled_counts
from precise_bounds.results.sampled_spectrum import SampledSpectrum
from precise_bounds.stored import Upgraded


@dataclass(frozen=True, eq=False, repr=False)
class Code(Upgraded):
    """A binary linear [n, k] code with its encoder, or an ensemble of them. `code` makes one.

    It is a value: no call changes it, and two that were made alike are equal.

    Attributes:
        name: What results call the code.
        n: The length.
        k: The number of message bits.
        ensemble: Whether it stands for an average over many codes.
        reading: How an input that could mean several codes was taken, and what was assumed.

    Examples:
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

    reading: str = ""
    _has_encoder: bool = True  # a list of all the codewords has none
    _encoder_doubt: str = ""  # why another encoder may be meant, which matters for bit errors
    _accepts_encoder: bool = False  # despite that doubt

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
        cache: bool = True,
        risk: Any = None,
        seed: int = 1,
        effort: str = "normal",
    ) -> Spectrum:
        """The exact number of words of each weight.

        Parameters:
            max_weight: The greatest weight to count: by default the one given to `code`, or n.
            iowe: Whether to add the input-output enumerator, the counts by message weight too.
            workers: The `Workers` that share the count and report its progress.
            allow_long: Whether to start a count that would take one core over an hour.
            cache: Whether to use and to save the counts in the user's cache folder.
            risk: Count only as far as `effort` allows, and go on by sampling while the counts are
                wrong with at most this chance. The spectrum's `reading` then states it.
            seed: The seed of that sampling.
            effort: With `risk`, "quick", "normal" or "thorough".

        Returns:
            A `Spectrum`. A slow count is remembered, so that it is not made twice.

        Examples:
            >>> from precise_bounds.reading.loading import code
            >>> code("bch:63,39").spectrum(max_weight=10)
            Spectrum(63, 39, {0: 1, 9: 2170, 10: 11718}, known_up_to=10)
        """
        with caching(cache):
            asked = self._counting(bool(iowe), max_weight)
            if risk is not None:
                request = Request(effort=effort, allow_long=allow_long, risk=risk, seed=seed)
                return sampled_counts(asked, request, workers)
            counting = asked.as_asked(allow_long)
            if counting.seconds > MINUTE:
                announce(workers, f"counting {self.name} will take {duration(counting.seconds)}")
            return counting(workers)

    def sample_spectrum(
        self,
        max_weight: int | None = None,
        *,
        seed: int = 1,
        confidence: float = 0.95,
        effort: str = "normal",
        cache: bool = True,
        workers: Workers | None = None,
    ) -> SampledSpectrum:
        """Estimate the number of words of each weight, far past what can be counted.

        The result is not proven, and the bounds refuse it. It holds the exact counts that are quick
        to find, and keeps within the proven upper bounds on the others.

        Parameters:
            max_weight: The greatest weight: by default the one given to `code`, or n.
            seed: One seed gives one result, whatever the workers.
            confidence: The probability that an interval holds the true count.
            effort: "quick", "normal" or "thorough": at most about 3, 40 or 600 seconds of one core.
            cache: Whether to use and to save exact counts in the user's cache folder.
            workers: The `Workers` that share the search and report its progress.

        Returns:
            A `SampledSpectrum`, whose rows have a `weight`, an `estimate` and an `interval`.

        Examples:
            >>> from precise_bounds.reading.loading import code
            >>> code("hamming:7,4").sample_spectrum(3).rows[-1]
            SampledCount(weight=3, estimate=7, interval=(7, 7), source='counted')
        """
        from precise_bounds.simulation.spectrum import sample_spectrum  # slow to import

        with caching(cache):
            counting = self._counting(False, max_weight)
            return sample_spectrum(counting, seed, confidence, effort, workers)

    def generator_matrix(self) -> Bits:
        """The encoder G: the message u is sent as uG.

        Returns:
            A k × n array of 0s and 1s.

        Examples:
            >>> from precise_bounds.reading.loading import code
            >>> code("spc:3").generator_matrix().tolist()
            [[1, 0, 1], [0, 1, 1]]
        """
        self._require_encoder()
        return to_bits(self._construction(self.k).generator_rows(), self.n)

    def check_matrix(self) -> Bits:
        """Independent parity checks, one in each row.

        Returns:
            An (n − k) × n array of 0s and 1s.

        Examples:
            >>> from precise_bounds.reading.loading import code
            >>> code("spc:3").check_matrix().tolist()
            [[1, 1, 1]]
        """
        return to_bits(self._construction(self.n - self.k).check_rows(), self.n)

    def shortened(self, positions: int | Iterable[int]) -> "Code":
        """The words that are 0 at these positions, which are then not sent.

        Parameters:
            positions: The positions, counted from 0. A number S stands for the first S message
                bits, as shorten=S does in a name.

        Returns:
            The shorter `Code`.

        Examples:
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
        """The same encoder with these positions not sent.

        Parameters:
            positions: The positions, counted from 0. Every message must keep a word of its own.

        Returns:
            The shorter `Code`, of the same dimension.

        Examples:
            >>> from precise_bounds.reading.loading import code
            >>> code("golay:24,12").punctured([0, 1, 23])
            <Code golay:24,12 punctured at 0-1 23: n = 21, k = 12>
        """
        places = _checked_positions(positions, self.n)
        source = derived.punctured_at(derived.specific(self._source, "punctured"), places)
        return self._derived(f"{self.name} punctured at {_ranges(places)}", source)

    def extended(self) -> "Code":
        """The same encoder, followed by an overall parity bit.

        Returns:
            The `Code` of length n + 1.

        Examples:
            >>> from precise_bounds.reading.loading import code
            >>> code("hamming:7,4").extended().spectrum()
            Spectrum(8, 4, {0: 1, 4: 14, 8: 1})
        """
        source = derived.extension(derived.specific(self._source, "extended"))
        return self._derived(f"{self.name} extended", source)

    def dual(self) -> "Code":
        """The code that this one's parity checks span, with its reduced echelon form as encoder.

        Returns:
            The `Code` of dimension n − k.

        Examples:
            >>> from precise_bounds.reading.loading import code
            >>> code("hamming:7,4").dual().spectrum()
            Spectrum(7, 3, {0: 1, 4: 7})
        """
        source = derived.dual_of(derived.specific(self._source, "dualised"))
        return with_systematic_encoder(self._derived(f"{self.name} dualised", source))

    def error_events(
        self, max_weight: int | None = None, *, workers: Workers | None = None
    ) -> ErrorEvents:
        """A convolutional encoder's distance spectrum, as MATLAB's `distspec` gives it.

        Parameters:
            max_weight: The greatest weight to count. By default it is the one given to `code`, and
                without that, ten weights are counted from the free distance on.
            workers: The `Workers` that report the progress.

        Returns:
            The `ErrorEvents`, which do not depend on K or on the termination.

        Examples:
            >>> from precise_bounds.reading.loading import code
            >>> code("ztcc:100,7,5").error_events(6).rows[1]
            EventCount(weight=6, events=2, input_bits=4)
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
        return replace(self, name=name, _source=source, reading=readings)

    def _counting(self, inputs: Inputs = False, max_weight: int | None = None) -> Counting:
        """What the user asks to have counted, for the planner. Bit errors need the `inputs`."""
        limit = self._max_weight if max_weight is None else weight_limit(max_weight)
        reading = self.reading
        if inputs and not isinstance(self._source, Spectrum):
            self._require_encoder()
            reading = with_reading(reading, ENCODER + self._source.encoder())
            reading = with_doubts(reading, filter(None, [self._encoder_doubt]))
        return Counting(self._source, self.name, reading, limit, inputs)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Code) and fingerprint(self) == fingerprint(other)

    def __hash__(self) -> int:
        return hash((self.name, self.n, self.k))

    def _require_encoder(self) -> None:
        if not self._has_encoder:
            raise InputError(
                f"{self.name} lists codewords and has no encoder: give `systematic=True`, or a "
                "generator matrix"
            )
        with settling(self._accepts_encoder):
            if self._encoder_doubt:
                fix = "give `systematic=True` for that encoder, or `systematic=False` for the other"
                doubt(self._encoder_doubt, fix)

    def __repr__(self) -> str:
        kind = ", ensemble" if self.ensemble else ""
        return for_console(f"<Code {self.name}: n = {self.n}, k = {self.k}{kind}>")

    def _construction(self, rows: int) -> Construction:
        if isinstance(self._source, Spectrum):
            raise InputError(
                f"{self.name} is only a spectrum, which doesn't tell the codewords: "
                "give the code's name or a matrix"
            )
        if not self.ensemble:
            check_shape(max(rows, 1), self.n, MAX_MATRIX_ENTRIES)
        return self._source


def labelled(code: Code, **labels: Any) -> Code:
    """The same code with another `name` or `reading`."""
    source = code._source
    source = altered(source, **labels) if isinstance(source, Spectrum) else source
    return replace(code, _source=source, **labels)


def with_accepted(code: Code, doubts: Iterable[str]) -> Code:
    """The code, whose reading also gives these doubts."""
    reading = with_doubts(code.reading, doubts)
    return code if reading == code.reading else labelled(code, reading=reading)


def with_systematic_encoder(code: Code) -> Code:
    """The same code with a systematic encoder, which for a polar code is on its free positions."""
    source = derived.systematic(code._source)
    return replace(code, _source=source, _has_encoder=True, _encoder_doubt="")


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
