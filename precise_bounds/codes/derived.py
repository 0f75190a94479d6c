"""New codes from old: shortened, punctured, extended, dual and systematic, with what carries over.

A supercode of the same length holds every word of its code, so it can be shortened or punctured
with it. A longer one, such as a shortened code's parent, only has as many words of every weight.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Protocol, runtime_checkable

from precise_bounds.codes.algebra.gf2 import (
    first_position,
    mask_of,
    reduced_echelon,
)
from precise_bounds.codes.algebra.macwilliams import dual_counts, transform_seconds
from precise_bounds.codes.counting.plans import Construction, CountPlan, CountRequest, Inputs
from precise_bounds.codes.linear import (
    CheckedCode,
    EncodedCode,
    ExtendedCode,
    LinearCode,
    SparseChecks,
)
from precise_bounds.codes.polar_structure import PolarPart, cut_parts, polar_parts
from precise_bounds.codes.rows import check_rows_size, columns_of, eliminate
from precise_bounds.display import brief
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import check_length

_MAX_STEPS = 100  # each asks its parent, and Python's stack is limited


@runtime_checkable
class SelfShortening(Protocol):
    """A family that knows its own shortened members, with no matrix."""

    def shortened(self, count: int) -> tuple[Construction, str]: ...


def _is_told_by_checks(code: LinearCode) -> bool:
    """Whether the checks are the cheaper description. Refuses one that is too large."""
    if isinstance(code, _Punctured):
        return code.checks is not None
    by_checks = not code.has_own_encoder() and (
        isinstance(code, CheckedCode) or 2 * code.k > code.n
    )
    check_rows_size(code.n - code.k if by_checks else code.k, code.n)
    return by_checks


class _Cut(LinearCode):
    """A code on some of its parent's positions."""

    parent: LinearCode
    kept: Sequence[int]

    def symmetries(self) -> Sequence[Sequence[int]]:
        """The parent's that keep to these positions."""
        places = {old: new for new, old in enumerate(self.kept)}
        return [
            [places[image[old]] for old in self.kept]
            for image in self.parent.symmetries()
            if all(image[old] in places for old in self.kept)
        ]

    def before_rate_matching(self) -> tuple[Sequence[int], Sequence[int]] | None:
        n = self.parent.n
        if n & (n - 1) or not self.parent.has_own_encoder() or self.parent.before_rate_matching():
            return None
        places = {old: new for new, old in enumerate(self.kept)}
        times = [int(j in places) for j in range(n)]
        if isinstance(self, _Punctured):
            return self.parent.generator_rows(), times
        columns = [places.get(j, self.n) for j in range(n)]  # column self.n is zero
        return columns_of(self.generator_rows(), self.n + 1, columns), times

    def free_positions(self) -> Sequence[int]:
        free = set(self.parent.free_positions())
        return [new for new, old in enumerate(self.kept) if old in free]

    def polar_parts(self) -> Sequence[PolarPart]:
        return cut_parts(self.parent, self.kept, shorten=isinstance(self, _Shortened))

    def _dropped(self) -> list[int]:
        return _others(self.kept, self.parent.n)

    def _holders(self) -> list[LinearCode]:
        return [code for code in self.parent.supercodes() if code.n == self.parent.n]


class _Shortened(_Cut):
    def distance_bound(self) -> int:
        return self.parent.distance_bound()

    def sparse_checks(self) -> SparseChecks | None:
        if (whole := self.parent.sparse_checks()) is None:
            return None
        columns = _others((whole.sent[j] for j in self._dropped()), whole.columns)
        places = {old: new for new, old in enumerate(columns)}
        rows = list(filter(None, columns_of(whole.rows, whole.columns, columns)))
        return SparseChecks(rows, len(columns), [places[whole.sent[j]] for j in self.kept])

    def supercodes(self) -> Sequence[LinearCode]:
        return [*(shortened_at(code, self._dropped()) for code in self._holders()), self.parent]


