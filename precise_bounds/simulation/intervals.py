"""Confidence intervals for the mean of what frames give (notes/simulation.md)."""

from dataclasses import dataclass


def confidence_interval(
    errors: int, frames: int, confidence: float = 0.95, *, stopped_by_errors: bool = False
) -> tuple[float, float]:
    """Exact limits on a probability, each wrong with a chance of at most (1 − confidence) / 2.

    For a fixed number of frames they are Clopper and Pearson's. A run that stopped at an error is
    negative binomial: one as long or longer has under `errors` errors in the frames before its
    last, which lowers the upper limit.

    >>> [round(limit, 4) for limit in confidence_interval(0, 100)]
    [0.0, 0.0362]
    """
    from scipy.special import betainccinv, betaincinv

    tail, correct = (1 - confidence) / 2, frames - errors
    lower = betaincinv(errors, correct + 1, tail) if errors else 0
    upper = betainccinv(errors + (not stopped_by_errors), correct, tail) if correct else 1
    return float(lower), float(upper)


@dataclass(frozen=True)
class Moments:
    """The sum, and the sum of the squares, of a value from 0 to 1 for each frame.

    The limits are Gaffke's: a quantile of the values' average under uniformly random weights, with
    one more frame at the far end. A beta law with the same mean and variance stands for that
    average. For values of 0 and 1 it is the same law, and the limits are Clopper and Pearson's.

    >>> round(Moments(100, 0, 0).upper(0.95), 4), round(Moments(100, 100, 100).lower(0.95), 4)
    (0.0362, 0.9638)
    """

    frames: int
    total: float
    squares: float

    def lower(self, confidence: float) -> float:
        from scipy.special import betaincinv

        if self.total <= 0:
            return 0.0
        return float(betaincinv(*self._shapes(0), (1 - confidence) / 2))

    def upper(self, confidence: float) -> float:
        from scipy.special import betainccinv

        if self.total >= self.frames:
            return 1.0
        return float(betainccinv(*self._shapes(1), (1 - confidence) / 2))

    def _shapes(self, extra: int) -> tuple[float, float]:
        count, total = self.frames + 1, self.total + extra
        spread = self.squares + extra - total**2 / count
        widest = total * (count - total) / count  # the spread of values that are all 0 or 1
        size = max((count + 1) * widest / max(spread, widest * 1e-9) - 1, 1)
        return size * total / count, size * (count - total) / count
