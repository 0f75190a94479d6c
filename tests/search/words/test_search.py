import logging
from concurrent.futures import ThreadPoolExecutor
from math import comb, prod

import numpy as np
import pytest
from gmpy2 import is_prime
from hypothesis import given
from hypothesis import strategies as st

from precise_bounds.codes.algebra.automorphisms import found_symmetries
from precise_bounds.codes.algebra.gf2 import to_bits
from precise_bounds.codes.linear import CheckedCode
from precise_bounds.jobs.simulate import simulate
from precise_bounds.parallel import Workers
from precise_bounds.reading.loading import code
from precise_bounds.search.words import group, listing, walsh
from precise_bounds.search.words.choice import word_set
from precise_bounds.search.words.listing import listed_set
from tests.codes.brute_force import generators
from tests.search.words.brute_pairs import (
    all_words,
    brute_set,
    code_of,
    cyclic_code,
    lightest_set,
    quasi_cyclic_codes,
)

ALONE = Workers(jobs=1)
BCH_63_39 = cyclic_code(63, 0o166623567)
small_codes = generators(max_k=8).map(code_of) | quasi_cyclic_codes()


def numbers(found):
    return found.sizes, found.pairs


def test_golay():
    found = word_set(code("golay:24,12")._source, None, 4, ALONE)
    assert found.sizes == {8: 759, 12: 2576, 16: 759, 24: 1}
    assert found.pairs[8, 8] == {0: 22770, 2: 340032, 4: 212520}
    assert found.pairs[8, 12] == {2: 340032, 4: 1275120, 6: 340032}
    assert found.pairs[12, 12] == {0: 2576, 4: 1275120, 6: 4080384, 8: 1275120}


@given(small_codes, st.integers(0, 3))
def test_transforms_against_brute_force(linear, cuts):
    with pytest.MonkeyPatch.context() as patch:  # so that small codes are cut up as large ones are
        patch.setattr(walsh, "_SLICE_BITS", max(min(linear.k, linear.n - linear.k) - cuts, 0))
        patch.setattr(walsh, "_PIECE_BITS", 9 - cuts)
        patch.setattr(walsh, "_BLOCK_BITS", 4)
        patch.setattr(walsh, "_TERMS", 50)
        found = word_set(linear, None, 4, ALONE)
    assert "transforms" in found.origin
    assert numbers(found) == lightest_set(linear)


@pytest.mark.parametrize("n, polynomial", [(15, 0o23), (15, 0o721), (15, 0o2467), (31, 0o5423325)])
def test_transforms_of_cyclic_codes(n, polynomial):
    linear = cyclic_code(n, polynomial)
    assert numbers(word_set(linear, None, 4, ALONE)) == lightest_set(linear)


def test_counts_far_past_64_bits():
    n = 1000
    found = word_set(CheckedCode(n, n - 1, [2**n - 1]), None, 4, ALONE)
    assert found.pairs[18, 20] == {
        j: comb(n, 18) * comb(18, j) * comb(n - 18, 20 - j) for j in range(19)
    }