@dataclass(frozen=True)
class _ShortenedEncoder(_Shortened, EncodedCode):
    parent: LinearCode
    kept: Sequence[int]

    def encoder(self) -> str:
        if self.parent.has_own_encoder():
            return f"{self.parent.encoder()}, before shortening"
        return self.parent.encoder()


@dataclass(frozen=True)
class _ShortenedChecks(_Shortened, CheckedCode):
    parent: LinearCode
    kept: Sequence[int]


@dataclass(frozen=True)
class _Punctured(_Cut):
    """The parent's encoder, with some positions not sent."""

    n: int
    k: int
    parent: LinearCode
    kept: Sequence[int]
    checks: Sequence[int] | None

    def basis(self) -> Sequence[int]:
        return self.generator_rows()

    def generator_rows(self) -> list[int]:
        check_rows_size(self.k, self.parent.n)
        return columns_of(self.parent.generator_rows(), self.parent.n, self.kept)

    def dual_basis(self) -> Sequence[int]:
        return super().dual_basis() if self.checks is None else self.checks

    def rows_at_hand(self) -> Sequence[int]:
        return self.basis() if self.checks is None else self.checks

    def has_own_encoder(self) -> bool:
        return True

    def encoder(self) -> str:
        return f"{self.parent.encoder()}, before puncturing"

    def sparse_checks(self) -> SparseChecks | None:
        whole = self.parent.sparse_checks()
        return whole and whole._replace(sent=[whole.sent[j] for j in self.kept])

    def distance_bound(self) -> int:
        return max(1, self.parent.distance_bound() - (self.parent.n - self.n))

    def supercodes(self) -> Sequence[LinearCode]:
        cut = (_puncture(code, self._dropped()) for code in self._holders())
        return [code for code, lost in cut if not lost]


@dataclass(frozen=True)
class _Extension(ExtendedCode):
    """An extended code that keeps its parent's encoder."""

    def generator_rows(self) -> list[int]:
        return [row | (row.bit_count() % 2) << self.inner.n for row in self.inner.generator_rows()]

    def has_own_encoder(self) -> bool:
        return self.inner.has_own_encoder()

    def encoder(self) -> str:
        return self.inner.encoder()

    def free_positions(self) -> Sequence[int]:
        return self.inner.free_positions()

    def supercodes(self) -> Sequence[LinearCode]:
        return [_Extension(code.n + 1, code.k, code) for code in self.inner.supercodes()]

    def symmetries(self) -> Sequence[Sequence[int]]:
        return [[*image, self.inner.n] for image in self.inner.symmetries()]


@dataclass(frozen=True)
class _Dual(LinearCode):
    n: int
    k: int
    parent: LinearCode

    def basis(self) -> Sequence[int]:
        return self.parent.dual_basis()

    def dual_basis(self) -> Sequence[int]:
        return self.parent.basis()

    def symmetries(self) -> Sequence[Sequence[int]]:
        return self.parent.symmetries()

    def shortcut(self, top: int, iowe: Inputs) -> CountPlan | None:
        if iowe or (whole := self.parent.shortcut(self.n, False)) is None:
            return None
        weights = min(self.n, 1 << min(self.parent.k, self.n.bit_length()))
        seconds = transform_seconds(self.n, self.parent.k, weights, top)
        return whole.then(partial(dual_counts, n=self.n, top=top), seconds)


