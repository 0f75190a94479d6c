"""Files that declare a field other than GF(2), whose 0s and 1s would pass for a binary code's."""

import re

from precise_bounds.errors import InputError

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
