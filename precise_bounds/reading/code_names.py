"""Names such as `bch:63,39` and `polar:128,64,crc=0xe21`: the registry of families."""

import difflib
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from precise_bounds.any_code import Code
from precise_bounds.codes.algebra.polynomials import degree
from precise_bounds.codes.counting.plans import Construction
from precise_bounds.codes.derived import shortened_by
from precise_bounds.codes.families import bch, cyclic, ldpc, polar, quadratic_residue, turbo
from precise_bounds.codes.families.ccsds import ccsds
from precise_bounds.codes.families.convolutional import convolutional
from precise_bounds.codes.families.crc import crc, crc_polynomial
from precise_bounds.codes.families.gallager import gallager
from precise_bounds.codes.families.nr_polar import nr_polar
from precise_bounds.codes.families.random_codes import RandomEnsemble
from precise_bounds.codes.families.reed_muller import reed_muller
from precise_bounds.codes.families.reed_solomon import reed_solomon
from precise_bounds.codes.families.repeat_accumulate import repeat_accumulate
from precise_bounds.display import brief, printable
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_LENGTH
from precise_bounds.reading import notation

FrozenReader = Callable[[str, Any, int], Sequence[int]]
"""It takes "frozen" or "info", that option's file or list, and n, and gives the frozen set."""


@dataclass(frozen=True)
class Family:
    """How a family's arguments are written, an example of them, and what builds a member.

    `build` takes the numbers, and the `options` by keyword. Where it chose among readings, it
    returns the member with the words that say so. Every family also takes `shorten=`.
    """

    arguments: str
    example: str
    build: Callable[..., Construction | tuple[Construction, str]]
    options: Sequence[str] = ()


_MAX_OUTER_DEGREE = 256
_SPELLING = ("form", "degree")
_POLAR = ("order", "frozen", "info", "conv", "crc", *_SPELLING)
_CONV = ("puncture", "feedback", "crc", *_SPELLING)

FAMILIES = {
    "bch": Family("N,K", "63,39", bch.bch),
    "ebch": Family("N,K", "128,64", partial(bch.bch, extend=True)),
    "hamming": Family("N,K", "7,4", bch.hamming),
    "golay": Family("N,K", "24,12", quadratic_residue.golay),
    "rm": Family("R,M", "3,7", reed_muller),
    "qr": Family("N,K", "48,24", quadratic_residue.quadratic_residue),
    "simplex": Family("N,K", "15,4", bch.simplex),
    "repetition": Family("N", "5", cyclic.repetition),
    "spc": Family("N", "8", cyclic.single_parity_check),
    "cyclic": Family("N,POLY", "23,0o5343", cyclic.cyclic),
    "crc": Family("K,CRC", "64,0x11021", crc, _SPELLING),
    "polar": Family("N,K", "128,64", polar.polar, _POLAR),
    "pac": Family(
        "N,K", "128,64", partial(polar.polar, conv=polar.PAC_PRECODER, default_order="rm"), _POLAR
    ),
    "nr-polar": Family("E,A", "128,64", nr_polar, ("link",)),
    "ztcc": Family("K,G1,G2...", "100,171,133", partial(convolutional, tail_biting=False), _CONV),
    "tbcc": Family("K,G1,G2...", "64,171,133", partial(convolutional, tail_biting=True), _CONV),
    "lte-turbo": Family("K", "40", turbo.lte_turbo),
    "ccsds": Family("N,K", "128,64", ccsds),
    "wifi": Family("N,K", "648,324", ldpc.wifi),
    "wimax": Family("N,K", "576,288", ldpc.wimax, ("variant",)),
    "nr-ldpc": Family("E,K", "256,128", ldpc.nr_ldpc, ("bg",)),
    "random": Family("N,K", "100,50", RandomEnsemble),
    "ldpc": Family("N,J,W", "96,3,6", gallager),
    "ra": Family("N,K", "300,100", repeat_accumulate),
    "turbo": Family("K,FEEDBACK,FORWARD", "40,13,15", turbo.turbo_ensemble),
    "rs": Family("N,K", "15,11", reed_solomon),
}

_NOTATIONS = {"POLY": notation.POLYNOMIAL, "CRC": notation.CRC} | dict.fromkeys(
    ("G1", "G2...", "FEEDBACK", "FORWARD"), notation.GENERATOR
)


def is_name(text: str) -> bool:
    """Whether the text starts with a family and a colon."""
    family, colon, _ = text.partition(":")
    return bool(colon) and family.strip().lower() in FAMILIES


