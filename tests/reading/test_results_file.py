import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from precise_bounds.errors import InputError, LimitError
from precise_bounds.reading.cells import number_in
from precise_bounds.reading.results_file import read_columns
from precise_bounds.reading.simulation_file import read_simulation

PAIRS = [("0.5", "0.25"), ("10", "1.50e-03")]


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        (tmp_path / "results").write_text(text, encoding="utf-8")
        return read_columns(tmp_path / "results", **options)

    return read_text


def pairs(columns):
    return list(zip(columns.snrs.decibels, columns.values, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "0.5,0.25\n10,1.50e-03",
        "0,5;0,25\r\n10;1,50E-03\r\n",
        "0,5 0,25\n10 1,50D-03",
        '"0,5","0,25"\n"10","1,50e-03"',
        '0.5;0.25\n"10;1.50e-03',
        "snr & P \\\\\n0.5 & 0.25 \\\\\n10 & 1.50e-03 \\\\",
        "0.5: 0.25# first\n10: 1.50e-03 %second",
        "```\n│ 0.5 │ \x1b[1m0.25\x1b[0m │\n│ 10 │ 1.50e-03 │\n```",
        "0.5 0.25 0:00:01:20\n10 1.50e-03 0:00:02:40",
        "0.5\t\t0.25\n10\t1.50e-03",
        "sep=;\nsnr;P;\n0.5;0.25;\n;;\n10;1.50e-03;\nTotal;0.2515;",
        "BCH 63 39\n\n0.5 0.25 # first\n# 5 0.1\n10 1.50e-03\n(2 rows)",
        "bch:63,39\n0.5,0.25\n10,1.50e-03",
        "snr P\n0.5 0.25\nsnr P\n10 1.50e-03",
        "P,Eb/N0 (dB)\n0.25,0.5\n1.50e-03,10",
        ",snr,P\n0,0.5,0.25\n1,10,1.50e-03",
        "   snr  P\n0  0.5  0.25\n1  10  1.50e-03",
        '"snr" "P"\n"1" 0.5 0.25\n"2" 10 1.50e-03',
        "| $E_b/N_0$ | P |\n|--:|--:|\n| 0.5 | 0.25 |\n| 10 | 1.50e-03 |",
        'note,snr,P\n"a, b",0.5,0.25\n"c\nd",10,1.50e-03',
        "EbN0 = 0.5 dB, P = 0.25\nEbN0 = 10 dB, P = 1.50e-03",
        "P = [\n0.5 0.25;\n10 1.50e-03;\n];",
        "snr,tsb,improved_union\n0.5,1,0.25\n10,2,1.50e-03",
        "# Eb/N0 (dB) tsb Improved-Union\n# by me\n0.5 1 0.25\n10 2 1.50e-03",
        '"Eb/N0\n(dB)",tsb,value\n0.5,1,0.25\n10,2,1.50e-03',
        "ebn0_db,bound,value,d_star,log10_value,code\n0.5,improved-union,0.25,3,-0.6,bch:63;39\n"
        "0.5,tsb,0.1,,-1,bch:63;39\n10,improved-union,1.50e-03,9,-2.8,bch:63;39",
    ],
)
@pytest.mark.filterwarnings("ignore:the column .code.")
def test_layouts(read, text):
    assert pairs(read(text, prefer=("improved-union", "value"))) == PAIRS


def test_lines_and_titles(read):
    columns = read('"My\nrun"\nEb/N0 (dB)  log10 P\n\n1 -2\n2 -3')
    assert (columns.grid.title(0), columns.title) == ("Eb/N0 (dB)", "log10 P")
    assert [row.number for row in columns.grid.rows] == [5, 6]
    assert pairs(columns) == [("1", "-2"), ("2", "-3")]
    assert read("1 2").grid.titles is None


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_failed_cells_are_kept_even_at_the_ends(read, separator):
    text = "0,\n1,#NUM!\n2,0.1\n3,*****\n4,-Inf\n5,1.234-105\n6".replace(",", separator)
    expected = ["nan", "nan", "0.1", "nan", "-inf", "1.234e-105", "nan"]
    assert read(text).values == expected


