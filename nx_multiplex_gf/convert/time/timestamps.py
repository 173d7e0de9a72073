"""The times of events as numbers, dates or durations."""

import datetime
import numbers
import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from nx_multiplex_gf.convert.order.dates import Reading, date_readings, usual_reading
from nx_multiplex_gf.core.errors import MultiplexError, warn

Times: TypeAlias = Any
"""An array of numbers, a `DatetimeIndex` or a `TimedeltaIndex`."""
Refusal: TypeAlias = Callable[[int, str], MultiplexError]
"""The error for a row and a cause."""

_ISO = re.compile(r"\d{4}-\d\d(?:-\d\d(?:[T ]\d\d[\d:.]*\s*(Z|[+-]\d\d:?(?:\d\d)?)?)?)?")
_OTHER_ISO = re.compile(r"\d{4}-?W\d\d.*|\d{4}-\d{3}(T.+)?|\d{8}T.+")
"""Week dates, ordinal dates and the basic form."""
_QUARTER = re.compile(r"(?i)(?=.*?(\d{4}))(?:\d{4}[ -]?q([1-4])|q([1-4])[ -]\d{4}|([1-4])q\d{4})")
_DURATION = re.compile(r"-?\d+ days? \+?\d\d:\d\d:[\d.]+")
_FORMS = "give numbers, or dates such as 2021-03-01 09:30"


def as_times(column: Any, refuse: Refusal, by_calendar: bool = False) -> Times:
    """A column of pandas, or a list, of numbers, dates, periods, text of dates, or durations."""
    import pandas as pd

    kind = column.dtype.kind if hasattr(column, "dtype") else "O"
    if kind in "iuf" and not column.hasnans:
        times = column.to_numpy()
    elif kind in "Mm":
        times = pd.DatetimeIndex(column) if kind == "M" else pd.TimedeltaIndex(column)
    elif isinstance(column, list) or type(column.iloc[0]) not in (str, datetime.date):
        # Not by their distinct values: the two 02:30s of an autumn night are equal in Python.
        times = _of_objects(list(column), refuse, by_calendar)
    else:
        codes, values = pd.factorize(column, use_na_sentinel=False)
        times = _of_objects(
            values.tolist(), lambda at, why: refuse((codes == at).argmax(), why), by_calendar
        )[codes]
    missing = ~np.isfinite(times) if isinstance(times, np.ndarray) else times.isna()
    for row in np.flatnonzero(missing)[:1]:
        raise refuse(row, f"the time is {times[row]}; {_FORMS}")
    return times


def in_time_zone(texts: list[str], zone: str, refuse: Refusal) -> list[Any]:
    """ISO dates by the clock of a zone, which is also that of those that have no offset."""
    import pandas as pd

    def local(time: Any) -> Any:
        if time.tz is not None:
            return time.tz_convert(zone)
        return time.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")

    if not all(map(_ISO.fullmatch, texts)):
        return texts
    try:
        return [local(pd.Timestamp(text)) for text in texts]
    except (KeyError, ValueError) as error:
        raise refuse(0, f"its times cannot be read in the zone {zone!r}: {error}") from None


def _of_objects(values: list[Any], refuse: Refusal, by_calendar: bool) -> Times:
    import pandas as pd

    kinds = {kind: _kind(kind) for kind in set(map(type, values))}
    kind = kinds[type(values[0])]
    if len(set(kinds.values())) > 1 or not kind:
        row = next(at for at, x in enumerate(values) if not kind or kinds[type(x)] != kind)
        raise refuse(row, f"the time is {values[row]!r}; {_FORMS}, all of one kind")
    if kind == "number":
        times = np.array(values)
        return times.astype(float) if times.dtype == object else times
    if kind == "text":
        values = [text.strip() for text in values]
        if all(found := list(map(_ISO.fullmatch, values))):
            return _in_zone(values, [match[1] for match in found if match], refuse, by_calendar)
    if kind == "duration" or (kind == "text" and all(map(_DURATION.fullmatch, values))):
        return pd.TimedeltaIndex(values)
    if kind != "date":
        values = _of_text(values, refuse) if kind == "text" else [x.start_time for x in values]
    zones = [getattr(value, "tzinfo", None) for value in values]
    return _in_zone(values, [zone and str(zone) for zone in zones], refuse, by_calendar)


