"""Estimated numbers of codewords by weight. No proof may rest on them."""

from dataclasses import dataclass
from typing import Any

from precise_bounds.results.estimates import Number, printed
from precise_bounds.results.sheet import Column, Report, Sheet
from precise_bounds.results.subject import CodeSummary

_NUMBERS = {
    "estimate": "estimate",
    "interval_lower": "lower limit",
    "interval_upper": "upper limit",
}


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

    def _cells(self) -> tuple[str, ...]:
        return str(self.weight), *printed(self.estimate, self.interval), self.source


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

    @property
    def _code(self) -> CodeSummary:
        return CodeSummary(self.name, self.n, self.k, False, None, "sampled", self.reading)

    def _sheet(self) -> Sheet:
        numbers = [Column(title, "scientific") for title in _NUMBERS.values()]
        return Sheet(
            f"Estimated weight spectrum of {self._code}, up to weight {self.max_weight}",
            [Column("weight", "number"), *numbers, Column("source", "text")],
            [row._cells() for row in self.rows],
            [
                f"These are estimates from sampling with seed {self.seed}, and are not proven.",
                f"The limits are {100 * self.confidence:.12g}% confidence intervals.",
                *self.assumptions,
            ],
        )

    def _records(self) -> Sheet:
        columns = [Column("weight", "number"), *(Column(name, "scientific") for name in _NUMBERS)]
        columns += [Column("source", "text"), Column("confidence", "number")]
        columns += [
            Column("seed", "number"),
            Column("status", "text"),
            Column("code", "text"),
            Column("reading", "text"),
        ]
        shared = (str(self.confidence), str(self.seed), "estimate", self.name, self.reading)
        return Sheet("", columns, [(*row._cells(), *shared) for row in self.rows])

    def _document(self) -> dict[str, Any]:
        rows = [
            {"weight": int(weight), "estimate": estimate, "interval": interval, "source": source}
            for weight, estimate, *interval, source in map(SampledCount._cells, self.rows)
        ]
        return {
            "schema": "precise-bounds/sampled-spectrum/1",
            "status": "estimate",
            "code": {"name": self.name, "n": self.n, "k": self.k, "reading": self.reading},
            "max_weight": self.max_weight,
            "seed": str(self.seed),
            "confidence": str(self.confidence),
            "assumptions": list(self.assumptions),
            "rows": rows,
        }
