"""Taking a code out: its matrices, its frozen positions and its low-weight codewords."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, groupby, islice, takewhile

from precise_bounds.cache import caching
from precise_bounds.codes.algebra.gf2 import mask_of
from precise_bounds.codes.derived import SystematicCode, specific
from precise_bounds.codes.families.nr_polar import RateMatchedCode
from precise_bounds.codes.families.polar import PrecodedCode
from precise_bounds.codes.linear import LinearCode
from precise_bounds.codes.polar_structure import polar_parts
from precise_bounds.codes.rows import check_rows_size
from precise_bounds.codes.spectrum import known_weight
from precise_bounds.display import FilePath, brief, checked_path, printable
from precise_bounds.effort import Effort, effort_named
from precise_bounds.errors import InputError, LimitError
from precise_bounds.jobs.arguments import CodeLike
from precise_bounds.parallel import Workers
from precise_bounds.planning.counts import Counting
from precise_bounds.planning.progress import Meter
from precise_bounds.reading import loading
from precise_bounds.reading.exported import HEADINGS, NOT_SENT
from precise_bounds.writing.files import check_writable, write_atomically
from precise_bounds.writing.matrices import Exported, matrix_file, matrix_format

_MOST_WORDS = 2**18


def export(
    code: CodeLike,
    part: str,
    path: FilePath,
    *,
    effort: str = "normal",
    cache: bool = True,
    workers: Workers | None = None,
    accept_reading: bool = False,
) -> list[str]:
    """Write a code's matrix, its frozen positions or its low-weight codewords to a file.

    `code` reads either matrix back as the same code. Positions are counted from 0.

    Parameters:
        code: One specific code, as `code` takes it. Its `max_weight` is that of the heaviest words
            to write. Without one, they are those of the least weight that is found.
        part: "generator", for the encoder that bit errors are about, "check", "frozen" or "words".
            An LDPC code's check matrix is the sparse one, from before any puncturing.
        path: The file, whose name ends in .alist, .txt, .npy, .npz or .mat.
        effort: "quick", "normal" or "thorough": how long to search for words and to count them.
        cache: Whether to use and save counts in the cache folder.
        workers: Where the search runs, and who is told of its progress.
        accept_reading: Go on despite a doubt about the input, as in `code`.

    Returns:
        The lines that describe the content, which are in the file too. They say which positions
        are not sent, and whether a list of words is complete.

    Examples:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     export("hamming:7,4", "words", pathlib.Path(folder, "words.txt"))[-1]
        'The list of weight 3 is complete, with 7 words.'
    """
    if not isinstance(part, str) or part not in HEADINGS:
        raise InputError(f"`part=` is generator, check, frozen or words, not '{brief(part)}'")
    extension, budgets = matrix_format(path := checked_path(path)), effort_named(effort)
    check_writable(path)
    chosen = loading.code(code, accept_reading=accept_reading)
    source = specific(chosen._source, "exported")
    reading = chosen._counting(part == "generator").reading
    if part == "generator":
        check_rows_size(source.k, source.n)
        item = Exported("G", source.generator_rows(), source.n, [])
    elif part == "check":
        item = _checks(source)
    elif part == "frozen":
        item = _frozen(source, chosen.name)
    else:
        with caching(cache):
            item = _words(source, chosen._counting(), budgets, workers)
    name = printable(f"{chosen.name}{f' ({reading})' * bool(reading)}")
    about = [HEADINGS[part], f"The code has n = {source.n}, k = {source.k}: {name}", *item.about]
    write_atomically(path, matrix_file(item._replace(about=about), extension))
    return about


def _checks(code: LinearCode) -> Exported:
    if code.k == code.n:
        raise InputError("this code holds every word, so it has no checks: export its generator")
    if (sparse := code.sparse_checks()) is None:
        check_rows_size(code.n - code.k, code.n)
        return Exported("H", code.check_rows(), code.n, [])
    rows, columns, sent = sparse
    if not (unsent := sorted(set(range(columns)).difference(sent))):
        return Exported("H", rows, columns, [], True)
    about = [NOT_SENT + _ranges(unsent), f"The columns that are sent: {_ranges(sent)}"]
    return Exported("H", rows, columns, about, True, sent)


def _ranges(places: Sequence[int]) -> str:
    """As `puncture=` takes them."""
    runs = [[p for _, p in run] for _, run in groupby(enumerate(places), lambda x: x[1] - x[0])]
    return ",".join(f"{run[0]}:{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def _frozen(code: LinearCode, name: str) -> Exported:
    """The positions of a CRC are not frozen, and are free in the code without it."""
    code = code.parent if isinstance(code, SystematicCode) else code
    if not isinstance(code, PrecodedCode | RateMatchedCode):
        raise InputError(
            f"{name} has no one set of frozen positions: give polar:N,K, pac:N,K, or nr-polar:E,A "
            "in one segment"
        )
    (segment,) = polar_parts([*code.supercodes(), code][0])
    about = [
        f"They count from 0, in u of x = u F^(x)m of length {segment.n}, with no bit reversal."
    ]
    if isinstance(code, RateMatchedCode):
        about.append("Any parity-check bit, a sum of earlier bits, is among them.")
    return Exported("frozen", sorted(set(range(segment.n)).difference(segment.free)), None, about)


def _words(code: LinearCode, asked: Counting, effort: Effort, workers: Workers | None) -> Exported:
    """Only a count can show that a list is complete."""
    from precise_bounds.search.words.choice import is_searchable
    from precise_bounds.search.words.listing import listed_words  # this imports numba

    if not is_searchable(code.n, code.k, effort.words):
        raise LimitError(f"{asked.name} is too long for this search for words: raise `effort=`")
    counting = asked.within(effort.whole_count) or asked.deepest(effort.partial_count)
    meter = Meter(workers, counting.seconds + effort.words)
    spectrum = counting(meter.step(f"counting {asked.name}", counting.seconds))
    searching = meter.step(f"finding codewords of {asked.name}", effort.words)
    found = listed_words(code, spectrum.counts, effort.words, searching)
    if (first := next(found, None)) is None or len(first) > (top := asked.top or len(first)):
        lightest = f"raise `max_weight=` to {len(first)}" if first else "raise `effort=`"
        raise InputError(f"the search found no such word of {asked.name}: {lightest}")
    wanted = takewhile(lambda word: len(word) <= top, chain([first], found))
    words = list(islice(wanted, min(_MOST_WORDS, 2**26 // code.n)))
    sizes, known = Counter(map(len, words)), known_weight(spectrum)
    about = ["Each row is a codeword."]
    for weight in sorted({*sizes, *(w for w in spectrum.counts if 0 < w <= top)}):
        size, count = sizes[weight], spectrum.counts.get(weight, 0)
        state = "is complete" if size == count else "is not complete"
        state = state if weight <= known else "is not known to be complete"
        of = f" of the {count}" if size < count else ""
        about.append(f"The list of weight {weight} {state}, with {size}{of} words.")
    if known < top:
        about.append(f"Only the weights up to {known} were counted, so others may have more words.")
    return Exported("words", list(map(mask_of, words)), code.n, about)
