"""Groups that the user knows from elsewhere, such as classes, to set beside the communities."""

from collections.abc import Hashable, Mapping, Sequence, Set
from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.convert.columns import is_label, numbering
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.graph.container import MultiplexGraph


class KnownGroups(NamedTuple):
    names: list[Hashable]
    of_pair: IntArray
    """Each pair's position in `names`, or -1."""


def known_groups(graph: MultiplexGraph, groups: Any) -> KnownGroups:
    """From a mapping by node or pair, or an attribute's name. None and NaN are no group.

    A pair's own entry goes before its node's. Keys that the graph lacks are passed over.
    """
    given = _as_mapping(graph, groups)
    values = [given.get(node) for node in graph.nodes]
    entry = graph._supra.node_of.astype(np.int64)
    for key, value in given.items():
        if isinstance(key, tuple) and key not in graph._node_index and key in graph._pair_index:
            entry[graph._pair_index[key]] = len(values)
            values.append(value)
    if unfit := [value for value in values if not isinstance(value, Hashable)]:
        raise TypeError(f"a group must be a label, such as text or a number, not {unfit[0]!r}")
    index = numbering(filter(is_label, values))
    if not index:
        raise MultiplexError(
            f"groups gives no node of the graph a group: its keys are {listing(given, 3) or 'none'}"
            f", and the nodes are {listing(graph.nodes, 3)}"
        )
    codes = np.array([index[value] if is_label(value) else -1 for value in values])
    return KnownGroups(list(index), codes[entry])


def group_of_node(graph: MultiplexGraph, groups: Any) -> IntArray:
    """Each node's one group, or -1."""
    of_pair, node_of = known_groups(graph, groups).of_pair, graph._supra.node_of
    of_node = graph._supra.by_node(of_pair)
    if len(torn := np.unique(node_of[(of_pair >= 0) & (of_pair != of_node[node_of])])):
        names = listing([graph.nodes[node] for node in torn], 3)
        raise MultiplexError(f"the group of {names} differs by layer; give each node one group")
    return of_node


def _as_mapping(graph: MultiplexGraph, groups: Any) -> Mapping[Any, Any]:
    if hasattr(groups, "items") and not hasattr(groups, "columns"):
        return dict(groups.items())
    if isinstance(groups, str):
        return _attribute(graph, groups)
    if isinstance(groups, Sequence | np.ndarray) or len(getattr(groups, "shape", ())) == 1:
        if all(isinstance(each, Set) for each in groups):
            return {member: number for number, each in enumerate(groups) for member in each}
        if len(groups) == len(graph.nodes):
            return dict(zip(graph.nodes, groups, strict=True))
        raise MultiplexError(
            f"groups has {len(groups):,} labels for {len(graph.nodes):,} nodes; give one for each "
            "node, or a mapping by node"
        )
    raise TypeError(
        "groups must be a mapping by node or pair, or the name of a node attribute, "
        f"not {type(groups).__name__}"
    )


def _attribute(graph: MultiplexGraph, name: str) -> dict[Any, Any]:
    """By node, and by pair where a layer gives another value."""
    by_node = graph.node_attribute(name)
    tables = {layer: each.node.get(name, {}) for layer, each in graph._attributes.items()}
    if len(set(map(id, tables.values()))) == 1:
        return by_node
    return by_node | {
        (node, layer): value
        for layer, table in tables.items()
        for node, value in table.items()
        if value is not by_node.get(node) and is_label(value)
    }
