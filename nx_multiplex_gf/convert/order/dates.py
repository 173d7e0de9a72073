"""Dates and times in text, under each way of reading them.

`pandas.to_datetime` settles `01/02/2021` by a guess, and finds no date within a file's name.
"""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

_MONTHS = (
    "january januar janvier enero",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_CLOCK = re.compile(
    r"(?:(?<=\d)t|(?<!\d))(\d\d?)(?=:\d\d|\s*[ap]\.?m\b)(?::(\d\d))?(?::(\d\d(?:\.\d+)?))?"
    r"(?:\s*([ap])\.?m\b\.?)?(?:z|(?<=:\d\d:\d\d)\s*([+-]\d\d):?(\d\d)|([+-]\d\d):?(00)$)?"
)
_FIELD = re.compile(r"([0-9]+)(?:st|nd|rd|th)?|([^\W\d_]+)")
_ZONE = re.compile(r"utc|gmt|[cew]es?t|[ecmp][sd]t|bst")
_YEAR_LAST = re.compile(r"(?<!\d)(\d\d)(\d\d)((?:19|20)\d\d)(?!\d)")
_DAY = 86_400
ORIGIN = datetime(2000, 1, 1)
"""Moments are seconds from it. Its year is a leap year, and serves for dates that name none."""
_FIRST_SHORT_YEAR = 69


class Reading(NamedTuple):
    """A moment for each label, and the span after which they recur, if they name no year."""

    moments: list[float]
    period: float | None = None
    has_year: bool = False


class _Parts(NamedTuple):
    words: tuple[str, ...]
    fields: list[str | int]
    """Digits as text, and the name of a month as its number."""
    weekday: int | None
    seconds: float | None


def date_readings(texts: Sequence[str]) -> Iterator[Reading]:
    """Each usual reading under which all the texts are dates or times, amid the same words."""
    texts = [_YEAR_LAST.sub(r"\1/\2/\3", text) for text in texts]
    labels = [_parts(text) for text in texts]
    if len({label.words for label in labels}) > 1:
        return
    if not any(label.fields for label in labels):
        yield from _times_of_week(labels)
        return
    for order in _field_orders(texts[0], labels[0].fields):
        try:
            moments = [_moment(label, order) for label in labels]
        except ValueError:
            continue
        yield Reading(moments, None if "y" in order else 366 * _DAY, "y" in order)


def _named(names: Sequence[str]) -> dict[str, int]:
    """The position of each name, and of each short form that fits no other."""
    found: dict[str, set[int]] = {}
    for position, spellings in enumerate(names):
        for name in spellings.split():
            for short in (name[:3], name[:4], name):
                found.setdefault(short, set()).add(position)
    return {name: min(positions) for name, positions in found.items() if len(positions) == 1}


_MONTH, _WEEKDAY = _named(_MONTHS), _named(_WEEKDAYS) | {"thurs": 3}


def _parts(text: str) -> _Parts:
    clock = _CLOCK.search(text)
    fields: list[str | int] = []
    words, weekday = [], None
    for digits, word in _FIELD.findall(_CLOCK.sub(" ", text, count=1)):
        if digits or word in _MONTH:
            fields.append(digits or _MONTH[word] + 1)
        elif word in _WEEKDAY:
            weekday = _WEEKDAY[word]
        elif not (clock and _ZONE.fullmatch(word)):
            words.append(word)
    return _Parts(tuple(words), fields, weekday, _seconds(clock) if clock else None)


def _seconds(clock: re.Match[str]) -> float:
    hour, minute, second, half, *zone = clock.groups()
    hours = int(hour) % 12 + 12 * (half == "p") if half else int(hour)
    ahead = int("".join(filter(None, zone)) or 0)
    minutes = int(minute or 0) - (1 if ahead > 0 else -1) * (
        abs(ahead) // 100 * 60 + abs(ahead) % 100
    )
    return 3600 * hours + 60 * minutes + float(second or 0)


def _times_of_week(labels: Sequence[_Parts]) -> Iterator[Reading]:
    moments = [_DAY * (label.weekday or 0) + (label.seconds or 0) for label in labels]
    if all(label.weekday is not None for label in labels):
        yield Reading(moments, 7 * _DAY)
    elif all(label.weekday is None and label.seconds is not None for label in labels):
        yield Reading(moments, _DAY if max(moments) < _DAY else None)


def _field_orders(text: str, fields: Sequence[str | int]) -> Sequence[str]:
    """The orders of day, month and year in which people write a date like this one."""
    named = any(isinstance(field, int) for field in fields)
    if len(fields) == 3:
        if re.search(r"\d\.\d\d?\.\d", text) and len(str(fields[0])) < 4:
            return ("dmy",)
        short_year_first = not named and "/" not in text
        return ("dmy", "mdy", *["ymd"] * short_year_first)
    if len(fields) != 2:
        return ("m",) if named else ()
    if any(len(str(field)) == 4 for field in fields) or re.search(r"[a-z](-| ?')\d\d\b", text):
        return ("my",)  # Excel's Mar-21 too
    if re.search(r"\d\.\d\d?\.", text):
        return ("dm",)
    return ("dm", "md") if named or "/" in text else ()


def _moment(label: _Parts, order: str) -> float:
    fields = label.fields
    if fields and len(str(fields[0])) == 4:
        order = "ymd"[: len(order)]
    by_name = dict(zip(order, fields, strict=True))
    if any(isinstance(field, int) for name, field in by_name.items() if name != "m"):
        raise ValueError("the name of a month stands where a number should")
    year = str(by_name.get("y", ORIGIN.year))
    if len(year) not in (2, 4) or any(len(str(by_name.get(name, ""))) > 2 for name in "md"):
        raise ValueError("too many digits, or too few")
    century = 0 if len(year) == 4 else 2000 if int(year) < _FIRST_SHORT_YEAR else 1900
    day = datetime(century + int(year), int(by_name["m"]), int(by_name.get("d", 1)))
    return (day - ORIGIN) / timedelta(seconds=1) + (label.seconds or 0)
