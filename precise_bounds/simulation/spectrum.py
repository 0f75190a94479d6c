"""A sampled spectrum: estimates of the counts, far past those that can be counted."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from math import exp, inf
from typing import Any

import mpmath
import numpy as np

from precise_bounds.costs import MINUTE, duration
from precise_bounds.parallel import Workers, announce
from precise_bounds.planning.counts import Counting
from precise_bounds.results.estimates import number
from precise_bounds.results.sampled_spectrum import SampledCount, SampledSpectrum
from precise_bounds.search.sampling import MISS_SHARE, Flags, ProvenCounts, WordSample, sample_words
from precise_bounds.simulation.setting import SAMPLING_SHARE, Setting

_TOLERANCE = 0.1  # the logarithm of an upper limit over a lower one, at which sampling stops


def sample_spectrum(
    counting: Counting, seed: Any, confidence: Any, effort: Any, workers: Workers | None
) -> SampledSpectrum:
    """See `Code.sample_spectrum`."""
    setting = Setting.of(counting, seed, confidence, effort, workers)
    setting.check_size()
    code = setting.code
    top = code.n if counting.top is None else min(counting.top, code.n)
    if (seconds := setting.budget.sampling) > MINUTE:
        announce(workers, f"sampling {setting.name} will take at most {duration(seconds)}")
    sample, (counts, _) = sampled(setting, partial(_uncertain, top), top), setting.proven
    setting.finish("sampling the spectrum")
    rows = [SampledCount(w, int(a), (int(a), int(a)), "counted") for w, a in counts.items()]
    for weight in np.flatnonzero(sample.upper > -inf).tolist():
        if weight not in counts and weight <= top:
            logs = (sample.estimate[weight], sample.lower[weight], sample.upper[weight])
            estimate, lower, upper = map(_count, logs)
            source = "sampled" if estimate else "none found"
            rows.append(SampledCount(weight, estimate, (lower, upper), source))
    return SampledSpectrum(
        name=setting.name,
        n=code.n,
        k=code.k,
        max_weight=top,
        seed=setting.seed,
        confidence=setting.confidence,
        rows=tuple(row for row in rows if row.weight <= top),
        reading=counting.reading,
        assumptions=assumptions(setting, sample, top),
    )


def sampled(setting: Setting, uncertain: Callable[[WordSample], Flags], top: int) -> WordSample:
    """Sample the weights up to `top`, beside what is proven, until none is `uncertain`."""
    proven, seconds = ProvenCounts(*setting.proven), setting.budget.sampling
    workers = setting.meter.step("sampling the spectrum", SAMPLING_SHARE)
    return sample_words(
        setting.form, proven, uncertain, top, seconds, setting.seed, setting.confidence, workers
    )


def assumptions(setting: Setting, sample: WordSample, top: int) -> tuple[str, ...]:
    """What is taken for true of the weights up to `top` at which no word was found."""
    counts, caps = setting.proven
    unseen = [w for w in sorted(caps) if w <= top and sample.estimate[w] == -inf]
    absent = [weight for weight in unseen if sample.upper[weight] == -inf]
    lightest = min((w for w in (*counts, *sample.words) if w), default=inf)
    lighter = [weight for weight in unseen if weight < lightest and weight not in absent]
    notes = []
    if absent:
        miss = (1 - setting.confidence) * MISS_SHARE
        notes.append(
            f"It is assumed that no word has weight {_listed(absent)}. None was found, and the "
            f"search would miss one with a probability under {miss:.2g}."
        )
    if lighter:
        notes.append(
            f"A word of weight {_listed(lighter)}, lighter than any found, may have been missed."
        )
    if len(absent) < len(unseen):
        notes.append(
            "Where no word of a weight was found, the upper limit allows for as many as could "
            "hide, assuming that they would be found one at a time."
        )
    return tuple(notes)


def _listed(weights: list[int]) -> str:
    """Weights for a sentence. Only a run with one step is shortened.

    >>> _listed([8]), _listed([*range(8, 15), 16, 17]), _listed(list(range(2, 30, 2)))
    ('8', '8, 9, …, 14, 16 or 17', '2, 4, …, 26 or 28')
    """
    shown: list[str] = []
    for i, weight in enumerate(weights):
        steps = {b - a for a, b in pairwise(weights[max(i - 2, 0) : i + 2])}
        if not (2 <= i < len(weights) - 2 and len(steps) == 1):
            shown.append(str(weight))
        elif shown[-1] != "…":
            shown.append("…")
    *first, last = shown
    return f"{', '.join(first)} or {last}" if first else last


def _uncertain(top: int, sample: WordSample) -> Flags:
    """The weights whose limits are far apart."""
    return (sample.upper > sample.lower + _TOLERANCE) & (np.arange(len(sample.upper)) <= top)


def _count(logarithm: float) -> Any:
    """A count from its logarithm, without the noise in its last digits."""
    if logarithm < 700:
        return float(f"{exp(logarithm):.12g}")
    with mpmath.workprec(53):
        return number(mpmath.exp(logarithm))
