"""Every counting method against brute force, and against the others."""

import pickle
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from math import comb

import numpy as np
import pytest
from gmpy2 import mpz
from hypothesis import given
from hypothesis import strategies as st

from precise_bounds.cli import main
from precise_bounds.codes.algebra import macwilliams, polynomials
from precise_bounds.codes.algebra.gf2 import from_bits, to_words
from precise_bounds.codes.counting import enumeration, subset_sums, symmetry
from precise_bounds.costs import SECONDS
from precise_bounds.errors import LimitError
from precise_bounds.parallel import Workers
from precise_bounds.reading.loading import code
from tests.codes.brute_force import brute_counts, brute_iowe, generators


@given(generators())
def test_a_generator_is_counted_as_it_stands(generator):
    found = code(generator, matrix="generator")
    assert found.spectrum().counts == brute_counts(generator)
    assert found.spectrum(iowe=True).iowe == brute_iowe(generator)
    assert np.array_equal(found.generator_matrix(), generator)


@given(generators(max_redundancy=12))
def test_a_check_matrix_has_the_reduced_echelon_encoder(generator):
    checks = code(generator, matrix="generator").check_matrix()
    assert not (generator @ checks.T % 2).any()
    redundant = np.vstack([checks, checks.sum(axis=0) % 2])
    found = code(redundant, matrix="check")
    encoder = found.generator_matrix()
    pivots = encoder.argmax(axis=1)
    assert np.array_equal(encoder[:, pivots], np.eye(len(generator)))
    assert list(pivots) == sorted(pivots)
    assert found.spectrum().counts == brute_counts(generator)
    assert found.spectrum(iowe=True).iowe == brute_iowe(encoder)


@pytest.mark.parametrize("size", range(10))
def test_subset_sums_are_split_without_loss(size, monkeypatch):
    monkeypatch.setattr(subset_sums, "_PIECE_LIMBS", 9)
    monkeypatch.setattr(subset_sums, "_BLOCK_WORDS", 2)
    rows = [1 << 13 * i for i in range(9)]
    earliest = tuple(range(size))
    whole = subset_sums.SubsetSums(to_words(rows, 128), earliest, to_words([0], 128), 100, 100)
    pieces = subset_sums.pieces_of(whole)
    found = np.hstack([batch for piece in pieces for batch in subset_sums.screened_sums(piece)])
    expected = to_words([sum(chosen) for chosen in combinations(rows, size)], 128)
    assert sorted(found.T.tolist()) == sorted(expected.T.tolist())


@given(generators())
def test_enumeration_is_split_without_loss(generator):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(enumeration, "_PIECE_BITS", 7)
        patch.setattr(enumeration, "_BLOCK_BITS", 4)
        assert code(generator, matrix="generator").spectrum().counts == brute_counts(generator)


@pytest.mark.parametrize("n", [6, 9, 12, 14, 15, 17, 21])
def test_orbits_cover_every_cyclic_code(n, monkeypatch):
    monkeypatch.setitem(SECONDS, "orbit", 0.0)
    small = [h for h in range(3, 2**10, 2) if not polynomials.remainder((1 << n) | 1, h)]
    for check in small:
        generator = polynomials.divide((1 << n) | 1, check)[0]
        found = code(f"cyclic:{n},{generator:#x}")
        assert found.spectrum().counts == brute_counts(found.generator_matrix())


def test_cyclic_symmetry_cuts_the_work_by_about_the_length():
    checks = from_bits(code("bch:255,223").check_matrix())
    plain = enumeration.enumeration_seconds(2**32, 255)
    assert symmetry.weight_plan(checks, 255).seconds < plain / 200


