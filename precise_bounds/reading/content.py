"""What a reader finds, and the code that it stands for."""

from dataclasses import replace

from precise_bounds.any_code import Code
from precise_bounds.codes.spectrum import Spectrum, altered
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.reading.matrices.matrix import Matrix
from precise_bounds.reading.matrices.roles import matrix_code
from precise_bounds.reading.sizes import checked_sizes
from precise_bounds.reading.stated import Stated

Content = Matrix | Spectrum | Code


def as_code(content: Content, stated: Stated) -> Code:
    """The code, without the positions that its file or the options say are not sent."""
    unsent = set(stated.puncture or ())
    if stated.lifting and not (isinstance(content, Matrix) and content.lifting):
        raise InputError("`lifting=` is for a table of circulants' shifts: leave it out")
    if isinstance(content, Matrix):
        unsent.update(content.unsent)
        content = _checked_matrix_code(content, stated, len(unsent))
    elif isinstance(content, Spectrum):
        spectrum = _checked_spectrum(content, stated)
        content = Code(spectrum.name, spectrum, reading=spectrum.reading)
    return content.punctured(sorted(unsent)) if unsent else content


def _checked_matrix_code(matrix: Matrix, stated: Stated, unsent: int) -> Code:
    code = matrix_code(matrix, stated)
    n, k, blocks = code.n, code.k, matrix.lifting or 1
    meant = [(n - unsent, k), (n, k)]
    if matrix.lifting:
        meant.append((n // blocks, (n - len(matrix.rows)) // blocks))
    # An alist that is named for the dual code is a doubt of its own.
    sizes = [
        x
        for x in stated.sizes
        if not (x.kinship == "name" and x.equals(n, n - k) and matrix.by_custom)
    ]
    stated.with_size(n - unsent, k)
    note = checked_sizes(sizes, meant, code.name, is_confirmed=bool(stated.n and stated.k))
    return replace(code, reading=f"{code.reading}, {note}") if note else code


def _checked_spectrum(spectrum: Spectrum, stated: Stated) -> Spectrum:
    n, k, is_stated = spectrum.n, spectrum.k, bool(stated.n and stated.k)
    if not (note := checked_sizes(stated.sizes, [(n, k)], spectrum.name, is_stated)):
        return spectrum
    # Part of a spectrum needs both options anyway, so they confirm nothing.
    own = [size for size in stated.sizes if size.kinship == "same" and size.n and size.k]
    if spectrum.known_up_to is not None and own and not any(size.equals(n, k) for size in own):
        doubt(
            f"{spectrum.name} gives the size {own[0]}, but was read as the counts of a [{n}, {k}] "
            "code",
            "correct `n=` and `k=`, or the title",
        )
    return altered(spectrum, reading=", ".join(filter(None, (spectrum.reading, note))))
