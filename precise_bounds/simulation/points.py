"""A code's error rates at one Eb/N0, from plain frames or by importance sampling.

The formulas are in notes/simulation.md.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from math import inf, log
from typing import TYPE_CHECKING

import mpmath
import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr

from precise_bounds.bounds.channel import Channel, Snr
from precise_bounds.costs import duration
from precise_bounds.results.simulation import SimulatedPoint
from precise_bounds.search.decoding import Flags, Reals
from precise_bounds.simulation.decoders import decoders_for, on_trellis
from precise_bounds.simulation.frames import Frames, Limits, Proposal, Run
from precise_bounds.simulation.intervals import Moments, confidence_interval
from precise_bounds.simulation.noise import deviation
from precise_bounds.simulation.setting import Setting

if TYPE_CHECKING:
    from precise_bounds.search.sampling import WordSample

_MOST_UNION = 0.5  # with a larger union bound, plain frames give errors sooner
_MOST_UNSEEN = 1e-3  # plain frames can show a rate to be below this, if the words can't
_TOLERANCE = 0.06  # the width of the union bound's interval, over itself, at which sampling stops
_FEW_ERRORS, _USEFUL = 30, 0.05  # with so few, and such an upper limit, words may give the lower
_WORDS_SHARE = 0.1  # of the chance that a lower limit is wrong, kept for those words
_WORTH_SAYING = 0.15  # a cause of this share of a limit gets a remark


def _log_terms(log_counts: Reals, sigma: float) -> Reals:
    """log A_w Q_w for each weight."""
    terms: Reals = log_counts + log_ndtr(-np.sqrt(np.arange(len(log_counts))) / sigma)
    return terms


def _uncertain(sample: "WordSample") -> Flags:
    """The weights that most need more rounds, at any SNR where importance sampling is used."""
    doubt = np.zeros(len(sample.upper))
    occurs = np.flatnonzero(sample.upper > -inf)
    for weight in occurs[~sample.is_whole[occurs]].tolist():
        words = len(sample.words.get(weight, ()))
        spread = -np.expm1(sample.lower[weight] - sample.upper[weight])
        doubt[weight] = max(spread, 1 / (1 + words) ** 0.5)
    uncertain, sigma, step = np.zeros(len(doubt), bool), 30.0, 0.97
    while sigma > 0.05:
        terms = _log_terms(sample.upper, sigma)
        if (union := np.logaddexp.reduce(terms)) < log(_MOST_UNION):
            shares, step = np.exp(terms - union) * doubt, step**1.5
            if shares.sum() > _TOLERANCE:
                uncertain |= shares > shares.max() / 4
        sigma *= step
    return uncertain


@dataclass(frozen=True)
class Simulator:
    """Simulates one code's points. The spectrum is sampled once, if some point needs it."""

    setting: Setting

    @cached_property
    def sample(self) -> "WordSample":
        from precise_bounds.search.trellis_words import trellis_sample  # these import numba
        from precise_bounds.simulation.spectrum import sampled

        for trellis in on_trellis(self.setting)[:1]:
            if trellis.is_exact and (
                drawn := trellis_sample(trellis, self.setting.code.n, self.setting.seed)
            ):
                return drawn
        return sampled(self.setting, _uncertain, self.setting.code.n)

    @cached_property
    def _has_words(self) -> Flags:
        return np.isin(np.arange(self.setting.code.n + 1), list(self.sample.words))

    def prefers_importance(self, ebn0_db: float) -> bool:
        """Whether the union bound is small, and is not mostly from weights that have no words."""
        from precise_bounds.search.rounds import log_binomials  # this imports numba

        n, k = self.setting.code.n, self.setting.code.k
        sigma, weights = deviation(k / n, ebn0_db), np.arange(n + 1)
        random_code = _log_terms(log_binomials(n, weights) - (n - k) * log(2), sigma)
        if np.logaddexp.reduce(random_code[1:]) > log(2 * _MOST_UNION):
            return False  # and no sampling is needed
        terms = _log_terms(self.sample.upper, sigma)
        union, unseen = (
            np.logaddexp.reduce(terms),
            np.logaddexp.reduce(np.where(self._has_words, -inf, terms)),
        )
        return bool(union < log(_MOST_UNION) and unseen < log(_MOST_UNSEEN))

    def assumptions(self, points: Iterable[SimulatedPoint]) -> tuple[str, ...]:
        """What the points that rest on the sampled spectrum assume of it."""
        if not any(point.method == "importance" for point in points):
            return ()
        from precise_bounds.simulation.spectrum import assumptions  # this imports numba

        if self.sample.log_listings.min() == inf:  # nothing can have been missed
            return ()
        return assumptions(self.setting, self.sample, max(self.sample.words))

    def _run(self, ebn0_db: float, limits: Limits, proposal: Proposal | None = None) -> Run:
        workers = self.setting.meter.step(f"simulating at {ebn0_db:g} dB", 1)
        decoders = decoders_for(self.setting, proposal is None)
        return Frames(self.setting, ebn0_db, workers, proposal).run(decoders, limits)

    def point(self, snr: Snr, ebn0_db: float, limits: Limits, method: str) -> SimulatedPoint:
        """By that method. With "auto", the low-weight words may raise plain frames' lower limit."""
        if method == "auto" and self.prefers_importance(ebn0_db):
            method = "importance"
        if method == "importance" and self.sample.words:
            return self.importance(snr, ebn0_db, limits)
        point = self.plain(ebn0_db, limits)
        is_one_sided = point.errors < min(point.undecided, _FEW_ERRORS)
        if method == "auto" and is_one_sided and point.interval[1] < _USEFUL:
            return self._with_words(snr, point, limits)
        return point

    def _with_words(self, snr: Snr, point: SimulatedPoint, limits: Limits) -> SimulatedPoint:
        """Importance sampling of the lightest words alone gives a lower limit on all the errors."""
        code, ebn0_db = self.setting.code, float(point.ebn0_db)
        terms = _log_terms(self.sample.lower, deviation(code.k / code.n, ebn0_db))
        is_light = np.logaddexp.accumulate(terms) < log(point.interval[1])
        if not (weights := is_light & self._has_words).any():
            return point
        fewer = Limits(_FEW_ERRORS * 5, limits.frames, limits.seconds / 2)
        miss = (1 - self.setting.confidence) * _WORDS_SHARE
        light = self.importance(snr, ebn0_db, fewer, weights, 1 - miss)
        if not point.interval[0] < light.interval[0] < point.interval[1]:
            return point
        assert point.bit_interval and light.bit_interval
        return replace(
            point,
            interval=(light.interval[0], point.interval[1]),
            bit_interval=(max(point.bit_interval[0], light.bit_interval[0]), point.bit_interval[1]),
            remark=f"{point.remark} The lower limit comes from the low-weight codewords.",
        )

    def plain(self, ebn0_db: float, limits: Limits) -> SimulatedPoint:
        """The ML rate is at least that of the errors, and at most that with the undecided too."""
        run = self._run(ebn0_db, limits)
        k, confidence, frames = self.setting.code.k, self.setting.confidence, run.frames
        is_known = run.is_error & run.is_settled
        least, most = (np.where(is_known, run.wrong_bits, x) / k for x in (run.is_error, k))
        bit_errors, failures = int(run.wrong_bits[run.is_error].sum()), len(run.failed)
        remarks = _remarks(run, limits)
        below = 1 - (1 - confidence) * (1 - _WORDS_SHARE * (run.undecided > 0))
        if (unsettled := run.errors - int(is_known.sum())) > _WORTH_SAYING * run.errors:
            remarks.append(
                f"In {unsettled} errors the decoder may have missed the ML word, which widens the "
                "interval of the bit error rate."
            )
        return SimulatedPoint(
            ebn0_db=Decimal(ebn0_db),
            frames=frames,
            errors=run.errors,
            bit_errors=bit_errors,
            word_error_rate=run.errors / frames,
            bit_error_rate=bit_errors / (frames * k),
            interval=(
                confidence_interval(run.errors, frames, below)[0],
                confidence_interval(
                    failures, frames, confidence, stopped_by_errors=failures == limits.errors
                )[1],
            ),
            undecided=run.undecided,
            bit_interval=(
                _moments(frames, least).lower(below),
                _moments(frames, most).upper(confidence),
            ),
            remark=" ".join(remarks),
            decoder=run.decoder.name,
        )

    def importance(
        self,
        snr: Snr,
        ebn0_db: float,
        limits: Limits,
        drawn: Flags | None = None,
        confidence: float | None = None,
    ) -> SimulatedPoint:
        """P = Σ A_w Q_w β_w, with each frame's weight drawn by its term of the union bound.

        The terms have the upper limits of the counts. A frame then stands for less, by the ratio
        of its weight's estimate or lower limit to that. Only the weights that are `drawn` get
        frames: by default, all that have words.
        """
        sample, (n, k) = self.sample, (self.setting.code.n, self.setting.code.k)
        drawn, confidence = (
            self._has_words if drawn is None else drawn,
            confidence or self.setting.confidence,
        )
        sigma, channel = deviation(k / n, ebn0_db), Channel(n, k, snr, 64)
        union, shares = _union(np.where(drawn, sample.upper, -inf), sigma, channel)
        unseen, _ = _union(np.where(drawn, -inf, sample.upper), sigma, channel)
        used = np.flatnonzero(shares).tolist()
        sizes = [len(sample.words[weight]) for weight in used]
        cumulative = np.repeat(shares[used] / sizes, sizes).cumsum()
        words = np.concatenate([sample.words[weight] for weight in used])
        proposal = Proposal(words, cumulative / cumulative[-1])
        run = self._run(ebn0_db, limits, proposal)

        weights = np.repeat(used, sizes)[run.drawn]
        high, low, bits = np.zeros((3, run.frames))
        high[run.failed], low[run.failed], bits[run.failed] = 1, run.is_error, run.wrong_bits
        estimated, least = (
            np.exp(logs[weights] - sample.upper[weights])
            for logs in (sample.estimate, sample.lower)
        )
        middle = (high + low) / 2 * estimated
        most_bits, excess = self._most_message_weight(shares, run.frames)

        def moments(values: Reals) -> Moments:
            shared = _shared_variance(values, run.drawn, weights, ~sample.is_whole[weights])
            return _moments(run.frames, values, shared)

        capped = np.minimum(bits / most_bits, 1)
        # Where the search errs, the word that it returns may carry more bit errors than the best.
        wrong = ((high - low) * least * capped).mean()
        word_upper = union * moments(high).upper(confidence) + unseen
        remarks = _remarks(run, limits)
        if unseen > _WORTH_SAYING * word_upper:
            share = float(unseen / word_upper)
            remarks.append(f"Weights with no word found give {share:.0%} of the upper limit.")
        if (high * least).sum() < (1 - 2 * _WORTH_SAYING) * high.sum():
            remarks.append("The sampled counts are uncertain, which widens the interval.")
        bit_lower = max(moments(low * least * capped).lower(confidence) - wrong, 0)
        bit_upper = moments(high * capped).upper(confidence) * most_bits + excess
        return SimulatedPoint(
            ebn0_db=Decimal(ebn0_db),
            frames=run.frames,
            errors=run.errors,
            bit_errors=int((low * bits).sum()),
            word_error_rate=union * float(middle.mean()),
            bit_error_rate=union * float((middle * bits).mean() / k),
            interval=(union * moments(low * least).lower(confidence), word_upper),
            method="importance",
            undecided=run.undecided,
            bit_interval=(union * float(bit_lower * most_bits / k), union * bit_upper / k + unseen),
            remark=" ".join(remarks),
            decoder=run.decoder.name,
        )

    def _most_message_weight(self, shares: Reals, frames: int) -> tuple[int, float]:
        """A message weight that hardly any frame's word can pass, and the mean of what passes it.

        With a systematic encoder a message weighs no more than its codeword.
        """
        k = self.setting.code.k
        if not self._is_systematic:
            return k, 0.0
        most = min(int(np.count_nonzero(shares[::-1].cumsum() > 0.1 / frames)), k)
        return most, float(shares @ (np.arange(len(shares)).clip(most, k) - most))

    @cached_property
    def _is_systematic(self) -> bool:
        return self.setting.code.is_systematic()


