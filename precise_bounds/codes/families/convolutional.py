"""Zero-tail and tail-biting convolutional codes, which may be recursive, punctured or CRC-aided."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from precise_bounds.codes.algebra import polynomials
from precise_bounds.codes.algebra.gf2 import first_position, positions
from precise_bounds.codes.families.crc import with_crc
from precise_bounds.codes.families.encoders import LazyRows
from precise_bounds.codes.families.shift_register import ShiftRegister, shift_register
from precise_bounds.codes.families.sizes import nearest
from precise_bounds.codes.linear import EncodedCode, LinearCode
from precise_bounds.doubts import doubt
from precise_bounds.errors import InputError
from precise_bounds.limits import check_length


@dataclass(frozen=True)
class ConvolutionalCode(EncodedCode):
    """A message and its CRC through a shift register, which ends as it began."""

    generators: Sequence[int]
    memory: int
    tail_biting: bool
    feedback: int = 0
    puncture: Sequence[str] = ()
    crc: int = 1

    @property
    def register(self) -> ShiftRegister:
        return ShiftRegister(self.generators, self.feedback, self.puncture)

    def encoder(self) -> str:
        kind = "recursive" if self.feedback else "feedforward"
        return f"the {kind} shift register" + (
            ", fed the message and its CRC" if self.crc > 1 else ""
        )

    def bands(self) -> Iterable[tuple[int, int]] | None:
        if self.feedback or self.crc > 1:
            return super().bands()
        return _bands(self.register, self.k, self.tail_biting)

    def supercodes(self) -> Sequence[LinearCode]:
        inputs = self.k + polynomials.degree(self.crc)
        return [terminated(self.register, inputs, self.tail_biting)] if self.crc > 1 else []

    def symmetries(self) -> Sequence[Sequence[int]]:
        """A tail-biting code's shift by one period, if it keeps the CRC's words too."""
        register, steps = self.register, self.k + polynomials.degree(self.crc)
        cyclic = not polynomials.remainder(1 << steps | 1, self.crc)
        if not (self.tail_biting and cyclic) or steps % register.period:
            return ()
        shift = register.length(register.period)
        return [[(j + shift) % self.n for j in range(self.n)]]


def convolutional(
    k: int,
    *generators: int,
    tail_biting: bool,
    feedback: int | None = None,
    puncture: Sequence[str] = (),
    crc: int = 1,
) -> tuple[ConvolutionalCode, str]:
    """The code `ztcc:K,G1,G2…` or `tbcc:K,G1,G2…`, in which K leaves out the CRC and the tail."""
    register = shift_register(generators, feedback, puncture)
    if k < 1:
        raise InputError("a convolutional code needs at least one information bit")
    check_length(k)
    code = terminated(register, k, tail_biting, crc)
    _check_rank(code)
    _doubt_about_other_arguments(code)
    return code, f"octal generators of memory {register.memory}"


def terminated(
    register: ShiftRegister, k: int, tail_biting: bool, crc: int = 1
) -> ConvolutionalCode:
    """The block code of k message bits. Nothing checks that it has rank k."""
    inputs, memory = k + polynomials.degree(crc), register.memory
    check_length(n := register.length(inputs if tail_biting else inputs + memory))
    rows: Sequence[int] = LazyRows(k, n, partial(_rows, register, inputs, tail_biting, crc))
    if not (register.feedback or register.puncture or crc > 1):
        rows = _Shifts(register.response(0), len(register.generators), k, n)
    generators, feedback, puncture = register.generators, register.feedback, register.puncture
    return ConvolutionalCode(n, k, rows, generators, memory, tail_biting, feedback, puncture, crc)


def _bands(register: ShiftRegister, inputs: int, tail_biting: bool) -> Iterator[tuple[int, int]]:
    """The rows of the encoder without its feedback, as (start, bits)."""
    memory, period, start = register.memory, register.period, 0
    response, width = cache(register.response), cache(lambda phase: len(register.sent(phase)))
    for time in range(inputs):
        if tail_biting and time + memory >= inputs:
            yield 0, _wrapped(register, time, inputs)
        else:
            yield start, response(time % period)
        start += width(time % period)


def _wrapped(register: ShiftRegister, time: int, steps: int) -> int:
    """The response that runs past the block's end, where the puncturing starts again."""
    row, memory = 0, register.memory
    for age in range(memory + 1):
        now = (time + age) % steps
        taps = (generator >> memory - age & 1 for generator in register.sent(now))
        row ^= sum(tap << j for j, tap in enumerate(taps)) << register.length(now)
    return row


