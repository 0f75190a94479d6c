"""Tables whose layout shows that their numbers are not all, or not only, a code's."""

import pytest

import precise_bounds as pb
from tests.helpers import doubted

pytestmark = pytest.mark.filterwarnings("error::precise_bounds.errors.ReadingWarning")
CHECK, LIFTED, LOW = {"matrix": "check"}, {"lifting": 16}, {"n": 32, "k": 16, "max_weight": 4}


@pytest.mark.parametrize(
    ("text", "options", "column", "n"),
    [
        ("1,1,0,\n0,1,1,\n", CHECK, 4, 3),
        (";1;0;1\n;1;1;1\n", CHECK, 1, 3),
        ("1\t1\t0\t\n0\t1\t1\t\n", CHECK, 4, 3),
        ("1\t\t0\t1\n0\t1\t\t1", CHECK, 2, 3),
        ("1, ,0,1\n0, ,1,1", CHECK, 2, 3),
        ('"1","","0","1"\n"0","","1","1"', CHECK, 2, 3),
        ("|1| |0|1|\n|0| |1|1|", CHECK, 2, 3),
        ("7,3,2,\n5,-1,2,", LIFTED, 4, 48),
        ("7\t\t3\t2\n5\t\t-1\t2", LIFTED, 2, 48),
    ],
)
def test_an_emptied_column_is_warned_of_until_the_length_is_given(load, text, options, column, n):
    assert (
        doubted(load, text, **options, match=f"empty cells, as in column {column} of line 1.*`n=").n
        == n
    )
    assert load(text, n=n, **options).n == n


@pytest.mark.parametrize(
    "text",
    [
        "1 1 0;\n0 1 1;",
        "1,1,0;\n0,1,1;",
        "[[1,1,0],\n[0,1,1],\n]",
        "\t1 1 0\t\n\t0 1 1\t",
        "| 1 | 1 || 0 |\n| 0 | 1 || 1 |",
        "110,\n011,",
        "2,3\n1,1,0,\n0,1,1,",
        "1,0\t1,0\t0,0\n0,0\t1,0\t1,0",
        "1,00;1,00;0,00\n0,00;1,00;1,00",
        "11 0\n# the second check\n01 1",
    ],
)
def test_these_layouts_hide_nothing(load, text):
    assert load(text, **CHECK).generator_matrix().tolist() == [[1, 1, 1]]


def test_a_first_row_in_two_groups_is_no_size(load):
    found = load("1000 110\n0100 101\n0010 011\n0001 111", matrix="generator")
    assert found.spectrum() == pb.code("hamming:7,4").spectrum()


@pytest.mark.parametrize(
    ("text", "options", "sign", "k"),
    [
        ("The parity check matrix is 1 1 0 1\n1 0 1 1", {}, "line 1 .* ends like a row", 3),
        ("# generator matrix\n1 0 1\n0 1 1\n# check matrix\n1 1 1", {}, "line 4 .* another", 3),
        ("7 -1 3 2\n% H =\n5 4 -1 2", LIFTED, "line 2 .* another", 32),
        ("0,1,2,3\n7,-1,3,2", LIFTED, "first row .* number the columns", 32),
        ("1 0 -1 -1 5\n2 -1 0 -1 5\n3 -1 -1 0 5\n4 -1 -1 -1 -1", LIFTED, "number the rows", 16),
    ],
)
def test_a_row_too_many_or_too_few_is_warned_of_until_k_is_given(load, text, options, sign, k):
    assert doubted(load, text, **options, match=sign).k == k
    assert load(text, k=k, **options).k == k


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("G = [[1 0; 0 1] [1 1; 0 1]]", {}, "line 1 computes"),
        ("Hb: 7 -1 3 2\n5 4 -1 2\n3 3 9 0", LIFTED, "a title or a row"),
        ("#DIV/0!,-1,3,2\n5,4,-1,2\n3,3,9,0", LIFTED, "a title or a row"),
        (",2,3,5\n1,3,4,6\n1,2,4,7", CHECK, "empty cell before a position"),
        ("1,,3,5\n2,,4,6\n1,,4,7", CHECK, "empty cell before a position"),
        ("7, ,3,2\n5, ,-1,2", LIFTED, "empty cell"),
        ("0,7 2 14 6\n6 0,15 0 1", LIFTED, "two numbers in a cell"),
        ('"0,7",2,14,6\n6,"0,15",0,1', LIFTED, "two numbers in a cell"),
        ("7,0\t3,0\t2,0\n5,0\t-1,0\t2,0", LIFTED, "two numbers in a cell"),
    ],
)
def test_refusals(load, text, options, message):
    with pytest.raises(pb.InputError, match=message):
        load(text, **options)


def test_a_5g_row_that_lacks_a_shift_is_not_read_as_one_without_its_index(load):
    places = [(r, c) for r in range(42) for c in range(47 + (r > 28), 52)]
    lines = ["Row index,Column index,Set index", *(f"{r},{c}" + ",1" * 8 for r, c in places)]
    options = {"lifting": 2, "puncture": "none"}
    assert load("\n".join(lines), **options).n == 104
    lines[-1] = lines[-1].removesuffix("1")
    with pytest.raises(pb.InputError, match=r"line 198 .* lacks"):
        load("\n".join(lines), **options)


@pytest.mark.parametrize(
    ("text", "sign"),
    [
        ("1,0,0,,0,20", "empty cell"),
        ("[1, 0, 0, 1,240]", "group"),
        ('1,0,0,"1,240"', "group"),
        ("1;0;0;1 240", "group"),
    ],
)
def test_a_truncated_list_whose_counts_may_have_moved(load, text, sign):
    doubted(load, text, **LOW, match=sign)


@pytest.mark.parametrize("text", ["1 0 0 1 240", "1,0,0,1,240,,", "1E+00, 0,0, 1, 240"])
def test_a_plain_truncated_list(load, text):
    assert load(text, **LOW).spectrum().counts == {0: 1, 3: 1, 4: 240}


def test_the_index_that_pandas_writes_is_no_weight(load):
    assert load(",d,count\n0,3,7\n1,4,7\n2,7,1").spectrum() == pb.code("hamming:7,4").spectrum()


def test_ranks_in_the_place_of_a_polar_order(load):
    order = [0, 1, 2, 4, 8, 3, 5, 9, 6, 10, 12, 7, 11, 13, 14, 15]
    assert load(str(order), k=8).spectrum() == pb.code("polar:16,8").spectrum()
    doubted(load, str([order.index(i) for i in range(16)]), k=8, match="freezes 5 and uses 4.*rank")
