"""A code's polar structure, against its generator matrix."""

import numpy as np
import pytest

from precise_bounds.any_code import with_systematic_encoder
from precise_bounds.codes.algebra.gf2 import to_bits
from precise_bounds.codes.polar_structure import polar_parts, polar_structure
from precise_bounds.reading.loading import code
from tests.codes.families.literal import kernel

NAMES = [
    "polar:1,1",
    "polar:16,8",
    "polar:64,20,crc=0xe21",
    "pac:32,16",
    "pac:64,30,order=5g,crc=0b1011,conv=1101",
    "nr-polar:32,12",  # parity-check bits
    "nr-polar:300,14",  # one of them on a light row, and repetition
    "nr-polar:100,20",  # punctured
    "nr-polar:100,60",  # shortened
    "nr-polar:108,40,link=down",  # an interleaved CRC
    "nr-polar:1089,361",  # two segments, a filler and a padding bit
]


def pivots(matrix):
    """The columns that the earlier columns don't span."""
    matrix, found = np.array(matrix, bool), []
    for column in range(matrix.shape[1]):
        if len(rows := np.flatnonzero(matrix[:, column])):
            matrix[rows] ^= matrix[rows[0]].copy()
            found.append(column)
    return found


def assert_describes(found):
    """The segments span the code that is sent, and tell the truth of its u and its x."""
    source, blocks, start = found._source, [], 0
    for part, segment in zip(polar_parts(source), polar_structure(source), strict=True):
        x = to_bits(list(part.words), part.n)
        assert list(segment.free) == pivots(x @ kernel(part.n).astype(float) % 2)
        for j, times in enumerate(segment.times):
            assert not x[:, j].any() if times is None else times == list(part.sent).count(j)
        block = np.zeros((len(x), found.n), int)
        block[:, start : (start := start + len(part.sent))] = x[:, list(part.sent)]
        blocks.append(block)
    ours = np.vstack(blocks)
    assert len(ours) == len(pivots(ours)) == found.k
    assert len(pivots(np.vstack([ours, found.generator_matrix()]))) == found.k


@pytest.mark.parametrize("name", NAMES)
def test_the_segments_are_the_code(name):
    assert_describes(code(name))


def test_the_json_of_a_shortened_segment():
    (segment,) = polar_structure(code("nr-polar:28,12")._source)
    assert segment.to_json()["times"] == [1] * 27 + [None, 1, None, None, None]
    assert len(segment.to_json()["free"]) == 12


@pytest.mark.parametrize("name", ["rm:2,5", "random:16,8", "bch:15,7,shorten=2"])
def test_other_codes_have_none(name):
    assert polar_structure(code(name)._source) == ()


def test_an_extension_a_dual_and_a_matrix_have_none():
    polar = code("polar:16,8")
    for other in (
        polar.extended(),
        polar.dual(),
        code(polar.generator_matrix(), matrix="generator"),
    ):
        assert polar_structure(other._source) == ()


@pytest.mark.parametrize("name", [NAMES[i] for i in (1, 4, 6, 7, 8, 10)])
def test_shortened_punctured_and_systematic_codes_keep_a_true_structure(name):
    whole, random = code(name), np.random.default_rng(1)
    shortened = whole.shortened([*random.choice(whole.n - 1, 3, replace=False), whole.n - 1])
    punctured = whole.punctured(random.choice(whole.n, 2, replace=False))
    twice = punctured.shortened(2).punctured([3])
    for derived in (shortened, punctured, twice, with_systematic_encoder(twice)):
        assert_describes(derived)
