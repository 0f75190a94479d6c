import json
import random
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from flint import arb, ctx, fmpq

import precise_bounds as pb


def as_fraction(value):
    sign, mantissa, exponent, _ = value._mpf_
    return (-1) ** sign * Fraction(int(mantissa)) * Fraction(2) ** int(exponent)


def holds(row, value):
    return as_fraction(row.lower) <= value <= as_fraction(row.upper)


def wrong_patterns(generator, t):
    """How many error patterns of each weight end within t of a nonzero word, by trying them all."""
    k, n = generator.shape
    words = (np.arange(1, 2**k)[:, None] >> np.arange(k) & 1) @ generator % 2 @ (1 << np.arange(n))
    patterns = np.arange(2**n)
    is_wrong = np.bitwise_count(patterns[:, None] ^ words).min(axis=1) <= t
    return np.bincount(np.bitwise_count(patterns[is_wrong]), minlength=n + 1).tolist()


def probability(patterns, p):
    return sum(many * p**e * (1 - p) ** (len(patterns) - 1 - e) for e, many in enumerate(patterns))


@pytest.mark.parametrize("seed", range(12))
def test_brute_force_over_all_error_patterns(seed):
    chooser = np.random.default_rng(seed)
    n = int(chooser.integers(5, 13))
    k = int(chooser.integers(1, n))
    generator = np.hstack([np.eye(k, dtype=int), chooser.integers(2, size=(k, n - k))])
    code = pb.code(generator, matrix="generator")
    distance = code.spectrum().minimum_weight
    points = [Fraction(x) for x in ("0", "1e-40", "1/7", "1/2", "0.93", "1")]
    for t in range((distance + 1) // 2):
        patterns = wrong_patterns(generator, t)
        rows = pb.undetected(code, points, correct=t, digits=20)
        for p, row in zip(points, rows, strict=True):
            assert holds(row, probability(patterns, p))
            assert as_fraction(row.upper) <= as_fraction(row.lower) * (1 + Fraction(1, 10**20))
            lost = probability([comb(n, e) * (e > t) for e in range(n + 1)], p)
            assert lost <= as_fraction(row.word_error) <= lost * (1 + Fraction(1, 10**19))
        worst = rows[0].worst
        assert as_fraction(worst.lower) <= probability(patterns, Fraction(worst.crossover))
        highest = max(probability(patterns, Fraction(i, 200)) for i in range(101))
        assert highest <= as_fraction(worst.upper) <= as_fraction(worst.lower) * Fraction("1.001")
        assert rows[0].distance == distance
    with pytest.raises(pb.InputError, match="minimum distance"):
        pb.undetected(code, "0.1", correct=(distance + 1) // 2)


@pytest.mark.parametrize(
    ("code", "p", "t", "wrong", "lost"),
    [
        ("hamming:7,4", "0.01", 0, "6.79209301e-6", None),
        ("hamming:7,4", "0.01", 1, "2.03104163494e-3", "2.03104163494e-3"),
        ("golay:24,12", "0.01", 0, "6.4625647109428e-14", "2.1432185919278e-1"),
        ("golay:24,12", "0.01", 3, "3.5322091290447e-6", "9.053764174622e-5"),
        ("crc:1000,0x11021", "1e-6", 0, "1.3586613839566e-18", None),
    ],
)
def test_worked_values(code, p, t, wrong, lost):
    row = pb.undetected(code, p, correct=t)
    assert float(row.upper) == pytest.approx(float(wrong), rel=1e-12, abs=0)
    assert lost is None or float(row.word_error) == pytest.approx(float(lost), rel=1e-12, abs=0)


def test_ethernet():
    first, second = pb.undetected("crc:12112,CRC-32", "1e-8,1e-5")
    assert (first.distance, first.multiplicity) == (4, 223_059)
    assert f"{first.upper:.13e} {second.upper:.13e}" == "2.2303702848196e-27 2.0217501704732e-15"


def test_the_worst_case_of_a_short_frame_is_eleven_times_the_usual_shortcut():
    row = pb.undetected("crc:32,0x18005", "0.5", digits=8)
    assert f"{row.worst.lower:.7e}" == f"{row.worst.upper:.7e}" == "1.6821109e-04"
    assert float(row.worst.crossover) == pytest.approx(0.0899, abs=1e-4)


@pytest.mark.parametrize(("name", "t"), [("bch:63,45", 3), ("crc:200,0x11021", 1), ("spc:9", 0)])
def test_both_forms_hold_the_oracle_down_to_1e_300(name, t):
    code, points = pb.code(name), ["1e-300", "1e-12", "0.003", "0.4", "0.999"]
    spectrum, n = code.spectrum(), code.n
    by_dual, by_counts = (pb.undetected(x, points, correct=t, digits=40) for x in (code, spectrum))
    with ctx.workprec(400):
        for text, *rows in zip(points, by_dual, by_counts, strict=True):
            p = arb(fmpq(*Fraction(text).as_integer_ratio()))
            ball = sum(
                int(words)
                * comb(w, i)
                * comb(n - w, j)
                * (p / (1 - p)) ** (w - i + j)
                * (1 - p) ** n
                for w, words in spectrum.counts.items()
                for i in range(t + 1)
                for j in range(t + 1 - i)
                if w
            )
            for row in rows:
                ends = (as_fraction(x).as_integer_ratio() for x in (row.lower, row.upper))
                low, high = (arb(fmpq(*x)) for x in ends)
                assert not (ball < low or high < ball)
                assert high - low < ball * arb(10) ** -40
    assert by_dual[0].worst.lower <= by_counts[0].worst.upper <= by_dual[0].worst.lower * 1.001


@pytest.mark.parametrize(("top", "t"), [(4, 0), (7, 0), (8, 3), (10, 1)])
def test_truncated_counts_give_limits_around_the_truth(top, t):
    points = "1e-9,0.01,0.2,0.5,0.8"
    truth = pb.undetected("bch:63,45", points, correct=t)
    rows = pb.undetected(pb.code("bch:63,45", max_weight=top), points, correct=t)
    for row, true in zip(rows, truth, strict=True):
        assert row.capped and row.lower <= true.upper and true.lower <= row.upper
    assert (
        rows[0].worst.lower <= truth[0].worst.upper and truth[0].worst.lower <= rows[0].worst.upper
    )
    assert rows[3].upper < rows[3].lower * 1.000001
    assert top < 7 or rows[0].upper < rows[0].lower * 1.001


def test_an_ensemble_gives_its_average():
    p = Fraction(1, 50)
    row = pb.undetected("random:30,20", p)
    counts = pb.code("random:30,20").spectrum().counts
    patterns = [Fraction(str(counts[w])) * (w > 0) for w in range(31)]
    assert holds(row, probability(patterns, p))


@pytest.mark.parametrize("crossover", ["-0.1", "1.5", 3, "3 dB", [], "1e-5000"])
def test_a_crossover_that_is_no_usable_probability_is_refused(crossover):
    with pytest.raises(pb.InputError, match="crossover"):
        pb.undetected("spc:3", crossover)


def test_every_format_and_the_plot(tmp_path):
    rows = pb.undetected(["crc:32,CRC-16/ARC", "golay:24,12"])
    document = json.loads(pb.render(rows, "json"))
    assert {"code", "crossover", "lower", "upper", "word_error"} <= document["rows"][0].keys()
    assert [round(float(x["crossover"]), 2) for x in document["worst"]] == [0.09, 0.5]
    for format in ("text", "markdown", "latex"):
        assert "inary symmetric channel" in pb.render(rows, format)
        assert "AWGN" not in pb.render(rows, format)
    assert "(CRC-16/ARC)" in pb.render(rows, "latex")
    assert list(rows.to_pandas().distance.unique()) == [4, 8]
    pb.save(rows, tmp_path / "rows.csv")
    with pytest.raises(pb.InputError, match="crossover"):
        pb.compare(tmp_path / "rows.csv", "golay:24,12")
    from matplotlib.figure import Figure

    pb.plot(rows, ax=(ax := Figure().add_subplot()))
    assert (ax.get_xscale(), ax.get_yscale(), len(ax.lines)) == ("log", "log", 2)


def test_crc_names():
    for name, polynomial in [("CRC-32", "0x104c11db7"), ("crc32c", "0x11edc6f41")]:
        named, written = (pb.code(f"crc:20,{x}").generator_matrix() for x in (name, polynomial))
        assert (named == written).all()
    assert pb.code("polar:64,20,crc=CRC-11/5G").reading.endswith("0xe21")
    with pytest.raises(pb.InputError, match=r"CRC-16/CCITT \(0x11021\).*CRC-16/ARC \(0x18005\)"):
        pb.code("crc:100,CRC-16")


@pytest.mark.parametrize("n", [40, 127, 128, 700, 32768])
def test_the_compiled_count_agrees_with_numpy_and_checks_itself(n, monkeypatch):
    from precise_bounds.codes.algebra.gf2 import to_words
    from precise_bounds.codes.counting import enumeration, hadamard

    chooser = random.Random(n)
    ones = (1 << n) - 1  # which gives the extreme entries of the transform
    rows = to_words([ones, *(chooser.getrandbits(n) for _ in range(11))], n)
    offsets = to_words([0, chooser.getrandbits(n), chooser.getrandbits(n)], n)
    piece = enumeration._Piece(False, rows, offsets, 1, n + 1, 0)
    expected = enumeration._added_and_weighed(piece)
    for table_bits in (8, 9, 12):
        assert (hadamard.count_cosets(rows, offsets, n, table_bits) == expected).all()
    tally = hadamard._tally

    def faulty(*arguments):
        tally(*arguments)
        first = np.flatnonzero(arguments[-1])[3]
        arguments[-1][first] -= 1
        arguments[-1][first + 1] += 1

    monkeypatch.setattr(hadamard, "_tally", faulty)
    with pytest.raises(AssertionError, match="check"):
        hadamard.count_cosets(rows, offsets, n, 9)
