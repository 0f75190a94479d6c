import json
from itertools import combinations

import numpy as np
import pytest
from gmpy2 import mpq

import precise_bounds as pb
from precise_bounds.codes.caps import caps, structure_of
from precise_bounds.search import sampled_caps as sampling
from precise_bounds.search.refutation import WeightTest, pair_chance
from precise_bounds.search.rounds import RoundDesign

FOOLING = ("direct sum", "repeated columns", "dense subcode", "planted")
SEEDS = 5  # `python -m tests.coverage` tries many more


def test_the_worked_example():
    design = RoundDesign(n=128, k=64, checks=0, reach=75, ones=2)
    chances = [float(pair_chance(design, 20, shared)) for shared in (20, 10, 13)]
    assert chances == pytest.approx([7.351614e-5, 3.415799e-7, 1.697460e-6], rel=1e-6)
    test = WeightTest(design, 50_000, 20, {14: 16, 16: 492, 18: 5424}, mpq(1, 10**12))
    assert abs(test.cap(299_578, 10**9) - 109_612) <= 1


@pytest.mark.parametrize(("weight", "shared"), [(4, 0), (4, 2), (5, 4), (5, 5), (7, 4)])
def test_the_chance_of_a_pair_is_that_of_dealing_every_hand(weight, shared):
    words = set(range(weight)), set(range(weight - shared, 2 * weight - shared))
    hands = [
        (set(first), set(second))
        for first in combinations(range(10), 3)
        for second in combinations(set(range(10)) - set(first), 2)
    ]
    both = sum(all(len(x & half) <= 1 for x in words for half in hand) for hand in hands)
    assert pair_chance(RoundDesign(10, 3, 0, 5, 1), weight, shared) == mpq(both, len(hands))


def fooling_matrix(kind):
    chooser = np.random.default_rng(5)

    def dense(k, n):
        return np.hstack([np.eye(k, dtype=int), chooser.integers(2, size=(k, n - k))])

    if kind == "direct sum":
        return np.kron(np.eye(3, dtype=int), pb.code("bch:15,7").generator_matrix())
    if kind == "repeated columns":
        return np.tile(dense(18, 26), 2)
    if kind == "dense subcode":
        return np.vstack([np.pad(dense(10, 12), ((0, 0), (36, 0))), dense(10, 48)])
    return np.vstack([dense(19, 52), np.arange(52) >= 48])  # one planted word of weight 4


def wrong_runs(code, seconds, risk="1/5", seeds=SEEDS):
    """How many seeds give a cap or a count that is wrong, and the last run's result."""
    truth, source, wrong = code.spectrum().counts, code._source, 0
    proven = caps(code.spectrum().truncated(1), structure_of(source))
    for seed in range(seeds):
        found, exact = sampling.sampled_caps(
            source, {0: 1}, 1, proven, mpq(risk), seed, seconds, None
        )
        errors = {w: found[w] - truth.get(w, 0) for w in found}
        wrong += any(error < 0 or (error and w <= exact) for w, error in errors.items())
    return wrong, found, exact


@pytest.mark.parametrize("kind", FOOLING)
def test_codes_made_to_fool_it_do_so_no_more_often_than_the_risk(kind):
    code = pb.code(fooling_matrix(kind), matrix="generator")
    wrong, found, exact = wrong_runs(code, 0.02)
    assert wrong <= SEEDS / 5
    assert exact >= code.spectrum().minimum_weight
    assert all(found[w] <= 4 * many for w, many in code.spectrum().counts.items() if 1 < w <= 10)


