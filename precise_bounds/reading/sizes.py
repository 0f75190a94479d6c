"""The sizes that a file's titles, comments and variables give, against the code that was read."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from precise_bounds.doubts import doubt

_SAMPLE = 20_000  # characters
_PAIR = re.compile(  # (21,11) or [21, 11, 4], but no index, argument or part of a longer list
    r"(?P<before>\bk[^\w\n]{0,3}(?:d\w{0,4}\W)? ?= *+|[=(\[] *+|[)\]],\s*+|\w++)?"
    r"[(\[] *+(?P<n>[0-9]{1,6}), *+(?P<k>[0-9]{1,6})(?:, *+[0-9]{1,6})? *+[)\]]"
    r"(?![)\]]|,\s*+[(\[]|.?regular)",
    re.IGNORECASE,
)
_FAMILY = re.compile(r"k\W.*|\w*(?:bch|hamming|golay|ldpc|polar|pac|qr|code)", re.IGNORECASE)
_NAMED = re.compile(  # n = 21 or #define N 21, but neither n - k = 10 nor n = 2^5
    r"(?:^[ \t]*+(?:for|do)\b *+\(?(?:int )?\w++ *+=|[-−+*/^] ?[nk]\b)"  # matched, to be left out
    r"|(?<![\w.])(?:#define +(?=\w++ )|(?=\w++\)? *+[=:]|length |dimension ))"
    r"(?:(?:code|ldpc)_)?(?P<name>[nk]|length|dimension)\b\)? *+(?::?=|:)? *+"
    r"(?P<value>[1-9][0-9]{0,5})(?![\w:]|\.[0-9]| *+[*/^]|[-+][0-9]| [-+] [0-9])",
    re.IGNORECASE | re.MULTILINE,
)
_IN_NAME = re.compile(r"(?<![a-z])n_?([0-9]{1,6})[_-]?k_?([0-9]{1,6})(?![0-9])", re.IGNORECASE)
_KINSHIPS = {  # words near a size that say that it may be a related code's
    "shortened": r"shorten",
    "punctured": r"punctur|extend|extension",
    "dual": r"(?<!self.)\bdual",
    "other": r"mother|parent|deriv|based on|sub.?code|expurgat|augment|lengthen|component|"
    r"constituent|\binner|\bouter|product|concatenat|\bcrc|reed.?solomon|\brs\b|binary image|"
    r"protograph|base.?(?:graph|matrix)|quantum|rate.?match|shape|degree",
}
_OF_A_PARENT = re.compile(r"(?:\bfrom|mother|parent)\b[^()\[\]\n]{0,30}\(?$", re.IGNORECASE)
_POLYNOMIALS = re.compile(r"convolutional|ztcc|tbcc|tail.?biting|turbo|octal|constraint", re.I)


@dataclass(frozen=True)
class Size:
    """A length, a dimension or both, as a file gives them.

    `kinship` is "same" if they should be this code's, "parent" if they are said to be another's,
    "name" if they stand in the file's name, and else the key of the words that stand near them.
    """

    n: int | None
    k: int | None
    kinship: str = "same"

    def __str__(self) -> str:
        if self.n and self.k:
            return f"({self.n},{self.k})"
        return f"n = {self.n}" if self.n else f"k = {self.k}"

    @property
    def may_choose(self) -> bool:
        """Whether it may decide between the readings of a matrix."""
        return bool(self.n and self.k) and self.kinship not in ("parent", "dual", "name")

    def equals(self, n: int, k: int) -> bool:
        return self.n in (None, n) and self.k in (None, k)

    def allows(self, n: int, k: int) -> bool:
        """Whether an [n, k] code has this size, or is related to it as the file says."""
        related = {
            "shortened": not (self.n and self.k) or self.n - self.k == n - k,
            "punctured": self.k in (None, k),
            "dual": self.equals(n, n - k),
        }
        return self.kinship != "parent" and related.get(self.kinship, False) | self.equals(n, k)


def sizes_in(prose: str) -> tuple[Size, ...]:
    """The sizes in text that is not the data itself.

    >>> [(str(size), size.kinship) for size in sizes_in("n = 21, k = 11; shortened from (31,21)")]
    [('(31,21)', 'parent'), ('(21,11)', 'same')]
    """
    prose, found = prose[:_SAMPLE], list(_mentions(prose[:_SAMPLE]))
    parents = {start for start, _, _ in found if is_of_a_parent(prose, start)}
    sizes = []
    for start, n, k in found:
        nearby = _lines_around(prose, start)
        words = [key for key, word in _KINSHIPS.items() if re.search(word, nearby, re.IGNORECASE)]
        if start in parents or _POLYNOMIALS.search(nearby):
            kinship = "parent"
        elif parents or not words:  # beside a parent's size stands the code's own
            kinship = "same"
        else:
            kinship = "other" if words[1:] else words[0]
        sizes.append(Size(n, k, kinship))
    return tuple(dict.fromkeys(sizes))


def sizes_in_name(name: str) -> tuple[Size, ...]:
    """The size in a file's name such as BCH_N63_K39.txt."""
    return tuple(Size(int(n), int(k), "name") for n, k in _IN_NAME.findall(name))


