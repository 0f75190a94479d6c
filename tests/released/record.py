"""What the released versions offered and stored. The tests ask the same of today's version.

The files in `stored/` (1.0.0, commit 679c2c6), `stored-1.1.0/` (306d441) and `stored-1.2.0/`
(767cbfd) were written by running this script on those versions, and are never edited:

    git archive COMMIT --prefix=released/ | tar x && PYTHONPATH=released python record.py FOLDER
"""

import contextlib
import inspect
import json
import pickle
import re
import sys
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from typer.main import get_command

import precise_bounds as pb
from precise_bounds.cli import main
from precise_bounds.cli.commands import app
from precise_bounds.paper import reproduce

NAMES = (
    *("bch:15,7", "ebch:16,7", "hamming:7,4", "golay:23,12", "golay:24,12", "rm:1,4", "qr:17,9"),
    *("simplex:15,4", "repetition:5", "spc:8", "cyclic:7,0b1011", "crc:8,0x13", "ztcc:6,7,5"),
    *("tbcc:8,7,5", "random:12,6", "ldpc:12,3,6", "ra:12,4"),
)
HAMMING = [[1, 1, 0, 1, 1, 0, 0], [1, 0, 1, 1, 0, 1, 0], [0, 1, 1, 1, 0, 0, 1]]
FLOATS = "EbN0,union\n3,4.0312e-2\n6,1e-3\n40,0\n"
ANY_SPECTRUM = "truncated-union,pairwise,improved-union,improved-union-angle,list,sphere,tsb"
ANY_SPECTRUM += ",refined-divsalar,refined-sphere,refined-tsb,sphere-packing"

