"""What a reader passes over is checked against the code, or reported."""

import io
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy.io

import precise_bounds as pb
from precise_bounds.reading.simulation_file import read_simulation
from precise_bounds.reading.sizes import sizes_in
from tests.helpers import doubted

pytestmark = pytest.mark.filterwarnings("error::precise_bounds.errors.ReadingWarning")
CASES = Path(__file__).parents[1] / "cases"
BLOCK = (CASES / "parity-block.txt").read_text().split("\n\n")[1]
P = np.array([list(map(int, row)) for row in BLOCK.split()])
H = np.hstack([P, np.eye(10, dtype=int)])
CHECKS = "\n".join("".join(map(str, row)) for row in H)
HAMMING = "0 1\n3 7\n4 7\n7 1"


def is_the_21_11_code(code):
    return (code.n, code.k, *(code.spectrum()[d] for d in (4, 5, 6))) == (21, 11, 7, 10, 80)


def mat(**variables):
    scipy.io.savemat(file := io.BytesIO(), variables)
    return file.getvalue()


def test_a_title_tells_that_the_rows_are_the_parity_block():
    path = CASES / "parity-block.txt"
    for options in ({}, {"k": 11}, {"n": 21, "k": 11}, {"matrix": "parity"}):
        code = pb.code(path, **options)
        assert is_the_21_11_code(code) and "transposed block P" in code.reading
        assert np.array_equal(code.generator_matrix(), np.hstack([np.eye(11), P.T]))
    with pytest.raises(pb.InputError, match=r'\(21,11\).*matrix="parity".*\[11, 10\]'):
        pb.code(path, matrix="generator")
    confirmed = pb.code(path, n=11, k=10)
    assert (confirmed.n, confirmed.k) == (11, 10) and "(21,11) passed over" in confirmed.reading


@pytest.mark.parametrize(
    "content",
    [
        f"Generator matrix of the (21,11) code. The message has a CRC.\n{BLOCK}",
        f"Generator matrix of the shortened [21, 11, 4] code\n{BLOCK}",
        f"generator matrix, n = 21, k = 11\n{BLOCK}",
        f"{BLOCK}\n# (n, k) = (21, 11)",
        f"{BLOCK}\nThis was the code of length 21 and dimension 11.",
        f"BCH(21,11)\n{CHECKS}",
        "(21,11) code\n" + "\n".join("".join(map(str, row)) for row in H.T),
        f"N = 21;\nK = 11;\nG = {P.tolist()};\ndisp(G)",
        mat(G=P, n=21, k=11),
        mat(code={"G": P.T, "N": 21, "K": 11}, other={"N": 5, "K": 2}),
        mat(G=P, about="the (21,11) code"),
    ],
    ids=range(11),
)
def test_a_size_chooses_the_only_reading_that_fits(load, content):
    assert is_the_21_11_code(load(content))


@pytest.mark.parametrize(
    "content",
    [
        f"Check matrix of the (22,11) code\n{CHECKS}",
        f"(22,11) code, shortened from (21,11)\nH =\n{CHECKS}",
        f"#define N 22\n#define K 11\nint H[10][21] = {{{', '.join(map(str, H.flat))}}};",
        mat(H=H, n=22, k=11),
        "%%MatrixMarket matrix array integer general\n% a (22,11) code\n10 21\n"
        + "\n".join(map(str, H.T.flat)),
    ],
    ids=range(5),
)
def test_a_size_that_no_reading_fits_is_an_error_until_it_is_overruled(load, content):
    with pytest.raises(pb.InputError, match=r"\[21, 11\].*\(22,11\).*`n=21` and `k=11`"):
        load(content, matrix="check")
    assert is_the_21_11_code(load(content, matrix="check", n=21, k=11))


def test_a_size_does_not_turn_a_named_matrix_into_its_dual(load):
    with pytest.raises(pb.InputError, match=r"\(21,10\).*\[21, 11\]"):
        load(f"% the (21,10) code\nH =\n{CHECKS}")
    with pytest.raises(pb.InputError, match="say which"):
        load(f"The dual of the (21,10) code\n{CHECKS}")


