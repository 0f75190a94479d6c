import numpy as np
import pytest

from precise_bounds.codes.overlaps import WordSet
from precise_bounds.search.words import listing
from precise_bounds.search.words.checking import check_words
from precise_bounds.search.words.group import orbit_marks
from tests.search.words.brute_pairs import all_words, cyclic_code

HAMMING = cyclic_code(7, 0b1011)


def test_only_the_nonzero_codewords_pass():
    passed = set()
    for vector in range(2**7):
        support = [j for j in range(7) if vector >> j & 1]
        try:
            check_words([support], HAMMING.check_rows(), 7)
        except AssertionError:
            continue
        passed.add(tuple(vector >> j & 1 for j in range(7)))
    assert passed == set(map(tuple, all_words(HAMMING).tolist()))


@pytest.mark.parametrize("support", [[0, 1, 3, 5, 5], [-7, 1, 3]])
def test_a_word_must_list_true_positions_once(support):
    with pytest.raises(AssertionError, match="not a nonzero codeword"):
        check_words([[0, 1, 3], support], HAMMING.check_rows(), 7)


def test_a_search_that_strays_from_the_code_is_caught(monkeypatch):
    walk = listing.walk
    monkeypatch.setattr(
        listing, "walk", lambda piece: {d: 6 - words for d, words in walk(piece).items()}
    )
    with pytest.raises(AssertionError, match="not a nonzero codeword"):
        listing.listed_set(HAMMING, {}, [], 0.01, None)


@pytest.mark.parametrize("row", [{1: 5, 2: 3}, {1: 4, 2: 5}])
def test_a_missing_pair_or_a_repeated_word_is_caught(row):
    with pytest.raises(AssertionError, match="don't add up"):
        WordSet.of_all_pairs({2: 3}, {(2, 2): row}, "")


@pytest.mark.parametrize("n, polynomial", [(7, 0b1011), (15, 0o721)])
def test_a_hash_collision_inside_an_orbit_is_caught(n, polynomial, monkeypatch):
    def doubled(*arguments):  # as if a second word of each orbit had the least hash
        marks, fixing = orbit_marks(*arguments)
        return marks, np.where(2 * fixing <= n, 2 * fixing, fixing)

    monkeypatch.setattr(listing, "orbit_marks", doubled)
    shift = [*range(1, n), 0]
    with pytest.raises(AssertionError, match="don't add up"):
        listing.listed_set(cyclic_code(n, polynomial), {}, [shift], 0.01, None)
