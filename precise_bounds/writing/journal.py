"""Results laid out as a journal prints them: a short caption, columns by code, and notes."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import groupby
from typing import Any

from precise_bounds.codes.spectrum import Spectrum
from precise_bounds.results.bracket import Bracket
from precise_bounds.results.comparison import Comparison
from precise_bounds.results.curves import CurveKey, Filled, curves_of, separated, side_by_side
from precise_bounds.results.events import EventsReport
from precise_bounds.results.result import Result, rounding, shown_snrs, subject
from precise_bounds.results.sheet import Column, Report, Sheet
from precise_bounds.results.simulation import Simulation
from precise_bounds.results.statements import Statement, statement_notes
from precise_bounds.results.subject import CodeSummary, distinct_codes, snr_notes, summary_of
from precise_bounds.results.table import Table
from precise_bounds.results.threshold import Threshold, threshold_rounding
from precise_bounds.writing.names import (
    bound_name,
    capitalised,
    code_headings,
    code_name,
    encoder_name,
    listed,
    statement_name,
)
from precise_bounds.writing.spectrum import spectrum_sheet

_NAMED_IN_A_CAPTION = 3
_DETAILS = {"d*": "d*", "gain": "Gain", "winner": "From", "parameter": "Parameter"}
_FLAG = re.compile(r" --[a-z]{3}")
_REFERENCE = re.compile(
    r"(\S+) on (word|bit) errors for (the average over the ensemble )?"
    r"(.*) \(n = ([0-9]+), k = ([0-9]+)(?:[,;] (.*))?\)"
)


def journal_sheet(item: Report | Spectrum) -> Sheet:
    """The sheet that LaTeX sets."""
    if isinstance(item, Spectrum):
        return _spectrum(item)
    if isinstance(item, Simulation):
        return _simulation(item)
    if isinstance(item, Comparison):
        return _comparison(item)
    if isinstance(item, EventsReport):
        return _events(item)
    rows: Any = item.rows if isinstance(item, Table) else [item]
    layouts: dict[type, Any] = {Result: _results, Bracket: _brackets, Threshold: _thresholds}
    return layouts[type(rows[0])](rows) if type(rows[0]) in layouts else _titled(item._sheet())


def _results(rows: Sequence[Result]) -> Sheet:
    snr_column, snr = shown_snrs(rows)
    filled: list[Filled] = []
    notes, headings = [rounding(rows, bound_name)], code_headings(row.code for row in rows)
    for key, curve in curves_of(rows).items():
        title, group = _title(key, curve[0], rows), capitalised(headings[key.code])
        column = Column(capitalised(title), "scientific", group=group)
        filled.append((column, {snr(row): row.text for row in curve}))
        details, region = Result._details(curve, snr)
        if region:
            notes.append(f"The region of the {title}{_of(headings[key.code])} has {region}.")
        for detail, cells in details:
            named = replace(detail, title=_DETAILS[detail.title], group=group)
            filled.append((named, {x: _short(cell) for x, cell in cells.items()}))
    titles = {column.title for column, _ in filled}
    notes += ["d* is the list radius."] * ("d*" in titles)
    notes += ["The gain is the union bound less the bound, rounded down."] * ("Gain" in titles)
    notes += snr_notes((row.ebn0_db, row.esn0_db) for row in rows)
    layout = side_by_side(snr_column, map(snr, rows), filled)
    return _sheet(f"{subject(rows)} of", layout, rows, notes, [row.bound for row in rows])


def _brackets(rows: Sequence[Bracket]) -> Sheet:
    snr_column, snr = shown_snrs([row.upper_result for row in rows])
    filled: list[Filled] = []
    notes = [
        "Both limits are rounded outward. Three digits pinned would mean a relative gap of at "
        "most 0.001 before rounding."
    ]
    headings = code_headings(row.code for row in rows)
    for (code, repeat), curve in separated((r.code, r.ebn0_db, r) for r in rows).items():
        heading = (headings[code] or code_name(code)) + repeat if repeat else headings[code]
        own = {snr(row.upper_result): row for row in curve}
        group = capitalised(heading)
        for side in ("lower", "upper"):
            limits: dict[str, Result] = {x: getattr(r, f"{side}_result") for x, r in own.items()}
            column = Column(f"{side.capitalize()} limit", "scientific", group=group)
            filled.append((column, {x: limit.text for x, limit in limits.items()}))
            notes.append(f"The {side} limit{_of(heading)} is {_sources(limits)}.")
        column = Column("Digits pinned", "number", attached=True, group=group)
        filled.append((column, {x: str(row.pinned_digits) for x, row in own.items()}))
    notes += snr_notes((row.ebn0_db, row.upper_result.esn0_db) for row in rows)
    layout = side_by_side(snr_column, (snr(row.upper_result) for row in rows), filled)
    sides = [side for row in rows for side in (row.upper_result, row.lower_result)]
    what = "Proven limits on the ML word error probability of"
    return _sheet(what, layout, sides, notes, ["bracket"])


def _sources(limits: Mapping[str, Result]) -> str:
    """Which bound gives a limit, over which stretches of the SNRs that are its keys."""
    ordered = sorted(limits, key=lambda x: limits[x].ebn0_db)
    runs = [(bound, [*run]) for bound, run in groupby(ordered, lambda x: limits[x].bound)]
    if len(runs) == 1:
        return f"the {bound_name(runs[0][0])}"
    return listed(
        f"the {bound_name(bound)} "
        + (f"from {run[0]} to {run[-1]} dB" if run[1:] else f"at {run[0]} dB")
        for bound, run in runs
    )


def _scientific(target: str) -> str:
    return f"{Decimal(target):e}" if re.fullmatch(r"0\.[0-9]+", target) else target


def _thresholds(rows: Sequence[Threshold]) -> Sheet:
    headings = code_headings(row.code for row in rows)
    filled = [
        (
            Column(
                capitalised(_title(key, curve[0], rows)),
                "number",
                group=capitalised(headings[key.code]),
            ),
            {_scientific(row.target): f"{row.ebn0_db:f}" for row in curve},
        )
        for key, curve in curves_of(rows).items()
    ]
    layout = side_by_side(
        Column("Target", "scientific"), (_scientific(row.target) for row in rows), filled
    )
    what = f"Eb/N0 in dB at a target {listed(row.error for row in rows)} error probability, for"
    notes = [threshold_rounding(rows).replace(" it is ", " Eb/N0 is ", 1)]
    return _sheet(what, layout, rows, notes, ["target", *(row.bound for row in rows)])


def _title(key: CurveKey, row: Statement, rows: Sequence[Statement]) -> str:
    mixed = any(other.error != key.error for other in rows)
    return statement_name(row) + f", {key.error} errors" * mixed + key.suffix


def _short(cell: str) -> str:
    """A winner or a parameter, in words."""
    cell = cell.replace("half_angle=", "half-angle ").replace("radius=", "radius ")
    return bound_name(cell).removesuffix(" bound")


def _of(heading: str) -> str:
    return heading and f" for {heading}"


def _sheet(
    what: str,
    layout: tuple[list[Column], list[list[str]]],
    rows: Sequence[Statement],
    notes: Iterable[str],
    topics: Iterable[str],
) -> Sheet:
    """The caption is short. What a reader must know beyond it is in the notes."""
    columns, cells = layout
    codes = distinct_codes(row.code for row in rows)
    names = list(dict.fromkeys(map(code_name, codes)))
    which = listed(names) if len(names) <= _NAMED_IN_A_CAPTION else f"{len(names)} codes"
    energy = "Es is the energy per code bit" if "Es" in columns[0].title else None
    channel = (
        f"BPSK on the AWGN channel with noise variance N0/2; "
        f"{energy or 'Eb is the energy per message bit'}."
    )
    said = statement_notes(rows, lambda bound: f"the {bound_name(bound)}", code_name)
    advice = tuple(note for note in said if _FLAG.search(note))
    said = [note for note in said if note not in advice]
    facts = [fact for code in codes for fact in _facts(code, said, len(codes) == 1)]
    errors = ["bit"] * any(row.error == "bit" for row in rows)
    label = " ".join(dict.fromkeys([*(code.name for code in codes), *topics, *errors]))
    return Sheet(f"{what} {which}", columns, cells, [channel, *notes, *facts, *said], label, advice)


def _tells_extent(note: str, code: CodeSummary, alone: bool) -> bool:
    """Whether the note says how far the code was counted. It need not name the only code."""
    name = re.escape(code_name(code))
    return bool(re.search(rf"({name}[,:] {'|^' * alone}){code._extent} ", note, re.IGNORECASE))


def _facts(code: CodeSummary, said: Iterable[str] = (), alone: bool = False) -> list[str]:
    """What a short caption leaves out about a code, unless a note has `said` it."""
    extent = code._extent * all(not _tells_extent(note, code, alone) for note in said)
    facts = filter(None, ("averaged over its codes" * code.ensemble, extent, code.reading))
    text = "; ".join(facts)
    return [f"{capitalised(code_name(code))}: {text}."] * bool(text)


def _titled(sheet: Sheet) -> Sheet:
    """Our own titles, with capitals."""
    columns = [replace(c, title=c.title[:1].upper() + c.title[1:]) for c in sheet.columns]
    return replace(sheet, columns=columns)


def _spectrum(spectrum: Spectrum) -> Sheet:
    code, sheet = summary_of(spectrum), spectrum_sheet(spectrum)
    columns = [Column("d", "number", "$d$"), Column("Ad", "number", "$A_d$")]
    what, meaning = "Weight spectrum", "words of weight d"
    if spectrum.iowe is not None:
        columns = [Column("i", "number", "$i$"), columns[0], Column("Aid", "number", "$A_{i,d}$")]
        what, meaning = "Input-output weight enumerator", f"{meaning} whose message has weight i"
    notes = [f"The number of {meaning}.", *_facts(code), f"Origin: {code.origin}."]
    label = f"{code.name} {'spectrum' if spectrum.iowe is None else 'iowe'}"
    return Sheet(f"{what} of {code_name(code)}", columns, sheet.rows, notes, label)


def _events(report: EventsReport) -> Sheet:
    sheet, events = _titled(report._sheet()), report.events
    extent = "; ".join(filter(None, (f"Weights up to {events.max_weight}", events.reading)))
    caption = f"Error events of {encoder_name(events.name)}"
    notes = [f"{extent}.", *sheet.notes]
    return Sheet(caption, sheet.columns, sheet.rows, notes, f"{events.name} events")


def _simulation(simulation: Simulation) -> Sheet:
    sheet, code = _titled(simulation._sheet()), simulation._code
    return replace(
        sheet,
        caption=f"Simulated ML error rates of {code_name(code)}",
        notes=["BPSK on the AWGN channel.", *sheet.notes, *_facts(code)],
        label=f"{code.name} simulation",
    )


def _comparison(comparison: Comparison) -> Sheet:
    sheet = comparison._sheet()
    argument, (_, *others) = sheet.columns[0], _titled(sheet).columns
    reference, facts = comparison.reference, []
    if match := _REFERENCE.fullmatch(reference):
        bound, error, average, name, n, k, more = match.groups()
        code = CodeSummary(name, int(n), int(k), bool(average), None, "", more or "")
        reference = f"the {bound_name(bound)} on {error} errors of {code_name(code)}"
        facts = _facts(code)
    notes = [f"The relative tolerance is {comparison.rtol}.", *sheet.notes, *facts]
    columns = [argument, *(replace(c, title=c.title.replace("Yours", "Given")) for c in others)]
    label = f"check {comparison.reference.partition(' (')[0]}"
    return Sheet(f"Given values against {reference}", columns, sheet.rows, notes, label)
