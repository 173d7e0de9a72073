"""To and from one adjacency matrix for each layer."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.columns import check_distinct
from nx_multiplex_gf.convert.frames import is_frame
from nx_multiplex_gf.convert.labelled import aligned, own_sides
from nx_multiplex_gf.convert.missing import IF_NO_EDGE, Missing, gaps_as_nan, without_missing
from nx_multiplex_gf.convert.order.layers import warn_of_order
from nx_multiplex_gf.convert.plain import type_name
from nx_multiplex_gf.convert.record import MultiplexRecord, from_table
from nx_multiplex_gf.convert.two_mode import (
    TWO_MODES,
    Block,
    by_position,
    plain_labels,
    two_mode_table,
)
from nx_multiplex_gf.core.assemble import (
    Options,
    aligned_layout,
    bad_weight,
    check_size,
    directed_layers,
    faulty_weights,
    join_directions,
)
from nx_multiplex_gf.core.checks import flag
from nx_multiplex_gf.core.coupling import ROUNDING
from nx_multiplex_gf.core.coupling_forms import Pairs, make_coupling
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.supra import Supra, compact
from nx_multiplex_gf.core.types import IntArray, Symmetrize

_BYTES_PER_ENTRY = 40


def from_matrices(
    matrices: Any,
    nodes: Iterable[Hashable] | None,
    layers: Iterable[Hashable] | None,
    options: Options,
    missing: Missing | None = None,
) -> MultiplexRecord:
    """See `MultiplexGraph.from_matrices`."""
    named = None if nodes is None else _labels(nodes, "nodes")
    by_layer, given = aligned(_by_layer(matrices, layers), named)
    blocks = {layer: _as_csr(matrix, layer, missing) for layer, matrix in by_layer.items()}
    labels = _node_labels(blocks, given)
    check_size(labels, list(blocks))
    declared = directed_layers(options, list(blocks))
    directed = () if options.symmetrize else tuple(declared)
    warn_of_order(list(blocks), options.coupling)
    for position, (layer, block) in enumerate(blocks.items()):
        _check_entries(block, layer, labels, flag(options.signed, "signed"))
        if position not in directed:
            blocks[layer] = _symmetric(block, layer, labels, options.symmetrize)
    if flag(options.aligned, "aligned"):
        node_of, layer_start = aligned_layout(len(labels), len(blocks))
    else:
        node_of, layer_start = _drop_empty_rows(blocks)
    intra = _block_diagonal(list(blocks.values()), layer_start)
    pairs = Pairs(labels, node_of, layer_start)
    coupling = make_coupling(options.coupling, options.omega, list(blocks), pairs)
    supra = Supra(intra, node_of, layer_start, len(labels), coupling, directed)
    return MultiplexRecord(labels, list(blocks), supra, {})


def from_two_modes(
    matrices: Any,
    nodes: Iterable[Hashable] | None,
    layers: Iterable[Hashable] | None,
    options: Options,
    missing: Missing | None,
) -> MultiplexRecord:
    """See `MultiplexGraph.from_matrices`."""
    if isinstance(matrices, np.ndarray) and matrices.ndim == 3:
        matrices = list(matrices)
    given = {layer: own_sides(each) for layer, each in _by_layer(matrices, layers).items()}
    check_size([None], list(given))
    arrays = [_as_array(each, layer, missing) for layer, each in given.items()]
    for layer, array in zip(given, arrays, strict=True):
        if array.ndim != 2:
            raise MultiplexError(f"layer {layer!r} has the shape {array.shape}; give a matrix")
    if not any(map(is_frame, given.values())):
        blocks = by_position(arrays, None if nodes is None else _labels(nodes, "nodes"), given)
    elif nodes is None and all(map(is_frame, given.values())):
        sides = ((frame.index.tolist(), frame.columns.tolist()) for frame in given.values())
        blocks = {layer: Block(a, *own) for layer, a, own in zip(given, arrays, sides, strict=True)}
    else:
        raise MultiplexError("give every layer as a DataFrame with labels and no nodes=, or none")
    table = two_mode_table(blocks)
    return from_table(replace(table, nodes=plain_labels(table.nodes)), options)


def to_matrices(record: MultiplexRecord) -> list[sp.csr_array]:
    """See `MultiplexGraph.to_matrices`."""
    supra = record.supra
    if record.supra.aligned:
        return [supra.layer_matrix(layer) for layer in range(supra.n_layers)]
    matrices = []
    for layer in range(supra.n_layers):
        entries, node = supra.layer_matrix(layer).tocoo(), supra.node_of[supra.pairs_in(layer)]
        spread = entries.data, (node[entries.row], node[entries.col])
        matrices.append(compact(sp.coo_array(spread, shape=(supra.n_nodes, supra.n_nodes))))
    return matrices


def slices(stack: np.ndarray, usual_axis: int = 0) -> list[np.ndarray]:
    """The layers of an L × n × n or n × n × L array. In a cube, symmetry tells which it is."""
    views = [np.moveaxis(stack, axis, 0) for axis in (usual_axis, 2 - usual_axis)]
    square = [view for view in views if view.shape[1] == view.shape[2]] or views[:1]
    if len(square) > 1 and stack.dtype.kind in "biuf":
        square = [
            view
            for view in square
            if all(np.allclose(m, m.T, atol=0, equal_nan=True) for m in view)
        ] or square
    if len(square) > 1 and not np.array_equal(square[0], square[1], stack.dtype.kind == "f"):
        warn(
            f"the array is {' × '.join(map(str, stack.shape))}, so either end could count the "
            f"layers, and the {'last' if usual_axis else 'first'} is taken; to be sure, give a "
            "matrix for each layer"
        )
    return list(square[0])


def _by_layer(matrices: Any, layers: Iterable[Hashable] | None) -> dict[Hashable, Any]:
    if isinstance(matrices, Mapping) and not sp.issparse(matrices):  # a DOK matrix is a dict
        if layers is not None:
            raise MultiplexError("the keys of the dict name the layers; leave out layers=")
        return dict(matrices)
    if isinstance(matrices, np.ndarray) and matrices.dtype == object and 1 in matrices.shape:
        matrices = matrices.ravel()  # a MATLAB cell array
    if is_frame(matrices) or getattr(matrices, "ndim", None) == 2:
        matrices = [matrices]
    elif isinstance(matrices, np.ndarray) and matrices.ndim == 3:
        matrices = slices(matrices)
    if isinstance(matrices, str | bytes | nx.Graph) or not isinstance(matrices, Iterable):
        raise TypeError(f"matrices must be a list or dict of matrices, not {type_name(matrices)}")
    matrices = list(matrices)
    labels = range(len(matrices)) if layers is None else _labels(layers, "layers")
    if len(labels) != len(matrices):
        raise MultiplexError(f"layers has {len(labels)} labels for {len(matrices)} matrices")
    return dict(zip(labels, matrices, strict=True))


def _labels(given: Any, name: str) -> list[Hashable]:
    unordered = isinstance(given, set | frozenset)
    if unordered or isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise TypeError(f"{name} must be a list of labels, in order, not {type_name(given)}")
    labels = given.tolist() if hasattr(given, "tolist") else list(given)
    check_distinct(labels, lambda position: f"{name}[{position}]")
    return labels


def _as_csr(matrix: Any, layer: Hashable, missing: Missing | None) -> sp.csr_array:
    """Canonical CSR, which may share the caller's arrays and so must not be changed."""
    matrix = _as_array(matrix, layer, missing)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise MultiplexError(
            f"layer {layer!r} has the shape {matrix.shape}; give a square matrix for each layer; "
            + TWO_MODES
        )
    if matrix.dtype.kind not in "biuf":
        raise MultiplexError(f"layer {layer!r} holds {matrix.dtype} values; give real numbers")
    n_entries = matrix.nnz if sp.issparse(matrix) else np.count_nonzero(matrix)
    if getattr(matrix, "format", None) != "csr":
        n_bytes = _BYTES_PER_ENTRY * (n_entries + matrix.shape[0])
        require_memory(n_bytes, f"layer {layer!r}", "keep only its stronger edges")
    block = sp.csr_array(matrix)
    if not block.has_canonical_format or not block.data.all():
        block = block.copy()
        block.sum_duplicates()
        block.eliminate_zeros()
    return block


