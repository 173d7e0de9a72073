"""Edge tables as text: CSV, TSV and their relatives."""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from nx_multiplex_gf.convert.numbers import is_number
from nx_multiplex_gf.convert.two_mode import MODES, TWO_MODES, with_mode
from nx_multiplex_gf.core.assemble import EdgeTable
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.directions import settle_directions
from nx_multiplex_gf.readwrite.doubts import doubt_one_layer, says_bipartite, warn_of_doubts
from nx_multiplex_gf.readwrite.events import windowed
from nx_multiplex_gf.readwrite.formats.extended import EXTENDED, extended_graph
from nx_multiplex_gf.readwrite.formats.matrices.text import find_two_modes
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import EmptyFileError, Source, fault
from nx_multiplex_gf.readwrite.text import output
from nx_multiplex_gf.readwrite.text.bulk import read_rows
from nx_multiplex_gf.readwrite.text.columns import Layout, find_layout
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.dialect import (
    BLANKS,
    Kind,
    Record,
    filled,
    first_row,
    usual_row,
)
from nx_multiplex_gf.readwrite.text.header import find_dialect, find_header, header_cells
from nx_multiplex_gf.readwrite.text.headerless import layout_of_one_layer
from nx_multiplex_gf.readwrite.text.labels import as_cells
from nx_multiplex_gf.readwrite.text.roles import (
    ASK_FOR_ORDER,
    ROLES,
    Columns,
    listed_weights,
    role_of,
)
from nx_multiplex_gf.readwrite.text.rows import Rows
from nx_multiplex_gf.readwrite.weights import weighted_rows

_EXTENDED_HEADER = ("source", "target", "layer_from", "layer_to", "weight")


def read_table(source: Source, request: Request) -> MultiplexGraph:
    return table_graph(request.text(source), request)


def table_graph(text: Text, request: Request) -> MultiplexGraph:
    separator, rows = find_dialect(text, request.columns)
    layout = table_layout(text.name, rows, request)
    return graph_of_rows(rows_of(text, separator, layout, request), request, layer_name(text.name))


def rows_of(text: Text, separator: str, layout: Layout, request: Request) -> Rows:
    request.note(f"separator: {'blanks' if separator == BLANKS else repr(separator)}")
    return weighted_rows(partial(read_rows, text, separator), layout, request)


def write_table(
    graph: MultiplexGraph, path: Path, separator: str = ","
) -> dict[Path, Iterator[bytes]]:
    return {path: _table_lines(graph, separator)}


def is_edge_table(rows: list[Record], request: Request) -> bool:
    """Whether rows of two modes are edges. Headers such as u and V1 may as well name nodes."""
    header = find_header(rows, None)
    roles = {role_of(cell) for cell in header[1] if len(cell.strip()) > 2} if header else set()
    return request.columns is not None or {"source", "target"} <= roles or says_bipartite(rows)


def table_layout(name: str, rows: list[Record], request: Request) -> Layout:
    """The columns of a table, or an error that says how to name them."""
    layout = find_layout(name, rows, _columns_of(rows, request))
    if layout is None and request.one_layer:
        layout = layout_of_one_layer(name, rows)
    if layout is None:
        raise no_header(name, rows)
    names = [cell for cell in layout.header if cell]
    if request.columns is None and "layer" not in layout.position and _counts_on(layout):
        cause = f"the header {listing(names)} does not say what the columns hold"
        raise fault(name, layout.header_line, f"{cause}; {_readings(len(names))}")
    request.note(f"columns: {layout}")
    if not (
        "layer" in layout.position
        or layout.weight_columns
        or request.ignores("layer")
        or request.one_layer
        or request.windows
    ):
        doubt_one_layer(name, layout, rows, request)
    warn_of_doubts(name, layout, rows, request)
    return layout


def _columns_of(rows: list[Record], request: Request) -> Columns | None:
    """The caller's columns. A layer's own file needs only one of the weights that they list."""
    columns = request.columns
    if not (columns and request.one_layer and columns.weights):
        return columns
    others = {role: at for role, at in columns.roles.items() if not role.startswith("weight")}
    header = find_header(rows, columns._replace(roles=others))
    own = request.listed_weights_in(header_cells(header) if header else [])
    roles = ["weight"] if len(own) == 1 else listed_weights(columns.roles)
    others.update(zip(roles, own, strict=False))
    return columns._replace(roles=others) if others or columns.timed else None


