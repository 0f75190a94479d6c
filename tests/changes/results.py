"""Faults to plant in the printed results, and the tests that must notice."""

TESTS = {"results": ["results/test_results.py", "results/test_bracket.py"]}
CHANGES = {
    "results/result.py": [
        ("return upper if self.side ==", "return upper if self.side !="),
        ('self.enclosure.digits, self.side == "upper")', "self.enclosure.digits, True)"),
    ],
    "results/bracket.py": [
        ("round_down(interval_of(lower), helpful)", "round_up(interval_of(lower), helpful)"),
        ("round_up(interval_of(upper), helpful)", "round_down(interval_of(upper), helpful)"),
        ("round_up(gap, 2)", "round_down(gap, 2)"),
        ("round_up(gap + 1,", "round_down(gap + 1,"),
    ],
}
