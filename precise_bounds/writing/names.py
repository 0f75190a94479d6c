"""Codes and bounds by the names that a paper gives them. A name that isn't ours stays as it is."""

import re
from collections import Counter
from collections.abc import Iterable

from precise_bounds.facts import Origin
from precise_bounds.results.subject import CodeSummary, distinct_codes
from precise_bounds.results.wording import joined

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
    "wifi": "IEEE 802.11n LDPC {size}",
    "wimax": "IEEE 802.16e LDPC {size}",
    "nr-ldpc": "5G NR LDPC {size}",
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
    "successive-cancellation": "successive-cancellation bound",
    "cancellation-union": "successive-cancellation and union bound",
    "bounded-distance": "bounded-distance bound",
    "hard-decision": "hard-decision bound",
    "from-word-errors": "upper bound from word errors",
    "from-word-errors-lower": "lower bound from word errors",
    "best": "best upper bound",
    "best-ml": "best upper bound for ML decoding",
    "sphere-packing": "sphere-packing bound",
    "de-caen": "de Caen bound",
    "meta-converse": "meta-converse bound",
    "second-moment": "second-moment bound",
    "ensemble-floor": "ensemble floor",
    "best-lower": "best lower bound",
    "partial-union": "partial union sum",
    "normal-approximation": "normal approximation",
}
_NAMED_BY_SIZE = ("bch", "ebch", "hamming", "golay", "qr", "simplex", "ccsds", "wifi")
_OPTIONS = {
    "crc": "CRC {}",
    "conv": "precoder {}",
    "frozen": "frozen set {}",
    "info": "information set {}",
    "puncture": "punctured {}",
    "shorten": "shortened by {}",
    "link": "{}link",
    "variant": "variant {}",
    "bg": "base graph {}",
    "form": "{} form",
}
_ORDERS = {"5g": "5G order", "rm": "Reed–Muller order", "pw": "polarization-weight order"}
_NAME = re.compile(
    r"(?P<family>[a-z-]+):(?P<numbers>[0-9][0-9a-fox]*(?:,[0-9][0-9a-fox]*|,crc[^,= ]+)*)"
    r"(?P<options>(?:,[a-z]+=[^, ]+)*)(?P<changes> (?:shortened|punctured|extended|dualised).*)?"
)


def bound_name(bound: str, heading: bool = False) -> str:
    """The bound's name in a sentence, or as a heading."""
    name = BOUND_NAMES.get(bound, bound)
    return _capitalised(name) if heading and bound in BOUND_NAMES and bound != "de-caen" else name


def code_name(code: CodeSummary, heading: bool = False) -> str:
    """The family, the size, and every option that tells the code from its kin.

    As a `heading` it starts with a capital, unless the name is the user's own.

    >>> code_name(CodeSummary("polar:128,64,crc=0xe21", 128, 64, False, None, "computed"))
    'polar [128, 64] (CRC 0xe21)'
    """
    size = f"[{code.n}, {code.k}]"
    name = None if code._origin == Origin.FILE else _family_name(code.name, size)
    if name is None:
        name = code.name if size in code.name else f"{code.name} {size}"
    elif heading:
        name = _capitalised(name)
    return f"{name} ensemble" if code.ensemble and not name.endswith("ensemble") else name


def _family_name(typed: str, size: str) -> str | None:
    """A paper's name for a code that was named as FAMILY:NUMBERS,OPTIONS, and perhaps changed."""
    match = _NAME.fullmatch(typed)
    if not match or match["family"] not in FAMILY_NAMES:
        return None
    numbers, changes = match["numbers"].split(","), match["changes"]
    if changes and (match["options"] or match["family"] not in _NAMED_BY_SIZE):
        return None  # the size of the code that this one was made from is not known
    first = f"[{', '.join(numbers)}]" if changes else size
    name = FAMILY_NAMES[match["family"]].format(
        *numbers, "", size=first, rest=", ".join(map(_as_written, numbers[1:]))
    )
    return name + _options(match["options"]) + (f"{changes} to {size}" if changes else "")


def encoder_name(name: str) -> str:
    """The encoder of a named code, whose block length doesn't matter.

    >>> encoder_name("ztcc:96,133,171,puncture=110/101")
    'the (133, 171) convolutional encoder (punctured 110/101)'
    """
    match = _NAME.fullmatch(name)
    if not match or match["family"] not in ("ztcc", "tbcc") or match["changes"]:
        return f"the encoder of {name}"
    generators = ", ".join(match["numbers"].split(",")[1:])
    return f"the ({generators}) convolutional encoder{_options(match['options'])}"


def _options(options: str) -> str:
    remarks = [_option(*option.split("=", 1)) for option in options.split(",")[1:]]
    return f" ({', '.join(remarks)})" if remarks else ""


def _as_written(word: str) -> str:
    return word.upper() if word.startswith("crc") else word


def _option(key: str, value: str) -> str:
    if key == "crc" and value.startswith("crc"):
        return _as_written(value)
    if key == "order" and value in _ORDERS:
        return _ORDERS[value]
    return _OPTIONS.get(key, key + " {}").format(value)


def code_headings(codes: Iterable[CodeSummary]) -> dict[CodeSummary, str]:
    """For each code, the least heading that tells it from the others: none, if it is alone."""
    names = {code: code_name(code, heading=True) for code in dict.fromkeys(codes)}
    versions = Counter(names[code] for code in distinct_codes(names))

    def heading(code: CodeSummary) -> str:
        name, extent, reading = names[code] if len(versions) > 1 else "", "", ""
        twins = [other for other in names if names[other] == names[code] and other._counted]
        if code._counted and len({twin._extent for twin in twins}) > 1:
            extent = code._extent or "all weights"
        if code._counted and len({twin.reading for twin in twins}) > 1:
            reading = code.reading
        return joined(name, extent if name else _capitalised(extent), reading)

    return {code: heading(code) for code in names}


def _capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
