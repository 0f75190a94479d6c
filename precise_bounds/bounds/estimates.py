"""Two formulas that users compare with. Their digits are proven, but they bound nothing."""

from precise_bounds.arithmetic.elementary import log, log_two
from precise_bounds.arithmetic.interval import Interval
from precise_bounds.bounds.channel import GUARD_BITS, Channel
from precise_bounds.bounds.problem import Curve, Problem, Value
from precise_bounds.errors import LimitError
from precise_bounds.probability.gaussian import tail
from precise_bounds.probability.information import loss_moments, working_bits

_MOST_BITS = 1200
_LARGEST_MEAN = 900  # of λ. V is about e^{−mean/4}, so the argument of Q reaches 1e50


def partial_union(problem: Problem) -> Curve:
    """Σ A_d Q_d over the known weights."""
    return lambda channel: Value(problem.union(channel))


def normal_approximation(problem: Problem) -> Curve:
    """Q((nC − k + ½ log₂ n)/√(nV)), for the capacity C and the dispersion V of BPSK."""
    n, k = problem.n, problem.k

    def curve(channel: Channel) -> Value:
        mean = channel.inverse_variance.shifted(1)
        if mean.is_above(_LARGEST_MEAN):
            raise LimitError(
                f"at {channel.snr.db.brief()} dB, normal-approximation is so small that its "
                "exponent has about a hundred digits or more: keep Es/N0 below 23.5 dB"
            )
        if channel.bits > _MOST_BITS:
            raise LimitError("normal-approximation gives up to 300 digits: ask for fewer")
        # Q(x) loses x² of its argument's accuracy, and x² is about n/V.
        bits = channel.bits + GUARD_BITS + 2 * n.bit_length() + int(mean.scaled(0)[1]) * 3 // 8
        wide = working_bits(bits)
        mean = Channel(n, k, channel.snr, wide).inverse_variance.shifted(1).at(wide)
        loss, square = loss_moments(mean, bits)
        margin = log_two(wide) * (n - k) - loss * n + log(Interval.of(n, wide)).shifted(-1)
        x = margin / ((square - loss**2).nonnegative() * n).sqrt()
        return Value(tail(x.at(bits)))

    return curve
