"""Faults to plant in the public calls, and the tests that must notice."""

TESTS = {"jobs": ["jobs/test_solve.py", "jobs/test_certify.py"]}
CHANGES = {
    "jobs/crossings.py": [
        ("return high if upper else low", "return low if upper else high"),
        ("half = -1 if evaluator.bound.upper else 1", "half = 1 if evaluator.bound.upper else -1"),
        ("meets = bound.is_at_most(goal) if", "meets = not bound.is_above(goal) if"),
        ("else not bound.is_above(goal)", "else bound.is_at_most(goal)"),
    ],
}
