"""Count the low-weight words of a code of length 2^m on the successive-cancellation tree."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import accumulate
from operator import or_
from typing import Any

import numpy as np
from numpy.typing import NDArray

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra.gf2 import (
    bit_reversal,
    first_position,
    from_bits,
    mask_of,
    polar_transform,
    reduced_echelon,
    to_bits,
    to_words,
    weights_of,
)
from precise_bounds.codes.algebra.spans import distinct_starts
from precise_bounds.codes.counting.plans import (
    OUT_OF_REACH,
    Analysis,
    CountPlan,
    CountRequest,
    Inputs,
    Tally,
    enumerator,
    tally,
)
from precise_bounds.codes.counting.successive_cancellation import Paths, Tree, TreeSearch
from precise_bounds.costs import seconds
from precise_bounds.parallel import Workers, run

_BATCH_PATHS = 2**14
_BATCH_BYTES = 2**24
_SAMPLE = 768  # paths that stand for all when the time is estimated
_PIECE_SECONDS = 1.0
_MAX_PIECES = 2**16
_SPARE_ADDITIONS = 50_000


@dataclass(frozen=True)
class _Share:
    """Of the paths that pass bit `cut`, those whose number is `index` modulo `shares`."""

    tree: Tree
    message: int  # how many of the last limbs hold the message
    top: int
    cut: int
    shares: int
    index: int = 0


def plan(request: CountRequest) -> CountPlan:
    """The tree, if the code is at all like a polar code: it is hopeless for the others."""
    code = request.code
    size = 1 << (code.n - 1).bit_length()
    sampling = seconds(
        sampled_bit=size, python_step=code.k**2 + request.top * size, polar_form_entry=code.k * size
    )
    if request.top == code.n or not request.is_worth(sampling) or not request.once(_has_rows):
        return OUT_OF_REACH
    _, sent, free = request.once(_polar_form)
    if 2 * sum(2 * bit >= len(sent) for bit in free) <= len(free):
        return OUT_OF_REACH
    return tree_plan(request)


def tree_plan(request: CountRequest) -> CountPlan:
    """The tree for any code, with a time estimated from a sample of its paths."""
    top = request.top
    tree, message = request.once(_tree, bool(request.iowe))
    visits = request.once(_visits, max(32, 1 << (top - 1).bit_length()))[:, : top + 1].sum(axis=1)
    size = len(tree.sent)
    each = seconds(tree_path=1, tree_path_level=size.bit_length(), tree_path_limb=tree.limbs)
    spent = np.cumsum(visits * each + (visits > 0) * seconds(tree_node=1))
    time = float(spent[-1])
    # Every share repeats the walk up to the cut, and needs many paths there to get its fair part.
    shares = int(min(time / _PIECE_SECONDS + 1, _MAX_PIECES))
    cut = max(int(np.searchsorted(spent, time / 8 / shares)) - 1, 0)
    cut = int(np.flatnonzero(visits[: cut + 1]).max(initial=0))
    whole = _Share(tree, message, top, cut, shares)
    return CountPlan(time, partial(_count, whole, request.iowe))


def _has_rows(analysis: Analysis) -> bool:
    return analysis.code.bands() is not None


def _polar_form(analysis: Analysis) -> tuple[list[int], NDArray[np.int32], list[int]]:
    """The encoder's rows as u, how often each position of x is sent, and the free bits of u.

    Other lengths end in zeros. The indices are read in reverse if that puts free bits later. No
    bits are given if finding them is slow, as it is not for a polar code.
    """
    code = analysis.code
    size = 1 << (code.n - 1).bit_length()
    rows, times = code.before_rate_matching() or (code.generator_rows(), [1] * size)
    sent = np.array(times, np.int32)
    natural, reversal = polar_transform(rows, len(sent)), bit_reversal(len(sent))
    turned = from_bits(to_bits(natural, len(sent)).take(reversal, axis=1))
    forms = [
        (u, counts, list(distinct_starts(((0, row) for row in u), _SPARE_ADDITIONS) or ()))
        for u, counts in ((natural, sent), (turned, sent[reversal]))
    ]
    return max(forms, key=lambda form: sum(form[2]))


def _tree(analysis: Analysis, iowe: bool) -> tuple[Tree, int]:
    """The rules for u, from its reduced echelon form; and how many limbs the message takes."""
    rows, sent, _ = analysis.once(_polar_form)
    size, k = len(sent), len(rows)
    basis = reduced_echelon((row | iowe << size + i for i, row in enumerate(rows)), first_position)
    used = reduce(or_, basis.values())
    owed = np.flatnonzero(to_bits([used & ~mask_of(basis)], size + k)[0, :size])
    ahead, message = -(-len(owed) // 64), -(-k // 64) * iowe
    debts = from_bits(to_bits(list(basis.values()), size + k).take(owed, axis=1))
    debts = [
        debt | row >> size << 64 * ahead for debt, row in zip(debts, basis.values(), strict=True)
    ]
    limbs = ahead + message
    free = {
        bit: to_words([debt], 64 * limbs) if debt else None
        for bit, debt in zip(basis, debts, strict=True)
    }
    busy = [0, *accumulate(used >> bit & 1 for bit in range(size))]
    places = {bit: place for place, bit in enumerate(owed.tolist())}
    return Tree(sent, free, places, busy, limbs), message


def _visits(analysis: Analysis, top: int) -> NDArray[np.float64]:
    """About how many paths of each metric up to `top` pass each bit, from a seeded sample.

    A path kept with probability p stands for 1/p times as many, which one more limb records.
    """
    tree = analysis.once(_tree, False)[0]
    nothing = np.zeros((1, 1), np.uint64)
    free = {
        bit: debt if debt is None else np.vstack([debt, nothing]) for bit, debt in tree.free.items()
    }
    visits = np.zeros((len(tree.sent), top + 1))
    random = np.random.default_rng(0)

    def thin(start: int, stop: int, paths: Paths) -> Paths:
        many = paths.debts[-1].view(np.float64)
        visits[start] = np.bincount(paths.metric, many, top + 1) * (1 + (stop - start) / 16)
        if len(many) <= 2 * _SAMPLE:
            return paths
        merit = np.sqrt(many)  # a young branch stands for few as yet, but may outlive the others
        merits = np.bincount(paths.metric, merit)
        chance = np.minimum(merit / merits[paths.metric] * (_SAMPLE / np.count_nonzero(merits)), 1)
        np.minimum(many / chance, 1e100, out=many)
        return paths.take(np.flatnonzero(random.random(len(many)) < chance))

    root = np.zeros((tree.limbs + 1, 1), np.uint64)
    root[-1].view(np.float64)[:] = 1
    for _ in TreeSearch(replace(tree, free=free), top, 2**30, thin).words(root):
        pass
    return visits


def _count(whole: _Share, iowe: Inputs, workers: Workers | None) -> dict[Any, Count]:
    shares = (replace(whole, index=index) for index in range(whole.shares))
    counts: Counter[tuple[int, int]] = Counter()
    for found in run(workers, _count_share, shares, label="counting", total=whole.shares):
        counts.update(found)
    return enumerator(counts, iowe)


def _count_share(share: _Share) -> Tally:
    dealt = 0

    def deal(start: int, stop: int, paths: Paths) -> Paths:
        nonlocal dealt
        if share.shares == 1 or not start <= share.cut < stop:
            return paths
        mine = np.arange((share.index - dealt) % share.shares, len(paths.metric), share.shares)
        dealt += len(paths.metric)
        return paths.take(mine)

    tree = share.tree
    walk = TreeSearch(tree, share.top, min(_BATCH_PATHS, _BATCH_BYTES // len(tree.sent)), deal)
    counts: Counter[tuple[int, int]] = Counter()
    for words in walk.words(np.zeros((tree.limbs, 1), np.uint64)):
        counts.update(tally(weights_of(words.debts[tree.limbs - share.message :]), words.metric))
    return counts