def test_the_size_of_a_spectrum(load):
    with pytest.raises(pb.InputError, match=r"\[7, 4\].*\(15,11\)"):
        load(f"Hamming (15,11)\n{HAMMING}")
    doubted(load, "BCH (63,45)\n9 2170", n=63, k=39, max_weight=9, match=r"\(63,45\).*\[63, 39\]")
    with pytest.raises(pb.InputError, match="give both `n=` and `k=`"):
        load("shortened from n = 63, k = 39\n9 2170", max_weight=9)


@pytest.mark.parametrize(
    "title",
    [
        "shortened from (255,239)",
        "The (21,11) code, shortened from the BCH code (255,239)",
        "Mother code: n = 255, k = 239",
    ],
)
def test_a_parent_is_reported(load, title):
    code = load(f"{title}\n{CHECKS}", matrix="check")
    assert is_the_21_11_code(code) and "(255,239) passed over" in code.reading


@pytest.mark.parametrize(
    "title",
    ["Shortened (31,21) BCH code", "Extended (20,11) code", "Dual of a (21,10) code", "n = 21"],
)
def test_a_size_of_a_related_code_that_fits(load, title):
    assert is_the_21_11_code(load(f"{title}\n{CHECKS}", matrix="check"))


@pytest.mark.parametrize(
    ("title", "name"),
    [("Shortened (31,16) code", "a"), ("CRC-aided (21,8)", "a"), ("# k = 9", "a"), ("", "N21_K10")],
)
def test_a_size_that_may_be_about_something_else_warns(load, title, name):
    assert is_the_21_11_code(
        doubted(load, f"{title}\n{CHECKS}", name, matrix="check", match="`n=21` and `k=11`")
    )
    assert load(f"{title}\n{CHECKS}", name, matrix="check", n=21, k=11).k == 11


@pytest.mark.parametrize(
    "prose",
    [
        "RM(2,5), a (3,6) or (6,3)-regular code",
        "zeros(7,4), np.ones((7, 4)), reshape(x, [7, 4]), x = (7, 4), (n, m) = (7, 3)",
        "[(0, 1), (4, 3), (7, 1)] [[80,18,5]]",
        "n - k = 3, n = 2^5, k = 1:10, constraint length 7",
        "for (k = 1; k < 7; k++)\ndo n = 1, 7",
    ],
)
def test_these_are_no_sizes(prose):
    assert sizes_in(prose) == ()


def test_a_column_that_names_several_codes():
    path, options = CASES / "several-codes.csv", {"n": 32, "max_weight": 16}
    with pytest.raises(pb.InputError, match=r"column 'code'.*'RM\(2,5\)', 'RM\(1,5\)'.*variable="):
        pb.code(path, k=16, **options)
    chosen = pb.code(path, k=6, variable="RM(1,5)", **options)
    assert chosen.spectrum().counts == {0: 1, 16: 62} and "RM(1,5)" in chosen.reading


@pytest.mark.parametrize(
    ("text", "choice"),
    [
        ("run,d,count\na,3,7\n,4,7\n,7,1\nb,4,7", "a"),
        ("code,d,count\nHamming,3,7\nhamming,4,7\nHamming.,7,1\nb,4,7", "Hamming"),
        ("n,k,d,count\n7,4,3,7\n7,4,4,7\n7,4,7,1\n7,3,4,7", "k=4"),
        ("weight,Hamming,simplex\n0,1,1\n3,7,0\n4,7,7\n7,1,0", "Hamming"),
    ],
)
def test_other_tables_of_several_codes(load, text, choice):
    with pytest.raises(pb.InputError, match="`variable=`"):
        load(text)
    assert load(text, variable=choice).spectrum() == pb.code("hamming:7,4").spectrum()
    with pytest.raises(pb.InputError, match="`variable=`"):
        load(text, variable="c")


