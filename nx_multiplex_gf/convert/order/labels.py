"""The orders that labels may have of their own. One alone is certain; several are a doubt."""

import re
import unicodedata
from collections.abc import Hashable, Sequence, Set
from contextlib import suppress
from numbers import Real
from typing import Any, NamedTuple

from nx_multiplex_gf.convert.order.counts import count_readings
from nx_multiplex_gf.convert.order.cycles import runs_on, unwrapped
from nx_multiplex_gf.convert.order.dates import (
    Reading,
    date_readings,
    has_name_or_clock,
    usual_reading,
    without_other_words,
)
from nx_multiplex_gf.convert.order.words import has_unit, unknown_word

_MONTH_OF = {"spring": "apr", "summer": "jul", "autumn": "oct", "fall": "oct"}
_SEASON = re.compile(rf"(?<![a-z])(?:{'|'.join(_MONTH_OF)}|winter)(?![a-z])")
_COMPACT = re.compile(r"^(\D*)(\d\d)(\d\d)?((?:19|20)\d\d|(?<=\d{4})\d\d)(\D*)$")
"""Such as 15032021, 032021 and 150321."""
_WHOLE_DATE = re.compile(r"\d([-/ _])\d\d?\1\d|\d{4}\D\d\d?\D+\d|\d\D(\d\d?\D)?(19|20)\d\d")
_SHORT_DATE = re.compile(r"\d/\d|\d\d[.-]\d\d|\d\.\d\d?\.")
_LONGEST = 300
_DAY = 86_400

Order = tuple[int, ...]
"""The positions of the labels, from the first to the last."""


class Orders(NamedTuple):
    best: Order
    """That in which they come, if it is possible or if no other is more usual than the rest."""
    possible: list[Order]
    unknown: str = ""
    """A word beside the numbers that could turn their order round, as "BC" or "ago" would."""


def own_orders(labels: Sequence[Hashable]) -> Orders:
    """The order of the labels under each way of reading them as numbers, dates or counts."""
    as_given = tuple(range(len(labels)))
    if all(map(_is_quantity, labels)):
        with suppress(TypeError):
            return Orders(_sorting(labels), [_sorting(labels)])
    texts = [unicodedata.normalize("NFKC", str(label)).casefold().strip() for label in labels]
    if max(map(len, texts)) > _LONGEST:
        return Orders(as_given, [])
    usual, possible = _of_texts(texts)
    possible = list(dict.fromkeys(possible))
    if len(possible) == 1:
        is_date = (_of_dates(texts)[1] or _SEASON.search(texts[0])) and not has_unit(texts[0])
        return Orders(possible[0], possible, "" if is_date else unknown_word(texts))
    return Orders(as_given if as_given in possible else usual or as_given, possible)


def _of_texts(texts: Sequence[str]) -> tuple[Order | None, list[Order]]:
    """The order under the usual reading, if there is one, and under all readings."""
    if all(map(_SEASON.search, texts)) and (seasons := _of_seasons(texts)):
        return None, seasons
    apart = [_COMPACT.sub(r"\1\2/\3/\4\5", text) for text in texts]
    usual, dated = _of_dates(apart)
    if apart != texts and not re.search(r"\d{8}", texts[0]):
        usual = None  # six digits are a number as a rule
    elif dated and (_WHOLE_DATE.search(apart[0]) or has_name_or_clock(texts[0])):
        return usual, dated
    counted = [_sorting(keys) for keys in count_readings(texts) if len(set(keys)) == len(keys)]
    return usual or next(iter(counted), None), dated + counted


def _is_quantity(label: Any) -> bool:
    if isinstance(label, tuple):
        return all(isinstance(part, Real) for part in label)
    return not isinstance(label, str | bytes | Set) and not hasattr(label, "__fspath__")


def _sorting(keys: Sequence[Any]) -> Order:
    return tuple(sorted(range(len(keys)), key=keys.__getitem__))


def _of_dates(texts: Sequence[str]) -> tuple[Order | None, list[Order]]:
    first = texts[0]
    if not (_WHOLE_DATE.search(first) or _SHORT_DATE.search(first) or has_name_or_clock(first)):
        return None, []
    readings = [r for r in date_readings(without_other_words(texts)) if len(set(r.timestamps)) > 1]
    usual = usual_reading(readings, texts[0])
    possible = [order for each in readings for order in _in_time(each)]
    return usual and _in_time(usual)[0], possible


def _of_seasons(texts: Sequence[str]) -> list[Order]:
    """A winter may begin its year or end it. The order as given holds, if either makes it right."""

    def with_winter_in(month: str) -> list[Order]:
        months = [_SEASON.sub(lambda name: _MONTH_OF.get(name[0], month), text) for text in texts]
        return _of_dates(months)[1]

    orders = with_winter_in("jan") + with_winter_in("dec")
    return [order for order in orders if order == tuple(range(len(texts)))] or orders


def _in_time(reading: Reading) -> list[Order]:
    """Months, weekdays and hours may run on past the end of their cycle, as Nov, Dec, Jan do."""
    order, as_given = _sorting(reading.timestamps), tuple(range(len(reading.timestamps)))
    if "y" in reading.order:
        return [order]
    seconds = [
        (timestamp - reading.timestamps[0]).total_seconds() for timestamp in reading.timestamps
    ]
    n_days = 366 if reading.order else 7 if max(seconds) - min(seconds) >= _DAY else 1
    if runs_on(seconds, n_days * _DAY):
        return [as_given]
    if (turned := unwrapped(seconds, n_days * _DAY)) is None:
        return [order]
    is_brief = max(turned) - min(turned) < n_days * _DAY / 3
    return [_sorting(turned), order] if is_brief else [order, _sorting(turned)]
