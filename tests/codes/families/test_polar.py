"""Polar, PAC and 5G NR encoders against their definitions."""

from math import ceil, log2

import komm
import numpy as np
import pytest

from precise_bounds.codes.algebra.gf2 import echelon, to_bits
from precise_bounds.codes.counting.symmetry import weight_plan
from precise_bounds.codes.families import standards
from precise_bounds.codes.families.nr_polar import _segment, _side_by_side
from precise_bounds.errors import InputError
from precise_bounds.reading.code_names import named_code
from precise_bounds.reading.loading import code
from tests.codes.brute_force import brute_iowe, up_to
from tests.codes.facts import assert_facts
from tests.codes.families.literal import append_crc, kernel

RELIABILITY = standards.sequence("nr_polar_reliability")


@pytest.mark.parametrize(
    ("name", "positions", "crc", "conv"),
    [
        ("polar:1,1", [0], 1, "1"),
        ("polar:8,4", [3, 5, 6, 7], 1, "1"),
        ("polar:16,5,order=rm", [7, 11, 13, 14, 15], 1, "1"),
        ("polar:16,4,order=pw,crc=0xb", [7, 10, 11, 12, 13, 14, 15], 11, "1"),
        ("pac:16,5", [7, 11, 13, 14, 15], 1, "1011011"),
        ("pac:16,3,crc=0b111,conv=1101", [7, 11, 13, 14, 15], 7, "1101"),
        ("polar:8,2,conv=11,crc=0x1,form=normal,degree=2", [3, 5, 6, 7], 5, "11"),
    ],
)
def test_encoders_by_the_definition(name, positions, crc, conv):
    found = code(name)
    for message, row in zip(np.eye(found.k, dtype=int), found.generator_matrix(), strict=True):
        v = np.zeros(found.n, int)
        v[positions] = append_crc(message, crc)
        u = np.convolve(v, list(map(int, conv)))[: found.n]
        assert np.array_equal(u @ kernel(found.n) % 2, row)
    assert_facts(found)
    assert [larger.k for larger in found._source.supercodes()] == [len(positions)] * (crc > 1)


def test_a_polar_code_is_komm_s():
    frozen = [i for i in RELIABILITY if i < 32][:12]
    theirs = komm.PolarCode(5, sorted(frozen))
    assert np.array_equal(code("polar:32,20").generator_matrix(), theirs.generator_matrix)


def test_the_least_row_weight_bounds_the_distance():
    names = {"pac:128,64": 16, "polar:128,64": 8, "polar:65536,32768,order=pw": 16}
    assert {name: code(name)._source.distance_bound() for name in names} == names


def test_a_frozen_file_keeps_its_path():
    asked = []
    found = named_code(
        "Polar:8,4,Frozen=My Sets/A,b.txt", lambda *question: asked.append(question) or [0, 1, 2, 4]
    )
    assert asked == [("frozen", "My Sets/A,b.txt", 8)]
    assert found.name == "polar:8,4,frozen=My Sets/A,b.txt"
    assert found.spectrum().counts == {0: 1, 4: 14, 8: 1}
    with pytest.raises(InputError, match="write K = 5"):
        named_code("polar:8,4,frozen=f", lambda *_: [0, 1, 2])
    with pytest.raises(InputError, match="give only one"):
        named_code("polar:8,4,frozen=f,order=rm", lambda *_: [0, 1, 2, 4])


