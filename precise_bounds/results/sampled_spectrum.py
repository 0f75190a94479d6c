"""Estimated numbers of codewords by weight. No proof may rest on them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from precise_bounds.results.estimates import Number, estimate_head, estimate_notes, printed
from precise_bounds.results.report import Field, Report, interval_fields
from precise_bounds.results.sheet import Sheet
from precise_bounds.results.subject import CodeSummary
from precise_bounds.results.wording import PLAIN, Wording


@dataclass(frozen=True)
class SampledCount:
    """An estimate of the number of codewords of one weight.

    Attributes:
        weight: The weight.
        estimate: An int if it was counted, and else a float, or an `mpmath.mpf` past 1e300.
        interval: Confidence limits on the count.
        source: "counted" for an exact count, "sampled", or "none found".

    Examples:
        >>> import precise_bounds as pb
        >>> pb.code("golay:24,12").sample_spectrum(8).rows[-1]
        SampledCount(weight=8, estimate=759, interval=(759, 759), source='counted')
    """

    weight: int
    estimate: Number
    interval: tuple[Number, Number]
    source: str

    def _printed(self) -> tuple[str, str, str]:
        return printed(self.estimate, self.interval)


@dataclass(frozen=True)
class SampledSpectrum(Report):
    """Estimates of a code's spectrum, as `Code.sample_spectrum` returns them.

    It is no `Spectrum`, and the bounds refuse it.

    Attributes:
        name: The code's name.
        n: Its length.
        k: Its dimension.
        max_weight: The greatest weight that was asked for.
        seed: The seed of the search.
        confidence: The probability that an interval holds the true count.
        rows: A `SampledCount` for each weight. One that is left out is proven or assumed empty.
        reading: How an input that could mean several codes was taken.
        assumptions: What was assumed of the weights with no word found.

    Examples:
        >>> import precise_bounds as pb
        >>> [row.weight for row in pb.code("golay:24,12").sample_spectrum().rows]
        [0, 8, 12, 16, 24]
    """

    name: str
    n: int
    k: int
    max_weight: int
    seed: int
    confidence: float
    rows: tuple[SampledCount, ...]
    reading: str = ""
    assumptions: tuple[str, ...] = ()

    _schema = "sampled-spectrum"

    @property
    def _code(self) -> CodeSummary:
        return CodeSummary(self.name, self.n, self.k, False, None, "sampled", self.reading)

    @property
    def _entries(self) -> Sequence[SampledCount]:
        return self.rows

    def _fields(self) -> list[Field]:
        titles = "lower limit", "upper limit"
        shared = {"confidence": self.confidence, "seed": self.seed, "status": "estimate"}
        shared |= {"code": self.name, "reading": self.reading or None}
        return [
            Field("weight", "number", title="weight"),
            Field("estimate", "scientific", lambda row: row._printed()[0], "estimate"),
            *interval_fields(
                "interval", "scientific", lambda x: x._printed()[1:], "interval_{}", titles
            ),
            Field("source", title="source"),
            *(
                Field(
                    name, "text" if isinstance(x, str) else "number", partial(_same, x), only="csv"
                )
                for name, x in shared.items()
            ),
        ]

    def _head(self) -> dict[str, Any]:
        return estimate_head(self) | {"max_weight": self.max_weight}

    def _sheet(self, words: Wording = PLAIN) -> Sheet:
        caption = f"Estimated weight spectrum of {self._code}, up to weight {self.max_weight}"
        notes = [*estimate_notes(self, "sampling"), *self.assumptions]
        return Sheet(caption, *self._layout(words), notes)


def _same(value: object, _: SampledCount) -> object:
    return value