@dataclass(frozen=True)
class SystematicCode(LinearCode):
    """The parent's words, with the message sent as it stands.

    Its positions are the first information set in an order that puts any free positions first.
    """

    n: int
    k: int
    parent: LinearCode

    def basis(self) -> Sequence[int]:
        return self.parent.basis()

    def dual_basis(self) -> Sequence[int]:
        return self.parent.dual_basis()

    def rows_at_hand(self) -> Sequence[int]:
        return self.parent.rows_at_hand()

    def distance_bound(self) -> int:
        return self.parent.distance_bound()

    def supercodes(self) -> Sequence[LinearCode]:
        return self.parent.supercodes()

    def symmetries(self) -> Sequence[Sequence[int]]:
        return self.parent.symmetries()

    def free_positions(self) -> Sequence[int]:
        return self.parent.free_positions()

    def sparse_checks(self) -> SparseChecks | None:
        return self.parent.sparse_checks()

    def polar_parts(self) -> Sequence[PolarPart]:
        return polar_parts(self.parent)

    def has_own_encoder(self) -> bool:
        return True

    def is_systematic(self) -> bool:
        return True

    def encoder(self) -> str:
        if not (free := set(self.free_positions())):
            return super().encoder()
        if free == self._rows.keys():
            return "systematic on the unfrozen positions"
        shared = len(free & self._rows.keys())
        others = f" and {self.k - shared} others" if shared < self.k else ""
        return f"systematic on the first {shared} independent unfrozen positions{others}"

    def generator_rows(self) -> list[int]:
        return [row & (1 << self.n) - 1 for row in self._rows.values()]

    def bands(self) -> Iterable[tuple[int, int]] | None:
        return ((0, row) for row in self.generator_rows())

    def before_rate_matching(self) -> tuple[Sequence[int], Sequence[int]] | None:
        if (mother := self.parent.before_rate_matching()) is None:
            return None
        return [row >> self.n for row in self._rows.values()], mother[1]

    def shortcut(self, top: int, iowe: Inputs) -> CountPlan | None:
        return None if iowe else self.parent.shortcut(top, False)

    def _plan(self, request: CountRequest) -> CountPlan:
        return super()._plan(request) if request.iowe else self.parent._plan_for(request)

    @cached_property
    def _rows(self) -> dict[int, int]:
        """By message position, each word followed by its form before rate matching, if any."""
        check_rows_size(self.k, self.n)
        rows, free = self.parent.generator_rows(), self.free_positions()
        unmatched, times = self.parent.before_rate_matching() or ([0] * self.k, ())
        rows = [row | longer << self.n for row, longer in zip(rows, unmatched, strict=True)]
        width = self.n + len(times)
        order = [*free, *_others(free, width)]
        basis = eliminate(columns_of(rows, width, order), (1 << width) - 1, first=True)[0]
        reduced = reduced_echelon(basis.values(), first_position)
        back = sorted(range(width), key=order.__getitem__)
        rows = columns_of(list(reduced.values()), width, back)
        return dict(sorted(zip((order[pivot] for pivot in reduced), rows, strict=True)))


def _others(places: Iterable[int], n: int) -> list[int]:
    return sorted(set(range(n)).difference(places))


def specific(source: object, done: str) -> LinearCode:
    """`source`, if it is one code whose words are known, and may be taken a step further."""
    if not isinstance(source, LinearCode):
        raise InputError(
            f"only a specific code can be {done}, not an ensemble or a bare spectrum: give a "
            "code's name or a matrix, or name the ensemble of the size that you want"
        )
    steps, code = 0, source
    while isinstance(code, _Cut | _Dual | _Extension | SystematicCode):
        steps, code = steps + 1, code.inner if isinstance(code, _Extension) else code.parent
    if steps >= _MAX_STEPS:
        raise LimitError(
            f"a code can be derived from another in at most {_MAX_STEPS} steps: shorten or "
            "puncture all the positions in one call"
        )
    return source


def shortened_by(source: object, count: int) -> tuple[Construction, str]:
    """The code whose first `count` message bits are 0 and not sent, and how that was read."""
    if not isinstance(source, SelfShortening):
        source = specific(source, "shortened")
    assert isinstance(source, Construction)
    if count >= source.k:
        raise InputError(
            f"shortening by {brief(count)} leaves none of the {source.k} message bits: give the "
            f"number of bits to take away, at most {source.k - 1}"
        )
    if not count:
        return source, ""
    if isinstance(source, SelfShortening):
        return source.shortened(count)
    code, reading = specific(source, "shortened"), ""
    places = _message_positions(code, count) if code.has_own_encoder() else None
    if places is None:
        places = _information_set(code)[:count]
        reading = "shortened in systematic form" if code.has_own_encoder() else ""
    return shortened_at(code, places), reading


