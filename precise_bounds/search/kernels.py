"""The compiled search: Stern's and Dumer's matching of two lists.

The code is held in systematic form. Its information positions and a window of parity positions are
dealt into two halves, cheap error patterns are listed in each, and two patterns that agree on the
window give a codeword. With the costs |y| that is a decoder, and with costs of 1 it finds words of
low weight.

A kernel's helpers are in its own file, because numba's cache sees changes to one file only. Limbs
are int64, so that no arithmetic mixes signed and unsigned numbers, which would give floats.
"""

from math import exp, inf, log
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from precise_bounds.compiling import helper, kernel, ones

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]

OPERATIONS = ("search_limb", "search_position", "search_pattern", "search_match")
"""What the entries of `work` count, by their names in `costs`."""
_LIMBS, _POSITIONS, _PATTERNS, _MATCHES = range(4)

COST_STEPS = 128
_MATCHES_A_PATTERN = 16  # a sparse matrix can make every pair agree on the window


class Form(NamedTuple):
    """A generator matrix in systematic form, without its identity part.

    Row i has a 1 at the position `information[i]`, and at `parity[j]` if bit j % 64 of
    `rows[j // 64, i]` is set. `place` gives i for an information position and ~j for the others.
    """

    rows: Integers
    information: Integers
    parity: Integers
    place: Integers


class Lists(NamedTuple):
    """The working memory of a search. The first index of the first seven arrays is the half."""

    positions: Integers  # of the half, from the cheapest
    vectors: Integers  # what an error at each of them adds to the parity positions
    heads: Integers  # for each pattern, the first limb of the sum of its vectors
    costs: Reals
    odds: Reals  # the pattern's probability over that of no error
    parents: NDArray[np.int32]  # the pattern without its last position; pattern 0 is empty
    lasts: NDArray[np.int32]
    first: NDArray[np.int32]  # a hash table of the second half's patterns, with `following`
    following: NDArray[np.int32]
    marks: Integers  # two entries for each row
    scratch: Reals  # two rows


class Finds(NamedTuple):
    """What some rounds have found: all the numbers, and a uniform choice of each weight's words."""

    wanted: NDArray[np.bool_]  # by weight, up to the greatest that is wanted
    counts: Integers  # by round and weight
    totals: Integers  # by weight
    shelves: Integers  # for each weight, 1 + the first index of its words, or 0 if it has none
    words: Integers


@helper
def _random(state: Integers) -> int:
    """64 random bits, by Steele, Lea and Flood's SplitMix."""
    state[0] -= 0x61C8864680B583EB
    x = state[0]
    x = (x ^ (x >> 30 & (1 << 34) - 1)) * -0x40A7B892E31B1A47
    x = (x ^ (x >> 27 & (1 << 37) - 1)) * -0x6B2FB644ECCEEE15
    return int(x ^ (x >> 31 & (1 << 33) - 1))


@helper
def _exchange(form: Form, k: int, i: int, j: int, masks: Integers, work: Integers) -> None:
    """Exchange the positions of row i and of column j, where that row has a 1."""
    rows, limb, bit = form.rows, j >> 6, j & 63
    for row in range(k):
        masks[row] = -(rows[limb, row] >> bit & 1)
    masks[i] = 0
    for each in range(len(rows)):
        added = rows[each, i] & ~(1 << bit) if each == limb else rows[each, i]
        for row in range(k):
            rows[each, row] ^= masks[row] & added
    leaving, entering = form.information[i], form.parity[j]
    form.information[i], form.parity[j] = entering, leaving
    form.place[entering], form.place[leaving] = i, ~j
    work[_LIMBS] += k * (len(rows) + 2)


