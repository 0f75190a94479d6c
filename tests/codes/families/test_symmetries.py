"""The permutations that families declare are automorphisms, and generate the groups they name."""

import pytest
from sympy.combinatorics import Permutation, PermutationGroup

from precise_bounds.reading.loading import code
from tests.codes.facts import assert_automorphisms


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("bch:63,39", 63 * 6),
        ("ebch:128,64", 128 * 127 * 7),
        ("ebch:4,1", 24),
        ("hamming:16,11", 16 * 15 * 4),
        ("simplex:15,4", 15 * 4),
        ("cyclic:14,0b1000101", 14),
        ("crc:4,0xb", 7 * 3),
        ("crc:5,0xb", 1),
        ("qr:17,9", 17 * 8),
        ("qr:18,9", 17 * (17**2 - 1) // 2),
        ("golay:24,12", 23 * (23**2 - 1) // 2),
        ("qr:42,21", 41 * (41**2 - 1) // 2),
        ("rm:0,0", 1),
        ("rm:0,1", 2),
        ("rm:2,4", 16 * 20160),
        ("polar:16,11,order=rm", 16 * 20160),
        ("polar:16,6", 16 * 2**4 * 6 * 6),
        ("ccsds:128,64", 16),
        ("ccsds:512,256", 64),
    ],
)
def test_symmetries_are_automorphisms_of_the_stated_group(name, order):
    found = code(name)
    assert_automorphisms(found)
    assert PermutationGroup([*map(Permutation, found._source.symmetries())]).order() == order
