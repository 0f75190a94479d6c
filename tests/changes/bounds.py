"""Faults to plant in the paper's bounds and in `best`, and the tests that must notice."""

TESTS = {
    **{f"bounds/{x}.py": ["bounds/test_bit_errors.py"] for x in ("bit_errors", "problem")},
    "bounds": [
        "bounds/test_radius_search.py",
        "bounds/test_pruning.py",
        "bounds/test_cases.py",
        "bounds/test_against_oracle.py",
    ],
}
CHANGES = {
    "bounds/channel.py": [("offset = -1 - max(", "offset = -3 - max(")],
    "bounds/good_region.py": [("total + rest.from_zero()", "total")],
    "bounds/term_sums.py": [
        ("high += self._negligible << errors.bits", "pass"),
        ("paireds, errors.error)", "paireds, 0)"),
        ("paireds, -errors.error)", "paireds, 0)"),
        ("least - most_half", "least - least_half"),
        ("most - least_half", "most - most_half"),
        ("self._lows.append(low)", "self._lows.append(high)"),
        ("self._highs.append(high)", "self._highs.append(low)"),
        ("(-1 << self.errors.bits, 0)", "_ZERO"),
        ("total + floor_shift(-total * most, exponent)", "total"),
        ("outside_errors(2 * d_star, d_star)", "outside_errors(0, d_star)"),
        ("2 * d_star), len(self._lows))", "2 * d_star + 1), len(self._lows))"),
        ("enough.scaled(self._unit)[1]", "enough.scaled(self._unit)[0]"),
        ("in self._lows[len(totals)", "in self._highs[len(totals)"),
        ("least = min([x.single", "least = max([x.single"),
        ("scaled_more_than(d_star)", "scaled_more_than(max(d_star - 1, 0))"),
    ],
    "bounds/radius_search.py": [
        ("lowest = minimum(lowest, enough)", "pass"),
        ("not tail(radius).is_at_least(allowance)", "tail(radius).is_below(allowance)"),
        ("enough - floor.lower_end()", "enough - floor.upper_end()"),
    ],
    "bounds/bit_errors.py": [
        ("word.interval * tau + excess.at(tau,", "word.interval * tau + excess.at(tau + 1,"),
        ("word.interval * tau - shortfall.at(tau,", "word.interval * tau - shortfall.at(tau - 1,"),
        ("channel) - unproven)", "channel))"),
        ("channel) + unproven", "channel)"),
        ("x.worst_share * self._k - tau, 0)", "x.worst_share * self._k - tau - 1, 0)"),
        ("x.words * max(tau - 1, 0)", "x.words * max(tau - 2, 0)"),
        ("if tau <= inputs.least:", "if tau <= inputs.least + 1:"),
        ("if tau >= inputs.greatest:", "if tau >= inputs.greatest - 1:"),
        ("inputs.greatest - inputs.least)", "inputs.greatest - inputs.least + 1)"),
        ('"bit", cap=True)', '"bit")'),
        ("Problem(problem.knowledge, cap=True)", "Problem(problem.knowledge)"),
    ],
    "bounds/problem.py": [
        ("and self.knowledge.is_systematic", ""),
        ("cap * mpq(d, self.k), mpq(d, self.k)", "cap * mpq(d - 1, self.k), mpq(d - 1, self.k)"),
    ],
    "bounds/geometric.py": [("value - power_of_two(loss, bits).from_zero()", "value")],
    "bounds/gain.py": [("later += (tail(j) * (n - j)).from_zero()", "pass")],
    "bounds/best.py": [
        ("standing.least = minimum(standing.least, limit)", "pass"),
        ("self.least = minimum(self.least, value.interval)", "pass"),
    ],
}
