"""Extended edge lists, `u layer v layer weight`, which hold the couplings among the edges."""

from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from nx_multiplex_gf.core.assemble import EdgeTable
from nx_multiplex_gf.core.attributes import LayerAttributes
from nx_multiplex_gf.core.coupling import ROUNDING
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.types import BoolArray, FloatArray, Symmetrize
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.directions import (
    SYMMETRIZE,
    describe_conflict,
    find_mirrors,
    settle_directions,
    without_rows,
)
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.text.rows import Rows

EXTENDED = ("source", "layer", "target", "target layer", "weight")
_REPLACE = "give coupling='categorical', 'ordinal' or a matrix to replace the file's couplings"


def extended_graph(
    rows: Rows, request: Request, attributes: Mapping[Hashable, LayerAttributes]
) -> MultiplexGraph:
    """The edges within layers, coupled as the other rows say unless the caller says otherwise."""
    table = rows.table
    across = table.layer != rows.target_layer
    _refuse_general_edges(rows, across)
    listed_node = np.tile(table.source[across], 2)
    listed_layer = np.append(table.layer[across], rows.target_layer[across])
    rows = replace(rows, table=replace(table, listed_node=listed_node, listed_layer=listed_layer))
    within, options = _only(rows, ~across), request.options
    if across.any() and not request.coupling_given:
        matrix = _coupling_matrix(_only(rows, across), _presence(within.table, request), request)
        options = options._replace(coupling=matrix)
        request.note(f"{across.sum():,} rows across layers give the coupling")
    elif across.any() and options.symmetrize is None:
        options = options._replace(symmetrize=_larger_if_directed(within))
    request = replace(request, options=options)
    return request.build(settle_directions(within, request), attributes)


def _refuse_general_edges(rows: Rows, across: BoolArray) -> None:
    table = rows.table
    for row in np.flatnonzero(across & (table.source != table.target))[:1]:
        u, v = table.nodes[table.source[row]], table.nodes[table.target[row]]
        first, second = table.layers[table.layer[row]], table.layers[rows.target_layer[row]]
        raise rows.fault(
            row,
            f"an edge joins {u!r} in layer {first!r} to {v!r} in layer {second!r}, so this is a "
            "general multilayer network and no multiplex, where only the copies of one node are "
            "joined across layers; remove such rows",
        )


def _only(rows: Rows, chosen: BoolArray) -> Rows:
    table, kept = rows.table, np.flatnonzero(chosen)
    columns = {name: getattr(table, name)[kept] for name in ("source", "target", "layer", "weight")}
    return Rows(
        rows.name,
        replace(table, **columns),
        lambda row: rows.line_of(int(kept[row])),
        rows.target_layer[kept],
    )


def _larger_if_directed(rows: Rows) -> Symmetrize:
    """A file whose couplings are replaced is read even if some edges differ by direction.

    It is a general supra-adjacency matrix, which the caller has asked to approximate.
    """
    conflicts = find_mirrors(rows.table).conflicts
    if not len(conflicts):
        return None
    row, cause = describe_conflict(rows, conflicts)
    warn(
        f"{rows.name}, line {rows.line_of(row)}: {cause}; {len(conflicts)} rows are of this kind, "
        f"and the larger weight is taken; to choose, {SYMMETRIZE}"
    )
    return "max"


def _presence(table: EdgeTable, request: Request) -> BoolArray:
    """Layers × nodes: the pairs that the graph will have."""
    shape = len(table.layers), len(table.nodes)
    require_memory(8 * shape[0] * sum(shape), "checking the couplings", _REPLACE)
    present = np.full(shape, request.options.aligned)
    present[table.layer, table.source] = present[table.layer, table.target] = True
    present[table.listed_layer, table.listed_node] = True
    return present


def _coupling_matrix(rows: Rows, present: BoolArray, request: Request) -> FloatArray:
    """The one weight by which each two layers are coupled at every node that they share."""
    table, n_layers = rows.table, len(present)
    # Seen from here, a coupling is an edge between two layers that lies in a node.
    turned = EdgeTable(
        table.layers, table.nodes, table.layer, rows.target_layer, table.source, table.weight
    )
    mirrors = find_mirrors(turned)
    for row in mirrors.conflicts[:1]:
        cause = "the couplings differ from node to node or by direction; the model cannot hold that"
        raise rows.fault(row, f"{cause}; {_REPLACE}")
    ends = np.sort([table.layer, rows.target_layer], axis=0).astype(np.int64)
    keys = (ends[0] * n_layers + ends[1]) * len(table.nodes) + table.source
    keys, link = np.unique(keys, return_inverse=True)
    weight, pair = (
        np.bincount(link, without_rows(turned, mirrors.repeats).weight),
        keys // len(table.nodes),
    )
    matrix = np.zeros(n_layers**2)
    np.maximum.at(matrix, pair, weight)
    full = np.bincount(pair, weight >= matrix[pair] * (1 - ROUNDING), n_layers**2)
    shared = (present.astype(float) @ present.T).ravel()
    for uneven in np.flatnonzero((matrix > 0) & (full < shared))[:1]:
        first, second = (table.layers[layer] for layer in divmod(int(uneven), n_layers))
        raise MultiplexError(
            f"{rows.name}: the coupling of the layers {first!r} and {second!r} differs from node "
            f"to node ({full[uneven]:.0f} of {shared[uneven]:.0f} have {matrix[uneven]:g}), and "
            f"the model has one weight for each two layers; {_REPLACE}"
            + (", or aligned=False if the others are absent" if request.options.aligned else "")
        )
    upper = matrix.reshape(n_layers, n_layers)
    return upper + upper.T
