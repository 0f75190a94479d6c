"""The bounds at high SNR, as sympy expressions in γ = Eb/N0."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from precise_bounds.arithmetic.enclosure import Enclosure, enclose
from precise_bounds.arithmetic.interval import Interval, Rational
from precise_bounds.arithmetic.precision import settled
from precise_bounds.arithmetic.printing import leading_digits, log10
from precise_bounds.bounds import registry, theorems
from precise_bounds.bounds.problem import Problem, Shell
from precise_bounds.bounds.registry import Bound
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import printable
from precise_bounds.errors import InputError
from precise_bounds.results.result import decoder_notes
from precise_bounds.results.subject import CodeSummary, summary_of

_GAIN_DIGITS = 15


@dataclass(frozen=True, repr=False)
class Expansion:
    """A bound as the SNR grows. It is asymptotic, so unlike the bound it proves nothing.

    `closed_form` is the lightest weights' terms in erfc, and `expression` their series in 1/γ.
    The heavier weights add O(`omitted`), which may well exceed the Q² terms that are kept.
    `symbol` is γ, the ratio Eb/N0. `coding_gain` is (k/n) d_min, the factor in Eb/N0 that the code
    saves in the limit.
    """

    code: CodeSummary
    bound: str
    error: str
    symbol: Any
    closed_form: Any
    omitted: Any
    coding_gain: Fraction
    _terms: tuple[Any, ...]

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
            *[f"Heavier weights add O({self.omitted})."] * (self.omitted != 0),
            f"Asymptotic coding gain: {self.coding_gain}, or "
            f"{leading_digits(self._decibels(), 6)} dB.",
        ]
        return "\n".join([*lines, *decoder_notes([(self.bound, self.error)])])

    def _repr_latex_(self) -> str:
        return f"${self.latex}$"


def expand(bound: Bound, spectrum: Spectrum, error: str, weights: int, order: int) -> Expansion:
    """At high SNR the best radius is n, so every B is 1 and a weight adds a Q_d − b Q_d²."""
    import sympy

    def number(value: Rational) -> Any:
        return sympy.Rational(int(value.numerator), int(value.denominator))

    problem = _checked(bound, spectrum, error)
    gamma, rate = sympy.Symbol("gamma", positive=True), sympy.Rational(problem.k, problem.n)
    closed, series = [], []
    for shell in problem.shells[:weights]:
        y = rate * shell.d * gamma  # Q_d = erfc(√y)/2 ~ e^{−y}/√(4πy) Σ (2j − 1)!!/(−2y)^j
        steps = [sympy.factorial2(2 * j - 1) / (-2 * y) ** j for j in range(order)]
        squared = [sum(steps[i] * steps[j - i] for i in range(j + 1)) for j in range(order)]
        q, lead = sympy.erfc(sympy.sqrt(y)) / 2, sympy.exp(-y) / sympy.sqrt(4 * sympy.pi * y)
        first, second = number(shell.error_count), number(_paired(bound, shell)) / 2
        closed.append(first * q - second * q**2)
        series.append((shell.d, first * lead * sum(steps)))
        if second:
            series.append((2 * shell.d, -second * lead**2 * sum(squared)))
    terms = [term for _, term in sorted(series, key=lambda entry: entry[0])]
    return Expansion(
        summary_of(spectrum),
        bound.name,
        error,
        gamma,
        sympy.Add(*closed),
        sympy.Add(*(sympy.exp(-rate * d * gamma) for d in problem.weights[weights : weights + 1])),
        Fraction(problem.k * problem.weights[0], problem.n),
        tuple(terms),
    )


def _paired(bound: Bound, shell: Shell) -> Rational:
    """The words taken in pairs by the branch that wins: least in Q_d, then least in Q_d²."""
    if bound.theorem is None:
        return 0
    return min(
        bound.theorem.branches(shell), key=lambda branch: (sum(branch), -branch.paired)
    ).paired


def _checked(bound: Bound, spectrum: Spectrum, error: str) -> Problem:
    def expands(row: Bound) -> bool:
        return row.name == "union" or bool(row.theorem and row.theorem.overlap is theorems.lemma_4)

    if not expands(bound):
        names = ", ".join(row.name for row in registry.ROWS if expands(row))
        raise InputError(f"{bound.name} has no high-SNR expansion here. Use one of: {names}")
    registry.check_applies(bound, spectrum, error)
    if spectrum.known_up_to is not None:
        raise InputError("an expansion needs the complete spectrum: drop --max-weight")
    problem = Problem(spectrum, error)
    if bound.theorem and problem.weights[0] == 1 and problem.shells[0].error_count > 1:
        raise InputError(
            f"{spectrum.name} has several words of weight 1, so the best radius of {bound.name} "
            "may stay small at high SNR, where this expansion fails. Use union"
        )
    return problem