SPECTRA = {
    "spectrum": "spectrum golay:24,12",
    "spectrum-iowe": "spectrum hamming:7,4 --iowe",
    "spectrum-truncated": "spectrum bch:31,21 --max-weight 7",
    "spectrum-ensemble": "spectrum ldpc:12,3,6",
    "spectrum-ensemble-iowe": "spectrum ra:12,4 --iowe",
}
DOCUMENTS = {
    **SPECTRA,
    "table": "table hamming:7,4 spc:8 --ebn0 3 --bound improved-union,tsb --gain --digits 8",
    "table-bit": "table hamming:7,4 --esn0 1.5 --bound union,list --error bit --digits 8",
    "table-one": "table golay:24,12 --ebn0 3,50 --bound tsb",
    "table-best": "table hamming:7,4 --ebn0 3 --bound best --digits 8",
    "bracket": "bracket hamming:7,4 --ebn0 3,30 --digits 8",
    "solve": "solve golay:24,12 --target 1e-5 --bound list,de-caen --digits 6",
    "check": "check floats.csv --code hamming:7,4 --bound union",
    "simulate": "simulate hamming:7,4 --ebn0 1,3 --errors 20 --seed 1",
}
CERTIFICATES = {
    "certificate": "certify golay:24,12 --ebn0 12 --below 1e-25",
    "certificate-bit": "certify hamming:7,4 --esn0 5 --below 1e-2 --error bit",
    "certificate-truncated": "certify bch:31,21 --max-weight 8 --ebn0 9 --below 1e-4",
    "certificate-ensemble": "certify ldpc:12,3,6 --ebn0 9 --below 0.1",
}
VALUES = {
    "values": f"table bch:31,16 --bound {ANY_SPECTRUM},union,triplet,divsalar,de-caen",
    "values-truncated": f"table bch:63,39 --max-weight 14 --bound {ANY_SPECTRUM},triplet,de-caen",
    "values-ensemble": f"table random:30,10 --bound {ANY_SPECTRUM},union,divsalar",
}
COMMANDS = {
    **{f"{name}.{kind}": line for name, line in DOCUMENTS.items() for kind in ("json", "csv")},
    **{f"{name}.json": line for name, line in CERTIFICATES.items()},
    **{f"{name}.csv": f"{line} --ebn0 -2,3,8,40 --digits 20" for name, line in VALUES.items()},
}
LATER_DOCUMENTS = {
    "events": "spectrum ztcc:20,7,5,puncture=11/10 --events --max-weight 6",
    "spectrum-polar": "spectrum polar:32,16,crc=0x7",
    "table-estimates": "table golay:24,12 --ebn0 3 --bound partial-union,normal-approximation",
    "table-chosen": "table bch:15,7 --ebn0 2 --bound soft-list,meta-converse,second-moment",
    "bracket-capped": "bracket bch:31,16 --max-weight 8 --ebn0 5,20 --digits 5 --effort quick",
}
LATER_CERTIFICATES = {
    "certificate-above": "certify golay:24,12 --ebn0 3 --above 0.009",
    "certificate-converse": "certify random:24,12 --ebn0 2 --above 0.01",
    "certificate-capped": "certify bch:63,39 --max-weight 10 --ebn0 8 --below 1e-12 --effort quick",
    "certificate-table": "certify bch:15,11 --ebn0 2,12 --digits 4",
    "certificate-bit-table": "certify hamming:7,4 --ebn0 2,8 --digits 4 --error bit",
}
LATER_COMMANDS = {
    **{f"{x}.{kind}": line for x, line in LATER_DOCUMENTS.items() for kind in ("json", "csv")},
    **{f"{name}.json": line for name, line in LATER_CERTIFICATES.items()},
}
"""What version 1.1.0 added."""
THIRD_DOCUMENTS = {
    "sampled-spectrum": "spectrum golay:24,12 --sample",
    "compare": "compare rates.csv --code hamming:7,4",
    "ebn0-bracket": "bracket hamming:7,4 spc:8 --target 1e-5,1e-9",
    "bracket-bit": "bracket hamming:7,4 --esn0 2,9 --error bit --digits 5",
    "simulate-importance": "simulate golay:24,12 --ebn0 8 --method importance",
}
THIRD_CERTIFICATES = {
    "certificate-polar": "certify polar:64,32 --ebn0 5 --bound successive-cancellation",
    "certificate-distance": "certify golay:24,12 --ebn0 9 --bound bounded-distance,hard-decision",
    "certificate-bit-above": "certify hamming:7,4 --ebn0 3 --error bit --above 1e-3",
    "certificate-derived": "certify polar:32,12,crc=0x13 --max-weight 6 --ebn0 6 --bound list",
}
THIRD_COMMANDS = {
    **{f"{x}.{kind}": line for x, line in THIRD_DOCUMENTS.items() for kind in ("json", "csv")},
    **{f"{name}.json": line for name, line in THIRD_CERTIFICATES.items()},
}
"""What version 1.2.0 added."""


def write(file):
    """Run the command that writes that file, in the current folder."""
    Path("floats.csv").write_text(FLOATS)
    Path("rates.csv").write_text("Eb/N0,errors,frames\n6,100,28000\n7,100,7000000\n")
    line = (COMMANDS | LATER_COMMANDS | THIRD_COMMANDS)[file]
    if "crc=0x7" in line and hasattr(pb.Overlay, "accept_reading"):  # it may be CRC-8
        line += " --accept-reading"
    with contextlib.suppress(SystemExit):
        main([*line.split(), "-o", file])


