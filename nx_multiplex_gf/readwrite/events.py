"""Tables whose rows are events, which `window=` gathers into layers."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nx_multiplex_gf.convert.columns import distinct, take
from nx_multiplex_gf.convert.edgelist import column_values
from nx_multiplex_gf.convert.numbers import is_number, number, proven_decimal
from nx_multiplex_gf.convert.time.timestamps import Refusal
from nx_multiplex_gf.convert.time.windows import in_windows, intervals_of
from nx_multiplex_gf.core.assemble import EdgeTable, as_arcs
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.readwrite.directions import arc_layers, refuse_negative
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import require_room
from nx_multiplex_gf.readwrite.text.labels import whole
from nx_multiplex_gf.readwrite.text.rows import Rows

_BYTES_PER_EVENT, _BYTES_PER_TIME = 100, 400
_NO_END = ("", "NA", "NaN", "NaT", "nan", "null", "NULL", "None")
_CLOCK = re.compile(r"[0-2]?[0-9]:[0-5][0-9](:[0-5][0-9](\.[0-9]+)?)?")


def windowed(rows: Rows, request: Request) -> EdgeTable:
    """The events of a table in their windows. They add up, whichever way they are listed."""
    assert request.windows is not None
    refuse_negative(rows, request)
    table = rows.table
    if _CLOCK.fullmatch(str(first := table.nodes[table.source[0]])):
        raise rows.fault(0, f"the source {first!r} is a time of day; join it to its date with a T")
    require_room(rows.name, len(table.source), _BYTES_PER_EVENT, "events")
    start = _time_column(rows, 0, request.decimal)
    end = _time_column(rows, 1, request.decimal) if len(rows.times) > 1 else None
    intervals = intervals_of(start, end, request.windows, rows.fault)
    kinds = [x if isinstance(x, tuple) else () if x is None else (x,) for x in table.layers]
    table, _ = in_windows(replace(table, layers=kinds), intervals, request.windows)
    request.note(f"{len(start):,} events add up in windows of {request.windows.window}")
    if request.options.symmetrize is not None:
        return as_arcs(table)
    return replace(table, directed=arc_layers(table, request))


def in_time(layers: Sequence[Any]) -> list[Hashable]:
    """The distinct windows of several files, in order."""
    try:
        return sorted(dict.fromkeys(layers), key=lambda x: x[0] if isinstance(x, tuple) else x)
    except TypeError:
        raise MultiplexError("the files do not give their times alike, or one has none") from None


def _time_column(rows: Rows, at: int, decimal: str | None) -> Any:
    """The times, or the ends, as a column of pandas with numbers for the text of numbers."""
    import pandas as pd

    column = rows.times[at]
    if isinstance(column, pd.Series) and not isinstance(column.iloc[0], str):
        return column
    if isinstance(column, pd.Series):
        column = distinct([cell if isinstance(cell, str) else "" for cell in column_values(column)])
    cells, codes = column[0], column[1].ravel()
    require_room(rows.name, len(cells) * isinstance(cells[0], str), _BYTES_PER_TIME, ("times", at))
    given = [code for code, cell in enumerate(cells) if at == 0 or cell not in _NO_END]

    def refuse(place: int, cause: str) -> MultiplexError:
        return rows.fault((codes == given[place]).argmax(), cause)

    values = as_numbers(take(cells, np.array(given, int)), decimal, refuse)
    # As objects, text is not copied for each row, and a gap makes no floats of integers.
    kind = object if len(given) < len(cells) or isinstance(values[0], str) else None
    return pd.Series(values, given, kind).reindex(range(len(cells))).take(codes)


def as_numbers(cells: list[Any], decimal: str | None, refuse: Refusal) -> list[Any]:
    """The cells as numbers, if the first or the last is the text of one."""
    if not any(isinstance(cell, str) and is_number(cell) for cell in cells[:1] + cells[-1:]):
        return cells
    mark = decimal or proven_decimal(cells)
    values = [number(cell, mark or ".") for cell in cells]
    for at, (cell, value) in enumerate(zip(cells, values, strict=True)):
        if value is None:
            raise refuse(at, f"the time {cell[:40]!r} is no number, as others are")
        if mark is None and value != number(cell, ","):
            raise refuse(at, f"the time {cell!r} has two readings; give decimal='.' or decimal=','")
        if mark != "," and (exact := whole(cell)) is not None:
            values[at] = exact
    return values
