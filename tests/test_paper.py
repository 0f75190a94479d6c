"""The claims of the paper's numerical section, decided on enclosures. See notes/paper.md."""

import csv
from fractions import Fraction
from functools import cache
from itertools import groupby, pairwise

import pytest

import precise_bounds as pb
from precise_bounds.paper import reproduce

PROPOSED = "improved-union"


@cache
def curve(code, bound, grid, digits=12, max_weight=None):
    return pb.table(pb.code(code, max_weight=max_weight), bound, grid, digits=digits)


def runs(first, second):
    """Where the first is proven lower (<) or higher (>), and where they overlap (=)."""

    def sign(pair):
        a, b = (row.enclosure for row in pair)
        return "<" if a.upper < b.lower else ">" if a.lower > b.upper else "="

    groups = groupby(zip(first, second, strict=True), sign)
    spans = ((mark, [float(a.ebn0_db) for a, _ in pairs]) for mark, pairs in groups)
    return [(mark, span[0], span[-1]) for mark, span in spans]


@pytest.mark.parametrize("code", ["random:100,95", "random:100,50", "bch:31,26", "bch:31,21"])
def test_the_proposed_bound_improves_the_union_bound_most_at_low_snr(code):
    rows = pb.table(code, PROPOSED, "0:1:10", digits=6, gain=True)
    ratios = [row.gain / row.enclosure for row in rows]
    assert ratios[0].lower > 40 and ratios[-1].lower > 0
    assert all(a.lower > b.upper for a, b in pairwise(ratios[:6]))


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("random:100,95", [("<", -2, 4.75), (">", 5, 6.5), ("<", 6.75, 13)]),
        ("random:100,50", [(">", -2, 8.5), ("<", 8.75, 13)]),
        ("bch:31,26", [("<", -2, -0.25), (">", 0, 10.25), ("<", 10.5, 13)]),
        ("bch:31,21", [(">", -2, 12.25), ("<", 12.5, 13)]),
    ],
)
def test_the_proposed_bound_against_the_tsb(code, expected):
    digits = 120 if code.startswith("random") else 40
    proposed, tsb = (curve(code, bound, "-2:0.25:13", digits) for bound in (PROPOSED, "tsb"))
    assert runs(proposed, tsb) == expected


@pytest.mark.parametrize(
    ("code", "least", "most"), [("bch:31,26", 1.6, 1.7), ("bch:31,21", 2.5, 2.6)]
)
def test_how_nearly_as_tight_as_the_tsb(code, least, most):
    pairs = zip(*(curve(code, bound, "-2:0.25:13", 40) for bound in (PROPOSED, "tsb")), strict=True)
    ratios = [proposed.enclosure / tsb.enclosure for proposed, tsb in pairs]
    assert least < max(ratio.lower for ratio in ratios) and max(r.upper for r in ratios) < most


def test_the_best_radius_varies_with_the_snr():
    assert [row.d_star for row in curve("random:100,50", PROPOSED, "0:1:3")] == [8, 10, 13, 100]


def test_refinement_improves_divsalars_bound_at_low_snr():
    refined, plain = (
        curve("bch:63,39", b, "0:0.25:7", 30) for b in ("refined-divsalar", "divsalar")
    )
    assert runs(refined, plain) == [("<", 0, 3), ("=", 3.25, 7)]
    assert (plain[0].enclosure / refined[0].enclosure).lower > 15


def test_the_proposed_bound_against_refined_divsalar():
    proposed, refined = (
        curve("bch:63,39", b, "0:0.25:7", 30) for b in (PROPOSED, "refined-divsalar")
    )
    assert runs(proposed, refined) == [("=", 0, 1), ("<", 1.25, 3), (">", 3.25, 5.75), ("<", 6, 7)]
    ratios = [a.enclosure / b.enclosure for a, b in zip(proposed, refined, strict=True)]
    assert all(ratio.lower > 0.88 and ratio.upper < 1.001 for ratio in ratios)


@pytest.mark.parametrize(
    ("bound", "expected"), [("tsb", [("=", -2, 6)]), ("sphere", [("<", -2, 0.25), ("=", 0.5, 6)])]
)
def test_refinement_of_the_sphere_bound_and_the_tsb(bound, expected):
    refined, plain = (curve("bch:63,39", name, "-2:0.25:6") for name in (f"refined-{bound}", bound))
    assert runs(refined, plain) == expected
    assert all(row.d_star == 63 for row in refined if row.ebn0_db > Fraction(1, 4))


def test_the_truncated_bounds():
    grid = "0:0.25:12"
    proposed, tsb = (curve("bch:63,39", bound, grid, 30, 20) for bound in (PROPOSED, "tsb"))
    assert runs(proposed, curve("bch:63,39", "tsb", grid, 30)) == [(">", 0, 12)]
    assert runs(proposed, tsb) == [
        ("<", 0, 0.5),
        (">", 0.75, 1.25),
        ("<", 1.5, 9.5),
        (">", 9.75, 12),
    ]
    assert (tsb[20].enclosure / proposed[20].enclosure).lower > 84  # at 5 dB
    assert max(row.d_star for row in proposed) == 10


def test_the_six_figures(tmp_path):
    written = reproduce(tmp_path / "new")
    assert sorted(written) == sorted((tmp_path / "new").iterdir()) and len(written) == 26
    for number in range(1, 7):
        assert (tmp_path / f"new/figure{number}.pdf").read_bytes().startswith(b"%PDF")
        with (tmp_path / f"new/figure{number}.csv").open() as file:
            assert len({row["curve"] for row in csv.DictReader(file)}) == 4
    for number, code in ((3, "bch:31,26"), (4, "bch:31,21")):
        with (tmp_path / f"new/figure{number}-simulation.csv").open() as file:
            for row in csv.DictReader(file):
                bound = pb.evaluate(code, "best", row["ebn0_db"], digits=3)
                assert float(row["interval_lower"]) < bound.value