@helper
def _arrange(
    form: Form, k: int, order: Integers, front: int, marks: Integers, work: Integers
) -> None:
    """Make the first independent positions of `order` the information set, and the next `front`
    parity positions the first columns."""
    rows, place, ranks, masks = form.rows, form.place, marks[0], marks[1]
    for rank in range(len(order)):
        if place[order[rank]] >= 0:
            ranks[place[order[rank]]] = rank
    settled = columns = 0
    for rank in range(len(order)):
        position = order[rank]
        j = ~place[position]
        if j >= 0 and settled < k:
            latest = 0  # the row with a 1 here whose position comes last, and its rank
            for row in range(k):
                latest = max(
                    latest, -(rows[j >> 6, row] >> (j & 63) & 1) & (ranks[row] << 20 | row)
                )
            if latest >> 20 > rank:
                _exchange(form, k, latest & (1 << 20) - 1, j, masks, work)
                ranks[place[position]] = rank
        if place[position] >= 0:
            settled += 1
        elif columns < front:
            for row in range(k):
                differ = (
                    rows[j >> 6, row] >> (j & 63) ^ rows[columns >> 6, row] >> columns % 64
                ) & 1
                masks[row] = differ
            for column in (j, columns):
                for row in range(k):
                    rows[column >> 6, row] ^= masks[row] << (column & 63)
            other = form.parity[columns]
            form.parity[columns], form.parity[j] = position, other
            place[other] = ~j
            place[position] = ~columns
            columns += 1
            work[_LIMBS] += 3 * k
    work[_POSITIONS] += len(order)


@helper
def _deal(
    form: Form, order: Integers, reach: int, window: int, split: int, lists: Lists
) -> tuple[int, int]:
    """Deal the information positions and the first `window` columns among `order[:reach]` to the
    halves, from the last. Gives the number of positions, and of columns among them.

    Of each two positions in a row, the next bit of `split` says which goes to the first half.
    """
    dealt = columns = 0
    for rank in range(reach - 1, -1, -1):
        place = form.place[order[rank]]
        if ~place < window:
            half, index = dealt & 1, dealt >> 1
            lists.positions[half, index] = order[rank]
            for limb in range(len(form.rows)):
                lists.vectors[half, index, limb] = form.rows[limb, place] if place >= 0 else 0
            if place < 0:
                lists.vectors[half, index, ~place >> 6] = 1 << (~place & 63)
                columns += 1
            dealt += 1
    for index in range(dealt >> 1):
        if split >> (index & 63) & 1:
            positions, vectors = lists.positions[:, index], lists.vectors[:, index]
            positions[0], positions[1] = positions[1], positions[0]
            for limb in range(len(form.rows)):
                vectors[0, limb], vectors[1, limb] = vectors[1, limb], vectors[0, limb]
    return dealt, columns


@helper
def _list(
    lists: Lists, half: int, size: int, costs: Reals, odds: Reals, limit: float, most: int
) -> tuple[int, float]:
    """List a half's patterns that cost less than the limit, up to `most` of them.

    Also gives the probability that the half's errors are none of them, where `odds` are those of
    an error at each position.
    """
    positions, later = lists.positions[half], lists.scratch[0]
    later[size] = 0  # the odds of some error from each position on
    for index in range(size - 1, -1, -1):
        later[index] = later[index + 1] + odds[positions[index]] * (1 + later[index + 1])
    none = 1 / (1 + later[0])
    heads, sums, products = lists.heads[half], lists.costs[half], lists.odds[half]
    parents, lasts = lists.parents[half], lists.lasts[half]
    heads[0], sums[0], products[0], lasts[0] = 0, 0.0, none, -1
    count, parent, missed = 1, 0, 0.0
    while parent < count:
        index = lasts[parent] + 1
        while index < size and sums[parent] + costs[positions[index]] < limit:
            if count == most:
                return count, 1.0
            heads[count] = heads[parent] ^ lists.vectors[half, index, 0]
            sums[count] = sums[parent] + costs[positions[index]]
            products[count] = products[parent] * odds[positions[index]]
            parents[count], lasts[count] = parent, index
            count += 1
            index += 1
        missed += products[parent] * later[index]
        parent += 1
    return count, missed if none > 0 else 1.0


@helper
def _slot(key: int, bits: int) -> int:
    return (key ^ key >> bits ^ key >> 2 * bits ^ key >> 3 * bits) & (1 << bits) - 1


@helper
def _index(lists: Lists, count: int, mask: int, bits: int) -> None:
    """Put the second half's patterns in the hash table, by their bits on the window."""
    for slot in range(1 << bits):
        lists.first[slot] = -1
    for pattern in range(count):
        slot = _slot(lists.heads[1, pattern] & mask, bits)
        lists.following[pattern] = lists.first[slot]
        lists.first[slot] = pattern


