"""Faults to plant in the printed results, and the tests that must notice."""

TESTS = {"results": ["results/test_results.py"]}
CHANGES = {
    "results/result.py": [
        ("return upper if self.side ==", "return upper if self.side !="),
        ('self.enclosure.digits, self.side == "upper")', "self.enclosure.digits, True)"),
    ],
}
