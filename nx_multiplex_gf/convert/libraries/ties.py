"""The coupling that edges between the copies of a node spell out, in a graph of pairs."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.columns import numbering
from nx_multiplex_gf.core.assemble import join_directions
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import CouplingLike, FloatArray, Symmetrize

Edges: TypeAlias = dict[Hashable, list[tuple[Hashable, Hashable, float]]]
"""Layer → its edges."""
Ties: TypeAlias = dict[tuple[Hashable, Hashable], dict[Hashable, float]]
"""Two layers → node → the weight from its copy in the first to its copy in the second."""


class OwnCoupling(NamedTuple):
    coupling: CouplingLike = "categorical"
    omega: float | None = None
    """None where the network has no coupling."""


def edges_and_ties(
    links: Iterable[Sequence[Any]], layers: Iterable[Hashable], directed: bool
) -> tuple[Edges, Ties]:
    """Sort links `(u, v, layer of u, layer of v, weight)` into those within and across layers."""
    edges: Edges = {layer: [] for layer in layers}
    ties: Ties = {}
    for u, v, layer, other, weight in links:
        if layer == other:
            edges[layer].append((u, v, weight))
        elif u == v:
            for link in [(layer, other)] if directed else [(layer, other), (other, layer)]:
                by_node = ties.setdefault(link, {})
                by_node[u] = by_node.get(u, 0) + weight
        else:
            raise MultiplexError(
                f"an edge joins {u!r} in layer {layer!r} to {v!r} in layer {other!r}, so this is "
                "no multiplex: there, an edge between layers joins two copies of one node"
            )
    return edges, ties


def tie_coupling(
    nodes: Mapping[Hashable, Collection[Hashable]],
    ties: Ties,
    symmetrize: Symmetrize,
    declared: Mapping[tuple[Hashable, Hashable], float] | None = None,
) -> OwnCoupling:
    """The coupling of layers with these nodes, by name where it has one.

    `declared` speaks for layers that share no node, and so can have no ties.
    """
    if not ties and not declared:
        return OwnCoupling()
    sets = {layer: set(own) for layer, own in nodes.items()}
    for (one, other), weights in ties.items():
        if len(set(weights.values())) > 1 or len(weights) != len(sets[one] & sets[other]):
            raise MultiplexError(
                f"the links between layers {one!r} and {other!r} differ from node to node, and a "
                "multiplex couples all nodes alike; give coupling= to replace them"
            )
    links = {
        (one, other): weight
        for (one, other), weight in (declared or {}).items()
        if sets.get(one, set()).isdisjoint(sets.get(other, ()))
    }
    links |= {link: max(weights.values()) for link, weights in ties.items()}
    matrix = joined(link_matrix(links, list(nodes)), symmetrize)
    strength, size = float(matrix.max()), len(nodes)
    if strength > 0 and np.array_equal(matrix, strength * (1 - np.eye(size))):
        return OwnCoupling("categorical", strength)
    if strength > 0 and np.array_equal(matrix, strength * (np.eye(size, k=1) + np.eye(size, k=-1))):
        return OwnCoupling("ordinal", strength)
    return OwnCoupling(matrix, 1.0)


def link_matrix(links: Mapping[tuple[Any, Any], float], layers: Sequence[Hashable]) -> FloatArray:
    index, matrix = numbering(layers), np.zeros((len(layers), len(layers)))
    for (one, other), weight in links.items():
        if one in index and other in index and one != other:
            matrix[index[one], index[other]] = weight
    return matrix


def joined(matrix: FloatArray, symmetrize: Symmetrize) -> FloatArray:
    """A coupling matrix with its two directions joined, or refused if they differ."""
    if symmetrize is not None:
        return join_directions(sp.csr_array(matrix), symmetrize).toarray()
    if not np.array_equal(matrix, matrix.T, equal_nan=True):
        raise MultiplexError(
            "the coupling of the layers is directed; give symmetrize='max', 'sum' or 'mean' to "
            "join the two directions, or coupling= to replace it"
        )
    return matrix
