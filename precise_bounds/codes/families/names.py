"""Names such as `bch:63,39`: the registry of families."""

import difflib
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from gmpy2 import mpz

from precise_bounds.codes.code import Code
from precise_bounds.codes.counting.plans import Construction
from precise_bounds.codes.families import cyclic, ensembles
from precise_bounds.codes.families.convolutional import convolutional
from precise_bounds.codes.families.reed_muller import reed_muller
from precise_bounds.display import brief
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_LENGTH


@dataclass(frozen=True)
class Family:
    """How a family's arguments are written, an example of them, and what builds a member."""

    arguments: str
    example: str
    build: Callable[..., Construction]


FAMILIES = {
    "bch": Family("N,K", "63,39", cyclic.bch),
    "ebch": Family("N,K", "128,64", partial(cyclic.bch, extend=True)),
    "hamming": Family("N,K", "7,4", cyclic.hamming),
    "golay": Family("N,K", "24,12", cyclic.golay),
    "rm": Family("R,M", "3,7", reed_muller),
    "qr": Family("N,K", "48,24", cyclic.quadratic_residue),
    "simplex": Family("N,K", "15,4", cyclic.simplex),
    "repetition": Family("N", "5", cyclic.repetition),
    "spc": Family("N", "8", cyclic.single_parity_check),
    "cyclic": Family("N,POLY", "23,0o5343", cyclic.cyclic),
    "crc": Family("K,POLY", "64,0x11021", cyclic.crc),
    "ztcc": Family("K,G1,G2...", "100,171,133", partial(convolutional, tail_biting=False)),
    "tbcc": Family("K,G1,G2...", "64,171,133", partial(convolutional, tail_biting=True)),
    "random": Family("N,K", "100,50", ensembles.RandomEnsemble),
    "ldpc": Family("N,J,W", "96,3,6", ensembles.gallager),
    "ra": Family("N,K", "300,100", ensembles.RepeatAccumulateEnsemble),
}

_NOTATIONS = {
    "size": (r"[0-9]+", "a whole number"),
    "polynomial": (
        r"0x[0-9a-f]+|0o[0-7]+|0b[01]+",
        "a polynomial with its base, such as 0x11021, 0o5343 or 0b1011",
    ),
    "generator": (r"(0o)?[0-7]+", "an octal generator, such as 171"),
}


def is_name(text: str) -> bool:
    """Whether the text starts with a family and a colon."""
    family, colon, _ = text.partition(":")
    return bool(colon) and family.strip().lower() in FAMILIES


def named_code(text: str) -> Code:
    """The code of a name for which `is_name` holds.

    >>> named_code("BCH: 63, 39")
    <Code bch:63,39: n = 63, k = 39>
    """
    key, _, rest = (part.strip() for part in text.lower().partition(":"))
    family = FAMILIES[key]
    usage = f"write {key}:{family.arguments}, as in {key}:{family.example}"
    if len(rest) > 2 * MAX_LENGTH:
        raise LimitError(f"the name {brief(text)} is too long for any code: {usage}")
    words, labels = [word.strip() for word in rest.split(",")], family.arguments.split(",")
    kinds = ["polynomial" if label == "POLY" else "size" for label in labels]
    if family.arguments.endswith("..."):
        kinds[1:] = ["generator"] * max(len(words) - 1, 1)
    if len(words) != len(kinds):
        raise InputError(f"{brief(text)} has the wrong number of arguments: {usage}")
    values = []
    for word, kind in zip(words, kinds, strict=True):
        pattern, meaning = _NOTATIONS[kind]
        if not re.fullmatch(pattern, word):
            raise InputError(f"in {brief(text)}, '{brief(word)}' is not {meaning}: {usage}")
        values.append(
            int(mpz(word, 10)) if kind == "size" else int(word, 8 * (kind == "generator"))
        )
    return Code(f"{key}:{','.join(words)}", family.build(*values))


def suggestion(text: str) -> str:
    """What someone who typed this, which is no name and no file, may have meant."""
    word = re.match(r"[a-z]*", text.strip().lower()[:20])
    if re.fullmatch(r"[-+.:,0-9]+", text):
        return "Put commas between several values, with no spaces: --ebn0 1,2,3"
    close = difflib.get_close_matches(word[0] if word else "", FAMILIES, n=1, cutoff=0.65)
    if close:
        family = FAMILIES[close[0]]
        return f"Did you mean {close[0]}:{family.arguments}, as in {close[0]}:{family.example}?"
    return (
        f"A name looks like bch:63,39, and the families are {', '.join(FAMILIES)}. Give any other "
        "code as a matrix file, and put commas between several bounds"
    )
