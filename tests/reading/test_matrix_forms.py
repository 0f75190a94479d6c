"""Parity blocks, hexadecimal rows, lists of positions and of codewords, and arrays in programs."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pytest
import scipy.io

import precise_bounds as pb
from precise_bounds.codes.families.polar import reliability_order
from tests.helpers import doubted

pytestmark = pytest.mark.filterwarnings("error::precise_bounds.errors.ReadingWarning")
CASES = Path(__file__).parents[1] / "cases"
P = np.array([list(map(int, x)) for x in (CASES / "parity-block.txt").read_text().split()[-10:]])
H = np.hstack([P, np.eye(10, dtype=int)])
G = np.hstack([np.eye(11, dtype=int), P.T])
LISTS = [np.flatnonzero(row).tolist() for row in H]
NUMBERS = [int("".join(map(str, row)), 2) for row in H]


def low_counts(code):
    return code.n, code.k, *(code.spectrum()[d] for d in (4, 5, 6))


def written(rows, between=", ", end="\n", form="{}"):
    return end.join(form.format(between.join(map(str, row))) for row in rows)


def filled(first, filling):
    return [[j + first for j in row] + [filling] * (9 - len(row)) for row in LISTS]


def wrapped(numbers, end):
    return written(np.reshape(numbers, (-1, 15)), end=end)


@pytest.mark.parametrize(
    ("name", "options", "counts"),
    [
        ("hex-rows.txt", {"matrix": "parity", "k": 11}, (21, 11, 7, 10, 80)),
        ("hex-rows.txt", {}, (21, 11, 7, 10, 80)),
        ("index-lists.txt", {"matrix": "check"}, (21, 11, 7, 10, 80)),
        ("empty-sparse-v73.mat", {}, (21, 11, 7, 10, 80)),
        ("nan-shifts.m", {"lifting": 5}, (30, 15, 5, 20, 30)),
        ("shifts-then-code.m", {"lifting": 5, "variable": "base"}, (30, 15, 5, 20, 30)),
        ("shifts-then-code.m", {"variable": "base"}, (30, 15, 5, 20, 30)),
    ],
)
def test_files_in_published_forms(name, options, counts):
    code = pb.code(CASES / name, **options)
    assert low_counts(code) == counts
    assert ("variable base" in code.reading) == (name == "shifts-then-code.m")


def test_a_parity_block_either_way_round():
    for block in (P, P.T):
        assert np.array_equal(pb.code(block, matrix="parity", k=11).generator_matrix(), G)
        for options in ({}, {"k": 12}):
            with pytest.raises(pb.InputError, match=r"`k=1[01]` or `k=1[01]`"):
                pb.code(block, matrix="parity", **options)
    square = doubted(pb.code, P[:, :10], matrix="parity", match="square")
    assert np.array_equal(square.generator_matrix()[:, 10:], P[:, :10])


FORMS = [
    "\n".join(f"{number << 3:06x}" for number in NUMBERS),
    "\n".join(f"0x{number:X}" for number in NUMBERS),
    "rows = [" + ", ".join(map(hex, NUMBERS)) + "]",
    "const uint8_t rows[10][3] = {\n"
    + written((map(hex, (x << 3).to_bytes(3)) for x in NUMBERS), end=",\n", form="{{{}}}")
    + "\n};",
    written(LISTS),
    written(filled(0, -1)),
    written(filled(1, 0), " "),
    f"checks = {LISTS}\nprint(len(checks))",
    f"static int Nm[M][9] = {{ /* from 1 */\n{written(filled(1, 0), end=',', form='{{{}}}')}}};",
    f"integer Nm(9,M)\ndata Nm/ &\n{wrapped(filled(1, 0), ', &' + chr(10))}/\nparameter (M=10)",
    f"data Nm/ &\n{written(filled(1, 0), end=', &' + chr(10))}/",
    f"#define N 21\nint H[10][N] = {{\n{wrapped(H, ',' + chr(10))}\n}};\nint main() {{}}",
    f"integer H(10,21)\ndata H /{wrapped(H.T, ', &' + chr(10))}/",
    f"H = reshape([{wrapped(H.T, ', &' + chr(10))}], [10, 21])",
    f"H = reshape((/ {wrapped(H, ', ')} /), (/10, 21/), order=(/2, 1/))",
    f"H = [{written(H.T, ' ')}]';",
    f"H = reshape({H.T.ravel().tolist()}, 10, 21);",
    f"H = np.reshape({H.ravel().tolist()}, (10, 21))",
    f"H = np.array({H.ravel().tolist()}).reshape(-1, 21)",
    f"logical, parameter :: H(10,21) = reshape({(H.T.ravel() > 0).tolist()}, shape(H))",
    f"H = [{written(H, ' ', '; ')}];\nspy(H);\n[m, n] = size(H);",
    f"# name: n\n# type: scalar\n21\n\n# name: H\n# type: matrix\n# rows: 10\n{written(H, ' ')}",
    f"import numpy as np\n\nH = np.array({H.T.tolist()}, dtype=int).T\nprint(H.shape)\n",
    f"function H = checks()\nH = [\n{written(H[:5])}\n%{{\n{written(H[:1] ^ 1)}\n%}}\n"
    f"{written(H[5:])}];\nend",
    f"int H[10][21] = {{\n{written((row[: 12 + i] for i, row in enumerate(H)), form='{{{}}},')}}};",
]


@pytest.mark.parametrize("text", FORMS, ids=range(len(FORMS)))
def test_every_form_is_the_same_matrix(load, text):
    options = {"n": 21} if FORMS.index(text) < 4 else {}
    assert np.array_equal(load(text, matrix="check", **options).generator_matrix(), G)


def test_arrays_of_positions_and_of_shifts_with_nan(load):
    assert np.array_equal(pb.code(filled(1, 0), matrix="check").generator_matrix(), G)
    shifts = [[3, 1, np.nan, 0, 4, 3], [0, np.nan, 1, 0, 0, 0], [np.nan, 1, 3, 2, 3, 2]]
    scipy.io.savemat(file := io.BytesIO(), {"base": shifts, "Z": 5})
    assert low_counts(load(file.getvalue())) == (30, 15, 5, 20, 30)
    doubted(load, file.getvalue(), lifting=7, match="for 5")


def test_lists_for_each_column(load):
    text = written(np.flatnonzero(column) + 1 for column in H.T)
    assert np.array_equal(load(text, matrix="check", n=21).generator_matrix(), G)


def test_a_zero_that_may_be_a_position_or_a_filling(load):
    text = "4 2 1\n5 3 0\n6 2 3"
    with pytest.raises(pb.InputError, match="`n=7` if they count from 0, or `n=6`"):
        load(text, matrix="check")
    assert load(text, matrix="check", n=7).reading.endswith("from 0")
    assert load(text, matrix="check", n=6).reading.endswith("from 1")
    assert load(f"Positions, counted from 0\n{text}", matrix="check").n == 7


def test_a_list_of_all_the_codewords():
    path = CASES / "all-codewords.txt"
    for options in ({}, {"matrix": "generator"}, {"k": 4}):
        code = pb.code(path, **options)
        assert (code.n, code.k, code.reading) == (14, 4, "read as a list of all the codewords")
    assert [code.spectrum()[d] for d in (4, 6, 8)] == [1, 3, 10]
    with pytest.raises(pb.InputError, match=r"no encoder.*systematic=True"):
        code.spectrum(iowe=True)
    assert pb.code(path, systematic=True).spectrum(iowe=True).counts == code.spectrum().counts
    assert pb.code(path, matrix="check", n=14).k == 10
    with pytest.raises(pb.InputError, match="say which"):
        pb.code(np.loadtxt(path)[:-1])


def test_arrays_in_a_program_are_listed_and_chosen(load):
    text = "% (7,3) code\nA = [1 0 0 0 7 0 0 0];\n% (7,4)\nd = [3 4 7];\nAd = [7 7 1];\nbar(d, Ad)"
    with pytest.raises(pb.InputError, match="'A', 'd', 'Ad': choose one"):
        load(text)
    assert load(text, variable="A").k == 3
    assert load(text, variable="d,Ad").spectrum() == pb.code("hamming:7,4").spectrum()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("H = [1 1 0; 0 1 1];\nH(1,3) = 1;", "line 2 does more"),
        ("H = [1 1 0; 0 1 1];\nH = [H eye(2)];", "line 2 does more"),
        ("H = [[1, 1, 0], [0, 1, 1]]\nH.append(row)", "line 2 does more"),
        ("H = [1 1 0; 0 1 1] * T;", "line 1 computes"),
        ("H = [[1, 1, 0], [0, 1, open('x', 'w')]]", "line 1 computes"),
        ("int H[2][3] = {1,1,0,\n#if A\n0,1,1\n#else\n1,1,1\n#endif\n};", "line 1 computes"),
        ("int H[3][3] = {{1, 1, 0}, {0, 1, 1}};", "size that is declared"),
        ("H = reshape([1 0 1 1 0 1], m, []);", "line 1 computes"),
        ("H = 1 - [\n1 1 0\n0 1 1];", "line 1 computes"),
        ("A = [1 1 0; 0 1 1];\nB = [1 0 1\n0 1 1];", "'A', 'B': choose"),
        ("H = [[1, 1, 2], [2, 0, 0]]", "table of 2 rows and 3 columns"),
        ("H = sparse([1 1 2 2], [1 2 2 3], 1);", "line 1 computes"),
        ("H = zeros(3, 7);\nH = fill(H);", "looks like a program"),
        ("ea4\n2c8\ne54", "hexadecimal.*`n=`"),
        ("eg4\n2c9\ne55", "title or a row"),
        ("1 2 4 8\n5 10 20 9", "none has 3.*lifting"),
        ("0 1 4\n2 3 0\n1 3 4", "from 0, and also from 1"),
    ],
)
def test_nothing_is_evaluated_or_guessed(load, text, message):
    with pytest.raises(pb.InputError, match=message):
        load(text, matrix="check")


def test_a_call_that_is_not_evaluated_is_reported(load):
    doubted(load, "H = fliplr([1 1 0; 0 1 1]);", match="line 1 computes")


def ods():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", "")
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (ods(), r"\.ods: save it as \.xlsx"),
        ("# name: H\n# type: sparse matrix\n# nnz: 2\n1 1 1\n1 2 1", "sparse.*Octave's.*-v7"),
        (b"%PDF-1.7", "PDF"),
        ("<!DOCTYPE html>\n<p>1 0 1</p>", "web page"),
        ("Eb/N0 FER\n1 0.1\n2 0.01", "results of a simulation"),
        (written(filled(1, 0)), '10 rows and 9 columns.*matrix="check"'),
        ("0.5 1.5 2\n1 0.25 3", "not all of whole numbers"),
    ],
    ids=range(7),
)
def test_what_a_file_looks_like(load, content, message):
    with pytest.raises(pb.InputError, match=message):
        load(content)


def test_the_older_header_of_a_v73_file(load):
    data = (CASES / "empty-sparse-v73.mat").read_bytes().replace(b"MATLAB 7.3", b"MATLAB 7.0")
    assert data.startswith(b"MATLAB 7.0") and low_counts(load(data)) == (21, 11, 7, 10, 80)


def test_scipy_is_told_which_sparse_class_to_return(load, monkeypatch):
    told, loadmat = [], scipy.io.loadmat

    def newer(file, *, spmatrix=None):
        told.append(spmatrix)
        return loadmat(file)

    scipy.io.savemat(file := io.BytesIO(), {"H": H})
    for function in (newer, lambda file: loadmat(file)):
        monkeypatch.setattr(scipy.io, "loadmat", function)
        assert load(file.getvalue()).k == 11
    assert told == [False]


def test_an_aff3ct_order_is_most_reliable_first(load):
    code = pb.code(CASES / "tied-order.pc", k=4, systematic=False)
    assert np.array_equal(code.generator_matrix(), pb.code("polar:8,4").generator_matrix())
    assert code.spectrum()[4] == 14
    tied = doubted(load, "4\nawgn\n0.1\n0 1 2 3", k=1, systematic=False, match="tie")
    assert tied.generator_matrix().tolist() == [[1, 0, 0, 0]]


def test_bit_errors_of_an_aff3ct_order_ask_for_its_encoder(load):
    text = "32\nawgn\n*\n" + " ".join(map(str, reversed(reliability_order(32, "5g"))))
    for systematic, value in ((False, "2.056e-6"), (True, "1.305e-6")):
        code = load(text, k=16, systematic=systematic)
        (row,) = pb.table(code, "union", [6], error="bit", digits=4)
        assert row.text == value
        assert "encoder: " in row.code.reading and "doubt" not in row.code.reading
    code = load(text, k=16)
    assert "doubt" not in pb.evaluate(code, "union", 6).code.reading
    row = doubted(pb.evaluate, code, "union", 6, error="bit", digits=4, match="systematic=")
    assert row.text == "2.056e-6" and "doubt accepted" in row.code.reading
    assert "doubt accepted" in doubted(pb.simulate, code, 0, errors=5).reading


def test_a_sampled_spectrum_is_no_code(load):
    sampled = pb.code("hamming:7,4").sample_spectrum(max_weight=4)
    texts = [pb.render(sampled, format) for format in ("json", "csv", "text", "markdown", "latex")]
    with pytest.raises(pb.InputError, match="sampled spectrum"):
        pb.code(sampled)
    for text in texts:
        for variable in (None, "estimate"):
            with pytest.raises(pb.InputError, match="sampled spectrum"):
                load(text, n=7, k=4, max_weight=4, variable=variable)


def test_a_parity_check_matrix_that_is_given_as_a_parity_block():
    checks = pb.code("hamming:15,11").check_matrix()
    with pytest.raises(pb.InputError, match='whole parity-check matrix, give `matrix="check"`'):
        pb.code(checks, matrix="parity", k=11)
    assert (
        doubted(
            pb.code, checks, matrix="parity", k=4, match="holds an identity matrix itself.*`n=19`"
        ).n
        == 19
    )
    assert pb.code(checks, matrix="parity", k=4, n=19).k == 4


def test_a_missing_file_is_not_taken_for_a_name():
    with pytest.raises(pb.InputError, match="Check the file's name and its folder"):
        pb.code("Hx.txt")


def test_lists_of_positions_past_the_limit_are_told_so(tmp_path, monkeypatch):
    monkeypatch.setattr("precise_bounds.reading.matrices.index_lists.MAX_INDICES", 11)
    monkeypatch.setattr("precise_bounds.reading.other_content.MAX_INDICES", 11)
    (tmp_path / "lists.txt").write_text("1 2 3 5\n2 3 4 6\n1 3 4 7\n")
    with pytest.raises(pb.InputError, match="may have 11 entries at most"):
        pb.code(tmp_path / "lists.txt", matrix="check")
