"""Faults to plant in the counting methods, and the tests that must notice."""

TESTS = {"codes": ["codes/counting/test_methods.py", "codes/test_encoders.py"]}
CHANGES = {
    "codes/counting/covers.py": [("min(depth, size + spare)", "min(depth, size)")],
    "codes/counting/cover_search.py": [("> other_depth", ">= other_depth")],
    "codes/counting/trellis_paths.py": [("spare[shape[2] - 1 :: shape[2]] = 0", "pass")],
    "codes/counting/trellis_sums.py": [
        ("(ones - shared).T.ravel()", "0 * (ones - shared).T.ravel()"),
        ("self.shared[states] * counts[states]", "counts[states]"),
        ("np.hstack([ones, -ones])", "np.hstack([ones, ones])"),
        ("step := (self.key, section)", "step := (self.key, None)"),
    ],
    "codes/families/reed_solomon.py": [("min(d - fewest, self.k)", "min(d - fewest - 1, self.k)")],
    "codes/families/repeat_accumulate.py": [
        ("(2 * (self.n - d) + 1) // q", "2 * (self.n - d) // q")
    ],
    "codes/counting/plotkin.py": [("if a <= b & c and b | c <= d:", "if True:")],
}
