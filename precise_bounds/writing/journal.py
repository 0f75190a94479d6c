"""Results worded as a journal prints them: a short caption, columns by code, and a footnote."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.facts import Advice, Distance, listed, sentences
from precise_bounds.results.comparison import Comparison
from precise_bounds.results.curves import CurveKey, Filled, Layout, separated, side_by_side
from precise_bounds.results.events import EventsReport
from precise_bounds.results.report import Report, Table
from precise_bounds.results.sampled_spectrum import SampledSpectrum
from precise_bounds.results.sheet import Column, Sheet
from precise_bounds.results.simulation import Simulation
from precise_bounds.results.statements import Statement
from precise_bounds.results.subject import CodeSummary, distinct_codes, origin_notes, summary_of
from precise_bounds.results.wording import Line, Wording, energy, joined, marked
from precise_bounds.writing.names import bound_name, code_headings, code_name, encoder_name
from precise_bounds.writing.spectrum import spectrum_sheet

_NAMED_IN_A_CAPTION = 8
_TITLES = {  # the others only get a capital
    "d*": "d*",
    "winner": "From",
    "yours": "Given",
    "lower": "Lower limit",
    "upper": "Upper limit",
}


class Journal(Wording):
    """A paper's names, with the codes side by side. What only the author needs is a comment."""

    for_journal = True
    of = "of"

    def bound(self, name: str) -> str:
        return bound_name(name)

    def the_bound(self, name: str) -> str:
        return f"the {bound_name(name)}"

    def code(self, code: CodeSummary) -> str:
        return code_name(code)

    def headings(self, codes: Iterable[CodeSummary]) -> dict[CodeSummary, str]:
        return code_headings(codes)

    def curve_column(self, key: CurveKey, row: Statement, heading: str, mixed: bool) -> Column:
        name = marked(bound_name(row.bound, heading=True), row)
        title = joined(name, f"{key.error} errors" if mixed else "") + key.suffix
        return Column(title, "scientific", group=heading)

    def curve(self, column: Column, row: Statement) -> str:
        return self.the_bound(row.bound) + (column.group and f" for {column.group}")

    def column(self, column: Column) -> Column:
        capitalised = column.title[:1].upper() + column.title[1:]
        return replace(column, title=_TITLES.get(column.title, capitalised))

    def by_code(self, key: Column, columns: Sequence[Column], lines: Sequence[Line]) -> Layout:
        headings = self.headings(line.code for line in lines)
        filled: list[Filled] = []
        groups = separated(((line.code, line.kind), line.key, line) for line in lines)
        for ((code, kind), repeat), own in groups.items():
            heading = headings[code] or (code_name(code, heading=True) if kind or repeat else "")
            for i, column in enumerate(columns):
                titled = replace(self.column(column), group=joined(heading, kind) + repeat)
                filled.append((titled, {line.key: line.cells[i] for line in own}))
        return side_by_side(self.column(key), (line.key for line in lines), filled)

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
        codes = distinct_codes(row.code for row in rows)

        usual = f"BPSK on the AWGN channel with noise variance N0/2; {energy(layout)}"
        footnote = [f"{channel.capitalize() or usual}."]
        # A bracket holds the true rate however far the count went, so its reader needn't know that.
        about = (_about(code, with_extent=by_bound) for code in codes)
        footnote += [rounding, *notes, *chain.from_iterable(about)]
        footnote += [*self.caps(rows, True), *self.decoders(rows)] if by_bound else []
        footnote += origin_notes(codes, code_name)
        # Plain text, from an old pickle, can't be told from advice.
        aside = Advice | Distance | str
        footnote += self.own_notes(rows, lambda note: not isinstance(note, aside))
        comments = tuple(note for note in self.own_notes(rows) if note not in footnote)
        errors = [row.error for row in rows if row.error == "bit"]
        label = " ".join(dict.fromkeys([*(code.name for code in codes), *topics, *errors]))
        risk = max(codes, key=lambda code: code.risk or 0)._but_for
        risk += " for each code" * (sum(bool(code.risk) for code in codes) > 1)
        caption = joined(f"{what} {_together(codes)}", risk.strip())
        return Sheet(caption, *layout, footnote, label, comments)