@helper
def _limb(lists: Lists, a: int, b: int, limb: int) -> int:
    """One limb of the sum of two patterns' vectors."""
    total = 0
    while a:
        total ^= lists.vectors[0, lists.lasts[0, a], limb]
        a = lists.parents[0, a]
    while b:
        total ^= lists.vectors[1, lists.lasts[1, b], limb]
        b = lists.parents[1, b]
    return total


@helper
def _flip(word: Integers, position: int) -> None:
    word[position >> 6] ^= 1 << (position & 63)


@helper
def _write(form: Form, lists: Lists, a: int, b: int, vector: Integers, word: Integers) -> None:
    """The positions of two patterns, and the parity positions in `vector`."""
    for limb in range(len(word)):
        word[limb] = 0
    for half, pattern in ((0, a), (1, b)):
        while pattern:
            _flip(word, lists.positions[half, lists.lasts[half, pattern]])
            pattern = lists.parents[half, pattern]
    for limb in range(len(form.rows)):
        bits = vector[limb]
        while bits:
            _flip(word, form.parity[64 * limb + ones((bits & -bits) - 1)])
            bits &= bits - 1


@helper
def _cost_limit(lists: Lists, half: int, size: int, costs: Reals, bits: int, best: float) -> float:
    """The cost below which a half has about 2^bits patterns, or `best` if that is less."""
    positions, top = lists.positions[half], 0.0
    for index in range(min(bits + 1, size)):
        top += costs[positions[index]]
    if size <= bits or top == 0:
        return best
    top = min(top, best)
    counts, before = lists.scratch[0], lists.scratch[1]
    for step in range(COST_STEPS):
        counts[step] = step == 0
    for index in range(size):
        if costs[positions[index]] >= top:
            break
        shift = int(costs[positions[index]] / top * COST_STEPS + 0.5)
        shifted = counts[shift:]
        for step in range(COST_STEPS - shift):
            before[step] = counts[step]
        for step in range(COST_STEPS - shift):
            shifted[step] += before[step]
    total = 0.0
    for step in range(COST_STEPS):
        total += counts[step]
        if total > 1 << bits:
            return top * (step + 0.5) / COST_STEPS
    return top


@helper
def _limb_cost(tables: Reals, limb: int, bits: int) -> float:
    cost = 0.0
    for byte in range(8):
        cost += tables[8 * limb + byte, bits >> 8 * byte & 255]
    return cost


