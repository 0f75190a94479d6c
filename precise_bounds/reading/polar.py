"""Polar codes' positions: an order of reliability, or a frozen set."""

import re
from collections.abc import Sequence
from dataclasses import replace

from precise_bounds.any_code import Code
from precise_bounds.codes.families.polar import polar_code
from precise_bounds.display import printable
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.limits import MAX_LENGTH, check_length, check_size
from precise_bounds.reading.matrices.printed import array_lines, number_rows
from precise_bounds.reading.page import Line, Page
from precise_bounds.reading.stated import Stated

_SHORTEST = 8  # of a bare order; a shorter list may as well be counts
_AFF3CT_ENCODER = "the file is AFF3CT's, whose polar encoder is systematic by default"


def read_polar_order(page: Page, stated: Stated) -> Code | None:
    """AFF3CT's .pc (N, the channel, its noise, and the order), or a bare list of all positions."""
    texts = [line.text.strip('",; ') for line in page.lines[:2]]
    if not re.fullmatch(r"[0-9]{1,9}\n(?i:awgn|bec|bsc)", "\n".join(texts)):
        rows = number_rows(array_lines(page), MAX_LENGTH) or []
        is_table = {len(row) for row in rows} == {2}
        return None if is_table else ordered_code([i for row in rows for i in row], stated)
    check_length(n := int(texts[0]))
    order = listed_numbers(page.lines[2:]) or listed_numbers(page.lines[3:])
    order = order[-n:] if len(order) - n in (0, 1) else []
    if not _lists_every_position(order) or len(order) != n:
        raise InputError(
            f"this polar order must list each position from 0 to {n - 1} once, for a length that "
            "is a power of 2: the file may be cut short"
        )
    # The format puts the most reliable first. Where reliabilities tie, the ends tell nothing.
    return replace(_best_positions(order, False, stated), _encoder_doubt=_AFF3CT_ENCODER)


def listed_numbers(lines: list[Line]) -> list[int]:
    """The whole numbers on these lines, or none if they hold anything else."""
    return [i for row in number_rows(lines, MAX_LENGTH + 1) or [] for i in row]


def ordered_code(order: Sequence[int], stated: Stated) -> Code | None:
    """The code of the k best positions, of those below n if a shorter length is stated.

    On any channel the first position is the worst and the last is the best, so the two ends of
    the list tell which way it runs, and whether it counts from 0 or 1.
    """
    if len(order) < _SHORTEST or not _lists_every_position(order):
        return None
    if {order[0], order[-1]} != {min(order), max(order)}:
        return None
    return _best_positions(order, order[0] < order[-1], stated)


def _lists_every_position(order: Sequence[int]) -> bool:
    size, first = len(order), min(order, default=0)
    return (
        size.bit_count() == 1 and first in (0, 1) and sorted(order) == [*range(first, first + size)]
    )


def _best_positions(order: Sequence[int], rising: bool, stated: Stated) -> Code:
    size, first = len(order), min(order)
    n = stated.whole_length or size
    if stated.k is None or n > size or n.bit_count() != 1:
        raise InputError(
            f"this is a polar code's order of {size} positions: give the dimension with `k=`, "
            "and for a shorter code a smaller power of 2 with `n=`"
        )
    check_size(n, stated.k)
    best = [i - first for i in (reversed(order) if rising else order) if i - first < n]
    choice = f"read as a polar order, most reliable {'last' if rising else 'first'}"
    built, name = polar_code(n, best[: stated.k]), stated.name or f"[{n}, {stated.k}] code"
    _doubt_about_ranking(set(best[: stated.k]), n, name, first)
    return Code(printable(name), built, reading=printable(stated.noting(choice).reading))


def _doubt_about_ranking(chosen: set[int], n: int, name: str, first: int) -> None:
    """On any channel, a position is no better than one that has all its bits and another."""
    for worse in sorted(chosen):
        for better in (worse | 1 << j for j in range(n.bit_length() - 1)):
            if better not in chosen:
                doubt(
                    f"{name} was read as positions in order of reliability, but then freezes "
                    f"{better + first} and uses {worse + first}, which is worse on any channel",
                    "if it gives each position's rank, list the positions by rank instead; if "
                    "reliabilities tie, take an order that was made for more noise",
                )
                return


def frozen_positions(numbers: Sequence[int], n: int, option: str, name: str) -> list[int]:
    """The frozen positions, from those of the "frozen" or the "info" `option`.

    They are listed, counted from 0, or marked 1 among n 0s and 1s.
    """
    is_mask = len(numbers) == n and set(numbers) <= {0, 1}
    given = [i for i, mark in enumerate(numbers) if mark] if is_mask else list(numbers)
    kind, other = ("frozen", "info") if option == "frozen" else ("information", "frozen")
    if not given or len(set(given)) < len(given) or not set(given) <= set(range(n)):
        raise InputError(
            f"a polar code's {kind} set lists distinct positions from 0 to {n - 1}, or marks them "
            f"with 1 among {n} 0s and 1s. If it counts from 1, subtract 1 from each"
        )
    frozen = given if option == "frozen" else sorted(set(range(n)).difference(given))
    if frozen and (0 not in frozen or n - 1 in frozen):
        doubt(
            f"{name} was read as the {kind} positions, so the code "
            + (
                f"freezes {n - 1}, the most reliable"
                if 0 in frozen
                else "uses 0, the least reliable"
            ),
            f"if it counts from 1, subtract 1 from each; if it gives the others, write {other}=",
        )
    return frozen