def objects():
    """One of everything that can be pickled."""
    counted = pb.code("bch:15,5")
    counted.spectrum()
    comparison = pb.check("floats.csv", "hamming:7,4", "union")
    simulation = pb.simulate("hamming:7,4", [1, 3], errors=20, seed=1)
    result = pb.evaluate("golay:24,12", "refined-tsb", 3, digits=8, gain=True)
    certificate = pb.certify("hamming:7,4", 9, "1e-3")
    return {
        **{f"code-{name.replace(':', '-').replace(',', '-')}": pb.code(name) for name in NAMES},
        "code-generator": pb.code(np.array(HAMMING), matrix="generator"),
        "code-check": pb.code(np.array(HAMMING), matrix="check"),
        "code-counted": counted,
        "code-truncated": pb.code("bch:31,21", max_weight=6),
        "code-spectrum": pb.code(pb.Spectrum(3, 1, {3: 1}, name="triple")),
        "spectrum": pb.code("bch:31,21").spectrum(max_weight=7),
        "spectrum-iowe": pb.code("hamming:7,4").spectrum(iowe=True),
        "spectrum-ensemble": pb.code("ra:12,4").spectrum(iowe=True),
        "enclosure": pb.q_function(40, digits=30),
        "summary": result.code,
        "result": result,
        "result-best": pb.evaluate("hamming:7,4", "best", 60),
        "result-lower": pb.evaluate("hamming:7,4", "de-caen", esn0_db="1/3"),
        "table": pb.table(["hamming:7,4", "spc:8"], ["union", "list"], "2,4", error="bit"),
        "bracket": pb.bracket("hamming:7,4", 3, digits=8),
        "brackets": pb.bracket("hamming:7,4", [3, 30], digits=8),
        "threshold": pb.required_ebn0("hamming:7,4", "list", "1e-5", digits=6),
        "thresholds": pb.required_ebn0("hamming:7,4", ["list", "de-caen"], "1e-5", digits=6),
        "expansion": pb.expansion("hamming:7,4", "union"),
        "certificate": certificate,
        "certificate-disproved": pb.certify("hamming:7,4", 3, "1e-9"),
        "verdict": pb.verify(certificate),
        "comparison": comparison,
        "compared-value": comparison.rows[1],
        "simulation": simulation,
        "simulated-point": simulation.rows[0],
        "progress": pb.Progress("counting", 1, 2),
        "workers": pb.Workers(jobs=2),
    }


def later_objects():
    """What version 1.1.0 added to those."""
    names = ("polar:16,8", "pac:16,11", "polar:16,6,crc=0x7", "nr-polar:40,12", "rs:7,5")
    names += ("tbcc:8,7,5,puncture=11/10", "ztcc:6,7,5,crc=0x7", "bch:15,7,shorten=2")
    hamming, cut = pb.code("hamming:7,4"), pb.code("golay:24,12", max_weight=8)
    return {
        **{f"code-{re.sub('[^a-z0-9]+', '-', name)}": pb.code(name) for name in names},
        "code-turbo": pb.code("turbo:4,7,5"),
        "code-derived": hamming.extended().punctured([0]).dual(),
        "events": pb.code("ztcc:20,7,5").error_events(7),
        "overlay": pb.Overlay("floats.csv", "mine", column=2, rate="4/7"),
        "result-capped": pb.evaluate(cut, "union", 6, digits=6, cap=True),
        "result-chosen": pb.evaluate(hamming, "second-moment", 2, digits=6),
        "result-estimate": pb.evaluate(hamming, "normal-approximation", 2, digits=6),
        "bracket-capped": pb.bracket(cut, 6, digits=6, effort="quick"),
        "threshold-capped": pb.required_ebn0(cut, "best", "1e-9", digits=4, effort="quick"),
        "certificate-capped": pb.certify(cut, 9, "1e-11"),
        "certificate-table": pb.certify(hamming, [2, 9], digits=4),
    }


def third_objects():
    """What version 1.2.0 added to those."""
    gaps = pb.compare("rates.csv", "hamming:7,4")
    sampled, bracketed = pb.code("golay:24,12").sample_spectrum(), pb.code("bch:31,16")
    pb.bracket(bracketed, 3, error="bit", effort="quick")
    cut = pb.code("polar:32,12,crc=0x13", max_weight=6)
    order = Path("order.pc")
    order.write_text("8\nawgn\n*\n7 6 5 3 4 2 1 0\n")
    return {
        "code-systematic": pb.code("polar:16,8", systematic=True),
        "code-bracketed": bracketed,
        "code-lifted": pb.code([[0, 1, 2, -1], [1, -1, 0, 2]], lifting=3, puncture=[0]),
        "code-order": pb.code(order, k=4),
        "code-listed": pb.code([[0, 0, 0], [1, 1, 0], [0, 1, 1], [1, 0, 1]], systematic=True),
        "code-shortened": pb.code("golay:24,12").shortened([0, 1]),
        "gap": gaps[1],
        "gaps": gaps,
        "ebn0-bracket": pb.ebn0_bracket("hamming:7,4", "1e-5", error="bit"),
        "bracket-bit": pb.bracket("hamming:7,4", 3, error="bit"),
        "result-advised": pb.evaluate(cut, "list", 8),
        "sampled-spectrum": sampled,
        "sampled-count": sampled.rows[1],
        "simulation-importance": pb.simulate("golay:24,12", 40),
        "certificate-derived": pb.certify(cut, 6, bounds="list"),
        "certificate-bit": pb.certify("bch:31,16", 6, "1e-3", error="bit"),
    }