def named_code(
    text: str, read_frozen: FrozenReader | None = None, lists: Mapping[str, Any] | None = None
) -> Code:
    """The code of a name for which `is_name` holds.

    `lists` may give the option `frozen` or `info` from outside the name.

    >>> named_code("BCH: 63, 39, Shorten = 7")
    <Code bch:63,39,shorten=7: n = 56, k = 32>
    """
    key, _, rest = (part.strip() for part in text.partition(":"))
    family = FAMILIES[key := key.lower()]
    usage = f"write {key}:{family.arguments}, as in {key}:{family.example}"
    if len(rest) > 2 * MAX_LENGTH:
        raise LimitError(f"the name {brief(text)} is too long for any code: {usage}")
    words, written = notation.split_name(rest, [*family.options, "shorten"], key)
    labels = family.arguments.split(",")
    if family.arguments.endswith("..."):
        labels[1:] = ["G1"] * max(len(words) - 1, 1)
    if len(words) != len(labels):
        raise InputError(f"{brief(text)} has the wrong number of arguments: {usage}")
    try:
        values = [
            _NOTATIONS.get(label, notation.SIZE).read(word, usage)
            for word, label in zip(words, labels, strict=True)
        ]
        options = {name: notation.option_value(name, word) for name, word in written.items()}
    except InputError as error:
        raise InputError(f"in {brief(text)}, {error}") from None
    polynomial = _resolve_polynomial(key, values, options)
    sets = [(x, options.pop(x)) for x in notation.FILE_OPTIONS if x in options]
    sets += (lists or {}).items()
    if sets:
        if read_frozen is None or len(sets) > 1 or "frozen" not in family.options:
            raise InputError("give frozen= or info= once, with the name polar:N,K or pac:N,K")
        polar.check_power_of_two(values[0])
        options["frozen"] = read_frozen(*sets[0], values[0])
    count = options.pop("shorten", None)
    built = family.build(*values, **options)
    source, reading = built if isinstance(built, tuple) else (built, "")
    source, shortening = (source, "") if count is None else shortened_by(source, count)
    written |= dict.fromkeys(lists or (), "given")
    name = ",".join([*words, *(f"{option}={word}" for option, word in written.items())])
    readings = "; ".join(filter(None, (reading, polynomial, shortening)))
    return Code(printable(f"{key}:{name}"), source, reading=readings)


def named_files(text: str) -> list[str]:
    """The files that are read for this text, if it is a name.

    >>> named_files("polar:8,4,frozen=Sets/8.txt")
    ['Sets/8.txt']
    """
    if not is_name(text):
        return []
    key, _, rest = (part.strip() for part in text.partition(":"))
    _, written = notation.split_name(rest, [*FAMILIES[key.lower()].options, "shorten"], key.lower())
    return [written[option] for option in notation.FILE_OPTIONS if option in written]


def _resolve_polynomial(key: str, values: list[Any], options: dict[str, Any]) -> str:
    """Put the whole polynomial in the place of its spelling, and say how it was read."""
    if key == "cyclic":
        values[1] = int(values[1], 0)
        return f"generator polynomial of degree {degree(values[1])}"
    spelling = options.pop("form", None), options.pop("degree", None)
    is_named = str(values[1] if key == "crc" else options.get("crc")).startswith("crc")
    if key == "crc":
        whole = values[1] = crc_polynomial(values[1], *spelling)
    elif "crc" in options:
        whole = options["crc"] = crc_polynomial(options["crc"], *spelling)
        if degree(whole) > _MAX_OUTER_DEGREE:
            raise LimitError(
                f"an outer CRC's degree, {degree(whole)}, is past the limit of {_MAX_OUTER_DEGREE}"
            )
    elif spelling == (None, None):
        return ""
    else:
        raise InputError("form= and degree= say how a CRC is written: add crc=POLY, or drop them")
    return f"CRC of degree {degree(whole)}" + (f", polynomial {whole:#x}" if is_named else "")


def suggestion(text: str) -> str:
    """What someone who typed this, which is no name and no file, may have meant."""
    word = re.match(r"[a-z_-]*", text.strip().lower()[:20])
    if re.fullmatch(r"[-+.:,0-9]+", text):
        return "Put commas between several values, with no spaces, as in `ebn0_db=1,2,3`"
    if re.fullmatch(r"[^:]+\.[A-Za-z]\w{0,5}", text):
        return "Check the file's name and its folder"
    close = difflib.get_close_matches(word[0] if word else "", FAMILIES, n=1, cutoff=0.65)
    if close:
        family = FAMILIES[close[0]]
        return f"Did you mean {close[0]}:{family.arguments}, as in {close[0]}:{family.example}?"
    return (
        f"A name looks like bch:63,39, and the families are {', '.join(FAMILIES)}. Give any other "
        "code as a matrix file, and put commas between several bounds"
    )
