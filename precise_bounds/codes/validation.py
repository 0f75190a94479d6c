"""What a spectrum must satisfy. Each failure says what it probably means."""

from collections import defaultdict
from collections.abc import Mapping

from gmpy2 import mpq, mpz

from precise_bounds.arithmetic.exact import Count, exact_sum
from precise_bounds.codes.algebra.macwilliams import binomials, transform, transform_seconds
from precise_bounds.display import brief
from precise_bounds.errors import InputError

_TRANSFORM_SECONDS = 2.0
_TRANSFORM_BITS = 2**28
TRUNCATION_HINT = "If the counts are known up to some weight D only, say so with `max_weight=D`"


def check_counts(n: int, k: int, counts: Mapping[int, Count], top: int, ensemble: bool) -> None:
    """Refuse counts, ascending and without zeros, that can't be a spectrum up to weight `top`."""
    if counts.get(0) != 1:
        raise InputError(
            f"A_0 is {brief(counts.get(0, 0))}, but a linear code has one word of weight 0. "
            "A list of counts must start at weight 0, and a table has the weight first"
        )
    total = exact_sum(counts.values())
    if (top == n and total < mpz(2) ** k) or (not ensemble and total > mpz(2) ** k):
        raise InputError(_wrong_sum(n, k, counts, total, ensemble))
    _check_binomials(n, counts)
    if ensemble:
        return
    if total == mpz(2) ** k:
        _check_dual(n, k, counts)
    else:
        _check_distance(n, k, min(next((d for d in counts if d), n), top + 1))


def check_iowe(
    k: int, counts: Mapping[int, Count], iowe: Mapping[tuple[int, int], Count], complete: bool
) -> None:
    """Refuse an input-output enumerator whose margins are not A_d and C(k, i)."""
    by_input, by_output = defaultdict(list), defaultdict(list)
    for (i, d), count in iowe.items():
        if not 0 <= i <= k or (i == 0) != (d == 0):
            raise InputError(
                f"no encoder with k = {k} sends a message of weight {brief(i)} to a word of "
                f"weight {d}. The input-output enumerator's keys are (input, output) weights"
            )
        by_input[i].append(count)
        by_output[d].append(count)
    for d in sorted(counts.keys() | by_output.keys()):
        if (total := exact_sum(by_output[d])) != counts.get(d, 0):
            raise InputError(
                f"the input-output enumerator has {brief(total)} words of weight {d}, but "
                f"A_{d} is {brief(counts.get(d, 0))}. Give both for the same code and weights"
            )
    for i, messages in enumerate(binomials(k, k if complete else max(by_input))):
        total = exact_sum(by_input[i])
        if total > messages or (complete and total < messages):
            raise InputError(
                f"the input-output enumerator has {brief(total)} messages of weight {i}, but "
                f"there are C({k}, {i}) = {brief(messages)}. Check its input weights, and k"
            )


def _check_binomials(n: int, counts: Mapping[int, Count]) -> None:
    for d, words in enumerate(binomials(n, max(counts))):
        if counts.get(d, 0) > words:
            raise InputError(
                f"A_{d} is {brief(counts[d])}, but only C({n}, {d}) = {brief(words)} words of "
                f"length {n} have weight {d}. Check `n=`, and that no weight is skipped"
            )


def _check_dual(n: int, k: int, counts: Mapping[int, Count]) -> None:
    """The dual's counts are whole and non-negative: all of them, or as many as come quickly."""
    top = min(n, _TRANSFORM_BITS // n)
    while top > 2 and transform_seconds(n, k, len(counts), top) > _TRANSFORM_SECONDS:
        top //= 2
    for j, scaled in enumerate(transform(counts, n, top)):
        if scaled < 0 or (scaled and scaled.bit_scan1() < k):
            raise InputError(
                f"no linear [{n}, {k}] code has this spectrum: by the MacWilliams identities its "
                f"dual would have {brief(mpq(scaled, mpz(2) ** k))} words of weight {j}. Probably "
                "the length (`n=`) is wrong, counts stand at the wrong weights, the code is not "
                "linear, or this is an ensemble's average (`ensemble=True`)"
            )


def _check_distance(n: int, k: int, distance: int) -> None:
    """Griesmer's and Hamming's bounds allow an [n, k] code of this minimum distance."""
    griesmer = sum(-(-distance >> i) for i in range(k))
    if griesmer > n or sum(binomials(n, (distance - 1) // 2)) > mpz(2) ** (n - k):
        raise InputError(
            f"every linear [{n}, {k}] code has a nonzero word of weight below {distance}, but "
            "these counts have none. Check `n=` and `k=`, and that the lowest weights are listed"
        )


def _wrong_sum(n: int, k: int, counts: Mapping[int, Count], total: Count, ensemble: bool) -> str:
    excess = total - mpz(2) ** k
    side = "more" if excess > 0 else "less"
    fact = (
        f"the counts sum to {brief(total)}, which is {brief(abs(excess))} {side} than 2^{k}, the "
        "number of codewords"
    )
    # If one count is wrong and no position is always zero, Σ d A_d = n 2^(k−1) tells which.
    ones = exact_sum(d * count for d, count in counts.items())
    suspect = (ones - n * mpz(2) ** (k - 1)) / excess
    if not ensemble and suspect in counts and suspect and counts[suspect] > excess:
        found = counts[suspect]
        return (
            f"{fact}. Probably A_{suspect} is mistyped: it is {brief(found)}, and "
            f"{brief(found - excess)} would fit. Check it against its source"
        )
    complete_looking = 2 * max(counts) > n and abs(excess) * 10**5 < total
    if complete_looking and (ensemble or max(counts.values()) > 2**53):
        return (
            f"{fact}. Probably they were rounded, as float64 does past 16 digits: "
            f"get the exact counts. {TRUNCATION_HINT}"
        )
    if total.denominator == 1 and total.numerator.bit_count() == 1 and 2 * ones == n * total:
        actual = total.numerator.bit_length() - 1
        fact = f"the counts sum to 2^{actual}, not 2^{k}. Perhaps `k=` should be {actual}"
    if excess > 0:
        return f"{fact}. Check k and each count; only an ensemble (`ensemble=True`) may sum to more"
    return f"{fact}. Weights may be missing. {TRUNCATION_HINT}"