def nr_block(bits, e, link):
    """TS 38.212, sections 5.3.1 and 5.4.1, for a message with its CRC."""
    k = len(bits)
    n1 = ceil(log2(e)) - (e <= 9 / 8 * 2 ** (ceil(log2(e)) - 1) and k / e < 9 / 16)
    n = 2 ** max(5, min(n1, ceil(log2(8 * k)), 10 if link == "up" else 9))
    if link == "down":
        order = standards.sequence("nr_polar_dci_interleaver")
        bits = [bits[p - (164 - k)] for p in order if p >= 164 - k]
    blocks = standards.sequence("nr_polar_subblock_interleaver")
    places = [blocks[32 * j // n] * (n // 32) + j % (n // 32) for j in range(n)]
    sent, frozen = [places[j % n] for j in range(e)], places[e:]
    if e < n and k / e <= 7 / 16:
        least = ceil(3 * n / 4 - e / 2 if e >= 3 * n / 4 else 9 * n / 16 - e / 4)
        sent, frozen = places[n - e :], [*places[: n - e], *range(least)]
    checks = 3 * (k <= 25)
    chosen = [i for i in RELIABILITY if i < n and i not in frozen][-k - checks :]
    parities = chosen[:checks]
    if checks and e - k + 3 > 192:
        parities[2] = 252 if k <= 21 else 248  # as srsRAN has them
    u, register, bits = np.zeros(n, int), [0] * 5, iter(bits)
    for i in range(n):
        register = [*register[1:], register[0]]
        if i in parities:
            u[i] = register[0]
        elif i in chosen:
            u[i] = next(bits)
            register[0] ^= u[i]
    return (u @ kernel(n) % 2)[sent].tolist()


def nr_word(message, e, link):
    a = len(message)
    crc = 0x1B2B117 if link == "down" else 0x61 if a < 20 else 0xE21
    if a < 1013 and (a < 360 or e < 1088):
        return nr_block(append_crc(message, crc), e, link)
    halves = np.reshape([0] * (a % 2) + message, (2, -1)).tolist()
    first, second = (nr_block(append_crc(half, crc), e // 2, link) for half in halves)
    return first + second + [0] * (e % 2)


@pytest.mark.parametrize(
    ("e", "a", "link"),
    [
        *((e, a, "up") for e in (36, 73, 100, 144, 145, 207, 208, 300) for a in (12, 16, 19, 20)),
        *((e, 64, "up") for e in (75, 128, 133, 134, 171, 172, 191, 193, 2000)),
        *((e, a, "down") for e, a in ((36, 12), (108, 40), (216, 40), (864, 32), (432, 140))),
        *((e, a, "up") for e, a in ((1087, 360), (1088, 360), (1201, 401), (1040, 1013))),
    ],
)
def test_nr_encoders_by_the_standard(e, a, link):
    found = code(f"nr-polar:{e},{a},link={link}")
    for message in np.random.default_rng(e).integers(0, 2, (3, a)):
        word = message @ found.generator_matrix() % 2
        assert word.tolist() == nr_word(message.tolist(), e, link)


@pytest.mark.parametrize("e", [21, 27, 41, 42, 50, 70, 220])
def test_small_nr_codes_hold_their_facts(e):
    assert_facts(code(f"nr-polar:{e},12"))


@pytest.mark.parametrize("e", [27, 32, 64, 512])
def test_a_mother_code_has_the_same_counts_before_its_rate_matching(e):
    (mother,) = code(f"nr-polar:{e},12")._source.supercodes()
    counts = weight_plan(mother.rows, e).count(None)
    for top in (e // 2 - 1, e):
        assert up_to(mother.shortcut(top, False).count(None), top) == up_to(counts, top)


def test_the_mother_of_a_code_of_length_128_is_counted_whole():
    (mother,) = code("nr-polar:128,64")._source.supercodes()
    assert mother.affordable_weight(1.0, False) == 128
    assert mother.plan(128, False).count(None) == code("polar:128,75").spectrum().counts
    assert code("nr-polar:50,12")._source.supercodes()[0].shortcut(50, False) is None  # punctured


def test_no_rate_matching_loses_rank_or_passes_its_distance_bound():
    random = np.random.default_rng(1)
    for _ in range(50):
        link = random.choice(["up", "down"])
        a = int(random.integers(12, 141))
        e = int(random.integers(a + 27, 6 * a))
        (mother,) = code(f"nr-polar:{e},{a},link={link}")._source.supercodes()
        assert len(echelon(mother.rows)) == mother.k == _segment(e, a, link)[0].k
        assert 1 <= mother.distance_bound() <= min(row.bit_count() for row in mother.rows)
        rows, times = mother.before_rate_matching()
        assert (to_bits(rows, len(times)) @ times).tolist() == [r.bit_count() for r in mother.rows]


def test_two_segments_multiply_their_enumerators():
    second = code("polar:8,4")._source
    for first in (second, code("polar:8,3")._source):
        both = _side_by_side(first, second, 17)
        expected = brute_iowe(to_bits(both.rows, 17))
        assert both.shortcut(17, True).count(None) == expected
        assert both.shortcut(4, False).count(None) == {0: 1, 4: 28 if first is second else 20}
