"""The usual mistakes in float code, each reproduced to see whether it explains a result."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, takewhile

from gmpy2 import mpq

from precise_bounds.any_code import Code
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.interval import Interval, Rational, total
from precise_bounds.arithmetic.precision import working_bits
from precise_bounds.bounds.channel import Snr
from precise_bounds.bounds.good_region import GoodRegionBound
from precise_bounds.bounds.problem import Shell
from precise_bounds.bounds.theorems import Branch
from precise_bounds.codes.spectrum import known_weight
from precise_bounds.errors import InputError
from precise_bounds.jobs.cross_check.verdicts import Observation, Standard
from precise_bounds.jobs.evaluation import Evaluator

_DIGITS = 12
_LOOSEST_NEEDED = exact("1e-6")  # code with a mistake may have ordinary rounding errors too
_MOST_TRIED = 12
_LEAST_RATIO = mpq(1, 10**5)  # −50 dB
_EVENT_WEIGHTS = 50  # past the least distance; published tables have 5 to 20
_TINY = -500  # a value of fewer bits may have underflowed in some product on its way
_ERF = "erf was used for erfc: Q(x) is erfc(x/sqrt(2))/2, and with erf it becomes 1/2 - Q(x)"
_INVERSE_VARIANCE = 'the SNRs are 1/sigma^2, which is 2 Es/N0: give `snr="inverse-variance"`'
_CANCELLED = (
    "Q(x) was found by subtraction, as (1 - erf)/2 or 1 - normcdf, which keeps no digit below "
    "1e-16: use erfc"
)
_SUBTRACTED_BITS = (54, 53)  # (1 − erf)/2 and 1 − Φ are multiples of 2^−these in float64

Row = tuple[Snr, Observation]
Mistake = tuple[str, Callable[[Snr], Interval]]


def explanations(
    code: Code,
    evaluator: Evaluator,
    standard: Standard,
    failing: Sequence[Row],
    agreeing: Sequence[Row],
    zeros: Sequence[Row] = (),
) -> list[str]:
    """The mistakes that reproduce the values that fail, and those that pass as well.

    `zeros` are the rows that underflowed, which only a cancellation has to explain.
    """
    standard = _loosened(standard)
    rows = [*_sample(failing), *_sample(agreeing)]

    def explains(value_at: Callable[[Snr], Interval], rows: Sequence[Row]) -> bool:
        return all(standard.agrees(observation, value_at(snr)) for snr, observation in rows)

    # A mistake is no explanation of errors so small that the right formula would pass too.
    if explains(lambda snr: evaluator.value(snr, _DIGITS).interval, rows):
        failing = ()
    early = [row for row in _sample(zeros) if evaluator.value(row[0], 3).interval.magnitude > _TINY]
    subtracted = [partial(_subtracted, evaluator, bits) for bits in _SUBTRACTED_BITS]
    suspect = (failing or early) and evaluator.problem.shells
    if suspect and any(explains(value_at, rows + early) for value_at in subtracted):
        return [_CANCELLED]
    if not failing:
        return []
    noisiest = min(failing, key=lambda row: row[0].db.ratio)
    # A sum cut where the rest is negligible would fit as well as the whole one.
    is_whole = evaluator.problem.spectrum.known_up_to is None
    if is_whole and explains(partial(_union, evaluator, len(evaluator.problem.shells)), rows):
        return [f"these are values of the plain union bound, not of {evaluator.bound.name}"]
    mistakes: list[Mistake] = [
        *_conventions(evaluator, noisiest[0].per_symbol),
        *_decibels(evaluator, rows),
        (_ERF, partial(_with_erf, evaluator)),
        *_empty_binomial(evaluator),
        *_truncation(evaluator, standard, noisiest),
        *_error_events(code, evaluator, standard, noisiest),
    ]
    return [text for text, value_at in mistakes if explains(value_at, rows)]


def tail_explanations(
    standard: Standard, rows: Sequence[tuple[Observation, Interval]]
) -> list[str]:
    """The same for a user's Q-function, from each of its values and the true one."""
    standard = _loosened(standard)

    def explains(mistaken: Callable[[Interval], Interval]) -> bool:
        return all(standard.agrees(given, mistaken(q)) for given, q in rows if q.magnitude > _TINY)

    if explains(lambda q: q):
        return []
    if any(explains(partial(_on_grid, bits)) for bits in _SUBTRACTED_BITS):
        return [_CANCELLED]
    return [_ERF] if explains(lambda q: mpq(1, 2) - q) else []


def _loosened(standard: Standard) -> Standard:
    if standard.rtol.compare(_LOOSEST_NEEDED.ratio) < 0:
        standard = replace(standard, rtol=_LOOSEST_NEEDED)
    return replace(standard, safe_side=None)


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
    yield doubled + f". Or {_INVERSE_VARIANCE}" * per_symbol, partial(value_at, False, mpq(1, 2))
    yield halved, partial(value_at, False, 2)
    if 2 * evaluator.spectrum.k != evaluator.spectrum.n:  # at rate 1/2 these repeat the above
        both = f"{swapped}; and {doubled}" + ("" if per_symbol else f". Or {_INVERSE_VARIANCE}")
        yield both, partial(value_at, True, mpq(1, 2))
        yield f"{swapped}; and {halved}", partial(value_at, True, 2)


