"""A convolutional encoder's error events, laid out for every format."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from precise_bounds.codes.families.events import ErrorEvents, EventCount
from precise_bounds.doubts import ACCEPTED
from precise_bounds.results.report import Field, Report
from precise_bounds.results.sheet import Sheet
from precise_bounds.results.wording import PLAIN, Wording


@dataclass(frozen=True)
class EventsReport(Report):
    """The table of what `Code.error_events` returns."""

    events: ErrorEvents

    _schema = "events"

    @property
    def _entries(self) -> Sequence[EventCount]:
        return self.events.rows

    def _fields(self) -> list[Field]:
        reading = self.events.reading if ACCEPTED in self.events.reading else None
        return [
            Field("weight", "number", title="weight", is_kept=True),
            Field("events", "number", lambda row: str(row.events), "events", is_kept=True),
            Field("input_bits", "number", lambda x: str(x.input_bits), "input bits", is_kept=True),
            Field("reading", get=lambda _: reading, only="csv"),
        ]

    def _head(self) -> dict[str, Any]:
        names = ("name", "reading", "max_weight", "period", "free_distance")
        return {name: getattr(self.events, name) for name in names}

    def _sheet(self, words: Wording = PLAIN) -> Sheet:
        events = self.events
        reading = events.reading and f" ({events.reading})"
        phases = (
            f"They are summed over the {events.period} phases of the puncturing: divide by "
            f"{events.period} for one input bit."
        )
        return Sheet(
            f"Error events of the encoder of {events.name}{reading}, up to weight "
            f"{events.max_weight}.",
            *self._layout(words),
            [
                "An event ends at its first return to the zero state. These are not the numbers "
                "of the block code's words.",
                *([phases] if events.period > 1 else []),
            ],
        )
