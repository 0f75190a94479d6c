"""Faults to plant in the probability functions, and the tests that must notice."""

TESTS = {
    **{
        f"probability/{x}.py": ["probability/test_lattice.py"]
        for x in ("lattice", "cells", "bivariate", "information")
    },
    "probability/walks.py": ["probability/test_walks.py"],
    "probability": ["probability/test_kernels.py", "probability/test_tails.py"],
}
CHANGES = {
    "probability/gaussian.py": [
        ("low = least + 2 * depth * one", "low = least + (4 * depth + 1) * one"),
        ("one - 1  #", "one  #"),
        ("least, most = square", "most, least = square"),
        ("most - top // high", "most - 1 - top // high"),
        ("smallest // high", "smallest // low"),
        ("largest // low + 1", "largest // low"),
        (" - (size - least) * slope", ""),
    ],
    "probability/binomial_table.py": [
        ("total + slack", "total"),
        ("64 * (n + 1) ** 2", "1"),
        ("min(p.precision, *(factor.accuracy for factor in factors)) - 1", "p.precision + 20"),
    ],
    "probability/triplet.py": [
        ("-sums[1] - rest", "-sums[1]"),
        ("low + left_out, high - left_out", "low, high"),
        (" - (q * tail(a * x)).shifted(1).from_zero()", ""),
        ("ratios[side], peaks[side]", "ratios[0], peaks[0]"),
        ("maximum(b * y, 1).shifted(1)", "maximum(b * y, 1).shifted(2)"),
        ("(a - b) / 3", "(a - b) / 4"),
    ],
    "probability/cap_sums.py": [
        ("value += Interval.from_scaled(0, len(self) - len(kept), unit, bits)", "pass"),
        ("above.is_above(1) and ", ""),
        (" and below.is_below(1)", ""),
        ("hull([left, right]) ** 2", "u**2"),
        ("number.magnitude + 1 + decay", "number.magnitude - 12 + decay"),
        ("[x * z >> scale for x, z in zip(highs,", "[-(-x * z >> scale) for x, z in zip(highs,"),
        ("[x * z >> scale for x, z in zip(lows,", "[-(-x * z >> scale) for x, z in zip(lows,"),
    ],
    "probability/regions.py": [
        ("enumerate(factors)", "enumerate(factors[::-1])"),
        ("(-high, -next_high)]", "(-low, -next_low)]"),
        ("value + rest.from_zero()", "value"),
        ("weight * share * ratio / (1 - ratio)", "weight * share * ratio / 2"),
    ],
    "probability/wide_cone.py": [
        ("self._rest.from_zero()", "self._rest * 0"),
        ("(1, -1),", "(1, 1),"),
        ("sums[j] += term >> finer", "sums[j] += -(-term >> finer)"),
    ],
    "probability/lattice.py": [
        ("self.missing + other.missing + slots", "self.missing + other.missing"),
        ("self.missing + other.missing + slots", "self.missing + slots"),
        ("self.missing + other.missing + slots", "other.missing + slots"),
        ("(scale, -bits)[0]", "(scale, -bits)[1]"),
        ("(1 << bits) - sum(kept.values()))", "0)"),
        ("window.stop - first), 0)", "window.stop - first - 1), 0)"),
        ("self.weights[-1] * low >> bits", "self.weights[-1] * high >> bits"),
        ("len(self.weights) * (high - low + 1)", "high - low + 1"),
        ("(high - low + 1)", "1"),
    ],
    "probability/walks.py": [
        ("(limit - g)) + 1", "(limit - g))"),
        ("margin - math.floor(exchange * g)", "margin - math.floor(exchange * g) + (g > 0)"),
        ("(2 * limit + 1)) + 1", "(2 * limit)) + 1"),
        (" and x in rows[g]", ""),
        ("long.missing + tables", "tables"),
        (" + tables[d % block].missing", ""),
        (".missing + error", ".missing"),
        ("(column >> 1 & mask)", "column"),
        ("* low >> self.bits", "* high >> self.bits"),
        ("len(chances) * (", "("),
        ("(high - low + len(self._rows))", "len(self._rows)"),
        ("(high - low + len(self._rows))", "(high - low + 1)"),
        ("missing + len(self._rows))", "missing)"),
    ],
    "probability/cells.py": [
        ("1 - low - high if", "1 - high if"),
        (".shifted(1).from_zero()", ".from_zero()"),
        (".shifted(1).from_zero()", ".shifted(1)"),
        ("** 2 >> scale) + 1", "** 2 >> scale)"),
        ("max(least, -most, 0)", "max(most, -least)"),
        ("most + most_step", "most + least_step"),
        ("least + least_step", "least + most_step"),
    ],
    "probability/bivariate.py": [("1 - tail(-first) - tail(-second) +", "1 - tail(-first) +")],
    "probability/information.py": [
        ("times_one_plus_x(logarithm) * factor", "times_one_plus_x(logarithm)"),
        (" * factor**2", ""),
    ],
}
