"""What a comparison says about all its points together."""

from collections.abc import Sequence
from dataclasses import replace

from precise_bounds.arithmetic.printing import round_down, round_up
from precise_bounds.facts import Hint, listed
from precise_bounds.jobs.compare.causes import likely_causes
from precise_bounds.jobs.compare.verdicts import Judge, Measured
from precise_bounds.jobs.crossings import Crossings
from precise_bounds.results.gap import Cause, Gap
from precise_bounds.results.subject import shown_snr

_USUAL_ERRORS = 100
_FEW_POINTS = (
    "Most points lie above the limit, so first check the others for a mistake in copying or "
    "counting. What follows assumes one mistake in all the points."
)


def with_findings(
    rows: Sequence[Gap], judge: Judge, lower: Crossings, upper: Crossings
) -> list[Gap]:
    """The rows with the likely causes of any impossible points, and with notes that explain."""
    pairs = zip(judge.points, rows, strict=True)
    impossible = [point for point, row in pairs if row.verdict == "impossible"]
    causes = likely_causes(judge, lower, upper) if impossible else ()
    if impossible:
        found = [_evidence(judge, impossible), _explanation(causes)]
        if 2 * sum(map(_is_below, rows)) < sum(row.gap_db[1] is not None for row in rows):
            found.insert(1, _FEW_POINTS)
    else:
        found = _about_possible_points(rows, judge, lower, upper)
    if any(None in row.gap_db for row in rows):
        found.append("A limit is blank where the bracket never reaches the rate, as for 0 or 1.")
    if rows[0].code.ensemble:
        found.append(
            "The gap is to the ensemble's average, which one of its codes may beat. So a point is "
            "impossible only if no code of this length and dimension can reach it."
        )
    names, hints = tuple(cause.name for cause in causes), list(map(Hint, found))
    return [
        replace(row, causes=names if row.verdict == "impossible" else ())._noting(
            [*hints, *row._facts]
        )
        for row in rows
    ]


def _evidence(judge: Judge, impossible: Sequence[Measured]) -> str:
    point = impossible[-1]
    ceiling = judge.ceiling(point)
    assert ceiling is not None
    floor = judge.floor.probe(judge.position(point), ceiling).value.interval
    return (
        f"FAILED: {_share(impossible, judge)} below what any decoder can reach. At "
        f"{shown_snr(point.ebn0_db, point.esn0_db)} dB, the result allows a word error probability "
        f"of at most {round_up(ceiling.interval(64), 3)}, but it is proven to be at least "
        f"{round_down(floor, 3)}."
    )


def _explanation(causes: Sequence[Cause]) -> str:
    if not causes:
        return (
            "None of the usual mistakes explains every point. Check that this is the code that was "
            "simulated, that the channel is BPSK on AWGN, and that a decoding "
            "failure counts as an error."
        )
    first, *others = causes
    also = f" These fit about as well: {'; '.join(x.text for x in others)}." if others else ""
    return f"The likely cause is {first.text}. With that undone, every point is possible.{also}"


def _about_possible_points(
    rows: Sequence[Gap], judge: Judge, lower: Crossings, upper: Crossings
) -> list[str]:
    """Why a negative gap was let pass."""
    if not any(map(_is_below, rows)):
        return []
    stricter = replace(judge, least_errors=max(judge.least_errors, _USUAL_ERRORS))
    if doubtful := [point for point in judge.points if stricter.is_impossible(point)]:
        errors = (
            "one word error" if judge.least_errors == 1 else f"{judge.least_errors} word errors"
        )
        return [
            f"DOUBTFUL: {_share(doubtful, judge)} well below the proven lower limit. Without "
            f"counts, a point is taken to rest on only {errors}; with {_USUAL_ERRORS} this would "
            "be impossible. Add columns of errors and frames, or give the least number of errors "
            "behind a point with `errors=N`.",
            _explanation(likely_causes(stricter, lower, upper)),
        ]
    reasons = ["its statistical error", "its few digits"]
    if rows[0].error == "bit":
        reasons.append("the fact that other decoders can make fewer bit errors than ML decoding")
    return [f"A point with a negative gap is still possible, given {listed(reasons)}."]


def _is_below(row: Gap) -> bool:
    return row.gap_db[1] is not None and row.gap_db[1] < 0


def _share(some: Sequence[Measured], judge: Judge) -> str:
    if len(judge.points) == 1:
        return "the point lies"
    return f"{len(some)} of the {len(judge.points)} points {'lies' if len(some) == 1 else 'lie'}"
