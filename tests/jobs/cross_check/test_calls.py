import math

import numpy as np
import pytest
import scipy.io
from scipy import stats

import precise_bounds as pb

GOLAY = {8: 759, 12: 2576, 16: 759, 24: 1}


def union(db, rate=0.5, heaviest=24, q=stats.norm.sf):
    snr = 2 * rate * 10 ** (db / 10)
    return sum(a * q(math.sqrt(d * snr)) for d, a in GOLAY.items() if d <= heaviest)


def q_with_erf(x):
    return math.erf(x / math.sqrt(2)) / 2


def q_by_subtraction(x):
    return (1 - math.erf(x / math.sqrt(2))) / 2


@pytest.fixture
def check(tmp_path):
    def run(rows, bound="union", code="golay:24,12", header="EbN0,value", **options):
        path = tmp_path / "results.csv"
        path.write_text("\n".join([header, *(f"{x},{y}" for x, y in rows)]))
        return pb.check(path, code, bound, **options)

    return run


def verdicts(comparison):
    return [row.verdict for row in comparison.rows]


@pytest.mark.parametrize("form", ["{!r}", "{:.3e}", "{:g}", "{:.6f}"])
def test_right_values_pass_at_the_digits_printed(check, form):
    comparison = check([(db, form.format(float(union(db)))) for db in range(7)])
    assert comparison.passed and not comparison.mistakes and "PASSED" in str(comparison)


def test_every_verdict(check):
    # The union bound at 5 dB is 1.873323e-4.
    texts = ["1.873e-4", "1.874e-4", "1.872e-4", "1.875e-4", "0", "nan", "inf", "-1.873e-4"]
    comparison = check([(5, text) for text in texts])
    assert verdicts(comparison) == [
        *("agrees", "agrees", "too low", "too high", "underflowed"),
        *("not a number", "not a number", "too low"),
    ]
    assert [row.right_digits for row in comparison.rows[:5]] == [4, 4, 3, 3, 0]
    assert [row.relative_error for row in comparison.rows[2:5]] == [
        "-7.07e-4",
        "8.96e-4",
        "-1.00e0",
    ]
    assert "not a valid bound" in comparison.rows[2].remark and not comparison


def test_a_short_value_among_long_ones_is_not_excused(check):
    assert verdicts(check([(0, "1"), (5, "1.87332e-4")], "list")) == ["too high", "agrees"]


def test_one_digit_excuses_no_more_than_a_rounding(check):
    assert verdicts(check([(2, "1"), (9, "1")], "list")) == ["too high", "too high"]
    assert verdicts(check([(12, "1e-3"), (12, "8e-27")])) == ["too high", "agrees"]


def test_the_tolerance(check):
    rows = [(5, repr(float(union(5) * (1 + 1e-7))))]
    assert not check(rows) and check(rows, rtol=1e-6) and not check(rows).mistakes


def test_too_high_is_the_invalid_side_of_a_lower_bound(check):
    (row,) = check([(5, "6.2e-5")], "de-caen").rows
    assert (row.verdict, row.remark) == ("too high", "not a valid bound")


def test_a_published_script_lands_below_the_true_probability(check):
    (row,) = check([(13, "5.030044e-34")], "tsb").rows
    assert row.verdict == "too low" and "true error probability, at least 5.19602" in row.remark


def test_logarithms(check):
    rows = [(5, "-3.72739"), (60, "-1737178.8980"), (60, "-1737178.8990"), (70, "-inf")]
    expected = ["agrees", "agrees", "too low", "underflowed"]
    assert verdicts(check(rows, scale="log10")) == expected
    assert verdicts(check(rows, header="EbN0,log10(P)")) == expected
    assert check([(5, repr(math.log(union(5))))], scale="log")
    with pytest.raises(pb.InputError, match="`scale="):
        check(rows)


def test_a_column_titled_es_over_n0_is_taken_as_that(check):
    rows = [(db, repr(float(union(db, rate=1)))) for db in range(3)]
    assert check(rows, header="Es/N0 (dB),P") and check(rows, esn0=True) and not check(rows)


