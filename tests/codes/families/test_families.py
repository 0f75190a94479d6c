"""Named codes against komm, brute force and the literature."""

import re
from collections import Counter
from fractions import Fraction
from itertools import permutations, product
from math import comb, factorial

import komm
import numpy as np
import pytest

from precise_bounds.codes.algebra.gf2 import from_bits
from precise_bounds.codes.counting.published import published_table
from precise_bounds.codes.counting.symmetry import weight_plan
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError, LimitError
from precise_bounds.parallel import Workers
from precise_bounds.reading.code_names import FAMILIES
from precise_bounds.reading.loading import code
from tests.codes.brute_force import brute_counts, brute_iowe, up_to
from tests.listed_spectra import listed_spectra
from tests.reference_spectra import reference_spectra

SMALL = """
bch:3,1 bch:15,7 bch:31,11 ebch:16,11 ebch:4,1 hamming:7,4 hamming:8,4 golay:23,12 golay:24,12
rm:0,0 rm:0,3 rm:1,1 rm:1,4 rm:2,2 rm:2,3 rm:2,4 rm:3,3 rm:3,4 qr:7,4 qr:17,9 qr:18,9 simplex:3,2
simplex:15,4 repetition:1 repetition:2 repetition:70 spc:2 spc:9 cyclic:8,0x1 cyclic:23,0o5343
cyclic:14,0b1000101 crc:1,0x1 crc:9,0x107 crc:12,0xb ztcc:1,1 ztcc:8,7,5 ztcc:3,171,133
ztcc:7,13,3,17 tbcc:9,7,5 tbcc:4,171,133 tbcc:8,13,6 tbcc:1,7,5
""".split()  # noqa: SIM905


