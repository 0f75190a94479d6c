"""Faults to plant in the public calls, and the tests that must notice."""

TESTS = {"jobs": ["jobs/test_solve.py", "jobs/test_certify.py"]}
CHANGES = {
    "jobs/solve.py": [
        ("high.position if upper else low.position", "low.position if upper else high.position"),
        ("half = -1 if upper else 1", "half = 1 if upper else -1"),
        ("value.is_at_most(goal) if upper else not", "not value.is_above(goal) if upper else not"),
        ("if upper else not value.is_above(goal)", "if upper else value.is_at_most(goal)"),
    ],
}
