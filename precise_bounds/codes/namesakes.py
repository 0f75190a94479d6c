"""Different codes that have one name, such as two files called G.txt in different folders."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from precise_bounds.cache import are_alike
from precise_bounds.codes.code import Code
from precise_bounds.codes.spectrum import Spectrum, altered, known_weight


def told_apart(codes: Sequence[Code]) -> list[Code]:
    """The codes, numbered in their order wherever different ones have one name and one reading.

    >>> import precise_bounds as pb
    >>> codes = [pb.code("polar:8,4"), pb.code("spc:3"), pb.code("polar:8,4", systematic=True)]
    >>> [code.name for code in told_apart(codes)]
    ['polar:8,4 (1)', 'spc:3', 'polar:8,4 (2)']
    """
    namesakes = defaultdict(list)
    for code in codes:
        namesakes[code.name, code.reading].append(code)
    numbered = {
        code: _renamed(code, f"{code.name} ({number})")
        for group in namesakes.values()
        if not all(_may_be_the_same(group[0], other) for other in group[1:])
        for number, code in enumerate(group, 1)
    }
    return [numbered.get(code, code) for code in codes]


def _may_be_the_same(first: Code, second: Code) -> bool:
    """A code beside its own spectrum, or beside part of it, keeps its name."""
    one, other = first._source, second._source
    if (one.n, one.k) != (other.n, other.k):
        return False
    if isinstance(one, Spectrum) and isinstance(other, Spectrum):
        top = min(known_weight(one), known_weight(other))
        return one.truncated(top).counts == other.truncated(top).counts
    return isinstance(one, Spectrum) or isinstance(other, Spectrum) or are_alike(one, other)


def _renamed(code: Code, name: str) -> Code:
    source = code._source
    source = altered(source, name=name) if isinstance(source, Spectrum) else source
    found = [altered(spectrum, name=name) for spectrum in code._found]
    return replace(code, name=name, _source=source, _found=found)