def test_our_own_tables_pass(tmp_path):
    path = tmp_path / "table.csv"
    pb.save(pb.table("bch:15,7", ["list", "de-caen"], "0:10:60", digits=4), path)
    assert all(pb.check(path, "bch:15,7", bound, rtol=0) for bound in ("list", "de-caen"))
    assert pb.check(path, "bch:15,7", "list", column="log10_value")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rate": 1}, "Es/N0 was used for Eb/N0"),
        ({"rate": 0.25}, "twice too large"),
        ({"q": q_with_erf}, "erf was used for erfc"),
        ({"heaviest": 12}, "truncated union sum: it stops at weight 12"),
    ],
)
def test_usual_mistakes_are_named(check, options, cause):
    comparison = check([(db, f"{union(db, **options):.8e}") for db in range(0, 12, 2)])
    assert not comparison and cause in comparison.mistakes[0] and cause in str(comparison)


@pytest.mark.parametrize("q", [q_by_subtraction, lambda x: 1 - stats.norm.cdf(x)])
@pytest.mark.parametrize("snrs", [range(10), [0, 15]])
def test_a_cancellation_is_named(check, q, snrs):
    (mistake,) = check([(db, f"{union(db, q=q):.8e}") for db in snrs]).mistakes
    assert "by subtraction" in mistake and pb.cross_check(q, "q_function").mistakes == (mistake,)


@pytest.mark.parametrize("error", ["word", "bit"])
def test_error_events_for_a_blocks_counts_are_named(check, error):
    def events_sum(db):  # of the encoder 5, 7: 2^j events of weight 5 + j, with j + 1 input bits
        q = [stats.norm.sf(math.sqrt((5 + j) * 2 * 20 / 44 * 10 ** (db / 10))) for j in range(8)]
        return sum(2**j * (j + 1 if error == "bit" else 1) * q[j] for j in range(8))

    rows = [(db, f"{events_sum(db):.8e}") for db in range(2, 9)]
    (mistake,) = check(rows, code="ztcc:20,5,7", error=error).mistakes
    assert "error events up to weight 12" in mistake


def test_erf_in_a_q_function_is_named_and_an_honest_underflow_is_not(check):
    assert "erf was used" in pb.cross_check(q_with_erf, "q_function").mistakes[0]
    assert pb.cross_check(stats.norm.sf, "q_function").mistakes == ()
    assert check([(db, repr(float(union(db)))) for db in (0, 15, 30)]).mistakes == ()
    assert check([(30, "0")]).mistakes == ()


def test_stored_floats_are_not_excused_as_printed_digits(tmp_path):
    values = {"EbN0dB": [3, 4, 5, 6], "union": [union(3), union(4), 1.873e-4, math.nan], "n": 24}
    scipy.io.savemat(tmp_path / "run.mat", {"res": values | {"other": np.ones(4)}})
    comparison = pb.check(tmp_path / "run.mat", "golay:24,12", "union")
    assert verdicts(comparison) == ["agrees", "agrees", "too low", "not a number"]
    assert float(comparison.rows[0].ulps) < 100


def test_an_estimate_has_no_safe_side_and_is_labelled(check):
    code = pb.code("golay:24,12", max_weight=8)
    rows = [(5, f"{union(5, heaviest=8):.8e}"), (5, "1e-5"), (5, "9e-4")]
    comparison = check(rows, "partial-union", code)
    assert verdicts(comparison) == ["agrees", "too low", "too high"]
    for format in ("text", "csv", "json", "latex", "markdown"):
        text = pb.render(comparison, format)
        assert "an estimate and no bound" in text and "not a valid" not in text


def test_capped_values_are_checked_with_caps(tmp_path):
    code, path = pb.code("golay:24,12", max_weight=8), tmp_path / "table.csv"
    pb.save(pb.table(code, "union", "3:5", cap=True), path)
    comparison = pb.check(path, code, "union", cap=True)
    assert comparison and "cap" in str(comparison)
    with pytest.raises(pb.InputError, match="`cap=True`"):
        pb.check(path, code, "union")


def test_a_bound_with_free_parameters_may_validly_differ(check):
    comparison = check([(3, "0.9"), (3, "1e-9")], "meta-converse", "hamming:7,4", effort="quick")
    assert comparison.rows[0].remark == "tighter than proven here"
    assert "chosen freely" in str(comparison)


def test_a_bound_clipped_at_one_agrees_and_hides_no_mistake(check):
    comparison = check([(db, f"{min(union(db), 1):.8e}") for db in range(-4, 4)])
    assert comparison and [row.remark for row in comparison.rows[::7]] == ["clipped at 1", None]
    assert check([(-4, "0.000")], scale="log10") and not check([(3, "1.000")])
    rows = [(db, f"{min(union(db, rate=1), 1):.8e}") for db in range(-4, 4)]
    assert "Es/N0 was used" in check(rows).mistakes[0]