def test_a_listing_that_drops_words_is_caught(monkeypatch):
    listing = sampling.list_words

    def lossy(*arguments):
        listed = listing(*arguments)
        return listed._replace(counts=listed.counts * 3 // 4, words={})

    monkeypatch.setattr(sampling, "list_words", lossy)
    assert wrong_runs(pb.code(fooling_matrix("planted"), matrix="generator"), 0.02, seeds=3)[0] == 3


def test_a_round_that_is_too_full_voids_its_tests(monkeypatch):
    monkeypatch.setattr(sampling, "_LATER_STEPS", 1)
    code = pb.code("qr:48,24")
    proven = caps(code.spectrum().truncated(1), structure_of(code._source))
    found, _ = sampling.sampled_caps(code._source, {0: 1}, 1, proven, mpq(1, 5), 1, 0.02, None)
    assert found == proven


@pytest.mark.parametrize("name", ["tbcc:24,13,17", "bch:63,24", "cyclic:42,0o10000001"])
def test_symmetry_counts_the_short_orbits_too(name):
    wrong, _, exact = wrong_runs(code := pb.code(name), 0.02, "1e-9", 1)
    assert not wrong and exact > code.spectrum().minimum_weight


RISKY = {"effort": "quick", "risk": "1e-9"}


def test_a_bracket_narrows_and_states_its_risk_everywhere():
    plain, rows = (
        pb.bracket("ccsds:128,64", [5, 20], effort="quick", risk=x) for x in (None, 1e-9)
    )
    assert plain[0].risk is None and "risk=" in str(plain) and "risk" not in pb.render(plain[1])
    assert rows[0].risk == 1e-9 and rows[0].upper < plain[0].upper / 10
    assert rows[1].pinned_digits >= 10
    assert [row["risk"] for row in json.loads(pb.render(rows, "json"))["rows"]] == ["1e-9"] * 2
    texts = [pb.render(rows, x, values_only=True) for x in ("text", "csv", "markdown", "latex")]
    assert all("risk" in text for text in [*texts, repr(rows[0]), repr(rows[0].upper_result)])
    assert "risk" in next(line for line in texts[-1].splitlines() if "\\caption" in line)


def test_every_call_that_takes_caps_takes_a_risk(tmp_path):
    from matplotlib.figure import Figure

    code = "ccsds:128,64"
    (results := tmp_path / "results.csv").write_text("Eb/N0,FER\n4,1e-4\n")
    for result in (
        pb.table(code, "tsb", [5], **RISKY),
        pb.required_ebn0(code, "union", "1e-12", digits=3, **RISKY),
        pb.ebn0_bracket(code, "1e-12", digits=2, **RISKY),
        pb.compare(results, code, **RISKY),
    ):
        assert json.loads(pb.render(result, "json"))["rows"][0]["risk"] == "1e-9"
        assert all("risk" in pb.render(result, x) for x in ("text", "csv", "latex"))
    pb.plot(code, ax=(ax := Figure().add_subplot()), ebn0_db=[5], bounds="union", **RISKY)
    assert all("risk of 1e-9" in label for label in ax.get_legend_handles_labels()[1])


@pytest.mark.parametrize("suffix", ["json", "csv", "txt", "md"])
def test_a_saved_spectrum_keeps_its_risk(suffix, tmp_path):
    spectrum = pb.code("ccsds:128,64").spectrum(**RISKY)
    assert (spectrum.counts[14], spectrum.counts[16]) == (16, 492)
    pb.save(spectrum, path := tmp_path / f"spectrum.{suffix}")
    if suffix in ("txt", "md"):  # a table for people is not read back
        with pytest.raises(pb.InputError, match="sampled"):
            pb.code(path)
    else:
        assert pb.evaluate(pb.code(path), "truncated-union", 8).risk == 1e-9
        (values := tmp_path / "values.csv").write_text("Eb/N0,value\n5,1e-3\n")
        comparison = pb.check(values, pb.code(path), "truncated-union")
        assert all(
            "risk" in x for x in (repr(spectrum), repr(comparison), pb.render(comparison, "csv"))
        )


def test_a_certificate_lists_the_sampled_caps_as_trusted(tmp_path):
    certificate = pb.certify("ccsds:128,64", 6, below="1e-11", **RISKY)
    assert str(certificate).startswith("PROVEN but for a risk of 1e-9")
    pb.save(certificate, path := tmp_path / "proof.json")
    verdict = pb.verify(path)
    assert verdict and "risk of 1e-9" in str(verdict) and "seed 1" in str(verdict)
    document = json.loads(path.read_text())
    assert document["schema"].endswith("/4")
    path.write_text(json.dumps(document | {"schema": "precise-bounds/certificate/3"}))
    assert not pb.verify(path)


def test_the_seed_and_not_the_workers_decides_the_result():
    code = pb.code("qr:48,24")
    proven = caps(code.spectrum().truncated(1), structure_of(code._source))
    first, same, other = (
        sampling.sampled_caps(code._source, {0: 1}, 1, proven, mpq(1, 9), seed, 0.05, pb.Workers(j))
        for seed, j in ((1, 1), (1, 2), (2, 1))
    )
    assert first == same != other


@pytest.mark.parametrize("risk", [0, 1, "-1e-9", "1e-99999999999", "small"])
def test_a_risk_is_a_probability(risk):
    with pytest.raises(pb.InputError, match="risk"):
        pb.bracket("golay:24,12", 3, risk=risk)
