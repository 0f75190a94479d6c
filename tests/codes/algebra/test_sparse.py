"""Ranks against plain elimination, and limits on the distance against brute force."""

from itertools import accumulate

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from precise_bounds.codes.algebra import gf2, sparse
from precise_bounds.codes.algebra.gf2 import echelon, from_bits, to_bits
from precise_bounds.reading.loading import code
from tests.codes.brute_force import brute_counts, generators


@st.composite
def sparse_matrices(draw, max_height, max_spare):
    height = draw(st.integers(1, max_height))
    width = max(height + draw(st.integers(-3, max_spare)), 1)
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    least, more = draw(st.integers(0, 4)), draw(st.integers(0, 2))
    matrix = np.zeros((height, width), np.uint8)
    for column in matrix.T:
        column[random.permutation(height)[: random.integers(least, least + more + 1)]] = 1
    return matrix


@given(sparse_matrices(40, 40), st.sampled_from([0, 100]), st.sampled_from([2, 4, 256]))
def test_the_independent_rows_are_the_first_ones(matrix, few, share):
    rows = from_bits(matrix)
    rows += list(accumulate(rows[:3], int.__xor__))[1:]
    ranks = [len(echelon(rows[:i])) for i in range(len(rows) + 1)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sparse, "_FEW_ROWS", few)
        patch.setattr(sparse, "_SMALL_SHARE", share)
        kept = sparse.independent_rows(rows)
    assert kept == [row for i, row in enumerate(rows) if ranks[i + 1] > ranks[i]]


@given(sparse_matrices(16, 5))
def test_no_word_is_lighter_than_the_columns_allow(matrix):
    n = matrix.shape[1]
    words = gf2.relations(from_bits(matrix.T))
    assume(0 < len(words) <= 12)
    distance = min(brute_counts(to_bits(words, n)).keys() - {0})
    assert min(distance, 3) <= sparse.distance_from_columns(from_bits(matrix), n) <= distance


def test_columns_with_no_4_cycle_prove_their_weight_and_one():
    plane = [sum(1 << (i + d) % 21 for d in (3, 6, 7, 12, 14)) for i in range(21)]
    assert sparse.distance_from_columns(plane, 21) == 6
    assert code(to_bits(plane, 21), matrix="check").spectrum().minimum_weight == 6


@given(generators(), st.sampled_from([1, 300, 2**25]))
def test_the_dual_is_made_in_blocks(generator, entries):
    k, n = generator.shape
    reduced = gf2.reduced_echelon(from_bits(generator), gf2.first_position)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(gf2, "_BLOCK_ENTRIES", entries)
        dual = to_bits(gf2.orthogonal_rows(reduced, n), n)
    assert not (generator @ dual.T % 2).any()
    assert np.array_equal(np.delete(dual, list(reduced), axis=1), np.eye(n - k))


@pytest.mark.parametrize("few", [0, 1500])
def test_a_slow_rank_is_announced_and_still_found(few, monkeypatch):
    monkeypatch.setattr(sparse, "_FEW_ROWS", few)
    rows = [0b10111, 0b11011, 0b11101]
    assert sparse.independent_rows(rows) == rows
    monkeypatch.setattr(sparse, "_SILENT_SECONDS", 0)
    with pytest.warns(UserWarning, match="may take about"):
        assert sparse.independent_rows(rows) == rows
