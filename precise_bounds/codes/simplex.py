"""The simplex method with bounded variables, in MPFR. It proposes multipliers and proves nothing.

Delsarte's program spans more decades than a float holds, so the libraries' solvers fail on it.
MPFR also rounds alike on every machine, which makes the proposals reproducible.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from gmpy2 import get_context, mpfr

_Array = np.ndarray[Any, np.dtype[np.object_]]


class Simplex:
    """Linear forms s = s₀ + M x of the variables x, with limits on every x and every s.

    The variables x are numbered from 0, and the forms follow them. `start` holds the values of
    both at some x within its limits. All calls must be made in one gmpy2 context. `steps` is the
    most pivots that they may take together.
    """

    def __init__(
        self,
        matrix: Sequence[Sequence[Any]],
        start: Sequence[Any],
        limits: Sequence[tuple[Any, Any]],
        steps: int,
    ) -> None:
        self.steps = steps
        self._table = np.array(matrix, dtype=object)  # d(basic variable)/d(free variable)
        rows, columns = self._table.shape
        self._free, self._basic = np.arange(columns), columns + np.arange(rows)
        self._values = np.array(start, dtype=object)
        self._low, self._high = np.array(limits, dtype=object).T
        self._tolerance = mpfr(2) ** -(get_context().precision // 2)

    def maximise(self, variable: int) -> dict[int, Any] | None:
        """The objective's slopes along the free variables at its maximum, starting from the last.

        The result is None if the steps run out first, or if no point is within all the limits.
        """
        while self.steps > 0:
            self.steps -= 1
            values = self._values[self._basic]
            below = values < self._low[self._basic] - self._tolerance
            above = values > self._high[self._basic] + self._tolerance
            is_feasible = not (below.any() or above.any())
            if not is_feasible:  # so first reduce the sum of the violations
                slopes = self._table[below].sum(axis=0) - self._table[above].sum(axis=0)
            elif variable in self._basic:
                slopes = self._table[self._basic == variable][0]
            else:
                slopes = np.array([mpfr(int(x == variable)) for x in self._free], dtype=object)
            column = self._steepest(slopes)
            if column is None:
                return dict(zip(map(int, self._free), slopes, strict=True)) if is_feasible else None
            self._move(column, 1 if slopes[column] > 0 else -1, below, above)
        return None

    def _steepest(self, slopes: _Array) -> int | None:
        """The free variable whose edge gains most for its length, if any gains."""
        free = self._free
        rises = (slopes > self._tolerance) & (self._values[free] < self._high[free])
        falls = (slopes < -self._tolerance) & (self._values[free] > self._low[free])
        columns = np.flatnonzero(rises | falls)
        if not len(columns):
            return None
        lengths = 1 + (self._table[:, columns] ** 2).sum(axis=0)
        return int(columns[np.argmax(slopes[columns] ** 2 / lengths)])

    def _move(self, column: int, sign: int, below: Any, above: Any) -> None:
        """Follow the edge until some variable meets a limit, and make that one free."""
        entering, rates = self._free[column], self._table[:, column] * sign
        limit = self._high[entering] if sign > 0 else self._low[entering]
        length, blocking = abs(limit - self._values[entering]), None
        for row, (variable, rate) in enumerate(zip(self._basic, rates, strict=True)):
            if abs(rate) <= self._tolerance or (above if rate > 0 else below)[row]:
                continue
            meets_high = not below[row] if rate > 0 else above[row]
            end = self._high[variable] if meets_high else self._low[variable]
            if (distance := (end - self._values[variable]) / rate) < length:
                length, blocking, limit = distance, row, end
        self._values[self._basic] += rates * length
        self._values[entering] += sign * length
        self._values[entering if blocking is None else self._basic[blocking]] = limit
        if blocking is not None:
            self._exchange(blocking, column)

    def _exchange(self, row: int, column: int) -> None:
        table = self._table
        inverse, rates = 1 / table[row, column], table[:, column].copy()
        solved = table[row] * -inverse
        table += np.outer(rates, solved)
        table[row], table[:, column] = solved, rates * inverse
        table[row, column] = inverse
        self._free[column], self._basic[row] = self._basic[row], self._free[column]
