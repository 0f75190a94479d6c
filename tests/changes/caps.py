"""Faults to plant in the upper bounds on A_w, and the tests that must notice."""

TESTS = {f"codes/{x}.py": ["codes/test_caps.py"] for x in ("caps", "moment_caps")}
CHANGES = {
    "codes/caps.py": [
        ("max(known_weight(spectrum) + 1,", "max(known_weight(spectrum) + 3,"),
        ("4 if doubly_even else", "4 if even else"),
        ("(first & second).bit_count() % 2", "False"),
        ("if d % 2 == 0 and d <= 2 * t", "if d % 2 == 0 and d < 2 * t"),
    ],
    "codes/moment_caps.py": [("MOST_MOMENTS) // 2", "MOST_MOMENTS) // 2 + 1")],
}
