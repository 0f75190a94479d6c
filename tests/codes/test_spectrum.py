import copy
import dataclasses
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy
from gmpy2 import mpq, mpz

from precise_bounds.codes import spectrum as module
from precise_bounds.codes.bit_weights import bit_weights
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.loading import code

HAMMING = {0: 1, 3: 7, 4: 7, 7: 1}


@pytest.mark.parametrize(
    "seven",
    [mpz(7), mpq(7), Fraction(7), "7", " 14/2 ", "7.0e0", Decimal(7), np.uint8(7), 7.0, sympy.S(7)],
)
def test_any_exact_number_is_a_count(seven):
    spectrum = Spectrum(np.int64(7), 4, {7: 1, 4: seven, 3: 7, 5: 0})
    assert list(spectrum.counts.items()) == list(HAMMING.items())
    assert {type(count) for count in spectrum.counts.values()} == {type(mpz())}


def test_counts_of_thousands_of_digits():
    count = mpz(10) ** 5000
    spectrum = Spectrum(20000, 19000, {9000: str(count)}, known_up_to=9000, ensemble=True)
    assert spectrum[9000] == count
    assert "5001 characters" in repr(spectrum)


def test_truncation():
    spectrum = Spectrum(63, 39, {9: 2170, 10: 11718}, known_up_to=10)
    assert (spectrum[8], spectrum[10], spectrum[64], spectrum.minimum_weight) == (0, 11718, 0, 9)
    assert spectrum.truncated(8).minimum_weight is None
    assert spectrum.truncated(10) is spectrum
    assert Spectrum(7, 4, HAMMING, known_up_to=9).known_up_to is None
    assert Spectrum(7, 4, HAMMING, known_up_to=3).counts == {0: 1, 3: 7}
    for beyond in (
        lambda: spectrum[11],
        lambda: spectrum.truncated(11),
        lambda: spectrum.truncated(99),
    ):
        with pytest.raises(InputError, match="known up to weight 10 only"):
            beyond()


def test_it_is_an_immutable_value(monkeypatch):
    spectrum = code("ra:12,4").spectrum(iowe=True, max_weight=8)
    with pytest.raises(dataclasses.FrozenInstanceError):
        spectrum.n = 3
    with pytest.raises(TypeError):
        spectrum.counts[1] = 3
    with pytest.raises(TypeError):
        list(spectrum)
    monkeypatch.delattr(module, "check_counts")
    for twin in (pickle.loads(pickle.dumps(spectrum)), copy.deepcopy(spectrum)):
        assert vars(twin) == vars(spectrum)
        assert {twin} == {spectrum}
    assert spectrum != spectrum.truncated(7)


def test_it_prints_and_renders():
    spectrum = Spectrum(7, 4, HAMMING, name="<b>")
    assert str(spectrum).splitlines()[:3] == [
        "<b>: n = 7, k = 4, spectrum (given)",
        "weight  count",
        "     0  1",
    ]
    assert "&lt;b&gt;" in spectrum._repr_html_()
    assert "41 more weights" in str(code("random:100,50").spectrum())


def test_bit_weights():
    assert bit_weights(code("hamming:7,4").spectrum(iowe=True)) == {3: (3, 3), 4: (4, 3), 7: (1, 4)}
    with pytest.raises(InputError, match="input-output"):
        bit_weights(Spectrum(7, 4, HAMMING))


@pytest.mark.parametrize(
    ("n", "k", "counts", "options", "message"),
    [
        (7, 0, {}, {}, "between 1 and"),
        (7.0, 4, HAMMING, {}, "whole number"),
        (7, 4, "1007", {}, "must map weights"),
        (7, 4, [0, 0, 7, 7, 0, 0, 1], {}, "A_0 is 0"),
        (7, 4, {3: 7, 4: 7}, {}, "1 less than 2.4.*max_weight="),
        (7, 3, HAMMING, {}, "should be 4"),
        (7, 4, {3: 77, 4: 7, 7: 1}, {}, "A_3 is mistyped: it is 77, and 7 would fit"),
        (7, 4, {3: 8, 4: 6, 7: 1}, {}, "MacWilliams"),
        (6, 3, {3: 7}, {}, "MacWilliams"),
        (7, 4, {3: 7, 4: 7, 8: 1}, {}, "can't have weight 8"),
        (7, 4, {3: -7}, {}, "negative"),
        (7, 4, {3: "7/2"}, {}, "ensemble=True"),
        (7, 4, {3: True}, {}, "not an exact count"),
        (7, 4, {3: "1/0"}, {}, "divides by zero"),
        (7, 4, {3: float("nan")}, {}, "float"),
        (7, 4, {3: 0.1}, {"ensemble": True}, "lost digits"),
        (7, 4, {3: 7}, {"ensemble": True}, "less than"),
        (7, 4, {1: 8, 3: 9}, {"ensemble": True}, r"only C\(7, 1\) = 7"),
        (7, 4, {3: 20}, {"known_up_to": 3}, "more than"),
        (7, 4, {}, {"known_up_to": 3}, "has a nonzero word of weight below 4"),
        (7, 4, [1, 0, 0, 7], {"known_up_to": 4}, "stops at weight 3"),
        (7, 4, HAMMING, {"known_up_to": -1}, "negative"),
        (127, 64, {40: 2.0**53}, {"known_up_to": 40}, "lost digits"),
        (127, 64, {21: np.float32(2**24)}, {"known_up_to": 21}, "lost digits"),
        (127, 64, {21: "1.23E+11"}, {"known_up_to": 21}, "lost digits"),
        (3, 2, {2: 3}, {"iowe": {(1, 2): 2}}, "2 words of weight 2"),
        (3, 2, {2: 3}, {"iowe": {(1, 2): 3}}, "3 messages of weight 1"),
        (3, 2, {2: 3}, {"iowe": {(3, 2): 3}}, "no encoder"),
        (3, 2, {2: 3}, {"iowe": {2: 3}}, "must map"),
    ],
)
def test_a_wrong_spectrum_is_told_why(n, k, counts, options, message):
    with pytest.raises(InputError, match=message):
        Spectrum(n, k, counts, **options)


def test_counts_that_went_through_float64_are_recognised():
    rounded = {d: int(float(count)) for d, count in code("bch:127,71").spectrum().counts.items()}
    with pytest.raises(InputError, match="float64"):
        Spectrum(127, 71, rounded)


def test_the_longest_spectra_are_still_checked():
    assert Spectrum(65536, 17, {32768: 131070, 65536: 1}) == code("rm:1,16").spectrum()
    with pytest.raises(InputError, match="MacWilliams"):
        Spectrum(65536, 17, {32767: 1, 32768: 131068, 32769: 1, 65536: 1})


@pytest.mark.parametrize(
    ("n", "count"), [(65537, 1), (7, "1e999999999"), (7, "1" * 2_000_000)], ids=range(3)
)
def test_limits(n, count):
    with pytest.raises(LimitError):
        Spectrum(n, 1, {1: count})
