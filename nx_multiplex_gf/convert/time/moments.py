"""The times of events as numbers, dates or durations, and the spans that measure them."""

import datetime
import numbers
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from nx_multiplex_gf.convert.order.dates import ORIGIN, date_readings
from nx_multiplex_gf.core.checks import positive
from nx_multiplex_gf.core.errors import MultiplexError

Times: TypeAlias = Any
"""An array of numbers, a `DatetimeIndex` or a `TimedeltaIndex`."""
Refusal: TypeAlias = Callable[[int, str], MultiplexError]
"""The error for a row and a cause."""

_ISO = re.compile(r"\d{4}-\d\d(?:-\d\d(?:[T ]\d\d[\d:.]*\s*(Z|[+-]\d\d:?(?:\d\d)?)?)?)?")
_ZONE = re.compile(r"(?i):\d\d(?:\.\d+)?\s*(?:[ap]m\s*)?(z|[+-]\d\d:?\d\d|[a-z]{3,4})$")
_FORMS = "give numbers, or dates such as 2021-03-01 09:30"


def checked_span(value: Any, name: str) -> Any:
    """A number or a `Timedelta`, above zero."""
    if isinstance(value, str):
        with suppress(ValueError):
            value = int(value) if value.strip().isdecimal() else float(value)
    if not isinstance(value, np.timedelta64) and isinstance(value, numbers.Real):
        size = positive(value, name)
        return int(size) if size.is_integer() and size < 2**62 else size
    import pandas as pd

    if not isinstance(value, str | datetime.timedelta | np.timedelta64 | pd.DateOffset):
        raise TypeError(f"{name} must be a number, or a span such as '1h', not {value!r}")
    with suppress(ValueError, OverflowError):
        span = pd.Timedelta(_respelled(value) if isinstance(value, str) else value)
        if span > pd.Timedelta(0):
            return span
    raise MultiplexError(
        f"{name} must be a number or a fixed span above 0, such as '20s', '15min', '1h' or '7D', "
        f"not {value!r}; months and years differ in length, so make them a column of layers"
    )


def _respelled(span: str) -> str:
    """The units that every version of pandas takes. `M` could be a month, so it is none."""
    if re.search(r"(?<![A-Za-z])M[SE]?\b", span):
        raise ValueError(span)
    span = re.sub(r"(?<![a-z])(d|w)(?![a-z])", lambda unit: unit[0].upper(), span.strip().lower())
    span = re.sub(r"weeks?", "W", span)
    return f"1{span}" if span[:1].isalpha() else span


def as_times(column: Any, refuse: Refusal) -> Times:
    """A column of pandas, or a list, of numbers, dates, text of dates, or durations."""
    import pandas as pd

    kind = column.dtype.kind if hasattr(column, "dtype") else "O"
    if kind in "iuf" and not column.hasnans:
        times = column.to_numpy()
    elif kind in "Mm":
        times = pd.DatetimeIndex(column) if kind == "M" else pd.TimedeltaIndex(column)
    elif isinstance(column, list):
        times = _of_objects(column, refuse)
    else:
        codes, values = pd.factorize(column, use_na_sentinel=False)
        times = _of_objects(values.tolist(), lambda at, why: refuse((codes == at).argmax(), why))
        times = times[codes]
    missing = ~np.isfinite(times) if isinstance(times, np.ndarray) else times.isna()
    for row in np.flatnonzero(missing)[:1]:
        raise refuse(row, f"the time is {times[row]}; {_FORMS}")
    return times


def _of_objects(values: list[Any], refuse: Refusal) -> Times:
    import pandas as pd

    kinds = {kind: _kind(kind) for kind in set(map(type, values))}
    kind = kinds[type(values[0])]
    if len(set(kinds.values())) > 1 or not kind:
        row = next(at for at, x in enumerate(values) if not kind or kinds[type(x)] != kind)
        raise refuse(row, f"the time is {values[row]!r}; {_FORMS}, all of one kind")
    if kind == "number":
        times = np.array(values)
        return times.astype(float) if times.dtype == object else times
    if kind == "duration":
        return pd.TimedeltaIndex(values)
    if kind == "text":
        return _of_text([text.strip() for text in values], refuse)
    zones = [getattr(value, "tzinfo", None) for value in values]
    return _in_zone(values, [zone and str(zone) for zone in zones], refuse)


def _kind(kind: type) -> str | None:
    for name, kinds in (
        (None, bool),
        ("duration", datetime.timedelta | np.timedelta64),
        ("number", numbers.Real | Decimal),
        ("date", datetime.date | np.datetime64),
        ("text", str),
    ):
        if issubclass(kind, kinds):
            return name
    return None


def _in_zone(values: list[Any], zones: Sequence[str | None], refuse: Refusal) -> Times:
    """Dates in the zone that they share, or else in UTC."""
    import pandas as pd

    _require_zones(values, zones, refuse)
    form = "ISO8601" if isinstance(values[0], str) else None
    times = pd.to_datetime(values, utc=zones[0] is not None, format=form, errors="coerce")
    for row in np.flatnonzero(times.isna())[:1]:
        raise refuse(row, f"the time {values[row]!r} is no date; {_FORMS}")
    shared = zones[0] is not None and len(set(zones)) == 1
    return times.tz_convert(pd.Timestamp(values[0]).tz) if shared else times


def _require_zones(values: list[Any], zones: Sequence[str | None], refuse: Refusal) -> None:
    for row in (at for at, zone in enumerate(zones) if (zone is None) != (zones[0] is None)):
        cause = f"of the times {values[0]!r} and {values[row]!r}, only one has a time zone"
        raise refuse(row, f"{cause}; give a zone to all, or to none")


def _of_text(texts: list[str], refuse: Refusal) -> Times:
    import pandas as pd

    found = list(map(_ISO.fullmatch, texts))
    if all(found):
        return _in_zone(texts, [match[1] for match in found if match], refuse)
    zones = [match[1] if (match := _ZONE.search(text)) else None for text in texts]
    _require_zones(texts, zones, refuse)
    readings = _readings(texts)
    if not readings or len({zone for zone in zones if zone and zone.isalpha()}) > 1:
        row = next((at for at, text in enumerate(texts) if not _readings([texts[0], text])), 0)
        cause = f"the time {texts[row]!r} is no whole date, or not in the form and zone of the rest"
        raise refuse(row, f"{cause}; {_FORMS}")
    if len(readings) > 1:
        row = int(np.ptp(list(readings), axis=0).argmax())
        raise refuse(row, f"in {texts[row]!r}, day and month cannot be told apart; {_FORMS}")
    micros = np.round(np.array(readings.pop()) * 1e6).astype("timedelta64[us]")
    times = pd.DatetimeIndex(np.datetime64(ORIGIN) + micros)
    return times.tz_localize("UTC") if zones[0] and zones[0][0] in "+-zZ" else times


def _readings(texts: Sequence[str]) -> set[tuple[float, ...]]:
    readings = date_readings([text.casefold() for text in texts])
    return {tuple(each.moments) for each in readings if each.has_year}
