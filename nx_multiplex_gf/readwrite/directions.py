"""What rows `u v` and `v u` mean together, in a file that does not say if it is directed."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.assemble import EdgeTable, as_arcs, bad_weight
from nx_multiplex_gf.core.coupling import ROUNDING
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.text.rows import Rows

ARCS_OR_EDGES = (
    "give directed=True, or symmetrize='max', 'sum' or 'mean' to join the two directions"
)


class Mirrors(NamedTuple):
    """The edges that are listed in both directions."""

    repeats: IntArray
    """The rows that repeat an edge of the same weight backwards."""
    conflicts: IntArray
    """The rows of the edges whose two directions differ in weight."""


def settle_directions(rows: Rows, request: Request) -> EdgeTable:
    """Each edge once, and each row as an arc where the file or the caller says so."""
    refuse_negative(rows, request)
    table = rows.table
    if request.options.symmetrize is not None:
        request.note("each row is one direction")
        return as_arcs(table)
    table = replace(table, directed=arc_layers(table, request))
    mirrors = find_mirrors(table, skip_layers=table.directed)
    if len(mirrors.conflicts):
        row, cause = describe_conflict(rows, mirrors.conflicts)
        raise rows.fault(row, f"{cause}, so the layer is directed; {ARCS_OR_EDGES}")
    if len(mirrors.repeats):
        request.note(f"{rows.name}: {len(mirrors.repeats):,} rows mirror others, and count once")
    return without_rows(table, mirrors.repeats)


def arc_layers(table: EdgeTable, request: Request) -> list[int]:
    """The layers that the file declares directed, and those that the caller does."""
    return sorted({*table.directed, *np.flatnonzero(request.asks_arcs(table.layers)).tolist()})


def refuse_negative(rows: Rows, request: Request) -> None:
    """Without `signed`, name the line of the first negative weight."""
    table = rows.table
    for row in () if request.options.signed else np.flatnonzero(table.weight < 0)[:1]:
        edge = table.nodes[table.source[row]], table.nodes[table.target[row]]
        cause = bad_weight(edge, table.layers[table.layer[row]], float(table.weight[row]))
        raise rows.fault(row, str(cause))


def without_rows(table: EdgeTable, rows: IntArray) -> EdgeTable:
    """The table with these rows at weight 0, which is no edge."""
    if not len(rows):
        return table
    weight = table.weight.copy()
    weight[rows] = 0
    return replace(table, weight=weight)


def find_mirrors(table: EdgeTable, *, skip_layers: Sequence[int] = ()) -> Mirrors:
    """Compare the summed weights of the two directions of each edge."""
    if len(skip_layers) == len(table.layers):
        return Mirrors(np.zeros(0, int), np.zeros(0, int))
    edge, backward = _edge_keys(table), table.source > table.target
    rows = _rows_of_two_way_edges(edge, backward)
    rows = rows[~np.isin(table.layer[rows], skip_layers)]
    backward, weight = backward[rows], table.weight[rows]
    group = np.unique(edge[rows], return_inverse=True)[1]
    two_way = (np.bincount(group, backward) > 0) & (np.bincount(group, ~backward) > 0)
    there, back = np.bincount(group, weight * ~backward), np.bincount(group, weight * backward)
    equal = np.isclose(there, back, rtol=ROUNDING, atol=0)
    return Mirrors(rows[(two_way & equal)[group] & backward], rows[(two_way & ~equal)[group]])


def describe_conflict(rows: Rows, conflicts: IntArray) -> tuple[int, str]:
    """The first row that another contradicts, and how."""
    table, first = rows.table, int(conflicts[0])
    u, v = table.source[first], table.target[first]
    same_layer = conflicts[table.layer[conflicts] == table.layer[first]]
    source, target = table.source[same_layer], table.target[same_layer]
    there, back = (
        same_layer[(source == u) & (target == v)],
        same_layer[(source == v) & (target == u)],
    )
    return first, (
        f"the edge from {table.nodes[u]!r} to {table.nodes[v]!r} in layer "
        f"{table.layers[table.layer[first]]!r} has the weight {table.weight[there].sum():.12g}, "
        f"and {table.weight[back].sum():.12g} the other way (line {rows.line_of(int(back[0]))})"
    )


def _edge_keys(table: EdgeTable) -> IntArray:
    """One number for each edge of each layer, whichever way it is listed."""
    n_nodes = len(table.nodes)
    key = table.layer.astype(np.int64)
    key *= n_nodes
    key += np.minimum(table.source, table.target)
    if len(table.layers) * n_nodes**2 >= 2**62:
        key = np.unique(key, return_inverse=True)[1]
    key *= n_nodes
    key += np.maximum(table.source, table.target)
    return key


def _rows_of_two_way_edges(edge: IntArray, backward: np.ndarray) -> IntArray:
    """Those rows and a few more. A plain sort and a hash filter cost a tenth of an argsort."""
    arcs = edge << 1
    arcs |= backward
    arcs.sort()
    two_way = arcs[1:][(arcs[1:] ^ arcs[:-1]) == 1] >> 1
    if not len(two_way):
        return np.zeros(0, np.int64)
    size = min(64 * len(two_way), 4 * len(edge)) | 1
    hit = np.zeros(size, bool)
    hit[two_way % size] = True
    return np.flatnonzero(hit[edge % size])
