"""A user's results, printed or computed, against proven values."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

from precise_bounds.any_code import Code
from precise_bounds.arithmetic.enclosure import Enclosure, interval_of
from precise_bounds.arithmetic.exact import exact
from precise_bounds.arithmetic.printing import (
    round_down,
)
from precise_bounds.codes.knowledge import Knowledge
from precise_bounds.display import kind_of
from precise_bounds.effort import QUICK
from precise_bounds.facts import sentences
from precise_bounds.jobs.arguments import BoundLike
from precise_bounds.jobs.cross_check.mistakes import Row, explanations, tail_explanations
from precise_bounds.jobs.cross_check.verdicts import NOT_VALID, Observation, Standard
from precise_bounds.jobs.evaluation import best_lower, single_evaluator
from precise_bounds.parallel import Progress, Workers, report
from precise_bounds.planning.plan import Request
from precise_bounds.probability.tails import q_function
from precise_bounds.results.comparison import Comparison
from precise_bounds.results.statements import decoder_notes
from precise_bounds.results.subject import origin_notes, summary_of

_PRINTED = re.compile(r"[-+]?(\d*)\.?(\d*)(?:[eE]([-+]?\d+))?")
_FEWEST_DIGITS = 3
_FLOOR_DIGITS = 7
_TUNED = ("soft-list", "meta-converse", "second-moment", "ensemble-floor", "best", "best-lower")


def printed_observations(texts: Sequence[str]) -> list[Observation]:
    """Printed numbers, each to be judged at the digits that it shows.

    A very short one such as 0.5 or 1 among longer ones has lost trailing zeros, not digits, unless
    the whole column is printed to one number of places.
    """
    shapes = {}
    for text in texts:
        if text not in ("nan", "inf", "-inf") and (match := _PRINTED.fullmatch(text)):
            number = exact(text, "a value")
            whole, places, exponent = match.groups("")
            digits = max(len((whole + places).lstrip("0")), 1)
            shapes[text] = (number, digits, int(exponent[-50:] or 0) - len(places))
    fixed = len({last for _, _, last in shapes.values()}) == 1
    least = (
        1 if fixed else min(max((shape[1] for shape in shapes.values()), default=1), _FEWEST_DIGITS)
    )

    def observation(text: str) -> Observation:
        if text not in shapes:
            return Observation(text, None, least)
        number, digits, last = shapes[text]
        restored = max(least - digits, 0)
        return Observation(text, number, digits + restored, exact(f"1e{last - restored}"))

    return [observation(text) for text in texts]


def computed_observation(function: Callable[..., Any], arguments: Sequence[Any]) -> Observation:
    """What the user's function gives. An arithmetic failure is a finding, not an error."""
    try:
        value = function(*arguments)
    except (ArithmeticError, ValueError) as error:
        return Observation("nan", None, remark=f"raised {type(error).__name__}: {error}")
    if getattr(value, "size", None) == 1:
        value = value.item()
    if not isinstance(value, Real):
        return Observation("nan", None, remark=f"returned {kind_of(value)}")
    return float_observation(value)


def float_observation(value: Any) -> Observation:
    """A number that is judged as it stands, and not as a rounding for print."""
    if not -math.inf < float(value) < math.inf:
        return Observation(str(float(value)), None)
    return Observation(str(value), exact(value, "the function's value"))


def compare_with_bound(
    code: Code,
    bound: BoundLike,
    request: Request,
    rows: Sequence[Row],
    standard: Standard,
    workers: Workers | None = None,
    labels: Sequence[str] = (),
) -> Comparison:
    """`labels` name the rows' SNRs, where their exact decimals would be unwieldy."""
    digits = max(standard.digits_needed(observation) for _, observation in rows)
    evaluator = single_evaluator(code, bound, request, len(rows), digits, workers)
    spectrum, error, name = evaluator.spectrum, request.error, evaluator.bound.name
    has_floor = error == "word" and evaluator.bound.upper
    floor = best_lower(Knowledge(spectrum, effort=QUICK)) if has_floor else None
    notes = decoder_notes([(name, error, evaluator.bound.decoder(error))])
    compared, failing, agreeing, zeros = [], list[Row](), list[Row](), list[Row]()
    for done, (snr, observation) in enumerate(rows, 1):
        value = evaluator.value(snr, standard.digits_needed(observation))
        notes += sentences(evaluator.facts(snr, value) if done == 1 else value.facts)
        truth = value.interval
        row = standard.judge(labels[done - 1] if labels else snr.db.brief(), observation, truth)
        if name in _TUNED and row.remark == NOT_VALID:
            row = replace(row, remark="tighter than proven here")
        if row.verdict == "too low" and floor is not None:
            least = floor.value(snr, standard.digits_needed(observation)).interval
            if standard.judge("", observation, least).verdict == "too low":
                shown = round_down(least, max(_FLOOR_DIGITS, observation.digits))
                remark = f"{NOT_VALID}: below the true error probability, at least {shown}"
                row = replace(row, remark=remark)
        may_be_clipped = standard.against_one(observation) == 0  # and so shows no mistake
        if row.verdict in ("agrees", "too low", "too high") and not may_be_clipped:
            (agreeing if row.verdict == "agrees" else failing).append((snr, observation))
        elif row.verdict == "underflowed":
            zeros.append((snr, observation))
        compared.append(row)
        report(workers, Progress("checking", done, len(rows)))
    summary = summary_of(spectrum)
    if failing and name in _TUNED:
        notes.append(
            f"{name} depends on parameters that may be chosen freely, so values that differ from "
            "these may be valid bounds too, unless a remark puts them below the true probability."
        )
    marked = f"{name} (an estimate and no bound)" if evaluator.bound.side == "estimate" else name
    return Comparison(
        f"{marked} on {error} errors for {summary}",
        "Es/N0 (dB)" if rows[0][0].per_symbol else "Eb/N0 (dB)",
        str(standard.rtol),
        tuple(compared),
        tuple(explanations(code, evaluator, standard, failing, agreeing, zeros)),
        tuple(dict.fromkeys([*notes, *origin_notes([summary])])),
        _code=summary,
        _bound=name,
        _error=error,
    )


def compare_with_tail(
    function: Callable[..., Any],
    tail: Callable[..., Enclosure],
    title: str,
    points: Sequence[tuple[Any, ...]],
    standard: Standard,
) -> Comparison:
    compared, pairs = [], []
    for point in points:
        observation = computed_observation(function, point)
        truth = interval_of(tail(*point, digits=standard.digits_needed(observation)), 96)
        compared.append(standard.judge(", ".join(map(str, point)), observation, truth))
        pairs.append((observation, truth))
    mistakes = tail_explanations(standard, pairs) if tail is q_function else []
    return Comparison(tail.__name__, title, str(standard.rtol), tuple(compared), tuple(mistakes))