def no_header(name: str, rows: list[Record]) -> MultiplexError:
    data = [filled(cells) for _, cells, kind in rows if kind is Kind.DATA]
    if cause := _matrix_fault([cells for cells in data if len(cells) > 2]):
        return MultiplexError(
            f"{name} is like an adjacency matrix, but {cause}; if the rows are edges, give columns="
        )
    grid = find_two_modes(rows)
    if grid and not any(map(is_number, (*grid.labels, *grid.columns))):
        return MultiplexError(
            f"{name} is like a matrix with {listing(grid.labels, 2)} on its rows and "
            f"{listing(grid.columns, 2)} on its columns; {TWO_MODES}; "
            f"if the rows are edges, {ASK_FOR_ORDER}"
        )
    if first := first_row(rows):
        cells = filled(first[1])
        absent = " and no ".join(role for role in ROLES[:2] if role not in map(role_of, cells))
        cause = f"{listing(cells, 20)} is no header, as it names no {absent or 'other role'}"
        return fault(name, first[0], f"{cause}; {_readings(len(usual_row(rows)))}")
    return MultiplexError(f"{name} has no rows that can be read; look for a stray quote")


def graph_of_rows(rows: Rows, request: Request, only_layer: Hashable) -> MultiplexGraph:
    """The graph of a table. `only_layer` is the label for one with no layer column."""
    if not len(rows.table.source):
        raise EmptyFileError(f"{rows.name} has a header and no rows")
    if request.two_mode:
        rows = replace(rows, table=_in_two_modes(rows, request))
        request = replace(request, directed=True)
    if request.windows is not None:
        return request.build(windowed(rows, request))
    if rows.table.layers[0] is None:
        rows = replace(rows, table=replace(rows.table, layers=[only_layer]))
    if (rows.table.layer != rows.target_layer).any():
        return extended_graph(rows, request, {})
    return request.build(settle_directions(rows, request))


def _in_two_modes(rows: Rows, request: Request) -> EdgeTable:
    """The sources as rows, and the targets as columns. A coupling keeps its node's mode."""
    table, n_labels = rows.table, len(rows.table.nodes)
    is_coupling = (table.layer != rows.target_layer) & (table.source == table.target)
    is_row, is_column = (
        np.isin(table.source, end[~is_coupling]) & is_coupling
        for end in (table.source, table.target)
    )
    for row in () if request.coupling_given else np.flatnonzero(is_row & is_column)[:1]:
        cause = f"{table.nodes[table.source[row]]!r} is a source and a target, and so two nodes"
        raise rows.fault(row, f"{cause}, either of which this row could couple; relabel one")
    source = table.source + n_labels * is_column
    ends = source, np.where(is_coupling, source, table.target + n_labels)
    used, codes = np.unique(np.concatenate(ends), return_inverse=True)
    nodes = [with_mode((MODES[at // n_labels], table.nodes[at % n_labels])) for at in used]
    return replace(table, nodes=nodes, source=codes[: len(source)], target=codes[len(source) :])


def _counts_on(layout: Layout) -> bool:
    """Whether the ends are V1 and V2, or node1 and node2, and there is a third of their kind."""
    source = "".join(layout.header[layout.position["source"] :][:1])
    return source.endswith("1") and f"{source[:-1]}3" in layout.header


def _matrix_fault(rows: list[list[str]]) -> str | None:
    """What keeps rows whose labels mostly stand on top too from being a matrix."""
    top, side = set(rows[0][1:] if rows else ()), {cells[0] for cells in rows[1:]}
    if 2 * len(top & side) <= len(top) or all(map(is_number, top)) or len(side) < len(rows) - 1:
        return None
    odd = [f"no column for the row {label!r}" for label in sorted(side - top - {rows[0][0]})]
    odd += [f"no row for the column {label!r}" for label in sorted(top - side)]
    return f"has {odd[0]}" if odd else "its rows differ in length, or hold no numbers"


def _readings(width: int) -> str:
    """The arguments that would read rows of this width."""
    orders = {4: "layer source target weight", len(EXTENDED): "source layer target layer weight"}
    edges = f"format='edges' if the rows are '{orders[width]}', or " if width in orders else ""
    return f"{ASK_FOR_ORDER}; or give {edges}format='matrix' for an adjacency matrix; {TWO_MODES}"


def _table_lines(graph: MultiplexGraph, separator: str) -> Iterator[bytes]:
    nodes = as_cells(graph.nodes, "node", spreadsheet=True)
    layers = as_cells(graph.layers, "layer", spreadsheet=True)
    extended = output.lists_couplings(graph)
    edges = output.edges_of(graph, keep_pairs=output.unmentioned_pairs(graph), couplings=extended)
    yield output.line(_EXTENDED_HEADER if extended else ROLES, separator)
    columns = [(nodes, edges.source), (nodes, edges.target), (layers, edges.layer)]
    columns += [(layers, edges.target_layer)] * extended
    yield from output.lines(columns, edges.weight, separator)
