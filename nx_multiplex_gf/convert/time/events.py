"""From a table with one row for each event."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from nx_multiplex_gf.convert.columns import is_label, numbering, positions, take
from nx_multiplex_gf.convert.edgelist import (
    ColumnNames,
    frame_columns,
    row_columns,
    table_of_columns,
    table_of_parts,
)
from nx_multiplex_gf.convert.frames import as_pandas, is_frame
from nx_multiplex_gf.convert.record import MultiplexRecord, from_table
from nx_multiplex_gf.convert.time.spans import Windows
from nx_multiplex_gf.convert.time.windows import (
    coupling_in_time,
    in_windows,
    intervals_of,
)
from nx_multiplex_gf.core.assemble import EdgeTable, Options, as_arcs
from nx_multiplex_gf.core.errors import MultiplexError

_MANY_EVENTS = 100_000


def from_events(
    events: Any,
    windows: Windows,
    time: Hashable,
    end: Hashable | None,
    names: ColumnNames,
    options: Options,
) -> MultiplexRecord:
    """See `MultiplexGraph.from_events`."""
    import pandas as pd

    timed = {"time": time} if end is None else {"time": time, "end": end}
    if is_frame(events):
        columns, aspects = frame_columns(as_pandas(events), names, **timed)
        times = {role: columns.pop(role) for role in timed}
        table = _table(columns, aspects)
    else:
        if any(name != role for role, name in timed.items()) or names.layer is not None:
            raise MultiplexError(
                "time=, end= and layer= name columns of a DataFrame; for rows (u, v, time, end) "
                "give end='end'"
            )
        parts, aspects = row_columns(events, names, ["source", "target", *timed]), []
        times = {role: pd.Series(parts[role], dtype=object) for role in timed}
        table = table_of_parts(parts, [])
    if not len(table.source):
        raise MultiplexError("there are no events; a multiplex needs at least one")
    if len(aspects) < 2:
        table = replace(table, layers=[(layer,) * len(aspects) for layer in table.layers])
    intervals = intervals_of(times["time"], times.get("end"), windows, _refusal)
    table, _ = in_windows(table, intervals, windows)
    if options.coupling is None:
        options = options._replace(coupling=coupling_in_time(len(aspects)))
    return from_table(table if options.symmetrize is None else as_arcs(table), options)


def _refusal(row: int, cause: str) -> MultiplexError:
    return MultiplexError(f"row {row}: {cause}")


def _table(columns: Mapping[str, Any], aspects: Sequence[Any]) -> EdgeTable:
    """Many labels are numbered by pandas first, which needs no Python object for each row."""
    kinds = {role: column.dtype.kind for role, column in columns.items()}
    many = len(columns["source"]) >= _MANY_EVENTS and kinds["source"] not in "iu"
    if not (many and kinds.get("weight", "f") in "iuf" and (coded := _coded(columns))):
        return table_of_columns(columns, aspects)
    labels, ends = coded
    table = table_of_columns({**columns, **ends}, aspects)
    return replace(table, nodes=take(labels, np.array(table.nodes)))


def _coded(columns: Mapping[str, Any]) -> tuple[list[Any], dict[str, Any]] | None:
    """The labels, and both ends as positions among them; None if any value is no label."""
    import pandas as pd

    with suppress(TypeError):
        found = {role: pd.factorize(columns[role]) for role in ("source", "target")}
        index = numbering(label for _, own in found.values() for label in own.tolist())
        if all(map(is_label, index)) and all(np.min(codes) >= 0 for codes, _ in found.values()):
            ends = {role: positions(own.tolist(), index)[at] for role, (at, own) in found.items()}
            return list(index), {role: pd.Series(end, copy=False) for role, end in ends.items()}
    return None
