"""Faults to plant in the bounds that have free parameters, and the tests that must notice."""

TESTS = {
    f"bounds/{x}.py": ["bounds/test_chosen_roundings.py", "bounds/test_chosen.py"]
    for x in ("soft_list", "meta_converse", "second_moment", "pair_counts", "parameters/soft_list")
}
CHANGES = {
    "bounds/soft_list.py": [
        ("low, low + cost.missing", "low, low"),
        ("low, low + missing", "low, low"),
        (" + worst + ", " + "),
        (" + (1 << bits) - sum(shares.values())", ""),
        ("missing = mixed.missing + ", "missing = "),
        ("mixed.missing + len(totals)", "mixed.missing"),
        ("(scale, -bits)[0]", "(scale, -bits)[1]"),
        ("quantiser.limit < channel.n * max", "quantiser.limit + 1 < channel.n * max"),
        ("weights[-1] * quantiser.reach", "weights[0] * quantiser.reach"),
    ],
    "bounds/parameters/soft_list.py": [
        ("max(mpq(-q, self.cost(q))", "min(mpq(-q, self.cost(q))"),
        ("int(self.limit / least)", "int(self.limit / least) - 1"),
    ],
    "bounds/meta_converse.py": [
        ("low + cost.missing + ", "low + "),
        (" + upward.error", ""),
        (" + downward.error", ""),
        (", wide) + certain", ", wide)"),
    ],
    "bounds/second_moment.py": [
        ("(corner >> 32)", "(corner >> 30)"),
        ("(slope * d >> 32)", "(slope * d >> 30)"),
        ("(1 if d == e else 2)", "1"),
    ],
    "bounds/pair_counts.py": [
        ("johnson(n - a, b - i, distance)", "johnson(n - a, b - i, distance + 2)"),
        ("(d + e - distance) // 2", "(d + e - distance) // 2 - 1"),
    ],
}
