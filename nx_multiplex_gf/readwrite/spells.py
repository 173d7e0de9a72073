"""The lifetimes that GEXF and Pajek give to nodes, edges and weights."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.convert.time.timestamps import as_times, in_time_zone
from nx_multiplex_gf.convert.time.windows import Intervals, in_windows
from nx_multiplex_gf.core.assemble import EdgeTable, with_arcs
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import BoolArray
from nx_multiplex_gf.readwrite.events import as_numbers
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import require_room

_BYTES_PER_SPELL = 300


class Spell(NamedTuple):
    """With no start or no end, it reaches the first or the last time in the file."""

    start: str | None
    end: str | None
    closed: bool = True
    """Whether the end itself belongs to it."""
    weight: Any = None
    is_default: bool = False
    """Its weight holds only in windows in which the edge has no other."""


Life = Sequence[Spell]
"""With no spells, it is always."""

_Stretch = tuple[int, int, float, bool]
"""Two half steps, a weight, and whether it is a default. The time of rank r is the step from 2r."""


def in_spells(
    name: str,
    table: EdgeTable,
    is_arc: BoolArray,
    lives: Sequence[Sequence[Life]],
    request: Request,
    zone: str | None = None,
) -> EdgeTable:
    """Each row once in each window in which its own life, its nodes' and its weight's all hold.

    Of several weights in a window it takes the largest. `zone` is that of times that give none.
    The table's layers are tuples of further aspects, which may be empty.
    """
    assert request.windows is not None
    distinct = {id(life): life for own in lives for life in own if life}
    texts = list({x: 0 for life in distinct.values() for spell in life for x in spell[:2] if x})
    if not texts:
        raise MultiplexError(f"{name} gives its edges no times; leave out window=")

    def refuse(_: int, cause: str) -> MultiplexError:
        return MultiplexError(f"{name}: {cause}")

    values = as_numbers(texts, ".", refuse)
    if zone is not None and isinstance(values[0], str):
        values = in_time_zone(values, zone, refuse)
    times = as_times(values, refuse, request.windows.by_calendar)
    _, example, ranks = np.unique(np.asarray(times), return_index=True, return_inverse=True)
    rank = dict(zip(texts, ranks.tolist(), strict=True))
    for spell in (spell for life in distinct.values() for spell in life):
        if spell.start and spell.end and rank[spell.end] < rank[spell.start]:
            raise refuse(0, f"a spell ends at {spell.end}, before its start {spell.start}")
    found: list[tuple[Any, ...]] = []
    for row, own in enumerate(lives):
        stretches = [(0, 2 * len(example) - 1, float(table.weight[row]), False)]
        for life in filter(None, own):
            stretches = list(_within(stretches, life, rank))
            if len(stretches) > 1:
                require_room(name, len(found) + len(stretches), _BYTES_PER_SPELL, "spells")
        found += [(row, *stretch) for stretch in stretches]
    if not found:
        raise MultiplexError(f"{name} has no edge at a time at which both its nodes exist")
    rows, start, end, weight, is_default = map(np.array, zip(*found, strict=True))
    intervals = Intervals(times[example[start // 2]], times[example[end // 2]], end % 2 == 1)
    columns = {part: getattr(table, part)[rows] for part in ("source", "target", "layer")}
    table, at = in_windows(replace(table, **columns, weight=weight), intervals, request.windows)
    row = rows[at]
    order = np.lexsort((-table.weight, -abs(table.weight), is_default[at], table.layer, row))
    is_first = np.diff([row[order], table.layer[order]], prepend=-1).any(axis=0)
    kept = order[is_first]
    once = {part: getattr(table, part)[kept] for part in (*columns, "weight")}
    return replace(with_arcs(replace(table, **once), is_arc[row[kept]]), declared_nodes=True)


def _within(stretches: list[_Stretch], life: Life, rank: dict[str, int]) -> Iterator[_Stretch]:
    for low, high, weight, _ in stretches:
        for spell in life:
            start = max(low, 2 * rank[spell.start]) if spell.start else low
            end = min(high, 2 * rank[spell.end] + spell.closed) if spell.end else high
            if start < end:
                own = weight if spell.weight is None else spell.weight
                yield start, end, own, spell.is_default
