"""Turbo codes of rate 1/3: two recursive systematic encoders, each terminated on its own."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from gmpy2 import comb, mpq, mpz, pack, unpack

from precise_bounds.arithmetic.exact import Count, exact_sum
from precise_bounds.codes.counting.input_weights import summed
from precise_bounds.codes.counting.plans import Construction, CountPlan, Inputs
from precise_bounds.codes.families import standards
from precise_bounds.codes.families.convolutional import ConvolutionalCode, terminated
from precise_bounds.codes.families.encoders import DesignedCode, LazyRows
from precise_bounds.codes.families.events import error_events
from precise_bounds.codes.families.shift_register import ShiftRegister, shift_register
from precise_bounds.codes.families.sizes import nearest
from precise_bounds.codes.rows import columns_of
from precise_bounds.costs import seconds
from precise_bounds.display import brief
from precise_bounds.errors import InputError
from precise_bounds.limits import check_size

_LTE = ShiftRegister((0o13, 0o15), 0o13)


class LteTurboCode(DesignedCode):
    """Its first stream is the message."""

    def encoder(self) -> str:
        return "systematic, as in TS 36.212"

    def is_systematic(self) -> bool:
        return True


def lte_turbo(k: int) -> tuple[DesignedCode, str]:
    """The code of 3GPP TS 36.212, section 5.1.3.2: its three streams, one after another."""
    interleavers = {size: (f1, f2) for size, f1, f2 in standards.records("lte_qpp")}
    if k not in interleavers:
        options = nearest(k, interleavers, "lte-turbo:{}".format)
        raise InputError(
            f"LTE has no interleaver for {brief(k)} message bits: try {options}, or the ensemble "
            "turbo:K,13,15, which has any size"
        )
    n = 3 * k + 4 * _LTE.memory
    rows = LazyRows(k, n, partial(_lte_rows, k, *interleavers[k]))
    event = error_events(_LTE, None, "", "", None).rows[0]  # the first encoder sends at least one
    return LteTurboCode(n, k, rows, event.weight), "no CRC and no rate matching"


def _lte_rows(k: int, f1: int, f2: int) -> list[int]:
    component = terminated(_LTE, k, tail_biting=False)
    n, rows = component.n, component.generator_rows()
    both = rows[:]
    for i in range(k):
        both[(f1 * i + f2 * i * i) % k] |= rows[i] << n
    tails = [*range(2 * k, n), *range(n + 2 * k, 2 * n)]  # dealt to the streams in turn
    streams = [
        [*range(first, first + 2 * k, 2), *tails[j::3]] for j, first in enumerate((0, 1, n + 1))
    ]
    return columns_of(both, 2 * n, [place for stream in streams for place in stream])


@dataclass(frozen=True)
class TurboEnsemble(Construction):
    """Benedetto and Montorsi's uniform interleaver: A_i(z) = z^i P_i(z)² / C(k, i).

    P_i(z) counts one encoder's parity and tail bits, over the messages of weight i.
    """

    n: int
    k: int
    component: ConvolutionalCode
    ensemble = True

    def encoder(self) -> str:
        return "systematic, with two recursive shift registers"

    def is_systematic(self) -> bool:
        return True

    def plan(self, top: int, iowe: Inputs) -> CountPlan:
        bits = min(self.k, top * self.n.bit_length())
        entries = min(self.k, top) * top
        parts = self.component.plan(min(top, self.component.n), True)
        return parts.then(
            partial(self._average, top, iowe), seconds(fraction=entries, turbo_bit=entries * bits)
        )

    def _average(self, top: int, iowe: Inputs, parts: Mapping[Any, Count]) -> dict[Any, Any]:
        if iowe:
            table = dict(self._pairs(top, parts))
            return summed(table) if iowe == "sums" else table
        columns = defaultdict(list)
        for (_, d), count in self._pairs(top, parts):
            columns[d].append(count)
        return {d: exact_sum(column) for d, column in columns.items()}

    def _pairs(self, top: int, parts: Mapping[Any, Count]) -> Iterator[tuple[Any, Count]]:
        parities: defaultdict[int, dict[int, Count]] = defaultdict(dict)
        for (i, d), count in parts.items():
            if count and d <= top:
                parities[i][d - i] = mpz(count)
        for i, row in parities.items():
            slot, messages = 2 * sum(row.values()).bit_length(), comb(self.k, i)
            square = pack([row.get(j, 0) for j in range(max(row) + 1)], slot) ** 2
            for j, count in enumerate(unpack(square, slot)[: top - i + 1]):
                if count:
                    yield (i, i + j), mpq(count, messages)


def turbo_ensemble(k: int, feedback: int, forward: int) -> tuple[TurboEnsemble, str]:
    """The ensemble `turbo:K,FEEDBACK,FORWARD`."""
    register = shift_register((feedback, forward), feedback)
    check_size(n := 3 * k + 4 * register.memory, k)
    ensemble = TurboEnsemble(n, k, terminated(register, k, tail_biting=False))
    return ensemble, f"uniform interleaver, octal feedback {feedback:o}"
