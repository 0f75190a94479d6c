"""Viterbi's algorithm for convolutional codes, with a list of paths where there is a CRC.

A state holds the last m bits that entered the register, with the newest highest. A path costs
Σ y_j over its ones.
"""

from dataclasses import dataclass
from math import inf

import numpy as np

from precise_bounds import costs
from precise_bounds.codes.algebra import polynomials
from precise_bounds.codes.algebra.gf2 import Bits, positions
from precise_bounds.codes.families.convolutional import ConvolutionalCode
from precise_bounds.compiling import helper, kernel
from precise_bounds.search.decoding import Decoded, Decoder, Integers, Reals

_MOST_STATES = 2**24  # in the whole trellis
_MOST_CRC_DEGREE = 62
_FIRST_MARGIN = 1.0  # over the best path's cost, within which paths are listed; it then grows


@dataclass(frozen=True, eq=False)
class ViterbiDecoder(Decoder):
    """It is exact, but for a CRC's list, which gives up after `most_steps` steps.

    `outputs[g, b, s]` is generator g's bit on the way into the state s from the one that ends in
    the bit b. `places[t, g]` is where that bit is sent at time t, or −1. `checks[t]` is what a 1
    that enters the register at time t adds to the CRC's remainder.
    """

    outputs: Reals
    places: Integers
    checks: Integers
    starts: int  # the number of states that a path may start and end in
    most_steps: int

    @classmethod
    def of(cls, code: ConvolutionalCode, most_steps: int) -> "ViterbiDecoder | None":
        """None if the trellis is too large."""
        memory, crc_degree, register = code.memory, polynomials.degree(code.crc), code.register
        inputs = code.k + crc_degree
        steps = inputs if code.tail_biting else inputs + memory
        if not memory or steps << memory > _MOST_STATES or crc_degree > _MOST_CRC_DEGREE:
            return None
        contents = 2 * np.arange(1 << memory) + np.arange(2)[:, None]
        outputs = np.array([np.bitwise_count(contents & g) & 1 for g in code.generators], float)
        rows = register.puncture or ["1"] * len(code.generators)
        is_sent = np.array([[row[t % len(row)] == "1" for row in rows] for t in range(steps)])
        places = np.where(is_sent, is_sent.cumsum().reshape(is_sent.shape) - 1, -1)
        remainders, checks = np.zeros(steps + memory, np.int64), np.zeros(steps, np.int64)
        power = polynomials.remainder(1, code.crc)
        for time in reversed(range(inputs)):
            remainders[time], power = power, polynomials.remainder(power << 1, code.crc)
        # A lone 1 in the register is what the feedback's taps give as the input.
        for delay in positions(polynomials.reverse(code.feedback or 1)):
            times = np.arange(steps) + delay
            checks ^= remainders[times % steps if code.tail_biting else times]
        return cls(outputs, places, checks, 1 << memory if code.tail_biting else 1, most_steps)

    @property
    def name(self) -> str:  # type: ignore[override]
        return "Viterbi's algorithm" + " with a list of paths" * (not self.is_exact)

    @property
    def is_exact(self) -> bool:  # type: ignore[override]
        return not self.checks.any()

    @property
    def most_seconds(self) -> float:
        return self._seconds(min(self.starts, 16), self.most_steps * (not self.is_exact))

    def decode(self, received: Reals, sigma: float, enough: Reals | None = None) -> Decoded:
        words, is_settled = (received < 0).astype(np.uint8), np.zeros(len(received), bool)
        trellis = self.outputs, self.places, self.checks, self.starts
        work = _decode(*trellis, self.most_steps, np.ascontiguousarray(received), words, is_settled)
        return Decoded(words, is_settled, self._seconds(*work))

    def _seconds(self, runs: int, steps: int) -> float:
        return costs.seconds(
            viterbi_branch=runs * len(self.places) * (self.outputs.size + 64), viterbi_step=steps
        )


@helper
def _branches(outputs: Reals, values: Reals, branches: Reals) -> None:
    for last in range(2):
        row, bits = branches[last], outputs[0, last]
        for state in range(len(row)):
            row[state] = bits[state] * values[0]
        for generator in range(1, len(values)):
            bits, value = outputs[generator, last], values[generator]
            for state in range(len(row)):
                row[state] += bits[state] * value


