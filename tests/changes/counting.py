"""Faults to plant in the counting methods, and the tests that must notice."""

TESTS = {"codes": ["codes/counting/test_methods.py"]}
CHANGES = {
    "codes/counting/covers.py": [("min(depth, size + spare)", "min(depth, size)")],
    "codes/counting/cover_search.py": [("> other_depth", ">= other_depth")],
    "codes/counting/trellis_paths.py": [("spare[shape[2] - 1 :: shape[2]] = 0", "pass")],
    "codes/counting/plotkin.py": [("if a <= b & c and b | c <= d:", "if True:")],
}
