"""Faults to plant in the upper bounds on A_w, and the tests that must notice."""

TESTS = {"codes/caps.py": ["codes/test_caps.py"], "codes/delsarte.py": ["codes/test_delsarte.py"]}
TESTS["verifier.py"] = ["test_verifier_derived.py"]
CHANGES = {
    "codes/caps.py": [
        ("max(known_weight(spectrum) + 1,", "max(known_weight(spectrum) + 3,"),
        ("4 if doubly_even else", "4 if even else"),
        ("{**larger.counts, **caps(larger, shown)}", "larger.counts"),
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
    "verifier.py": [
        # Delsarte's program
        ("or (y < 0 and j > dual.known_up_to)", "or (y < 0 and j > dual.known_up_to + 1)"),
        ("for w in counts) - least", "for w in counts) + least"),
        ("for w in caps if f[w] > 0)", "for w in caps)"),
        ("surplus += sum(caps[w] * f[w]", "surplus += sum(0 * f[w]"),
        ("{w: surplus // -f[w]", "{w: (surplus + f[w]) // -f[w]"),
        ("if 2 * w < n else f[w] if", "if 2 * w <= n else f[w] if"),
        ("min(dual.known_up_to // 2, 16)", "min(dual.known_up_to // 2 + 1, 16)"),
        ("mpz(0) if p[w] else 1 // sums[w]", "mpz(0)"),
        ("lower({w: larger.most_words.get(w, 0)", "lower({w: larger.counts.get(w, 0)"),
        # Polar codes
        ("add(add(total, part), mul(total, part))", "add(total, part)"),
        ("int(mantissa.bit_length() + shift)", "int(mantissa.bit_length() + shift) - 1"),
        ("_Series(4 * last + 1, bits, True)", "_Series(4 * last + 1, bits, False)"),
        ("[_shifted(mass, bits, True) for", "[_shifted(mass, bits, False) for"),
        ("(last if t is None else 0)", "last"),
        ("mu * edge / mu.of(t).sqrt()", "mu * edge"),
        ("(i in s) == is_in", "(i in s) and is_in"),
        ("_coset_caps(inside, choices.top", "_coset_caps(outside, choices.top"),
        ("return sum(each[id(x)] for x in values)", "return each[id(values[0])]"),
        # Hard decisions
        ("(1 + (2 * j > d))", "1"),
        ("if 2 * t >= c.distance:", "if 2 * t > c.distance:"),
        ("_escape(n, t, p.high, q.high, mu.up)", "_escape(n, t, p.low, q.high, mu.up)"),
        ("_escape(n, t, p.high, q.high, mu.up)", "_escape(n, t, p.high, q.low, mu.up)"),
        ("_escape(n, t, p.high, q.high, mu.up)", "_escape(n, t, p.high, q.high, mu.down)"),
        # Bit errors
        (
            'word.high if side == "below" else word.low',
            'word.low if side == "below" else word.high',
        ),
        ("* (sign * excess)", "* excess"),
        ("code.inputs.get(d, {1: shell.words})", "code.inputs.get(d, {})"),
        ("min(d, code.k) if code.systematic else code.k", "min(d, code.k)"),
        (
            "{greatest: high, least: code.counts[d] - high}",
            "{total / code.counts[d]: code.counts[d]}",
        ),
        (
            "_formula(code, claim, choices, mu.up, mu.down)",
            "_formula(code, claim, choices, mu.down, mu.up)",
        ),
    ],
}