def test_a_value_above_one_is_never_called_an_invalid_upper_bound(check):
    above, below = check([(-4, "1.500"), (-4, "0.999")]).rows
    assert (above.verdict, above.remark, below.remark) == ("too low", None, "not a valid bound")


def test_the_whole_union_sum_is_not_called_truncated(check):
    (mistake,) = check([(db, f"{union(db):.8e}") for db in range(2, 6)], "tsb").mistakes
    assert "plain union bound, not of tsb" in mistake


@pytest.mark.parametrize(
    ("used", "cause"), [(lambda db: db / 2, "dB/20"), (lambda x: 10 * math.log10(x), "as ratios")]
)
def test_mistakes_with_decibels_are_named(check, used, cause):
    (mistake,) = check([(db, f"{union(used(db)):.8e}") for db in range(1, 6)]).mistakes
    assert cause in mistake


def test_a_column_titled_as_another_bound_is_pointed_out(check):
    (mistake,) = check([(3, "1.348e-2")], "improved-union", header="EbN0,TSB").mistakes
    assert 'give `bound="tsb"`' in mistake
    assert check([(30, "0")], "improved-union", header="EbN0,TSB").mistakes == ()
    assert check([(3, "1.3e-3")], "tsb", header="EbN0,TSB").mistakes == ()


def test_a_function_that_returns_logarithms_is_told_of_the_scale():
    assert 'scale="log"' in pb.cross_check(stats.norm.logsf, "q_function", [1, 50]).mistakes[0]
    assert pb.cross_check(stats.norm.logsf, "q_function", [1, 50], scale="log").mistakes == ()


def test_the_empty_binomial_sum_is_named(check):
    comparison = check([(2, "0.0508")], "improved-union", "bch:15,5")
    assert any("taken as 0 for d > n/2" in mistake for mistake in comparison.mistakes)


def test_an_unexplained_error_gets_no_cause(check):
    assert check([(db, f"{0.9 * union(db):.6e}") for db in range(5)]).mistakes == ()


def test_an_snr_out_of_range_names_its_line(check):
    with pytest.raises(pb.InputError, match="line 3"):
        check([(1, 0.5), (1000, 0.1)])


def test_scipys_normal_tail_underflows_at_38(tmp_path):
    comparison = pb.cross_check(stats.norm.sf, pb.q_function, plot=tmp_path / "ulps.png")
    failure = comparison.first_failure
    assert (failure.argument, failure.verdict, failure.ulps) == ("38.0", "underflowed", "5.85e7")
    assert float(comparison.rows[2].ulps) < 4 and (tmp_path / "ulps.png").stat().st_size > 10_000


def test_scipys_binomial_log_tail_is_minus_infinity():
    def log_tail(p, n, first, _last):
        return stats.binom.logsf(first - 1, n, p)

    points = [(0.01, 1000, 100, 1000), (0.01, 1000, 501, 1000)]
    comparison = pb.cross_check(log_tail, "binomial_sum", points, scale="log")
    assert verdicts(comparison) == ["agrees", "underflowed"]
    assert comparison.first_failure.proven.endswith("e-705")


def test_ulps_are_counted_from_the_true_value():
    three_up = 0.5 + 3 * math.ulp(0.5)
    assert pb.cross_check(lambda _: three_up, "q_function", [0]).rows[0].ulps == "3.00e0"


def test_an_exactly_right_float_passes_with_no_tolerance():
    assert pb.cross_check(lambda *_: 0.4375, "binomial_sum", [(0.25, 2, 1, 2)], rtol=0)


def test_a_function_against_a_bound():
    comparison = pb.cross_check(union, "union", np.arange(0.1, 30, 2), code="golay:24,12")
    assert comparison.first_failure.argument == "24.1"
    assert (
        "Es/N0"
        in pb.cross_check(lambda db: union(db, 1), "union", "0:4", code="golay:24,12").mistakes[0]
    )


def test_a_function_that_fails_is_a_finding():
    (row,) = pb.cross_check(lambda x, theta: math.exp(1000), "triplet_error", [(1, 1)]).rows
    assert row.verdict == "not a number" and "OverflowError" in row.remark


@pytest.mark.parametrize(
    "arguments", [("tsb",), (math.erfc,), ("binomial_sum", [1, 2]), ("q_function", [])]
)
def test_bad_references_and_points(arguments):
    with pytest.raises(pb.InputError):
        pb.cross_check(math.erfc, *arguments)
