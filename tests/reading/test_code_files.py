"""Files of matrices and spectra, in every form and damaged in many ways."""

import io
import json
import random

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.loading import code
from precise_bounds.writing.spectrum import spectrum_csv, spectrum_document
from tests.listed_spectra import listed_spectra

HAMMING = Spectrum(7, 4, {3: 7, 4: 7, 7: 1})
SIMPLEX = Spectrum(7, 3, {4: 7})
GOLAY = Spectrum(24, 12, {8: 759, 12: 2576, 16: 759, 24: 1})
H = np.array([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])
G = code(H, matrix="check").generator_matrix()


def saved(save, *arguments, **options):
    save(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def dense(between, end, digits="01"):
    return end.join(between.join(digits[bit] for bit in row) for row in H)


COLUMNS = "1\n2\n1 2\n3\n1 3\n2 3\n1 2 3\n"
PADDED = "1 0 0\n2 0 0\n1 2 0\n3 0 0\n1 3 0\n2 3 0\n1 2 3\n"
DEGREES, ROWS = "7 3\n3 4\n1 1 2 1 2 2 3\n4 4 4\n", "1 3 5 7\n2 3 6 7\n4 5 6 7\n"
TELLING_MATRICES = [
    DEGREES + COLUMNS + ROWS,
    DEGREES + PADDED + ROWS,
    DEGREES + COLUMNS,
    "7 3\n3 4\n" + PADDED,
    "Hamming code\n# sizes\n7 3 % n m\n\n3\t4\n" + COLUMNS,
    f"H = [{dense(' ', '; ')}];",
    f"H =\n\n   {dense('   ', chr(10))}",
    f"H = np.array({H.tolist()}, dtype=np.uint8)",
    "H = [1 0 1 0 ...\n 1 0 1\n0 1 1 0 0 1 1\n0 0 0 1 1 1 1]",
    saved(scipy.io.savemat, {"H": H, "n": 7, "name": "Hamming"}),
    saved(scipy.io.savemat, {"G": G, "H": scipy.sparse.csc_array(H * 1.0)}, do_compression=True),
]
BARE_MATRICES = [
    *(dense(between, "\n") for between in ("", " ", ",", ";", "\t", ", ", "\xa0")),
    dense(" ", ";\n") + ";",
    dense("", ";"),
    dense(" ", "\n", ".1"),
    dense(",", "\n", ["0.0", "1E+00"]),
    "3 7\n" + dense(" ", "\n"),
    "```\nA title, 2025\n" + dense(",", ",,\n,,,\n") + "\n```",
    "[" + dense(" ", "]\n[") + "]",
    "[ [ " + dense(", ", " ],\n  [ ", ["0*Z(2)", "Z(2)^0"]) + " ] ]",
    str(H * 1.0),
    repr(H),
    str(H.tolist()),
    saved(np.savetxt, H),
    saved(np.save, H.astype(bool)),
    saved(np.savez_compressed, H, n=7, notes=np.array([{}])),
    *(saved(scipy.sparse.save_npz, scipy.sparse.coo_array(H).asformat(f)) for f in ("coo", "csc")),
    f"GF({H.tolist()}, order=2)",
    "[1 0 1|0 1 0 1]\n[-----+-------]\n[0 1 1|0 0 1 1]\n[0 0 0|1 1 1 1]",
    saved(scipy.io.savemat, {"checks": H, "n": 7}),
    saved(scipy.io.mmwrite, H),
    saved(scipy.io.mmwrite, scipy.sparse.coo_array(H * 1.0)),
    saved(scipy.io.mmwrite, scipy.sparse.coo_array(H), field="pattern"),
]
SPECTRA = [
    *(f"0{gap}1\n3{gap}7\n4{gap}7\n7{gap}1" for gap in (" ", ",", ";", "\t", ": ", " | ", " = ")),
    "Hamming [7,4,3] code\n\nweight, number of words\n3, 7\n4, 7\n7, 1\nTotal, 16",
    '"A_d","d"\n"1","0"\n"7","3"\n"7","4"\n"1","7"',
    "d;A_d;note\n0;1;zero\n3;7;\n4;7;\n7;1;ones",
    "| weight | count |\n|---|---:|\n| 3 | 7 |\n| 4 | 7 |\n| 7 | 1 |",
    "0 & 1 \\\\\n3 & 7 \\\\\n4 & 7 \\\\\n7 & 1 \\\\\n",
    "! Fortran\n0;1,0\n3;0.7D+01 ! seven\n4;７\n7;np.int64(1)",
    "Hamming (7,4)\n  weight 3: 7 codewords\n  weight 4: 7 codewords\n  weight 7: 1 codeword",
    "7 words of weight 3\n7 words of weight 4\n1 word of weight 7\nTotal: 15",
    "d = 3, A_d = 7\nd = 4, A_d = 7\nd = 7, A_d = 1",
    "A =\n Columns 1 through 7\n 1 0 0 7 7 0 0\n Column 8\n 1",
    saved(scipy.io.savemat, {"A": [[1], [0], [0], [7], [7], [0], [0], [1]]}),
    "A_0 = 1\nA_3 = 7\nA_4 = 7\nA_7 = 1",
    str(HAMMING),
    saved(np.savetxt, list(HAMMING.counts.items())),
    "gap> WeightDistribution(C);\n[ 1, 0, 0, 7, \n  7, 0, 0, 1 ]",
    "Weights: [1, 0, 0, 7, 7, 0, 0, 1]",
    "array([1, 0, 0, 7, 7, 0, 0, 1], dtype=int64)",
    "[1 0 0 7\n 7 0 0 1]",
    "1 0 0 7 7 0 0 1",
    "1\n0\n0\n7\n7\n0\n0\n1",
    saved(np.save, np.array([1, 0, 0, 7, 7, 0, 0, 1])),
    "> WeightDistribution(C);\n[ <0, 1>, <3, 7>,\n<4, 7>, <7, 1> ]",
    "[(0, 1), (3, 7), (4, 7), (7, 1)]",
    "{0: 1, 3: np.int64(7), 4: 7, 7: 1}",
    '{"0": "1", "3": "7", "4": "7", "7": "1"}',
    '// Hamming\n{"counts": [1, 0, 0, 7, 7, 0, 0, 1]}',
    "x_1^7+7*x_\\\n1^4+7*x_1^3+1",
    "The enumerator, of 2^4 words\nW(z) = 1 + 7z^{3} + 7 z^4\n  + z^7.",
    "1\n+ 7*x**3\n+ 7*x**4\n+ x**7",
    "$.1^7 + 7*$.1^4*$.2^3 + 7*$.1^3*$.2^4 + $.2^7",
    "%I A000000\n%S A000000 1,7,7,1\n%e A000000 i A_i\n"
    + "".join(f"%e A000000 {d} {count}\n" for d, count in HAMMING.counts.items()),
    "%N A000000 The [7,4,3] code.\n%e A000000 It is x^7 + 7x^4y^3 + 7x^3y^4 + y^7.",
]


def numbered(name, cases):
    return pytest.mark.parametrize(name, cases, ids=range(len(cases)))


@numbered("content", TELLING_MATRICES)
def test_files_that_tell_what_their_matrix_is(load, content):
    assert np.array_equal(load(content).generator_matrix(), G)


@numbered("content", BARE_MATRICES)
def test_other_matrix_files_are_asked(load, content):
    assert np.array_equal(load(content, matrix="generator").generator_matrix(), H)
    assert load(content, matrix="check").spectrum() == HAMMING
    with pytest.raises(InputError, match='`matrix="generator"` or `matrix="check"`'):
        load(content)


@numbered("content", SPECTRA)
def test_spectrum_files(load, content):
    spectrum = load(content).spectrum()
    assert (spectrum, spectrum.name, spectrum.origin) == (HAMMING, "input", "file: input")
    assert load(content, max_weight=3).spectrum() == HAMMING.truncated(3)


@numbered("content", [c for c in SPECTRA + TELLING_MATRICES if isinstance(c, str)])
def test_windows_and_blank_rows_make_no_difference(load, content):
    spaced = "\n" + content.replace("\n", "\n\n").replace("\\\n\n", "\\\n") + "\n\n"
    assert load(spaced.replace("\n", "\r\n").encode("utf-16")).spectrum() == HAMMING


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("7*x^4*y^3 + y^7", {}, SIMPLEX),  # Sage
        ("x^7 + 7*x^3*y^4", {}, SIMPLEX),  # Magma
        ("0 1\n4 7", {"n": 7}, SIMPLEX),
        ("n = 7, k = 3, d = 4; Weight Distribution: [ <0, 1>, <4, 7> ];", {}, SIMPLEX),
        ('8,759\n12,"2,576"\n16,759\n24,1', {}, GOLAY),
        ("8 759\n12 2,576\n16 759\n24 1", {}, GOLAY),
        ("8;759\n12;2 576\n16;759\n24;1", {}, GOLAY),
        ("8 759", {"n": 24, "k": 12, "max_weight": 11}, GOLAY.truncated(11)),
        ("Golay (n = 24, k = 12, weights up to 11)\n0 1\n8 759", {}, GOLAY.truncated(11)),
        (str(GOLAY.truncated(11)), {}, GOLAY.truncated(11)),
        ("1 + 759*x^8 + O(x^12)", {"n": 24, "k": 12}, GOLAY.truncated(11)),
        ("[1, 0, 0]", {"n": 24, "k": 12, "max_weight": 2}, GOLAY.truncated(2)),
        ("[ 1, 0,\n 0, 1 ]", {}, Spectrum(3, 1, {3: 1})),
        ("0 1\n11 1", {}, Spectrum(11, 1, {11: 1})),
        ("1 + x", {}, Spectrum(1, 1, {1: 1})),
        ("1", {"matrix": "generator"}, Spectrum(1, 1, {1: 1})),
        ("1 1\n0 1", {"matrix": "generator"}, Spectrum(2, 2, {1: 2, 2: 1})),
        ("0 0", {"matrix": "check"}, Spectrum(2, 2, {1: 2, 2: 1})),
        ("3 2\n2 2\n1 0\n1 2\n2 0", {}, Spectrum(3, 1, {3: 1})),
        ("1 + 2*x/3 + x**2/3", {"n": 2}, code("random:2,1").spectrum()),
        ("0 1\n1 2/3\n2 1/3", {"n": 2}, code("random:2,1").spectrum()),
        (
            "1 0.5",
            {"n": 2, "k": 1, "max_weight": 1, "ensemble": True},
            Spectrum(2, 1, {1: "1/2"}, known_up_to=1, ensemble=True),
        ),
    ],
)
def test_particular_files(load, content, options, expected):
    assert load(content, **options).spectrum() == expected


