"""Hypothesis strategies that draw small multiplexes, for tests of your own code.

This module needs the package `hypothesis`, which nothing else here does.
"""

import math
import operator
import warnings
from collections.abc import Hashable, Mapping
from itertools import combinations, combinations_with_replacement, product

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from nx_multiplex_gf.convert.order.labels import own_orders
from nx_multiplex_gf.convert.order.layers import is_ordinal
from nx_multiplex_gf.core.checks import whole_number
from nx_multiplex_gf.core.errors import MultiplexWarning
from nx_multiplex_gf.core.types import CouplingLike, GraphLike, Pair
from nx_multiplex_gf.graph.coerce import as_multiplex
from nx_multiplex_gf.graph.container import MultiplexGraph

__all__ = [
    "aspect_rules",
    "couplings",
    "multiplex_graphs",
    "networkx_layers",
    "node_couplings",
    "partitions",
    "resolutions",
]

_WEIGHTS = st.sampled_from([1.0, 2.0, 0.5]) | st.floats(0.01, 100)
_OMEGAS = st.sampled_from([1.0, 0.0]) | st.floats(0.01, 10)
_RESOLUTIONS = st.sampled_from([1.0, 0.0]) | st.floats(0.05, 4)
_NODE_LABELS = (
    lambda number: number,
    lambda number: f"n{number}",
    lambda number: (number // 3, str(number // 3), (number // 3, "x"))[number % 3],
)
_LAYER_LABELS = (lambda number: number, lambda number: f"l{number}", lambda number: 5 * number)


def networkx_layers(
    *,
    min_nodes: int = 1,
    max_nodes: int = 8,
    min_layers: int = 1,
    max_layers: int = 4,
    weights: st.SearchStrategy[float] | None = None,
    loops: bool = True,
    allow_edgeless: bool = False,
    directed: bool = False,
    signed: bool = False,
    aspects: int = 1,
) -> st.SearchStrategy[dict[Hashable, nx.Graph]]:
    """Dicts from layer label to NetworkX graph, with the arguments of `multiplex_graphs`.

    The layers differ in their nodes and in the order of them. Some may share no node, which
    the builders warn of.

    Examples
    --------
    >>> from hypothesis import find
    >>> from nx_multiplex_gf.testing import networkx_layers
    >>> len(find(networkx_layers(min_layers=2), bool))
    2
    """
    fewest = max(whole_number(min_nodes, "min_nodes"), 1 if loops or allow_edgeless else 2)
    n_nodes = st.integers(fewest, whole_number(max_nodes, "max_nodes", fewest))
    whole_number(max_layers, "max_layers", whole_number(min_layers, "min_layers"))
    weight = _WEIGHTS if weights is None else weights
    if signed:
        weight = st.builds(operator.mul, st.sampled_from([1, -1]), weight)
    kinds = st.sampled_from([nx.DiGraph, nx.Graph] if directed else [nx.Graph])
    whole_number(aspects, "aspects")

    @st.composite
    def layers(draw: st.DrawFn) -> dict[Hashable, nx.Graph]:
        nodes = draw(_labels(_NODE_LABELS, n_nodes))
        labels = draw(_labels(_LAYER_LABELS, st.integers(min_layers, max_layers)))
        if aspects > 1:
            side = math.ceil(len(labels) ** (1 / aspects))
            grid: list[Hashable] = list(product(range(side), repeat=aspects))
            labels = draw(st.permutations(grid))[: len(labels)]
        graphs = [draw(_layer(draw(kinds)(), nodes, weight, loops)) for _ in labels]
        for node in nodes:
            if not any(node in graph for graph in graphs):
                graphs[0].add_node(node)
        if not (allow_edgeless or any(graph.edges for graph in graphs)):
            graphs[0].add_edge(nodes[0], nodes[-1], weight=draw(weight))
        return dict(zip(labels, graphs, strict=True))

    return layers()


@st.composite
def _labels(draw: st.DrawFn, styles: tuple, sizes: st.SearchStrategy[int]) -> list[Hashable]:
    style = styles[draw(st.integers(0, len(styles) - 1))]
    return [style(number) for number in draw(st.permutations(range(draw(sizes))))]


@st.composite
def _layer(
    draw: st.DrawFn,
    graph: nx.Graph,
    nodes: list[Hashable],
    weight: st.SearchStrategy[float],
    loops: bool,
) -> nx.Graph:
    absent = draw(st.sets(st.sampled_from(nodes)))
    graph.add_nodes_from(node for node in draw(st.permutations(nodes)) if node not in absent)
    possible = list((combinations_with_replacement if loops else combinations)(graph, 2))
    if graph.is_directed():
        possible += [(v, u) for u, v in possible if u != v]
    # Draw the count first: lists that Hypothesis sizes itself are short, so layers would be bare.
    n_edges = draw(st.integers(0, min(len(possible), 3 * len(graph))))
    for _ in range(n_edges):
        u, v = possible.pop(draw(st.integers(0, len(possible) - 1)))
        graph.add_edge(u, v, weight=draw(weight))
    return graph


def couplings(n_layers: int) -> st.SearchStrategy[CouplingLike]:
    """Values for `coupling=`: the two names, and symmetric matrices with a zero diagonal.

    Examples
    --------
    >>> from hypothesis import find
    >>> from nx_multiplex_gf.testing import couplings
    >>> find(couplings(3), lambda coupling: not isinstance(coupling, str)).shape
    (3, 3)
    """
    n_links = whole_number(n_layers, "n_layers") * (n_layers - 1) // 2

    def symmetric(links: list[float]) -> CouplingLike:
        upper = np.zeros((n_layers, n_layers))
        upper[np.triu_indices(n_layers, 1)] = links
        return upper + upper.T

    matrices = st.lists(_OMEGAS, min_size=n_links, max_size=n_links).map(symmetric)
    return st.one_of(st.just("categorical"), st.just("ordinal"), matrices)


def aspect_rules(aspects: int) -> st.SearchStrategy[CouplingLike]:
    """Values for `coupling=` where each layer is labelled by a tuple of `aspects` values.

    Examples
    --------
    >>> from hypothesis import find
    >>> from nx_multiplex_gf.testing import aspect_rules
    >>> find(aspect_rules(2), bool)
    [('categorical', 1.0), ('categorical', 1.0)]
    """
    rule = st.tuples(st.sampled_from(["categorical", "ordinal"]), _OMEGAS)
    return st.lists(rule, min_size=whole_number(aspects, "aspects"), max_size=aspects)


def node_couplings(layers: Mapping[Hashable, nx.Graph]) -> st.SearchStrategy[CouplingLike]:
    """Values for `coupling=` that differ from node to node, among the pairs that `layers` has.

    Examples
    --------
    >>> from hypothesis import find
    >>> from nx_multiplex_gf.testing import node_couplings
    >>> find(node_couplings({"x": nx.path_graph(1), "y": nx.path_graph(2)}), bool)
    {(0, 'x', 'y'): 1.0}
    """
    keys = [
        (node, one, other)
        for one, other in combinations(layers, 2)
        for node in layers[one]
        if node in layers[other]
    ]
    weights = st.fixed_dictionaries(dict.fromkeys(keys, _OMEGAS))
    return weights.map(lambda drawn: {key: weight for key, weight in drawn.items() if weight})


def multiplex_graphs(
    *,
    min_nodes: int = 1,
    max_nodes: int = 8,
    min_layers: int = 1,
    max_layers: int = 4,
    weights: st.SearchStrategy[float] | None = None,
    loops: bool = True,
    allow_edgeless: bool = False,
    omegas: st.SearchStrategy[float] | None = None,
    aligned: bool | None = None,
    directed: bool = False,
    signed: bool = False,
    aspects: int = 1,
    by_node: bool = False,
) -> st.SearchStrategy[MultiplexGraph]:
    """Multiplexes with weights, loops, isolated nodes, empty layers and every kind of coupling.

    Parameters
    ----------
    min_nodes, max_nodes, min_layers, max_layers
        The sizes. Labels are numbers, strings and tuples, also mixed.
    weights
        A strategy for the edge weights, which by default lie between 0.01 and 100.
    loops
        Whether an edge may join a node to itself.
    allow_edgeless
        Whether there may be no edge at all, so that modularity may be undefined.
    omegas
        A strategy for ω, which by default is 0 or lies between 0.01 and 10.
    aligned
        True or False for the builders' argument; None draws both.
    directed, signed
        Whether a layer may be directed, and whether a weight may be negative.
    aspects
        With more than 1, layers are labelled by tuples and coupled by a rule for each aspect.
    by_node
        Whether the couplings differ from node to node.

    Examples
    --------
    >>> from hypothesis import given
    >>> from nx_multiplex_gf.testing import multiplex_graphs
    >>> @given(multiplex_graphs(max_nodes=4))
    ... def test_strength(G):
    ...     assert np.isclose(G.supra_adjacency().sum(), G.total_strength)
    >>> test_strength()
    """
    drawn_layers = networkx_layers(
        min_nodes=min_nodes,
        max_nodes=max_nodes,
        min_layers=min_layers,
        max_layers=max_layers,
        weights=weights,
        loops=loops,
        allow_edgeless=allow_edgeless,
        directed=directed,
        signed=signed,
        aspects=aspects,
    )

    @st.composite
    def graphs(draw: st.DrawFn) -> MultiplexGraph:
        layers = draw(drawn_layers)
        rules = aspect_rules(aspects) if aspects > 1 else couplings(len(layers))
        coupling = draw(node_couplings(layers) if by_node else rules)
        omega = draw(_OMEGAS if omegas is None else omegas)
        if is_ordinal(coupling):  # labels against the chain would make a caller's builders warn
            labels = list(layers)
            layers = {labels[at]: layers[labels[at]] for at in own_orders(labels)[0]}
        everywhere = draw(st.booleans()) if aligned is None else aligned
        with warnings.catch_warnings(action="ignore", category=MultiplexWarning):
            return MultiplexGraph.from_networkx(
                layers, coupling=coupling, omega=omega, aligned=everywhere, signed=signed
            )

    return graphs()


def partitions(
    G: GraphLike, *, max_communities: int | None = None
) -> st.SearchStrategy[list[set[Pair]]]:
    """Partitions of the `(node, layer)` pairs of `G`, as lists of sets with none empty.

    Examples
    --------
    >>> from hypothesis import find
    >>> from nx_multiplex_gf.testing import partitions
    >>> find(partitions(nx.path_graph(2)), lambda communities: len(communities) == 2)
    [{(0, 0)}, {(1, 0)}]
    """
    pairs = as_multiplex(G).node_layers
    most = len(pairs) if max_communities is None else max_communities
    counts = st.integers(1, whole_number(most, "max_communities"))

    @st.composite
    def communities(draw: st.DrawFn) -> list[set[Pair]]:
        labels = st.integers(0, draw(counts) - 1)
        members: dict[int, set[Pair]] = {}
        for pair in pairs:
            members.setdefault(draw(labels), set()).add(pair)
        return list(members.values())

    return communities()


def resolutions(G: GraphLike) -> st.SearchStrategy[float | list[float] | dict[Hashable, float]]:
    """Values for `resolution=`, from 0 to 4: one number, a list by layer, or a dict by layer.

    Examples
    --------
    >>> from hypothesis import find
    >>> from nx_multiplex_gf.testing import resolutions
    >>> find(resolutions({"work": nx.path_graph(2)}), lambda gamma: isinstance(gamma, dict))
    {'work': 1.0}
    """
    layers = as_multiplex(G).layers
    in_order = st.lists(_RESOLUTIONS, min_size=len(layers), max_size=len(layers))
    return st.one_of(
        _RESOLUTIONS, in_order, st.fixed_dictionaries(dict.fromkeys(layers, _RESOLUTIONS))
    )
