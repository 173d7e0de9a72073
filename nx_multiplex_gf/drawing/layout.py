"""One position for each node, shared by all layers."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.community.assignment import largest_first
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.reshape import positive_part
from nx_multiplex_gf.core.supra import compact
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.drawing.canvas import Coloured, require_drawable

_BETWEEN_COMMUNITIES = 2.0
"""The length of an edge between communities, where one inside a community has length 1."""
_MOVES_PER_NODE = 30
_MARGIN = 0.45
_MOST_PACKED = 200
_MOST_NODES = 10_000
_MOST_NODES_IN_A_PIECE = 3_000
_ADVICE = "give pos=, choose some with G.select, or use draw_membership or draw_alluvial"


def given_layout(nodes: Sequence[Hashable], pos: Mapping[Any, Any]) -> FloatArray:
    """The user's positions, in node order."""
    if not isinstance(pos, Mapping):
        raise TypeError(f"pos must be a mapping from node to (x, y), not {type(pos).__name__}")
    if missing := [node for node in nodes if node not in pos]:
        raise MultiplexError(f"pos has no position for node {listing(missing)}")
    return np.array([_point(node, pos[node]) for node in nodes])


def _point(node: Hashable, position: Any) -> FloatArray:
    try:
        return np.asarray_chkfinite(position, float).reshape(2)
    except (TypeError, ValueError):
        raise MultiplexError(
            f"pos of node {node!r} must be two finite numbers, not {position!r}"
        ) from None


def fitted(points: FloatArray) -> FloatArray:
    """The points centred on the origin, with 1 as the longer side of their box."""
    low, high = points.min(axis=0), points.max(axis=0)
    return (points - (low + high) / 2) / ((high - low).max() or 1)


def shared_layout(picture: Coloured) -> FloatArray:
    """A Kamada–Kawai layout of all layers' positive edges, in which communities draw together.

    Where that would be a tangle, each community gets a patch of its own.
    """
    n_nodes = len(picture.graph.nodes)
    require_drawable(n_nodes, _MOST_NODES, "nodes to lay out", _ADVICE)
    edges = sp.triu(positive_part(picture.graph._supra).symmetric, k=1, format="coo")
    inside = picture.labels[edges.row] == picture.labels[edges.col]
    node_of = picture.graph._supra.node_of
    ends = np.sort([node_of[edges.row], node_of[edges.col]], axis=0)
    # The real part counts a pair's edges, and the imaginary part those inside a community.
    counts = sp.csr_array((1 + 1j * inside, tuple(ends)), shape=(n_nodes, n_nodes))
    share_inside = counts.data.imag / counts.data.real
    length = _BETWEEN_COMMUNITIES - (_BETWEEN_COMMUNITIES - 1) * share_inside
    lengths = sp.csr_array((length, counts.indices, counts.indptr), shape=counts.shape)
    community = np.unique(picture.commonest(), return_inverse=True)[1]
    small = n_nodes < 200 and community.max() < 12
    tree_like = n_nodes < 1_000 and lengths.nnz < 2 * n_nodes
    return _whole(lengths) if small or tree_like else _in_patches(lengths, community)


def _members(group: IntArray) -> list[IntArray]:
    return np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1])


def _whole(lengths: sp.csr_array) -> FloatArray:
    """The connected pieces, packed around the largest."""
    from scipy.sparse.csgraph import connected_components

    groups = _members(connected_components(lengths, directed=False)[1])
    groups.sort(key=len, reverse=True)
    require_drawable(len(groups[0]), _MOST_NODES_IN_A_PIECE, "nodes in one piece", _ADVICE)
    pieces = [_component(lengths, group) for group in groups]
    points = _packed(pieces, np.zeros((len(pieces), 2)), _MARGIN)
    return points[np.argsort(np.concatenate(groups))]


def _in_patches(lengths: sp.csr_array, community: IntArray) -> FloatArray:
    """Each community by itself, close to those to which it has most edges."""
    community = largest_first(community)
    groups = _members(community)
    pieces = [_whole(lengths[group][:, group]) for group in groups]
    edges, shape = lengths.tocoo(), (len(groups), len(groups))
    links = sp.csr_array((np.ones(edges.nnz), (community[edges.row], community[edges.col])), shape)
    links = sp.triu(links + links.T, k=1, format="csr")
    links.data **= -0.5
    wanted = np.zeros((len(groups), 2))
    wanted[:_MOST_PACKED] = fitted(_whole(links[:_MOST_PACKED, :_MOST_PACKED]))
    margin = max(_MARGIN, 0.1 * np.sqrt(len(community) / len(groups)))
    points = _packed(pieces, wanted * 1.2 * np.sqrt(len(community)), margin)
    return points[np.argsort(np.concatenate(groups))]