def _message_positions(code: LinearCode, count: int) -> list[int] | None:
    """For each of the first message bits, a position that holds it once those before it are 0."""
    check_rows_size(code.k, code.n)
    rows, later, places = code.generator_rows(), 0, []
    for i in reversed(range(code.k)):
        if i < count:
            if not rows[i] & ~later:
                return None
            places.append(first_position(rows[i] & ~later))
        later |= rows[i]
    return places


def _information_set(code: LinearCode) -> list[int]:
    """The first one, which is what the last set of check positions leaves."""
    everywhere = (1 << code.n) - 1
    if _is_told_by_checks(code):
        return _others(eliminate(code.dual_basis(), everywhere)[0], code.n)
    return sorted(eliminate(code.basis(), everywhere, first=True)[0])


def shortened_at(code: LinearCode, places: Sequence[int]) -> LinearCode:
    """The words that are 0 at these positions, without them.

    An encoder of its own keeps its later message bits, and the earliest are set to give the zeros.
    """
    kept = _others(places, code.n)
    result: LinearCode
    if not code.has_own_encoder() and _is_told_by_checks(code):
        checks = columns_of(code.dual_basis(), code.n, kept)
        checks = list(eliminate(checks, (1 << len(kept)) - 1)[0].values())
        result = _ShortenedChecks(len(kept), len(kept) - len(checks), checks, code, kept)
    else:
        check_rows_size(code.k, code.n)
        rows = columns_of(eliminate(code.generator_rows(), mask_of(places))[1], code.n, kept)
        if not code.has_own_encoder():
            rows = list(reduced_echelon(rows, first_position).values())
        result = _ShortenedEncoder(len(kept), len(rows), tuple(rows), code, kept)
    if not result.k:
        raise InputError("only the zero word is 0 at all of these positions: shorten at fewer")
    return result


def punctured_at(code: LinearCode, places: Sequence[int]) -> LinearCode:
    """The code without these positions, which must leave every message its own word."""
    result, lost = _puncture(code, places)
    if lost:
        raise InputError(
            f"with these {len(places)} positions punctured, a nonzero message is sent as the zero "
            f"word (the rank falls from {code.k} to {code.k - lost}): puncture fewer or others"
        )
    return result


def _puncture(code: LinearCode, places: Sequence[int]) -> tuple[LinearCode, int]:
    """The punctured code, and the rank that it has lost."""
    kept, checks = _others(places, code.n), None
    if _is_told_by_checks(code):  # a word hides in the positions if their columns are dependent
        pivots, rest = eliminate(code.dual_basis(), mask_of(places))
        lost, checks = len(places) - len(pivots), tuple(columns_of(rest, code.n, kept))
    else:
        lost = len(eliminate(code.basis(), mask_of(kept), first=True)[1])
    return _Punctured(len(kept), code.k, code, kept, checks), lost


def extension(code: LinearCode) -> LinearCode:
    """The code with an overall parity bit at its end."""
    check_length(code.n + 1)
    return _Extension(code.n + 1, code.k, code)


def dual_of(code: LinearCode) -> LinearCode:
    """The words that are orthogonal to all of the code's."""
    if code.k == code.n:
        raise InputError("this code holds every word, so its dual has only the zero word")
    return _Dual(code.n, code.n - code.k, code)


def systematic(source: object) -> Construction:
    """The same words with a systematic encoder. One that is systematic already is kept."""
    if isinstance(source, Construction) and source.is_systematic():
        return source
    code = specific(source, "given a systematic encoder")
    return SystematicCode(code.n, code.k, code)
