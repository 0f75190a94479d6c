"""The usual mistakes in float code, each reproduced to see whether it explains a result."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate

from gmpy2 import mpq

from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.interval import Interval, Rational
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.bounds.channel import Snr
from precise_bounds.bounds.good_region import GoodRegionBound
from precise_bounds.bounds.problem import Shell
from precise_bounds.bounds.theorems import Branch
from precise_bounds.jobs.cross_check.verdicts import Observation, Standard
from precise_bounds.jobs.evaluation import Evaluator

_DIGITS = 12
_LOOSEST_NEEDED = exact("1e-6")  # code with a mistake may have ordinary rounding errors too
_MOST_TRIED = 12

Row = tuple[Snr, Observation]
Mistake = tuple[str, Callable[[Snr], Interval]]


def explanations(
    evaluator: Evaluator, standard: Standard, failing: Sequence[Row], agreeing: Sequence[Row]
) -> list[str]:
    """The mistakes that reproduce the values that fail, and those that pass as well."""
    if not failing:
        return []
    if standard.rtol.compare(_LOOSEST_NEEDED.ratio) < 0:
        standard = replace(standard, rtol=_LOOSEST_NEEDED)
    standard = replace(standard, safe_side=None)
    rows = [*_sample(failing), *_sample(agreeing)]

    def explains(value_at: Callable[[Snr], Interval], rows: Sequence[Row]) -> bool:
        return all(standard.agrees(observation, value_at(snr)) for snr, observation in rows)

    # A mistake is no explanation of errors so small that the right formula would pass too.
    if explains(lambda snr: evaluator.value(snr, _DIGITS).interval, rows):
        return []
    noisiest = min(failing, key=lambda row: row[0].db.ratio)
    mistakes = [
        *_conventions(evaluator, noisiest[0].per_symbol),
        *_empty_binomial(evaluator),
        *_truncation(evaluator, standard, noisiest),
    ]
    return [text for text, value_at in mistakes if explains(value_at, rows)]


def _sample(rows: Sequence[Row]) -> Sequence[Row]:
    return rows[:: -(-len(rows) // _MOST_TRIED) or 1]


def _conventions(evaluator: Evaluator, per_symbol: bool) -> Iterator[Mistake]:
    def value_at(swap: bool, factor: Rational, snr: Snr) -> Interval:
        return evaluator.value(Snr(snr.db, snr.per_symbol != swap, factor), _DIGITS).interval

    taken, meant = ("Eb/N0", "Es/N0") if per_symbol else ("Es/N0", "Eb/N0")
    swapped = f"{taken} was used for {meant}: sigma^2 is 1/(2 (k/n) Eb/N0), or 1/(2 Es/N0)"
    doubled = "a factor 2 in sigma^2, which is twice too large: it is N0/2, not N0"
    halved = "a factor 2 in sigma^2, which is twice too small: it is N0/2, not N0/4"
    yield swapped, partial(value_at, True, 1)
    yield doubled, partial(value_at, False, mpq(1, 2))
    yield halved, partial(value_at, False, 2)
    if 2 * evaluator.spectrum.k != evaluator.spectrum.n:  # at rate 1/2 these repeat the above
        yield f"{swapped}; and {doubled}", partial(value_at, True, mpq(1, 2))
        yield f"{swapped}; and {halved}", partial(value_at, True, 2)


def _empty_binomial(evaluator: Evaluator) -> Iterator[Mistake]:
    theorem, problem = evaluator.bound.theorem, evaluator.problem
    if theorem is None:
        return

    def branches(shell: Shell) -> list[Branch]:
        right = theorem.branches(shell)
        return [each._replace(paired=0) for each in right] if 2 * shell.d > problem.n else right

    mistaken = partial(GoodRegionBound, replace(theorem, branches=branches))
    wrong = Evaluator(replace(evaluator.bound, prepare=mistaken), problem.spectrum, problem.error)
    yield (
        "B(p, n-2d, 0, d*-1) was taken as 0 for d > n/2: no free positions are left, so it is 1",
        lambda snr: wrong.value(snr, _DIGITS).interval,
    )


def _truncation(evaluator: Evaluator, standard: Standard, noisiest: Row) -> Iterator[Mistake]:
    """The union sum cut at the least weight that reproduces the row where cutting matters most."""
    problem, bits = evaluator.problem, working_bits(_DIGITS)
    channel = evaluator.channel(noisiest[0], bits)
    terms = (problem.union_term(channel, index, bits) for index in range(len(problem.shells)))
    sums = enumerate(accumulate(terms), 1)
    shells = next((count for count, total in sums if standard.agrees(noisiest[1], total)), None)
    if shells is None:
        return
    text = (
        f"a truncated union sum: it stops at weight {problem.weights[shells - 1]}, and a partial "
        "sum bounds nothing"
    )
    if shells == len(problem.shells) and problem.spectrum.known_up_to is None:
        text = f"these are values of the plain union bound, not of {evaluator.bound.name}"
    yield text, lambda snr: problem.union(evaluator.channel(snr, bits), shells)