def is_of_a_parent(prose: str, start: int) -> bool:
    """Whether the size that starts here follows such words as "shortened from"."""
    before, kinships = prose[max(start - 50, 0) : start], "|".join(_KINSHIPS.values())
    is_related = re.search(kinships, _lines_around(prose, start), re.IGNORECASE)
    return bool(is_related and _OF_A_PARENT.search(before))


def _mentions(prose: str) -> Iterator[tuple[int, int | None, int | None]]:
    """Where each size starts, and its n and k. Those that stand next to each other are a pair."""
    for pair in _PAIR.finditer(prose):
        is_apart = not pair["before"] or _FAMILY.fullmatch(pair["before"])
        if is_apart and 0 < int(pair["k"]) < int(pair["n"]):
            yield pair.start("n") - 1, int(pair["n"]), int(pair["k"])
    named = [match for match in _NAMED.finditer(prose) if match["name"]]
    while named:
        first = named.pop(0)
        size = {_is_length(match): int(match["value"]) for match in (*named[:1], first)}
        if len(size) == 2 and size[False] <= size[True]:
            yield first.start(), size[True], size[False]
            del named[0]
        elif len(first["name"]) == 1:  # a lone "length" may be that of anything
            value = int(first["value"])
            yield (
                (first.start(), value, None) if _is_length(first) else (first.start(), None, value)
            )


def _is_length(match: re.Match[str]) -> bool:
    return match["name"].lower() in ("n", "length")


def _lines_around(prose: str, start: int) -> str:
    before, after = prose[max(start - 300, 0) : start], prose[start : start + 300]
    return "\n".join(before.split("\n")[-2:]) + "\n".join(after.split("\n")[:2])


def checked_sizes(
    sizes: Collection[Size], meant: Collection[tuple[int, int]], name: str, is_confirmed: bool
) -> str:
    """Refuse a code that its file's sizes contradict, and say which of them were passed over.

    `meant` starts with the code's (n, k), and may go on with those that a file might give for it,
    such as the size before puncturing.
    """
    n, k = next(iter(meant))
    fitting = [size for size in sizes if any(size.allows(*each) for each in meant)]
    doubts = [size for size in sizes if size.kinship != "parent" and size not in fitting]
    own = [size for size in sizes if size.kinship == "same" and size.n and size.k]
    is_settled = any(size in fitting for size in own or sizes if size.n and size.k)
    if doubts and not (is_confirmed or is_settled):
        doubt(
            f"{name} was read as a [{n}, {k}] code, but it gives the size {(own or doubts)[0]}",
            f"correct the file or the options; or if that code is meant, confirm it with `n={n}` "
            f"and `k={k}`",
        )
    others = (x for x in sizes if x.n and x.k and not any(x.equals(*each) for each in meant))
    shown = list(dict.fromkeys(str(size) for size in others if size.kinship != "name"))[:3]
    return f"its size {' and '.join(shown)} passed over" if shown else ""
