"""Random multiplex networks with known communities."""

from typing import Any, Literal

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.checks import integer_seed, non_negative, one_of, whole_number
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.types import FloatArray, IntArray, Pair, Seed
from nx_multiplex_gf.graph.container import MultiplexGraph

__all__ = ["planted_multiplex"]

_BYTES_PER_PAIR = 200
_BYTES_PER_EDGE = 60


def planted_multiplex(
    n_nodes: int,
    n_layers: int,
    n_communities: int,
    *,
    mixing: float = 0.2,
    persistence: float = 0.9,
    mean_degree: float = 12.0,
    degrees: Literal["even", "heavy-tailed"] = "even",
    coupling: Literal["categorical", "ordinal"] = "categorical",
    omega: float = 1.0,
    seed: Seed = None,
) -> tuple[MultiplexGraph, list[set[Pair]]]:
    """A random, unweighted multiplex, and the communities that were planted in it.

    Parameters
    ----------
    n_nodes, n_layers, n_communities
        The sizes. Nodes and layers are numbered from 0, and communities are about equally large.
    mixing
        The chance that an edge picks its second end anywhere, and not in its own community.
    persistence
        The chance that a node keeps its community in a layer. Otherwise it draws one of all the
        communities, which may be the same.
    mean_degree
        The mean degree in a layer, before loops and repeated edges are dropped.
    degrees
        `"even"`, or `"heavy-tailed"` for a power law of exponent 3 with a cut-off.
    coupling
        With `"categorical"`, every layer varies one base partition. With `"ordinal"` the network
        is temporal: each layer varies the one before. The graph has this coupling.
    omega
        The graph's ω.
    seed
        An int or a random generator, to repeat the network.

    Returns
    -------
    G : MultiplexGraph
    communities : list of sets of `(node, layer)` pairs, largest first

    Examples
    --------
    >>> G, truth = mx.generators.planted_multiplex(60, 3, 2, persistence=1, seed=0)
    >>> len(G.node_layers), [len(community) for community in truth]
    (180, [90, 90])
    """
    n_edges = _edges_per_layer(n_nodes, n_layers, n_communities, mean_degree)
    one_of(degrees, "degrees", ("even", "heavy-tailed"))
    one_of(coupling, "coupling", ("categorical", "ordinal"))
    mixing, persistence = _chance(mixing, "mixing"), _chance(persistence, "persistence")
    non_negative(omega, "omega")
    rng = np.random.default_rng(integer_seed(seed))
    labels = _memberships(rng, n_nodes, n_layers, n_communities, persistence, coupling)
    layers = [_layer(rng, own, _activity(rng, n_nodes, degrees), n_edges, mixing) for own in labels]
    graph = MultiplexGraph.from_matrices(layers, coupling=coupling, omega=omega)
    communities: list[set[Pair]] = [set() for _ in range(n_communities)]
    for pair, label in zip(graph.node_layers, labels.ravel().tolist(), strict=True):
        communities[label].add(pair)
    return graph, sorted(filter(None, communities), key=len, reverse=True)


def _edges_per_layer(n_nodes: int, n_layers: int, n_communities: int, mean_degree: float) -> int:
    """Check the sizes, and give the number of edges to draw in each layer."""
    n_pairs = whole_number(n_nodes, "n_nodes") * whole_number(n_layers, "n_layers")
    if whole_number(n_communities, "n_communities") > n_nodes:
        raise MultiplexError(f"n_communities must be at most the {n_nodes} nodes")
    require_memory(
        n_pairs
        * (_BYTES_PER_PAIR + _BYTES_PER_EDGE * non_negative(mean_degree, "mean_degree") / 2),
        f"a planted network of {n_pairs:,} pairs with mean degree {mean_degree:g}",
        "ask for a smaller one",
    )
    return round(n_nodes * float(mean_degree) / 2)


def _chance(value: Any, name: str) -> float:
    if non_negative(value, name) > 1:
        raise MultiplexError(f"{name} must be between 0 and 1, not {value}")
    return float(value)


def _memberships(
    rng: np.random.Generator,
    n_nodes: int,
    n_layers: int,
    n_communities: int,
    persistence: float,
    coupling: str,
) -> IntArray:
    """Layers × nodes."""
    base = rng.permutation(n_nodes) % n_communities
    labels = rng.integers(n_communities, size=(n_layers, n_nodes))
    for own in labels:
        np.copyto(own, base, where=rng.random(n_nodes) < persistence)
        base = own if coupling == "ordinal" else base
    return labels


def _activity(rng: np.random.Generator, n_nodes: int, degrees: str) -> FloatArray:
    """What each node's expected degree is proportional to."""
    if degrees == "even":
        return np.ones(n_nodes)
    return np.minimum(1 + rng.pareto(2.0, n_nodes), np.sqrt(n_nodes))


def _layer(
    rng: np.random.Generator, labels: IntArray, activity: FloatArray, n_edges: int, mixing: float
) -> sp.csr_array:
    """Lay the nodes on a line, community by community, and pick ends by points on that line."""
    order = np.argsort(labels, kind="stable").astype(np.int32)
    line = np.r_[0, np.cumsum(activity[order])]
    border = line[np.r_[0, np.cumsum(np.bincount(labels))]]

    def node_at(points: FloatArray) -> IntArray:
        return order[np.searchsorted(line[1:-1], points, side="right")]

    first = node_at(np.sort(rng.uniform(0, line[-1], n_edges)))  # sorted points are found faster
    anywhere, own = rng.random(n_edges) < mixing, labels[first]
    low, high = np.where(anywhere, 0, border[own]), np.where(anywhere, line[-1], border[own + 1])
    second = node_at(rng.uniform(low, high))
    ends = first[first != second], second[first != second]
    drawn = sp.csr_array((np.ones(len(ends[0]), bool), ends), shape=(len(labels), len(labels)))
    return drawn + drawn.T
