"""Which windows each event falls in. They start at multiples of the step."""

from collections.abc import Hashable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.convert.columns import Numbered, combined
from nx_multiplex_gf.convert.time.moments import Times, checked_span
from nx_multiplex_gf.core.assemble import EdgeTable
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.types import CouplingLike, IntArray

_BYTES_PER_ROW = 80
_MOST_STEPS = 2**48
"""Beyond it, a float's rounding is no longer small beside one step."""
_CALENDAR_SPANS = (1, 100, 10_000)
"""Of numbers YYYYMMDD, these cut out days, months and years."""


class Windows(NamedTuple):
    """Two numbers, or two `Timedelta`s."""

    window: Any
    step: Any


def checked_windows(window: Any, step: Any) -> Windows:
    windows = Windows(
        checked_span(window, "window"), checked_span(window if step is None else step, "step")
    )
    if _is_number(windows.window) != _is_number(windows.step):
        raise MultiplexError(
            f"window is {window!r} and step is {step!r}; give both a unit, or none"
        )
    return windows


def coupling_in_time(n_others: int) -> CouplingLike:
    """A chain of windows; and all to all within each other aspect."""
    return ["ordinal", *["categorical"] * n_others] if n_others else "ordinal"


def in_windows(table: EdgeTable, times: Times, windows: Windows) -> EdgeTable:
    """The events with their windows as layers, in the order of time.

    The table's own layers are tuples of further aspects, which may be empty.
    """
    if isinstance(times, np.ndarray) != _is_number(windows.window):
        raise MultiplexError(
            "the times are numbers, so give window= as a number in their unit, such as 3600"
            if isinstance(times, np.ndarray)
            else "the times are dates or durations, so give window= a unit, such as '3600s' or '1h'"
        )
    place = _of_numbers if isinstance(times, np.ndarray) else _of_dates
    rows, (starts, layer) = place(times, windows)
    layers: Any = starts
    if table.layers[0] != ():
        found, layer = combined([(range(len(starts)), layer), (table.layers, table.layer[rows])])
        keys: Any = found
        order = np.argsort([start for start, _ in keys], kind="stable")
        layers = [(starts[keys[at][0]], *keys[at][1]) for at in order]
        layer = order.argsort().astype(np.int32)[layer]
    ends = table.source[rows], table.target[rows]
    return EdgeTable(table.nodes, layers, *ends, layer, table.weight[rows], may_be_apart=True)


def _is_number(span: Any) -> bool:
    return isinstance(span, int | float)


def _of_numbers(times: np.ndarray, windows: Windows) -> tuple[Any, Numbered]:
    window, step = windows
    if times.dtype.kind in "iu" and isinstance(window + step, int) and times.max() < 2**63:
        rows, multiples, layer = _of_integers(times.astype(np.int64, copy=False), window, step)
    else:
        last = _steps(times, 0, step)
        first = last if window == step else _steps(times, window, step) + 1
        rows, multiples, layer = _spread(first, last)
    if not all(span in _CALENDAR_SPANS for span in windows) and _spell_dates(times):
        warn(
            f"the times look like dates, as {times[0]} does, but are counted as numbers, so a "
            "month has 100 days; write them as 2021-03-01, and give window= a unit, such as '7D'"
        )
    exact = Fraction(str(step))  # so that three steps of 0.1 are 0.3
    starts: list[Hashable] = [type(step)(exact * multiple) for multiple in multiples.tolist()]
    return rows, (starts, layer)


def _spell_dates(times: np.ndarray) -> bool:
    """Whether they are whole numbers YYYYMMDD, of more than one month."""
    if times.dtype.kind not in "iu" or not 1800_01_01 <= times[0] <= 2100_12_31:
        return False
    days = np.unique(times)
    month, day = days // 100 % 100, days % 100
    is_date = (days >= 1800_01_01) & (days <= 2100_12_31) & np.isin(month, range(1, 13))
    return bool((is_date & np.isin(day, range(1, 32))).all() and np.ptp(days // 100))


def _steps(times: np.ndarray, before: float, step: float) -> IntArray:
    """⌊(time − before) / step⌋, where a time within rounding of a bound is on it."""
    precision = 2 * np.finfo(float).eps
    if times.dtype.kind == "f":
        precision = max(precision, np.finfo(times.dtype).eps / 2)
    times = times.astype(float, copy=False)
    reach = (abs(times) + before) / step
    if not reach.max() < _MOST_STEPS:
        raise MultiplexError(
            f"the step {step:g} is too fine for times as large as {abs(times).max():g}; "
            "give whole numbers, or count the times from the first"
        )
    return np.floor((times - before) / step + precision * reach).astype(np.int64)


def _of_integers(times: IntArray, window: int, step: int) -> tuple[Any, IntArray, IntArray]:
    last = times // step
    return _spread(last if window == step else (times - window) // step + 1, last)


def _of_dates(times: Any, windows: Windows) -> tuple[Any, Numbered]:
    """Steps of whole days follow the local calendar; shorter ones, the time that has passed."""
    import pandas as pd

    unit = "ns" if times.unit == "ns" or any(span.nanoseconds for span in windows) else "us"
    zone, shift = getattr(times, "tz", None), pd.Timedelta(0)
    by_calendar = windows.step % pd.Timedelta(days=1) == shift
    if zone is not None and by_calendar:
        times = times.tz_localize(None)
    elif zone is not None:
        shift = pd.Timedelta(times.min().utcoffset())
        times = times.tz_convert(None)
    window, step, ahead = (int(x.as_unit(unit).asm8.astype(np.int64)) for x in (*windows, shift))
    rows, multiples, layer = _of_integers(times.as_unit(unit).asi8 + ahead, window, step)
    starts = pd.Index((multiples * step - ahead).astype(f"{times.dtype.kind}8[{unit}]"))
    if zone is not None and by_calendar:
        earlier = np.ones(len(starts), bool)
        starts = starts.tz_localize(zone, ambiguous=earlier, nonexistent="shift_forward")
    elif zone is not None:
        starts = starts.tz_localize("UTC").tz_convert(zone)
    return rows, (starts.tolist(), layer)


def _spread(first: IntArray, last: IntArray) -> tuple[Any, IntArray, IntArray]:
    """Each event once for each of its windows: the rows, the windows in use, and those by row."""
    import pandas as pd

    rows: Any = slice(None)
    if first is not last:
        counts = np.maximum(last - first + 1, 0)
        if not (total := counts.sum(dtype=float)):
            raise MultiplexError("every event falls between two windows; give a shorter step=")
        what = f"putting {len(last):,} events into windows that overlap, {total:,.0f} times in all,"
        require_memory(_BYTES_PER_ROW * total, what, "give a longer step=")
        rows = np.repeat(np.arange(len(last)), counts)
        last = (first - np.cumsum(counts) + counts)[rows] + np.arange(len(rows))
    layer, multiples = pd.factorize(last, sort=True)
    return rows, multiples, layer.astype(np.int32)
