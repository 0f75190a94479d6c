"""Zero-tail and tail-biting convolutional codes of rate 1/v, counted on their trellis."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from gmpy2 import f_mod_2exp, mpz, unpack

from precise_bounds.arithmetic.exact import Count
from precise_bounds.codes.algebra import polynomials
from precise_bounds.codes.algebra.gf2 import mask_of
from precise_bounds.codes.counting.plans import Plan
from precise_bounds.codes.linear import EncodedCode
from precise_bounds.display import brief
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import check_size
from precise_bounds.parallel import Workers, run

_MAX_MEMORY = 64
_MAX_TRELLIS_BYTES = 2**29


@dataclass(frozen=True)
class ConvolutionalCode(EncodedCode):
    """A feedforward encoder. The top bit, 2^memory, of a generator taps the newest input."""

    generators: Sequence[int]
    memory: int
    tail_biting: bool

    def shortcut(self, top: int, iowe: bool) -> Plan | None:
        # No count passes 2^k, nor the number of words of its weight.
        slot = min(self.k, top * self.n.bit_length()) + 1
        trellis = _Trellis(self, top, slot, self.k + 1 if iowe else 1)
        size = (top + 1) * trellis.inputs * (slot / 8)
        states = 2**self.memory
        if states * (size + 200) > _MAX_TRELLIS_BYTES:
            return None
        starts = states if self.tail_biting else 1
        steps = self.n // len(self.generators)
        return Plan(starts * steps * states * (1e-6 + size * 1e-10), trellis.count)


def convolutional(k: int, *generators: int, tail_biting: bool) -> ConvolutionalCode:
    """k information bits through octal generators, aligned as MATLAB's `poly2trellis` has them."""
    if not all(generators):
        raise InputError("a convolutional generator can't be 0")
    memory = max(generators).bit_length() - 1
    if memory > _MAX_MEMORY:
        raise LimitError(f"the memory {memory} is past the limit of {_MAX_MEMORY}")
    if k < 1:
        raise InputError("a convolutional code needs at least one information bit")
    v = len(generators)
    n = v * (k if tail_biting else k + memory)
    check_size(n, k)
    if tail_biting:
        common = (1 << k) | 1
        for generator in generators:
            common = polynomials.gcd(common, generator)
        if common != 1:
            raise InputError(
                f"with tail-biting, this encoder sends a nonzero message of {brief(k)} bits to the "
                f"zero word (its rank is {k - polynomials.degree(common)}): use other generators, "
                "another K, or ztcc"
            )
    response = mask_of(
        v * delay + j
        for j, generator in enumerate(generators)
        for delay in range(memory + 1)
        if generator >> (memory - delay) & 1
    )
    return ConvolutionalCode(n, k, _Shifts(response, v, k, n), generators, memory, tail_biting)


@dataclass(frozen=True)
class _Shifts(Sequence[int]):
    """The impulse response at each input time, wrapped round the block. Made on demand."""

    response: int
    step: int
    k: int
    n: int

    def __len__(self) -> int:
        return self.k

    def __getitem__(self, time: Any) -> Any:
        if isinstance(time, slice):
            return [self[index] for index in range(self.k)[time]]
        shifted = self.response << self.step * range(self.k)[time]
        return polynomials.remainder(shifted, (1 << self.n) | 1)


@dataclass(frozen=True)
class _Trellis:
    """A state's enumerator is one integer, whose digit d·inputs + i in base 2^slot is A_{i,d}."""

    code: ConvolutionalCode
    top: int
    slot: int
    inputs: int

    def count(self, workers: Workers | None) -> dict[Any, Count]:
        starts = range(2**self.code.memory if self.code.tail_biting else 1)
        total = sum(run(workers, self._closed_paths, starts, label="counting"))
        counts = {index: count for index, count in enumerate(unpack(total, self.slot)) if count}
        if self.inputs == 1:
            return counts
        return {(index % self.inputs, index // self.inputs): counts[index] for index in counts}

    def _closed_paths(self, start: int) -> Count:
        """The enumerator of the paths from `start` back to it. Each is kept as (digits, shift)."""
        memory, steps = self.code.memory, self.code.n // len(self.code.generators)
        shifts = [self._shift(register) for register in range(2 << memory)]
        end = (self.top + 1) * self.inputs * self.slot
        paths = {start: (mpz(1), 0)}
        for left in reversed(range(steps)):
            bits = (0, 1) if left >= memory else (start >> (memory - 1 - left) & 1,)
            following: dict[int, tuple[Count, int]] = {}
            for state, (digits, shift) in paths.items():
                for bit in bits:
                    register = bit << memory | state
                    if (moved := shift + shifts[register]) < end:
                        arrived = following.get(register >> 1)
                        following[register >> 1] = _add(arrived, digits, moved, end)
            paths = following
        digits, shift = paths.get(start, (mpz(0), 0))
        return f_mod_2exp(digits << shift, end)

    def _shift(self, register: int) -> int:
        weight = sum((register & generator).bit_count() % 2 for generator in self.code.generators)
        bit = register >> self.code.memory if self.inputs > 1 else 0
        return (weight * self.inputs + bit) * self.slot


def _add(other: tuple[Count, int] | None, digits: Count, shift: int, end: int) -> tuple[Count, int]:
    """The sum of two shifted integers, without the bits from `end` on."""
    if other is None:
        return digits, shift
    if other[1] < shift:
        other, (digits, shift) = (digits, shift), other
    digits = digits + (other[0] << (other[1] - shift))
    return (f_mod_2exp(digits, end - shift) if digits.bit_length() > end - shift else digits), shift