@pytest.mark.parametrize("name", SMALL)
def test_small_codes_against_brute_force(name):
    generator, checks = code(name).generator_matrix(), code(name).check_matrix()
    k, n = generator.shape
    assert checks.shape == (n - k, n)
    assert not (generator.astype(int) @ checks.T % 2).any()
    counts, iowe = brute_counts(generator), brute_iowe(generator)
    for top in (0, n // 3, n // 2 + 1, n):
        assert code(name).spectrum(max_weight=top).counts == up_to(counts, top)
        assert code(name).spectrum(max_weight=top, iowe=True).iowe == up_to(iowe, top)
    if "cc:" not in name:
        assert np.array_equal(generator[:, generator.argmax(axis=1)], np.eye(k))


@pytest.mark.parametrize(
    ("name", "theirs"),
    [
        ("bch:31,16", komm.BCHCode(5, 7)),
        ("bch:63,16", komm.BCHCode(6, 23)),
        ("hamming:16,11", komm.HammingCode(4, extended=True)),
        ("golay:24,12", komm.GolayCode(extended=True)),
        ("rm:2,5", komm.ReedMullerCode(2, 5)),
        ("simplex:31,5", komm.SimplexCode(5)),
    ],
)
def test_counts_are_komm_s(name, theirs):
    assert code(name).spectrum() == code(theirs.codeword_weight_distribution()).spectrum()
    assert code(name).spectrum() == code(theirs).spectrum()


@pytest.mark.parametrize(("m", "distance"), [(4, 5), (7, 11), (8, 9), (10, 7)])
def test_bch_polynomials_are_komm_s(m, distance):
    theirs = komm.BCHCode(m, distance)
    last = code(f"bch:{theirs.length},{theirs.dimension}").generator_matrix()[-1]
    assert int("".join(map(str, last)), 2) == int(theirs.generator_polynomial)


@pytest.mark.parametrize(
    ("family", "mode"), [("ztcc", "zero-termination"), ("tbcc", "tail-biting")]
)
def test_convolutional_encoders_are_komm_s_with_bits_reversed(family, mode):
    theirs = komm.TerminatedConvolutionalCode(komm.ConvolutionalCode([[0o117, 0o155]]), 10, mode)
    assert np.array_equal(code(f"{family}:10,171,133").generator_matrix(), theirs.generator_matrix)


SLOW = {"pac:128,64": 18, "nr-polar:128,64": 12, "ccsds:128,64": 14, "pac:512,256": 31}
SLOW |= {"polar:128,64,order=pw,crc=0x1d5": 12, "polar:128,64,order=rm": 15}


@pytest.mark.parametrize(("key", "counts"), reference_spectra().items(), ids=lambda x: str(x[0]))
def test_the_reference_spectra(key, counts):
    """The slow ones up to a lower weight: `python -m tests.reference_spectra` has the rest."""
    top = SLOW.get(key[0], max(counts))
    spectrum = code(key[0]).spectrum(max_weight=top, workers=Workers(1))
    assert (spectrum.name, spectrum.n, spectrum.k) == key
    assert spectrum.counts == up_to(counts, top)


def test_the_64_state_code_has_its_known_distance_spectrum():
    spectrum = code("tbcc:100,171,133").spectrum(max_weight=16, iowe=True, workers=Workers(1))
    assert spectrum.counts == {0: 1, 10: 1100, 12: 3800, 14: 19300, 16: 133100}
    bits = [sum(i * a for (i, d), a in spectrum.iowe.items() if d == w) for w in (10, 12, 14)]
    assert bits == [3600, 21100, 140400]


def test_a_crc_s_encoder_appends_the_standard_check_value():
    message = np.unpackbits(np.frombuffer(b"123456789", np.uint8))
    word = message @ code("crc:72,0x11021").generator_matrix() % 2
    assert np.packbits(word).tobytes() == b"123456789\x31\xc3"  # CRC-16/XMODEM


@pytest.mark.parametrize("name", ["rm:2,6", "rm:3,6", "hamming:63,57", "ebch:64,36", "bch:127,92"])
def test_closed_forms_and_tables_against_counting(name):
    counted = code(code(name).generator_matrix(), matrix="generator").spectrum()
    assert code(name).spectrum() == counted
    assert counted.origin == "computed"


KEYS = [re.split("[:,]", key) for key in published_table()]
PUBLISHED = [f"{'ebch' if f == 'bch' else f}:{n},{k}" for f, n, k in KEYS if f != "rm"]
PUBLISHED += ["rm:3,7", "rm:3,8", "rm:4,8", "rm:4,9", "qr:71,36", "qr:103,52", "bch:127,64"]


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_spectra_pass_macwilliams(name):
    spectrum = code(name).spectrum()
    assert spectrum.origin.startswith("published: ")
    assert Spectrum(spectrum.n, spectrum.k, spectrum.counts) == spectrum


@pytest.mark.parametrize(("name", "top"), [("qr:72,36", 12), ("qr:71,36", 12), ("qr:80,40", 16)])
def test_published_spectra_are_those_of_our_matrices(name, top):
    counted = code(code(name).generator_matrix(), matrix="generator", max_weight=top)
    assert counted.spectrum() == code(name).spectrum().truncated(top)


def test_every_listed_bch_spectrum_up_to_length_255(shared):
    seen = set()
    for _, source, listed in listed_spectra(shared):
        if "Terada" in source and listed.n in (31, 63, 127, 255):
            assert code(f"bch:{listed.n},{listed.k}").spectrum() == listed
            seen.add((listed.n, listed.k))
    assert len({k for n, k in seen if n == 127}) == 17


def test_a_cyclic_code_that_is_not_primitive():
    counts = weight_plan(from_bits(code("qr:47,24").generator_matrix()), 47).count(None)
    assert (counts[11], counts[12], counts[23]) == (4324, 12972, 3840840)


@pytest.mark.parametrize(("n", "k"), [(1, 1), (3, 1), (3, 2), (4, 2), (3, 3)])
def test_the_random_ensemble_averages_all_encoders(n, k):
    tables = [brute_iowe(np.reshape(bits, (k, n))) for bits in product((0, 1), repeat=n * k)]
    tables = [table for table in tables if sum(a for (_, d), a in table.items() if not d) == 1]
    average = {
        key: Fraction(a, len(tables)) for key, a in sum(map(Counter, tables), Counter()).items()
    }
    with_inputs = code(f"random:{n},{k}").spectrum(iowe=True)
    assert with_inputs.iowe == average
    assert code(f"random:{n},{k}").spectrum().counts == with_inputs.counts


@pytest.mark.parametrize(("n", "k"), [(1, 1), (6, 2), (6, 3), (5, 1), (4, 4)])
def test_repeat_accumulate_averages_all_interleavers(n, k):
    repeated = np.repeat(np.eye(k, dtype=int), n // k, axis=1)
    total = Counter()
    for order in permutations(range(n)):
        total.update(brute_iowe(np.cumsum(repeated[:, order], axis=1) % 2))
    average = {key: Fraction(count, factorial(n)) for key, count in total.items()}
    for top in range(n + 1):
        spectrum = code(f"ra:{n},{k}").spectrum(max_weight=top, iowe=True)
        assert spectrum.iowe == up_to(average, top)
        assert code(f"ra:{n},{k}").spectrum(max_weight=top).counts == spectrum.counts


@pytest.mark.parametrize(("n", "j", "w"), [(12, 3, 4), (12, 2, 3), (10, 1, 5), (2, 1, 2)])
def test_gallager_s_ensemble_by_its_definition(n, j, w):
    words = np.array(list(product((0, 1), repeat=n)))
    layer = Counter(words[~(words.reshape(-1, n // w, w).sum(axis=2) % 2).any(axis=1)].sum(axis=1))
    spectrum = code(f"ldpc:{n},{j},{w}").spectrum()
    assert spectrum.k == n - n * j // w
    assert spectrum.counts == {d: Fraction(a**j, comb(n, d) ** (j - 1)) for d, a in layer.items()}


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_s_example_is_valid(family):
    found = code(f"{family}:{FAMILIES[family].example}")
    is_dear = family in ("pac", "nr-polar", "lte-turbo", "ccsds")
    top = 8 if is_dear else 4 if family in ("wifi", "wimax", "nr-ldpc") else None
    spectrum = found.spectrum(max_weight=top)
    facts = {"ensemble": found.ensemble, "known_up_to": spectrum.known_up_to}
    assert Spectrum(found.n, found.k, spectrum.counts, **facts) == spectrum


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("bch:63,40", "bch:63,39 or bch:63,45"),
        ("bch:64,39", "try 63 or 127.*ebch"),
        ("ebch:64,0", "ebch:64,1"),
        ("bch:63", "write bch:N,K"),
        ("bch:63,-1", "not a whole number"),
        ("hamming:7,3", "hamming:7,4"),
        ("hamming:10,6", "hamming:8,4 or hamming:15,11"),
        ("golay:24,11", "golay:24,12"),
        ("qr:13,7", "qr:8,4 or qr:17,9"),
        ("simplex:8,3", "simplex:7,3"),
        ("rm:7,3", "R ≤ M"),
        ("spc:1", "at least 2"),
        ("repetition:0", "at least 1"),
        ("cyclic:7,0xf", "does not divide"),
        ("cyclic:7,0x81", "degree below 7"),
        ("cyclic:7,1011", "with its base"),
        ("crc:8,0xEDB88320", "constant term"),
        ("ztcc:10,8,5", "octal"),
        ("ztcc:10", "wrong number"),
        ("ztcc:10,0,5", "can't be 0"),
        ("tbcc:12,6,5", "rank is 11"),
        ("random:50,100", "length comes first"),
        ("ldpc:100,3,6", "96 or 102"),
        ("ldpc:96,6,3", "J < W"),
        ("ra:31,10", "30 or 40"),
        ("goley:24,12", "Did you mean golay:N,K"),
        ("", "families are"),
    ],
)
def test_a_bad_name_is_told_its_mend(name, message):
    with pytest.raises(InputError, match=message):
        code(name)


@pytest.mark.parametrize(
    "name",
    "bch:#,1 hamming:#,1 qr:#,1 simplex:#,1 rm:1,# repetition:# spc:# cyclic:#,0x3 crc:#,0x3 "  # noqa: SIM905
    "ztcc:#,7,5 tbcc:#,7,5 random:#,1 ldpc:#,3,6 ra:#,1 polar:#,1 pac:#,1 turbo:#,13,15 rs:#,1 "
    "ztcc:#,7,5,puncture=11/10 crc:8,0x1,form=normal,degree=# "
    "tbcc:8,7,5,crc=0x1,form=normal,degree=#".split(),
)
@pytest.mark.parametrize("size", ["65537", "9" * 5000], ids=["just past", "vast"])
def test_a_length_past_the_limit_is_refused(name, size):
    with pytest.raises(LimitError):
        code(name.replace("#", size))
