"""The six figures of Ma, Liu and Bai's numerical section, made with the public interface alone."""

import os
from pathlib import Path
from typing import Any, NamedTuple

import precise_bounds as pb

__all__ = ["reproduce"]

_DIGITS = 10
_EXTRA = "list"  # not in the paper, and marked so
_COMPARED = ("union", "tsb", "improved-union")


class _Figure(NamedTuple):
    title: str
    code: str
    bounds: tuple[str, ...]
    ebn0_db: str
    simulated_db: str | None = None
    max_weight: int | None = None  # the bounds then see only these weights, beside the full TSB


_FIGURES = (
    _Figure("Random [100, 95] codes", "random:100,95", _COMPARED, "0:0.25:7"),
    _Figure("Random [100, 50] codes", "random:100,50", _COMPARED, "0:0.25:4"),
    _Figure("BCH [31, 26]", "bch:31,26", _COMPARED, "0:0.25:7", "0:1:7"),
    _Figure("BCH [31, 21]", "bch:31,21", _COMPARED, "0:0.25:6", "0:1:5"),
    _Figure(
        "BCH [63, 39]", "bch:63,39", ("divsalar", "refined-divsalar", "improved-union"), "0:0.25:4"
    ),
    _Figure("BCH [63, 39]", "bch:63,39", ("tsb", "improved-union"), "0:0.25:8", max_weight=20),
)


def reproduce(folder: str | os.PathLike[str], *, workers: pb.Workers | None = None) -> list[Path]:
    """Write each figure as PDF and PNG and its table as CSV and LaTeX.

    Parameters:
        folder: Where to write. It is made if need be.
        workers: How to share the work among processes, and where to report progress.

    Returns:
        The paths of the files that were written.

    Examples:
        >>> reproduce("figures")[0].name  # doctest: +SKIP
        'figure1.csv'
    """
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise pb.InputError(f"can't make the folder: {error}; choose another") from None
    written = []
    for number, figure in enumerate(_FIGURES, 1):
        table = _table(figure, workers)
        drawn: list[Any] = [table]
        tables: dict[str, Any] = {f"figure{number}.csv": table, f"figure{number}.tex": table}
        if figure.simulated_db is not None:
            drawn.append(pb.simulate(figure.code, figure.simulated_db, workers=workers))
            tables[f"figure{number}-simulation.csv"] = drawn[-1]
        for name, content in tables.items():
            written.append(Path(folder, name))
            pb.save(content, written[-1])
        for extension in ("pdf", "png"):
            written.append(Path(folder, f"figure{number}.{extension}"))
            pb.plot(drawn, written[-1], title=figure.title, extra=[_EXTRA])
    return written


def _table(figure: _Figure, workers: pb.Workers | None) -> pb.Table[pb.Result]:
    def curves(code: pb.Code, *bounds: str) -> pb.Table[pb.Result]:
        return pb.table(code, bounds, figure.ebn0_db, digits=_DIGITS, workers=workers)

    code = pb.code(figure.code, max_weight=figure.max_weight)
    full_tsb = [] if figure.max_weight is None else [*curves(pb.code(figure.code), "tsb")]
    return pb.Table([*curves(code, *figure.bounds), *full_tsb, *curves(code, _EXTRA)])
