"""What bit errors need to know of the words of one weight, in place of a whole table's column."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from precise_bounds.arithmetic.exact import Count, exact_sum


@dataclass(frozen=True)
class InputWeights:
    """Some words, and the sum, the least and the greatest of the weights of their messages.

    `a + b` is the union of two sets of words, and `a * b` sends a word of each side by side.
    """

    words: Count
    total: Count
    least: int
    greatest: int

    def __add__(self, other: "InputWeights | int") -> "InputWeights":
        if not isinstance(other, InputWeights):  # the 0 with which a sum starts
            return self
        least, greatest = min(self.least, other.least), max(self.greatest, other.greatest)
        return InputWeights(self.words + other.words, self.total + other.total, least, greatest)

    __radd__ = __add__

    def __mul__(self, other: "InputWeights") -> "InputWeights":
        total = self.total * other.words + self.words * other.total
        least, greatest = self.least + other.least, self.greatest + other.greatest
        return InputWeights(self.words * other.words, total, least, greatest)


def summed(table: Mapping[tuple[int, int], Count]) -> dict[int, InputWeights]:
    """The input weights at each weight d, from the counts A_{i,d}.

    >>> summed({(1, 2): 2, (2, 2): 1})
    {2: InputWeights(words=mpq(3,1), total=mpq(4,1), least=1, greatest=2)}
    """
    columns: defaultdict[int, dict[int, Count]] = defaultdict(dict)
    for (i, d), count in table.items():
        if count:
            columns[d][i] = count
    return {
        d: InputWeights(
            exact_sum(column.values()),
            exact_sum(i * count for i, count in column.items()),
            min(column),
            max(column),
        )
        for d, column in sorted(columns.items())
    }