JOURNAL = Journal()


def journal_sheet(item: Report | Spectrum) -> Sheet:
    """The sheet that LaTeX sets."""
    if isinstance(item, Spectrum):
        return _spectrum(item)
    sheet = item._sheet(JOURNAL)
    if isinstance(item, Table) and len(item) == 1:
        item = item[0]
    if isinstance(item, Simulation):
        sheet = replace(sheet, notes=["BPSK on the AWGN channel.", *sheet.notes])
        return _estimated("Simulated ML error rates", "simulation", item._code, sheet)
    if isinstance(item, SampledSpectrum):
        return _estimated("Estimated weight spectrum", "sampled spectrum", item._code, sheet)
    if isinstance(item, Comparison):
        return _comparison(item, sheet)
    if isinstance(item, EventsReport):
        return _events(item, sheet)
    return sheet


def _together(codes: Sequence[CodeSummary]) -> str:
    """The codes' names for a caption. A size that they all have is said once."""
    names, size = list(dict.fromkeys(map(code_name, codes))), f" [{codes[0].n}, {codes[0].k}]"
    if len(names) > _NAMED_IN_A_CAPTION:
        return "the codes that head the columns"
    if len(names) > 2 and all(size in name for name in names):
        return f"the{size} codes {listed(name.replace(size, '') for name in names)}"
    return listed(names)


def _about(code: CodeSummary, with_extent: bool = True) -> list[str]:
    """What a short caption leaves out about a code."""
    average = "averaged over its codes" if code.ensemble else ""
    facts = "; ".join(filter(None, (average, code._extent * with_extent, code.reading)))
    return [f"{code_name(code, heading=True)}: {facts}."] if facts else []


def _spectrum(spectrum: Spectrum) -> Sheet:
    code, sheet = summary_of(spectrum), spectrum_sheet(spectrum)
    columns = [Column("d", "number", "$d$"), Column("Ad", "number", "$A_d$")]
    what, meaning = "Weight spectrum", "words of weight d"
    if spectrum.iowe is not None:
        columns = [Column("i", "number", "$i$"), columns[0], Column("Aid", "number", "$A_{i,d}$")]
        what, meaning = "Input-output weight enumerator", f"{meaning} whose message has weight i"
    notes = [f"The number of {meaning}.", *_about(code), f"Origin: {code.origin}."]
    label = f"{code.name} {'spectrum' if spectrum.iowe is None else 'iowe'}"
    return Sheet(f"{what} of {code_name(code)}", columns, sheet.rows, notes, label)


def _events(report: EventsReport, sheet: Sheet) -> Sheet:
    events = report.events
    extent = "; ".join(filter(None, (f"Weights up to {events.max_weight}", events.reading)))
    return replace(
        sheet,
        caption=f"Error events of {encoder_name(events.name)}",
        notes=[f"{extent}.", *sheet.notes],
        label=f"{events.name} events",
    )


def _estimated(what: str, topic: str, code: CodeSummary, sheet: Sheet) -> Sheet:
    return replace(
        sheet,
        caption=f"{what} of {code_name(code)}",
        notes=[*sheet.notes, *_about(code)],
        label=f"{code.name} {topic}",
    )


def _comparison(comparison: Comparison, sheet: Sheet) -> Sheet:
    reference = label = comparison.reference
    notes = [f"The relative tolerance is {comparison.rtol}.", *sheet.notes]
    if code := comparison._code:
        errors = f"on {comparison._error} errors"
        reference = f"the {bound_name(comparison._bound)} {errors} of {code_name(code)}"
        label = f"{comparison._bound} {errors} for {code.name}"
        notes += _about(code)
    advice = sentences(note for note in comparison._notes if isinstance(note, Advice))
    return Sheet(
        f"Given values against {reference}",
        [comparison._sheet().columns[0], *sheet.columns[1:]],  # the argument keeps its case
        sheet.rows,
        [note for note in notes if note not in advice],
        f"check {label}",
        tuple(advice),
    )
