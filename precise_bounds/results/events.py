"""A convolutional encoder's error events, laid out for every format."""

from dataclasses import dataclass
from typing import Any

from precise_bounds.codes.families.events import ErrorEvents, EventCount
from precise_bounds.doubts import ACCEPTED
from precise_bounds.results.sheet import Column, Report, Sheet


@dataclass(frozen=True)
class EventsReport(Report):
    """The table of what `Code.error_events` returns."""

    events: ErrorEvents

    def _cells(self) -> list[list[str]]:
        return [list(map(str, row)) for row in self.events.rows]

    def _sheet(self) -> Sheet:
        events = self.events
        reading = events.reading and f" ({events.reading})"
        phases = (
            f"They are summed over the {events.period} phases of the puncturing: divide by "
            f"{events.period} for one input bit."
        )
        return Sheet(
            f"Error events of the encoder of {events.name}{reading}, up to weight "
            f"{events.max_weight}.",
            [Column(field.replace("_", " "), "number") for field in EventCount._fields],
            self._cells(),
            [
                "An event ends at its first return to the zero state. These are not the numbers "
                "of the block code's words.",
                *([phases] if events.period > 1 else []),
            ],
        )

    def _records(self) -> Sheet:
        columns, reading = [Column(x, "number") for x in EventCount._fields], self.events.reading
        if ACCEPTED not in reading:
            return Sheet("", columns, self._cells())
        return Sheet(
            "", [*columns, Column("reading", "text")], [[*x, reading] for x in self._cells()]
        )

    def _document(self) -> dict[str, Any]:
        events = self.events
        return {
            "schema": "precise-bounds/events/1",
            "name": events.name,
            "reading": events.reading,
            "max_weight": events.max_weight,
            "period": events.period,
            "free_distance": events.free_distance,
            "rows": [
                {"weight": weight, "events": str(count), "input_bits": str(input_bits)}
                for weight, count, input_bits in events.rows
            ],
        }
