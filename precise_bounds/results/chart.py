"""What a figure shows. Heights are base-10 logarithms, so no probability is too small to draw.

A height of -inf stands for zero. It, like nan, leaves a gap in a curve.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Role = Literal["upper", "lower", "estimate", "extra", "plain"]


@dataclass(frozen=True)
class Curve:
    """A line. Markers are hollow for upper bounds, full for lower ones, and dots for estimates."""

    label: str
    x: Sequence[float]
    log10_y: Sequence[float]
    role: Role = "plain"
    code: str = ""


@dataclass(frozen=True)
class Band:
    """The shaded region between two curves. It is drawn like the curves of the same `code`."""

    label: str
    x: Sequence[float]
    log10_lower: Sequence[float]
    log10_upper: Sequence[float]
    code: str = ""


@dataclass(frozen=True)
class Samples:
    """Simulated points, with error bars if both limits are given.

    A point at zero is drawn as an arrowhead at its upper limit.
    """

    label: str
    x: Sequence[float]
    log10_y: Sequence[float]
    log10_lower: Sequence[float] | None = None
    log10_upper: Sequence[float] | None = None


@dataclass(frozen=True)
class Chart:
    """A figure. The axis labels are our own and may hold mathtext; all other text is literal.

    A `logarithmic` chart labels the height h as 10^h, and any other as h. The axis ends near the
    height `y_top` if the data go beyond it. A curve and a band with one label share an entry of the
    legend, and `key` stands above the entries. `notes` are set in small type under the title.
    """

    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    bands: Sequence[Band] = ()
    samples: Sequence[Samples] = ()
    logarithmic: bool = True
    y_top: float | None = None
    key: str = ""
    notes: Sequence[str] = ()
    x_is_logarithmic: bool = False