@helper
def _forward(outputs: Reals, values: Reals, start: int, metrics: Reals, branches: Reals) -> None:
    """The least cost of reaching each state at each time, from `start`, or if −1 from anywhere."""
    half = metrics.shape[1] // 2
    for state in range(2 * half):
        metrics[0, state] = 0.0 if start < 0 or state == start else inf
    for time in range(len(values)):
        _branches(outputs, values[time], branches)
        before = metrics[time]
        for offset in (0, half):
            after, even, odd = (
                metrics[time + 1, offset:],
                branches[0, offset:],
                branches[1, offset:],
            )
            for j in range(half):
                first, second = before[2 * j] + even[j], before[2 * j + 1] + odd[j]
                after[j] = first if first < second else second


@helper
def _list_paths(
    outputs: Reals,
    values: Reals,
    checks: Integers,
    metrics: Reals,
    end: int,
    limit: float,
    most_steps: int,
    walk: Integers,
    sums: Reals,
    best_path: Integers,
) -> tuple[float, int]:
    """Walk back from `end` along every path that costs less than `limit`, the survivor first.

    A path that passes the CRC is kept in `best_path`, and lowers the limit. Gives the new limit and
    the number of steps. For each time, `walk` has the state, the remainder and the branches tried.
    """
    steps, half, taken = len(values), metrics.shape[1] // 2, 0
    time, walk[steps, 0], walk[steps, 1], walk[steps, 2], sums[steps] = steps, end, 0, 0, 0.0
    while time <= steps and taken < most_steps:
        state, tried = walk[time, 0], walk[time, 2]
        if time == 0 and walk[0, 1] == 0:
            limit = sums[0]
            for each in range(steps + 1):
                best_path[each] = walk[each, 0]
            if most_steps == 2**62:  # there is no CRC, and no other path is better
                break
        if time == 0 or tried == 2:
            time += 1
            continue
        even = odd = sums[time]
        for generator in range(values.shape[1]):
            even += outputs[generator, 0, state] * values[time - 1, generator]
            odd += outputs[generator, 1, state] * values[time - 1, generator]
        before = 2 * (state & half - 1)
        last = (odd + metrics[time - 1, before + 1] < even + metrics[time - 1, before]) ^ tried
        cost, taken = odd if last else even, taken + 1
        walk[time, 2] += 1
        if cost + metrics[time - 1, before + last] < limit:
            remainder = walk[time, 1] ^ (checks[time - 1] if state >= half else 0)
            time -= 1
            walk[time, 0], walk[time, 1], walk[time, 2], sums[time] = (
                before + last,
                remainder,
                0,
                cost,
            )
    return limit, taken


@kernel
def _decode(
    outputs: Reals,
    places: Integers,
    checks: Integers,
    starts: int,
    most_steps: int,
    received: Reals,
    words: Bits,
    is_settled: Bits,
) -> tuple[int, int]:
    """Gives the numbers of runs forward and of steps back.

    With tail-biting, one run from all states at once gives a least cost for each state to end in,
    which rules most of them out.
    """
    (steps, generators), states, runs, all_steps = places.shape, outputs.shape[2], 0, 0
    metrics, branches = np.empty((steps + 1, states)), np.empty((2, states))
    values, sums, least = np.zeros((steps, generators)), np.empty(steps + 1), np.empty(starts)
    walk, path = np.empty((steps + 1, 3), np.int64), np.empty(steps + 1, np.int64)
    has_crc = checks.any()
    for frame in range(len(received)):
        for time in range(steps):
            for g in range(generators):
                values[time, g] = received[frame, places[time, g]] if places[time, g] >= 0 else 0.0
        held = np.int64(-1 if starts > 1 else 0)
        _forward(outputs, values, held, metrics, branches)
        for state in range(starts):
            least[state] = metrics[steps, state]
        lowest = least.argmin()
        best, margin, runs = inf, _FIRST_MARGIN if has_crc else inf, runs + 1
        left = most_steps if has_crc else 2**62
        while left > 0 and not is_settled[frame]:
            limit = least[lowest] + margin
            for turn in range(starts):
                end = turn ^ lowest
                if least[end] < min(best, limit) and left > 0:
                    if held != end:
                        _forward(outputs, values, end, metrics, branches)
                        held, runs = end, runs + 1
                    bar = min(best, limit)
                    cost, taken = _list_paths(
                        outputs, values, checks, metrics, end, bar, left, walk, sums, path
                    )
                    best, all_steps = cost if cost < bar else best, all_steps + taken
                    left -= taken * has_crc
            is_settled[frame], margin = left > 0 and best < inf, 1.3 * margin
        for time in range(steps if best < inf else 0):
            for g in range(generators):
                if places[time, g] >= 0:
                    words[frame, places[time, g]] = outputs[g, path[time] & 1, path[time + 1]]
    return runs, all_steps
