import re
from dataclasses import replace

import pytest

import precise_bounds as pb
from precise_bounds.bounds import registry
from precise_bounds.cli import main
from precise_bounds.facts import CountLimited, Fact, LeftOut
from precise_bounds.reading.code_names import FAMILIES
from precise_bounds.results.sampled_spectrum import SampledCount, SampledSpectrum
from precise_bounds.results.subject import CodeSummary
from precise_bounds.writing.journal import journal_sheet
from precise_bounds.writing.names import BOUND_NAMES, FAMILY_NAMES, code_name
from tests.results.made import BCH, CAPPED, CAPS, CONVERSE, noting, result, threshold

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
    assert "Lower limits: the de Caen bound and the x." in sheet.notes
    assert "Upper limits: the tangential-sphere bound." in sheet.notes
    assert sheet.advice == (
        "BCH [63, 39] at 0 dB: lower de-caen, upper tsb.",
        "BCH [63, 39] at 1, 2 dB: lower x, upper tsb.",
    )


def test_a_brackets_footnote_does_not_grow_with_its_rows():
    def footnote(count):
        rows = [
            pb.Bracket(
                result(("de-caen", "meta-converse")[db % 2], "lower", "0.001", db=db),
                noting(replace(CAPPED, ebn0_db=db), [CAPS, LeftOut("soft-list", 10.0 + db)]),
            )
            for db in range(count)
        ]
        return " ".join(journal_sheet(pb.Table(rows)).notes)

    assert footnote(2) == footnote(20) and len(footnote(2)) < 320
    assert "de Caen" in footnote(2) and "weights up to" not in footnote(2)


def test_a_caption_names_four_codes_and_their_size_once():
    codes = ["golay:24,12", "tbcc:12,7,5", "crc:12,0x180f", "random:24,12"]
    sheet = journal_sheet(pb.table(codes, "union", [3], digits=3))
    assert sheet.caption.count("[24, 12]") == 1 and "Golay" in sheet.caption


def test_error_events_name_their_encoder():
    latex = pb.render(pb.code("ztcc:8,5,7").error_events(), "latex")
    assert (
        "Error events of the (5, 7) convolutional encoder" in latex and "$6$ & $2$ & $4$" in latex
    )


@pytest.mark.parametrize("format", ["text", "latex", "json"])
def test_a_simulation_says_how_its_code_was_read(format):
    simulation = pb.simulate("crc:4,0xb", 0, workers=pb.Workers(jobs=1))
    assert "CRC of degree 3" in pb.render(simulation, format)


def test_advice_is_for_the_author_and_the_rest_for_the_reader():
    class ForReaders(Fact):
        def __str__(self):
            return "There are 2^39 words, and --this is no flag."

    latex = pb.render(noting(CAPPED, [CAPS, CountLimited("quick"), ForReaders()]), "latex")
    comments = [line for line in latex.splitlines() if line.startswith("%")]
    assert comments[1:] == [f"% {CountLimited('quick')}"]
    assert "There are $2^{39}$ words" in latex and latex.count("effort") == 2


@pytest.mark.parametrize("others", [[], [pb.evaluate("golay:24,12", ebn0_db=3)]])
@pytest.mark.parametrize("row", [CAPPED, noting(CAPPED, [CAPS])], ids=["text", "fact"])
def test_how_far_a_code_was_counted_is_printed_once(row, others):
    footnote = " ".join(journal_sheet(pb.Table([row, *others])).notes)
    assert footnote.lower().count("weights up to 12") == 1
    assert "higher weights in the soft-list bound" in footnote


def test_a_users_name_gets_no_capital():
    mine = replace(BCH, name="polar codes.txt", origin="file: polar codes.txt")
    sheet = journal_sheet(
        pb.Table([result("tsb", "upper", code=mine), result("list bound", "upper")])
    )
    assert [(column.group, column.title) for column in sheet.columns[1:]] == [
        ("polar codes.txt [63, 39]", "Tangential-sphere bound"),
        ("BCH [63, 39]", "list bound"),
    ]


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


def test_a_sampled_spectrum_has_a_papers_caption_and_is_called_an_estimate():
    rows = (SampledCount(8, 760.5, (700.0, 820.0), "sampled"),)
    sheet = journal_sheet(SampledSpectrum("golay:24,12", 24, 12, 8, 1, 0.95, rows, "mine"))
    assert sheet.caption == "Estimated weight spectrum of Golay [24, 12]"
    assert "not proven" in sheet.notes[0] and sheet.notes[-1] == "Golay [24, 12]: mine."