@pytest.mark.parametrize("write", [spectrum_csv, lambda s: json.dumps(spectrum_document(s))])
@pytest.mark.parametrize(
    "spectrum",
    [
        code("bch:127,64").spectrum(),
        code("ra:12,4").spectrum(iowe=True, max_weight=8),
        code("repetition:1").spectrum(iowe=True),
        code("golay:24,12").spectrum(max_weight=0),
        code("random:20000,9999").spectrum(max_weight=2),
        Spectrum(9, 3, {4: 7}, name='=x^2+y, "#1" <0, 1> 50%', origin="'n = 5, k = 2'"),
        Spectrum(3, 1, {3: 1}, name="a;=1+1;.wd", reading="read as a check matrix, sheet -1"),
        Spectrum(3, 1, {3: 1}, name="'=x,y dual over GF(3)"),
        Spectrum(3, 1, {3: 1}, name="two\nlines"),
        Spectrum(2, 2, {1: 2, 2: 1}, ensemble=True, name="whole", origin="computed"),
    ],
    ids=range(10),
)
def test_our_own_files_are_read_back_whole(load, write, spectrum):
    assert vars(load(write(spectrum)).spectrum()) == vars(spectrum)


@pytest.mark.parametrize("first", ["8 759 (the octads)", "NaN,759", "#REF!,759"])
def test_a_damaged_first_row_of_a_truncated_table_is_not_dropped(load, first):
    with pytest.raises(InputError, match="line 1"):
        load(f"{first}\n12 2576", n=48, k=20, max_weight=12)


