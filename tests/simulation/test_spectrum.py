import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import precise_bounds as pb
from precise_bounds.cli import main
from precise_bounds.codes.algebra.gf2 import unpacked
from precise_bounds.simulation import setting
from tests import coverage
from tests.helpers import doubted


@pytest.fixture(autouse=True)
def _little_time(monkeypatch):
    monkeypatch.setitem(setting.BUDGETS, "quick", setting.Budget(0.2, 1, "quick", "quick"))


def sampled(**options):
    return pb.code("ccsds:128,64").sample_spectrum(24, effort="quick", **options)


def test_the_intervals_cover_the_exact_counts():
    above, below = coverage.count_misses("bch:63,39", 0.05, 6)
    assert max(above.sum(), below.sum()) < 0.1 * 6 * 46


def test_estimates_go_on_where_the_exact_counts_end():
    result = sampled(confidence=0.999, workers=pb.Workers(jobs=1))
    rows = {row.weight: row for row in result.rows}
    assert list(rows) == [0, 14, 16, 18, 20, 22, 24]
    assert (rows[14].estimate, rows[14].source, rows[18].source) == (16, "counted", "sampled")
    assert rows[18].interval[0] < 5424 < rows[18].interval[1] < 1.5 * rows[18].interval[0]
    with ThreadPoolExecutor(3) as pool:
        assert sampled(confidence=0.999, workers=pb.Workers(executor=pool)) == result
    assert pickle.loads(pickle.dumps(result)) == result
    assert result.to_pandas()["weight"].tolist() == list(rows)
    assert all("estimate" in pb.render(result, kind) for kind in ("text", "csv", "json", "latex"))


@pytest.mark.parametrize("extension", ["json", "csv", "txt", "md"])
def test_no_proof_takes_a_sampled_spectrum(extension, tmp_path):
    path = tmp_path / f"counts.{extension}"
    with pytest.raises(SystemExit) as stop:
        main(["spectrum", "golay:24,12", "--sample", "--effort", "quick", "-o", str(path)])
    assert not stop.value.code
    if extension == "json":
        assert json.loads(path.read_text())["schema"] == "precise-bounds/sampled-spectrum/1"
    for source in (path, pb.code("golay:24,12").sample_spectrum()):
        with pytest.raises(pb.InputError, match="sampled spectrum"):
            pb.bracket(source, 3)


@pytest.mark.parametrize("flags", ["--sample --iowe", "--sample --events", "--seed 2"])
def test_flags_that_do_not_go_together(flags, capsys):
    with pytest.raises(SystemExit) as stop:
        main(["spectrum", "golay:24,12", *flags.split()])
    assert stop.value.code == 2 and "--sample" in capsys.readouterr().err


def test_positions_far_short_of_full_rank_are_widened():
    pairs = pb.code(np.repeat(np.eye(60, dtype=int), 2, axis=1), matrix="generator")
    sample = coverage.blind_searcher(pairs, 0, 0.3).sample
    assert np.exp(sample.estimate[2]) == pytest.approx(60) and sample.is_whole[2]
    assert sample.lower[4] <= np.log(1770) <= sample.upper[4]


def test_the_words_are_codewords_of_their_weight():
    chosen = pb.code("ebch:128,64")
    sample = coverage.blind_searcher(chosen, 0, 0.05).sample
    assert min(sample.words) < 26 and max(sample.words) > 50
    for weight, words in sample.words.items():
        bits = unpacked(words[:50], 128)
        assert (bits.sum(axis=1) == weight).all()
        assert not (bits @ chosen.check_matrix().T % 2).any()


def test_a_proven_cap_limits_the_interval():
    searcher = coverage.blind_searcher("ebch:128,64", 0, 0.01)
    vars(searcher.setting)["proven"][1].update({20: 3, 21: 0})
    assert np.exp(searcher.sample.upper[20:22]).round().tolist() == [3, 0]


def test_estimates_that_were_taken_out_of_a_data_frame_give_a_warning():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"weight": [0, 8, 12], "estimate": [1, 700, 2500]})
    by_weight = frame.set_index("weight")["estimate"].reindex(range(13), fill_value=0)
    for source in (frame, by_weight):
        doubted(pb.code, source, n=24, k=12, max_weight=12, match="it says 'estimate'")
