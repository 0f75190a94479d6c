"""Encoders by their definitions, on lists of bits, with nothing of the package."""

from functools import reduce

import numpy as np


def append_crc(message, polynomial):
    divisor = [int(bit) for bit in f"{polynomial:b}"]
    rest = np.array([*message, *[0] * (len(divisor) - 1)])
    for i in range(len(message)):
        rest[i : i + len(divisor)] ^= rest[i] * np.array(divisor)
    return [*message, *rest[len(message) :].tolist()]


def kernel(n):
    return reduce(
        np.kron, [np.array([[1, 0], [1, 1]])] * (n.bit_length() - 1), np.eye(1, dtype=int)
    )
