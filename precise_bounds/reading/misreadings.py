"""Signs that an input means another code than the one it was read as."""

import math
import re
from collections.abc import Collection

from precise_bounds.codes.spectrum import Spectrum, known_weight
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.reading.stated import Stated

EVENTS_HINT = (
    "A convolutional code's error events for one step are no spectrum, since a block has about k "
    "times as many words: name that code instead, as in ztcc:100,5,7"
)
_SAMPLE = 20_000  # characters at each end of a file
_SIZE = r"(?P<size>[0-9]{1,9}+(?: ?(?:\^|\*\*|,) ?[0-9]{1,3}+(?=[ )}\n]|$))?+)"
_DECLARATIONS = (
    rf"(?:\bover|\bfield *+:?=?|Matrix(?:Space)?+ ?\(|Code ?<) *+(?:the field )?"
    rf"(?:GF|F|FiniteField|Z|Integers) ?[(_{{]{{0,2}}{_SIZE}",
    rf"Finite Field (?:in \w++ )?of size {_SIZE}",  # Sage
    rf"\], *+order={_SIZE}",  # galois
    rf"(?-i:\bZ)\({_SIZE}\)",  # GAP
    rf"\bfield(?: size| order)? *+[:=] *+{_SIZE}",
)
_BINARY_ALL_THE_SAME = re.compile(r"(?<![a-z-])binary|\be?bch", re.IGNORECASE)


def _words(pattern: str) -> re.Pattern[str]:
    """Whole words, which in a file's name may stand between underscores or digits."""
    return re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])", re.IGNORECASE)


EVENTS = _words(r"events?|distspec|d_?free|free distance|transfer function")
_DUAL = _words(r"(?<!self.)dual")
_OTHER_COUNTS = _words(
    r"(?<!self.)dual|cosets?|cumulative|(?:log|ln)(?=10|2|\(| of|[ _]?(?:A(?![a-z])|spec|count))"
    r"|logarithms?|growth|normali[sz]ed|stopping|trapping|ternary|quaternary|non-?binary|q-ary"
    r"|estimated?|approximate|sampled|lower bounds?"
)
_OTHER_MATRIX = _words(r"ternary|quaternary|non-?binary|q-ary|protograph|base.?(?:graph|matrix)")
_GENERATOR = _words(r"gen|generator(?!.poly)|gen.?mat(?:rix)?|gmat|(?<![0-9])(?-i:G)(?![0-9])")


def doubt_about_matrix(name: str, about: str) -> None:
    """`about` is the name and the titles of a file whose 0s and 1s were taken as they stand."""
    if word := _OTHER_MATRIX.search(about):
        doubt(
            f"{name} was read as the matrix of a binary code, but it says '{word[0]}'",
            "give the whole binary matrix, or the circulants' shifts with `lifting=`; or confirm "
            "the code with `n=` and `k=`",
        )


def sign_of_generator(about: str, rank: int, n: int) -> str | None:
    """What, in a file's name and titles, says that its matrix is no check matrix."""
    dimension = _words(rf"k[ _=]{{0,3}}0*{rank}(?![0-9])").search(about) if 2 * rank != n else None
    sign = _GENERATOR.search(about) or dimension
    return sign[0] if sign else None


def doubt_about_counts(
    spectrum: Spectrum, given: Collection[int], listed: bool, stated: Stated
) -> None:
    """`given` are the weights that the source wrote out, with or without words."""
    name, counts, top, about = spectrum.name, spectrum.counts, known_weight(spectrum), stated.about
    weights, last = [d for d in counts if d], max(given, default=0)
    # The MacWilliams identities vouch for a complete spectrum, though not for whose it is.
    complete = spectrum.known_up_to is None and not spectrum.ensemble
    if not (complete and stated.k) and (
        word := (_DUAL if complete else _OTHER_COUNTS).search(about)
    ):
        confirm = "; or confirm the code with `k=`" if complete else ""
        doubt(
            f"{name} was read as the exact numbers of a binary code's own words, but it says "
            f"'{word[0]}'",
            f"give those numbers, or the code's name or matrix{confirm}",
        )
    if not weights or spectrum.known_up_to is None:
        return
    few = len(weights) > 2 and 4 * counts[weights[0]] < spectrum.k and not spectrum.ensemble
    if EVENTS.search(about) or (few and 0 not in given):
        fix = "" if 0 in given or EVENTS.search(about) else ". If they are a block's, add A_0 = 1"
        doubt(f"the counts of {name} look like error events", EVENTS_HINT + fix)
    elif len(weights) > 1 and set(counts.values()) == {1} and last == spectrum.n - spectrum.k:
        doubt(
            f"{name} was read as counts, but looks like a generator polynomial",
            f"write cyclic:{spectrum.n},{hex(sum(1 << d for d in counts))[:40]}",
        )
    elif listed and weights[0] == 1 and not spectrum.ensemble:
        doubt(
            f"{name} was read as A_0, A_1, A_2, …, so it has words of weight 1",
            "if the list skips weights, or starts at the distance, give each count its weight",
        )
    elif top >= last + math.gcd(*weights) and not stated.vouched:
        doubt(
            f"{name} stops at weight {last}, so it was read as having no words from there to "
            f"weight {top}",
            f"give `max_weight={last}`, or write out A_{top} = 0",
        )


def check_field(text: str) -> None:
    """Refuse another field. A binary code may well name the GF(2^m) of its roots.

    >>> check_field("binary BCH code over GF(2^6)")
    """
    ends = f"{text[:_SAMPLE]}\n{text[-_SAMPLE:]}"
    ends = re.sub(r"(?m)^[0-9]++,[0-9/]++,.*+", "", ends)  # a name in our own CSV declares nothing
    for pattern in _DECLARATIONS:
        for match in re.finditer(pattern, ends, re.IGNORECASE):
            base, power = map(int, [*re.findall("[0-9]+", match["size"]), 1][:2])
            of_roots = base.bit_count() == 1 and _BINARY_ALL_THE_SAME.search(ends)
            if (base, power) != (2, 1) and not of_roots:
                raise other_field(f"GF({base})" if power == 1 else f"GF({base}^{power})")


def other_field(field: str) -> InputError:
    """The refusal of a code over that field."""
    return InputError(
        f"the file declares a code over {field}, and only binary codes are supported: give a "
        "binary code, such as the binary image of one over GF(2^m)"
    )
