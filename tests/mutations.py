"""Do the tests notice a wrong rounding or a dropped remainder? `python -m tests.mutations [WORDS]`

Each change below is made in a copy of the project, and the tests of the engine must then fail.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import precise_bounds as pb
from precise_bounds.parallel import run

ROOT = Path(__file__).parents[1]
_PATIENCE = 3  # times what the same tests take without a change, before a loop counts as endless
_LATTICE = ["probability/test_lattice.py"]
_CHOSEN = ["bounds/test_chosen_roundings.py", "bounds/test_chosen.py"]
TESTS = {  # by file, or else by room
    **{f"probability/{x}.py": _LATTICE for x in ("lattice", "cells", "bivariate", "information")},
    "probability/walks.py": ["probability/test_walks.py"],
    **{f"bounds/{x}.py": _CHOSEN for x in ("soft_list", "meta_converse", "second_moment")},
    **{f"bounds/{x}.py": _CHOSEN for x in ("pair_counts", "scouting/soft_list")},
    **{f"codes/{x}.py": ["codes/test_caps.py"] for x in ("caps", "moment_caps")},
    "arithmetic": ["arithmetic"],
    "probability": ["probability/test_kernels.py", "probability/test_tails.py"],
    "codes": ["codes/counting/test_methods.py"],
    "bounds": [
        "bounds/test_radius_search.py",
        "bounds/test_sifting.py",
        "bounds/test_cases.py",
        "bounds/test_against_oracle.py",
    ],
    "jobs": ["jobs/test_solve.py", "jobs/test_certify.py"],
    "results": ["results/test_results.py"],
}
CHANGES = {
    "arithmetic/series.py": [
        ("high_sum += high * ratio // room", "pass"),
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
    "probability/gaussian.py": [
        ("low = least + 2 * depth * one", "low = least + (4 * depth + 1) * one"),
        ("one - 1  #", "one  #"),
        ("least, most = square", "most, least = square"),
        ("most - top // high", "most - 1 - top // high"),
        ("smallest // high", "smallest // low"),
        ("largest // low + 1", "largest // low"),
        (" - (size - least) * slope", ""),
    ],
    "probability/binomial_table.py": [
        ("total + slack", "total"),
        ("64 * (n + 1) ** 2", "1"),
        ("min(p.precision, *(factor.accuracy for factor in factors)) - 1", "p.precision + 20"),
    ],
    "probability/triplet.py": [
        ("-sums[1] - rest", "-sums[1]"),
        ("low + left_out, high - left_out", "low, high"),
        (" - (q * tail(a * x)).shifted(1).from_zero()", ""),
        ("ratios[side], peaks[side]", "ratios[0], peaks[0]"),
        ("maximum(b * y, 1).shifted(1)", "maximum(b * y, 1).shifted(2)"),
        ("(a - b) / 3", "(a - b) / 4"),
    ],
    "probability/cap_sums.py": [
        ("value += Interval.from_scaled(0, len(self) - len(kept), unit, bits)", "pass"),
        ("above.is_above(1) and ", ""),
        (" and below.is_below(1)", ""),
        ("hull([left, right]) ** 2", "u**2"),
        ("number.magnitude + 1 + decay", "number.magnitude - 12 + decay"),
        ("[x * z >> scale for x, z in zip(highs,", "[-(-x * z >> scale) for x, z in zip(highs,"),
        ("[x * z >> scale for x, z in zip(lows,", "[-(-x * z >> scale) for x, z in zip(lows,"),
    ],
    "probability/regions.py": [
        ("enumerate(factors)", "enumerate(factors[::-1])"),
        ("(-high, -next_high)]", "(-low, -next_low)]"),
        ("value + rest.from_zero()", "value"),
        ("weight * share * ratio / (1 - ratio)", "weight * share * ratio / 2"),
    ],
    "probability/wide_cone.py": [
        ("self._rest.from_zero()", "self._rest * 0"),
        ("(1, -1),", "(1, 1),"),
        ("sums[j] += term >> finer", "sums[j] += -(-term >> finer)"),
    ],
    "codes/counting/covers.py": [("min(depth, size + spare)", "min(depth, size)")],
    "codes/counting/cover_search.py": [("> other_depth", ">= other_depth")],
    "codes/counting/trellis_paths.py": [("spare[shape[2] - 1 :: shape[2]] = 0", "pass")],
    "codes/counting/plotkin.py": [("if a <= b & c and b | c <= d:", "if True:")],
    "bounds/channel.py": [("offset = -1 - max(", "offset = -3 - max(")],
    "bounds/good_region.py": [
        ("high += self.negligible << errors.bits", "pass"),
        ("paireds, errors.error)", "paireds, 0)"),
        ("paireds, -errors.error)", "paireds, 0)"),
        ("least - most_half", "least - least_half"),
        ("most - least_half", "most - most_half"),
        ("self.lows.append(low)", "self.lows.append(high)"),
        ("self.highs.append(high)", "self.highs.append(low)"),
        ("(-1 << self.errors.bits, 0)", "_ZERO"),
        ("total + rest.from_zero()", "total"),
        ("floor += floor_shift(-floor * most, exponent)", "pass"),
        ("outside_errors(2 * d_star, d_star)", "outside_errors(0, d_star)"),
        ("2 * d_star), len(self.lows))", "2 * d_star + 1), len(self.lows))"),
        ("enough.scaled(self.unit)[1]", "enough.scaled(self.unit)[0]"),
        ("in self.lows[len(unreduced)", "in self.highs[len(unreduced)"),
        ("least = min([x.single", "least = max([x.single"),
        ("exponent = tail(d_star)", "exponent = tail(max(d_star - 1, 0))"),
    ],
    "bounds/radius_search.py": [
        ("lowest = minimum(lowest, enough)", "pass"),
        ("not tail(radius).is_at_least(room)", "tail(radius).is_below(room)"),
        ("enough - floor.lower_end()", "enough - floor.upper_end()"),
    ],
    "bounds/geometric.py": [("value - power_of_two(loss, bits).from_zero()", "value")],
    "bounds/gain.py": [("later += (tail(j) * (n - j)).from_zero()", "pass")],
    "probability/lattice.py": [
        ("self.missing + other.missing + slots", "self.missing + other.missing"),
        ("self.missing + other.missing + slots", "self.missing + slots"),
        ("self.missing + other.missing + slots", "other.missing + slots"),
        ("(scale, -bits)[0]", "(scale, -bits)[1]"),
        ("(1 << bits) - sum(kept.values()))", "0)"),
        ("window.stop - first), 0)", "window.stop - first - 1), 0)"),
        ("self.weights[-1] * low >> bits", "self.weights[-1] * high >> bits"),
        ("len(self.weights) * (high - low + 1)", "high - low + 1"),
        ("(high - low + 1)", "1"),
    ],
    "probability/walks.py": [
        ("(limit - g)) + 1", "(limit - g))"),
        ("margin - math.floor(exchange * g)", "margin - math.floor(exchange * g) + (g > 0)"),
        ("(2 * limit + 1)) + 1", "(2 * limit)) + 1"),
        (" and x in rows[g]", ""),
        ("long.missing + tables", "tables"),
        (" + tables[d % block].missing", ""),
        (".missing + error", ".missing"),
        ("(column >> 1 & mask)", "column"),
        ("* low >> self.bits", "* high >> self.bits"),
        ("len(chances) * (", "("),
        ("(high - low + len(self._rows))", "len(self._rows)"),
        ("(high - low + len(self._rows))", "(high - low + 1)"),
        ("missing + len(self._rows))", "missing)"),
    ],
    "probability/cells.py": [
        ("1 - low - high if", "1 - high if"),
        (".shifted(1).from_zero()", ".from_zero()"),
        (".shifted(1).from_zero()", ".shifted(1)"),
        ("** 2 >> scale) + 1", "** 2 >> scale)"),
        ("max(least, -most, 0)", "max(most, -least)"),
        ("most + most_step", "most + least_step"),
        ("least + least_step", "least + most_step"),
    ],
    "probability/bivariate.py": [("1 - tail(-first) - tail(-second) +", "1 - tail(-first) +")],
    "probability/information.py": [
        ("times_one_plus_x(logarithm) * factor", "times_one_plus_x(logarithm)"),
        (" * factor**2", ""),
    ],
    "bounds/soft_list.py": [
        ("low, low + cost.missing", "low, low"),
        ("low, low + missing", "low, low"),
        (" + worst + ", " + "),
        (" + (1 << bits) - sum(shares.values())", ""),
        ("missing = mixed.missing + ", "missing = "),
        ("mixed.missing + len(totals)", "mixed.missing"),
        ("(scale, -bits)[0]", "(scale, -bits)[1]"),
        ("quantiser.limit < channel.n * max", "quantiser.limit + 1 < channel.n * max"),
        ("weights[-1] * quantiser.reach", "weights[0] * quantiser.reach"),
    ],
    "bounds/scouting/soft_list.py": [
        ("max(mpq(-q, self.cost(q))", "min(mpq(-q, self.cost(q))"),
        ("int(self.limit / least)", "int(self.limit / least) - 1"),
    ],
    "bounds/meta_converse.py": [
        ("low + cost.missing + ", "low + "),
        (" + upward.error", ""),
        (" + downward.error", ""),
        (", wide) + certain", ", wide)"),
    ],
    "bounds/second_moment.py": [
        ("(corner >> 32)", "(corner >> 30)"),
        ("(slope * d >> 32)", "(slope * d >> 30)"),
        ("(1 if d == e else 2)", "1"),
    ],
    "bounds/pair_counts.py": [
        ("johnson(n - a, b - i, distance)", "johnson(n - a, b - i, distance + 2)"),
        ("(d + e - distance) // 2", "(d + e - distance) // 2 - 1"),
    ],
    "codes/caps.py": [
        ("max(known_weight(spectrum) + 1,", "max(known_weight(spectrum) + 3,"),
        ("4 if doubly_even else", "4 if even else"),
        ("(first & second).bit_count() % 2", "False"),
        ("if d % 2 == 0 and d <= 2 * t", "if d % 2 == 0 and d < 2 * t"),
    ],
    "codes/moment_caps.py": [("MOST_MOMENTS) // 2", "MOST_MOMENTS) // 2 + 1")],
    "bounds/best.py": [
        ("lowest = minimum(lowest, limit)", "pass"),
        ("lowest = minimum(lowest, value.interval)", "pass"),
    ],
    "jobs/solve.py": [
        ("high.position if upper else low.position", "low.position if upper else high.position"),
        ("half = -1 if upper else 1", "half = 1 if upper else -1"),
        ("value.is_at_most(goal) if upper else not", "not value.is_above(goal) if upper else not"),
        ("if upper else not value.is_above(goal)", "if upper else value.is_at_most(goal)"),
    ],
    "results/result.py": [
        ("return upper if self.side ==", "return upper if self.side !="),
        ('self.enclosure.digits, self.side == "upper")', "self.enclosure.digits, True)"),
    ],
}


def mutations():
    """(file, the source with one change, a description)."""
    for name, changes in CHANGES.items():
        source = (ROOT / "precise_bounds" / name).read_text(encoding="utf-8")
        for old, new in changes:
            if source.count(old) != 1:
                sys.exit(f"{name} has {old!r} {source.count(old)} times: update the change")
            yield name, source.replace(old, new), f"{name}: {old} -> {new}"
    # Every directed rounding of mpmath's, turned round.
    name = "arithmetic/interval.py"
    source = (ROOT / "precise_bounds" / name).read_text(encoding="utf-8")
    for old, new in ((", DOWN)", ", UP)"), (", UP)", ", DOWN)")):
        parts = source.split(old)
        for cut in range(1, len(parts)):
            before = old.join(parts[:cut])
            line = before.count("\n") + 1
            if parts[cut].startswith("  # either way"):  # a change here is no fault
                continue
            yield name, before + new + old.join(parts[cut:]), f"{name}:{line}: {old} -> {new}"


def _tests_of(name):
    return TESTS.get(name) or TESTS[name.partition("/")[0]]


def is_caught(name, source, seconds=None):
    with tempfile.TemporaryDirectory() as folder:
        for part in ("precise_bounds", "tests"):
            shutil.copytree(ROOT / part, Path(folder, part))
        shutil.copy(ROOT / "pyproject.toml", folder)
        Path(folder, "precise_bounds", name).write_text(source, encoding="utf-8")
        tests = [f"tests/{test}" for test in _tests_of(name)]
        command = [sys.executable, "-m", "pytest", "-qx", "--tb=no", *tests]
        try:
            done = subprocess.run(command, cwd=folder, capture_output=True, timeout=seconds)
        except subprocess.TimeoutExpired:  # the change made a loop endless
            return True
        return done.returncode == 1


def _seconds_unchanged(name):
    start = time.perf_counter()
    if is_caught(name, (ROOT / "precise_bounds" / name).read_text(encoding="utf-8")):
        sys.exit(f"the tests of {name} fail without any change")
    return time.perf_counter() - start


def main(*words):
    chosen = [each for each in mutations() if not words or any(x in each[2] for x in words)]
    names = {tuple(_tests_of(name)): name for name, _, _ in chosen}
    each = partial(run, pb.Workers(jobs=os.cpu_count()), label=None, releases_gil=True)
    usual = dict(zip(names, each(_seconds_unchanged, names.values()), strict=True))

    def verdict(mutation):
        name, source, text = mutation
        caught = is_caught(name, source, _PATIENCE * usual[tuple(_tests_of(name))] + 5)
        print("caught" if caught else "NOT CAUGHT", text, file=sys.stderr, flush=True)
        return caught

    verdicts = each(verdict, chosen)
    survivors = [text for (_, _, text), caught in zip(chosen, verdicts, strict=True) if not caught]
    for text in survivors:
        print(f"not caught: {text}")
    print(f"{len(chosen) - len(survivors)} caught, {len(survivors)} not")
    return bool(survivors)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