@kernel
def decode(
    form: Form,
    lists: Lists,
    received: Reals,
    orders: Integers,
    slope: float,
    enough: Reals,
    passes: Integers,
    least_doubt: float,
    errors: Integers,
    found_in: Integers,
    work: Integers,
) -> None:
    """Find for each frame the cheapest error pattern in reach that makes a codeword of its signs.

    `orders` rank the positions from the most reliable, and `slope` is 2/σ². Each of the `passes`
    lists about 2^pass patterns a half, with other halves than the last. A frame ends early if a
    pass was exhaustive, or a pattern costs less than `enough`, or the doubt is below `least_doubt`.
    The doubt is the logarithm of the odds that the sent word is outside the lists, were the code
    random. `found_in` gets the number of the pass that found the pattern, or −1 after an early end.
    """
    k, checks, limbs = len(form.information), len(form.parity), len(form.rows)
    tables, syndrome = np.zeros((8 * limbs, 256)), np.zeros(limbs, np.int64)
    costs, odds, zero = np.zeros(received.shape[1]), np.zeros(received.shape[1]), np.int64(0)
    vector, state = np.zeros(limbs, np.int64), np.zeros(1, np.int64)
    for frame in range(len(received)):
        order, all_odds = orders[frame], 1.0
        _arrange(form, k, order, min(checks, 64 if limbs > 1 else passes[-1]), lists.marks, work)
        for limb in range(limbs):
            syndrome[limb] = 0
        for position in range(len(order)):
            costs[position] = abs(received[frame, position])
            odds[position] = exp(-slope * costs[position])
            all_odds *= 1 + odds[position]
            place = form.place[position]
            if received[frame, position] < 0 and place < 0:
                _flip(syndrome, ~place)
            elif received[frame, position] < 0:
                for limb in range(limbs):
                    syndrome[limb] ^= form.rows[limb, place]
        for column in range(checks):
            table, low = tables[column >> 3], 1 << (column & 7)
            upper, cost = table[low:], costs[form.parity[column]]
            for entry in range(low):
                upper[entry] = table[entry] + cost
        work[_POSITIONS] += 3 * len(order)
        best, state[0] = inf, 0
        for turn in range(len(passes)):
            bits = passes[turn]
            window = min(bits, checks)
            dealt, _ = _deal(form, order, len(order), window, _random(state), lists)
            counts, missed, is_whole = lists.marks[0], 0.0, True
            for half in range(2):
                size = (dealt + 1 - half) // 2
                limit = _cost_limit(lists, half, size, costs, bits, best)
                counts[half], lost = _list(lists, half, size, costs, odds, limit, 2 << bits)
                if counts[half] == 2 << bits or limit < best:
                    missed, is_whole = missed + lost, False
            mask = (1 << window) - 1
            _index(lists, counts[1], mask, window)
            matches = 0
            for a in range(counts[0]):
                head = lists.heads[0, a] ^ syndrome[0]
                b = np.int64(lists.first[head & mask])
                while b >= 0:
                    matches += 1
                    cost = lists.costs[0, a] + lists.costs[1, b]
                    vector[0] = head ^ lists.heads[1, b]
                    cost += _limb_cost(tables, zero, vector[0])
                    limb = 1
                    while cost < best and limb < limbs:
                        vector[limb] = syndrome[limb] ^ _limb(lists, a, b, limb)
                        cost += _limb_cost(tables, limb, vector[limb])
                        limb += 1
                        matches += 1
                    if cost < best:
                        best, found_in[frame] = cost, turn
                        _write(form, lists, a, b, vector, errors[frame])
                    b = np.int64(lists.following[b])
                if matches > _MATCHES_A_PATTERN << bits:
                    missed, is_whole = 1.0, False
                    break
            work[_PATTERNS] += counts[0] + counts[1] + 2 * dealt
            work[_MATCHES] += matches
            doubt = log(missed + 1e-300) - checks * log(2.0) + log(all_odds) + slope * best
            if is_whole or doubt < least_doubt or best < enough[frame]:
                found_in[frame] = -1
                break


@helper
def _add_checks(
    form: Form, k: int, checks: int, state: Integers, lists: Lists, work: Integers
) -> int:
    """Keep the words that meet so many random parity checks, and give their dimension.

    A check is a new column of random bits. It is exchanged with a row, which is then dropped.
    """
    n = len(form.place) - 1
    for _ in range(checks):
        j, i, bits = n - k, -1, 0
        for row in range(k):
            bits = bits >> 1 if row & 63 else _random(state)
            form.rows[j >> 6, row] |= (bits & 1) << (j & 63)
            i = max(i, row | (bits & 1) - 1)
        if i >= 0:
            form.parity[j] = n
            _exchange(form, k, i, j, lists.marks[1], work)
            k -= 1
            for limb in range(len(form.rows)):
                form.rows[limb, i] = form.rows[limb, k]
            form.information[i] = form.information[k]
            form.place[form.information[i]] = i
            work[_LIMBS] += 4 * k
    return k


@helper
def _shelf(finds: Finds, weight: int, state: Integers) -> tuple[int, int]:
    """Count a word, and say where it is kept, if at all, by Waterman's reservoir sampling."""
    seen, quota = finds.totals[weight], finds.words.shape[1]
    finds.totals[weight] += 1
    if not finds.shelves[weight] and finds.shelves[0] < len(finds.words):
        finds.shelves[0] += 1  # no word of weight 0 is wanted, so this counts those in use
        finds.shelves[weight] = finds.shelves[0]
    slot = seen if seen < quota else int((_random(state) & (1 << 53) - 1) * 2.0**-53 * (seen + 1))
    return finds.shelves[weight] - 1 if slot < quota else -1, slot