def _rows(register: ShiftRegister, inputs: int, tail_biting: bool, crc: int) -> list[int]:
    rows = [bits << start for start, bits in _bands(register, inputs, tail_biting)]
    if register.feedback:
        _divide(rows, register.feedback, tail_biting)
    return with_crc(rows, crc)


def _divide(rows: list[int], feedback: int, tail_biting: bool) -> None:
    """Turn the rows into those of the recursive encoder, R.

    A 1 enters the register at time t alone if the input is the feedback's taps from t on, so
    row t = Σ_j f_j R_{t+j}. Past the end R is 0, or with tail-biting its first rows, which are
    sums of rows by the inverse of f modulo D^k + 1.
    """
    k, taps = len(rows), polynomials.reverse(feedback)
    beyond = [0] * polynomials.degree(taps)
    if tail_biting:
        for delay in positions(_inverse(taps, 1 << k | 1)):
            beyond = [row ^ rows[(t + delay) % k] for t, row in enumerate(beyond)]
    rows += beyond
    for t in reversed(range(k)):
        for delay in positions(taps ^ 1):
            rows[t] ^= rows[t + delay]
    del rows[k:]


def _inverse(a: int, modulus: int) -> int:
    """By Euclid's algorithm, for coprime polynomials."""
    factor, next_factor = 0, 1
    while a:
        quotient, rest = polynomials.divide(modulus, a)
        modulus, a = a, rest
        factor, next_factor = next_factor, factor ^ polynomials.multiply(quotient, next_factor)
    return factor


def _check_rank(code: ConvolutionalCode) -> None:
    register, checks = code.register, polynomials.degree(code.crc)
    inputs = code.k + checks
    if code.tail_biting and code.feedback:
        taps = polynomials.reverse(code.feedback)
        if polynomials.gcd(1 << inputs | 1, taps) != 1:
            near = range(max(1, code.k - 8), code.k + 9)
            good = [k for k in near if polynomials.gcd(1 << k + checks | 1, taps) == 1]
            other = f"try K = {nearest(code.k, good)}, or " if good else ""
            raise InputError(
                f"the feedback {code.feedback:o} shares a factor with D^{inputs} + 1, so some "
                f"messages have no state to start and end in: {other}use ztcc"
            )
    if not (code.tail_biting or code.puncture):
        return
    basis: dict[int, int] = {}
    for start, bits in _bands(register, inputs, code.tail_biting):
        while bits:
            start, bits = start + first_position(bits), bits >> first_position(bits)
            if start not in basis:
                basis[start] = bits
                break
            bits ^= basis[start]
    if len(basis) < inputs:
        cause = "puncturing" if code.puncture else "tail-biting"
        fix = "puncture less" if code.puncture else "use other generators, another K, or ztcc"
        raise InputError(
            f"with {cause}, this encoder sends a nonzero message of {inputs} bits to the zero "
            f"word (its rank is {len(basis)}): {fix}"
        )


def _doubt_about_other_arguments(code: ConvolutionalCode) -> None:
    generators, first = code.generators, int(f"{code.generators[0]:o}")
    read = f"{code.k} was read as the number of message bits"
    if code.k == code.memory + 1 > 2:
        doubt(read, "if it is the constraint length, as in poly2trellis, put the bits there")
    elif len(generators) > 2 and first % 2 == 0:
        tail = max(generators[1:]).bit_length() - 1
        if code.k == (len(generators) - 1) * (first + tail * (not code.tail_biting)):
            doubt(f"{read}, and {first} as a generator", "if they are N and K, leave out N")
    if code.feedback and code.feedback not in generators:
        doubt(
            f"the feedback {code.feedback:o} is not among the generators, so the message itself "
            "is not sent",
            "for a systematic code, list it first among them too",
        )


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
