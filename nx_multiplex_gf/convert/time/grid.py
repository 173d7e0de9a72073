"""Windows numbered along the times. They start at the origin plus multiples of the step."""

import datetime
import math
import numbers
from collections.abc import Callable, Hashable
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.convert.numbers import number
from nx_multiplex_gf.convert.time.spans import Months, Windows
from nx_multiplex_gf.convert.time.timestamps import Times, as_times
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.types import IntArray

_MOST_STEPS = 2**48
"""Beyond it, a float's rounding is no longer small beside one step."""
_CALENDAR_SPANS = (1, 100, 10_000)
"""Of numbers YYYYMMDD, these cut out days, months and years."""


class WindowGrid(NamedTuple):
    """The windows, numbered along the times."""

    last: Callable[[Times, bool], IntArray]
    """The last that starts at each time or before; or, given True, before it."""
    first: Callable[[Times], IntArray]
    """The first that ends after each time."""
    starts: Callable[[IntArray], list[Hashable]]


def window_grid(times: Times, ends: Times | None, windows: Windows) -> WindowGrid:
    if isinstance(times, np.ndarray) != windows.of_numbers:
        raise MultiplexError(
            "the times are numbers, so give window= as a number in their unit, such as 3600"
            if isinstance(times, np.ndarray)
            else "the times are dates or durations, so give window= a unit, such as '3600s' or '1h'"
        )
    if windows.starts_with_times:
        windows = windows._replace(origin=_first_time(times, windows.origin))
    if windows.of_numbers:
        return _of_numbers(times, windows)
    return _of_dates(times if ends is None else times.append(ends), times, windows)


def _first_time(times: Times, origin: str) -> Any:
    first = times.min()
    if origin == "start":
        return first.item() if isinstance(times, np.ndarray) else first
    if times.dtype.kind != "M":
        raise MultiplexError("the times are no dates, so they have no days; give origin='start'")
    return first.tz_localize(None).normalize()


def _of_numbers(times: Times, windows: Windows) -> WindowGrid:
    window, step, origin = windows.window, windows.step, _number_origin(windows.origin)
    if not all(span in _CALENDAR_SPANS for span in (window, step)) and _spell_dates(times):
        warn(
            f"the times look like dates, as {times[0]} does, but are counted as numbers, so a "
            "month has 100 days; write them as 2021-03-01, and give window= a unit, such as '7D'"
        )
    kind = type(step + origin)

    def steps(times: np.ndarray, back: float, before: bool) -> IntArray:
        if (
            times.dtype.kind in "iu"
            and isinstance(window + step + origin, int)
            and times.max() < 2**63
        ):
            return (times.astype(np.int64, copy=False) - (origin + back + before)) // step
        return _float_steps(times, origin + back, step, before)

    def starts(used: IntArray) -> list[Hashable]:
        first, stride = Fraction(str(origin)), Fraction(str(step))  # three steps of 0.1 are 0.3
        return [kind(first + stride * count) for count in used.tolist()]

    return WindowGrid(
        lambda times, before: steps(times, 0, before),
        lambda times: steps(times, window, False) + 1,
        starts,
    )


def _number_origin(origin: Any) -> int | float:
    value = number(origin, ".") if isinstance(origin, str) else 0 if origin is None else origin
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise MultiplexError(f"the times are numbers, so origin must be one too, not {origin!r}")
    if isinstance(origin, str) and origin.isdecimal():
        return int(origin)  # a float would round nanoseconds
    return int(value) if value % 1 == 0 else float(value)  # type: ignore[call-overload]


