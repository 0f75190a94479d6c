"""Faults to plant in the decoders' bounds and the polar cosets, and the tests that must notice."""

_POLAR_BOUNDS = ["bounds/test_successive_cancellation.py"]
TESTS = {
    "probability/min_sum.py": ["probability/test_min_sum.py"],
    "bounds/successive_cancellation.py": _POLAR_BOUNDS,
    "bounds/cancellation_union.py": _POLAR_BOUNDS,
    "bounds/hard_decisions.py": ["bounds/test_hard_decisions.py"],
    "bounds/written_caps.py": ["bounds/test_written_caps.py"],
    "codes/polar_cosets.py": ["codes/test_polar_cosets.py"],
    "codes/polar_structure.py": ["codes/test_polar_structure.py"],
    "codes/families/polar.py": ["codes/test_polar_structure.py"],
}
CHANGES = {
    "probability/min_sum.py": [
        ("scaled(-bits)[0]", "scaled(-bits)[1]"),
        ("[x >> bits for x in", "[-(-x >> bits) for x in"),
        ("low + 2 * self._missing()", "low + self._missing()"),
        ("_as_smaller(b, a_up, a_down)", "_as_smaller(b, a_up[1:], a_down[1:])"),
        ("sum(sums[3 * clip :])", "sums[3 * clip]"),
        ("[sum(sums[: clip + 1]),", "[sums[clip],"),
    ],
    "bounds/successive_cancellation.py": [
        ("ceiling(node).from_zero()", "ceiling(node) * 0"),
        ("ceiling(node).from_zero()", "ceiling(node)"),
        ("x.error() * many", "x.error()"),
        ("term.each * term.positions", "term.each"),
        ("clip if times is None else 0", "clip"),
    ],
    "bounds/cancellation_union.py": [
        ("rational_magnitude(counts[d]) + tail", "tail"),
        ("set(segment.free) - part", "set(segment.free[1:]) - part"),
    ],
    "bounds/hard_decisions.py": [
        (
            "(least_distance(spectrum, structure) - 1) // 2",
            "least_distance(spectrum, structure) // 2",
        ),
        ("n, len(failing), n)", "n, len(failing) + 1, n)"),
        ("(shell.d - 1) // 2", "shell.d // 2"),
        ("caps.choices(2 * len(failing))", "caps.choices(2 * len(failing) - 1)"),
    ],
    "bounds/written_caps.py": [("_DIGITS))[1]", "_DIGITS))[0]")],
    "codes/polar_cosets.py": [
        ("-(-self.mantissa >> shift)", "self.mantissa >> shift"),
        (
            "self.exponent + self.mantissa.bit_length()",
            "self.exponent + self.mantissa.bit_length() - 1",
        ),
        ("max(_chernoff(exponents, top), 1)", "max(_chernoff(exponents, top) - 1, 1)"),
        ("if exponent >= 0 else", "if exponent >= 2 else"),
        ("if t <= top else", "if t < top else"),
        ("all(b == zero", "any(b == zero"),
    ],
    "codes/polar_structure.py": [
        ("free = first_ones(words, self.n)", "free = self.free[: len(words)]")
    ],
    "codes/families/polar.py": [("self.positions[: self.k]", "self.positions[-self.k :]")],
}
