"""`soft-list`: the list decoder's bound with soft decisions (notes/proofs.md, P13).

    P ≤ Σ_G min( Pr{G},  Σ_d A_d (Pr{G, T_d < 0} + ½ Pr{G, T_d = 0}) ),

where q is the quantised output, G sums a cost g(q) over all n positions, and T_d sums q over d.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from gmpy2 import mpq

from precise_bounds.arithmetic.elementary import exp
from precise_bounds.arithmetic.interval import Interval, Rational, minimum, total
from precise_bounds.bounds.best import ScreenedCurve
from precise_bounds.bounds.channel import Channel
from precise_bounds.bounds.parameters.soft_list import Quantiser, QuantiserChooser
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.bounds.written_caps import WrittenCaps
from precise_bounds.probability.cells import normal_cells
from precise_bounds.probability.lattice import Lattice, Window, powers
from precise_bounds.probability.walks import Walk

_CHERNOFF_BITS = 10  # how far the tilted total usually lies above the sum that is wanted
_FLOOR_BITS = 16  # for the floors of all the slots, at each step
_CELL_BITS = 12  # a cell is a difference of tails, and is raised to a power of its tilt
_MOST_TAIL_BITS = 4096


def soft_list(problem: Problem) -> Curve:
    chooser, caps = QuantiserChooser(problem), WrittenCaps(problem)

    def curve(channel: Channel) -> Value:
        quantiser = chooser.quantiser(channel)
        value = soft_list_at(problem, channel, quantiser, *chooser.tilts(channel, quantiser))
        used = caps.choices(quantiser.heaviest_winner(problem.n))
        return Value(value, choices=quantiser.choices() | used)

    def cannot_beat(channel: Channel, other: Interval) -> bool:
        """With no costs it is a union bound on quantised outputs, and so at least the usual one."""
        is_costless = not any(chooser.quantiser(channel).costs)
        return is_costless and not minimum(problem.union(channel), 1).is_below(other)

    return ScreenedCurve(curve, cannot_beat)


def soft_list_at(
    problem: Problem, channel: Channel, quantiser: Quantiser, by_cost: Rational, by_level: Rational
) -> Interval:
    """The bound for any quantiser. The two tilts, both ≥ 0, decide only the width."""
    bits = channel.bits + _CHERNOFF_BITS + _FLOOR_BITS + channel.n.bit_length()
    cells = _cells(channel, quantiser, bits)
    winning = _winning_masses(problem, quantiser, cells, by_cost, by_level, bits)
    if any(quantiser.costs):  # the rest is 1 less a sum, which cancels as the bound is small
        bits += min(max(-total(winning, bits).magnitude, 0), _MOST_TAIL_BITS)
        cells = _cells(channel, quantiser, bits)
    totals = range(quantiser.limit + 1)
    single, _ = Lattice.normalised(_by_cost(quantiser, cells), bits)
    cost = single.power(channel.n, Window.of([totals], bits))
    masses = cost.masses(totals)

    def enclosed(low: int) -> Interval:
        return Interval.from_scaled(low, low + cost.missing, -bits, bits)

    good = total(map(minimum, map(enclosed, masses), winning), bits)
    has_rest = quantiser.limit < channel.n * max(quantiser.costs)
    return minimum(good + (1 - enclosed(sum(masses))).nonnegative() if has_rest else good, 1)


def _cells(channel: Channel, quantiser: Quantiser, bits: int) -> dict[int, Interval]:
    """Pr{q}, where q is y/w rounded to nearest and clipped to ±L."""
    bits, reach = bits + _CELL_BITS, quantiser.reach
    mu = Channel(channel.n, channel.k, channel.snr, bits).distance(1)
    lowest_edge = quantiser.width * mpq(1 - 2 * reach, 2) - 1
    masses = normal_cells(mu * lowest_edge, mu * quantiser.width, 2 * reach, bits)
    return dict(enumerate(masses, -reach))


def _by_cost(quantiser: Quantiser, cells: Mapping[int, Interval]) -> dict[int, Interval]:
    merged = defaultdict(list)
    for q, mass in cells.items():
        merged[quantiser.cost(q)].append(mass)
    return {cost: total(masses, 2) for cost, masses in merged.items()}


def _winning_masses(
    problem: Problem,
    quantiser: Quantiser,
    cells: Mapping[int, Interval],
    by_cost: Rational,
    by_level: Rational,
    bits: int,
) -> list[Interval]:
    """Σ_d A_d (Pr{G, T_d < 0} + ½ Pr{G, T_d = 0}) for each G up to the limit.

    Under the tilts, a word's share is a factor c_d times a distribution of mass at most 1. The
    shares are mixed by Horner's rule in the cost of one position outside the word.
    """
    n, totals, wide = problem.n, range(quantiser.limit + 1), bits + _CELL_BITS
    cost_decay, level_decay = (_decay(tilt, wide) for tilt in (by_cost, by_level))
    cost_tilts, level_tilts = powers(cost_decay, quantiser.costs), powers(level_decay, cells)
    outer = {q: mass * cost_tilts[quantiser.cost(q)] for q, mass in cells.items()}
    inner = {q: mass * level_tilts[q] for q, mass in outer.items()}
    outside, outer_sum = Lattice.normalised(_by_cost(quantiser, outer), bits)

    shells = problem.shells[: problem.shells_up_to(quantiser.heaviest_winner(n))]
    if not shells:
        return [Interval.of(0, bits)] * len(totals)
    ratios = powers(total(inner.values(), wide) / outer_sum, (shell.d for shell in shells))
    factors = {shell.d: ratios[shell.d] * shell.error_count for shell in shells}
    whole = total(factors.values(), wide)
    scale = 1 / whole
    shares = {d: factor.scaled_product(scale, -bits)[0] for d, factor in factors.items()}
    shares = {d: share for d, share in shares.items() if share}

    window = Window.of([totals], bits)
    mixed, latest, worst = Lattice.of([0], 0, bits, 0), 0, 0
    all_wins = _wins(quantiser, inner, level_decay, list(shares), bits)
    for (d, share), wins in zip(shares.items(), all_wins, strict=True):
        mixed = mixed.times(outside.power(d - latest, window), window)
        sums = [
            old + (new * share >> bits)
            for old, new in zip(mixed.masses(totals), wins.masses(totals), strict=True)
        ]
        mixed = Lattice.of(sums, 0, bits, mixed.missing + len(totals))
        latest, worst = d, max(worst, wins.missing)
    mixed = mixed.times(outside.power(n - latest, window), window)
    # The shares sum to 1, so what their floors lost is known, negligible weights and all.
    missing = mixed.missing + worst + (1 << bits) - sum(shares.values())

    untilt, masses = whole * outer_sum**n, []
    for low in mixed.masses(totals):
        masses.append(Interval.from_scaled(low, low + missing, -bits, bits) * untilt)
        untilt /= cost_decay
    return masses


def _decay(tilt: Rational, bits: int) -> Interval:
    """e^−tilt, to that many bits however large the tilt is."""
    return exp(-Interval.of(tilt, bits + int(tilt).bit_length()))


def _wins(
    quantiser: Quantiser,
    inner: Mapping[int, Interval],
    level_decay: Interval,
    weights: list[int],
    bits: int,
) -> Iterable[Lattice]:
    """For each weight d, the tilted mass of a win at each cost of d positions."""
    if not weights:
        return []
    if (exchange := quantiser.exchange()) is None:
        walk = Walk(quantiser.limit, 0, weights[-1] * quantiser.reach, bits)
    else:
        walk = Walk(quantiser.limit, exchange, 0, bits)
    step = walk.step({(quantiser.cost(q), q): mass for q, mass in inner.items()})
    return walk.wins(step, weights, level_decay)
