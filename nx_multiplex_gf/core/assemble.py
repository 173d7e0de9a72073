"""From numbered edges to the arrays of a multiplex: the checks that all input passes."""

from collections.abc import Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.checks import flag, for_each_layer, listing, one_of
from nx_multiplex_gf.core.cores import usable_cores
from nx_multiplex_gf.core.coupling_forms import Pairs, make_coupling
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.supra import Supra, compact
from nx_multiplex_gf.core.types import BoolArray, CouplingLike, FloatArray, IntArray, Symmetrize

_BYTES_PER_PAIR = 40
_THREADED_EDGES = 200_000


class Options(NamedTuple):
    """The arguments that every builder and reader takes."""

    coupling: CouplingLike = "categorical"
    omega: float = 1.0
    aligned: bool = True
    symmetrize: Symmetrize = None
    directed: Any = False
    """Whether rows and entries are arcs: one flag, one for each layer, or a mapping by layer."""
    signed: bool = False


def _no_indices() -> IntArray:
    return np.zeros(0, np.int32)


@dataclass(frozen=True)
class EdgeTable:
    """Edges whose ends and layers are positions in `nodes` and `layers`.

    Each row is one edge, or one arc in a directed layer. Rows that repeat add up.
    """

    nodes: Sequence[Hashable]
    layers: Sequence[Hashable]
    source: IntArray
    target: IntArray
    layer: IntArray
    weight: FloatArray
    directed: Sequence[int] = ()
    """The positions of the directed layers."""
    listed_node: IntArray = field(default_factory=_no_indices)
    listed_layer: IntArray = field(default_factory=_no_indices)
    """With `listed_node`: pairs that the input has, even if no edge touches them."""
    found_layers: bool = False
    """The layers stand as a column first mentions them, and not in an order that somebody chose."""
    categories: Sequence[Sequence[Hashable]] = ()
    """For each such column, one to an aspect, the order that it declares for its values."""
    declared_nodes: bool = False
    """The input lists its nodes, so two labels that are alike are meant as two."""
    of_windows: bool = False
    """The layers are windows in the order of time, of which one may well share no node."""


def as_arcs(table: EdgeTable) -> EdgeTable:
    """The table in which every row is an arc."""
    return replace(table, directed=range(len(table.layers)))


def with_arcs(table: EdgeTable, is_arc: BoolArray) -> EdgeTable:
    """The table in which a layer with any arc is directed, and its other edges are two arcs."""
    directed = np.unique(table.layer[is_arc])
    twice = ~is_arc & np.isin(table.layer, directed) & (table.source != table.target)
    return replace(
        table,
        source=np.append(table.source, table.target[twice]),
        target=np.append(table.target, table.source[twice]),
        layer=np.append(table.layer, table.layer[twice]),
        weight=np.append(table.weight, table.weight[twice]),
        directed=directed.tolist(),
    )


def assemble(table: EdgeTable, options: Options) -> Supra:
    """Check the edges and lay them out as a block-diagonal matrix."""
    check_size(table.nodes, table.layers)
    directed = sorted({*table.directed, *directed_layers(options, table.layers)})
    table = replace(table, directed=directed)
    _check_weights(table, flag(options.signed, "signed"))
    n_nodes, n_layers = len(table.nodes), len(table.layers)
    offset = np.multiply(
        table.layer, n_nodes, dtype=np.int32 if n_nodes * n_layers < 2**31 else np.int64
    )
    source, target = offset + table.source, offset + table.target
    listed = table.listed_layer.astype(np.int64) * n_nodes + table.listed_node
    present = _distinct(n_nodes * n_layers, source, target, listed)
    if not table.of_windows:
        _warn_of_disjoint_layers(table, present)
    if flag(options.aligned, "aligned"):
        node_of, layer_start = aligned_layout(n_nodes, n_layers)
    else:
        source, target = np.searchsorted(present, source), np.searchsorted(present, target)
        node_of = (present % n_nodes).astype(np.int32)
        layer_start = np.searchsorted(present, np.arange(n_layers + 1) * n_nodes)
    ends = source.astype(np.int32, copy=False), target.astype(np.int32, copy=False)
    pairs = Pairs(table.nodes, node_of, layer_start)
    coupling = make_coupling(options.coupling, options.omega, table.layers, pairs)
    intra = _matrix(table, ends, len(node_of), options.symmetrize)
    still_directed = () if options.symmetrize else tuple(map(int, directed))
    return Supra(intra, node_of, layer_start, n_nodes, coupling, still_directed)


def check_size(nodes: Sequence[Hashable], layers: Sequence[Hashable]) -> None:
    """Refuse a multiplex with nothing in it."""
    if len(layers) == 0:
        raise MultiplexError("there are no layers; a multiplex needs at least one")
    if len(nodes) == 0:
        raise MultiplexError("there are no nodes; a multiplex needs at least one")


