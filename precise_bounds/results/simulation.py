"""Simulated error rates. Unlike the bounds, these are estimates and not proven."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple, Self

from precise_bounds.arithmetic.exact import exact
from precise_bounds.doubts import ACCEPTED
from precise_bounds.results.estimates import Number, estimate_head, estimate_notes, printed
from precise_bounds.results.report import Field, Row, Table, interval_fields
from precise_bounds.results.sheet import Kind, Sheet
from precise_bounds.results.subject import EBN0_COLUMN, CodeSummary, shown_snr
from precise_bounds.results.wording import Wording, said_once


@dataclass(frozen=True)
class SimulatedPoint:
    """The estimated ML error rates at one Eb/N0.

    A rate or a limit is a float, or an `mpmath.mpf` if it is below 1e-300.

    Attributes:
        ebn0_db: Eb/N0 in dB.
        frames: The number of frames counted.
        errors: The frames in which the decoder returned a word that beats the sent one. In
            importance sampling, that is the word that was made to win.
        bit_errors: The wrong message bits in those frames.
        word_error_rate: The estimate. In importance sampling it is not `errors / frames`. It is
            nan where the frames support no estimate, but only the interval.
        bit_error_rate: The estimate for the message bits.
        interval: Confidence limits on the word error probability.
        method: "plain" or "importance".
        undecided: The frames in which the search could not tell whether ML decoding errs.
        bit_interval: Confidence limits on the bit error probability, if there are any.
        remark: Why the interval is wide, and how the point stands to the proven bracket, if there
            is anything to say.
        bracket_effort: The effort of the proven bracket against which the point was checked.
        decoder: The decoder that the frames went through.

    Examples:
        >>> import precise_bounds as pb
        >>> (point,) = pb.simulate("hamming:7,4", ebn0_db=1, errors=20).rows
        >>> point.errors, point.method, point.undecided
        (20, 'plain', 0)
    """

    ebn0_db: Decimal | Fraction
    frames: int
    errors: int
    bit_errors: int
    word_error_rate: Number
    bit_error_rate: Number
    interval: tuple[Number, Number]
    method: str = "plain"
    undecided: int = 0
    bit_interval: tuple[Number, Number] | None = None
    remark: str = ""
    bracket_effort: str = ""
    decoder: str = ""

    def _printed(self, error: str, digits: int = 4) -> tuple[str | None, list[str] | None]:
        """The estimate and the interval, for "word" or "bit" errors."""
        interval = self.interval if error == "word" else self.bit_interval
        rate, *limits = printed(getattr(self, f"{error}_error_rate"), interval or (0, 0), digits)
        return rate or None, limits if interval else None


class _Entry(NamedTuple):
    point: SimulatedPoint
    of: "Simulation"


@dataclass(frozen=True)
class Simulation(Row):
    """Estimates of the error rates of ML decoding, as `simulate` returns them.

    Attributes:
        name: The code's name.
        n: Its length.
        k: Its dimension.
        seed: The seed of the noise and of the sampled words.
        confidence: The probability that an interval holds the true rate.
        rows: A `SimulatedPoint` for each Eb/N0.
        reading: How an input that could mean several codes was taken.
        encoder: The encoder whose message bits were counted.
        assumptions: What importance sampling assumed of the weights with no word found.

    Examples:
        >>> import precise_bounds as pb
        >>> result = pb.simulate("hamming:7,4", ebn0_db=[1, 3], errors=20)
        >>> [row.errors for row in result.rows], result.encoder
        ([20, 20], 'systematic on the first information set')
    """

    name: str
    n: int
    k: int
    seed: int
    confidence: float
    rows: tuple[SimulatedPoint, ...]
    reading: str = ""
    encoder: str = ""
    assumptions: tuple[str, ...] = ()

    _schema = "simulate"

    @property
    def _code(self) -> CodeSummary:
        return CodeSummary(self.name, self.n, self.k, False, None, "simulated", self.reading)

    @property
    def _entries(self) -> Sequence[_Entry]:
        return [_Entry(point, self) for point in self.rows]

    @classmethod
    def _fields_of(cls, rows: Sequence[Self]) -> list[Field]:
        def of_point(name: str, title: str = "") -> Field:
            kind: Kind = "text" if name in ("method", "decoder", "bracket_effort") else "number"
            return Field(name, kind, lambda x: str(getattr(x.point, name)), title)

        def rate(error: str, prefix: str, title: str) -> list[Field]:
            def limits(digits: int, entry: _Entry) -> list[str] | None:
                return entry.point._printed(error, digits)[1]

            name = f"{prefix.replace(' ', '_')}interval"
            titles = [f"{prefix}{side}" * bool(title) for side in ("lower", "upper")]
            _, *shown = interval_fields(name, "scientific", partial(limits, 3), "{}", titles)
            return [
                Field(
                    f"{error}_error_rate", "scientific", lambda x: x.point._printed(error)[0], title
                ),
                *(field._replace(only="people") for field in shown),
                *interval_fields(name, "scientific", partial(limits, 4), f"{name}_{{}}"),
            ]

        def remark(entry: _Entry) -> str:
            assumed = entry.of.assumptions if entry.point.method == "importance" else ()
            doubts = [entry.of.reading] if ACCEPTED in entry.of.reading else []
            return " ".join((entry.point.remark, *assumed, *doubts)).strip()

        is_alone, name = len(rows) == 1, attrgetter("of.name")
        has_undecided = any(point.undecided for each in rows for point in each.rows)
        bits = rate("bit", "bit ", "BER" * is_alone)
        fields = [
            Field("code", get=name, title="code" * (not is_alone), only="people"),
            Field("ebn0_db", "number", lambda x: str(exact(x.point.ebn0_db))),
            Field(
                "",
                "number",
                lambda x: shown_snr(x.point.ebn0_db, None),
                EBN0_COLUMN.title,
                "people",
            ),
            of_point("frames", "frames"),
            of_point("errors", "errors"),
            *rate("word", "", "WER"),
            of_point("bit_errors"),
            *bits[:3],
            *(
                Field(x, "number", attrgetter(f"of.{x}"), only="csv")
                for x in ("confidence", "seed")
            ),
            Field("status", get=lambda _: "estimate", only="csv"),
            Field("code", get=name),
            *bits[3:],
            of_point("undecided", "undecided" * has_undecided),
            of_point("method"),
            Field("encoder", get=attrgetter("of.encoder"), only="csv"),
            of_point("bracket_effort"),
            of_point("decoder"),
            Field("remark", get=remark, only="csv"),
            Field("remark", get=attrgetter("point.remark"), only="json"),
        ]
        return [field._replace(is_kept=field.only in (None, "csv")) for field in fields]

    @classmethod
    def _head_of(cls, rows: Sequence[Self]) -> dict[str, Any]:
        heads: list[dict[str, Any]] = [estimate_head(x) | {"encoder": x.encoder} for x in rows]
        if len(rows) == 1:
            return heads[0]
        own = ("encoder", "assumptions")
        codes = [head["code"] | {key: head[key] for key in own} for head in heads]
        return heads[0] | dict.fromkeys(("code", *own)) | {"codes": codes}

    @classmethod
    def _sheet_of(cls, rows: Sequence[Self], words: Wording) -> Sheet:
        about: dict[str, list[str]] = {}
        for each in rows:
            for note in each._notes(with_bits=len(rows) == 1):
                about.setdefault(note, []).append(words.code(each._code))
        codes = "; ".join(str(each._code) for each in rows)
        caption = f"Estimated error rates of {codes}: ML decoding, BPSK, AWGN"
        return Sheet(caption, *Table(rows)._layout(words), said_once(about, len(rows)))

    def _notes(self, with_bits: bool) -> Iterator[str]:
        def where(points: Iterable[SimulatedPoint]) -> str:
            snrs = [shown_snr(point.ebn0_db, None) for point in points]
            return "" if len(snrs) == len(self.rows) else f" at {', '.join(snrs)} dB"

        yield from estimate_notes(self, "a simulation")
        yield f"WER is the word error rate{', and BER the bit error rate' * with_bits}."
        for decoder in filter(None, dict.fromkeys(point.decoder for point in self.rows)):
            yield f"The decoder{where(x for x in self.rows if x.decoder == decoder)} is {decoder}."
        if weighted := [point for point in self.rows if point.method == "importance"]:
            yield f"With importance sampling{where(weighted)}, a rate is not errors over frames."
        if self.encoder and with_bits:
            yield f"For the bit errors, the encoder is {self.encoder}."
        yield from self.assumptions
        for remark in filter(None, dict.fromkeys(point.remark for point in self.rows)):
            snrs = (shown_snr(x.ebn0_db, None) for x in self.rows if x.remark == remark)
            yield f"At {', '.join(snrs)} dB: {remark}"
