"""The lifetimes that GEXF and Pajek give to nodes, edges and weights."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.convert.time.timestamps import as_times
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


Life = Sequence[Spell]
"""With no spells, it is always."""

_Stretch = tuple[int, int, float]
"""From one half step up to another, and a weight. The time of rank r is the step from 2r."""


def in_spells(
    name: str,
    table: EdgeTable,
    is_arc: BoolArray,
    lives: Sequence[Sequence[Life]],
    request: Request,
) -> EdgeTable:
    """Each row in the windows in which all its lives hold: its own, its nodes' and its weight's.

    The table's layers are tuples of further aspects, which may be empty.
    """
    assert request.windows is not None
    distinct = {id(life): life for own in lives for life in own if life}
    texts = list({x: 0 for life in distinct.values() for spell in life for x in spell[:2] if x})
    if not texts:
        raise MultiplexError(f"{name} gives its edges no times; leave out window=")

    def refuse(_: int, cause: str) -> MultiplexError:
        return MultiplexError(f"{name}: {cause}")

    times = as_times(as_numbers(texts, ".", refuse), refuse, request.windows.by_calendar)
    _, example, ranks = np.unique(np.asarray(times), return_index=True, return_inverse=True)
    rank = dict(zip(texts, ranks.tolist(), strict=True))
    for spell in (spell for life in distinct.values() for spell in life):
        if spell.start and spell.end and rank[spell.end] < rank[spell.start]:
            raise refuse(0, f"a spell ends at {spell.end}, before its start {spell.start}")
    found: list[tuple[Any, ...]] = []
    for row, own in enumerate(lives):
        stretches = [(0, 2 * len(example) - 1, float(table.weight[row]))]
        for life in filter(None, own):
            stretches = list(_within(stretches, life, rank))
            if len(stretches) > 1:
                require_room(name, len(found) + len(stretches), _BYTES_PER_SPELL, "spells")
        found += [(row, *stretch) for stretch in stretches]
    if not found:
        raise MultiplexError(f"{name} has no edge at a time at which both its nodes exist")
    rows, start, end, weight = map(np.array, zip(*found, strict=True))
    intervals = Intervals(times[example[start // 2]], times[example[end // 2]], end % 2 == 1)
    columns = {part: getattr(table, part)[rows] for part in ("source", "target", "layer")}
    table, at = in_windows(replace(table, **columns, weight=weight), intervals, request.windows)
    return replace(with_arcs(table, is_arc[rows][at]), declared_nodes=True)


def _within(stretches: list[_Stretch], life: Life, rank: dict[str, int]) -> Iterator[_Stretch]:
    for low, high, weight in stretches:
        for spell in life:
            start = max(low, 2 * rank[spell.start]) if spell.start else low
            end = min(high, 2 * rank[spell.end] + spell.closed) if spell.end else high
            if start < end:
                yield start, end, weight if spell.weight is None else spell.weight
