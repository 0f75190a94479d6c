import pickle
from dataclasses import replace

import pytest

import precise_bounds as pb
from precise_bounds import facts
from precise_bounds.cli.spelling import with_flags
from tests.results.made import BCH, CAPPED, CAPS, CONVERSE, noting, threshold

ADVICE = (
    facts.CountLimited("normal"),
    facts.CapsWouldHelp("list"),
    facts.LeftOut("soft-list", 1.2),
)
ODD = replace(BCH, name="`k=3`.txt", reading="column `cap=True`")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, "Weights up to 12 are counted, and 13 to 63 are capped by Johnson's bounds for"),
        ({"counted": 4, "designed_distance": 9}, "rules out weights below 9, and 9 to 63 are"),
        ({"counted": 0}, "No weight is counted, and 1 to 63"),
        ({"ensemble": True}, "capped by C(n, w)."),
        ({"divisor": 4, "all_ones": True}, "multiples of 4 and its all-ones word."),
        ({"sources": (facts.CapSource.LINEAR_PROGRAM,)}, "in all and Delsarte's linear program."),
    ],
)
def test_caps_in_words(changes, words):
    assert words in str(replace(CAPS, **changes))


def test_notes_are_plain_strings_and_the_facts_survive_copying():
    row = pickle.loads(pickle.dumps(replace(noting(CAPPED, [CAPS, *ADVICE]), bound="best")))
    assert {type(note) for note in row.notes} == {str} and row._facts == (CAPS, *ADVICE)
    assert "about 1 second of" in row.notes[-1] and "`cap=True`" in row.notes[2]
    assert "effort" not in str(replace(row, _facts=()))


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "csv", "json"])
def test_the_command_line_respells_our_advice_and_no_users_text(format):
    row = noting(replace(CAPPED, code=ODD), ADVICE)
    for item in (row, pb.Bracket(CONVERSE, row), noting(threshold("a", "upper", ODD), ADVICE)):
        with facts.options_spelled(with_flags):
            text = pb.render(item, format)
        assert all(flag in text for flag in ("--effort thorough", "add --cap", "--bound soft-list"))
        assert "k=3" in text and "--k" not in text and "column --cap" not in text
        assert "--" not in pb.render(item, format).replace("---", "").split("The count")[1]
