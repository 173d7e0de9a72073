"""De Domenico's edge lists: `layer u v weight`, with the labels in two files beside them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

from nx_multiplex_gf.convert.columns import plain_name
from nx_multiplex_gf.core.attributes import LayerAttributes
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.directions import settle_directions
from nx_multiplex_gf.readwrite.formats.extended import EXTENDED, extended_graph
from nx_multiplex_gf.readwrite.formats.table import (
    graph_of_rows,
    rows_of,
    table_graph,
    table_layout,
)
from nx_multiplex_gf.readwrite.names import Names, named, read_names
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import (
    COMPRESSIONS,
    EmptyFileError,
    Source,
    is_file,
    load,
    plain_path,
)
from nx_multiplex_gf.readwrite.text import output
from nx_multiplex_gf.readwrite.text.columns import below_unknown_header, by_position
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.dialect import BLANKS, usual_row
from nx_multiplex_gf.readwrite.text.header import find_dialect, find_header
from nx_multiplex_gf.readwrite.text.labels import as_cells

_ORDER = ("layer", "source", "target", "weight")


def read_edges(source: Source, request: Request) -> MultiplexGraph:
    """Only a known name, or a list of layers beside the file, vouches for the column order."""
    text = request.text(source)
    nodes = _names_beside(source.path, request, "node", ("nodes", "layout"))
    if request.windows is not None:
        separator, head = find_dialect(text, request.columns)
        rows = rows_of(text, separator, table_layout(text.name, head, request), request)
        return graph_of_rows(named(rows, nodes, None), request, None)
    layers = _names_beside(source.path, request, "layer", ("layers",))
    known = layers or request.format == "edges" or _stem(source.path) != layer_name(source.name)
    if not known and nodes is None:
        return table_graph(text, request)
    return edge_list_graph(text, request, nodes, layers, order=_ORDER if known else ())


def edge_list_graph(
    text: Text, request: Request, nodes: Names | None, layers: Names | None, *, order: Sequence[str]
) -> MultiplexGraph:
    """The graph of a list of ids whose columns, if nothing else names them, are in `order`."""
    separator, head = find_dialect(text, request.columns, width=len(order) or 4)
    if request.columns or not order or find_header(head, None):
        layout = table_layout(text.name, head, request)
    elif "layer" in order and len(usual_row(head)) == len(EXTENDED):
        layout = below_unknown_header(text.name, head, by_position(EXTENDED))
    else:
        layout = below_unknown_header(text.name, head, by_position(order))
    request.note(f"columns: {layout}")
    rows = rows_of(text, separator, layout, request)
    if "layer" not in layout.position:
        rows, layers = (
            replace(rows, table=replace(rows.table, layers=[layer_name(text.name)])),
            None,
        )
    rows = named(rows, nodes, layers)
    if not len(rows.table.nodes):
        raise EmptyFileError(f"{text.name} has no edges")
    attributes = {
        layer: LayerAttributes(_of_layer(layers, layer), nodes.attributes if nodes else {})
        for layer in rows.table.layers
    }
    if "target layer" in layout.position:
        return extended_graph(rows, request, attributes)
    return request.build(settle_directions(rows, request), attributes)


def write_edges(graph: MultiplexGraph, path: Path) -> dict[Path, Iterator[bytes]]:
    """The edge list and its two label files."""
    nodes, layers = as_cells(graph.nodes, "node"), as_cells(graph.layers, "layer")
    attributes = {
        name: cells
        for name, cells in output.node_attribute_cells(graph).items()
        if not re.fullmatch(r"(node)?(id|label)", plain_name(name))
    }
    labels = {
        path.with_name(f"{_stem(path)}_nodes.txt"): _label_file("node", nodes, attributes),
        path.with_name(f"{_stem(path)}_layers.txt"): _label_file("layer", layers, {}),
    }
    _refuse_to_relabel_another(path, labels)
    order = EXTENDED if output.lists_couplings(graph) else _ORDER
    return {
        **{file: iter([data]) for file, data in labels.items()},
        path: output.numbered_edges(graph, order[:-1]),
    }


def _refuse_to_relabel_another(path: Path, labels: dict[Path, bytes]) -> None:
    """`x.edges` and `x_multiplex.edges` share their label files."""
    changed = [file for file in labels if is_file(file) and load(file).data != labels[file]]
    for ending, packing in product(("", "_multiplex"), ("", *COMPRESSIONS)):
        other = path.with_name(f"{_stem(path)}{ending}.edges{packing}")
        if changed and other != path and is_file(other):
            raise MultiplexError(
                f"writing {path} would replace {changed[0]}, which holds the labels of {other}; "
                "choose another name"
            )


def _stem(path: Path) -> str:
    """What the names of an edge list and of its label files share."""
    return re.sub(r"(?i)_multiplex$", "", plain_path(path).stem)


def _names_beside(path: Path, request: Request, noun: str, endings: Sequence[str]) -> Names | None:
    stems = _stem(path), plain_path(path).stem
    for ending, stem, packing in product(endings, stems, ("", *COMPRESSIONS)):
        for spelling in product((ending, ending.title(), ending.upper()), ("txt", "TXT")):
            file = path.with_name(f"{stem}_{'.'.join(spelling)}{packing}")
            if request.has_file(file):
                request.note(f"{noun} labels: {file}")
                return read_names(request.text(request.load(file)), noun)
    return None


def _of_layer(layers: Names | None, layer: object) -> dict[object, object]:
    tables = layers.attributes if layers else {}
    return {name: values[layer] for name, values in tables.items() if layer in values}


def _label_file(noun: str, labels: list[str], attributes: dict[str, list[str]]) -> bytes:
    header, columns = [f"{noun}ID", f"{noun}Label", *attributes], [labels, *attributes.values()]
    plain = all(cell.split() == [cell] for cells in (header, *columns) for cell in cells)
    separator = BLANKS if plain else "\t"
    rows = zip(map(str, range(1, len(labels) + 1)), *columns, strict=True)
    return b"".join(output.line(cells, separator) for cells in (header, *rows))
