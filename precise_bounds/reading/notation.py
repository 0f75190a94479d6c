"""How the numbers of a name, and the options after them, are written."""

import difflib
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

from gmpy2 import mpz

from precise_bounds.codes.families.crc import FORMS
from precise_bounds.codes.families.polar import ORDERS
from precise_bounds.display import brief
from precise_bounds.errors import InputError


@dataclass(frozen=True)
class Notation:
    """What a word must match, how to say so, and what gives its value."""

    pattern: str
    meaning: str
    value: Callable[[str], Any] = str

    def read(self, word: str, usage: str) -> Any:
        if not re.fullmatch(self.pattern, word, re.DOTALL):
            raise InputError(f"'{brief(word)}' is not {self.meaning}: {usage}")
        return self.value(word)


def _one_of(choices: Collection[str]) -> Notation:
    return Notation("|".join(choices), f"one of {', '.join(choices)}")


SIZE = Notation(r"[0-9]+", "a whole number", lambda word: int(mpz(word, 10)))
POLYNOMIAL = Notation(
    r"0x[0-9a-f]+|0o[0-7]+|0b[01]+",
    "a polynomial with its base, such as 0x11021, 0o5343 or 0b1011",
)
CRC = Notation(
    POLYNOMIAL.pattern + "|crc[a-z0-9/_ .-]{0,40}",
    f"{POLYNOMIAL.meaning}, or a name such as CRC-32",
)
GENERATOR = Notation(r"(0o)?[0-7]+", "an octal generator, such as 171", lambda word: int(word, 8))

FILE_OPTIONS = ("frozen", "info")
OPTIONS = {
    "order": (_one_of(ORDERS), "pw"),
    "frozen": (Notation(r".+", "a file's path"), "frozen.txt"),
    "info": (Notation(r".+", "a file's path"), "info.txt"),
    "conv": (
        Notation(
            r"1[01]*",
            "a precoder's bits c0 c1 …, from c0 = 1 (octal 133 is 1011011)",
            lambda word: int(word[::-1], 2),
        ),
        "1011011",
    ),
    "link": (_one_of(("up", "down")), "down"),
    "variant": (Notation("a|b|50|68", "A, B, 50 or 68"), "A"),
    "bg": (Notation("[12]", "a base graph, 1 or 2", int), "2"),
    "crc": (CRC, "0xe21"),
    "form": (_one_of(FORMS), "koopman"),
    "degree": (SIZE, "16"),
    "puncture": (
        Notation(
            r"[01]+(/[01]+)*",
            "a row of bits for each generator, with 1 for a bit that is sent",
            lambda word: tuple(word.split("/")),
        ),
        "110/101",
    ),
    "feedback": (GENERATOR, "13"),
    "shorten": (SIZE, "8"),
}
"""Each option's notation, and an example."""


def split_name(rest: str, allowed: Sequence[str], family: str) -> tuple[list[str], dict[str, str]]:
    """The numbers and the options after a name's colon, in lower case but for a path.

    >>> split_name("8, 4, Frozen = My,Set.txt, CRC=0xB", ["frozen", "crc"], "polar")
    (['8', '4'], {'frozen': 'My,Set.txt', 'crc': '0xb'})
    """
    numbers, *parts = re.split(r",\s*([A-Za-z][\w-]*)\s*=", rest)
    options: dict[str, str] = {}
    for key, word in zip(map(str.lower, parts[::2]), parts[1::2], strict=True):
        if key not in allowed:
            close = difflib.get_close_matches(key, allowed, n=1, cutoff=0.5)
            guess = f"Did you mean {close[0]}=? " if close and key not in OPTIONS else ""
            raise InputError(
                f"{family} has no option '{brief(key)}'. {guess}It takes "
                + ", ".join(f"{name}={OPTIONS[name][1]}" for name in allowed)
            )
        if key in options:
            raise InputError(f"the option {key}= is given twice: keep one")
        options[key] = word.strip() if key in FILE_OPTIONS else word.strip().lower()
    return [word.strip() for word in numbers.lower().split(",")], options


def option_value(key: str, word: str) -> Any:
    notation, example = OPTIONS[key]
    return notation.read(word, f"write {key}={example}, after the name's numbers")