def test_residues_cannot_overflow():
    assert all(is_prime(p) and (p // 2) ** 3 * walsh._TERMS < 2**53 for p in walsh._PRIMES)
    assert prod(set(walsh._PRIMES)) > 4**walsh.MAX_DIMENSION


@pytest.mark.parametrize("p", walsh._PRIMES)
def test_cubes_of_the_largest_residues_are_exact(p):
    random = np.random.default_rng(p)
    *columns, times = p // 2 - random.integers(0, 9, (3, 10**4)) + p * 2**22
    exact = (times.astype(object) * columns[0] * columns[1] * columns[1]).sum()
    assert int(walsh._cubes(np.array(columns), times, 2, p)[0, 1, 1]) % p == exact % p


def listed_with_its_words(linear, seconds):
    counted_set, words = listing.counted_set, set()

    def spy(orbits, group, *rest):
        for part in orbits:
            images = group[:, part.supports].reshape(-1, part.weight).tolist()
            words.update(sum(1 << j for j in image) for image in images)
        return counted_set(orbits, group, *rest)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(listing, "counted_set", spy)
        found = listed_set(linear, {}, found_symmetries(linear), seconds, ALONE)
    return found, to_bits(list(words), linear.n)


@given(small_codes)
def test_the_search_against_brute_force(linear):
    found, words = listed_with_its_words(linear, 0.015)
    assert numbers(found) == brute_set(words, list(found.sizes))
    assert set(map(tuple, words.tolist())) <= set(map(tuple, all_words(linear).tolist()))
    for rank, (d, size) in enumerate(lightest_set(linear)[0].items()):
        if rank < 2 or d <= 4:  # a heavier word may be no sum of four rows, as in a parity code
            assert found.sizes[d] == size


@pytest.mark.parametrize(
    "linear", [cyclic_code(31, 0o3551), code_of(np.tri(4).repeat(300, axis=1))]
)
def test_parts_of_weights_and_heavy_words_are_counted_exactly(linear):
    found, words = listed_with_its_words(linear, 0.0001)
    assert numbers(found) == brute_set(words, list(found.sizes))
    assert len(words) > 10


def test_the_two_methods_agree():
    whole = word_set(BCH_63_39, None, 4, ALONE)
    listed = listed_set(BCH_63_39, whole.sizes, BCH_63_39.symmetries(), 1, ALONE)
    assert "transforms" in whole.origin
    assert sum(listed.sizes[d] for d in range(9, 13)) == 186_592
    assert all(listed.pairs[d, e] == whole.pairs[d, e] for d, e in listed.pairs if e <= 12)


@pytest.fixture(scope="module")
def scheduler():
    with pytest.importorskip("distributed").LocalCluster(
        n_workers=2,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.CRITICAL,
    ) as cluster:
        yield cluster.scheduler_address


@pytest.mark.parametrize("name, origin", [("bch:63,45", "transforms"), ("bch:63,30", "search")])
def test_workers_change_nothing(name, origin, scheduler, monkeypatch):
    monkeypatch.setattr(listing, "_ROUNDS", (1,))
    monkeypatch.setattr(listing, "_WALK_SECONDS", 0.02)
    monkeypatch.setattr(group, "_PIECE", 2**18)
    monkeypatch.setattr(group, "_TABLE", 2**13)
    monkeypatch.setattr(walsh, "_PIECE_BITS", 17)
    linear = code(name)._source
    alone = word_set(linear, None, 0.2, ALONE)
    assert origin in alone.origin
    with ThreadPoolExecutor(3) as executor:
        for workers in (Workers(executor=executor), Workers(scheduler=scheduler)):
            assert word_set(linear, None, 0.2, workers) == alone


def test_a_cluster_changes_no_simulation(scheduler):
    def point(workers):
        return simulate("bch:63,39", 7, errors=20, effort="quick", workers=workers)

    assert point(Workers(scheduler=scheduler)) == point(ALONE)


def test_mackay(shared):
    mackay = code(shared / "data/matrices/ecct_MACKAY_N96_K48.alist")
    found = word_set(mackay._source, None, 1, ALONE)
    assert list(found.sizes.items())[:4] == list(mackay.spectrum(max_weight=12).counts.items())[1:]
    assert sum(found.sizes.values()) > 5290


def test_a_group_too_large_to_list_is_used_in_part():
    found = word_set(code("rm:2,7")._source, None, 0.2, ALONE)
    assert found.sizes[32] == 10668
    for j, count in found.pairs[32, 32].items():  # flats meet in flats, alike for each of them
        assert j in (0, 8, 16)
        assert count % 10668 == 0


def test_a_long_turbo_code_shows_its_weak_words():
    turbo = code("lte-turbo:1024")._source
    lightest_row = min(row.bit_count() for row in turbo.generator_rows())
    assert min(word_set(turbo, None, 0.3, ALONE).sizes) <= lightest_row < 40


def test_what_is_too_large_is_left_alone():
    assert word_set(CheckedCode(64800, 32400, []), None, 120, ALONE) is None
    assert word_set(code("polar:65536,65520,order=pw")._source, None, 120, ALONE) is None