def _public(thing):
    names = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())}
    return sorted(name for name in names if not name.startswith("_"))


def described(thing):
    """All that a user can read from an object, as JSON would hold it."""
    if thing is None or isinstance(thing, bool | int | str):
        return thing
    if hasattr(thing, "_mpf_"):
        return " ".join(str(int(part)) for part in thing._mpf_)
    if isinstance(thing, Mapping):
        return {str(key): described(value) for key, value in thing.items()}
    if isinstance(thing, list | tuple):
        return [described(item) for item in thing]
    if type(thing).__name__ not in pb.__all__:
        return str(thing)
    facts = {"class": type(thing).__name__}
    facts |= {name: getattr(thing, name) for name in _public(thing)}
    if isinstance(thing, pb.Code):
        facts["counts"] = thing.spectrum().counts
        with contextlib.suppress(pb.InputError):  # an ensemble or a bare spectrum has no matrix
            for name in ("generator_matrix", "check_matrix"):
                facts[name] = ["".join(map(str, row)) for row in getattr(thing, name)()]
    return {name: described(fact) for name, fact in facts.items() if not inspect.ismethod(fact)}


def _arguments(function):
    """Each argument's place, or "keyword", and its default."""
    return {
        name: {
            "place": "keyword" if argument.kind == argument.KEYWORD_ONLY else place,
            "default": "required" if argument.default is argument.empty else repr(argument.default),
        }
        for place, (name, argument) in enumerate(inspect.signature(function).parameters.items())
    }


def _members(cls):
    members = {}
    for name in [*_public(cls), *(name for name in vars(cls) if name.endswith("__"))]:
        member = getattr(cls, name, None)
        if inspect.isfunction(member) and (name == "__init__" or not name.startswith("_")):
            members[name] = _arguments(member)
        elif not name.startswith("_") or (inspect.isfunction(member) and name not in _HOOKS):
            members[name] = {}
    return members


_HOOKS = ("__post_init__", "__reduce__", "__getstate__", "__setstate__")


def interface():
    """The public names with their members and arguments, and the commands with their flags."""
    things = {name: getattr(pb, name) for name in pb.__all__} | {"paper.reproduce": reproduce}
    commands = {"": get_command(app), **get_command(app).commands}
    return {
        **{
            name: _members(thing) if inspect.isclass(thing) else _arguments(thing)
            for name, thing in things.items()
        },
        **{
            f"precise-bounds {name}".strip(): {
                flag: {"takes a value": not option.is_flag}
                for option in command.params
                for flag in (*option.opts, *option.secondary_opts)
                if flag.startswith("-")
            }
            for name, command in commands.items()
        },
    }


def _dump(file, entries):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
    Path(file).write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    with contextlib.chdir(sys.argv[1]):
        release = ["1.0.0", "1.1.0", "1.2.0"].index(pb.__version__)
        for file in (COMMANDS, LATER_COMMANDS, THIRD_COMMANDS)[release]:
            write(file)
        makers = (objects, later_objects, third_objects)[: release + 1]
        made = {name: thing for make in makers for name, thing in make().items()}
        Path("pickles").mkdir(exist_ok=True)
        for name, thing in made.items():
            Path("pickles", f"{name}.pickle").write_bytes(pickle.dumps(thing))
        _dump("pickles.json", {name: described(thing) for name, thing in made.items()})
        _dump("interface.json", interface())
