"""Node, edge and graph attributes, which ride along and which no solver reads."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from nx_multiplex_gf.core.types import IntArray

Edge: TypeAlias = tuple[Hashable, Hashable]

_CONTAINERS = frozenset({list, dict, set, bytearray, np.ndarray})


@dataclass(frozen=True)
class LayerAttributes:
    """The attributes of one layer. They go by label, so they hold for any selection of nodes."""

    graph: dict[Any, Any] = field(default_factory=dict)
    node: dict[Any, dict[Hashable, Any]] = field(default_factory=dict)
    """Attribute name → node → value. Layers may share one table."""
    edge: Mapping[Any, Mapping[Edge, Any]] = field(default_factory=dict)
    """Attribute name → edge → value. An undirected edge may stand either way round."""


@dataclass(frozen=True, eq=False)
class EdgeValues(Mapping[Edge, Any]):
    """One attribute by edge, kept as a column until it is read: most graphs are never exported.

    None is no value. Of parallel edges, the last that has a value gives it.
    """

    nodes: Sequence[Hashable]
    source: IntArray
    target: IntArray
    column: Sequence[Any]
    directed: bool = False

    @cached_property
    def _by_edge(self) -> dict[Edge, Any]:
        ends = np.array([self.source, self.target])
        first, second = (ends if self.directed else np.sort(ends, axis=0)).tolist()
        rows = zip(first, second, self.column, strict=True)
        return {(self.nodes[u], self.nodes[v]): value for u, v, value in rows if value is not None}

    def __getitem__(self, edge: Edge) -> Any:
        return self._by_edge[edge]

    def __iter__(self) -> Iterator[Edge]:
        return iter(self._by_edge)

    def __len__(self) -> int:
        return len(self._by_edge)


def detached(value: Any) -> Any:
    """`value` with its lists, dicts, sets and arrays copied.

    Other objects are shared: they may be huge, or impossible to copy, or equal only to themselves.
    """
    kind = type(value)
    if kind is dict:
        return dict(zip(value, detached(list(value.values())), strict=True))
    if kind is list and not _CONTAINERS.isdisjoint(map(type, value)):
        return [detached(item) for item in value]
    return value.copy() if kind in _CONTAINERS else value
