"""Small polar codes with any precoder and any rate matching, as plain matrices."""

import numpy as np

from precise_bounds.codes.polar_structure import PolarSegment
from tests.codes.families.literal import kernel


def random_segment(random, most_bits=4):
    """A segment and the generator matrix of what it sends, which may have lost rank.

    The rows of u are in echelon form and otherwise random, as for any precoder or CRC.
    """
    n = 2 ** random.randint(0, most_bits)
    free = sorted(random.sample(range(n), random.randint(1, min(n, 6))))
    u = np.array([[0] * i + [1] + random.choices((0, 1), k=n - 1 - i) for i in free])
    if random.random() < 0.4:  # then the last positions of x are 0
        u[:, random.randint(free[-1] + 1, n) :] = 0
    x = u @ kernel(n) % 2
    kinds = random.choice([(1,), (1, 1, 1, 0), (1, 2), (0, 1, 2, 3)])
    times = [random.choice(kinds) if x[:, j].any() else random.choice((None, 1)) for j in range(n)]
    return PolarSegment(tuple(free), tuple(times)), x.repeat([t or 0 for t in times], axis=1)


def random_code(random, most_bits=4):
    """One or two segments, and their generator matrix."""
    segment, rows = random_segment(random, most_bits)
    if random.random() < 0.7:
        return (segment,), rows
    other, more = random_segment(random, most_bits)
    left, right = np.zeros((len(more), rows.shape[1])), np.zeros((len(rows), more.shape[1]))
    return (segment, other), np.block([[rows, right], [left, more]]).astype(int)
