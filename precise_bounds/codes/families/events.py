"""A convolutional encoder's error events: the paths that leave the zero state and first return.

A punctured encoder's events are summed over all the phases at which they can start.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from precise_bounds.codes.families.shift_register import ShiftRegister
from precise_bounds.display import brief
from precise_bounds.errors import InputError, LimitError
from precise_bounds.frames import data_frame
from precise_bounds.parallel import Progress, Workers, report

_MAX_NODES = 2**18
_MAX_WEIGHT = 2000
_MAX_STEPS = 2**24  # nodes × weights: about half a minute
_DEFAULT_WEIGHTS = 10

_Branch = tuple[int, int, int]  # the node that it reaches, its weight and its input bit


class EventCount(NamedTuple):
    """The events of one output weight, and the 1s in all their inputs."""

    weight: int
    events: int
    input_bits: int


@dataclass(frozen=True)
class ErrorEvents:
    """The distance spectrum of a convolutional encoder. `Code.error_events` makes one.

    Attributes:
        name: The code's name.
        max_weight: The greatest weight that was counted.
        period: The number of input bits over which the events' starts are summed. It is 1 unless
            the encoder is punctured.
        rows: For each weight that has events, the `weight`, the number of `events`, and the
            `input_bits`, which are the 1s in all their inputs.
        reading: How the generators were taken.

    Examples:
        >>> from precise_bounds.reading.loading import code
        >>> code("ztcc:100,171,133").error_events().rows[0]
        EventCount(weight=10, events=11, input_bits=36)
    """

    name: str
    max_weight: int
    period: int
    rows: tuple[EventCount, ...]
    reading: str = ""

    @property
    def free_distance(self) -> int | None:
        """The least weight of an event, or None if it is past `max_weight`."""
        return self.rows[0].weight if self.rows else None

    def to_pandas(self) -> Any:
        """The rows as a pandas DataFrame.

        Returns:
            The columns `weight`, `events` and `input_bits`, in exact integers.

        Examples:
            >>> from precise_bounds.reading.loading import code
            >>> code("ztcc:100,7,5").error_events(7).to_pandas()["input_bits"].tolist()
            [1, 4, 12]
        """
        names = EventCount._fields
        return data_frame({name: [getattr(row, name) for row in self.rows] for name in names})


def error_events(
    register: ShiftRegister, top: int | None, name: str, reading: str, workers: Workers | None
) -> ErrorEvents:
    """The events up to weight `top`, or else of the first ten weights from the free distance."""
    nodes = register.period << register.memory
    if nodes * max(1, len(register.generators) // 4) > _MAX_NODES:
        raise LimitError(
            f"this encoder's {register.period} × 2^{register.memory} states are too many to follow "
            f"its events: the limit is {_MAX_NODES:,}, and less at rates below 1/7"
        )
    reach = min(_MAX_WEIGHT, _MAX_STEPS // nodes)
    if top is not None and top > reach:
        raise LimitError(
            f"this encoder's events can be counted up to weight {reach}, not {brief(top)}: lower "
            "`max_weight=`"
        )
    last = reach if top is None else top
    rows: list[EventCount] = []
    for weight, (events, input_bits) in enumerate(_counts(register)):
        if events:
            rows.append(EventCount(weight, events, input_bits))
        if top is None and rows:
            last = min(reach, rows[0].weight + _DEFAULT_WEIGHTS - 1)
        report(workers, Progress("counting events", weight + 1, last + 1))
        if weight == last:
            break
    return ErrorEvents(name, last, register.period, tuple(rows), reading)


def _branches(register: ShiftRegister) -> list[list[_Branch]]:
    """The two from each node, which is phase · 2^memory + state. The second shifts in a 1."""
    memory, period = register.memory, register.period
    inputs = register.feedback or 1 << memory
    return [
        [
            (
                (phase + 1) % period << memory | bits >> 1,
                sum((bits & generator).bit_count() & 1 for generator in sent),
                (bits & inputs).bit_count() & 1,
            )
            for bits in (state, 1 << memory | state)
        ]
        for phase, sent in enumerate(map(register.sent, range(period)))
        for state in range(1 << memory)
    ]


def _order(branches: list[list[_Branch]], states: int) -> list[int]:
    """The nodes of nonzero states, each before those that it reaches at no weight."""
    waiting = [0] * len(branches)
    nodes = [node for node in range(len(branches)) if node % states]
    for node in nodes:
        for following, weight, _ in branches[node]:
            waiting[following] += not weight
    order = [node for node in nodes if not waiting[node]]
    for node in order:
        for following, weight, _ in branches[node]:
            waiting[following] -= not weight
            if not weight and not waiting[following] and following % states:
                order.append(following)
    if len(order) < len(nodes):
        raise InputError(
            "this encoder is catastrophic, or not minimal: it can stay away from the zero state "
            "and send only 0s, so its events are endless. Check the generators and the puncturing"
        )
    return order


def _counts(register: ShiftRegister) -> Iterator[tuple[int, int]]:
    """The events and their input bits, for each weight from 0."""
    branches, states = _branches(register), 1 << register.memory
    order, size = _order(branches, states), len(branches)
    layers = deque(([0] * size, [0] * size) for _ in range(len(register.generators) + 1))
    for _, (node, weight, bit) in branches[::states]:
        layers[weight][0][node] += 1
        layers[weight][1][node] += bit
    while True:
        paths, ones = layers[0]
        for node in order:
            if count := paths[node]:
                for following, weight, bit in branches[node]:
                    later_paths, later_ones = layers[weight]
                    later_paths[following] += count
                    later_ones[following] += ones[node] + bit * count
        yield sum(paths[::states]), sum(ones[::states])
        layers.popleft()
        layers.append(([0] * size, [0] * size))
