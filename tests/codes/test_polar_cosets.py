"""The caps from a polar code's cosets, against the definition and against exact counts."""

from fractions import Fraction
from random import Random

import pytest

from precise_bounds.codes.polar_cosets import _RoundedUp, coset_caps
from precise_bounds.codes.polar_structure import PolarSegment, polar_structure
from precise_bounds.reading.loading import code
from tests.codes.brute_force import brute_counts
from tests.codes.random_polar import random_code
from tests.oracle.polar import coset_sum


def segments_of(name):
    return polar_structure(code(name)._source)


def test_the_worked_values():
    single = coset_caps((PolarSegment((6,), (1,) * 16),))
    assert single.coefficients == (0, 0, 0, 0, 32, 0, 128, 0, 192, 0, 128, 0, 32, 0, 0, 0, 0)
    assert [coset_caps(segments_of("polar:16,8")).cap(w) for w in (4, 6, 8)] == [44, 128, 486]


def test_on_random_codes_every_cap_is_the_definition_s_and_at_least_the_count():
    for random in map(Random, range(150)):
        segments, generator = random_code(random)
        n, counts, literal = generator.shape[1], brute_counts(generator), coset_sum(segments)
        literal += [0] * (n + 1 - len(literal))
        whole, cut = coset_caps(segments), coset_caps(segments, random.randint(0, n))
        assert list(whole.coefficients) == literal
        assert list(cut.coefficients) == literal[: cut.top + 1]
        assert all(cut.cap(w) >= literal[w] >= counts.get(w, 0) for w in range(1, n + 1))
        for s, exponent in enumerate(whole.exponents):
            value = sum(Fraction(c, 2 ** (s * w)) for w, c in enumerate(literal))
            assert value < Fraction(2) ** exponent < value * Fraction(2001, 1000)


@pytest.mark.parametrize(
    "name",
    ["pac:32,16", "polar:32,10,crc=0x61", "nr-polar:28,12", "nr-polar:50,12", "nr-polar:70,13"],
)
def test_named_codes_caps_are_at_least_their_counts(name):
    caps = coset_caps(segments_of(name))
    assert all(caps.cap(w) >= count for w, count in code(name).spectrum().counts.items() if w)


def test_a_long_code_is_cut_past_its_low_weights():
    caps = coset_caps(segments_of("polar:1024,512"))
    assert 100 < caps.top < 1024
    assert not any(caps.cap(w) for w in range(1, 16))
    assert caps.cap(16) >= 36032  # the count


def test_every_step_of_the_exponents_rounds_up():
    def exact(x):
        return x.mantissa * Fraction(2) ** x.exponent

    for random in map(Random, range(200)):
        x, y = (_RoundedUp(random.getrandbits(90), random.randint(-99, 99)) for _ in "xy")
        for found, value in ((x + y, exact(x) + exact(y)), (x.shortened(), exact(x))):
            assert value <= exact(found) <= value * (1 + Fraction(1, 2**58))
