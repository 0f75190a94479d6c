"""`meta-converse`: Polyanskiy, Poor and Verdú's lower bound, on an upgraded channel.

    P ≥ E[min(1, e^{h(G−Γ)})] − 2^−k Zⁿ e^{−hΓ},    Z = E[e^{hg}] + Pr{+∞},

where G sums the cost g of n outputs (notes/tight-bounds.md; notes/proofs.md, P14).
"""

from collections import defaultdict
from functools import lru_cache

from precise_bounds.arithmetic.elementary import exp
from precise_bounds.arithmetic.interval import Interval, Rational, total
from precise_bounds.arithmetic.sums import LEAST_BITS
from precise_bounds.bounds.best import ScreenedCurve, falls_short
from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.bounds.parameters.meta_converse import Test, chosen_test, log_ceiling
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.probability.cells import normal_cells
from precise_bounds.probability.lattice import Discount, Lattice, powers

_CHERNOFF_BITS = 10  # how far the tilted total usually lies above the bound
_SPLIT_BITS = 24  # a cell is a difference of tails, and its two parts are differences of cells


def meta_converse(problem: Problem) -> Curve:
    @lru_cache(maxsize=1)
    def chosen(snr: Snr) -> tuple[Test, Rational]:
        return chosen_test(Channel(problem.n, problem.k, snr, LEAST_BITS), problem.knowledge.effort)

    def curve(channel: Channel) -> Value:
        test, tilt = chosen(channel.snr)
        return Value(meta_converse_at(channel, test, tilt), choices=test.choices())

    def cannot_beat(channel: Channel, other: Interval) -> bool:
        return falls_short(log_ceiling(channel, *chosen(channel.snr)), other)

    return ScreenedCurve(curve, cannot_beat)


def meta_converse_at(channel: Channel, test: Test, tilt: Rational) -> Interval:
    """The bound for any test, or 0 if that is more. The tilt, from 0 to h, decides the width."""
    n, h, threshold = channel.n, test.step, test.threshold
    span = max(map(abs, test.offsets)) + len(test.offsets)
    # Each of the n terms misses about a unit for each of its slots.
    bits = channel.bits + _CHERNOFF_BITS + (n * span).bit_length()
    wide = bits + _SPLIT_BITS + (n * span * (int(h) + 1)).bit_length()
    masses, certain = _cost_masses(channel, test, wide)

    def growth(rate: Rational) -> Interval:
        return exp(Interval.of(rate, wide))

    weights, tilts = powers(growth(h), masses), powers(growth(tilt), masses)
    z = total((mass * weights[g] for g, mass in masses.items()), wide) + certain
    single, whole = Lattice.normalised({g: mass * tilts[g] for g, mass in masses.items()}, bits)
    cost = single.power(n)

    # Untilted, a total G weighs e^{−tilt G} min(1, e^{h(G−Γ)}), which falls to both sides of Γ.
    above = cost.masses(range(threshold, cost.support.stop))
    below = cost.masses(range(cost.support.start, threshold))
    upward = Discount(growth(-tilt), len(above), bits)
    downward = Discount(growth(tilt - h), len(below) + 1, bits)
    low = upward(above) + downward([0, *reversed(below)])
    high = low + cost.missing + upward.error + downward.error + 2
    expected = Interval.from_scaled(low, high, -bits, bits) * whole**n * growth(-tilt * threshold)
    return (expected - (z**n * growth(-h * threshold)).shifted(-channel.k)).nonnegative()


def _cost_masses(channel: Channel, test: Test, bits: int) -> tuple[dict[int, Interval], Interval]:
    """The distribution of one output's cost, and Pr{+∞}."""
    levels, certain = _upgraded(channel, test.step, len(test.offsets) - 1, bits)
    decays = powers(exp(-Interval.of(test.step, bits)), range(len(levels)))
    masses = defaultdict(list, {0: [certain]})
    for j, (mass, offset) in enumerate(zip(levels, test.offsets, strict=True)):
        masses[offset].append(mass)
        masses[offset + j].append(mass * decays[j])
    return {g: total(parts, bits) for g, parts in masses.items()}, certain


def _upgraded(
    channel: Channel, h: Rational, last: int, bits: int
) -> tuple[list[Interval], Interval]:
    """Tal and Vardy's better channel: the probabilities of the ratios 0, h, …, Lh, and of +∞.

    A cell [jh, (j+1)h) of λ has the probability a, and its mirror image b. It gives x to jh and
    x′ to (j+1)h, where a = x + x′ and b e^{jh} = x + x′ e^{−h}.
    """
    mu = Channel(channel.n, channel.k, channel.snr, bits).distance(1)
    step = (h / mu).shifted(-1)  # λ = 2μ (μ + z), for a unit normal z
    cells = normal_cells(-mu - step * last, step, 2 * last + 1, bits)
    growth = exp(Interval.of(h, bits))
    decay, raised = 1 / growth, powers(growth, range(last + 1))
    scale = 1 / (1 - decay)
    levels = [Interval.of(0, bits)]
    for j in range(last):
        a, mirrored = cells[last + 1 + j], cells[last - j] * raised[j]
        levels[j] += ((mirrored - a * decay) * scale).nonnegative()
        levels.append(((a - mirrored) * scale).nonnegative())
    mirrored = cells[0] * raised[last]
    levels[last] += mirrored
    return levels, (cells[-1] - mirrored).nonnegative()
