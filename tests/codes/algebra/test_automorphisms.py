"""Symmetries are found where they are, and never where they are not."""

from dataclasses import dataclass

import pytest
from hypothesis import given

from precise_bounds.codes.algebra.automorphisms import cycles, found_symmetries
from precise_bounds.codes.algebra.gf2 import echelon, from_bits
from precise_bounds.codes.linear import EncodedCode
from precise_bounds.reading.loading import code
from tests.codes.brute_force import generators


def encoded(generator):
    return EncodedCode(generator.shape[1], len(generator), from_bits(generator))


def order(found):
    return max(len(cycle) for image in found_symmetries(found) for cycle in cycles(image))


@given(generators(max_redundancy=12))
def test_what_is_found_keeps_the_code(generator):
    for image in found_symmetries(encoded(generator)):
        assert len(echelon(from_bits(generator) + from_bits(generator[:, image]))) == len(generator)


@pytest.mark.parametrize(
    ("name", "size"), [("bch:63,39", 63), ("ebch:32,16", 31), ("tbcc:20,133,171,165", 20)]
)
def test_shifts_are_found_in_a_bare_matrix(name, size):
    assert order(encoded(code(name).generator_matrix())) == size


def test_circulants_are_found_in_a_file(shared):
    assert order(code(shared / "data/matrices/ecct_CCSDS_N128_K64.alist")._source) == 16


def test_a_declared_symmetry_is_checked():
    @dataclass(frozen=True)
    class Declaring(EncodedCode):
        def symmetries(self):
            return [[0, 2, 1, 3, 4], [1, 1, 2, 3, 4], [1, 0, 2, 3, 4]]

    assert found_symmetries(Declaring(5, 2, [0b00011, 0b11100])) == [[1, 0, 2, 3, 4]]
