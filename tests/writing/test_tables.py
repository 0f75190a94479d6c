import csv
import html
import io
import re
import shutil
import string
import subprocess

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import printable
from precise_bounds.errors import InputError
from precise_bounds.results.sheet import Column, Sheet, split_number
from precise_bounds.writing.latex_text import latex_text
from precise_bounds.writing.spectrum import spectrum_csv
from precise_bounds.writing.tables import render_sheet, unguarded

SNR = Column("Eb/N0 (dB)", "number", r"$E_b/N_0$ (dB)")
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
}


def compile_latex(folder, body, package):
    if not (shutil.which("pdflatex") and shutil.which("kpsewhich")):
        pytest.skip("pdflatex is not installed")
    if subprocess.run(["kpsewhich", f"{package}.sty"], capture_output=True).returncode:
        pytest.skip(f"{package} is not installed")
    start = rf"\documentclass{{article}}\usepackage{{{package}}}\begin{{document}}"
    (folder / "page.tex").write_text(f"{start}\n{body}\n\\end{{document}}", encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "page.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    return done.stdout


def test_latex_compiles_and_fits_the_page(tmp_path):
    tables = [render_sheet(sheet, "latex") for sheet in (AWKWARD, *SHAPES.values())]
    log = compile_latex(tmp_path, "\\clearpage\n".join(tables), "booktabs")
    assert not re.findall(r"Overfull.*|Float too large.*", log)


def test_latex_aligns_points_and_exponents():
    rows = [("0.25", "4.000e0"), ("10", "-1.2e-03"), ("", "0"), ("1", "nan")]
    latex = render_sheet(Sheet("C", [SNR, Column("v", "scientific")], rows), "latex")
    assert latex.splitlines()[5:13] == [
        r"\begin{tabular}{@{}rr@{}l@{}}",
        r"\toprule",
        r"$E_b/N_0$ (dB) & \multicolumn{2}{c}{v} \\",
        r"\midrule",
        r"$0.25$ & $4.000$ & ${}\times10^{0}$ \\",
        r"$10\phantom{.00}$ & $-1.2$ & ${}\times10^{-3}$ \\",
        r" & $0$ & \\",
        r"$1\phantom{.00}$ & nan & \\",
    ]


@pytest.mark.parametrize(("digits", "columns", "rows"), [(50, 3, 3), (54, 9, 70), (3000, 1, 2)])
def test_splitting_a_latex_table_loses_no_digit(digits, columns, rows):
    latex = render_sheet(values(digits, columns, rows), "latex")
    threes = re.findall(r"\$(?:5\.)?(3+)(?:\\backslash)?\$", latex)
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
    assert [unguarded(c, first_version=True) for c in cells] == ["'a", "=a;'=b", "'a"]
