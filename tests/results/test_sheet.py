import pickle

import pytest

from precise_bounds.results.sheet import Column, Sheet

COLUMNS = [Column("name", "text"), Column("dB", "number"), Column("value", "scientific")]


def test_points_and_exponents_line_up():
    rows = [("中文", "-0.25", "-1.2e-3"), ("e\u0301", "10", "5.4e-2419642"), ("", "", "0")]
    assert str(Sheet("", COLUMNS, rows)).splitlines() == [
        "name     dB  value",
        "----  -----  -------------",
        "中文  -0.25  -1.2e-3",
        "e\u0301     10      5.4e-2419642",
        "                0",
    ]


def test_short_counts_are_not_padded_to_huge_ones():
    sheet = Sheet("", [Column("A", "number")], [("1",), ("9" * 5000,)])
    assert str(sheet).splitlines()[2:] == ["1", "9" * 5000]


def test_control_characters_never_reach_the_terminal():
    name = "a\x1b[2J\n\u202e\udcff"
    text = str(Sheet(name, COLUMNS, [(name, "1", "0")], [name]))
    assert text.count(r"a\x1b[2J\n\u202e\udcff") == 3


def test_html_escapes_every_part():
    name = "<script>&"
    page = Sheet(name, [Column(name, "number")], [(name,)], [name])._repr_html_()
    assert "<script>" not in page
    assert page.count("&lt;script&gt;&amp;") == 4


def test_a_sheet_is_a_value():
    sheet = Sheet("c", COLUMNS, [["a", "1", "0"]], ["note"])
    assert {pickle.loads(pickle.dumps(sheet))} == {sheet}


def test_a_ragged_row_is_refused():
    with pytest.raises(ValueError, match="one cell for each column"):
        Sheet("c", COLUMNS, [("a", "1")])
