"""The weight spectrum of a code or an ensemble."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from fractions import Fraction
from math import log10
from types import MappingProxyType
from typing import Any

import numpy as np
from gmpy2 import mpq, mpz

from precise_bounds.arithmetic.exact import (
    Count,
    exact_sum,
    weight_limit,
    whole_number,
)
from precise_bounds.codes.counting.input_weights import InputWeights
from precise_bounds.codes.counts import exact_counts, exact_iowe
from precise_bounds.codes.validation import check_counts, check_iowe
from precise_bounds.display import brief, printable
from precise_bounds.errors import InputError, LimitError
from precise_bounds.facts import Risk, for_console
from precise_bounds.frames import data_frame
from precise_bounds.limits import MAX_FILE_BYTES, check_size
from precise_bounds.stored import spectrum_state

_SHOWN = 12


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Spectrum:
    """The number A_d of codewords of each weight d in a binary linear [n, k] code.

    Counts that no code can have are refused. The parameters are also the attributes. `name`,
    `origin` and `reading` are labels, and equality ignores them.

    Parameters:
        n: The length.
        k: The dimension, which sets the energy of a message bit.
        counts: A mapping from weights to counts (A_0 may be left out), or a list of the counts from
            weight 0. They are exact: ints, Fractions, or strings such as "7/2".
        known_up_to: The greatest weight whose count is known, or None if all are. Counts of
            greater weights are dropped.
        ensemble: Whether the counts are an average over codes, each of dimension k or more.
        iowe: The input-output enumerator, which bit errors need: a mapping from (input weight,
            output weight) to counts.
        name: What results call the code.
        origin: Where the counts come from, such as "computed".
        reading: How an input that could mean several codes was taken, and what was assumed.

    Examples:
        >>> hamming = Spectrum(7, 4, [1, 0, 0, 7, 7, 0, 0, 1])
        >>> hamming
        Spectrum(7, 4, {0: 1, 3: 7, 4: 7, 7: 1})
        >>> print(hamming[3], hamming[5], hamming.minimum_weight)
        7 0 3
    """

    n: int
    k: int
    counts: Mapping[int, Count]
    known_up_to: int | None
    ensemble: bool
    iowe: Mapping[tuple[int, int], Count] | None
    name: str
    origin: str
    reading: str
    _input_sums: Mapping[int, InputWeights] | None  # for bit errors, where `iowe` is not needed

    def __init__(
        self,
        n: int,
        k: int,
        counts: Mapping[int, Any] | Sequence[Any] | np.ndarray,
        *,
        known_up_to: int | None = None,
        ensemble: bool = False,
        iowe: Mapping[tuple[int, int], Any] | None = None,
        name: str | None = None,
        origin: str = "given",
        reading: str = "",
    ) -> None:
        n, k = whole_number(n, "the length n"), whole_number(k, "the dimension k")
        check_size(n, k)
        if not isinstance(ensemble, bool | np.bool_):
            raise InputError(f"ensemble must be True or False, not '{brief(ensemble)}'")
        limit = weight_limit(known_up_to, "`known_up_to=`")
        top = n if limit is None else min(limit, n)
        exact = exact_counts(counts, n, ensemble, top, k)
        check_counts(n, k, exact, top, ensemble)
        listed = not isinstance(counts, Mapping)
        if listed and len(counts) <= top and exact_sum(exact.values()) < mpz(2) ** k:
            raise InputError(
                f"the list of counts stops at weight {len(counts) - 1}, so it is not known up to "
                f"weight {top}: lower `known_up_to=`, or write out the zeros"
            )
        pairs = None
        if iowe is not None:
            pairs = exact_iowe(iowe, n, top, ensemble)
            check_iowe(k, {d: exact[d] for d in exact if d <= top}, pairs, top == n)
        label = f"[{n}, {k}] {'ensemble' if ensemble else 'code'}" if name is None else str(name)
        reading = str(reading)
        if ensemble and (top < n or exact_sum(exact.values()) != mpz(2) ** k):
            reading = with_reading(reading, design_rate_reading(n, k))
        labels = (label, str(origin), reading)
        self.__setstate__((n, k, exact, top, bool(ensemble), pairs, *labels))

    @property
    def minimum_weight(self) -> int | None:
        """The least weight of a nonzero word, or None if none is known."""
        return next((d for d in self.counts if d), None)

    def truncated(self, max_weight: int) -> "Spectrum":
        """The same spectrum, known up to `max_weight` only.

        Parameters:
            max_weight: The greatest weight to keep. Its count must be known.

        Returns:
            A `Spectrum` whose `known_up_to` is that weight.

        Examples:
            >>> Spectrum(7, 4, {3: 7, 4: 7, 7: 1}).truncated(3)
            Spectrum(7, 4, {0: 1, 3: 7}, known_up_to=3)
        """
        limit = weight_limit(max_weight)
        if limit is None or min(limit, self.n) == known_weight(self):
            return self
        self._require_known(min(limit, self.n))
        return altered(self, known_up_to=limit)

    def to_sympy(self, x: Any = None, y: Any = None) -> Any:
        """The weight enumerator Σ A_d x^d, or with `y` the homogeneous Σ A_d x^d y^(n−d).

        Parameters:
            x: The sympy symbol that marks a 1. By default it is named x.
            y: The symbol that marks a 0, if one is wanted.

        Returns:
            A sympy expression, which `code` takes back. A truncated spectrum's ends in O(x^(D+1)).
            It has the counts alone, without the `reading` and any risk that is stated there.

        Examples:
            >>> Spectrum(7, 4, {3: 7, 4: 7, 7: 1}).to_sympy()
            x**7 + 7*x**4 + 7*x**3 + 1
        """
        import sympy

        x, y = sympy.Symbol("x") if x is None else x, sympy.Integer(1) if y is None else y
        if not (isinstance(x, sympy.Expr) and isinstance(y, sympy.Expr)):
            raise InputError("the variables must be sympy symbols, such as sympy.Symbol('x')")
        terms = [
            sympy.Rational(int(count.numerator), int(count.denominator)) * x**d * y ** (self.n - d)
            for d, count in self.counts.items()
        ]
        if self.known_up_to is not None:
            terms.append(sympy.Order(x ** (self.known_up_to + 1)))
        return sympy.Add(*terms)

    def to_pandas(self) -> Any:
        """The nonzero counts as a pandas DataFrame.

        Returns:
            A row for each `weight`, or for each `input_weight` and `weight` if the spectrum has an
            input-output enumerator. `count` holds exact integers, or Fractions for an ensemble,
            and `log10_count` holds floats to plot. The length, the dimension and the labels are
            in the frame's `attrs`.

        Examples:
            >>> Spectrum(7, 4, {3: 7, 4: 7, 7: 1}).to_pandas()["count"].tolist()
            [1, 7, 7, 1]
        """
        table: Mapping[Any, Count] = self.counts if self.iowe is None else self.iowe
        columns = {"weight": list(table)}
        if self.iowe is not None:
            columns = {"input_weight": [i for i, _ in table], "weight": [d for _, d in table]}
        parts = [(int(count.numerator), int(count.denominator)) for count in table.values()]
        columns["count"] = [Fraction(a, b) if self.ensemble else a for a, b in parts]
        columns["log10_count"] = [log10(a) - log10(b) for a, b in parts]
        frame = data_frame(columns)
        labels = ("n", "k", "ensemble", "known_up_to", "name", "origin", "reading")
        frame.attrs = {label: getattr(self, label) for label in labels}
        return frame

    def __getitem__(self, d: int) -> Count:
        d = whole_number(d, "a weight")
        if 0 <= d <= self.n:
            self._require_known(d)
        return self.counts.get(d, mpq(0) if self.ensemble else mpz(0))

    __iter__ = None  # every weight has a count, so iterating by index would never end

    def _require_known(self, d: int) -> None:
        if d > known_weight(self):
            raise InputError(
                f"the spectrum of {self.name} is known up to weight {self.known_up_to} only, not "
                f"{d}: ask for less, or count further with `max_weight=D`"
            )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Spectrum):
            return NotImplemented
        compared = ("n", "k", "known_up_to", "ensemble", "counts", "iowe", "_input_sums")
        return self is other or all(getattr(self, key) == getattr(other, key) for key in compared)

    def __hash__(self) -> int:
        first = self.counts[self.minimum_weight or 0]
        return hash((self.n, self.k, self.known_up_to, len(self.counts), first))

    def __getstate__(self) -> tuple[Any, ...]:
        values = (getattr(self, field.name) for field in fields(self))
        return tuple(dict(value) if isinstance(value, Mapping) else value for value in values)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        n, k, counts, limit, ensemble, iowe, *labels, sums = spectrum_state(state)
        top = n if limit is None else min(limit, n)
        number = mpq if ensemble else mpz
        counts = {d: number(counts[d]) for d in sorted(counts) if d <= top and counts[d]}
        if iowe is not None:
            kept = (key for key in sorted(iowe) if key[1] <= top and iowe[key])
            iowe = MappingProxyType({key: number(iowe[key]) for key in kept})
        if sums is not None:
            sums = MappingProxyType({d: sums[d] for d in counts})
        limit = top if top < n else None
        values = (n, k, MappingProxyType(counts), limit, ensemble, iowe, *map(printable, labels))
        for field, value in zip(fields(self), (*values, sums), strict=True):
            object.__setattr__(self, field.name, value)

    def __repr__(self) -> str:
        def literal(count: Count) -> str:
            return brief(count) if count.denominator == 1 else repr(brief(count))

        entries = [f"{d}: {literal(self.counts[d])}" for d in list(self.counts)[:_SHOWN]]
        if len(self.counts) > _SHOWN:
            entries.append("...")
        options = "" if self.known_up_to is None else f", known_up_to={self.known_up_to}"
        options += ", ensemble=True" if self.ensemble else ""
        options += "" if self.iowe is None else ", iowe=..."
        options += f", reading={risk.reading!r}" if (risk := Risk.of(self.reading)) else ""
        return f"Spectrum({self.n}, {self.k}, {{{', '.join(entries)}}}{options})"

    def __str__(self) -> str:
        rows = [f"{d:>6}  {count}" for d, count in self._rows()]
        return for_console("\n".join([self._caption(), "weight  count", *rows]))

    def _repr_html_(self) -> str:
        rows = "".join(f"<tr><td>{d}</td><td>{count}</td></tr>" for d, count in self._rows())
        return (
            f"<table><caption>{html.escape(self._caption())}</caption>"
            f"<tr><th>weight</th><th>count</th></tr>{rows}</table>"
        )

    def _caption(self) -> str:
        extent = "" if self.known_up_to is None else f" up to weight {self.known_up_to}"
        kind = "average spectrum" if self.ensemble else "spectrum"
        source = "; ".join(filter(None, (self.origin, self.reading)))
        return f"{self.name}: n = {self.n}, k = {self.k}, {kind}{extent} ({source})"

    def _rows(self) -> list[tuple[str, str]]:
        weights = list(self.counts)
        rows = [(str(d), brief(self.counts[d])) for d in weights[: 5 * _SHOWN]]
        if hidden := len(weights) - len(rows):
            rows.append(("...", f"{hidden} more weights, in .counts"))
        return rows


def known_weight(spectrum: Spectrum) -> int:
    """The greatest weight whose count is known."""
    return spectrum.n if spectrum.known_up_to is None else spectrum.known_up_to


def design_rate_reading(n: int, k: int) -> str:
    """What results assume of an ensemble whose members may have more than 2^k words."""
    return f"Eb and the number of words taken from the design rate {k}/{n}"


def with_reading(reading: str, more: str) -> str:
    """A reading with one more statement, unless it has that already."""
    return reading if more in reading else "; ".join(filter(None, (reading, more)))


def check_printed_size(spectrum: Spectrum) -> None:
    """Refuse to write out counts that no file of ours could hold."""
    counts = [*spectrum.counts.values(), *(spectrum.iowe or {}).values()]
    bits = sum(count.numerator.bit_length() + count.denominator.bit_length() for count in counts)
    check_printed_bits(spectrum.name, bits)


def check_printed_bits(name: str, bits: float) -> None:
    """The same, from the number of bits in all the counts."""
    if 3 * bits > 10 * MAX_FILE_BYTES:
        raise LimitError(
            f"the counts of {name} would take over {MAX_FILE_BYTES >> 20} MB to write: "
            "keep to the low weights with `max_weight=D`"
        )


def unchecked_spectrum(**values: Any) -> Spectrum:
    """A spectrum from every one of its fields, for counts that need no validation."""
    spectrum, values = object.__new__(Spectrum), {"reading": "", "_input_sums": None} | values
    spectrum.__setstate__(tuple(values[field.name] for field in fields(Spectrum)))
    return spectrum


def altered(spectrum: Spectrum, **changes: Any) -> Spectrum:
    """A copy with other labels, or with less known. A change of `iowe` drops its sums too."""
    if "iowe" in changes:
        changes = {"_input_sums": None} | changes
    return unchecked_spectrum(**(vars(spectrum) | changes))
