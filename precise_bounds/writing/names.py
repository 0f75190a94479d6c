"""Codes and bounds by the names that a paper gives them. A name that isn't ours stays as it is."""

import re
from collections import Counter
from collections.abc import Iterable

from precise_bounds.results.statements import Statement
from precise_bounds.results.subject import CodeSummary, distinct_codes

# {size} is [n, k], {0} and {1} are the name's numbers, and {rest} is all of them but the first.
FAMILY_NAMES = {
    "bch": "BCH {size}",
    "ebch": "extended BCH {size}",
    "hamming": "Hamming {size}",
    "golay": "Golay {size}",
    "rm": "Reed–Muller {size}",
    "qr": "quadratic-residue {size}",
    "simplex": "simplex {size}",
    "repetition": "repetition {size}",
    "spc": "single-parity-check {size}",
    "cyclic": "cyclic {size} ({rest})",
    "crc": "CRC {size} ({rest})",
    "polar": "polar {size}",
    "pac": "PAC {size}",
    "nr-polar": "5G NR polar {size}",
    "ztcc": "zero-tail convolutional {size} ({rest})",
    "tbcc": "tail-biting convolutional {size} ({rest})",
    "ccsds": "CCSDS LDPC {size}",
    "lte-turbo": "LTE turbo {size}",
    "random": "random {size}",
    "ldpc": "({rest})-regular LDPC {size}",
    "ra": "repeat-accumulate {size}",
    "turbo": "turbo {size} ({rest})",
    "rs": "binary Reed–Solomon {size} (symbols {0}, {1})",
}
BOUND_NAMES = {
    "union": "union bound",
    "truncated-union": "truncated union bound",
    "pairwise": "pairwise bound",
    "triplet": "triplet-wise bound",
    "improved-union": "improved union bound",
    "improved-union-angle": "angle-improved union bound",
    "list": "list bound",
    "soft-list": "soft-list bound",
    "divsalar": "Divsalar bound",
    "refined-divsalar": "refined Divsalar bound",
    "sphere": "sphere bound",
    "refined-sphere": "refined sphere bound",
    "tsb": "tangential-sphere bound",
    "refined-tsb": "refined tangential-sphere bound",
    "best": "best upper bound",
    "sphere-packing": "sphere-packing bound",
    "de-caen": "de Caen bound",
    "meta-converse": "meta-converse bound",
    "second-moment": "second-moment bound",
    "ensemble-floor": "ensemble floor",
    "best-lower": "best lower bound",
    "partial-union": "partial union sum",
    "normal-approximation": "normal approximation",
}
_NAMED_BY_SIZE = ("bch", "ebch", "hamming", "golay", "qr", "simplex", "ccsds")
_OPTIONS = {
    "crc": "CRC {}",
    "conv": "precoder {}",
    "frozen": "frozen set {}",
    "puncture": "punctured {}",
    "shorten": "shortened by {}",
    "link": "{}link",
    "form": "{} form",
}
_ORDERS = {"5g": "5G order", "rm": "Reed–Muller order", "pw": "polarization-weight order"}
_NAME = re.compile(
    r"(?P<family>[a-z-]+):(?P<numbers>[0-9][0-9a-fox]*(?:,[0-9][0-9a-fox]*)*)"
    r"(?P<options>(?:,[a-z]+=[^, ]+)*)(?P<derived> (?:shortened|punctured|extended|dualised).*)?"
)


def bound_name(bound: str) -> str:
    return BOUND_NAMES.get(bound, bound)


def statement_name(row: Statement) -> str:
    """A bound's name, or an estimate's with a warning."""
    return bound_name(row.bound) + " (estimate)" * (row.side == "estimate")


def code_name(code: CodeSummary) -> str:
    """The family, the size, and every option that tells the code from its kin.

    >>> code_name(CodeSummary("polar:128,64,crc=0xe21", 128, 64, False, None, "computed"))
    'polar [128, 64] (CRC 0xe21)'
    """
    size, match = f"[{code.n}, {code.k}]", _NAME.fullmatch(code.name)
    numbers = match["numbers"].split(",") if match else []
    template = FAMILY_NAMES.get(match["family"], "") if match else ""
    if match and match["derived"] and (match["options"] or match["family"] not in _NAMED_BY_SIZE):
        template = ""  # the size of the code that this one was made from is not known
    if not (match and template) or code.origin == f"file: {code.name}":
        name = code.name if size in code.name else f"{code.name} {size}"
    else:
        first = f"[{', '.join(numbers)}]" if match["derived"] else size
        name = template.format(*numbers, "", size=first, rest=", ".join(numbers[1:]))
        name += _options(match["options"])
        name += f"{match['derived']} to {size}" if match["derived"] else ""
    return name + " ensemble" * (code.ensemble and not name.endswith("ensemble"))


def encoder_name(name: str) -> str:
    """The encoder of a named code, whose block length doesn't matter.

    >>> encoder_name("ztcc:96,133,171,puncture=110/101")
    'the (133, 171) convolutional encoder (punctured 110/101)'
    """
    match = _NAME.fullmatch(name)
    if not match or match["family"] not in ("ztcc", "tbcc") or match["derived"]:
        return f"the encoder of {name}"
    generators = ", ".join(match["numbers"].split(",")[1:])
    return f"the ({generators}) convolutional encoder{_options(match['options'])}"


def _options(options: str) -> str:
    remarks = [_option(*option.split("=", 1)) for option in options.split(",")[1:]]
    return f" ({', '.join(remarks)})" * bool(remarks)


def _option(key: str, value: str) -> str:
    if key == "order" and value in _ORDERS:
        return _ORDERS[value]
    return _OPTIONS.get(key, key + " {}").format(value)


def code_headings(codes: Iterable[CodeSummary]) -> dict[CodeSummary, str]:
    """For each code, the least text that tells it from the others: none, if there is no other."""
    names = {code: code_name(code) for code in dict.fromkeys(codes)}
    versions = Counter(names[code] for code in distinct_codes(names))

    def heading(code: CodeSummary) -> str:
        parts = [names[code]] * (len(versions) > 1)
        if versions[names[code]] > 1 and code._counted:
            twins = [other for other in names if names[other] == names[code] and other._counted]
            parts += [code._extent or "all weights"] * (len({c._extent for c in twins}) > 1)
            parts += [code.reading] * (len({c.reading for c in twins}) > 1)
        return ", ".join(filter(None, parts))

    return {code: heading(code) for code in names}


def capitalised(text: str) -> str:
    """`text` as a heading. It gets a capital only if it starts with words of ours."""
    ours = (*BOUND_NAMES.values(), *FAMILY_NAMES.values(), "weights up to ", "all weights")
    known = text.startswith(tuple(filter(None, (re.split(r"[{(]", name)[0] for name in ours))))
    return text[0].upper() + text[1:] if known and not text.startswith("de ") else text


def listed(names: Iterable[str]) -> str:
    """As in "a, b and c"."""
    *others, last = dict.fromkeys(names)
    return f"{', '.join(others)} and {last}" if others else last
