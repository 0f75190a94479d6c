"""What a user's matrix is for, and so which code it stands for."""

from collections.abc import Sequence
from typing import NamedTuple

from precise_bounds.any_code import Code
from precise_bounds.codes.algebra.sparse import independent_rows
from precise_bounds.codes.linear import (
    EncodedCode,
    LinearCode,
    SpannedCode,
    checked_code,
    systematic_code,
)
from precise_bounds.codes.rows import check_rows_size, transposed
from precise_bounds.display import printable
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length
from precise_bounds.reading.matrices.matrix import Matrix
from precise_bounds.reading.misreadings import doubt_about_matrix, sign_of_generator
from precise_bounds.reading.stated import Stated

_SAY_WHICH = 'say which with `matrix="generator"` or `matrix="check"`'


class _Reading(NamedTuple):
    """One meaning of a matrix, or if `turned` of its transpose, and the size of its code."""

    role: str
    turned: bool
    n: int
    k: int

    def __str__(self) -> str:
        if self.role == "parity":
            return f"the {'transposed ' if self.turned else ''}block P of G = [I P]"
        return f"a {'transposed ' if self.turned else ''}{self.role} matrix"


def matrix_code(matrix: Matrix, stated: Stated) -> Code:
    """The code of a matrix. Its role comes from the options, its source, or the code's size.

    >>> matrix_code(Matrix([0b011, 0b110, 0b101], 3), Stated(k=1)).reading
    'read as a check matrix'
    """
    rows, width, name = matrix.rows, matrix.columns, stated.name or "the array"
    basis = independent_rows(rows)
    readings = _readings(len(rows), width, len(basis))
    plain = _plain_reading(matrix, stated, readings)
    reading = _reading_by_size(matrix, stated, readings, plain) or plain
    if reading is None:
        raise _question(stated, readings, f"{len(rows)} × {width}")
    if reading.turned:
        rows, width = transposed(rows, width), len(rows)
        basis = independent_rows(rows)
    is_listed = reading.role == "generator" and _is_closed(rows, len(basis))
    if reading == plain and not is_listed:
        _doubt_about_role(matrix, stated, reading, len(basis))
    if reading.role == "parity" and len(rows) == width and list(rows) != transposed(rows, width):
        doubt(
            f"{name} was read as {reading}, but it is square, so no size tells P from its "
            "transpose, which gives the dual code",
            'give the whole matrix, with `matrix="generator"` or `matrix="check"`',
        )
    if not (matrix.lifting or (stated.n and stated.k)):
        doubt_about_matrix(name, stated.about)
    built: LinearCode
    if is_listed:
        built, choice = SpannedCode(width, len(basis), tuple(basis)), "a list of all the codewords"
    else:
        built, choice = _built(reading.role, rows, width, basis, matrix.lifting), str(reading)
    lifted = f" lifted by {matrix.lifting}" if matrix.lifting else ""
    return Code(
        printable(stated.name or f"[{built.n}, {built.k}] code"),
        built,
        reading=printable(stated.noting(f"read as {choice}{lifted}").noting(matrix.form).reading),
        _has_encoder=not is_listed,
    )


def _readings(height: int, width: int, rank: int) -> dict[tuple[str, bool], _Reading]:
    readings = [
        reading
        for turned, rows, n in ((False, height, width), (True, width, height))
        for reading in (
            _Reading("generator", turned, n, rank),
            _Reading("check", turned, n, n - rank),
            _Reading("parity", turned, rows + n, rows),
        )
    ]
    return {(reading.role, reading.turned): reading for reading in readings}


def _plain_reading(
    matrix: Matrix, stated: Stated, readings: dict[tuple[str, bool], _Reading]
) -> _Reading | None:
    """The reading that the options and the matrix's name give, if they give one."""
    height, width = len(matrix.rows), matrix.columns
    if stated.matrix == "parity":
        if height == width:  # the rows of a check matrix's block are the parity bits
            return readings["parity", matrix.role == "check"]
        return {height: readings["parity", False], width: readings["parity", True]}.get(
            stated.k or 0
        )
    turned = stated.n == height != width and not (matrix.lifting or stated.puncture)
    generator, check = readings["generator", turned], readings["check", turned]
    role = stated.matrix
    if role is None and (matrix.role is None or matrix.presumed) and generator.k != check.k:
        role = {generator.k: "generator", check.k: "check"}.get(stated.k or -1)
    role = role or matrix.role
    if role is None and 0 in matrix.rows and _is_closed(matrix.rows, generator.k):
        role = "generator"
    return readings[role, turned] if role else None


