"""The bounds at high SNR, as sympy expressions in γ = Eb/N0."""

from fractions import Fraction
from typing import Any

from precise_bounds.arithmetic.exact import whole_number
from precise_bounds.arithmetic.interval import Rational
from precise_bounds.bounds import registry, theorems
from precise_bounds.bounds.problem import Problem, Shell
from precise_bounds.bounds.row import Bound
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError
from precise_bounds.jobs.arguments import DEFAULT_BOUND, CodeLike
from precise_bounds.planning.plan import Request
from precise_bounds.reading import loading
from precise_bounds.results.expansion import Expansion
from precise_bounds.results.subject import summary_of


def _expand(bound: Bound, spectrum: Spectrum, error: str, weights: int, order: int) -> Expansion:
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
        bound.decoder(error),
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
        raise InputError("an expansion needs the complete spectrum: leave out `max_weight=`")
    problem = Problem(spectrum, error)
    if bound.theorem and problem.weights[0] == 1 and problem.shells[0].error_count > 1:
        raise InputError(
            f"{spectrum.name} has several words of weight 1, so the best radius of {bound.name} "
            "may stay small at high SNR, where this expansion fails. Use union"
        )
    return problem


def expansion(
    code: CodeLike,
    bound: str = DEFAULT_BOUND,
    *,
    error: str = "word",
    weights: int = 2,
    order: int = 2,
    accept_reading: bool = False,
) -> Expansion:
    """A bound's asymptotic series at high SNR, as sympy expressions in γ = Eb/N0.

    Parameters:
        code: A code whose whole spectrum is known or can be counted.
        bound: "union", or one of the paper's theorems whose overlaps are those of Lemma 4.
        error: "word" or "bit".
        weights: How many of the lowest weights to keep, up to 200.
        order: How many terms in 1/γ to keep for each weight, up to 50.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        An `Expansion`. It is asymptotic, and proves nothing.

    Examples:
        >>> series = expansion("golay:24,12", "union", weights=1, order=1)
        >>> series.expression, series.coding_gain
        (759*exp(-4*gamma)/(4*sqrt(pi)*sqrt(gamma)), Fraction(4, 1))
    """
    weights, order = whole_number(weights, "weights", 1, 200), whole_number(order, "order", 1, 50)
    row = registry.find(bound)
    code = loading.code(code, accept_reading=accept_reading)
    return _expand(row, code.spectrum(iowe=bool(Request(error).inputs)), error, weights, order)
