import pickle
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from precise_bounds.errors import InputError
from precise_bounds.jobs.simulate import simulate
from precise_bounds.parallel import Workers
from precise_bounds.reading.loading import code
from precise_bounds.reading.simulation_file import read_simulation
from precise_bounds.simulation.intervals import confidence_interval

HAMMING = code("hamming:15,11")
SNRS = [Decimal(0), Decimal("3.5"), Decimal(6)]


def test_it_stops_at_the_very_frame_of_the_last_error():
    (point,) = simulate(HAMMING, SNRS[2:], errors=60).rows
    assert point.errors == 60
    assert point.frames > 2**20 // 15  # more than a block
    (same,) = simulate(HAMMING, SNRS[2:], errors=1000, frames=point.frames).rows
    (short,) = simulate(HAMMING, SNRS[2:], errors=60, frames=point.frames - 1).rows
    assert replace(same, interval=point.interval) == point
    assert (short.errors, short.frames) == (59, point.frames - 1)
    assert same.interval == confidence_interval(60, point.frames)
    assert point.interval == confidence_interval(60, point.frames, stopped_by_errors=True)


def test_a_seed_gives_one_result_whatever_the_workers_and_the_other_points():
    alone = simulate(HAMMING, SNRS, workers=Workers(jobs=1))
    assert simulate(HAMMING, SNRS, workers=Workers(jobs=3)) == alone
    mixed = simulate(HAMMING, [Fraction(7, 2), Decimal(1), Decimal("-0"), Decimal("3.50")]).rows
    assert (mixed[0], mixed[2], mixed[3]) == (alone.rows[1], alone.rows[0], alone.rows[1])
    assert simulate(HAMMING, SNRS[:2], seed=2).rows != alone.rows[:2]


@pytest.mark.parametrize(("name", "bits"), [("repetition:5", 1), ("rm:3,3", 8)])
def test_rates_that_are_known_exactly(name, bits):
    p = stats.norm.sf(np.sqrt(2 * 10**0.2))
    (point,) = simulate(code(name), [Decimal(2)], errors=5000, confidence=0.999).rows
    assert point.interval[0] < 1 - (1 - p) ** bits < point.interval[1] < 1.1 * point.interval[0]
    assert point.bit_error_rate == pytest.approx(p, rel=0.05)


def test_bit_errors_go_through_the_users_encoder():
    # The words 01, 10 and 11 carry the messages 01, 11 and 10, so the second bit is a sum of two.
    p = stats.norm.sf(np.sqrt(2))
    chosen = code(np.array([[1, 1], [0, 1]]), matrix="generator")
    (point,) = simulate(chosen, [Decimal(0)], errors=5000).rows
    assert point.bit_error_rate == pytest.approx((p + 2 * p * (1 - p)) / 2, rel=0.05)


@pytest.mark.parametrize(("errors", "frames"), [(1, 30), (5, 40), (20, 300), (50, 20)])
def test_each_limit_misses_as_often_as_allowed_and_no_more(errors, frames):
    """Sums the probability of every outcome, at the worst p: just beyond each limit."""
    lengths, counts = np.arange(errors, frames + 1), np.arange(min(errors, frames + 1))
    intervals = [confidence_interval(errors, n, 0.9, stopped_by_errors=True) for n in lengths]
    intervals += [confidence_interval(count, frames, 0.9) for count in counts]
    lower, upper = np.array(intervals).T
    p = np.concatenate([lower[lower > 0] - 1e-10, upper[upper < 1] + 1e-10])[:, None]
    chances = np.hstack(
        [stats.nbinom.pmf(lengths - errors, errors, p), stats.binom.pmf(counts, frames, p)]
    )
    assert chances.sum(axis=1) == pytest.approx(1)
    for missed in (p < lower, p > upper):
        assert (chances * missed).sum(axis=1).max() == pytest.approx(0.05, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "file"),
    [("bch:31,21", "BCH_N31_K21"), ("bch:31,26", "BCH_N31_K26"), ("golay:24,12", "Golay_N24_K12")],
)
def test_published_simulations(shared, name, file):
    published = read_simulation(shared / "data" / "ml_simulations" / f"{file}_ML.txt")
    snrs = [Decimal(snr) for snr in published.snr_db if snr <= 4]
    rows = simulate(code(name), snrs, errors=300, confidence=0.99, workers=Workers(jobs=1)).rows
    logs = []
    for row, errors, frames in zip(rows, *zip(*published.counts, strict=True), strict=False):
        lower, upper = confidence_interval(errors, frames, 0.99, stopped_by_errors=True)
        assert max(lower, row.interval[0]) < min(upper, row.interval[1])
        logs.append(np.log(row.word_error_rate * frames / errors))
    assert abs(np.mean(logs)) < 3 * np.sqrt((1 / 100 + 1 / 300) / len(logs))


def test_progress_runs_to_its_end():
    seen = []
    simulate(HAMMING, SNRS, frames=100_000, workers=Workers(progress=seen.append))
    done = [progress.done for progress in seen]
    assert done == sorted(done)
    assert done[0] < done[-1] == seen[-1].total


def test_every_output_says_that_it_is_an_estimate():
    result = simulate(HAMMING, [Decimal(200), Decimal(-50)], frames=100)
    assert pickle.loads(pickle.dumps(result)) == result
    assert "not proven" in str(result)
    assert "not proven" in result._repr_html_()
    assert all("estimate" in row for row in result._records().rows)
    document = result._document()
    assert (document["schema"], document["status"]) == ("precise-bounds/simulate/1", "estimate")
    assert document["rows"][0] == {
        "ebn0_db": "200",
        "frames": "100",
        "errors": "0",
        "word_error_rate": "0",
        "interval": ["0", "3.622e-2"],  # 1 − 0.025^(1/100) = 0.036217
        "bit_errors": "0",
        "bit_error_rate": "0",
        "bit_interval": ["0", "3.622e-2"],
        "code": "hamming:15,11",
        "undecided": "0",
        "method": "plain",
        "bracket_effort": "quick",
        "decoder": "the syndrome trellis",
        "remark": document["rows"][0]["remark"],
    }
    assert "outside the proven bracket" in document["rows"][0]["remark"]
    assert document["rows"][1]["interval"] == ["9.637e-1", "1.000e0"]  # 0.963783 rounds down


@pytest.mark.parametrize(
    "arguments",
    [
        *({"errors": value} for value in (0, 1.5, 10**30)),
        {"frames": 0},
        {"seed": -1},
        {"method": "exact"},
        {"effort": "great"},
        *({"confidence": value} for value in (95, 1, float("nan"), "high")),
    ],
)
def test_bad_arguments(arguments):
    with pytest.raises(InputError, match=next(iter(arguments))):
        simulate(HAMMING, SNRS, **arguments)


def test_a_search_of_very_many_frames_is_announced():
    def stop_at_the_announcement(progress):
        if "will take at most" in (progress.message or ""):
            raise TimeoutError(progress.message)
        assert not progress.label.startswith("simulating at")

    workers = Workers(jobs=1, progress=stop_at_the_announcement)
    with pytest.raises(TimeoutError, match="simulating bch:63,39"):
        simulate("bch:63,39", 3, frames=10**11, effort="quick", workers=workers)


def test_a_point_without_errors_says_so():
    (point,) = simulate("hamming:7,4", 14, method="plain", frames=1000).rows
    assert point.errors == 0 and "No frame had an error" in point.remark