def _spell_dates(times: np.ndarray) -> bool:
    """Whether they are whole numbers YYYYMMDD, of more than one month."""
    if times.dtype.kind not in "iu" or not 1800_01_01 <= times[0] <= 2100_12_31:
        return False
    days = np.unique(times)
    month, day = days // 100 % 100, days % 100
    is_date = (days >= 1800_01_01) & (days <= 2100_12_31) & np.isin(month, range(1, 13))
    return bool((is_date & np.isin(day, range(1, 32))).all() and np.ptp(days // 100))


def _float_steps(times: np.ndarray, zero: float, step: float, before: bool) -> IntArray:
    """⌊(time − zero) / step⌋, where a time within rounding of a bound is on it."""
    exact = times.astype(float, copy=False)
    reach = (abs(exact) + abs(zero)) / step
    if not reach.max() < _MOST_STEPS:
        raise MultiplexError(
            f"the step {step:g} is too fine for times as large as {abs(exact).max():g}; "
            "give whole numbers, or count the times from the first"
        )
    slack = 2 * np.finfo(float).eps * reach
    if times.dtype.kind == "f" and times.itemsize < 8:  # 0.7 is a little less, and 7 is exact
        slack += np.minimum(abs(np.spacing(times)) / 2 / step, 1e-3) * (exact % 1 != 0)
    position = (exact - zero) / step
    steps = np.ceil(position - slack) - 1 if before else np.floor(position + slack)
    return steps.astype(np.int64)


def _of_dates(every: Times, times: Times, windows: Windows) -> WindowGrid:
    """Steps of days and months follow the local calendar; others, the time that has passed."""
    import pandas as pd

    origin, in_months = _date_origin(times, windows), isinstance(windows.step, Months)
    spans = [] if in_months else [windows.window, windows.step]
    is_fine = every.unit == "ns" and bool((every.asi8 % 1000).any())
    is_fine |= any(x.asm8 != x.asm8.astype(x.asm8.dtype.kind + "8[us]") for x in (origin, *spans))
    if is_fine and times.dtype.kind == "M":
        _check_range(origin.year, every.min().year, every.max().year)
    kind, zone = times.dtype.kind, getattr(times, "tz", None)
    unit = f"8[{'ns' if is_fine else 'us'}]"
    zero = origin.asm8.astype(kind + unit)
    if in_months:  # the origin is so many months, and then a rest
        shift, zero = zero - zero.astype("M8[M]"), zero.astype("M8[M]")
        window, step = (np.timedelta64(span.number, "M") for span in windows[:2])
    else:
        shift, window, step = (x.asm8.astype("m" + unit) for x in (pd.Timedelta(0), *spans))

    def since_origin(times: Times, before: bool) -> Any:
        if zone is not None:
            times = times.tz_localize(None) if windows.by_calendar else times.tz_convert(None)
        back = shift + np.array(int(before), "m" + unit)
        ticks = times.to_numpy().astype(kind + unit, copy=False) - back
        return ticks.astype(zero.dtype, copy=False) - zero

    def starts(used: IntArray) -> list[Hashable]:
        found = pd.Index(zero + used * step + shift)
        if zone is not None and windows.by_calendar:
            earlier = np.ones(len(found), bool)
            return found.tz_localize(zone, ambiguous=earlier, nonexistent="shift_forward").tolist()
        return (found if zone is None else found.tz_localize("UTC").tz_convert(zone)).tolist()

    return WindowGrid(
        lambda times, before: since_origin(times, before) // step,
        lambda times: (since_origin(times, False) - window) // step + 1,
        starts,
    )


def _check_range(*years: int) -> None:
    if not (min(years) > 1677 and max(years) < min(2262, min(years) + 291)):
        raise MultiplexError(
            f"the times and the origin reach from {min(years)} to {max(years)}, but nanoseconds "
            "span only 290 years between 1678 and 2261; round the times to microseconds"
        )


def _date_origin(times: Times, windows: Windows) -> Any:
    """The start of one window, with no zone: by the local clock for a calendar, and else in UTC."""
    import pandas as pd

    given, zone = windows.origin, getattr(times, "tz", None)
    if times.dtype.kind == "m":
        if isinstance(windows.step, Months):
            raise MultiplexError("the times are durations, which have no months; give window='30D'")
        with suppress(ValueError):
            if given is None or isinstance(given, str | datetime.timedelta | np.timedelta64):
                return pd.Timedelta(0 if given is None else given)
        raise MultiplexError(f"the times are durations, so origin must be one too, not {given!r}")
    if given is None:
        epoch = pd.Timestamp(windows.anchor or "1970-01-01")
        if zone is None or windows.by_calendar:
            return epoch
        # As in pandas, by the clock of the first midnight.
        return epoch - _localized(times.min().tz_localize(None).normalize(), zone).utcoffset()
    found = as_times([given], lambda _, cause: MultiplexError(f"origin: {cause}"))
    if found.dtype.kind != "M" or (zone is None and found.tz is not None):
        raise MultiplexError(
            f"origin must be a date such as '2021-03-01', with a zone only if the times have one, "
            f"not {given!r}"
        )
    origin = found[0]
    if zone is not None and (origin.tz is not None or not windows.by_calendar):
        origin = _localized(origin, zone) if origin.tz is None else origin
        origin = origin.tz_convert(zone if windows.by_calendar else "UTC").tz_localize(None)
    if isinstance(windows.step, Months) and origin.day > 28:
        raise MultiplexError(
            f"not every month has the day of origin {given!r}; give a day up to 28"
        )
    return origin


def _localized(timestamp: Any, zone: Any) -> Any:
    return timestamp.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
