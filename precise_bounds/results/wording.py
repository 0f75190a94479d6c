"""How tables of bounds are worded and laid out for the screen.

A result lays itself out once, through a `Wording`. This one keeps the names that the user typed,
under a caption that says everything. `writing/journal.py` has the other, for LaTeX.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from precise_bounds.facts import Capped, Note, listed, sentences
from precise_bounds.results.curves import CurveKey, Layout, curves_of
from precise_bounds.results.sheet import Column, Sheet
from precise_bounds.results.statements import S, Statement, decoder_notes
from precise_bounds.results.subject import (
    ESN0_COLUMN,
    CodeSummary,
    distinct_codes,
    origin_notes,
)


class Line(NamedTuple):
    """One code's cells at one `key`, such as an SNR. `kind` parts lines of the same code."""

    code: CodeSummary
    key: str
    cells: Sequence[str]
    kind: str = ""


class Wording:
    """Names, titles, captions and notes for text, Markdown and HTML."""

    for_journal = False
    of = "for"  # between a quantity and its codes

    def bound(self, name: str) -> str:
        """A bound's name in a list or a cell."""
        return name

    def the_bound(self, name: str) -> str:
        """A bound's name in a sentence."""
        return name

    def code(self, code: CodeSummary) -> str:
        return code.name

    def headings(self, codes: Iterable[CodeSummary]) -> dict[CodeSummary, str]:
        """For each code, the text that tells it from the others: none, if there is no other."""
        listed = dict.fromkeys(codes)
        named, distinct = len({code.name for code in listed}) > 1, distinct_codes(listed)

        def heading(code: CodeSummary) -> str:
            twins = (x for x in distinct if (x.name, x._extent) == (code.name, code._extent))
            reading = code.reading if any(x.reading != code.reading for x in twins) else ""
            extent = code._extent if sum(x.name == code.name for x in distinct) > 1 else ""
            return joined(code.name if named else "", extent, reading)

        return {code: heading(code) for code in listed}

    def curves(self, rows: Sequence[S]) -> list[tuple[Column, list[S]]]:
        """The rows of each code, bound and kind of error, with the column for their values."""
        headings = self.headings(row.code for row in rows)
        mixed = len({row.error for row in rows}) > 1
        return [
            (self.curve_column(key, curve[0], headings[key.code], mixed), curve)
            for key, curve in curves_of(rows).items()
        ]

    def curve_column(self, key: CurveKey, row: Statement, heading: str, mixed: bool) -> Column:
        """The column of a curve's values. In a `mixed` table, it names the kind of error."""
        title = joined(marked(row.bound, row), heading, key.error if mixed else "")
        return Column(title + key.suffix, "scientific")

    def curve(self, column: Column, row: Statement) -> str:
        """That column's name in a sentence."""
        return column.title

    def column(self, column: Column) -> Column:
        """A column whose title is ours, and in lower case."""
        return column

    def by_code(self, key: Column, columns: Sequence[Column], lines: Sequence[Line]) -> Layout:
        """The same columns for several codes, here one code below another."""
        headings = self.headings(line.code for line in lines)
        labels = [joined(headings[line.code], line.kind) for line in lines]
        rows = [[line.key, *line.cells] for line in lines]
        if not any(labels):
            return [key, *columns], rows
        labelled = [[label, *row] for label, row in zip(labels, rows, strict=True)]
        return [Column("code", "text"), key, *columns], labelled

    def sheet(
        self,
        what: str,
        rounding: str,
        layout: Layout,
        rows: Sequence[Statement],
        notes: Sequence[str] = (),
        topics: Sequence[str] = (),
        by_bound: bool = True,
        channel: str = "",
    ) -> Sheet:
        """The whole table of `what`, with all that its `rows` say about themselves.

        `notes` explain the columns, and `topics` are the words for LaTeX's label. `by_bound` is
        false where the table is about the code, and which bound gave a value matters little.
        `channel` names any other channel than BPSK-AWGN.
        """
        codes = "; ".join(map(str, distinct_codes(row.code for row in rows)))
        channel = channel or f"BPSK-AWGN channel. {energy(layout)}, and the noise variance is N0/2"
        caption = f"{what} {codes}, on the {channel}. {rounding}"
        said = [*notes, *(self.decoders(rows) if by_bound else [])]
        said += origin_notes(row.code for row in rows)
        return Sheet(caption, *layout, [*said, *self.caps(rows, by_bound), *self.own_notes(rows)])

    def caps(self, rows: Sequence[Statement], by_bound: bool) -> list[str]:
        """That caps were used, and in which bounds. Their sources are left to JSON and CSV."""
        if not (capped := [self.the_bound(row.bound) for row in rows if row.capped]):
            return []
        where = f" in {listed(capped)}" if by_bound else ""
        return [f"Proven upper bounds replace the counts of the higher weights{where}."]

    def decoders(self, rows: Sequence[Statement]) -> list[str]:
        """Which decoder each bit-error bound is about."""
        return decoder_notes((marked(self.the_bound(x.bound), x), x.error, x.decoder) for x in rows)

    def own_notes(
        self, rows: Sequence[Statement], wanted: Callable[[Note], bool] = bool
    ) -> list[str]:
        """The rows' own notes, each said once, with the codes that it is about."""
        about: dict[str, dict[str, None]] = {}
        for row in rows:
            for note in sentences(x for x in row._facts if wanted(x) and not isinstance(x, Capped)):
                about.setdefault(note, {})[self.code(row.code)] = None
        return said_once(about, len({self.code(row.code) for row in rows}))


PLAIN = Wording()


def said_once(about: Mapping[str, Collection[str]], codes: int) -> list[str]:
    """Each note after the names of its codes, unless it is about all of them."""
    return [x if len(names) == codes else f"{listed(names)}: {x}" for x, names in about.items()]


def energy(layout: Layout) -> str:
    """What the table's SNR means."""
    if ESN0_COLUMN in layout[0]:
        return "Es is the energy per code bit"
    return "Eb is the energy per message bit"


def marked(name: str, row: Statement) -> str:
    """A bound's name, or an estimate's with a warning."""
    return f"{name} (estimate)" if row.side == "estimate" else name


def joined(*parts: str) -> str:
    """The parts that are not empty, with commas between them."""
    return ", ".join(filter(None, parts))