@pytest.mark.parametrize(
    ("content", "names", "choice"),
    [
        (f"n = 7;\nG = {G[:3].tolist()};\nH = [{dense(' ', ';')}];", "'G', 'H'", "H"),
        (
            "# name: A\n# type: matrix\n# rows: 1\n 1 1 0 0 0 0 0\n\n# name: n\n# type: scalar\n7\n"
            "# name: H\n# type: matrix\n# rows: 3\n" + dense(" ", "\n"),
            "'A', 'H'",
            "H",
        ),
        ("[ <0, 1>, <2, 3> ]\n\n[ <0, 1>, <3, 7>, <4, 7>, <7, 1> ]", "lines '1', '3'", 3),
    ],
)
def test_several_candidates_in_a_text_are_listed(load, content, names, choice):
    with pytest.raises(InputError, match=f"{names}: choose one with `variable="):
        load(content)
    spectrum = load(content, variable=choice).spectrum()
    assert spectrum == HAMMING and f" {choice}" in spectrum.reading


def test_a_name_is_no_spreadsheet_formula():
    assert ",'=1+1," in spectrum_csv(Spectrum(1, 1, {1: 1}, name="=1+1"))


REFUSED = [
    ("", "no matrix or spectrum"),
    ("0 1\n8 759\n12 2576", "`max_weight="),
    ("[1, 0, 0, 7]", "`max_weight=|only C"),
    ("0 1\n8 759\n12 25776\n16 759\n24 1", "A_12 is mistyped"),
    ("0 1\n3 7\n3 7\n7 1", "appears twice"),
    ("0 1\n3 7\nfour 7\n7 1", "weight on line 3"),
    ("d = 3, A_d = 7\nd = 4, A_d = 8\nd = 7, A_d = 1", "A_4 is mistyped"),
    ("0 1\n3 7 7\n7 1", "line 2"),
    ("[1, 0, 0, 7, 7, 0", "cut short"),
    ("[ <0, 1>, <3, 7>, <4, 7", "not a weight and a count"),
    ("{0: 1, 3: 7, 4: 7", "not a weight and a count"),
    ("1 + 7x^3 + ... + x^7", "not a term"),
    ("x^7 + 7x^4y^3 + 6x^3y^4 + y^7", "A_3 and A_4 differ"),
    ("7x^4y^3 + 7x^3y^4", "which variable"),
    ("1 + x + __import__('os').getcwd()", "not a term"),
    ("%I A000000\n%S A000000 1,14,1", "may skip weights"),
    ('{"schema": "precise-bounds/spectrum/2"}', "upgrade"),
    ('{"schema": "precise-bounds/table/1"}', "what the spectrum command writes"),
    ('{"n": 7, "counts": {"3": 7, "3": 8}}', "appears twice"),
    ('{"n": 2, "k": 1, "ensemble": false, "counts": [1, "2/3", "1/3"]}', "must be true"),
    ('{"n": 7, "counts": ', "damaged at line 1"),
    ('{"n": ' + "[" * 100_000, "nested too deeply"),
    ("[" * 100_000, "cut short"),
    ("1 0 1 1\n0 1 2 1", "holds '2'"),
    ("x 0 1 1\n0 1 1 1", "holds 'x'"),
    ("#REF!,0,1,1\n0,1,1,1", "holds '#'"),
    ("1,,1,1\n0,,1,1", "empty cell"),
    ("1 0 1 1\n0 1 1", "row 2"),
    ("H = [1 0 1; 0 1 1", "cut short"),
    (str(np.eye(40, 80, dtype=int)), "only 0s and 1s"),
    (DEGREES + COLUMNS + ROWS[:-4], "cut short"),
    (DEGREES + COLUMNS + ROWS.replace("1 3", "1 2"), "different matrices"),
    ("7 3\n3 4\n" + COLUMNS.replace("1 3", "1 4"), "outside"),
    ("%%MatrixMarket matrix coordinate integer general\n1 2 1\n1 1 1.5", "not an entry"),
    ("%%MatrixMarket matrix coordinate pattern general\n1 2 999999999999\n1 1", "shorter"),
    (saved(np.save, np.array([{}])), "objects"),
    (saved(np.save, H).replace(b"(3, 7), }      ", b"(3, 7000000), }"), "shorter"),
    (saved(scipy.io.savemat, {"G": G[:3], "H": H}), "different codes"),
    (saved(scipy.io.savemat, {"A": G, "B": H}), "2 matrices"),
    (b"MATLAB 7.3".ljust(126) + b"IM", "damaged"),
]


