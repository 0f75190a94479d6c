"""Codes in the order of the Eb/N0 that they need. A row has a `target` and an `interval_db`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any, TypeVar

from precise_bounds.facts import listed
from precise_bounds.results.report import Field
from precise_bounds.results.subject import shown
from precise_bounds.results.threshold import scientific_target
from precise_bounds.results.wording import Wording

T = TypeVar("T", bound=Any)


def _groups(rows: Sequence[T]) -> list[list[T]]:
    """The rows that can be compared with each other."""
    groups: dict[tuple[str, str], list[T]] = {}
    for row in rows:
        groups.setdefault((row.target, row.error), []).append(row)
    return list(groups.values())


def _ranks(rows: Sequence[Any]) -> dict[int, int]:
    """By each row's identity, its place. Rows that overlapping intervals link share one."""
    places = {}
    for group in _groups(rows):
        place, reach = 0, None
        for passed, row in enumerate(sorted(group, key=attrgetter("interval_db"))):
            lower, upper = row.interval_db
            if reach is None or reach < lower:
                place, reach = passed + 1, upper
            places[id(row)], reach = place, max(reach, upper)
    return places


def ranked(rows: Sequence[T]) -> list[T]:
    places = _ranks(rows)
    return [replace(row, rank=places[id(row)]) for row in rows]


def rank_field(rows: Sequence[Any]) -> Field:
    places, title = _ranks(rows), "rank" * any(len(group) > 1 for group in _groups(rows))
    return Field("rank", "number", lambda row: places[id(row)], title, attached=True)


def by_rank(rows: Sequence[T], words: Wording) -> list[T]:
    """By target, and then from the best code. A journal's codes stand side by side as given."""
    if words.for_journal:
        return list(rows)
    places = _ranks(rows)
    groups = (
        sorted(x, key=lambda row: (places[id(row)], row.interval_db[1])) for x in _groups(rows)
    )
    return [row for group in groups for row in group]


def rank_notes(rows: Sequence[Any], words: Wording, how: str) -> list[str]:
    """What the ranks mean, and which codes of the first rank another is `how` to beat."""
    places, beaten = _ranks(rows), dict[str, list[str]]()
    for group in _groups(rows):
        least = min(row.interval_db[1] for row in group)
        behind = [x for x in group if places[id(x)] == 1 and least < x.interval_db[0]]
        if behind:
            names = listed(words.code(row.code) for row in behind)
            beaten.setdefault(names, []).append(shown(group[0].target))
    if all(len(group) == 1 for group in _groups(rows)):
        return []
    return [
        f"A code is {how} to be better than those of a later rank. Codes share a rank if their "
        "intervals overlap, or both overlap a third.",
        *(
            f"At {listed(at)}, some code is {how} to be better than {x}."
            for x, at in beaten.items()
        ),
    ]


def target_cell(words: Wording) -> Callable[[Any], str]:
    return lambda row: (scientific_target if words.for_journal else shown)(row.target)
