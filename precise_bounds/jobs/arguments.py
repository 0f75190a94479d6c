"""From users' arguments to codes, bounds and signal-to-noise ratios."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import islice
from numbers import Number
from typing import Any

from gmpy2 import mpq

from precise_bounds.any_code import Code, labelled
from precise_bounds.arithmetic.exact import Exact, exact
from precise_bounds.arithmetic.interval import Interval, Rational
from precise_bounds.arithmetic.printing import fixed_point, log10
from precise_bounds.bounds import registry
from precise_bounds.bounds.channel import Snr
from precise_bounds.bounds.refinement import RefinedBound
from precise_bounds.cache import fingerprint
from precise_bounds.codes.spectrum import Spectrum, known_weight
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_EBN0_DB, MAX_POINTS, MIN_EBN0_DB
from precise_bounds.reading import loading
from precise_bounds.results.subject import Decibels

CodeLike = Any  # whatever `code` takes
BoundLike = str | RefinedBound

DEFAULT_BOUND = "improved-union"
_PLACES = 15  # of the Eb/N0 that goes with a given Es/N0
_MAX_RANGE_BITS = 4000  # in the numbers of a range, which are copied into each of its points


def codes_of(codes: CodeLike, accept_reading: bool = False) -> list[Code]:
    """One code, or a list or tuple of them."""
    listed = isinstance(codes, list | tuple)  # a list of counts or of rows is one code
    several = listed and not any(isinstance(c, list | tuple | Number) for c in codes)
    if several and not codes:
        raise InputError("the list of codes is empty: give at least one, such as 'golay:24,12'")
    given = codes if several else [codes]
    return told_apart([loading.code(code, accept_reading=accept_reading) for code in given])


def bounds_of(bounds: BoundLike | Iterable[BoundLike]) -> tuple[BoundLike, ...]:
    """One bound, several, or names between commas. Each is checked and kept once."""
    if isinstance(bounds, str):
        bounds = bounds.split(",")
    given = list(bounds) if isinstance(bounds, Iterable) else [bounds]
    if not given:
        raise InputError(f"name at least one bound: {', '.join(registry.BOUND_NAMES)}")
    named = [(registry.find(bound).name, bound) for bound in given]
    kept = tuple(dict.fromkeys(name if isinstance(b, str) else b for name, b in named))
    if len(kept) != len(dict(named)):
        raise InputError("two bounds have one name: tell them apart with refine(..., name=...)")
    return kept


def snr_points(ebn0_db: Any, esn0_db: Any = None) -> list[Snr]:
    """The SNRs in a number, an iterable of them, or text such as "0:0.5:8,10"."""
    if (ebn0_db is None) == (esn0_db is None):
        raise InputError("give the SNR in dB with either `ebn0_db=` or `esn0_db=`")
    per_symbol = ebn0_db is None
    name = "Es/N0" if per_symbol else "Eb/N0"
    values = list(islice(_values(esn0_db if per_symbol else ebn0_db, name), MAX_POINTS + 1))
    if len(values) > MAX_POINTS:
        raise LimitError(f"there are over {MAX_POINTS:,} values of {name}: ask for fewer")
    if not values:
        raise InputError(f"there are no values of {name}: give at least one, as in 3 or 0:0.5:8")
    return [Snr(Exact(value), per_symbol) for value in values]


def single_snr(ebn0_db: Any, esn0_db: Any = None) -> Snr:
    first, *others = snr_points(ebn0_db, esn0_db)
    if others:
        raise InputError(f"give one SNR, not {len(others) + 1}; for several, make a table")
    return first


def is_several(value: Any) -> bool:
    """Whether an argument is written as a list or a range, however short."""
    if isinstance(value, str):
        return ":" in value or "," in value
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def decibels(snr: Snr, n: int, k: int) -> tuple[Decibels, Decibels | None]:
    """Eb/N0, and Es/N0 if that was given."""
    given = snr.db.number()
    if not snr.per_symbol:
        return given, None
    ebn0 = log10(Interval.of(mpq(n, k), 96)) * 10 + snr.db.ratio
    nearest = (ebn0 * 10**_PLACES + mpq(1, 2)).scaled(0)[0]
    return Decimal(fixed_point(nearest, _PLACES)), given


def _values(given: Any, name: str) -> Iterator[Rational]:
    if isinstance(given, str):
        for part in given.split(","):
            yield from _range(part, name) if ":" in part else [_checked(part, name)]
    elif is_several(given) and not isinstance(given, bytes):
        yield from (_checked(value, name) for value in given)
    else:
        yield _checked(given[()] if getattr(given, "ndim", 1) == 0 else given, name)


def _checked(value: Any, name: str) -> Rational:
    number = exact(value, name)
    if number.compare(MIN_EBN0_DB) < 0 or number.compare(MAX_EBN0_DB) > 0:
        raise LimitError(
            f"{name} must be from {MIN_EBN0_DB} to {MAX_EBN0_DB} dB, not {number.brief()}: "
            "give it in dB, not as a ratio"
        )
    return number.rational(name)


def _range(text: str, name: str) -> Iterator[Rational]:
    """MATLAB's start:step:stop or start:stop, which includes the stop."""
    parts = text.split(":")
    shown = text.strip()[:60]
    if len(parts) > 3:
        raise InputError(f"{shown} is not a range: write start:step:stop, as in 0:0.5:8")
    start = _checked(parts[0], name)
    step = exact(parts[1], "the step").rational("the step") if len(parts) == 3 else mpq(1)
    stop = _checked(parts[-1], name)
    if step == 0:
        raise InputError(f"the step of {shown} is 0: write start:step:stop, as in 0:0.5:8")
    steps = (stop - start) // step
    if steps < 1 and start != stop:
        hint = "make the step lead from the start to the stop"
        if len(parts) == 3 and stop != 0 and (step - start) // stop >= 1:
            hint = f"did you mean {':'.join(parts[i].strip()[:20] for i in (0, 2, 1))}?"
        raise InputError(
            f"ranges are start:step:stop as in MATLAB, so {shown} makes no step; {hint}"
        )
    if steps >= MAX_POINTS:
        raise LimitError(f"{shown} has over {MAX_POINTS:,} points: take a larger step")
    if max(start.denominator, step.denominator).bit_length() > _MAX_RANGE_BITS:
        raise LimitError(f"{shown} has over a thousand decimal places: list its values instead")
    return (start + step * index for index in range(steps + 1))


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
        id(code): labelled(code, name=f"{code.name} ({number})")
        for group in namesakes.values()
        if not all(_may_be_the_same(group[0], other) for other in group[1:])
        for number, code in enumerate(group, 1)
    }
    return [numbered.get(id(code), code) for code in codes]


def _may_be_the_same(first: Code, second: Code) -> bool:
    """A code beside its own spectrum, or beside part of it, keeps its name."""
    one, other = first._source, second._source
    if (one.n, one.k) != (other.n, other.k):
        return False
    if isinstance(one, Spectrum) and isinstance(other, Spectrum):
        top = min(known_weight(one), known_weight(other))
        return one.truncated(top).counts == other.truncated(top).counts
    is_mixed = isinstance(one, Spectrum) or isinstance(other, Spectrum)
    return is_mixed or fingerprint(one) == fingerprint(other)
