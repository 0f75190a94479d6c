"""What a user's matrix is for, and so which code it stands for."""

from collections.abc import Sequence

from precise_bounds.codes.algebra.sparse import independent_rows
from precise_bounds.codes.linear import CheckedCode, EncodedCode, LinearCode
from precise_bounds.codes.matrices import checked_code
from precise_bounds.codes.rows import transposed
from precise_bounds.errors import InputError, warn
from precise_bounds.reading.matrices.matrix import Matrix
from precise_bounds.reading.misreadings import sign_of_generator, warn_of_matrix
from precise_bounds.reading.stated import Stated


def matrix_code(matrix: Matrix, stated: Stated) -> tuple[LinearCode, str]:
    """The code of a matrix, and how it was read.

    Its role comes from the options, its source, or the dimension stated.

    >>> matrix_code(Matrix([0b011, 0b110, 0b101], 3), Stated(k=1))[1]
    'read as a check matrix'
    """
    rows, n, name = matrix.rows, matrix.columns, stated.name or "the array"
    turned = stated.n == len(rows) != n and not (matrix.lifting or stated.puncture)
    if turned:
        rows, n = transposed(rows, n), len(rows)
    basis = tuple(independent_rows(rows))
    role = _role(matrix, stated, len(rows), n, len(basis))
    built = _built(role, rows, n, basis)
    if matrix.lifting and role == "check":
        built = checked_code(rows, basis, n, matrix.lifting)
    if len(rows) > n and stated.n is None and stated.k is None:
        warn(
            f"{name} has more rows than columns, and was read as {len(rows)} checks on {n} bits. "
            f"If it is transposed, give `n={len(rows)}`; if not, `n={n}`"
        )
    if not matrix.lifting:
        warn_of_matrix(name, stated.about)
    lifted = f" lifted by {matrix.lifting}" if matrix.lifting else ""
    choice = f"read as a {'transposed ' * turned}{role} matrix{lifted}"
    return built, stated.noting(choice).reading


def _role(matrix: Matrix, stated: Stated, height: int, n: int, rank: int) -> str:
    name, roles = stated.name or "the array", {rank: "generator", n - rank: "check"}
    by_dimension = roles.get(stated.k or -1) if 2 * rank != n else None
    by_custom = matrix.presumed and matrix.role == "check"
    if stated.matrix:
        if matrix.role not in (None, stated.matrix) and not (by_custom or by_dimension):
            warn(
                f"{name} calls its matrix a {matrix.role} matrix, so as a {stated.matrix} matrix "
                "it gives the dual code: leave out `matrix=`, unless that is meant"
            )
        return stated.matrix
    if by_dimension and (matrix.role is None or matrix.presumed):
        return by_dimension
    if matrix.role is None:
        raise InputError(
            f"this {height} × {n} matrix may be a generator matrix (k = {rank}) or a check matrix "
            f'(k = {n - rank}): say which with `matrix="generator"` or `matrix="check"`'
        )
    if by_custom and (sign := sign_of_generator(stated.about, rank, n)):
        warn(
            f"{name} was read as a check matrix (k = {n - rank}), but '{sign}' suggests a "
            f'generator matrix (k = {rank}): say which with `matrix="generator"` or '
            '`matrix="check"`'
        )
    return matrix.role


def _built(role: str, rows: Sequence[int], n: int, basis: Sequence[int]) -> LinearCode:
    rank, shape = len(basis), f"{len(rows)} × {n}"
    turn = f", or give `n={len(rows)}` if it is transposed" * (len(rows) > n)
    if role == "check":
        if rank == n:
            raise InputError(
                f"this {shape} check matrix has rank {n}, so only the zero word satisfies it: "
                f"check the matrix{turn}"
            )
        return CheckedCode(n, n - rank, basis, given=rows)
    if rank < len(rows):
        raise InputError(
            f"this {shape} generator matrix has rank {rank}, so it sends a nonzero message to "
            f'zero: remove the dependent rows, or say `matrix="check"` if it is that{turn}'
        )
    return EncodedCode(n, rank, tuple(rows))