def _as_array(matrix: Any, layer: Hashable, missing: Missing | None) -> Any:
    matrix = matrix if sp.issparse(matrix) else _as_dense(matrix, layer, missing)
    return without_missing(matrix, layer, missing) if matrix.ndim == 2 else matrix


def _as_dense(matrix: Any, layer: Hashable, missing: Missing | None) -> np.ndarray:
    if isinstance(matrix, nx.Graph | str | Set) or not isinstance(matrix, Iterable):
        raise TypeError(
            f"layer {layer!r} must be a SciPy or NumPy matrix, not {type_name(matrix)}; "
            "for graphs see MultiplexGraph.from_networkx and from_igraph"
        )
    try:
        dense = np.asarray(matrix.filled(0) if np.ma.isMaskedArray(matrix) else matrix)
        if dense.dtype == object:
            dense = np.array(gaps_as_nan(dense, missing).tolist())
    except ValueError:
        raise MultiplexError(f"the rows of layer {layer!r} differ in length") from None
    return dense.astype(np.float32) if dense.dtype == np.float16 else dense


def _node_labels(
    blocks: Mapping[Hashable, sp.csr_array], given: Sequence[Hashable] | None
) -> Sequence[Hashable]:
    sizes = {layer: block.shape[0] for layer, block in blocks.items()}
    first, size = next(iter(sizes.items()), (None, 0))
    for layer, other in sizes.items():
        if other != size:
            raise MultiplexError(
                f"layer {layer!r} has {other} rows and layer {first!r} has {size}; "
                "every matrix needs a row for every node"
            )
    if given is not None and sizes and len(given) != size:
        raise MultiplexError(f"nodes has {len(given)} labels for matrices of {size} rows")
    return range(size) if given is None else given


