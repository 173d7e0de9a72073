"""The names of layers, with times shown as times."""

import numbers
from collections.abc import Sequence
from datetime import UTC, date, datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.drawing.text import shown
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.graph.timeline import timeline_of

_EPOCH = datetime(1970, 1, 1)
_PLAUSIBLE = [datetime(year, 1, 1, tzinfo=UTC).timestamp() for year in (1990, 2040)]
_UNITS = {"seconds": 1, "milliseconds": 10**3, "microseconds": 10**6, "nanoseconds": 10**9}


class LayerNames(NamedTuple):
    names: list[str]
    note: str = ""
    """The guess that was made, which whoever shows the names must show too."""
    has_clock: bool = False
    """Whether each name is a date, a blank, and a time of day."""


def layer_names(graph: MultiplexGraph, longest: int = 48) -> LayerNames:
    """Along a chain, numbers that all fall in 1990 to 2039 as Unix times are read so."""
    layers: Sequence[Any] = graph.layers
    line = timeline_of(graph)
    at = line.aspect if line else None
    times = layers if at is None else [layer[at] for layer in layers]
    unit = _unix_unit(times) if line else None
    if unit:
        times = [_EPOCH + timedelta(seconds=float(time) / _UNITS[unit]) for time in times]
    texts = _as_moments(times)
    if texts is None:
        return LayerNames(shown(layers, longest))
    note = f"read as Unix times in {unit}, and shown in UTC" if unit else ""
    if at is None:
        return LayerNames(shown(texts, longest), note, " " in texts[0])
    named = [(*old[:at], text, *old[at + 1 :]) for old, text in zip(layers, texts, strict=True)]
    return LayerNames(shown(named, longest), note)


def without_repeated_dates(names: Sequence[str]) -> list[str]:
    """Of names that have a clock, only the first of each day keeps its date."""
    parts = [name.partition(" ") for name in names]
    return [
        clock if at and day == parts[at - 1][0] else names[at]
        for at, (day, _, clock) in enumerate(parts)
    ]


def _unix_unit(times: Sequence[Any]) -> str | None:
    if not all(isinstance(time, numbers.Real) for time in times) or all(map(_spells_hour, times)):
        return None
    first, last = _PLAUSIBLE
    fits = (u for u, size in _UNITS.items() if all(first <= t / size < last for t in times))
    return next(fits, None)


def _spells_hour(number: Any) -> bool:
    """Whether it may be YYYYMMDDHH, which has the size of a Unix time."""
    month, day, hour = number // 10**4 % 100, number // 100 % 100, number % 100
    return 1900 <= number // 10**6 < 2100 and 1 <= month <= 12 and 1 <= day <= 31 and hour < 24


def _as_moments(times: Sequence[Any]) -> list[str] | None:
    """All to one precision, the coarsest that loses nothing; None unless they stay distinct."""
    times = [t.astype("M8[us]").item() if isinstance(t, np.datetime64) else t for t in times]
    if not all(isinstance(time, date) for time in times):
        return None
    texts = [
        f"{t:%Y-%m-%d %H:%M:%S.%f}" if isinstance(t, datetime) else f"{t} 00:00:00.000000"
        for t in times
    ]
    for zeros in ("000", ".000", ":00", " 00:00"):
        if not all(text.endswith(zeros) for text in texts):
            break
        texts = [text.removesuffix(zeros) for text in texts]
    return texts if len(set(texts)) == len(set(times)) else None
