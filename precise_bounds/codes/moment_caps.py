"""Caps from the dual's light words, which give the spectrum's first moments (proofs.md, P12)."""

from collections import defaultdict

from gmpy2 import comb, mpq

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.spectrum import Spectrum, known_weight

MOST_MOMENTS = 32


def moment_caps(spectrum: Spectrum, dual: Spectrum) -> dict[int, Count]:
    """A_w P(w)² ≤ Σ A_v P(v)² over the unknown weights v, for the best polynomial P.

    That is Christoffel's function 1/Σ_j p_j(w)²/‖p_j‖², where the p_j are orthogonal under the
    unknown counts. They follow from Stieltjes's recurrence, in exact fractions.

    >>> cut = Spectrum(7, 4, {3: 7}, known_up_to=3)
    >>> caps = moment_caps(cut, Spectrum(7, 3, {}, known_up_to=3))
    >>> {w: int(cap) for w, cap in caps.items()}
    {4: 7, 5: 5, 6: 2, 7: 1}
    """
    n, degree = spectrum.n, min(known_weight(dual), MOST_MOMENTS) // 2
    masses = _stand_in(spectrum, dual, 2 * degree)
    unknown = range(known_weight(spectrum) + 1, n + 1)
    sums = dict.fromkeys(unknown, mpq(0))
    earlier, values = [mpq(0)] * (n + 1), [mpq(1)] * (n + 1)
    earlier_norm = mpq(1)
    for _ in range(degree + 1):
        norm = sum(mass * values[w] ** 2 for w, mass in masses.items())
        if not norm:  # the polynomial vanishes at every weight that has an unknown word
            return {w: 0 if values[w] else _floor(1 / sums[w]) for w in unknown}
        for w in unknown:
            sums[w] += values[w] ** 2 / norm
        centre = sum(mass * w * values[w] ** 2 for w, mass in masses.items()) / norm
        pairs = enumerate(zip(values, earlier, strict=True))
        following = [(w - centre) * now - norm / earlier_norm * then for w, (now, then) in pairs]
        earlier, values, earlier_norm = values, following, norm
    return {w: _floor(1 / total) for w, total in sums.items()}


def _stand_in(spectrum: Spectrum, dual: Spectrum, order: int) -> dict[int, Count]:
    """Signed masses on a few weights that have the unknown counts' moments up to that order.

    By MacWilliams, Σ A_w C(n − w, r) = 2^(k−r) Σ_j B_j C(n − j, r − j). Newton's interpolation at
    n − w = 0, 1, …, order puts those moments on those points.
    """
    n, masses = spectrum.n, defaultdict(mpq, {w: -count for w, count in spectrum.counts.items()})
    for r in range(order + 1):
        words = sum(count * comb(n - j, r - j) for j, count in dual.counts.items() if j <= r)
        for i in range(r + 1):
            masses[n - i] += (-1) ** (r - i) * comb(r, i) * words * mpq(2) ** (spectrum.k - r)
    return masses


def _floor(value: Count) -> Count:
    return value.numerator // value.denominator
