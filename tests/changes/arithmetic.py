"""Faults to plant in the arithmetic, and the tests that must notice."""

TESTS = {"arithmetic": ["arithmetic"]}
CHANGES = {
    "arithmetic/series.py": [
        ("high_sum += high * ratio // slack", "pass"),
        ("above, below = above_step, below_step", "pass"),
        ("(low * x_low * above >> bits) // below", "-((-low * x_low * above >> bits) // below)"),
        (
            "(high * x_high * above >> bits) // below",
            "-((-high * x_high * above >> bits) // below)",
        ),
        ("x_low, x_high = x", "x_high, x_low = x"),
    ],
    "arithmetic/interval.py": [
        ("mpf_sub(self.low, term.high", "mpf_sub(self.low, term.low"),
        ("mpf_div(self.high, divisor.low", "mpf_div(self.high, divisor.high"),
        (
            "-floor_shift(mantissa if sign else -mantissa,",
            "floor_shift(-mantissa if sign else mantissa,",
        ),
        ("-(high >> high_shift)", "-high >> high_shift"),
        ("return low >> low_shift", "return -(-low >> low_shift)"),
        ("-floor_shift(high, -high_shift)", "floor_shift(-high, -high_shift)"),
        ("return floor_shift(low, -low_shift)", "return -floor_shift(-low, -low_shift)"),
        ("if x_sign or y_sign:", "if x_sign:"),
        ("bits if bits > other.precision else other.precision", "bits"),
        ("bit_count - 1 - (width", "bit_count - (width"),
        ("self.high if self.low[0] else self.low", "self.high"),
    ],
    "arithmetic/sums.py": [
        ("total + rest.from_zero()", "total"),
        (" * (len(ordered) - index)", ""),
        ("bit_length() + 1)", "bit_length())"),
    ],
    "arithmetic/elementary.py": [
        ("sine + hull([-term, term])", "sine"),
        ("hull([monotone(x.lower_end()), monotone(x.upper_end())])", "monotone(x.lower_end())"),
    ],
    "arithmetic/factorials.py": [("hull([exponent, exponent + power * left_out])", "exponent")],
    "arithmetic/printing.py": [
        ("away = upward != bool(negative)", "away = upward"),
        (".scaled(0)[away]", ".scaled(0)[not away]"),
        ("sign * (sign * whole // 10)", "whole // 10"),
        ("_scientific(x.high, digits, upward=True)", "_scientific(x.low, digits, upward=True)"),
        (".scaled(0)[upward]", ".scaled(0)[not upward]"),
        ("-(-digits * 3322 // 1000)", "digits * 3322 // 1000"),
    ],
    "arithmetic/precision.py": [("accuracy > bits_for(digits)", "accuracy > bits_for(digits) - 4")],
}
