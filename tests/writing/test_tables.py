import csv
import html
import io
import re
import shutil
import string
import subprocess
from dataclasses import replace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

import precise_bounds as pb
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import printable
from precise_bounds.errors import InputError
from precise_bounds.results.sheet import Column, Sheet, split_number
from precise_bounds.stored import first_label
from precise_bounds.writing.latex_text import latex_prose, latex_text
from precise_bounds.writing.spectrum import spectrum_csv
from precise_bounds.writing.tables import render_sheet, unguarded
from tests.results.made import BCH, CAPPED, CONVERSE, ESTIMATE, NOTE, result, threshold

SNR = Column("Eb/N0 (dB)", "number")
NAMES = [
    "50%_a&b$.wd",
    "[x] first",
    "*star",
    "bch:63,39",
    "C:\\iffalse\\",
    "a{b ^^7b #1",
    "}--x''``!`",
    "Åé ñ ß σλ 中文 Жук 😀",
    "a\x00\x1b\n\r\t\udcffb",
    string.punctuation,
]
AWKWARD = Sheet(
    " ".join(NAMES),
    [Column("50%_a&b$", "text"), SNR, Column("value", "scientific"), Column("code", "text")],
    [(name, str(i), f"{i + 1}.5e-{i}", name) for i, name in enumerate(NAMES)],
    NAMES,
)


def values(digits, columns, rows):
    cell = "5." + "3" * (digits - 1) + "e-2419642"
    titles = [SNR, *(Column(f"improved-union {i}", "scientific") for i in range(columns))]
    return Sheet("Values", titles, [(str(i / 2), *[cell] * columns) for i in range(rows)], ["Up."])


SHAPES = {
    "fifty digits": values(50, 3, 3),
    "wide": values(15, 9, 3),
    "long": values(6, 2, 250),
    "thousands of digits": values(3000, 1, 2),
    "empty": values(6, 1, 0),
    "counts": Sheet("A", [Column("d", "number")] * 2, [("0", "7" * 400), ("1", "3/4"), ("2", "")]),
    "long name": Sheet("x/" * 500, [Column("code", "text")], [("W" * 100,)]),
    "long notes": replace(values(4, 1, 45), notes=["Many WORDS, and 中文 " * 300, "M" * 300]),
    "long groups": Sheet(
        "W " * 400,
        [SNR, *(Column("中" * 9, "number", group=g * 70) for g in ("W", "W", "a b"))],
        [("1/" + "3" * 60, "1", "-2.5", "")],
    ),
    "huge exponent": Sheet("A", values(1, 1, 0).columns, [("200", f"5.{'3' * 49}e-{'7' * 24}")]),
    **{
        f"near a limit {d}": values(d, c, 2) for d, c in ((13, 2), (15, 2), (9, 4), (11, 4), (9, 6))
    },
}


