"""Published spectra, and those that follow from them by symmetry, duality and puncturing."""

import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from gmpy2 import mpz

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.macwilliams import dual_counts
from precise_bounds.codes.counting.plans import CountPlan
from precise_bounds.facts import Origin


@cache
def published_table() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def published_plan(family: str, n: int, k: int) -> CountPlan | None:
    """The spectrum of a family's [n, k] code, if the table tells it."""
    length, table = n + n % 2, published_table()
    entry = table.get(f"{family}:{length},{k}")
    if entry is None and family == "rm":  # the dual of a Reed–Muller code is another
        entry = table.get(f"{family}:{length},{length - k}")
    if entry is None:
        return None
    credit, text = entry["credit"], entry["counts"]

    def counts(_: object) -> Mapping[int, Count]:
        half = {0: mpz(1)} | {int(d): mpz(a) for d, a in (pair.split(":") for pair in text.split())}
        whole = half | {length - d: count for d, count in half.items()}
        if 2 * k > length:
            whole = dual_counts(whole, length, length)
        return whole if n == length else _punctured(whole, length)

    return CountPlan(0.0, counts, f"{Origin.PUBLISHED}: {credit}", "published table")


def _punctured(counts: Mapping[int, Count], n: int) -> dict[int, Count]:
    """Drop one position of an even code whose automorphisms reach every position.

    By that symmetry, a share d/n of the words of weight d have a 1 there.
    """
    kept = {d: count * (n - d) // n for d, count in counts.items() if d < n}
    return kept | {d - 1: count * d // n for d, count in counts.items() if d}
