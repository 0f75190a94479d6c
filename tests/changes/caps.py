"""Faults to plant in the upper bounds on A_w, and the tests that must notice."""

TESTS = {"codes/caps.py": ["codes/test_caps.py"], "codes/delsarte.py": ["codes/test_delsarte.py"]}
CHANGES = {
    "codes/caps.py": [
        ("max(known_weight(spectrum) + 1,", "max(known_weight(spectrum) + 3,"),
        ("4 if doubly_even else", "4 if even else"),
        ("(first & second).bit_count() % 2", "False"),
        ("if d % 2 == 0 and d <= 2 * t", "if d % 2 == 0 and d < 2 * t"),
    ],
    "codes/delsarte.py": [
        ("known_weight(self.dual) // 2,", "known_weight(self.dual) // 2 + 1,"),
        ("if not all(self._allows(j, y[j]) for j in y):", "if False:"),
        ("or j <= known_weight(self.dual))", "or j <= known_weight(self.dual) + 1)"),
        ("self._known[j] - self._dual_sum(j)", "self._known[j] + self._dual_sum(j)"),
        ("surplus += sum(self.caps[w] * f[w]", "surplus += sum(0 * f[w]"),
        ("for w in f if f[w] > 0)", "for w in f)"),
        ("surplus // -f[w] for", "(surplus + f[w]) // -f[w] for"),
        ("self.complemented and 2 * w != n", "self.complemented"),
        ("0 if j % 2 else 2 * value", "2 * value"),
        ("mpz(0) if values[w] else mpz(1 // sums[w])", "mpz(0)"),
    ],
}
