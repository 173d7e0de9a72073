"""The weights of a table: its missing cells, and a column for each layer."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from nx_multiplex_gf.convert.missing import Missing
from nx_multiplex_gf.convert.unread import YES_OR_NO
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import require_room
from nx_multiplex_gf.readwrite.text.columns import Layout
from nx_multiplex_gf.readwrite.text.labels import typed
from nx_multiplex_gf.readwrite.text.rows import Rows, without_blanks

_BYTES_PER_ROW = 60

Reader = Callable[[Layout, str | None, Mapping[str, float]], Rows]
"""Reads the table by a layout, a decimal mark, and the values of any words among the weights."""


def weighted_rows(read: Reader, layout: Layout, request: Request) -> Rows:
    """Where each column holds a layer, an empty cell is no edge."""
    columns = layout.weight_columns
    missing = request.missing or (Missing() if columns else None)
    if missing is None:
        return without_blanks(read(layout, request.decimal, {}))

    words = missing.words if request.missing else {}

    def read_weights(own: Layout, words: Mapping[str, float]) -> Rows:
        rows = read(own, request.decimal, words)
        return replace(rows, table=replace(rows.table, weight=missing.zeroed(rows.table.weight)))

    if not columns:
        return read_weights(layout, words)
    labels = {role: at for role, at in layout.position.items() if at not in columns}
    parts = [
        read_weights(layout._replace(position=labels | {"weight": at}), YES_OR_NO | words)
        for at in columns
    ]
    names = ["".join(layout.header[at : at + 1]) or str(at) for at in columns]
    return _as_layers(parts, typed(names))


def _as_layers(parts: list[Rows], names: list[Any]) -> Rows:
    """The same rows once for each name, which becomes the last aspect of their layers."""
    first, table = parts[0], parts[0].table
    n_rows = len(table.source)
    require_room(first.name, n_rows * len(parts), _BYTES_PER_ROW, "edges")
    column, row = np.divmod(np.arange(n_rows * len(parts)), n_rows)
    layers = [
        name if own is None else (*(own if isinstance(own, tuple) else [own]), name)
        for own in table.layers
        for name in names
    ]

    def layer_of(own: IntArray) -> IntArray:
        return (own[row] * len(names) + column).astype(np.int32)

    joined = replace(
        table,
        layers=layers,
        source=table.source[row],
        target=table.target[row],
        layer=layer_of(table.layer),
        weight=np.concatenate([part.table.weight for part in parts]),
        found_layers=table.layers[0] is not None,  # else the caller has put them in order
        categories=[*table.categories, ()] if table.categories else (),
    )
    times = [(x[0], x[1][row]) if isinstance(x, tuple) else x.iloc[row] for x in first.times]
    return Rows(
        first.name,
        joined,
        lambda at: first.line_of(at % n_rows),
        layer_of(first.target_layer),
        times,
    )
