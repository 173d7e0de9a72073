"""Edge tables as text: CSV, TSV and their relatives."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from unicodedata import normalize

from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.directions import settle_directions
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import EmptyFileError, Source, fault, plain_path
from nx_multiplex_gf.readwrite.text import output
from nx_multiplex_gf.readwrite.text.bulk import read_rows
from nx_multiplex_gf.readwrite.text.columns import (
    ASK_FOR_ORDER,
    ROLES,
    Columns,
    Layout,
    by_position,
    find_header,
    find_layout,
    role_of,
)
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.dialect import (
    SEPARATORS,
    Kind,
    Record,
    filled,
    head,
    likely_separator,
    usual_row,
)
from nx_multiplex_gf.readwrite.text.labels import as_cells
from nx_multiplex_gf.readwrite.text.numbers import is_number
from nx_multiplex_gf.readwrite.text.rows import Rows


def read_table(source: Source, request: Request) -> MultiplexGraph:
    return table_graph(request.text(source), request)


def table_graph(text: Text, request: Request) -> MultiplexGraph:
    separator, rows = find_dialect(text, request.columns)
    layout = table_layout(text.name, rows, request)
    edges = read_rows(text, separator, layout, request.decimal)
    return graph_of_rows(edges, request, layer_name(text.name))


def write_table(graph: MultiplexGraph, path: Path) -> dict[Path, Iterator[bytes]]:
    return {path: _table_lines(graph, ",")}


def write_tab_table(graph: MultiplexGraph, path: Path) -> dict[Path, Iterator[bytes]]:
    return {path: _table_lines(graph, "\t")}


def find_dialect(
    text: Text, columns: Columns | None, *, width: int = 4
) -> tuple[str, list[Record]]:
    """The separator, and the first rows. It is the one that reveals a header, if any does."""
    heads, scores = {}, {}
    for separator in SEPARATORS:
        heads[separator] = head(text, separator)
        scores[separator] = find_header(heads[separator], columns)[0]
        if scores[separator] == len(ROLES):
            break
    separator = max(scores, key=scores.__getitem__)
    if not scores[separator]:
        separator = likely_separator(text, len(columns.listed) or width if columns else width)
    return separator, heads[separator]


def table_layout(name: str, rows: list[Record], request: Request) -> Layout:
    """The columns of a table, or an error that says how to name them."""
    layout = find_layout(name, rows, request.columns)
    if layout is None and request.one_layer:
        layout = _layout_of_one_layer(name, rows)
    if layout is None:
        raise no_header(name, rows)
    if "layer" in layout.position or request.ignores("layer"):
        return layout
    used = set(layout.position.values())
    others = [cell for at, cell in enumerate(layout.header) if cell and at not in used]
    if request.one_layer:
        return layout
    if others or (not layout.header and layout.width > len(used)):
        raise fault(
            name,
            layout.header_line or rows[0][0],
            f"no column is headed 'layer'; name it, as in columns='layer={[*others, 'C'][0]}', "
            "or give columns='layer=' to read all rows as one layer",
        )
    warn(f"{name} has no layer column, so all its rows are read as one layer")
    return layout


def no_header(name: str, rows: list[Record]) -> MultiplexError:
    data = [(line, filled(cells)) for line, cells, kind in rows if kind is Kind.DATA]
    width = len(usual_row(rows))
    for line, cells in data:
        if len(cells) == width:
            found = {role_of(cell) for cell in cells}
            missing = " and no ".join(role for role in ROLES[:2] if role not in found)
            cause = f"{listing(cells)} is no header, as it names no {missing}"
            return fault(name, line, f"{cause}; {ASK_FOR_ORDER}")
    return MultiplexError(f"{name} has no rows that can be read; look for a stray quote")


def graph_of_rows(rows: Rows, request: Request, only_layer: Hashable) -> MultiplexGraph:
    """The graph of a table. `only_layer` is the label for one with no layer column."""
    if not len(rows.table.source):
        raise EmptyFileError(f"{rows.name} has a header and no rows")
    if rows.table.layers[0] is None:
        rows = replace(rows, table=replace(rows.table, layers=[only_layer]))
    _warn_of_spellings(rows.name, rows.table.layers)
    return request.build(settle_directions(rows, request.options.symmetrize))


def _layout_of_one_layer(name: str, rows: list[Record]) -> Layout | None:
    """`u v` or `u v weight`, provided that the first row cannot be an unknown header."""
    data = [filled(cells) for _, cells, kind in rows if kind is Kind.DATA]
    if not data or max(map(len, data)) not in (2, 3):
        return None
    if not all(is_number(weight) for cells in data for weight in cells[2:]):
        return None
    times = Counter(cell for cells in data for cell in cells[:2])
    is_edge = any(is_number(cell) or times[cell] > 1 for cell in data[0])
    if is_edge or plain_path(Path(name)).suffix.lower() in (".edges", ".edgelist"):
        return by_position(("source", "target", "weight"))._replace(has_ids=False)
    return None


def _warn_of_spellings(name: str, layers: Sequence[Hashable]) -> None:
    seen: dict[str, Hashable] = {}
    for layer in layers:
        plain = re.sub(r"\s", "", normalize("NFKC", str(layer))).casefold().rstrip(".")
        if len(plain) > 1 and seen.setdefault(plain, layer) != layer:
            warn(f"{name} has the layers {seen[plain]!r} and {layer!r}, which are kept apart")
            return


def _table_lines(graph: MultiplexGraph, separator: str) -> Iterator[bytes]:
    nodes = as_cells(graph.nodes, "node", spreadsheet=True)
    layers = as_cells(graph.layers, "layer", spreadsheet=True)
    edges = output.edges_of(graph, keep_pairs=output.unmentioned_pairs(graph))
    yield output.line(ROLES, separator)
    columns = (nodes, edges.source), (nodes, edges.target), (layers, edges.layer)
    yield from output.lines(columns, edges.weight, separator)
