"""What a reader finds, and the code that it stands for."""

from precise_bounds.codes.code import Code
from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.display import printable
from precise_bounds.errors import InputError
from precise_bounds.reading.matrices.matrix import Matrix
from precise_bounds.reading.matrices.roles import matrix_code
from precise_bounds.reading.stated import Stated

Content = Matrix | Spectrum | Code


def as_code(content: Content, stated: Stated) -> Code:
    """The code, without the positions that its file or the options say are not sent."""
    unsent = set(stated.puncture or ())
    if stated.lifting and not (isinstance(content, Matrix) and content.lifting):
        raise InputError("`lifting=` is for a table of circulants' shifts: leave it out")
    if isinstance(content, Matrix):
        built, reading = matrix_code(content, stated)
        name = printable(stated.name or f"[{built.n}, {built.k}] code")
        unsent.update(content.unsent)
        content = Code(name, built, reading=printable(reading))
    elif isinstance(content, Spectrum):
        content = Code(content.name, content, reading=content.reading)
    return content.punctured(sorted(unsent)) if unsent else content