def compile_latex(folder, body, package, layout="{article}"):
    if not (shutil.which("pdflatex") and shutil.which("kpsewhich")):
        pytest.skip("pdflatex is not installed")
    for needed in (f"{package}.sty", layout.partition("{")[2][:-1] + ".cls"):
        if subprocess.run(["kpsewhich", needed], capture_output=True).returncode:
            pytest.skip(f"{needed} is not installed")
    start = rf"\documentclass{layout}\usepackage{{{package}}}\begin{{document}}"
    (folder / "page.tex").write_text(f"{start}\n{body}\n\\end{{document}}", encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "page.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    return done.stdout


def two_codes():
    """The shape of three bounds for two codes, to four digits."""
    return pb.Table(
        result(
            bound,
            "upper",
            f"1e-{db**2 * 15}",
            replace(BCH, name=f"bch:63,{k}", k=k),
            db,
            d_star=d_star,
        )
        for k in (39, 45)
        for db in range(0, 41, 5)
        for bound, d_star in (("union", None), ("improved-union", 63), ("tsb", None))
    )


@pytest.fixture(scope="module")
def every_kind():
    items = [
        two_codes(),
        pb.Table([CAPPED, CONVERSE, ESTIMATE]),
        pb.Bracket(CONVERSE, replace(CAPPED, _facts=(NOTE * 9,))),
        pb.Table([threshold("refined-tsb", "upper"), threshold("partial-union", "estimate")]),
        pb.code("random:40,20").spectrum(),
        pb.code("hamming:7,4").spectrum(iowe=True),
        pb.simulate("spc:3", 0, workers=pb.Workers(jobs=1)),
        pb.cross_check(lambda _: 0.01, "union", [0, 1], code="spc:3"),
    ]
    tables = [render_sheet(sheet, "latex") for sheet in (AWKWARD, *SHAPES.values())]
    return "\\clearpage\n".join([*tables, *(pb.render(item, "latex") for item in items)])


@pytest.mark.parametrize(
    "layout",
    [
        "{article}",
        "[twocolumn]{article}",
        "[twocolumn,12pt]{article}",
        "{IEEEtran}",
        "[onecolumn,draftcls]{IEEEtran}",
    ],
)
def test_latex_compiles_and_fits_the_page(tmp_path, every_kind, layout):
    log = compile_latex(tmp_path, every_kind, "booktabs", layout)
    assert not re.findall(r"Overfull.*|Float too large.*", log)


def test_a_table_takes_the_least_room_that_it_can():
    assert r"\begin{table}" in pb.render(pb.Bracket(CONVERSE, CAPPED), "latex")
    wide = pb.render(two_codes(), "latex")
    narrow_page, wide_page = wide.split(r"\else")
    assert wide.count(r"\begin{table*}") == wide.count(r"\caption") == 1
    assert (narrow_page.count(r"\toprule"), wide_page.count(r"\toprule")) == (2, 1)
    assert r"\multicolumn{4}{c}{BCH [63, 39]} & \multicolumn{4}{c@{}}{BCH [63, 45]}" in wide_page


def test_a_long_table_has_one_number_and_one_label():
    latex = render_sheet(SHAPES["long"], "latex")
    assert latex.count(r"\caption") - latex.count("{table}{-1}") == latex.count(r"\label") == 1
    assert latex.count("(continued)") > 4


def test_latex_aligns_points_and_signs():
    rows = [("0.25", "4.000e0"), ("10", "-1.2e-03"), ("", "0"), ("1", "nan")]
    latex = render_sheet(Sheet("C", [SNR, Column("v", "scientific")], rows), "latex")
    assert latex.splitlines()[7:15] == [
        r"\begin{tabular}{@{}rl@{}}",
        r"\toprule",
        r"$E_b/N_0$ (dB) & v \\",
        r"\midrule",
        r"$0.25$ & $\phantom{-}4.000\times10^{0}$ \\",
        r"$10\phantom{.00}$ & $-1.2\times10^{-3}$ \\",
        r" & $\phantom{-}0$ \\",
        r"$1\phantom{.00}$ & nan \\",
    ]


def test_symbols_are_mathematics_only_as_whole_words():
    text = "(k = 4), N0/2; 1e-09 0x1e5 a/Eb/N0 d*.wd"
    assert latex_prose(text) == r"($k = 4$), $N_0/2$; $1\times10^{-9}$ 0x1e5 a/Eb/N0 d*.wd"


@pytest.mark.parametrize(("digits", "columns", "rows"), [(50, 3, 3), (54, 9, 70), (3000, 1, 2)])
def test_splitting_a_latex_table_loses_no_digit(digits, columns, rows):
    latex = render_sheet(values(digits, columns, rows), "latex")
    threes = re.findall(r"\$(?:5\.)?(3+)(?:\\backslash|\\times)", latex)
    assert sum(map(len, threes)) == (digits - 1) * columns * rows
    assert latex.count("10^{-2419642}") == columns * rows


def test_latex_text_forms_no_ligature_or_argument():
    assert latex_text("[a]--b''") == "{}[a]-{}-b'{}'"


def test_pgfplots_reads_every_number_whatever_the_names(tmp_path):
    (tmp_path / "data.csv").write_text(render_sheet(AWKWARD, "csv"), encoding="utf-8")
    body = r"""\pgfplotstableread[col sep=comma]{data.csv}\data
    \pgfplotstableforeachcolumnelement{value}\of\data\as\cell{\typeout{read:\cell}}
    \begin{tikzpicture}\begin{semilogyaxis}
    \addplot table[col sep=comma, x index=1, y=value]{data.csv};
    \end{semilogyaxis}\end{tikzpicture}"""
    log = compile_latex(tmp_path, body, "pgfplotstable")
    assert re.findall(r"read:(\S+)", log) == AWKWARD.cells(2)


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("50%_a&b$.wd", "50%_a&b$.wd"),
        ("bch:63,39", "bch:63;39"),
        ('say "a"', 'say "a"'),
        ("=1+1", "'=1+1"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("-2+3", "'-2+3"),
        ("a,+b", "a;'+b"),
        ("\t=1", r"\t=1"),
    ],
)
def test_csv_text(name, written):
    sheet = Sheet("c", [Column("x", "number"), Column("code", "text")], [("-1.5", name)], ["n"])
    rows = list(csv.reader(io.StringIO(render_sheet(sheet, "csv"))))
    assert rows == [["x", "code"], ["-1.5", written]]


@given(st.text(string.punctuation + "a1 \né", min_size=1).filter(lambda text: text.strip(" ")))
@example("[a](b) ![a](b) <b> a|b \\| &amp; **a**")
@example("1. item")
@example("[a]: b")
@example("---")
def test_markdown_shows_any_text_as_it_is(name):
    markdown = render_sheet(Sheet(name, [Column(name, "text")], [(name,)], [name]), "markdown")
    page = MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markdown)
    shown = re.findall(r"<(?:p|th|td)\b[^>]*>([^<]*)</", page)
    assert list(map(html.unescape, shown)) == [printable(name).strip()] * 4


def test_text_ends_in_a_newline_and_other_formats_are_refused():
    assert render_sheet(AWKWARD, "text") == f"{AWKWARD}\n"
    with pytest.raises(InputError, match="markdown"):
        render_sheet(AWKWARD, "docx")


@given(st.text("'\"=+-@;, a1", max_size=8))
@example("a;=1+1;.wd")
def test_one_guard_keeps_text_from_running_and_can_be_undone(name):
    table = render_sheet(Sheet("", [Column("name", "text")], [(name,)]), "csv")
    spectrum = spectrum_csv(Spectrum(1, 1, {1: 1}, name=name, reading=name))
    (in_table,), (row, _) = (
        list(csv.DictReader(io.StringIO(x))) or [{}] for x in (table, spectrum)
    )
    assert unguarded(row["name"]) == unguarded(row["reading"]) == name
    for cell in (in_table.get("name", ""), row["name"], row["reading"]):
        assert split_number(cell) or not re.search(r'(^|;)[ "]*[-=+@]', cell)


def test_labels_of_the_first_version_are_unguarded_as_they_were_guarded():
    cells = ["''a", "'=a;'=b", "'a"]
    assert [first_label(c) for c in cells] == ["'a", "=a;'=b", "'a"]