def _reading_by_size(
    matrix: Matrix,
    stated: Stated,
    readings: dict[tuple[str, bool], _Reading],
    plain: _Reading | None,
) -> _Reading | None:
    """The only reading that has the size that the file gives, unless the plain one has it too."""
    sizes, unsent = [size for size in stated.sizes if size.may_choose], len(stated.puncture or ())
    if matrix.lifting or (
        plain and any(size.allows(plain.n - cut, plain.k) for size in sizes for cut in (0, unsent))
    ):
        return None
    height = len(matrix.rows)
    fitting = {
        reading: size
        for reading in readings.values()
        for size in sizes
        if size.equals(reading.n, reading.k)
        and stated.whole_length in (None, reading.n)
        and stated.k in (None, reading.k)
        and (reading.role == "parity" or not reading.turned or height != matrix.columns)
    }
    # The matrix's own name rules out its dual, and the option rules out every other role.
    named = (None, "check", "generator") if matrix.by_custom else (None,)
    allowed = [
        reading
        for reading in fitting
        if stated.matrix == reading.role
        or (not stated.matrix and (reading.role in ("parity", matrix.role) or matrix.role in named))
    ]
    if len(allowed) == 1:
        return allowed[0]
    if fitting and plain and not (stated.n and stated.k):
        reading, size = next(iter(fitting.items()))
        doubt(
            f"the file gives the size {size}, which the matrix has as {reading}, not {plain}",
            f'give `matrix="{reading.role}"`',
        )
    return None


def _question(stated: Stated, readings: dict[tuple[str, bool], _Reading], shape: str) -> InputError:
    if stated.matrix == "parity":
        first, second = (readings["parity", turned].k for turned in (False, True))
        return InputError(
            f"this {shape} block may be P of G = [I P] or its transpose: say which with "
            f'`k={first}` or `k={second}`. For a whole parity-check matrix, give `matrix="check"`'
        )
    generator, check = (readings[role, False].k for role in ("generator", "check"))
    return InputError(
        f"this {shape} matrix may be a generator matrix (k = {generator}) or a check matrix (k = "
        f'{check}): {_SAY_WHICH}, or give `matrix="parity"` for the block P of G = [I P]'
    )


def _is_closed(rows: Sequence[int], rank: int) -> bool:
    """Whether the rows are every word that they span, once each, perhaps but for the zero word."""
    return 0 < rank < len(rows) == len(set(rows)) and len({0, *rows}) == 1 << rank


def _holds_an_identity(matrix: Matrix) -> bool:
    height = len(matrix.rows)
    units = {x for x in transposed(matrix.rows, matrix.columns) if x.bit_count() == 1}
    return 1 < height == len(units) < matrix.columns


def _doubt_about_role(matrix: Matrix, stated: Stated, reading: _Reading, rank: int) -> None:
    name, height, n = stated.name or "the array", len(matrix.rows), reading.n
    is_told_by_k = stated.k in (rank, n - rank) and 2 * rank != n
    if reading.role == "parity":
        if not stated.n and _holds_an_identity(matrix):
            doubt(
                f"{name} was read as {reading}, but holds an identity matrix itself",
                'if it is a whole parity-check matrix, give `matrix="check"`; if not, confirm '
                f"with `n={n}`",
            )
        return
    is_overruled = stated.matrix and matrix.role not in (None, stated.matrix)
    if is_overruled and not (matrix.by_custom or is_told_by_k):
        doubt(
            f"{name} calls its matrix a {matrix.role} matrix, so as a {reading.role} matrix it "
            "gives the dual code",
            "leave out `matrix=`, unless that is meant",
        )
    is_presumed = matrix.by_custom and not (stated.matrix or is_told_by_k)
    if is_presumed and (sign := sign_of_generator(stated.about, rank, n)):
        doubt(
            f"{name} was read as a check matrix (k = {n - rank}), but '{sign}' suggests a "
            f"generator matrix (k = {rank})",
            _SAY_WHICH,
        )
    if reading.role == "check" and height > n > rank and not (stated.n or stated.k):
        doubt(
            f"{name} has more rows than columns, and was read as {height} checks on {n} bits",
            f"if it is transposed, give `n={height}`; if not, `n={n}`",
        )


def _built(
    role: str, rows: Sequence[int], n: int, basis: Sequence[int], lifting: int | None
) -> LinearCode:
    if role == "parity":
        check_length(len(rows) + n)
        check_rows_size(len(rows), len(rows) + n)
        return systematic_code(rows, n)
    rank, shape = len(basis), f"{len(rows)} × {n}"
    turn = f", or give `n={len(rows)}` if it is transposed" if len(rows) > n else ""
    if role == "check":
        if rank == n:
            raise InputError(
                f"this {shape} check matrix has rank {n}, so only the zero word satisfies it: "
                f"check the matrix{turn}"
            )
        return checked_code(rows, tuple(basis), n, lifting)
    if rank < len(rows):
        raise InputError(
            f"this {shape} generator matrix has rank {rank}, so it sends a nonzero message to "
            f'zero: remove the dependent rows, or say `matrix="check"` if it is that{turn}'
        )
    return EncodedCode(n, rank, tuple(rows))