def test_columns_by_number_or_title(read):
    text = "a,b,c\n0.25,7,0.5\n1.50e-03,8,10"
    assert pairs(read(text, x_column=3, y_column="1")) == PAIRS
    assert pairs(read(text, x_column="C", y_column="a", prefer=["b"])) == PAIRS


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1 2 3\n4 5 6", {}, r"1 \('1'\), 2 \('2'\), 3 \('3'\); choose the SNR with `snr_column="),
        ("snr,a,b\n1,2,3", {}, r"3 \('b'\); choose the values with `column="),
        (",union,tsb\n0,0.5,0.4\n1,0.2,0.1", {"prefer": ["tsb"]}, "`snr_column="),
        ("snr,a,a\n1,2,3", {"y_column": "a"}, "several columns"),
        ("1,2", {"y_column": 0}, "no column"),
        ("1,2", {"x_column": 1, "y_column": 1}, "choose"),
        ("snr,bound,value\n1,tsb,0.1\n1,union,0.2", {}, "'tsb', 'union'"),
        ("snr,bound,value,code\n1,tsb,0.1,a\n1,tsb,0.2,b", {}, "several codes"),
        ("1,0.1\n2,0.2\n3snr,0.3", {}, "line 3"),
        ("1,0.1\n2,oops\n3,0.3", {}, "line 2"),
        ("1,0.1\n2,0.2\n3,oops", {}, "line 3"),
        ("snr,P\nabout 1,0.1\n2,0.2\n3,0.3", {}, "line 2"),
        ("snr P\nabout 1 0.1\n2 0.2\n3 0.3", {}, "line 2"),
        ("1,0.1\n2,0.2\nl3,0.3", {}, "line 3"),
        ("1,0.1\n2,0.2\nsecond code\n1,0.3", {}, "line 3"),
        ("1,0.1\n2,0,2\n3,0.3", {}, "line 2.*3 cells"),
        ("snr a b\n1 0.1 0.2\n2 0.1\n3 0.1 0.2", {"y_column": 2}, "line 3.*2 cells"),
        ("1;1,234\n2;0.5", {}, "decimal comma or thousands"),
        ("   1.0e-03 *\n\n 1 0.5\n 2 0.1", {}, "MATLAB"),
        ("", {}, "no table"),
        ("0.1\n0.2", {}, "no table"),
    ],
)
def test_nothing_is_guessed_or_dropped(read, text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


@pytest.mark.parametrize(
    "text",
    ["1,2\n" * 400_000, "1,2\n" * 120_000, "1," * 10**6, "1," * 1000, ("1," * 40 + "\n") * 90_000],
    ids=len,
)
def test_limits(read, text):
    with pytest.raises(LimitError):
        read(text)


def test_the_row_limit_is_exact(read, monkeypatch):
    monkeypatch.setattr("precise_bounds.reading.table.MAX_POINTS", 5)
    assert len(read("x,y\n" + "1,2\n" * 5).values) == 5
    with pytest.raises(LimitError):
        read("1,2\n" * 6)


@given(
    rows=st.lists(st.tuples(st.floats(-50, 200), st.floats(0, 1e9)), min_size=1, max_size=6),
    style=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,", "|."]),
    number=st.sampled_from(["{:.2f}", "{:.6E}", "{!r}", "{:12.4e}"]),
    head=st.sampled_from(["", "snr{}P\n", "Golay [24,12], 2024-01-02\n\nEb/N0{}bound\n", "% c\n"]),
    foot=st.sampled_from(["", "\n", "\nElapsed time is 1.5 seconds."]),
)
@settings(max_examples=200)
def test_written_tables_read_back(read, rows, style, number, head, foot):
    cells = [[number.format(value).replace(".", style[1]) for value in row] for row in rows]
    text = head.format(style[0]) + "\n".join(map(style[0].join, cells)) + foot
    assert pairs(read(text)) == [tuple(map(number_in, row)) for row in cells]


TOKENS = [*'12,;\t \n\n\n"#|-{', "0.5", "1e999", "nan", "snr", "FER", "bound", "errors", "frames"]


@given(st.lists(st.sampled_from(TOKENS), min_size=5, max_size=40).map("".join))
@settings(max_examples=300)
def test_any_text_gives_rows_or_a_clear_error(tmp_path, text):
    path = tmp_path / "fuzz"
    path.write_text(text)
    for reader in (lambda: read_columns(path).values, lambda: read_simulation(path).rates):
        try:
            assert len(reader()) > 0
        except InputError as error:
            assert "fuzz" in str(error)