@numbered(("content", "message"), REFUSED)
def test_a_bad_file_is_told_the_fix(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content)


@numbered(
    "content",
    [
        "1 + x^99999999999",
        "x^99999999999 + y^99999999999",
        "1000000000 500000000\n3 6\n1 2 3",
        "60000 1000000000\n3 6\n1 2 3",
        "0 1\n3 1e999999999",
        "0 1\n99999999999 1",
        '{"n": 1000000000000, "k": 1, "counts": {}}',
        "%%MatrixMarket matrix coordinate pattern general\n1000000000 1000000000 1\n1 1",
        "[1" + ", 2" * 70_000 + "]",
        "H = [" + "1" * 70_000 + "]",
    ],
)
def test_a_small_file_that_asks_for_much_is_refused(load, content):
    with pytest.raises(LimitError):
        load(content)


def damaged(content, chance):
    data = bytearray(content if isinstance(content, bytes) else content.encode())
    insertions = [
        b"",
        b"0",
        b"1",
        b"99999999999",
        b"\xff",
        *(bytes([c]) for c in b'\n ,;[]<^+-./ex"#%'),
    ]
    for _ in range(chance.choice([1, 1, 2, 5])):
        start = chance.randrange(len(data) + 1)
        piece = chance.choice([*insertions, chance.randbytes(1), data[: chance.randrange(20)]])
        data[start : start + chance.choice([0, 1, 1, len(piece), 9, 999])] = piece
    return bytes(data)