def _decibels(evaluator: Evaluator, rows: Sequence[Row]) -> Iterator[Mistake]:
    def as_amplitude(snr: Snr) -> Interval:
        return evaluator.value(replace(snr, db=exact(snr.db.ratio / 2)), _DIGITS).interval

    def as_ratio(snr: Snr) -> Interval:
        return evaluator.value(replace(snr, db=exact(0), factor=snr.db.ratio), _DIGITS).interval

    yield "10^(dB/20) was used: the SNR is a ratio of powers, 10^(dB/10)", as_amplitude
    if all(snr.db.ratio >= _LEAST_RATIO for snr, _ in rows):
        yield "the SNRs were used as ratios, but are read as dB: a ratio is 10^(dB/10)", as_ratio


def _with_erf(evaluator: Evaluator, snr: Snr) -> Interval:
    """The union sum with 1/2 − Q for Q."""
    problem, channel = evaluator.problem, evaluator.channel(snr, working_bits(_DIGITS))
    words = total((Interval.of(shell.error_count, 64) for shell in problem.shells), 64)
    return words.shifted(-1) - problem.union(channel, len(problem.shells))


def _subtracted(evaluator: Evaluator, grid_bits: int, snr: Snr) -> Interval:
    """The bound, changed in the ratio in which a grid for each Q_d changes the union sum."""
    problem, bits = evaluator.problem, 2 * grid_bits
    channel = evaluator.channel(snr, bits)
    tails = ((_on_grid(grid_bits, channel.q(shell.d, bits)), shell) for shell in problem.shells)
    kept = takewhile(lambda pair: not pair[0].is_zero, tails)
    rounded = total((q * shell.error_count for q, shell in kept), bits)
    if rounded.is_zero:
        return rounded
    exact_union = problem.union(channel, len(problem.shells))
    return evaluator.value(snr, _DIGITS).interval * rounded / exact_union


def _on_grid(bits: int, q: Interval) -> Interval:
    """The nearest multiple of 2^−bits."""
    steps = (q.scaled(-bits - 1)[0] + 1) // 2
    return Interval.of(mpq(steps, 2**bits), 64)


def _empty_binomial(evaluator: Evaluator) -> Iterator[Mistake]:
    theorem, problem = evaluator.bound.theorem, evaluator.problem
    if theorem is None:
        return

    def branches(shell: Shell) -> list[Branch]:
        right = theorem.branches(shell)
        return [each._replace(paired=0) for each in right] if 2 * shell.d > problem.n else right

    mistaken = partial(GoodRegionBound, replace(theorem, branches=branches))
    wrong = Evaluator(
        replace(evaluator.bound, prepare=mistaken),
        evaluator.knowledge,
        problem.error,
        cap=evaluator.cap,
    )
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
    shells = next((count for count, value in sums if standard.agrees(noisiest[1], value)), None)
    if shells is None:
        return
    text = (
        f"a truncated union sum: it stops at weight {problem.weights[shells - 1]}, and a partial "
        "sum bounds nothing"
    )
    yield text, partial(_union, evaluator, shells)


def _union(evaluator: Evaluator, shells: int, snr: Snr) -> Interval:
    return evaluator.problem.union(evaluator.channel(snr, working_bits(_DIGITS)), shells)


def _error_events(
    code: Code, evaluator: Evaluator, standard: Standard, noisiest: Row
) -> Iterator[Mistake]:
    """A convolutional encoder's events in the union sum, cut likewise; per period or per bit."""
    try:
        least = evaluator.spectrum.minimum_weight or known_weight(evaluator.spectrum)
        events = code.error_events(least + _EVENT_WEIGHTS)
    except InputError:  # this is no such code, or its events are out of reach
        return
    by_bits, bits = evaluator.problem.error == "bit", working_bits(_DIGITS)

    def partial_sums(divisor: int, snr: Snr) -> list[Interval]:
        channel = evaluator.channel(snr, bits)
        counts = ((row.weight, row.input_bits if by_bits else row.events) for row in events.rows)
        return list(accumulate(channel.q(d, bits) * mpq(count, divisor) for d, count in counts))

    def cut_sum(divisor: int, last: int, snr: Snr) -> Interval:
        return partial_sums(divisor, snr)[last]

    for divisor in sorted({1, events.period}):
        sums = enumerate(partial_sums(divisor, noisiest[0]))
        last = next((i for i, value in sums if standard.agrees(noisiest[1], value)), None)
        if last is not None:
            text = (
                f"error events up to weight {events.rows[last].weight} were taken for the block's "
                f"counts: an event can start at each of its {code.k} steps, and the ends matter too"
            )
            yield text, partial(cut_sum, divisor, last)
