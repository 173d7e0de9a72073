"""Extended edge lists, `u layer v layer weight`, which hold the couplings among the edges."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from nx_multiplex_gf.convert.couplings import CouplingTable, spelled_coupling, undirected_links
from nx_multiplex_gf.core.assemble import EdgeTable
from nx_multiplex_gf.core.attributes import LayerAttributes
from nx_multiplex_gf.core.coupling import ROUNDING
from nx_multiplex_gf.core.coupling_forms import is_by_node
from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.types import BoolArray, CouplingLike, Symmetrize
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.directions import (
    ARCS_OR_EDGES,
    arc_layers,
    describe_conflict,
    find_mirrors,
    refuse_negative,
    settle_directions,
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
    if across.any():
        if not (replaced := request.coupling_given or request.one_layer):
            coupling = _coupling(_only(rows, across), _presence(within.table, request), request)
            options = options._replace(coupling=coupling)
            request.note(f"{across.sum():,} rows across layers give the coupling")
        elif not request.coupling_given:
            warn(f"{rows.name} is one of several files, so its couplings are not kept; {_REPLACE}")
        if options.symmetrize is None and (replaced or is_by_node(options.coupling)):
            within = _larger_directions(within, request)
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
            "general multilayer network and no multiplex, where only the replicas of one node are "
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


def _larger_directions(rows: Rows, request: Request) -> Rows:
    """The rows without the lesser direction of an undirected edge whose two directions differ.

    muxViz publishes general supra-adjacency matrices with a few such edges, as `multiplex6` is.
    """
    table = rows.table
    conflicts = find_mirrors(table, skip_layers=arc_layers(table, request)).conflicts
    if not len(conflicts):
        return rows
    row, cause = describe_conflict(rows, conflicts)
    warn(
        f"{rows.name}, line {rows.line_of(row)}: {cause}; {len(conflicts)} rows are of this kind, "
        f"and the larger weight is taken; to choose, {ARCS_OR_EDGES}"
    )
    refuse_negative(rows, request)
    arcs = [(table.layer[row], table.source[row], table.target[row]) for row in conflicts]
    total: dict[Any, float] = defaultdict(float)
    for arc, weight in zip(arcs, table.weight[conflicts], strict=True):
        total[arc] += weight
    size = {arc: (abs(weight), weight) for arc, weight in total.items()}
    kept = np.ones(len(table.weight), bool)
    kept[conflicts] = [size[layer, u, v] > size[layer, v, u] for layer, u, v in arcs]
    return _only(rows, kept)


def _presence(table: EdgeTable, request: Request) -> BoolArray:
    """Layers × nodes: the pairs that the graph will have."""
    shape = len(table.layers), len(table.nodes)
    require_memory(8 * shape[0] * sum(shape), "checking the couplings", _REPLACE)
    present = np.full(shape, request.options.aligned)
    present[table.layer, table.source] = present[table.layer, table.target] = True
    present[table.listed_layer, table.listed_node] = True
    return present


def _coupling(rows: Rows, present: BoolArray, request: Request) -> CouplingLike:
    """A coupling is listed once, or once each way; if any two ways differ, each row is one."""
    table = rows.table
    for row in np.flatnonzero(table.weight < 0)[:1]:
        raise rows.fault(row, f"a coupling cannot be negative; {_REPLACE}")
    ends = table.source, table.layer, rows.target_layer
    links = CouplingTable(table.nodes, table.layers, *ends, table.weight)
    arcs = links.matrix()
    larger, lesser = arcs.maximum(arcs.T), arcs.minimum(arcs.T)
    if (lesser.sign().multiply(larger) * (1 - ROUNDING) > lesser).nnz:
        mean: Symmetrize = "mean" if request.directed else None  # arcs were asked for: no warning
        larger = undirected_links(arcs, request.options.symmetrize or mean)
    return spelled_coupling(links, larger, present)