def _union(log_counts: Reals, sigma: float, channel: Channel) -> tuple[mpmath.mpf, Reals]:
    """Σ A_w Q_w, which may be far below any float, and each weight's share of it."""
    terms = _log_terms(log_counts, sigma)
    if terms[top := int(terms.argmax())] == -inf:
        return mpmath.mpf(0), np.zeros(len(terms))
    ratios = np.exp(terms - terms[top])
    largest = mpmath.mp.make_mpf(channel.q(top, 64).low) * mpmath.exp(float(log_counts[top]))
    return largest * float(ratios.sum()), ratios / ratios.sum()


def _moments(frames: int, values: Reals, shared: float = 0.0) -> Moments:
    return Moments(frames, float(values.sum()), float((values**2).sum()) + shared)


def _shared_variance(
    values: Reals, words: NDArray[np.int64], weights: NDArray[np.int64], is_sampled: Flags
) -> float:
    """What frames that drew the same word add to the variance, where the words are a sample."""
    means = np.bincount(weights, values) / np.maximum(np.bincount(weights), 1)
    residuals = (values - means[weights]) * is_sampled
    return max(float((np.bincount(words, residuals) ** 2).sum() - (residuals**2).sum()), 0.0)


def _remarks(run: Run, limits: Limits) -> list[str]:
    remarks = []
    if len(run.failed) < limits.errors and run.frames < limits.frames:
        remarks.append(f"The point stopped at its limit of {duration(limits.seconds)}.")
    if run.undecided > _WORTH_SAYING * len(run.failed):
        remarks.append(
            f"The decoder is too weak for a narrow interval: it left {run.undecided} frames "
            f"undecided, against {run.errors} errors."
        )
    return remarks
