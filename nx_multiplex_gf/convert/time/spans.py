"""The arguments `window`, `step` and `origin`."""

import datetime
import numbers
import re
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.core.checks import positive
from nx_multiplex_gf.core.errors import MultiplexError

_DAYS = ["MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN"]
_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
_CALENDAR = {
    r"(?i:w|weeks?)": 0,
    r"M|M[SE]|(?i:mo|months?)": 1,
    r"(?i:q[se]?|quarters?)": 3,
    r"(?i:[ay][se]?|years?)": 12,
}
"""The months in each unit. A week has none."""
_ANCHORED = re.compile(r"([1-9]\d{0,3})? ?([^\s-]+)(?:-([A-Za-z]{3}))?")
_UNITS = {
    "d": "D",
    "w": "W",
    "week": "W",
    "weeks": "W",
    "t": "min",
    "l": "ms",
    "u": "us",
    "n": "ns",
}
"""As every version of pandas spells them."""
_FIXED = re.compile(
    r"(?i)(?:(?:\d+(?:\.\d*)?|\.\d+) ?[a-zµ]+(?:,? )?)*(?:\d+:\d\d:[\d.]+)?"
    r"|p(?:\d+w)?(?:\d+d)?(?:t[\d.hms]+)?"
)
"""pandas would pass over the comma of `1,5h` and the blank of `1 5h`."""


class Months(NamedTuple):
    number: int


class Windows(NamedTuple):
    """Two numbers, two `Timedelta`s or two `Months`, and the start of one window."""

    window: Any
    step: Any
    origin: Any = None
    anchor: str | None = None
    """For weeks, months and years of the calendar, a day on which one starts."""

    @property
    def starts_with_times(self) -> bool:
        """Whether the origin is one of pandas' words for the first time."""
        return isinstance(self.origin, str) and self.origin in ("start", "start_day")

    @property
    def of_numbers(self) -> bool:
        return isinstance(self.window, int | float)

    @property
    def by_calendar(self) -> bool:
        """Whether the steps are whole days or months, which follow the local clock."""
        if self.of_numbers or isinstance(self.step, Months):
            return not self.of_numbers
        return not self.step % datetime.timedelta(days=1)


def checked_windows(window: Any, step: Any, origin: Any) -> Windows:
    """The origin is checked later, against the times."""
    size, anchor = _span(window, "window")
    stride, anchor = (size, anchor) if step is None else _span(step, "step")
    both = f"window is {window!r} and step is {step!r}"
    if isinstance(size, int | float) != isinstance(stride, int | float):
        raise MultiplexError(f"{both}; give both a unit, or none")
    if isinstance(size, Months) != isinstance(stride, Months):
        raise MultiplexError(f"{both}; months differ in length, so give both in months, or neither")
    if isinstance(origin, str) and origin in ("epoch", *("start", "start_day") * bool(anchor)):
        origin = None  # pandas too keeps the weeks and months of the calendar
    return Windows(size, stride, origin, anchor)


def _span(value: Any, name: str) -> tuple[Any, str | None]:
    """A number, a `Timedelta` or `Months`, above zero; and its anchor."""
    if isinstance(value, str):
        with suppress(ValueError):
            value = int(value) if value.strip().isdecimal() else float(value)
    if not isinstance(value, np.timedelta64) and isinstance(value, numbers.Real):
        size = positive(value, name)
        return int(size) if size.is_integer() and size < 2**62 else size, None
    import pandas as pd

    if not isinstance(value, str | datetime.timedelta | np.timedelta64 | pd.offsets.BaseOffset):
        raise TypeError(f"{name} must be a number, or a span such as '1h', not {value!r}")
    given = _as_text(value)
    with suppress(ValueError, OverflowError):
        if isinstance(given, str) and (of_calendar := _of_calendar(given)):
            return of_calendar
        span = pd.Timedelta(_respelled(given) if isinstance(given, str) else given)
        if span > pd.Timedelta(0):
            return span, None
    raise MultiplexError(
        f"{name} must be a number or a span above 0, such as '20s', '1.5h', '7D', '1W', '1M', '1Q' "
        f"or '1Y', not {value!r}; origin= sets where the windows start"
    )


def _of_calendar(span: str) -> tuple[Any, str] | None:
    """As in pandas, `W-SUN` and `QE-DEC` name the last day or month, and `QS-JAN` the first."""
    import pandas as pd

    found = _ANCHORED.fullmatch(re.sub(r"^P(\d+[YM])$", r"\1", span))
    for unit, months in _CALENDAR.items():
        if found and re.fullmatch(unit, found[2]):
            count, name = int(found[1] or 1), (found[3] or "").upper()
            if not months:
                day = (_DAYS.index(name) + 1) % len(_DAYS) if name else 0
                return pd.Timedelta(weeks=count), f"1970-01-{5 + day:02}"
            is_start = found[2].upper() in ("QS", "YS", "AS")
            month = (_MONTHS.index(name) + (not is_start)) % len(_MONTHS) if name else 0
            return Months(count * months), f"1970-{1 + month:02}-01"
    return None


def _as_text(span: Any) -> Any:
    """An offset of pandas, or NumPy's weeks, months and years, as text; others as they are."""
    if isinstance(span, np.timedelta64) and (unit := np.datetime_data(span.dtype)[0]) in "WMY":
        return f"{span.astype(int)}{unit}"
    if type(span).__name__ == "DateOffset":
        return " ".join(f"{span.n * count}{unit}" for unit, count in span.kwds.items())
    return span.strip() if isinstance(span, str) else getattr(span, "freqstr", span)


def _respelled(span: str) -> str:
    """The units that every version of pandas takes. `M` is a month, and never a minute."""
    span = span if re.match(r"[\d.]|P", span) else f"1{span}"
    if not _FIXED.fullmatch(span) or re.match(r"[^P].*(?<=[\d ])M[SE]?\b", span):
        raise ValueError(span)
    if span.startswith("P"):
        return span
    if re.search(r"(?<![a-z])[ay](?![a-z])", span.lower()):  # which pandas 2 takes for 365 days
        raise ValueError(span)
    return re.sub(r"[a-z]+", lambda unit: _UNITS.get(unit[0], unit[0]), span.lower())
