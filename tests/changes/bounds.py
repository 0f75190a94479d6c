"""Faults to plant in the paper's bounds and in `best`, and the tests that must notice."""

TESTS = {
    "bounds": [
        "bounds/test_radius_search.py",
        "bounds/test_sifting.py",
        "bounds/test_cases.py",
        "bounds/test_against_oracle.py",
    ]
}
CHANGES = {
    "bounds/channel.py": [("offset = -1 - max(", "offset = -3 - max(")],
    "bounds/good_region.py": [
        ("high += self.negligible << errors.bits", "pass"),
        ("paireds, errors.error)", "paireds, 0)"),
        ("paireds, -errors.error)", "paireds, 0)"),
        ("least - most_half", "least - least_half"),
        ("most - least_half", "most - most_half"),
        ("self.lows.append(low)", "self.lows.append(high)"),
        ("self.highs.append(high)", "self.highs.append(low)"),
        ("(-1 << self.errors.bits, 0)", "_ZERO"),
        ("total + rest.from_zero()", "total"),
        ("floor += floor_shift(-floor * most, exponent)", "pass"),
        ("outside_errors(2 * d_star, d_star)", "outside_errors(0, d_star)"),
        ("2 * d_star), len(self.lows))", "2 * d_star + 1), len(self.lows))"),
        ("enough.scaled(self.unit)[1]", "enough.scaled(self.unit)[0]"),
        ("in self.lows[len(unreduced)", "in self.highs[len(unreduced)"),
        ("least = min([x.single", "least = max([x.single"),
        ("exponent = tail(d_star)", "exponent = tail(max(d_star - 1, 0))"),
    ],
    "bounds/radius_search.py": [
        ("lowest = minimum(lowest, enough)", "pass"),
        ("not tail(radius).is_at_least(room)", "tail(radius).is_below(room)"),
        ("enough - floor.lower_end()", "enough - floor.upper_end()"),
    ],
    "bounds/geometric.py": [("value - power_of_two(loss, bits).from_zero()", "value")],
    "bounds/gain.py": [("later += (tail(j) * (n - j)).from_zero()", "pass")],
    "bounds/best.py": [
        ("lowest = minimum(lowest, limit)", "pass"),
        ("lowest = minimum(lowest, value.interval)", "pass"),
    ],
}
