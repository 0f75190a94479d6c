"""Caps from Delsarte's linear program (notes/proofs.md, P12)."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from gmpy2 import comb, context, inf, mpfr, mpq, mpz, rint, sqrt

from precise_bounds import costs
from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.simplex import Simplex
from precise_bounds.codes.spectrum import Spectrum, known_weight

Multipliers = Mapping[int, Count]  # j -> y_j

_LEAST_STEPS_A_ROW = 3  # with fewer, the simplex method would not reach its first maximum
_SPARE_BITS = 24
_MOST_DEGREE = 16  # of a polynomial that is squared


@dataclass(frozen=True)
class Program:
    """Σ_w A_w K_j(w) = 2^k B_j, where the dual's counts B_j are known or else not negative.

    `caps` limits each unknown count that may be positive. With `complemented`, A_w = A_{n−w}.

    >>> cut, dual = Spectrum(7, 4, {3: 7}, known_up_to=3), Spectrum(7, 3, {}, known_up_to=3)
    >>> program = Program(cut, dual, {4: 16, 5: 16, 6: 16, 7: 16}, False)
    >>> {w: int(cap) for w, cap in program.square_caps().items()}
    {4: 7, 5: 5, 6: 2, 7: 1}
    >>> {w: int(cap) for w, cap in program.proven_caps({0: -1, 1: 1}).items()}
    {4: 11, 5: 5, 6: 3, 7: 2}
    """

    spectrum: Spectrum
    dual: Spectrum
    caps: Mapping[int, Count]
    complemented: bool

    def proven_caps(self, y: Multipliers) -> dict[int, Count]:
        """The caps that any whole multipliers prove, if y_j ≥ 0 wherever B_j is unknown.

        With f = Σ y_j K_j, the sum Σ A_w f(w) is at least 2^k Σ y_j B_j over the known B_j. So the
        terms with f(w) < 0 can't outweigh the others, taken at their caps.
        """
        if not all(self._allows(j, y[j]) for j in y):
            return {}
        f = {w: sum(y[j] * column[j] for j in y) for w, column in self._columns.items()}
        surplus = sum(y[j] * (self._known[j] - self._dual_sum(j)) for j in y)
        surplus += sum(self.caps[w] * f[w] for w in f if f[w] > 0)
        return {w: surplus // -f[w] for w in f if f[w] < 0}

    def proposals(self, seconds: float) -> list[Multipliers]:
        """The best multipliers for each unknown weight up to n/2, while the budget lasts.

        The low weights come first, as they matter most. The program is solved for A_w/√C(n, w)
        and B_j/√C(n, j), between which the MacWilliams transform is a multiple of a rotation.
        """
        n, words, weights = self.spectrum.n, mpz(2) ** self.spectrum.k, self._weights
        steps = int(seconds / _step_seconds(n, len(self._orders) * len(weights)))
        if not weights or 2 * weights[0] > n or steps < _LEAST_STEPS_A_ROW * len(self._orders):
            return []
        found: list[Multipliers] = []
        with context(precision=_bits(n)):
            units = {j: words * sqrt(comb(n, j)) for j in self._orders}
            sizes = {w: words * sqrt(comb(n, w) / mpfr(2**n)) for w in weights}
            simplex = self._simplex(units, sizes, steps)
            for number, v in enumerate(weights):
                if 2 * v > n or (slopes := simplex.maximise(number)) is None:
                    break
                y = {
                    j: mpz(rint(-slopes.get(row, 0) * sizes[v] / units[j] * self._scale))
                    for row, j in enumerate(units, len(weights))
                }
                found.append({j: y[j] for j in y if y[j] and self._allows(j, y[j])})
        return found

    def square_caps(self) -> dict[int, Count]:
        """The program's optimum among f = −P², which has a closed form at any length.

        A_w P(w)² is at most Σ A_v P(v)² over the unknown weights, which the known B_j give. The
        best P gives Christoffel's function 1/Σ_j p_j(w)²/‖p_j‖², where the p_j are orthogonal
        under the unknown counts. They follow from Stieltjes's recurrence, in exact fractions.
        """
        degree = min(known_weight(self.dual) // 2, _MOST_DEGREE)
        masses, sums = self._masses(2 * degree), dict.fromkeys(self.caps, mpq(0))
        values = dict.fromkeys([*masses, *sums], mpq(1))
        earlier, earlier_norm = dict.fromkeys(values, mpq(0)), mpq(1)
        for _ in range(degree + 1):
            norm = sum(mass * values[w] ** 2 for w, mass in masses.items())
            if not norm:  # the polynomial vanishes at every weight that has an unknown word
                return {w: mpz(0) if values[w] else mpz(1 // sums[w]) for w in sums}
            for w in sums:
                sums[w] += values[w] ** 2 / norm
            centre = sum(mass * w * values[w] ** 2 for w, mass in masses.items()) / norm
            ratio = norm / earlier_norm
            following = {w: (w - centre) * values[w] - ratio * earlier[w] for w in values}
            earlier, values, earlier_norm = values, following, norm
        return {w: mpz(1 // total) for w, total in sums.items()}

    def _masses(self, order: int) -> dict[int, Count]:
        """Signed masses on a few weights that have the unknown counts' moments up to that order.

        By MacWilliams, Σ A_w C(n − w, r) = 2^(k−r) Σ_j B_j C(n − j, r − j). Newton's interpolation
        at n − w = 0, 1, …, order puts those moments on those points.
        """
        n, k, dual = self.spectrum.n, self.spectrum.k, self.dual.counts
        masses = defaultdict(mpq, {w: -count for w, count in self.spectrum.counts.items()})
        for r in range(order + 1):
            words = sum(count * comb(n - j, r - j) for j, count in dual.items() if j <= r)
            for i in range(r + 1):
                masses[n - i] += (-1) ** (r - i) * comb(r, i) * words * mpq(2) ** (k - r)
        return masses

    def _allows(self, j: int, multiplier: Count) -> bool:
        return bool(multiplier >= 0 or j <= known_weight(self.dual))

    def _simplex(self, units: Mapping[int, mpfr], sizes: Mapping[int, mpfr], steps: int) -> Simplex:
        """It starts from the spectrum of a random code, which nearly meets every constraint."""
        columns, n = self._columns, self.spectrum.n
        share = mpfr(2**self.spectrum.k) / sum(comb(n, w) for w in self.caps)
        start = {w: min(mpfr(self.caps[w]), share * comb(n, w)) for w in sizes}
        matrix = [[columns[w][j] * sizes[w] / units[j] for w in sizes] for j in units]
        values = [start[w] / sizes[w] for w in sizes]
        limits = [(mpfr(0), self.caps[w] / sizes[w]) for w in sizes]
        for j, unit in units.items():
            values.append((self._known[j] + sum(start[w] * columns[w][j] for w in sizes)) / unit)
            least = self._dual_sum(j) / unit
            limits.append((least, least if j <= known_weight(self.dual) else inf()))
        return Simplex(matrix, values, limits, steps)

    def _dual_sum(self, j: int) -> Count:
        return self.dual.counts.get(j, 0) * mpz(2) ** self.spectrum.k

    @cached_property
    def _weights(self) -> list[int]:
        return [w for w in sorted(self.caps) if not self.complemented or 2 * w <= self.spectrum.n]

    @cached_property
    def _orders(self) -> range:
        """The j whose constraints differ: K_{n−j}(w) = (−1)^w K_j(w), K_j(n−w) = (−1)^j K_j(w)."""
        n, is_even = self.spectrum.n, not any(w % 2 for w in (*self.spectrum.counts, *self.caps))
        return range(0, (n // 2 if is_even else n) + 1, 2 if self.complemented else 1)

    @cached_property
    def _columns(self) -> dict[int, list[Count]]:
        return {w: self._column(w) for w in self._weights}

    @cached_property
    def _known(self) -> list[Count]:
        """Σ A_w K_j(w) over the known counts, for each j."""
        n, counts = self.spectrum.n, self.spectrum.counts
        known = [w for w in counts if not self.complemented or 2 * w <= n]
        terms = ([counts[w] * value for value in self._column(w)] for w in known)
        return [sum(row) for row in zip(*terms, strict=True)]

    @cached_property
    def _scale(self) -> Count:
        """So large that rounding the multipliers to whole numbers moves a cap by far below 1."""
        largest = max(self.caps[w] * max(map(abs, column)) for w, column in self._columns.items())
        return mpz(2) ** (int(largest + max(map(abs, self._known))).bit_length() + _SPARE_BITS)

    def _column(self, w: int) -> list[Count]:
        """K_j(w) for each j, plus K_j(n − w) where that weight has the same count."""
        n, values = self.spectrum.n, [mpz(0), mpz(1)]
        for j in range(n):
            values.append(((n - 2 * w) * values[-1] - (n - j + 1) * values[-2]) // (j + 1))
        if self.complemented and 2 * w != n:
            return [0 if j % 2 else 2 * value for j, value in enumerate(values[1:])]
        return values[1:]


def program_seconds(n: int, seconds: float) -> float:
    """About the longest that the program takes at that length and budget.

    The simplex method takes about n²/10 steps for all the weights, and is not started if the
    budget would not pay for the first of them even on the smallest table that is usual.
    """
    squares = costs.seconds(python_step=_MOST_DEGREE * 400 * min(n, 2048))
    if _LEAST_STEPS_A_ROW * (n // 4) * _step_seconds(n, n * n // 20) > seconds:
        return squares
    return squares + min(seconds, n * n / 10 * _step_seconds(n, n * n // 4))


def _bits(n: int) -> int:
    return 2 * n + 128


def _step_seconds(n: int, entries: int) -> float:
    return costs.seconds(simplex_entry=(entries + 200) * max(_bits(n) / 400, 1) ** 0.7)
