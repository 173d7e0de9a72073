"""The coupling of a graph of pairs, under the name that it has."""

import math
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from nx_multiplex_gf.convert.columns import numbering, positions
from nx_multiplex_gf.convert.couplings import CouplingTable, spelled_coupling, undirected_links
from nx_multiplex_gf.core.coupling_forms import aspect_links, n_aspects
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import CouplingLike, FloatArray, Symmetrize

Edges: TypeAlias = dict[Hashable, list[tuple[Hashable, Hashable, float]]]
"""Layer → its edges."""
InterlayerEdges: TypeAlias = list[tuple[Hashable, Hashable, Hashable, float]]
"""A node, two layers, and the weight from its copy in the first to its copy in the second."""


class OwnCoupling(NamedTuple):
    coupling: CouplingLike = "categorical"
    omega: float | None = None
    """None where the network has no coupling."""


def split_edges(
    links: Iterable[Sequence[Any]], layers: Iterable[Hashable], directed: bool
) -> tuple[Edges, InterlayerEdges]:
    """Sort links `(u, v, layer of u, layer of v, weight)` into those within and across layers."""
    edges: Edges = {layer: [] for layer in layers}
    interlayer: InterlayerEdges = []
    for u, v, layer, other, weight in links:
        if layer == other:
            edges[layer].append((u, v, weight))
        elif u == v:
            both_ways = (u, layer, other, weight), (u, other, layer, weight)
            interlayer += both_ways[: 1 if directed else 2]
        else:
            raise MultiplexError(
                f"an edge joins {u!r} in layer {layer!r} to {v!r} in layer {other!r}, so this is "
                "no multiplex: there, an edge between layers joins two replicas of one node"
            )
    return edges, interlayer


def interlayer_coupling(
    nodes: Mapping[Hashable, Collection[Hashable]],
    interlayer: InterlayerEdges,
    symmetrize: Symmetrize,
    declared: Mapping[tuple[Hashable, Hashable], float] | None = None,
) -> OwnCoupling:
    """The coupling of layers with these nodes.

    `declared` speaks for layers that share no node, and so can have no interlayer edges.
    """
    if not interlayer and not declared:
        return OwnCoupling()
    layers, index = list(nodes), numbering(chain.from_iterable(nodes.values()))
    present = np.zeros((len(layers), len(index)), bool)
    for row, own in zip(present, nodes.values(), strict=True):
        row[positions(own, index)] = True
    links = _links(interlayer, index, numbering(layers))
    coupling = spelled_coupling(links, undirected_links(links.matrix(), symmetrize), present)
    if isinstance(coupling, dict):
        return OwnCoupling(coupling, 1.0)
    apart = ~(present @ present.T)
    return by_name(np.where(apart, link_matrix(declared or {}, layers), coupling), layers)


def by_name(matrix: FloatArray, layers: Sequence[Hashable]) -> OwnCoupling:
    """A coupling matrix under its name, or as rules by aspect, where it has either."""
    strength, size = float(matrix.max(initial=0)), len(layers)
    if strength == math.inf:
        return _infinite(matrix)
    if strength > 0 and np.array_equal(matrix, strength * (1 - np.eye(size))):
        return OwnCoupling("categorical", strength)
    if rules := _rules(matrix, layers):
        return OwnCoupling(rules, 1.0)
    if strength > 0 and np.array_equal(matrix, strength * (np.eye(size, k=1) + np.eye(size, k=-1))):
        return OwnCoupling("ordinal", strength)
    return OwnCoupling(matrix, 1.0)


def link_matrix(links: Mapping[tuple[Any, Any], float], layers: Sequence[Hashable]) -> FloatArray:
    index, matrix = numbering(layers), np.zeros((len(layers), len(layers)))
    for (one, other), weight in links.items():
        if one in index and other in index and one != other:
            matrix[index[one], index[other]] = weight
    return matrix


def _links(
    interlayer: InterlayerEdges, nodes: Mapping[Hashable, int], layers: Mapping[Hashable, int]
) -> CouplingTable:
    for *key, weight in (edge for edge in interlayer if not edge[3] >= 0):
        raise MultiplexError(
            f"the coupling {tuple(key)!r} is {weight}, and must be at least 0; "
            "give coupling= to replace the couplings"
        )
    node, one, other, weights = ([edge[part] for edge in interlayer] for part in range(4))
    ends = positions(node, nodes), positions(one, layers), positions(other, layers)
    return CouplingTable(list(nodes), list(layers), *ends, np.array(weights, float))


def _infinite(matrix: FloatArray) -> OwnCoupling:
    from scipy.sparse.csgraph import connected_components

    if connected_components(np.isinf(matrix), directed=False)[0] > 1:
        raise MultiplexError(
            "only some layers are coupled by an infinite weight, and omega=math.inf ties them all; "
            "use finite weights, or give coupling= and omega="
        )
    return OwnCoupling("categorical", math.inf)


def _rules(matrix: FloatArray, layers: Sequence[Any]) -> list[tuple[str, float]]:
    """The rule of each aspect, if the layers have several and rules give the whole matrix."""
    count, rules = n_aspects(layers), []
    for at in range(count if count > 1 else 0):

        def alone(rule: str, at: int = at) -> FloatArray:
            only = [(rule if aspect == at else "none", 1.0) for aspect in range(count)]
            return aspect_links(only, layers).toarray()

        own = matrix * (line := alone("categorical"))
        weight = float(own.max())
        rule = "categorical" if np.array_equal(own, weight * line) else "ordinal"
        rules.append((rule, weight) if weight else ("none", 1.0))
    return rules if rules and np.array_equal(aspect_links(rules, layers).toarray(), matrix) else []
