"""The search in plain Python, on the check matrix, and sharing nothing with the compiled one."""


def patterns(positions, costs, limit):
    """Every set of the positions that costs less than the limit, as an integer and its cost."""
    found = [(0, 0)]
    for j in positions:
        found += [
            (word | 1 << j, cost + costs[j]) for word, cost in found if cost + costs[j] < limit
        ]
    return found


def search(checks, n, halves, costs, limit, start=0):
    """Each e that makes start + e a codeword, and costs less than the limit on each half."""
    columns = [sum((row >> j & 1) << i for i, row in enumerate(checks)) for j in range(n)]
    pivots, free = [], []
    for j in set(range(n)) - {*halves[0], *halves[1]}:
        syndrome, word = _reduced(columns[j], 1 << j, pivots)
        if syndrome:
            pivots.append((syndrome, word))
        else:
            free.append(word)

    def completed(word):
        """What the other positions can't cancel of a word's syndrome, and the word with them."""
        syndrome = 0
        for j in range(word.bit_length()):
            syndrome ^= columns[j] * (word >> j & 1)
        return _reduced(syndrome, word, pivots)

    table = {}
    for word, _ in patterns(halves[1], costs, limit):
        key, whole = completed(word)
        table.setdefault(key, []).append(whole)
    found = []
    for word, _ in patterns(halves[0], costs, limit):
        key, whole = completed(word ^ start)
        found += [whole ^ other ^ start for other in table.get(key, ())]
    for word in free:
        found += [other ^ word for other in found]
    return found


def _reduced(syndrome, word, pivots):
    for pivot, positions in pivots:
        if syndrome ^ pivot < syndrome:
            syndrome, word = syndrome ^ pivot, word ^ positions
    return syndrome, word
