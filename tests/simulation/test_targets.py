import json

import pytest

import precise_bounds as pb
from precise_bounds.cli import main

QUICK = {"effort": "quick", "workers": pb.Workers(jobs=1)}


@pytest.mark.parametrize(("target", "error"), [("1e-2", "word"), ("1e-6", "word"), ("1e-3", "bit")])
def test_the_interval_meets_a_tight_bracket_and_is_narrow(target, error):
    (row,) = pb.estimated_ebn0("bch:31,21", target, error=error, **QUICK)
    proven = pb.ebn0_bracket("bch:31,21", target, error=error)
    lower, upper = row.interval_db
    assert lower <= row.ebn0_db <= upper and float(upper - lower) < 0.25
    assert lower <= proven.upper_db and proven.lower_db <= upper


def test_codes_are_ranked_and_equal_ones_share_a_rank(capsys):
    line = "simulate spc:3 hamming:7,4 cyclic:7,0xb --target 1e-2,1e-9 --effort quick"
    for format in ("json", "text"):
        with pytest.raises(SystemExit):
            main([*line.split(), "--format", format])
            raise SystemExit
        if format == "json":
            rows = json.loads(capsys.readouterr().out)["rows"]
    assert [row["rank"] for row in rows] == [3, 3, 1, 1, 1, 1]
    assert {"code", "target", "ebn0_db", "interval_db", "rank"} <= rows[0].keys()
    text = capsys.readouterr().out
    assert text.count("not proven") == 1 and text.index("\ncyclic") < text.index("\nspc:3")


def test_several_codes_give_what_each_gives_alone(tmp_path):
    names = ["hamming:7,4", "spc:3"]
    both = pb.simulate(names, [1, 3], **QUICK)
    assert list(both) == [pb.simulate(name, [1, 3], **QUICK) for name in names]
    assert list(both.to_pandas()["code"]) == [names[0]] * 2 + [names[1]] * 2
    header = str(both).splitlines()[2]
    assert len(header) <= 100 and header.count("lower") == 1
    for format in ("latex", "markdown", "json"):
        assert "estimate" in pb.render(both, format)
    pb.plot(both, tmp_path / "both.svg")