def test_only_a_whole_spectrum_shows_that_its_rows_are_one_code(load):
    assert load("name,d,count\nlines,3,7\novals,4,7\nall,7,1").k == 4
    doubted(
        load,
        "kind,d,count\na,8,620\nb,12,13888",
        n=32,
        k=16,
        max_weight=12,
        match="column 'kind' holds 'a', 'b'",
    )


def test_a_total_shows_a_missing_row(load):
    options = {"n": 32, "k": 16, "max_weight": 12}
    for total in ("14508", "14,509", "65536"):
        assert load(f"8 620\n12 13888\nTotal {total}", **options).k == 16
    doubted(load, "8 620\n12 0\nTotal 14508", **options, match="total on line 3")


def workbook(rows, saved=None, marked=True, program=b"Microsoft Excel"):
    """A workbook as openpyxl writes it, with no values; or with `saved` for its formulas."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.calculation.fullCalcOnLoad = marked
    book.save(source := io.BytesIO())
    values = iter(saved or ())
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
        for name in old.namelist():
            data = old.read(name).replace(b"Microsoft Excel", program)
            if saved:
                data = re.sub(rb"</f><v ?/>", lambda _: b"</f><v>%d</v>" % next(values), data)
            new.writestr(name, data)
    return file.getvalue()


def test_formulas_that_xlsxwriter_never_calculated():
    with pytest.raises(pb.InputError, match="cell B2 was never calculated"):
        pb.code(CASES / "uncalculated-counts.xlsx", n=63, k=39, max_weight=12)
    with pytest.raises(pb.InputError, match="cell A1 was never calculated"):
        pb.code(CASES / "uncalculated-matrix.xlsx", matrix="check")


def test_what_programs_save_for_a_formula(load):
    rows = [["=2-1", *H[0, 1:].tolist()], *H[1:].tolist()]
    for content in (workbook(rows), workbook(rows, [0])):
        with pytest.raises(pb.InputError, match="cell A1 was never calculated"):
            load(content, matrix="check")
    for marked in (False, True):
        assert is_the_21_11_code(load(workbook(rows, [1], marked), matrix="check"))
    assert load(workbook(rows, [0], False), matrix="check").spectrum()[6] == 68
    doubted(
        load, workbook(rows, [0], False, b"LibreOffice/7.4"), matrix="check", match="cell A1.*Ctrl"
    )


def test_a_formula_that_is_not_needed(load, tmp_path):
    rows = [["d", "count", "share"], [8, 620, "=B2/65536"], ["Total", "=SUM(B2)"]]
    assert load(workbook(rows), n=32, k=16, max_weight=8).spectrum()[8] == 620
    results = [["Eb/N0", "FER", "BER"], [1, 0.1, 0.01], [2, 0.01, "=B3/4"]]
    (path := tmp_path / "results").write_bytes(workbook(results, [0]))
    assert read_simulation(path).rates == (0.1, 0.01)
    with pytest.raises(pb.InputError, match="row 3, column 3, was never calculated"):
        read_simulation(path, error="bit")


def test_a_footer_is_reported(load):
    code = pb.code(CASES / "footer.qc")
    assert (code.n, code.k, *(code.spectrum()[d] for d in (4, 5, 6))) == (30, 15, 5, 20, 30)
    assert "from line 6 on passed over" in code.reading
    assert "from line 5 on" in load(f"{HAMMING}\nCounted by Magma").reading


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1 1 0 1\n0 1 1 1\nand the third row is 1 0 1 1", {"matrix": "check"}),
        ("3 1 -1 0\n0 -1 1 0\nsecond part\n-1 1 3 2", {"lifting": 5}),
        ("8 620\n12 13888\nand some more", {"n": 32, "k": 16, "max_weight": 12}),
    ],
)
def test_a_footer_that_may_hold_part_of_the_code_is_refused(load, text, options):
    with pytest.raises(pb.InputError):
        load(text, **options)
