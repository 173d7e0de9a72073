"""Dates in text. dateutil reads them, but guesses the order of their fields; here each is tried."""

import datetime
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from dateutil import parser

_OTHER_MONTHS = (
    *("januar janvier enero", "februar février febrero", "märz mrz mars marzo", "avril abril"),
    *("mai mayo", "juni juin junio", "juli juillet julio", "août agosto", "septembre septiembre"),
    *("oktober octobre octubre", "novembre noviembre", "dezember décembre diciembre"),
)
_CLOCK = re.compile(
    r"(?i)(?<!\d)(\d\d?(?::\d\d(?::\d\d(?:[.,]\d+)?)?|(?=\s*[ap]\.?m\b))(?:\s*[ap]\.?m\b\.?)?)"
    r"\s*(?:(?:gmt|utc)?([+-]\d\d?:?(?:\d\d)?)(?![\d/.-])(?:\s*\(.*\)|\s+(?:utc|[a-z]{2,4}t)$)?"
    r"|(?!oct|sat|sept|août)(z|utc|msk|[a-z]{2,4}t)\b)?"
)
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_ORDERS = {0: [""], 1: ["m"], 2: ["dm", "md", "my", "ym"], 3: ["dmy", "mdy", "ymd"]}
_MONDAY = datetime.datetime(2024, 1, 1)
"""It gives the fields that a text lacks. Its year is a leap year."""
_FIRST_SHORT_YEAR = 69
_HALF_A_CENTURY = datetime.timedelta(days=50 * 365)


class _Words(parser.parserinfo):
    JUMP = (*parser.parserinfo.JUMP, "de", "del", "le", "um", "uhr", *"年月日년월일")
    WEEKDAYS = tuple((*names, names[1][:4], names[1][:5]) for names in parser.parserinfo.WEEKDAYS)
    MONTHS = tuple(
        tuple({name[:end] for name in (*names, *others.split()) for end in (3, 4, None)} - {"jui"})
        for names, others in zip(parser.parserinfo.MONTHS, _OTHER_MONTHS, strict=True)
    )


_WORDS = _Words()


class Reading(NamedTuple):
    """A timestamp for each text, with the fields in one order, such as `dmy`."""

    order: str
    timestamps: list[datetime.datetime]


def date_readings(texts: Sequence[str]) -> list[Reading]:
    """The distinct readings that fit all the texts, if all have an offset or all name one zone."""
    days, clocks = zip(*map(_day_and_clock, texts), strict=True)
    try:
        times = {clock: _time(*clock) for clock in set(clocks)}
    except (ValueError, OverflowError):
        return []
    if len({clock[2].upper() if zone is None else None for clock, (_, zone) in times.items()}) > 1:
        return []
    readings: list[Reading] = []
    for order, dates in _day_readings(list(dict.fromkeys(days)), all(clock[0] for clock in times)):
        timestamps = [
            (dates[day] + since).replace(tzinfo=zone)
            for day, (since, zone) in zip(days, map(times.__getitem__, clocks), strict=True)
        ]
        if all(timestamps != other.timestamps for other in readings):
            readings.append(Reading(order, timestamps))
    return readings


def usual_reading(readings: Sequence[Reading], example: str) -> Reading | None:
    """The one that custom prefers: the year last, the day first between points, and Mar-21."""
    orders = {"dm", "md", "dmy", "mdy"}
    if re.search(r"\d\.\d\d?\.", example):
        orders = {"dm", "dmy"}
    elif re.search(r"(?i)[a-z](-| ?')\d\d\b", example):
        orders = {"my", "dmy", "mdy"}
    usual = [each for each in readings if each.order in orders] or readings
    return usual[0] if len({each.order for each in usual}) == 1 else None


def without_other_words(texts: Sequence[str]) -> list[str]:
    """The texts without the words that all of them have, and that belong to no date."""
    shared = set.intersection(*(set(_TOKEN.findall(_CLOCK.sub(" ", text))) for text in texts))
    others = {word for word in shared if word.isalpha() and not _is_of_a_date(word)}
    return [_TOKEN.sub(lambda word: " " if word[0] in others else word[0], text) for text in texts]


def has_name_or_clock(text: str) -> bool:
    words = _TOKEN.findall(text)
    return bool(_CLOCK.search(text)) or any(_WORDS.month(w) or _is_weekday(w) for w in words)


def _is_weekday(word: str) -> bool:
    return _WORDS.weekday(word) is not None


def _is_of_a_date(word: str) -> bool:
    return bool(_WORDS.month(word) or _is_weekday(word) or _WORDS.ampm(word) is not None)


def _day_and_clock(text: str) -> tuple[str, tuple[str, ...]]:
    """Apart, as many events share a day. The clock is a time, an offset and the name of a zone."""
    clock = _CLOCK.search(text)
    if clock is None:
        return text, ("", "", "")
    return f"{text[: clock.start()]} {text[clock.end() :]}", clock.groups("")


def _time(clock: str, offset: str, name: str) -> tuple[datetime.timedelta, Any]:
    """The time since midnight, and its zone. A name such as CST fits several, so it gives none."""
    offset = "Z" if name.upper() in ("Z", "UTC", "GMT") else offset
    is_midnight = clock in ("24:00", "24:00:00")
    text = ("00:00" if is_midnight or not clock else clock) + offset
    try:
        time = datetime.time.fromisoformat(text)  # many times as fast
    except ValueError:
        time = parser.parse(text).timetz()
    since = datetime.datetime.combine(_MONDAY, time, None) - _MONDAY
    ahead = time.utcoffset()
    zone = None if ahead is None else datetime.timezone(ahead)
    return since + datetime.timedelta(days=is_midnight), zone


def _day_readings(
    days: list[str], has_clocks: bool
) -> Iterator[tuple[str, dict[str, datetime.datetime]]]:
    """Short years are from 1969 to 2068; or all of one century, if they would be far apart."""
    words = _TOKEN.findall(days[0])
    n_fields = sum(bool(word.isdigit() or _WORDS.month(word)) for word in words)
    if n_fields < 2 and not (has_name_or_clock(days[0]) or (has_clocks and not words)):
        return
    for order in _ORDERS.get(n_fields, ()):
        for first_year in (_FIRST_SHORT_YEAR, 0):
            with suppress(ValueError, OverflowError):
                dates = {day: _day(day, order, first_year) for day in days}
                yield order, dates
                if max(dates.values()) - min(dates.values()) > _HALF_A_CENTURY:
                    continue
            break


def _day(text: str, order: str, first_year: int) -> datetime.datetime:
    """The date, if its fields stand in this order and the text holds nothing else."""
    words = _TOKEN.findall(text)
    places = [at for at, word in enumerate(words) if word.isdigit() or _WORDS.month(word)]
    for field, at in zip(order, places, strict=True):
        if field == "y" and len(words[at]) == 2:
            words[at] = ("19" if int(words[at]) >= first_year else "20") + words[at]
        if words[at].isdigit() and len(words[at]) not in ((4,) if field == "y" else (1, 2)):
            raise ValueError("too many digits, or too few")
    if not words:
        return _MONDAY
    day = parser.parse(" ".join(words), _WORDS, default=_MONDAY, dayfirst=order[:1] == "d")
    read = {"d": day.day, "m": day.month, "y": day.year}
    if [_WORDS.month(words[at]) or int(words[at]) for at in places] != [read[f] for f in order]:
        raise ValueError("the fields stand in another order")
    return day