def _component(lengths: sp.csr_array, nodes: IntArray) -> FloatArray:
    """One connected piece, lying on its long side, with about a unit of area for each node."""
    import igraph

    if len(nodes) < 3:
        return np.column_stack([0.7 * np.arange(len(nodes)), np.zeros(len(nodes))])
    edges = lengths[nodes][:, nodes].tocoo()
    graph = igraph.Graph(len(nodes), np.column_stack([edges.row, edges.col]).tolist())
    points = _start(edges)
    layout = graph.layout_kamada_kawai(
        seed=points.tolist(), weights=edges.data.tolist(), maxiter=_MOVES_PER_NODE * len(nodes)
    )
    points = np.array(layout.coords)
    points -= points.mean(axis=0)
    points = points @ np.linalg.svd(points, full_matrices=False)[2].T
    return fitted(points) * (1.3 * np.sqrt(len(nodes)) - 1)


def _start(edges: sp.coo_array) -> FloatArray:
    """Classical scaling of the distances to a few pivots, which leaves long paths untangled."""
    from scipy.sparse.csgraph import dijkstra

    n = edges.shape[0]
    pivots = np.linspace(0, n - 1, min(n, 50)).astype(np.int32)
    squared = dijkstra(compact(edges.tocsr(copy=True)), directed=False, indices=pivots).T ** 2
    squared -= squared.mean(axis=0)
    squared -= squared.mean(axis=1, keepdims=True)
    vectors, values, _ = np.linalg.svd(squared, full_matrices=False)
    turns = np.arange(n) * 2.4  # nodes with the same distances must not start on one spot
    apart = 0.02 * np.column_stack([np.cos(turns), np.sin(turns)])
    return (fitted(vectors[:, :2] * np.sqrt(values[:2])) + apart) * np.sqrt(n)


def _packed(pieces: Sequence[FloatArray], wanted: FloatArray, margin: float) -> FloatArray:
    """Each piece in turn at the free spot that is nearest to where it is wanted."""
    if len(pieces) == 1:
        return pieces[0]
    if len(pieces) > _MOST_PACKED:
        pieces = [*pieces[: _MOST_PACKED - 1], _on_a_grid(pieces[_MOST_PACKED - 1 :])]
    pieces = [piece - (piece.min(axis=0) + piece.max(axis=0)) / 2 for piece in pieces]
    radii = np.array([np.hypot(*piece.T).max() + margin for piece in pieces])
    reach = 2 * np.hypot.reduce(radii) + radii.max()
    steps = np.linspace(-reach, reach, int(np.clip(6 * reach / margin, 60, 240)))
    spots = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    sides = np.array([np.cos(angles), np.sin(angles)])
    along, free = (spots @ sides).T.copy(), np.full(len(spots), np.inf)
    placed = []
    for piece, radius, aim in zip(pieces, radii, wanted, strict=False):
        # The fourth power fills a rectangle, which is the shape of a panel.
        x, y = np.square(spots - aim).T
        fits = free >= min(radius, free.max())
        placed.append(piece + spots[np.where(fits, 0.4 * x**2 + y**2, np.inf).argmin()])
        outline = (placed[-1] @ sides).max(axis=0) + margin
        free = np.minimum(free, (along - outline[:, None]).max(axis=0))
    return np.vstack(placed)


def _on_a_grid(pieces: Sequence[FloatArray]) -> FloatArray:
    """Many small pieces as one square block."""
    pitch = max(np.ptp(piece, axis=0).max() for piece in pieces) + 2 * _MARGIN
    cells = np.column_stack(np.divmod(np.arange(len(pieces)), int(np.sqrt(len(pieces)))))
    corners = [piece - piece.min(axis=0) for piece in pieces]
    return np.vstack([piece + pitch * cell for piece, cell in zip(corners, cells, strict=True)])