def aligned_layout(n_nodes: int, n_layers: int) -> tuple[IntArray, IntArray]:
    """`node_of` and `layer_start` where every node is in every layer."""
    require_memory(
        _BYTES_PER_PAIR * n_nodes * n_layers,
        f"putting each of {n_nodes:,} nodes in each of {n_layers:,} layers",
        "check which column holds the layer, or give aligned=False",
    )
    return np.tile(np.arange(n_nodes, dtype=np.int32), n_layers), np.arange(n_layers + 1) * n_nodes


def directed_layers(options: Options, layers: Sequence[Hashable]) -> list[int]:
    """The positions of the layers that `directed=` declares."""
    one_of(options.symmetrize, "symmetrize", (None, "max", "sum", "mean"))
    flags = for_each_layer(options.directed, layers, "directed")
    return [layer for layer, given in enumerate(flags) if flag(given, "directed")]


def faulty_weights(weights: FloatArray, signed: bool) -> BoolArray:
    return ~np.isfinite(weights) if signed else ~(np.isfinite(weights) & (weights >= 0))


def _check_weights(table: EdgeTable, signed: bool) -> None:
    for row in np.flatnonzero(faulty_weights(table.weight, signed))[:1]:
        edge = table.nodes[table.source[row]], table.nodes[table.target[row]]
        raise bad_weight(edge, table.layers[table.layer[row]], float(table.weight[row]))


def bad_weight(
    edge: tuple[Hashable, Hashable], layer: Hashable, weight: object, if_nan: str = ""
) -> MultiplexError:
    """The error for a weight that is negative, not finite, or no number."""
    negative = isinstance(weight, int | float) and -np.inf < weight < 0
    rule = "give signed=True to allow negative weights" if negative else "give a finite number"
    rule = if_nan if if_nan and weight != weight else rule
    return MultiplexError(f"edge {edge!r} in layer {layer!r} has the weight {weight!r}; {rule}")


def _distinct(size: int, *keys: IntArray) -> IntArray:
    """The distinct keys in order, all of them below `size`."""
    if size > 16 * sum(map(len, keys)):
        return np.unique(np.concatenate(keys))
    seen = np.zeros(size, bool)
    for some in keys:
        seen[some] = True
    return np.flatnonzero(seen)


def _warn_of_disjoint_layers(table: EdgeTable, present: IntArray) -> None:
    layer, node = np.divmod(present, len(table.nodes))
    shared = np.bincount(node)[node] > 1
    filled = np.bincount(layer) > 0
    apart = np.flatnonzero(filled & (np.bincount(layer, shared) == 0))
    if filled.sum() > 1 and len(apart):
        example = table.nodes[node[np.searchsorted(layer, apart[0])]]
        other = table.nodes[node[layer != apart[0]][0]]
        warn(
            f"layer {listing([table.layers[i] for i in apart.tolist()])} shares no node with any "
            f"other layer; the labels may differ in type or spelling, as {example!r} and {other!r}"
        )


def _matrix(
    table: EdgeTable, ends: tuple[IntArray, IntArray], n_pairs: int, symmetrize: Symmetrize
) -> sp.csr_array:
    """The matrix of the rows. Under `symmetrize` a loop has one direction, so keeps its weight."""
    weight = table.weight.astype(float, copy=False)
    if not len(table.directed):
        return compact(_mirrored(ends, weight, n_pairs))
    is_arc = np.isin(table.layer, table.directed)
    if symmetrize is not None:
        is_arc &= ends[0] != ends[1]
    edges = _mirrored((ends[0][~is_arc], ends[1][~is_arc]), weight[~is_arc], n_pairs)
    arcs = sp.csr_array((weight[is_arc], (ends[0][is_arc], ends[1][is_arc])), shape=edges.shape)
    return compact(edges + (arcs if symmetrize is None else join_directions(arcs, symmetrize)))


def _mirrored(ends: tuple[IntArray, IntArray], weight: FloatArray, n_pairs: int) -> sp.csr_array:
    """Each edge in both directions, as the sum of two triangles, which SciPy merges fastest."""

    def triangle(at: tuple[IntArray, IntArray]) -> sp.csr_array:
        return sp.csr_array((weight, at), shape=(n_pairs, n_pairs))

    above = np.minimum(*ends), np.maximum(*ends)
    if len(weight) < _THREADED_EDGES:
        upper = triangle(above)
        return upper + upper.T
    with ThreadPoolExecutor(min(2, usable_cores())) as pool:
        upper, lower = pool.map(triangle, (above, above[::-1]))
    # Parallel edges may have been summed in two orders, and the matrix must be exactly symmetric.
    return upper + (lower if upper.nnz == len(weight) else upper.T)


def join_directions(arcs: sp.csr_array, symmetrize: Symmetrize) -> sp.csr_array:
    """The larger in absolute value, the sum or the mean of a matrix and its transpose."""
    if symmetrize == "max":
        larger = arcs.maximum(arcs.T)
        if arcs.data.min(initial=0) >= 0:
            return larger
        smaller = arcs.minimum(arcs.T)  # else the missing return of a negative arc would win
        return larger + (smaller - larger).multiply(smaller + larger < 0)
    return arcs + arcs.T if symmetrize == "sum" else (arcs + arcs.T) / 2
