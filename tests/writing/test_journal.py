import re
from dataclasses import replace

import pytest

import precise_bounds as pb
from precise_bounds.bounds import registry
from precise_bounds.cli import main
from precise_bounds.codes.families.names import FAMILIES
from precise_bounds.results.subject import CodeSummary
from precise_bounds.writing.journal import journal_sheet
from precise_bounds.writing.names import BOUND_NAMES, FAMILY_NAMES, code_name
from tests.results.made import BCH, CAPPED, CONVERSE, result, threshold

OTHER = CodeSummary("bch:63,45", 63, 45, False, None, "computed")


def test_every_family_and_bound_has_a_papers_name():
    assert set(FAMILIES) <= set(FAMILY_NAMES) and set(registry.BOUND_NAMES) <= set(BOUND_NAMES)


@pytest.mark.parametrize(
    ("name", "ensemble", "expected"),
    [
        ("ebch:8,4", False, "extended BCH [8, 4]"),
        ("rm:1,3", False, "Reed–Muller [8, 4]"),
        ("ldpc:8,2,4", True, "(2, 4)-regular LDPC [8, 4] ensemble"),
        ("nr-polar:8,4,link=down", False, "5G NR polar [8, 4] (downlink)"),
        ("bch:15,11,shorten=7", False, "BCH [8, 4] (shortened by 7)"),
        ("hamming:7,4 extended", False, "Hamming [7, 4] extended to [8, 4]"),
        ("bch:63,39.txt", False, "bch:63,39.txt [8, 4]"),
        ("mine:8,4", True, "mine:8,4 [8, 4] ensemble"),
        ("[8, 4] code", False, "[8, 4] code"),
    ],
)
def test_names_of_codes(name, ensemble, expected):
    assert code_name(CodeSummary(name, 8, 4, ensemble, None, "computed")) == expected


def test_columns_stand_under_their_code():
    rows = [result("tsb", "upper"), result("tsb", "upper", code=OTHER), CONVERSE]
    sheet = journal_sheet(pb.Table(rows))
    assert [(column.group, column.title) for column in sheet.columns[1:]] == [
        ("BCH [63, 39]", "Tangential-sphere bound"),
        ("BCH [63, 39]", "Meta-converse bound"),
        ("BCH [63, 45]", "Tangential-sphere bound"),
    ]
    assert sheet.rows == (("3", "1.24e-2", rows[2].text, "1.24e-2"),)
    assert sheet.caption.endswith("probability of BCH [63, 39] and BCH [63, 45]")


def test_versions_of_one_code_are_told_apart():
    whole = result("tsb", "upper", code=replace(BCH, known_up_to=None))
    groups = [column.group for column in journal_sheet(pb.Table([CAPPED, whole])).columns]
    assert groups == ["", "Weights up to 12", "All weights"]


def test_a_bracket_says_which_bound_gives_each_limit_where():
    lowers = [result(bound, "lower", db=db) for db, bound in enumerate(["de-caen", "x", "x"])]
    sheet = journal_sheet(
        pb.Table(pb.Bracket(r, result("tsb", "upper", db=r.ebn0_db)) for r in lowers)
    )
    assert "The lower limit is the de Caen bound at 0 dB and the x from 1 to 2 dB." in sheet.notes
    assert "The upper limit is the tangential-sphere bound." in sheet.notes


def test_error_events_name_their_encoder():
    latex = pb.render(pb.code("ztcc:8,5,7").error_events(), "latex")
    assert (
        "Error events of the (5, 7) convolutional encoder" in latex and "$6$ & $2$ & $4$" in latex
    )


@pytest.mark.parametrize("format", ["text", "latex", "json"])
def test_a_simulation_says_how_its_code_was_read(format):
    simulation = pb.simulate("crc:4,0xb", 0, workers=pb.Workers(jobs=1))
    assert "CRC of degree 3" in pb.render(simulation, format)


def test_advice_on_flags_is_for_the_author_and_the_rest_for_the_reader():
    notes = ("Weights up to 12 are counted; 2^39 caps the rest.", "Give --effort.")
    latex = pb.render(replace(CAPPED, notes=notes), "latex")
    assert [line for line in latex.splitlines() if "effort" in line] == ["% Give --effort."]
    assert latex.count("up to 12 are counted") == 1 and "$2^{39}$ caps" in latex


@pytest.mark.parametrize("others", [[], [pb.evaluate("golay:24,12", ebn0_db=3)]])
def test_how_far_a_code_was_counted_is_said_once(others):
    latex = pb.render(pb.Table([CAPPED, *others]), "latex")
    assert latex.lower().count("weights up to 12") == 1


def test_a_caption_is_text_and_hides_nothing_that_the_proof_rests_on():
    row = threshold("tsb", "upper", replace(BCH, reading="read as a check matrix"))
    latex = pb.render(row, "latex", caption=r"50% of \x at Eb/N0", label="tab:a_b")
    assert r"\caption{50\% of \textbackslash{}x at $E_b/N_0$}\label{tab:a_b}" in latex
    assert "weights up to 12; read as a check matrix" in latex and "rounded up" in latex
    assert r"\label{tab:bch-63-39-target-tsb}" in pb.render(row, "latex", caption="Mine")


@pytest.mark.parametrize(
    ("format", "options"),
    [("csv", {"caption": "a"}), ("latex", {"label": "a}b"}), ("latex", {"caption": "a" * 10**5})],
)
def test_a_caption_or_label_that_cannot_be_used_is_refused(format, options):
    with pytest.raises(pb.InputError, match=r"caption|label"):
        pb.render(CAPPED, format, **options)


@pytest.mark.parametrize(
    "line",
    [
        "table spc:3 --ebn0 1",
        "solve spc:3 --target 0.01",
        "spectrum spc:3",
        "simulate spc:3 --ebn0 1",
    ],
)
def test_commands_take_a_caption_and_a_label(line, capsys):
    with pytest.raises(SystemExit):
        main(f"{line} --jobs 1 --format latex --caption Mine --label t:1".split())
    assert re.findall(r"\\caption.*", capsys.readouterr().out) == [r"\caption{Mine}\label{t:1}"]
