"""A bound as the SNR grows."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from precise_bounds.arithmetic.enclosure import Enclosure, enclose
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.arithmetic.precision import settled
from precise_bounds.arithmetic.printing import leading_digits, log10
from precise_bounds.display import printable
from precise_bounds.facts import Decoder, for_console
from precise_bounds.results.statements import decoder_notes
from precise_bounds.results.subject import CodeSummary
from precise_bounds.stored import Upgraded

_GAIN_DIGITS = 15


@dataclass(frozen=True, repr=False)
class Expansion(Upgraded):
    """A bound as the SNR grows. It is asymptotic, so unlike the bound it proves nothing.

    Attributes:
        code: Which code it is for.
        bound: The bound's name.
        error: "word" or "bit". `decoder` says whose errors these are.
        symbol: sympy's γ, the ratio Eb/N0.
        closed_form: The lowest weights' terms, in erfc. `expression` is their series in 1/γ.
        omitted: The higher weights add O(`omitted`), which may well exceed the Q² terms kept.
        coding_gain: (k/n) d_min, the factor in Eb/N0 that the code saves in the limit.
            `coding_gain_db` encloses it in dB.

    Examples:
        >>> import precise_bounds as pb
        >>> pb.expansion("hamming:7,4", "union", weights=1).omitted
        exp(-16*gamma/7)
    """

    code: CodeSummary
    bound: str
    error: str
    symbol: Any
    closed_form: Any
    omitted: Any
    coding_gain: Fraction
    _terms: tuple[Any, ...]
    _decoder: Decoder = "ML"

    @property
    def decoder(self) -> str:
        """Whose errors the bound is about: "ML" or "bit-optimal"."""
        return self._decoder

    @property
    def expression(self) -> Any:
        return sum(self._terms)

    def _largest_first(self) -> Any:
        import sympy

        return sympy.Add(*self._terms, evaluate=False)

    @property
    def latex(self) -> str:
        """`expression` in LaTeX, with the largest term first."""
        import sympy

        return str(sympy.latex(self._largest_first(), order="none"))

    @property
    def coding_gain_db(self) -> Enclosure:
        return enclose(self._decibels(), _GAIN_DIGITS)

    def _decibels(self) -> Interval:
        gain: Any = self.coding_gain
        return settled(lambda bits: log10(Interval.of(gain, bits)) * 10, _GAIN_DIGITS)

    def __repr__(self) -> str:
        return str(self)

    def __str__(self) -> str:
        import sympy

        lines = [
            printable(f"{self.bound} for {self.code}, as gamma = Eb/N0 grows:"),
            sympy.sstr(self._largest_first(), order="none"),
            *([] if self.omitted == 0 else [f"Heavier weights add O({self.omitted})."]),
            f"Asymptotic coding gain: {self.coding_gain}, or "
            f"{leading_digits(self._decibels(), 6)} dB.",
        ]
        lines += decoder_notes([(self.bound, self.error, self.decoder)])
        return for_console("\n".join(lines))

    def _repr_latex_(self) -> str:
        return f"${self.latex}$"
