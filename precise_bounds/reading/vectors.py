"""Variables as a table of results: each vector, or line of a matrix, is a column."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from precise_bounds.display import brief, printable
from precise_bounds.errors import InputError, LimitError
from precise_bounds.limits import MAX_POINTS
from precise_bounds.reading.cells import MAX_COLUMNS, is_finite, number_in
from precise_bounds.reading.names import leaf, quoted
from precise_bounds.reading.packed.guards import MAX_DEPTH
from precise_bounds.reading.page import Line
from precise_bounds.reading.programs.literals import Literal
from precise_bounds.reading.result_columns import snr_names
from precise_bounds.reading.spectra.document import parsed_json
from precise_bounds.reading.table import MAX_CELLS, Grid

_ELEMENT = re.compile(r"[({][0-9]++[)}]")


def variables_grid(arrays: Mapping[str, Any], name: str, named: list[str]) -> Grid:
    """The vectors of one length: that of a variable `named`, or else the SNR's, or the only one.

    If the value is named within a struct that has an SNR, other structs' SNRs are left out.
    """
    dense = {key: a for key, a in _gathered(arrays).items() if sum(s > 1 for s in a.shape) <= 2}
    vectors = {key: a.ravel() for key, a in dense.items() if a.size == max(a.shape, default=1)}
    chosen = [key for key in vectors for choice in named if choice in (key, leaf(key))]
    snrs = snr_names(vectors)
    lengths = {len(vectors[key]) for key in chosen or snrs if chosen or len(vectors[key]) > 1}
    columns: dict[str, Any] = {}
    for key, array in dense.items():
        columns |= {key: vectors[key]} if key in vectors else dict(_lines(key, array, lengths))
    lengths = lengths or {len(column) for column in columns.values()} - {1} or {1}
    if len(lengths) > 1 or not columns:
        shapes = [f"{key} ({'×'.join(map(str, array.shape))})" for key, array in dense.items()]
        raise InputError(
            f"{name} holds {quoted(shapes) or 'no numbers'}; choose two vectors of one length with "
            "`snr_column=` and `column=`"
        )
    (length,) = lengths
    owners = {key.rpartition(".")[0] for key in chosen}
    if any(key.rpartition(".")[0] in owners for key in snrs):
        strangers = {key for key in snrs if key.rpartition(".")[0] not in owners}
        columns = {key: column for key, column in columns.items() if key not in strangers}
    columns = {key: column for key, column in columns.items() if len(column) == length}
    if length > MAX_POINTS or length * len(columns) > MAX_CELLS:
        raise LimitError(
            f"{name} has over {MAX_POINTS:,} points or {MAX_CELLS:,} numbers; save fewer"
        )
    if len(columns) < 2:
        raise InputError(f"{name} needs two vectors of one length: the SNRs and the values")
    cells = zip(*map(_texts, columns.values()), strict=True)
    rows = [Line(number, "", row) for number, row in enumerate(cells, 1)]
    titles = list(map(printable, columns))
    is_bare = len(dense) == 1
    numeric = [i for i in range(len(titles)) if any(number_in(row.cells[i]) for row in rows)]
    return Grid(name, None if is_bare else titles, rows, numeric, "row", floats=True)


def _texts(column: Any) -> list[str]:
    return list(map(str, (column * 1 if column.dtype.kind == "b" else column).tolist()))


def literals_grid(literals: Mapping[str, Literal], name: str, named: list[str]) -> Grid:
    """The same for the arrays in a program, with the digits that are written."""
    arrays = {}
    for key, literal in literals.items():
        rows = [list(map(_divided, row)) for row in literal.rows()]
        cells = [cell for row in rows for cell in row]
        is_table = len(set(map(len, rows))) == 1 and not literal.is_one_list
        if all(map(number_in, cells)):
            arrays[key] = np.array(rows if is_table else cells, object)
    has_vectors = any(array.size == max(array.shape) for array in arrays.values())
    if not arrays or (has_vectors and len(named) < 2 and not snr_names(arrays)):
        raise InputError(
            f"{name} has the arrays {quoted(literals)}; write the SNRs and the values out number "
            "by number, since nothing is evaluated, and choose them with `snr_column=` and "
            "`column=`"
        )
    grid, snrs = variables_grid(arrays, name, named), snr_names(arrays)
    chosen = {choice.partition("(")[0] for choice in named}.intersection(map(leaf, arrays))
    is_chosen = bool(chosen.difference(map(leaf, snrs)))
    for key in arrays:
        is_column = any(
            title.partition("(")[0] == key.partition("(")[0] for title in grid.titles or [key]
        )
        if is_column and (not is_chosen or key in snrs or leaf(key) in chosen or key in named):
            literals[key].raise_doubts(None if is_chosen else "column")
    return replace(grid, floats=False)


def _divided(cell: str) -> str:
    """The value of a quotient such as 700/60000."""
    top, _, bottom = cell.partition("/")
    with suppress(ValueError, ZeroDivisionError):
        return repr(float(top) / float(bottom))
    return cell


def json_grid(text: str, name: str, named: list[str]) -> Grid:
    """JSON with a list for each column, with a record for each point, or keyed by the SNR."""
    document = parsed_json(text)
    facts = document if isinstance(document, dict) else {}
    is_ours = (schema := str(facts.get("schema"))).startswith("precise-bounds/")
    if is_ours and schema != "precise-bounds/simulate/1":
        raise InputError(f"{name} is a {brief(schema)} document: give simulated results, or CSV")
    columns: dict[str, list[Any]] = {}
    _gather(facts.get("rows") if is_ours else document, "", columns)
    arrays = {
        key.lstrip("."): np.array(["nan" if x is None else str(x) for x in cells], object)
        for key, cells in columns.items()
    }
    words = facts["code"] if isinstance(facts.get("code"), dict) else facts
    prose = ", ".join(f"{key} = {x}" for key, x in words.items() if isinstance(x, str))
    return replace(variables_grid(arrays, name, named), floats=False, prose=prose)


def _gather(node: Any, title: str, columns: dict[str, list[Any]]) -> None:
    """Add the lists in a part of a JSON document, under the keys that lead to them."""
    if title.count(".") > MAX_DEPTH or len(columns) > MAX_COLUMNS:
        raise LimitError(f"the JSON has over {MAX_COLUMNS} columns, or nests them too deeply")
    if isinstance(node, dict) and node and all(map(is_finite, node)):
        if list(node) not in columns.values():
            columns[f"{title}.SNR"] = list(node)
        node = list(node.values())
    if isinstance(node, dict):
        for key, part in node.items():
            _gather(part, f"{title}.{key}", columns)
    elif isinstance(node, list) and node and all(isinstance(row, dict) for row in node):
        for key in node[0]:
            _gather([row.get(key) for row in node], f"{title}.{key}", columns)
    elif (
        title.endswith("interval")
        and isinstance(node, list)
        and all(isinstance(x, list) for x in node)
    ):
        for side, cells in zip(("lower", "upper"), zip(*node, strict=False), strict=False):
            columns[f"{title}_{side}"] = list(cells)
    elif isinstance(node, list):
        columns[title or "value"] = node


def columns_grid(source: Any, name: str) -> Grid:
    """A DataFrame, a mapping of titles to columns, a pair of columns, or an array of points."""
    if hasattr(source, "reset_index"):  # of pandas, whose index may hold the SNRs
        is_plain = type(source.index).__name__ == "RangeIndex" and source.index.name is None
        source = source.reset_index(drop=is_plain and source.ndim == 2)
    if isinstance(source, np.ndarray) and source.dtype.names:
        source = {key: source[key] for key in source.dtype.names}
    source = np.atleast_1d(source) if isinstance(source, np.ndarray) else source
    if hasattr(source, "items"):
        pairs = list(islice(source.items(), MAX_COLUMNS + 1))
    else:
        is_points = isinstance(source, np.ndarray) and source.ndim == 2 and len(source) != 2
        pairs = [("", column) for column in (source.T if is_points else source)[: MAX_COLUMNS + 1]]
    columns = [np.asarray(column, object) for _, column in pairs]
    shapes = {column.shape for column in columns}
    if len(columns) < 2 or len(shapes) > 1 or columns[0].ndim != 1 or not columns[0].size:
        raise InputError(f"{name} needs two or more columns of one length: the SNRs and the rates")
    if len(columns) > MAX_COLUMNS or columns[0].size > MAX_POINTS:
        raise LimitError(f"{name} has over {MAX_POINTS:,} points or {MAX_COLUMNS} columns")
    texts = [_texts(column) for column in columns]
    numeric = [i for i, cells in enumerate(texts) if any(map(is_finite, cells))]
    if len(numeric) < 2:
        raise InputError(f"{name} needs two columns of numbers: the SNRs and the rates")
    rows = [Line(number, "", row) for number, row in enumerate(zip(*texts, strict=True), 1)]
    titles = [printable(str(title)) for title, _ in pairs]
    return Grid(name, titles if any(titles) else None, rows, numeric, "row", floats=True)


def _gathered(arrays: Mapping[str, Any]) -> dict[str, Any]:
    """The dense arrays, with the scalars of a struct array or a cell, one a point, as a vector."""
    groups = defaultdict(list)
    for key, array in arrays.items():
        if isinstance(array, np.ndarray) and array.size:
            numbers = array.astype(float) if array.dtype.itemsize > 8 else array
            groups[_ELEMENT.sub("", key)].append((key, numbers))
    gathered = {}
    for key, members in groups.items():
        if len(members) > 1 and all(array.size == 1 for _, array in members):
            gathered[key] = np.concatenate([array.ravel() for _, array in members])
        else:
            gathered.update(members)
    return gathered


def _lines(key: str, matrix: Any, lengths: set[int]) -> Iterator[tuple[str, Any]]:
    """The columns of a matrix; or its rows, if they fit the SNRs, or two are longer than that."""
    matrix = matrix.squeeze()
    height, width = matrix.shape
    by_rows = height not in lengths and (width in lengths or height == 2 < width)
    lines = matrix if by_rows else matrix.T
    for index, line in enumerate(lines if len(lines) <= MAX_COLUMNS else (), 1):
        yield f"{key}({index},:)" if by_rows else f"{key}(:,{index})", line
