"""Which windows each event falls in, and each interval edge."""

from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.convert.columns import combined
from nx_multiplex_gf.convert.time.grid import window_grid
from nx_multiplex_gf.convert.time.spans import Windows
from nx_multiplex_gf.convert.time.timestamps import Refusal, Times, as_times
from nx_multiplex_gf.core.assemble import EdgeTable
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.types import BoolArray, CouplingLike, IntArray

_BYTES_PER_ROW, _BYTES_PER_WINDOW = 120, 500


class Intervals(NamedTuple):
    """When each row holds: at its start alone, or from there up to its end."""

    start: Times
    end: Times | None = None
    closed: BoolArray | bool = False
    """Whether the end itself belongs to the interval."""


def coupling_in_time(n_others: int) -> CouplingLike:
    """A chain of windows; and all to all within each other aspect."""
    return ["ordinal", *["categorical"] * n_others] if n_others else "ordinal"


def intervals_of(start: Any, end: Any, windows: Windows, refuse: Refusal) -> Intervals:
    """The intervals of two pandas columns, which are read as one. With no end, an edge goes on."""
    import pandas as pd

    if end is None:
        return Intervals(as_times(start, refuse, windows.by_calendar))
    is_open = np.asarray(
        end.isna() | (end.dtype.kind in "Of" and end.astype(object).isin(["", np.inf]))
    )
    ended, n_rows = np.flatnonzero(~is_open), len(start)
    if start.dtype != end.dtype:
        start, end = start.astype(object), end.astype(object)
    both = pd.concat([start, end.iloc[ended]]) if len(ended) else start
    row_of = np.r_[:n_rows, ended]
    times = as_times(both, lambda at, cause: refuse(row_of[at], cause), windows.by_calendar)
    at = np.full(n_rows, times.argmax())
    at[ended] = n_rows + np.arange(len(ended))
    intervals = Intervals(times[:n_rows], times[at], is_open)
    for row in np.flatnonzero(intervals.end < intervals.start)[:1]:
        raise refuse(row, f"the end {times[at[row]]} is before the start {times[row]}; swap them")
    if len(ended) < n_rows:
        warn(
            f"{n_rows - len(ended):,} of {n_rows:,} ties have no end, and last to the latest time, "
            f"{times.max()}; to end them elsewhere, fill in their ends"
        )
    return intervals


def in_windows(table: EdgeTable, intervals: Intervals, windows: Windows) -> tuple[EdgeTable, Any]:
    """The events with their windows as layers, in the order of time; and the row of each.

    The table's own layers are tuples of further aspects, which may be empty.
    """
    grid = window_grid(intervals.start, intervals.end, windows)
    last = grid.last(intervals.start, False)
    first = last if windows.window == windows.step else grid.first(intervals.start)
    if intervals.end is not None:
        before, at = grid.last(intervals.end, True), grid.last(intervals.end, False)
        last = np.maximum(last, np.where(intervals.closed, at, before))
    rows, used, layer = _spread(first, last)
    layers: Any = grid.starts(used)
    if table.layers[0] != ():
        found, layer = combined([(range(len(used)), layer), (table.layers, table.layer[rows])])
        keys: Any = found
        order = np.argsort([start for start, _ in keys], kind="stable")
        layers = [(layers[keys[at][0]], *keys[at][1]) for at in order]
        layer = order.argsort().astype(np.int32)[layer]
    ends = table.source[rows], table.target[rows]
    return EdgeTable(table.nodes, layers, *ends, layer, table.weight[rows], of_windows=True), rows


def _spread(first: IntArray, last: IntArray) -> tuple[Any, IntArray, IntArray]:
    """Each event once for each of its windows: the rows, the windows in use, and those by row."""
    import pandas as pd

    rows: Any = slice(None)
    if first is not last:
        counts = np.maximum(last - first + 1, 0)
        if not (total := counts.sum(dtype=float)):
            raise MultiplexError("every event falls between two windows; give a shorter step=")
        n_windows = min(total, float(last.max() - first.min() + 1))
        require_memory(
            _BYTES_PER_ROW * total + _BYTES_PER_WINDOW * n_windows,
            f"putting {len(last):,} events into their windows, {total:,.0f} times in all,",
            "give a longer step=",
        )
        rows = np.repeat(np.arange(len(last)), counts)
        last = (first - np.cumsum(counts) + counts)[rows] + np.arange(len(rows))
    layer, used = pd.factorize(last, sort=True)
    return rows, used, layer.astype(np.int32)