def _check_entries(
    block: sp.csr_array, layer: Hashable, nodes: Sequence[Hashable], signed: bool
) -> None:
    for at in np.flatnonzero(faulty_weights(block.data, signed))[:1]:
        entries = block.tocoo()
        edge = nodes[entries.row[at]], nodes[entries.col[at]]
        raise bad_weight(edge, layer, entries.data[at].item(), IF_NO_EDGE)


def _symmetric(
    block: sp.csr_array, layer: Hashable, nodes: Sequence[Hashable], symmetrize: Symmetrize
) -> sp.csr_array:
    if symmetrize != "sum" and _equals_its_transpose(block):
        return block
    precision = np.finfo(block.dtype if block.dtype == np.float32 else float).eps
    block = block.astype(float)
    if symmetrize is None:
        _check_symmetry(block, float(precision), layer, nodes)
    loops = sp.diags_array(block.diagonal(), format="csr")
    return compact(join_directions(block - loops, symmetrize or "mean") + loops)


def _equals_its_transpose(block: sp.csr_array) -> bool:
    other = block.tocsc()
    parts = (block.indptr, other.indptr), (block.indices, other.indices), (block.data, other.data)
    return all(np.array_equal(ours, theirs) for ours, theirs in parts)


def _check_symmetry(
    block: sp.csr_array, precision: float, layer: Hashable, nodes: Sequence[Hashable]
) -> None:
    """Rounding goes with an entry's own size, or, where terms cancelled, with the largest's."""
    allowed = max(ROUNDING, 16 * precision) * abs(block).maximum(abs(block).T)
    excess = (abs(block - block.T) - allowed).tocoo()
    for at in np.flatnonzero(excess.data > 4 * precision * abs(block.data).max())[:1]:
        row, column = excess.row[at], excess.col[at]
        raise MultiplexError(
            f"layer {layer!r} is not symmetric, so it is directed: it has {block[row, column]} "
            f"from {nodes[row]!r} to {nodes[column]!r} and {block[column, row]} back; "
            "give directed=True, or symmetrize='max', 'sum' or 'mean' to join the two directions; "
            + TWO_MODES
        )


def _drop_empty_rows(blocks: dict[Hashable, sp.csr_array]) -> tuple[IntArray, IntArray]:
    """Cut each block down to its nodes with edges, and give `node_of` and `layer_start`."""
    kept = {
        layer: np.flatnonzero(
            np.diff(block.indptr) + np.bincount(block.indices, None, block.shape[0])
        )
        for layer, block in blocks.items()
    }
    for layer, rows in kept.items():
        blocks[layer] = blocks[layer][rows][:, rows]
    layer_start = np.cumsum([0, *map(len, kept.values())])
    return np.concatenate(list(kept.values()), dtype=np.int32), layer_start


def _block_diagonal(blocks: Sequence[sp.csr_array], layer_start: IntArray) -> sp.csr_array:
    """Copy each entry once, into its final place; `scipy.sparse.block_diag` goes through COO."""
    entry_start = np.cumsum([0, *(block.nnz for block in blocks)])
    n_pairs, n_entries = int(layer_start[-1]), int(entry_start[-1])
    index_type = np.int32 if max(n_pairs, n_entries) < 2**31 else np.int64
    data = np.empty(n_entries)
    indices: IntArray = np.empty(n_entries, index_type)
    indptr = np.zeros(n_pairs + 1, index_type)
    for number, block in enumerate(blocks):
        entries = slice(entry_start[number], entry_start[number + 1])
        row_ends = slice(layer_start[number] + 1, layer_start[number + 1] + 1)
        data[entries], indices[entries] = block.data, block.indices
        indices[entries] += int(layer_start[number])
        indptr[row_ends] = block.indptr[1:] + entry_start[number]
    return compact(sp.csr_array((data, indices, indptr), shape=(n_pairs, n_pairs)))