OWN = code("ra:6,2").spectrum(iowe=True)
SAMPLES = [*SPECTRA, *TELLING_MATRICES, *BARE_MATRICES]
SAMPLES += [spectrum_csv(OWN), json.dumps(spectrum_document(OWN))]


@pytest.mark.filterwarnings("ignore::precise_bounds.errors.ReadingWarning")
def test_a_damaged_file_gives_a_valid_spectrum_or_a_clear_error(load):
    chance, refused = random.Random(1), 0
    for content in SAMPLES * 25:
        options = chance.choice([{}, {"matrix": "check"}, {"n": 7, "k": 4, "max_weight": 4}])
        try:
            found = load(damaged(content, chance), **options).spectrum()
        except InputError:
            refused += 1
        else:
            kind = {
                "known_up_to": found.known_up_to,
                "ensemble": found.ensemble,
                "iowe": found.iowe,
            }
            assert Spectrum(found.n, found.k, found.counts, **kind) == found
    assert 0 < refused < 25 * len(SAMPLES)


@pytest.mark.parametrize(
    ("file", "matrix", "name"),
    [
        ("spectra/A084554.seq", None, "qr:104,52"),
        ("spectra/A110845.seq", None, "rm:3,7"),
        ("spectra/A120373.seq", None, "qr:72,36"),
        ("spectra/A145659.seq", None, "qr:80,40"),
        ("spectra/A146953.seq", None, "rm:3,8"),
        ("spectra/A147635.seq", None, "ebch:128,22"),
        ("spectra/A151411.seq", None, "ebch:128,36"),
        ("spectra/EBCH128_64.wd", None, "ebch:128,64"),
        ("spectra/gap_CodeWeightEnumerator_BCH63_39.txt", None, "bch:63,39"),
        ("spectra/gap_WeightDistribution_Hamming511.txt", None, "hamming:511,502"),
        ("spectra/rm512_256_spectrum.csv", None, "rm:4,9"),
        ("matrices/ecct_BCH_N31_K16.txt", "check", "bch:31,16"),
        ("matrices/lpdec_Alist_N23_M11.txt", None, "golay:23,12"),
        ("matrices/nms_BCH_63_45.alist", None, "bch:63,45"),
        ("matrices/nms_BCH_63_45.gmat", "generator", "bch:63,45"),
        ("matrices/osd_BCH_63_39_4_strip.alist", None, "bch:63,39"),
        ("matrices/osd_BCH_63_45_3_strip.txt", "check", "bch:63,45"),
        ("matrices/sbnd_bch.31.21.mat", None, "bch:31,21"),
    ],
)
def test_real_files_of_named_codes(shared, file, matrix, name):
    assert code(shared / "data" / file, matrix=matrix).spectrum() == code(name).spectrum()


@pytest.mark.parametrize(
    ("file", "n", "k"),
    [
        ("aff3ct_DEBUG_6_3.alist", 6, 3),
        ("ecct_CCSDS_N128_K64.alist", 128, 64),
        ("ecct_LDPC_N49_K24.alist", 49, 24),
        ("ecct_POLAR_N64_K32.txt", 64, 32),
        ("qdistrnd_QX80.mtx", 80, 49),
    ],
)
def test_other_real_matrices(shared, file, n, k):
    found = code(shared / "data/matrices" / file, matrix="check")
    assert (found.n, found.k) == (n, k)


def test_lines_of_the_published_list_are_files(shared, load):
    lines = (shared / "data/spectra/NBCCYC_set.txt").read_text(encoding="utf-8").splitlines()
    for number, _, spectrum in listed_spectra(shared, step=20):
        assert load(lines[number - 1]).spectrum() == spectrum
    chosen = code(shared / "data/spectra/NBCCYC_set.txt", variable=158)
    assert chosen.spectrum() == code("bch:63,39").spectrum()
