"""The quasi-cyclic LDPC codes of Wi-Fi, WiMAX and 5G. Each sends its message first."""

from collections.abc import Callable, Collection

from precise_bounds.codes.algebra.circulants import lifted_rows
from precise_bounds.codes.derived import punctured_at
from precise_bounds.codes.families import standards
from precise_bounds.codes.linear import LinearCode, checked_code
from precise_bounds.display import brief
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_LENGTH, check_size

NR_SET_OF = {  # the lifting sizes of TS 38.212's table 5.3.2-1
    factor << j: index
    for index, factor in enumerate((2, 3, 5, 7, 9, 11, 13, 15))
    for j in range(8)
    if factor << j <= 384
}
_BLOCKS = 24
_RATES = {12: "1_2", 16: "2_3", 18: "3_4", 20: "5_6"}  # by the message's blocks
_WIMAX_VARIANTS = {
    "2_3": {"a": "A", "b": "B"},
    "3_4": {"a": "A", "b": "B"},
    "5_6": {"50": "_variant50", "68": "_variant68"},
}
_NR_MESSAGE_BLOCKS, _NR_CHECK_BLOCKS = {1: 22, 2: 10}, {1: 46, 2: 42}
_NR_CORE_BLOCKS = 4  # each later check has a parity bit of its own


def wifi(n: int, k: int) -> LinearCode:
    """The code `wifi:N,K` of IEEE 802.11n."""
    rate = _rate("wifi", n, k, (648, 1296, 1944))
    return _lifted(f"ieee80211n_n{n}_r{rate}", n, lambda shift: shift)


def wimax(n: int, k: int, variant: str | None = None) -> LinearCode:
    """The code `wimax:N,K` of IEEE 802.16e."""
    rate, size = _rate("wimax", n, k, range(576, 2305, 96)), n // _BLOCKS
    tables = _WIMAX_VARIANTS.get(rate, {"": ""})
    if (table := tables.get(variant or "")) is None:
        choices = " or ".join(f"variant={name.upper()}" for name in tables)
        fix = "one table: leave out variant=" if "" in tables else f"two tables: give {choices}"
        raise InputError(f"at the rate {rate.replace('_', '/')}, wimax has {fix}")
    is_modular = rate + table == "2_3A"
    return _lifted(f"ieee80216e_r{rate}{table}", n, lambda s: s if is_modular else s * size // 96)


def _rate(family: str, n: int, k: int, lengths: Collection[int]) -> str:
    sizes = {(m, m // _BLOCKS * blocks): _RATES[blocks] for m in lengths for blocks in _RATES}
    if (n, k) not in sizes:
        near = sorted(sizes, key=lambda x: (abs(x[0] - n), abs(x[1] * n - k * x[0])))[:2]
        options = " or ".join(f"{family}:{size[0]},{size[1]}" for size in sorted(near))
        raise InputError(f"no {family} code has the size {brief(n)},{brief(k)}: try {options}")
    return sizes[n, k]


def _lifted(name: str, n: int, scaled: Callable[[int], int]) -> LinearCode:
    table, size = standards.records(f"ldpc/{name}"), n // _BLOCKS
    blocks = [(r, c, scaled(s)) for r, row in enumerate(table) for c, s in enumerate(row) if s >= 0]
    rows = tuple(lifted_rows(size, len(table), blocks))
    return checked_code(rows, rows, n, size)


def nr_ldpc(e: int, k: int, bg: int | None = None) -> tuple[LinearCode, str]:
    """The code `nr-ldpc:E,K`: one code block of TS 38.212, from redundancy version 0.

    Its check matrix leaves out the filler bits, and each unsent parity bit that is in one check
    only, with that check. A bit that is sent again is a new position, tied to the first by a check.
    """
    check_size(e, k)
    graph = bg or (2 if k <= 292 or (k <= 3824 and 100 * k <= 67 * e) or 4 * k <= e else 1)
    size, blocks = _nr_lifting(k, graph), _NR_MESSAGE_BLOCKS[graph]
    if k <= 2 * size:
        raise InputError(f"5G's LDPC codes have no block as short as {k} bits: raise K")
    checks = min(max(e + 2 * size - k, _NR_CORE_BLOCKS * size), _NR_CHECK_BLOCKS[graph] * size)
    table = standards.records(f"ldpc/nr_bg{graph}")
    circulants = [(row, column, shifts[NR_SET_OF[size]]) for row, column, *shifts in table]
    lifted = lifted_rows(size, _NR_CHECK_BLOCKS[graph], circulants)[:checks]
    rows = [row & (1 << k) - 1 | row >> blocks * size << k for row in lifted]
    buffer = k + checks - 2 * size
    rows += [1 << 2 * size + j | 1 << 2 * size + j - buffer for j in range(buffer, e)]
    if (n := k + len(rows)) > MAX_LENGTH:
        raise LimitError(f"with the bits that are not sent, the length is past {MAX_LENGTH:,}")
    is_whole_blocks = k % size == e % size == 0
    mother = checked_code(tuple(rows), tuple(rows), n, size if is_whole_blocks else None)
    try:
        code = punctured_at(mother, [*range(2 * size), *range(2 * size + e, n)])
    except LimitError:
        raise
    except InputError:
        raise InputError(f"5G's {e} bits don't tell all {k} message bits: raise E") from None
    return code, f"base graph {graph}, lifted by {size}"


def _nr_lifting(k: int, graph: int) -> int:
    if k > (most := 384 * _NR_MESSAGE_BLOCKS[graph]):
        raise InputError(
            f"a code block of 5G's base graph {graph} has at most {most} message bits: try that, "
            f"{'or bg=1' if graph == 2 else 'since a longer message is cut into blocks'}"
        )
    used = 22 if graph == 1 else 10 if k > 640 else 9 if k > 560 else 8 if k > 192 else 6
    return min(size for size in NR_SET_OF if used * size >= k)
