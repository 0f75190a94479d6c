"""Only a plain assignment of a literal is read without a doubt."""

import numpy as np
import pytest

import precise_bounds as pb
from tests.helpers import doubted

pytestmark = pytest.mark.filterwarnings("error::precise_bounds.errors.ReadingWarning")
H = [[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]]
PYTHON = f"import numpy as np\nH = np.array({H})\n"
MATLAB = "H = [1 1 0 1 1 0 0; 1 0 1 1 0 1 0 % a row\n 0 1 1 1 0 0 1];\n"
PRINTED = "H =\n\n  1 1 0 1 1 0 0\n  1 0 1 1 0 1 0\n  0 1 1 1 0 0 1\n\n"
C = f"static const int H[3][7] = {str(H).replace('[', '{').replace(']', '}')};\n"
FORTRAN = f"integer :: H(3,7)\ndata H /{str(np.array(H).T.ravel().tolist())[1:-1]}/\n"


@pytest.mark.parametrize(
    "text",
    [
        PYTHON + "print(H, H.shape[0], f'{H[0]}')\nplt.imshow(H.T)\nnp.save('H', H)\nm = len(H)",
        PYTHON + "for row in H:\n    print(row)\nfig, ax = plt.subplots()\nrate = 4 / 7",
        MATLAB + "disp(H'); spy(H), title('H of the code')\n[m, n] = size(H);\nH\nr = m / n;",
        "MacKay's matrix H, as printed (see the book\n" + MATLAB,
        C + 'int main() { for (int i = 0; i < 3; i++) printf("%d", H[i][0]); return 0; }',
        C + "int main() { std::cout << H[0][0] << std::endl; }",
        PYTHON + "def checks():\n    return H",
        f">> H = hammgen(3)\n{PRINTED}>> n = size(H, 2);",
        FORTRAN + "print *, H\nn = size(H, 2)\nend",
        f"H = GF({H}, order=2)",
        f"H := Matrix(GF(2), 3, 7, {np.ravel(H).tolist()});",
        f"H = np.reshape({np.array(H).T.ravel().tolist()}, (3, 7), order='F').astype(np.uint8)",
        "H = ['1101100', '1011010', '0111001']",
    ],
)
def test_printing_plotting_and_measuring_leave_no_doubt(load, text):
    assert load(text).spectrum() == pb.code("hamming:7,4").spectrum()


@pytest.mark.parametrize(
    "text",
    [
        *(
            PYTHON + rest
            for rest in (
                *("del H[2]", "H[0] ^= 1", "H = H[:2]", "np.random.shuffle(H)", "H.sort()"),
                *("A = H", "change(matrix=H)", "for row in H:\n    row[0] = 0", "print(H.pop())"),
                *("exec('H = 0')", "G = null_space(other)", "H.shape = shape", "H += 1"),
                "G = [[int(i == j) for i in range(7)] for j in range(7)]",
                *("def part():\n    return H[1:, :7]", "np.savetxt(file, H[:, :6])"),
                *("def other():\n    return np.vstack(rows)", "G = A @ B % 2"),
                "for row in H:\n    print(row.pop())",
            )
        ),
        *(
            MATLAB + rest
            for rest in (
                *("H(3,:) = [];", "H = H';", "G = gen2par(H);", "if x, H(1) = 0; end"),
                *("eval('H = 0')", "load other", "G = hammgen(3);", "H = 1;", "disp(2 * H)"),
                "writematrix(H(1:2,:), 'H.csv')",
            )
        ),
        C + "int main() { H[0][0] = 0; }",
        C + "int main() { for (;;) flip(H); }",
        C + 'int main() { printf("%d", H[0][0]++); }',
        C + "int main() { std::swap(H[0][0], H[0][2]); }",
        C + "int main() { std::cout << flip(H); }",
        C + "int main() { return flip(H); }",
        "void flip() { H[0][0] = 0; }\n" + C,
        "#define FLIP H[0][0] = 0\n" + C,
        C.replace("[7]", "[N + 1]"),
        PRINTED + ">> H(1,1) = 0;",
        "H = [[1 1 0 1 1 0 0] [1 0 1 1 0 1 0] [0 1 1 1 0 0 1]];",
        FORTRAN + "h(1,1) = 0",
        FORTRAN + "call change(H)",
        f"H = A = {H}",
        f"H = 1 - np.array({H})",
        f"H = np.array({H}) % 2",
        f"H = np.array({H})[:2]",
        f"H = np.roll({H}, 1)",
        "H = ~" + MATLAB[4:],
        MATLAB.replace(";\n", " ...\n * T;"),
    ],
)
def test_anything_else_is_a_doubt(load, text):
    assert doubted(load, text, match="line [0-9]").spectrum() == pb.code("hamming:7,4").spectrum()


def test_naming_the_array_settles_only_that_another_may_be_meant(load):
    assert load(MATLAB + "G = hammgen(4);", variable="H").n == 7
    doubted(load, MATLAB + "G = gen2par(H);", variable="H")


@pytest.mark.parametrize(
    "text",
    [
        "H = uint8([0 8 3; 1 -1 10]);",
        "H = np.array([[0, 8, 3], [1, -1, 10]], dtype=bool)",
        "H = np.array([[0, 8, 3], [1, -1, 10]]) % 4",
    ],
)
def test_a_conversion_that_changes_an_entry_is_a_doubt(load, text):
    assert doubted(load, text, lifting=13).n == 39


def test_a_size_that_is_changed_later_is_not_used(load):
    assert load("Z = 26;\nH = [0 8 3; 1 -1 10];").n == 78
    for change in ("Z = Z / 2;", "Z /= 2;"):
        with pytest.raises(pb.InputError, match="lifting="):
            load(f"Z = 26;\n{change}\nH = [0 8 3; 1 -1 10];")


@pytest.mark.parametrize("form", ["H = {}", "int H[40][200] = {};", "H = {}; % MATLAB's"])
def test_long_rows_are_read_whole(load, form):
    matrix = np.random.default_rng(1).integers(0, 2, (40, 200))
    text = str(matrix.tolist())
    text = text.replace("[", "{").replace("]", "}") if "int" in form else text
    found, meant = load(form.format(text)), pb.code(matrix, matrix="check")
    assert np.array_equal(found.generator_matrix(), meant.generator_matrix())