def _kind(kind: type) -> str | None:
    import pandas as pd

    for name, kinds in (
        (None, bool),
        ("duration", datetime.timedelta | np.timedelta64),
        ("number", numbers.Real | Decimal),
        ("date", datetime.date | np.datetime64),
        ("period", pd.Period),
        ("text", str),
    ):
        if issubclass(kind, kinds):
            return name
    return None


def _in_zone(
    values: list[Any], zones: Sequence[str | None], refuse: Refusal, by_calendar: bool
) -> Times:
    """Dates in the zone that they share, or else in UTC."""
    import pandas as pd

    for row in (at for at, zone in enumerate(zones) if (zone is None) != (zones[0] is None)):
        cause = f"of the times {values[0]!r} and {values[row]!r}, only one has a time zone"
        raise refuse(row, f"{cause}; give a zone to all, or to none")
    form = "ISO8601" if isinstance(values[0], str) else None
    is_aware = zones[0] is not None
    times = pd.to_datetime(values, utc=is_aware, format=form, errors="coerce", cache=False)
    if times.hasnans:  # pandas 2 parses into nanoseconds, which reach only from 1678 to 2261
        times = pd.DatetimeIndex(np.array(list(map(_in_microseconds, values))))
        times = times.tz_localize("UTC") if is_aware else times
    for row in np.flatnonzero(times.isna())[:1]:
        raise refuse(row, f"the time {values[row]!r} is no date; {_FORMS}")
    if len(set(zones)) == 1:
        return times.tz_convert(pd.Timestamp(values[0]).tz) if is_aware else times
    if by_calendar:
        _warn_of_other_days(values, times)
    return times


def _in_microseconds(value: Any) -> np.datetime64:
    import pandas as pd

    with suppress(ValueError):
        if isinstance(value, str):  # which pandas would also try in other orders
            value = datetime.datetime.fromisoformat(value if value[7:] else f"{value}-01")
        return pd.Timestamp(value).asm8.astype("M8[us]")
    return np.datetime64("NaT", "us")


def _warn_of_other_days(values: list[Any], times: Times) -> None:
    for value, day in zip(
        values, np.datetime_as_string(times.tz_convert(None).to_numpy(), "D"), strict=True
    ):
        if not day.startswith(str(value)[:10]):
            warn(
                f"the times have several offsets, so days go by UTC, and {value} counts on {day}; "
                "to go by local days, leave out the offsets, or convert all times to one zone"
            )
            return


def _of_text(texts: list[str], refuse: Refusal) -> list[datetime.datetime]:
    readings = _readings(texts)
    if not readings:
        row = _first_misfit(texts)
        cause = f"the time {texts[row]!r} is no whole date, or not in the form and zone of the rest"
        raise refuse(row, f"{cause}; {_FORMS}")
    usual = usual_reading(readings, texts[0])
    if len(readings) > 1:
        one, other = (usual or readings[0]), next(r for r in readings[::-1] if r is not usual)
        row = next(
            at for at, timestamp in enumerate(one.timestamps) if timestamp != other.timestamps[at]
        )
        days = f"{one.timestamps[row].date()}, and could be {other.timestamps[row].date()}"
        if usual is None or re.match(r"\d\d-\d\d-\d\d\b", texts[0]):
            cause = f"in {texts[row]!r}, day and month cannot be told apart, or day and year"
            raise refuse(row, f"{cause}: it could be {days}; {_FORMS}")
        warn(f"the time {texts[row]!r} is read as {days}; to be sure, write it in that form")
    return (usual or readings[0]).timestamps


def _readings(texts: Sequence[str]) -> list[Reading]:
    """Those that name a year. A period counts from its start."""
    from dateutil.parser import isoparse

    with suppress(ValueError, OverflowError):
        if all(map(_OTHER_ISO.fullmatch, texts)):
            return [Reading("ymd", list(map(isoparse, texts)))]
        if all(found := list(map(_QUARTER.fullmatch, texts))):
            quarters = [map(int, filter(None, match.groups())) for match in found if match]
            return [Reading("ym", [datetime.datetime(y, 3 * q - 2, 1) for y, q in quarters])]
    # Mar 21 may be a day, and 2021.5 the middle of a year.
    has_year = re.search(r"\d{4}(?![. ]\d+$)|[a-zA-Z](-| ?')\d\d\b", texts[0])
    return [
        each for each in date_readings(texts) if "y" in each.order and (each.order[2:] or has_year)
    ]


def _first_misfit(texts: list[str]) -> int:
    """The first text that no reading of those before it fits."""
    return bisect_left(range(len(texts)), True, key=lambda row: not _readings(texts[: row + 1]))