@kernel
def sample(
    form: Form,
    lists: Lists,
    orders: Integers,
    checks: int,
    reach: int,
    window: int,
    most_ones: int,
    most_matches: int,
    most_short: int,
    state: Integers,
    finds: Finds,
    work: Integers,
) -> int:
    """For each order, list the words that meet `checks` random checks and have few ones early on.

    The information positions and the first `window` other positions among the first `reach` are
    dealt into halves, and every word with at most `most_ones` in each half is listed. Gives the
    number of rounds that fell short of that, because they needed over `most_matches` steps, and
    stops when that is `most_short`.
    """
    n, limbs, bits = orders.shape[1], len(form.rows), ones(len(lists.first) - 1)
    rows, information, parity = form.rows.copy(), form.information.copy(), form.parity.copy()
    own = Form(rows, information, parity, form.place.copy())
    units, zeros, free = np.ones(n), np.zeros(n), np.zeros(n, np.int64)
    start, short = np.zeros(limbs, np.int64), 0
    for turn in range(len(orders)):
        if short == most_short:
            break
        order, k = orders[turn], np.int64(len(information))
        if checks:
            for limb in range(limbs):
                for row in range(k):
                    rows[limb, row] = form.rows[limb, row]
            for position in range(n):
                place = own.place[position] = form.place[position]
                if place >= 0:
                    information[place] = position
                else:
                    parity[~place] = position
            k = _add_checks(own, k, checks, state, lists, work)
        _arrange(own, k, order, window, lists.marks, work)
        dealt, columns = _deal(own, order, reach, window, np.int64(0), lists)
        deficiency = 0  # rows that are zero on the positions dealt, and may be added to any word
        for rank in range(reach, n):
            if own.place[order[rank]] >= 0:
                free[deficiency] = own.place[order[rank]]
                deficiency += 1
        if deficiency > 62 or 1 << deficiency > most_matches:
            short += 1
            continue
        counts = lists.marks[0]
        for half in range(2):
            size, most = (dealt + 1 - half) // 2, lists.heads.shape[1]
            counts[half], _ = _list(lists, half, size, units, zeros, most_ones + 0.5, most)
        mask = (1 << columns) - 1 if columns < 64 else -1
        _index(lists, counts[1], mask, bits)
        matches = steps = 0
        for a in range(counts[0]):
            following = lists.first[_slot(lists.heads[0, a] & mask, bits)]
            while following >= 0 and matches <= most_matches:
                b, following = np.int64(following), lists.following[following]
                start[0] = lists.heads[0, a] ^ lists.heads[1, b]
                matches += 1
                if start[0] & mask:
                    continue
                least = int(lists.costs[0, a] + lists.costs[1, b])
                weight, limb, stray = least + ones(start[0]), 1, 0
                while limb < limbs and (deficiency or weight < len(finds.wanted)):
                    start[limb] = _limb(lists, a, b, limb)
                    weight += ones(start[limb])
                    if columns > 64 * limb:
                        stray |= start[limb] << max(64 * (limb + 1) - columns, 0)
                    limb += 1
                steps += limb
                if stray:
                    continue
                for choice in range(1 << deficiency):  # in Gray's order
                    if choice:
                        row = free[ones((choice & -choice) - 1)]
                        weight = least + ones(choice ^ choice >> 1)
                        for limb in range(limbs):
                            start[limb] ^= rows[limb, row]
                            weight += ones(start[limb])
                    if weight < len(finds.wanted) and finds.wanted[weight]:
                        finds.counts[turn, weight] += 1
                        shelf, slot = _shelf(finds, weight, state)
                        if shelf >= 0:
                            word = finds.words[shelf, slot]
                            _write(own, lists, a, b, start, word)
                            for index in range(deficiency):
                                if (choice ^ choice >> 1) >> index & 1:
                                    _flip(word, information[free[index]])
                            steps += weight // 4
                matches += (1 << deficiency) - 1
                steps += ((1 << deficiency) - 1) * (limbs + 3) // 4
        short += matches > most_matches
        work[_PATTERNS] += counts[0] + counts[1] + 2 * dealt
        work[_MATCHES] += steps
    return short