@given(st.dictionaries(st.integers(0, 20), st.integers(-(2**70), 2**70)), st.integers(20, 23))
def test_both_macwilliams_methods_give_the_krawtchouk_sums(values, n):
    expected = [
        sum(
            a * (-1) ** i * comb(d, i) * comb(n - d, j - i)
            for d, a in values.items()
            for i in range(j + 1)
        )
        for j in range(n + 1)
    ]
    bits = sum(map(abs, values.values())).bit_length()
    assert macwilliams._by_packing(values, n, bits) == expected
    for top in (0, n // 2, n - 3, n):
        assert macwilliams._by_recurrence(values, n, top) == expected[: top + 1]


def test_macwilliams_at_length_4095():
    counts = code("bch:4095,4071").spectrum().counts
    assert sum(counts.values()) == mpz(2) ** 4071
    assert min(d for d in counts if d) == 5
    assert set(macwilliams.dual_counts(counts, 4095, 4095)) == {0, 1984, 2016, 2048, 2080, 2112}


def test_input_weights_of_a_high_rate_code_come_from_the_dual():
    spectrum = code("bch:127,113").spectrum(iowe=True)
    by_input = Counter()
    for (i, _), count in spectrum.iowe.items():
        by_input[i] += count
    assert by_input == {i: comb(113, i) for i in range(114)}
    # In a cyclic code every position is alike, so a share k/n of all ones are information bits.
    assert sum(i * a for (i, d), a in spectrum.iowe.items() if d == 5) * 127 == 113 * 5 * 16002


def test_below_the_designed_distance_nothing_needs_counting():
    assert code("bch:1023,513").spectrum(max_weight=114, iowe=True).iowe == {(0, 0): 1}
    assert code("rm:5,12").spectrum(max_weight=127).counts == {0: 1}
    for name in ("bch:63,1", "bch:63,18", "ebch:64,30", "bch:127,50", "rm:3,7", "rm:2,2"):
        assert code(name)._source.distance_bound() == code(name).spectrum().minimum_weight
    assert code("bch:127,43")._source.distance_bound() == 29  # its true distance is 31


def test_the_mackay_code_s_lightest_words(shared):
    found = code(shared / "data/matrices/ecct_MACKAY_N96_K48.alist", max_weight=12)
    assert found.spectrum().counts == {0: 1, 6: 2, 8: 9, 10: 42, 12: 470}
    # A word of weight 6 is two triples of columns with equal sums, in 10 ways.
    columns = from_bits(found.check_matrix().T)
    sums = Counter(a ^ b ^ c for a, b, c in combinations(columns, 3))
    assert sum(comb(many, 2) for many in sums.values()) == 2 * 10


@pytest.mark.parametrize(
    ("name", "top"),
    [
        ("bch:63,30", None),
        ("qr:89,45", 12),
        ("tbcc:40,133,171", None),
        ("pac:128,64", 16),
        ("polar:128,40", None),
    ],
)
def test_pieces_pickle_and_workers_change_nothing(name, top):
    class Pickling(ThreadPoolExecutor):
        def submit(self, *call):
            return super().submit(*pickle.loads(pickle.dumps(call)))

    reports = []
    with Pickling(2) as executor:
        workers = Workers(executor=executor, progress=reports.append)
        spectrum = code(name).spectrum(max_weight=top, workers=workers)
    assert spectrum == code(name).spectrum(max_weight=top)
    assert reports[-1].done == reports[-1].total


def test_a_long_count_is_announced_and_can_be_interrupted():
    reports = []

    def interrupt(progress):
        reports.append(progress)
        if progress.done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        code("qr:97,49").spectrum(workers=Workers(progress=interrupt), allow_long=True)
    assert "will take about" in reports[0].message


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("qr:97,49", {}, "max_weight=.*allow_long=True"),
        ("bch:255,131", {"allow_long": True}, "far too much.*max_weight="),
        ("bch:255,131", {"max_weight": 40}, "up to weight 40"),
        ("rm:8,16", {"max_weight": 256}, "far too much"),
        ("bch:127,64", {"iowe": True}, "max_weight="),
        ("hamming:65535,65519", {"iowe": True}, "GB of memory"),
        ("random:65536,32768", {"iowe": True}, "GB of memory"),
        ("ldpc:65536,2047,2048", {}, "GB of memory"),
        ("ztcc:30000,7777777777,5555555553", {}, "far too much"),
    ],
)
def test_what_is_out_of_reach_is_refused(name, options, message):
    with pytest.raises(LimitError, match=message):
        code(name).spectrum(**options)


@pytest.mark.parametrize("name", ["rs:2047,1900", "ldpc:65532,3,6", "crc:60000,0x11021"])
def test_a_result_too_large_to_write_is_refused_before_it_is_counted(name, capsys):
    with pytest.raises(SystemExit):
        main(["spectrum", name])
    assert "MB to write" in capsys.readouterr().err


@pytest.mark.parametrize("top", [60, 10**4])
@pytest.mark.parametrize("name", ["rs:63,47", "rs:63,9", "ldpc:600,3,6", "ebch:256,239"])
def test_a_result_is_about_as_large_as_its_plan_says(name, top):
    found = code(name)
    plan = found._source.plan(min(top, found.n), False)
    counts = [a for d, a in plan.count(None).items() if d <= top]
    bits = sum(a.numerator.bit_length() + a.denominator.bit_length() for a in counts)
    assert plan.result_bits <= 1.1 * bits
    assert top < found.n or plan.result_bits > bits / 4
