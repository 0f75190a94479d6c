"""The limits on bit errors, written literally in Arb from a list of every codeword."""

from collections import Counter

import numpy as np
from flint import arb

from tests.oracle.balls import narrow, real
from tests.oracle.tails import gaussian_tail


def table_of(generator):
    """A_{i,d} for every nonzero message, by brute force."""
    k = len(generator)
    messages = (np.arange(1, 2**k)[:, None] >> np.arange(k)) & 1
    weights = (messages @ np.array(generator, int) % 2).sum(axis=1)
    return Counter(zip(messages.sum(axis=1).tolist(), weights.tolist(), strict=True))


def sum_over_thresholds(side, n, k, table, ebn0_db, word_limit, bits=120):
    """Σ_t min(U, U_{i≥t}) / k or Σ_t max(0, L − U_{i<t}) / k, with union bounds for U_S."""

    def compute():
        snr = arb(10) ** (real(ebn0_db) / 10) * k / n
        tails = {d: gaussian_tail((2 * snr * d).sqrt()) for _, d in table}
        limit, total = real(word_limit), arb(0)
        for t in range(1, k + 1):
            inside = [(i >= t) == (side == "upper") for i, _ in table]
            terms = (count * tails[d] for (_, d), count in table.items())
            union = sum((x for x, kept in zip(terms, inside, strict=True) if kept), arb(0))
            total += limit.min(union) if side == "upper" else (limit - union).max(0)
        return total / k

    return narrow(compute, bits)
