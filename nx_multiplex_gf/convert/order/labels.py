"""The order that labels have of their own: as numbers, as dates, or by the numbers in them."""

import re
import unicodedata
from collections.abc import Hashable, Iterator, Sequence, Set
from contextlib import suppress
from itertools import chain, islice
from numbers import Real
from typing import Any

import numpy as np

from nx_multiplex_gf.convert.order.dates import Reading, date_readings
from nx_multiplex_gf.convert.order.words import in_digits, in_seconds

_NUMBER = re.compile(r"(\D*?)((?<![^\s=(])[-+])?(\d{1,30}(?:[.,]\d+)?(?:e[-+]\d+)?)(\D*)")
_YEAR = re.compile(r"(1[5-9]|20)\d\d")
_MONTH_OF = {"spring": "apr", "summer": "jul", "autumn": "oct", "fall": "oct"}
_SEASON = re.compile(rf"(?<![a-z])(?:{'|'.join(_MONTH_OF)}|winter)(?![a-z])")
_LONGEST = 300

Order = tuple[int, ...]
"""The positions of the labels, from the first to the last."""


def own_orders(labels: Sequence[Hashable]) -> list[Order]:
    """No order, or one; or several, where day and month, or the turn of the year, are unclear."""
    if all(map(_is_quantity, labels)):
        with suppress(TypeError):
            return [_sorting(labels)]
    texts = [unicodedata.normalize("NFKC", str(label)).casefold().strip() for label in labels]
    if max(map(len, texts)) > _LONGEST:
        return []
    dated = _of_seasons(texts) or _of_dates(texts)
    readings = chain(_number_readings(texts), _readings_of_words(texts))
    counted = (_sorting(keys) for keys in readings if _are_distinct(keys))
    return list(dict.fromkeys(dated)) or list(islice(counted, 1))


def _is_quantity(label: Any) -> bool:
    if isinstance(label, tuple):
        return all(isinstance(part, Real) for part in label)
    return not isinstance(label, str | bytes | Set) and not hasattr(label, "__fspath__")


def _are_distinct(keys: Sequence[Hashable]) -> bool:
    return len(set(keys)) == len(keys)


def _sorting(keys: Sequence[Any]) -> Order:
    return tuple(sorted(range(len(keys)), key=keys.__getitem__))


def _of_dates(texts: Sequence[str]) -> list[Order]:
    readings = (each for each in date_readings(texts) if len(set(each.moments)) > 1)
    return [order for each in readings for order in _in_time(each)]


def _of_seasons(texts: Sequence[str]) -> list[Order]:
    """A winter may begin its year or end it. The order as given holds, if either makes it right."""
    if not all(map(_SEASON.search, texts)):
        return []

    def as_months(winter: str) -> list[str]:
        return [_SEASON.sub(lambda name: _MONTH_OF.get(name[0], winter), text) for text in texts]

    orders = _of_dates(as_months("jan")) + _of_dates(as_months("dec"))
    return [order for order in orders if order == tuple(range(len(texts)))] or orders


def _in_time(reading: Reading) -> list[Order]:
    """Months, weekdays and hours may run on past the end of their cycle, as Nov, Dec, Jan do."""
    order, period = _sorting(reading.moments), reading.period
    as_given = tuple(range(len(order)))
    if period is None or order == as_given:
        return [order]
    steps = np.diff(reading.moments) % period
    if steps.max() <= period / 2 and steps.sum() < period:
        return [as_given]
    gaps = np.diff(sorted(reading.moments))
    start = int(gaps.argmax()) + 1
    turned, across = order[start:] + order[:start], period - gaps.sum()
    if gaps.max() > 2 * period / 3:
        return [turned]
    # September to June runs as evenly across New Year as elsewhere, and has its break in summer.
    runs_on = across <= 1.2 * np.median(gaps) and gaps.max() > 1.5 * across
    return [order, turned] if runs_on else [order]


def _number_readings(texts: Sequence[str]) -> Iterator[list[Any]]:
    """The one number in each text, as in `t=0.5`; or else its whole numbers, a year first."""
    found = [match for text in texts if (match := _NUMBER.fullmatch(text))]
    if len(found) == len(texts) and len({_words(match[1] + match[4]) for match in found}) == 1:
        yield [float((match[2] or "") + match[3].replace(",", ".")) for match in found]
    rows = [re.findall(r"\d+", text) for text in texts]
    if len({(_words(text), len(row)) for text, row in zip(texts, rows, strict=True)}) == 1:
        columns = sorted(
            zip(*rows, strict=True), key=lambda own: not all(map(_YEAR.fullmatch, own))
        )
        yield [tuple(int(column[at]) for column in columns) for at in range(len(texts))]


def _readings_of_words(texts: Sequence[str]) -> Iterator[list[Any]]:
    if spans := in_seconds(texts):
        yield spans
    if numbered := in_digits(texts):
        yield from _number_readings(numbered)


def _words(text: str) -> str:
    return re.sub(r"(?<=\d)(st|nd|rd|th)\b|^(st|nd|rd|th)\b|[\W\d_]", "", text)
