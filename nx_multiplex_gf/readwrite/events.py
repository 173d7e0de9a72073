"""Tables whose rows are events, which `window=` gathers into layers."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from nx_multiplex_gf.convert.columns import numbering, positions
from nx_multiplex_gf.convert.time.moments import Refusal, as_times
from nx_multiplex_gf.convert.time.windows import in_windows
from nx_multiplex_gf.core.assemble import EdgeTable, as_arcs
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.readwrite.directions import arc_layers, refuse_negative
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.text.numbers import is_number, number, proven_decimal
from nx_multiplex_gf.readwrite.text.rows import Rows

_CLOCK = re.compile(r"[0-2]?[0-9]:[0-5][0-9](:[0-5][0-9](\.[0-9]+)?)?")


def windowed(rows: Rows, request: Request) -> EdgeTable:
    """The rows have their time as the layer, or as its first aspect. Events add up, either way."""
    assert request.windows is not None
    refuse_negative(rows, request)
    table = rows.table
    labels: list[Any] = [each if isinstance(each, tuple) else (each,) for each in table.layers]

    def refuse(at: int, cause: str) -> MultiplexError:
        return rows.fault(int((table.layer == at).argmax()), cause)

    if _CLOCK.fullmatch(str(first := table.nodes[table.source[0]])):
        raise rows.fault(0, f"the source {first!r} is a time of day; join it to its date with a T")
    times = as_times(_numbers([label[0] for label in labels], request.decimal, refuse), refuse)
    others = numbering(label[1:] for label in labels)
    layer = positions((label[1:] for label in labels), others)[table.layer]
    events = replace(table, layers=list(others), layer=layer)
    table = in_windows(events, times[table.layer], request.windows)
    request.note(f"{len(layer):,} events add up in windows of {request.windows.window}")
    if request.options.symmetrize is not None:
        return as_arcs(table)
    return replace(table, directed=arc_layers(table, request))


def in_time(layers: Sequence[Any]) -> list[Hashable]:
    """The distinct windows of several files, in order."""
    try:
        return sorted(dict.fromkeys(layers), key=lambda x: x[0] if isinstance(x, tuple) else x)
    except TypeError:
        raise MultiplexError("the files do not give their times alike, or one has none") from None


def _numbers(cells: list[Any], decimal: str | None, refuse: Refusal) -> list[Any]:
    """The cells as numbers, if the first is the text of one."""
    if not (isinstance(cells[0], str) and is_number(cells[0])):
        return cells
    mark = decimal or proven_decimal(cells)
    values = [number(cell, mark or ".") for cell in cells]
    for at, (cell, value) in enumerate(zip(cells, values, strict=True)):
        if value is None:
            raise refuse(at, f"the time {cell[:40]!r} is no number, as the first is")
        if mark is None and value != number(cell, ","):
            raise refuse(at, f"the time {cell!r} has two readings; give decimal='.' or decimal=','")
    return values
