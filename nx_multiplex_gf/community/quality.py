"""The objective, in the user's own labels."""

from typing import TYPE_CHECKING

import numpy as np

from nx_multiplex_gf.community.arguments import null_model_of, require_whole_nodes
from nx_multiplex_gf.core.checks import per_layer
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import CommunitiesLike, GraphLike, IntArray, NullModel, PerLayer
from nx_multiplex_gf.graph.coerce import as_multiplex
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.graph.membership import label_array
from nx_multiplex_gf.objective import terms
from nx_multiplex_gf.objective.operators import flow_operator

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator


def modularity(
    G: GraphLike,
    communities: CommunitiesLike,
    *,
    resolution: PerLayer = 1.0,
    omega: float | None = None,
    null_model: NullModel | None = None,
) -> float:
    """Multiplex modularity, Q = tr(UᵀMU)/2μ.

    Within each layer, Q counts the edge weight inside communities less γ·dᵢdⱼ/2m. Between
    layers it counts the coupling of the replicas of a node that share a community. A directed
    layer has outᵢ·inⱼ/m for its null model, and negative edges have one of their own.

    Parameters
    ----------
    G
        A MultiplexGraph, or NetworkX, igraph or pymnet layers.
    communities
        A list of sets of `(node, layer)` pairs, a mapping by pair, an array of labels in
        `node_layers` order, or a Partition.
    resolution
        γ: one number, one for each layer, or a mapping by layer.
    omega
        ω, in place of the graph's own. With `math.inf`, Q and 2μ have no coupling term.
    null_model
        As in `find_partition`; by default the graph's own.

    Returns
    -------
    float
        Q, which is at most 1.

    Raises
    ------
    NotAPartitionError
        If a pair is in no community or in several, or if ω is infinite and a node is divided.
    MultiplexError
        If the graph has no edges and no coupling, so that Q is undefined.

    Notes
    -----
    The coupling has no null model, so with many layers even a single community has a Q near 1.
    Compare values only on the same network, at the same γ and ω. [Multilayer modularity](model.md)
    has the full definition.

    See Also
    --------
    total_variation : The cuts between the communities.
    balance : The weight that the null model expects within them.
    significance : Whether Q is higher than on randomised networks.

    References
    ----------
    Mucha, Richardson, Macon, Porter and Onnela, Science 328, 876 (2010).

    Examples
    --------
    >>> triangles = nx.barbell_graph(3, 0)
    >>> round(mx.modularity([triangles, triangles], [0, 0, 0, 1, 1, 1] * 2), 6)
    0.55
    """
    graph = as_multiplex(G, omega)
    gamma = per_layer(resolution, graph.layers, "resolution")
    return terms.modularity_of(_arrays(graph, null_model), _labels(graph, communities), gamma)


def _arrays(graph: MultiplexGraph, null_model: str | None) -> Supra:
    return graph._supra.with_null_model(null_model_of(graph, null_model))


def _labels(graph: MultiplexGraph, communities: CommunitiesLike) -> IntArray:
    labels = label_array(graph, communities)
    require_whole_nodes(graph, labels)
    return labels


def total_variation(
    G: GraphLike, communities: CommunitiesLike, *, omega: float | None = None
) -> float:
    """The sum of the communities' cuts, tr(UᵀLU). It takes the arguments of `modularity`.

    An edge or a coupling between two communities is in the cut of each, so it counts twice.
    An arc counts once. L is the signed Laplacian, so negative weight within a community counts
    double.

    Examples
    --------
    >>> mx.total_variation(nx.barbell_graph(3, 0), [0, 0, 0, 1, 1, 1])
    2.0
    """
    graph = as_multiplex(G, omega)
    return terms.cut(graph._supra, _labels(graph, communities))


def balance(
    G: GraphLike,
    communities: CommunitiesLike,
    *,
    resolution: PerLayer = 1.0,
    omega: float | None = None,
    null_model: NullModel | None = None,
) -> float:
    """The balance term, the null model's weight within communities, divided by 2μ.

    It takes the arguments of `modularity`, and Q = 1 − TV/2μ − balance.

    Examples
    --------
    >>> mx.balance(nx.barbell_graph(3, 0), [0, 0, 0, 1, 1, 1])
    0.5
    """
    graph = as_multiplex(G, omega)
    gamma = per_layer(resolution, graph.layers, "resolution")
    expected = terms.expected_inside(_arrays(graph, null_model), _labels(graph, communities))
    return float(gamma @ expected) / terms.defined_strength(graph._supra)


def modularity_matrix(
    G: GraphLike,
    *,
    resolution: PerLayer = 1.0,
    omega: float | None = None,
    null_model: NullModel | None = None,
) -> "LinearOperator":
    """The modularity matrix M in `node_layers` order, as an operator that forms no dense block.

    With directed layers it is the symmetric part of M, which gives the same Q.

    Examples
    --------
    >>> mx.modularity_matrix(nx.path_graph(2)) @ np.eye(2)
    array([[-0.5,  0.5],
           [ 0.5, -0.5]])
    """
    from scipy.sparse.linalg import LinearOperator

    graph = as_multiplex(G, omega)
    gamma = per_layer(resolution, graph.layers, "resolution")
    operator = flow_operator(_arrays(graph, null_model), gamma, "dgfm3")

    def times(vectors: np.ndarray) -> np.ndarray:
        return operator @ np.asarray(vectors)

    shape = graph._supra.intra.shape
    return LinearOperator(
        shape, times, rmatvec=times, matmat=times, rmatmat=times, dtype=np.float64
    )
