"""Where a walk in cost and level ends: the chance of a level at most 0, at each total cost.

A step adds a cost g ≥ 0 to G and a level q to T. A walk of d steps is cut into a long part and a
short one, each taken from about √d tables, and only T ≤ 0 is ever summed (notes/proofs.md, P13).
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from gmpy2 import f_mod_2exp, mpz, pack

from precise_bounds.arithmetic.interval import Interval, Rational, total
from precise_bounds.errors import LimitError
from precise_bounds.probability.lattice import Lattice, Window, slot_bits

_MOST_TABLE_BITS = 2**32

_Columns = dict[int, int]  # for each level, its masses at the costs from 0 up, packed


class Walk:
    """The pairs (G, T) from which T can still come down to 0 while G ≤ limit.

    A step lowers T by at most `exchange` times its cost, and a whole walk by `margin` more. The
    pair lies at G × stride + T, and the stride is long enough for the sum of any two.
    """

    def __init__(self, limit: int, exchange: Rational, margin: int, bits: int) -> None:
        self.bits, self._totals = bits, Window.of([range(limit + 1)], bits)
        self._highest = margin + math.floor(exchange * limit)
        self._stride = 2 * margin + math.floor(exchange * (2 * limit + 1)) + 1
        if (limit + 1) * self._stride * slot_bits(bits) > _MOST_TABLE_BITS:
            raise LimitError(
                "soft-list would take gigabytes of memory here: ask for fewer digits, a lower "
                "`effort=`, or another bound such as tsb"
            )
        self._rows = [
            range(
                g * self._stride - margin - math.floor(exchange * g),
                g * self._stride + margin + math.floor(exchange * (limit - g)) + 1,
            )
            for g in range(limit + 1)
        ]
        self._window = Window.of(self._rows, bits)

    def step(self, masses: Mapping[tuple[int, int], Interval]) -> Lattice:
        """One step, from masses in proportion to those of each (cost, level)."""
        rows, points = self._rows, defaultdict(list)
        for (g, q), mass in masses.items():
            # What is outside by itself is put just past the window, where it can't fall into a row.
            x = g * self._stride + q
            points[x if g < len(rows) and x in rows[g] else rows[-1].stop].append(mass)
        merged = {x: total(parts, 2) for x, parts in points.items()}
        return Lattice.normalised(merged, self.bits)[0].on(self._window)

    def wins(self, step: Lattice, lengths: Sequence[int], decay: Interval) -> Iterator[Lattice]:
        """For each of the ascending lengths, E[decay^−T; T < 0] + ½ Pr{T = 0} at each G."""
        unit = math.gcd(*lengths)
        block = unit * (math.isqrt(len(lengths) - 1) + 1)
        tables = {0: step.power(0), unit: step.power(unit, self._window)}

        def table(length: int) -> Lattice:
            if length not in tables:
                piece = block if length > block else unit
                half = length // piece // 2 * piece
                tables[length] = table(half).times(table(length - half), self._window)
            return tables[length]

        shorts = {rest: self._columns(table(rest)) for rest in {d % block for d in lengths}}
        lowest = min(min(columns, default=0) for columns in shorts.values())
        for blocks, group in groupby(lengths, lambda d: d // block):
            long = table(blocks * block)
            chances, error = self._chances(self._columns(long), -lowest, decay)
            for d in group:
                missing = long.missing + tables[d % block].missing + error
                yield self._joined(shorts[d % block], chances, missing)

    def _columns(self, table: Lattice) -> _Columns:
        masses, slot, columns = table.masses(table.support), slot_bits(self.bits), {}
        for index in range(min(len(masses), self._stride)):
            g, height = divmod(table.first + index + self._highest, self._stride)
            if column := pack(masses[index :: self._stride], slot):
                columns[height - self._highest] = column << g * slot
        return columns

    def _chances(self, columns: _Columns, last: int, decay: Interval) -> tuple[_Columns, int]:
        """For each t ≤ last, Σ_{T < t} decay^{t−T} columns[T] + ½ columns[t]; and what one misses.

        A step loses the doubt in `decay`, and under a unit at each cost. So does the halving.
        """
        low, high = decay.nonnegative().scaled(-self.bits)
        mask, below, chances = self._totals.mask, mpz(0), {}
        for t in range(min(columns, default=last), last + 1):
            column = columns.get(t, 0)
            chances[t] = below + (column >> 1 & mask)
            below = (below + column) * low >> self.bits & mask
        return chances, len(chances) * (high - low + len(self._rows))

    def _joined(self, short: _Columns, chances: _Columns, missing: int) -> Lattice:
        """Σ_T short[T] ∗ chances[−T], up to the limit. Zeros at either end are not multiplied."""
        length, products = len(self._rows) * slot_bits(self.bits), mpz(0)
        for level, column in short.items():
            if chance := chances.get(-level):
                ours, theirs = mpz(column).bit_scan1(), mpz(chance).bit_scan1()
                if (left := length - ours - theirs) > 0:
                    product = f_mod_2exp(column >> ours, left) * f_mod_2exp(chance >> theirs, left)
                    products += product << ours + theirs
        rounded = Lattice(products >> self.bits, 0, self.bits, missing + len(self._rows))
        return rounded.on(self._totals)
