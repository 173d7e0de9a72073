"""multinet's `.mpx` files: sections of comma-separated rows."""

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from nx_multiplex_gf.convert.columns import distinct
from nx_multiplex_gf.convert.numbers import is_number
from nx_multiplex_gf.core.assemble import EdgeTable
from nx_multiplex_gf.core.attributes import LayerAttributes
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.directions import (
    ARCS_OR_EDGES,
    describe_conflict,
    find_mirrors,
    refuse_negative,
    without_rows,
)
from nx_multiplex_gf.readwrite.formats.mpx.sections import SECTION, Entry, Sections, read_sections
from nx_multiplex_gf.readwrite.formats.table import table_graph
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import Source, fault, require_room
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.dialect import Kind, filled, head
from nx_multiplex_gf.readwrite.text.header import find_dialect, find_header, named_roles
from nx_multiplex_gf.readwrite.text.labels import typed
from nx_multiplex_gf.readwrite.text.numbers import attribute_values, weights
from nx_multiplex_gf.readwrite.text.rows import Rows, without_blanks

_WEIGHT_NAMES = ("weight", "w_", "w")
_MEMORY_PER_BYTE = 55


def has_sections(text: Text) -> bool:
    """Whether the first thing in the file, after comments, is a section's heading."""
    for _, cells, kind in head(text, ","):
        if kind is not Kind.COMMENT:
            return SECTION.fullmatch(",".join(filled(cells))) is not None
    return False


def is_plain_mpx(text: Text) -> bool:
    """Whether the rows can only be `u,v,layer`: the third column names layers, and no nodes."""
    rows = [filled(cells) for _, cells, kind in head(text, ",") if kind is Kind.DATA]
    if len(rows) < 2 or any(len(cells) != 3 or is_number(cells[2]) for cells in rows):
        return False
    sources, targets, layers = map(set, zip(*rows, strict=True))
    first_is_data = any(cell in cells for cell in rows[0] for cells in rows[1:])
    return (
        first_is_data and not sources.isdisjoint(targets) and layers.isdisjoint(sources | targets)
    )


def read_mpx(source: Source, request: Request) -> MultiplexGraph:
    text = request.text(source)
    if not re.search(rb"(?im)^[ \t]*#[ \t]*(EDGES|LAYERS|ACTORS)\b", text.data):
        by_order = request.columns is not None and "source" in request.columns.roles
        header = find_header(find_dialect(text, None)[1], None)
        if by_order or (header and len(named_roles(header, None)) > 2):
            return table_graph(text, request)
    require_room(text.name, len(text.data), _MEMORY_PER_BYTE, "parsing")
    sections = read_sections(text)
    if not sections.layers:
        raise MultiplexError(f"{text.name} has no edges and no layers")
    node_labels, layer_labels = typed(list(sections.nodes)), typed(list(sections.layers))
    nodes = dict(zip(sections.nodes, node_labels, strict=True))
    layers = dict(zip(sections.layers, layer_labels, strict=True))
    edges = _without_repeats(sections.edges)
    weight_of = _weight_attributes(sections, request)
    request.note(f"weights: {listing(set(weight_of.values())) or 'all 1'}")
    if not (weight_of or request.ignores("weight")):
        request.warn_of_unread(text.name, _edge_values(sections), ["weight"])
    rows = _rows(sections, edges, nodes, layers, weight_of, request)
    table = _settled(rows, request)
    return request.build(table, _attributes(sections, nodes, layers, weight_of))


def _without_repeats(edges: list[Entry]) -> list[Entry]:
    """multinet's layers are simple graphs: a row that repeats gives the same edge new values."""
    return list({edge.labels: edge for edge in edges}.values())


def _edge_values(sections: Sections) -> dict[Hashable, list[str]]:
    """The attributes that every edge has."""
    found: dict[Hashable, list[str]] = defaultdict(list)
    for layer, edges in _by_layer(sections.edges).items():
        for at, name in enumerate(sections.declared("EDGE", layer)):
            found[name] += [edge.values[at] for edge in edges]
    return {name: own for name, own in found.items() if len(own) == len(sections.edges)}


def _weight_attributes(sections: Sections, request: Request) -> dict[str, str]:
    """The edge attribute that holds the weight, for each layer that has one."""
    if request.attribute("layer") is not None:
        raise MultiplexError(f"{sections.name} has its layers in the third column of its edges")
    known = {name for layer in sections.layers for name in sections.declared("EDGE", layer)}
    wanted = request.weight_attribute(sorted(known))
    names = () if request.ignores("weight") else _WEIGHT_NAMES if wanted is None else (wanted,)
    found = {}
    for layer in sections.layers:
        declared = {name.casefold(): name for name in sections.declared("EDGE", layer)}
        for name in reversed(names):
            if name.casefold() in declared:
                found[layer] = declared[name.casefold()]
    if wanted is not None and not found:
        raise MultiplexError(
            f"{sections.name} has no edge attribute {wanted!r}; it has {sorted(known) or 'none'}"
        )
    return found


def _rows(
    sections: Sections,
    edges: list[Entry],
    nodes: dict[str, Hashable],
    layers: dict[str, Hashable],
    weight_of: dict[str, str],
    request: Request,
) -> Rows:
    def numbering(labels: dict[str, Hashable]) -> tuple[list[Hashable], dict[str, int]]:
        unique, position = distinct(list(labels.values()))
        return unique, dict(zip(labels, position.tolist(), strict=True))

    def column(entries: list[Entry], at: int, index: dict[str, int]) -> Any:
        return np.array([index[entry.labels[at]] for entry in entries], np.int32)

    (node_labels, node), (layer_labels, layer) = numbering(nodes), numbering(layers)
    at = {key: list(sections.declared("EDGE", key)).index(name) for key, name in weight_of.items()}
    cells = [edge.values[at[edge.labels[2]]] if edge.labels[2] in at else "1" for edge in edges]
    weight = weights(
        cells, request.decimal, lambda row, cause: fault(sections.name, edges[row].line, cause)
    )
    ends = column(edges, 0, node), column(edges, 1, node), column(edges, 2, layer)
    asked = request.asks_arcs(layer_labels)
    directed = [at for key, at in layer.items() if sections.directed.get(key, asked[at])]
    listed = column(sections.vertices, 0, node), column(sections.vertices, 1, layer)
    table = EdgeTable(
        node_labels, layer_labels, *ends, weight, directed, *listed, found_layers=True
    )
    return without_blanks(Rows(sections.name, table, lambda row: edges[row].line, table.layer))


def _settled(rows: Rows, request: Request) -> EdgeTable:
    """An undirected layer lists an edge once or twice. If the two differ, it is not undirected."""
    refuse_negative(rows, request)
    table = rows.table
    mirrors = find_mirrors(table, skip_layers=table.directed)
    asked = np.array(request.asks_arcs(table.layers))
    unasked = mirrors.conflicts[~asked[table.layer[mirrors.conflicts]]]
    if len(unasked) and request.options.symmetrize is None:
        row, cause = describe_conflict(rows, unasked)
        raise rows.fault(row, f"{cause}; {ARCS_OR_EDGES}")
    directed = sorted({*table.directed, *table.layer[mirrors.conflicts].tolist()})
    repeats = mirrors.repeats[~np.isin(table.layer[mirrors.repeats], directed)]
    return replace(without_rows(table, repeats), directed=directed)


def _attributes(
    sections: Sections,
    nodes: dict[str, Hashable],
    layers: dict[str, Hashable],
    weight_of: dict[str, str],
) -> dict[Hashable, LayerAttributes]:
    def tables(kind: str, layer: str | None, entries: list[Entry]) -> dict[Any, Any]:
        found = {}
        for at, (name, is_numeric) in enumerate(sections.declared(kind, layer).items()):
            if kind == "EDGE" and name == weight_of.get(layer or ""):
                continue
            cells = [entry.values[at] for entry in entries]
            if is_numeric:
                values = attribute_values(["" if cell in ("NA", "NaN") else cell for cell in cells])
            else:
                values = [cell or None for cell in cells]
            keys = [_key(entry, kind, nodes) for entry in entries]
            found[name] = {
                k: value for k, value in zip(keys, values, strict=True) if value is not None
            }
        return found

    vertices, edges = _by_layer(sections.vertices), _by_layer(sections.edges)
    actor = tables("ACTOR", None, sections.actors)
    return {
        label: LayerAttributes(
            node=actor | own if (own := tables("VERTEX", layer, vertices[layer])) else actor,
            edge=tables("EDGE", layer, edges[layer]),
        )
        for layer, label in layers.items()
    }


def _key(entry: Entry, kind: str, nodes: dict[str, Hashable]) -> Hashable:
    first = nodes[entry.labels[0]]
    return (first, nodes[entry.labels[1]]) if kind == "EDGE" else first


def _by_layer(entries: list[Entry]) -> dict[str, list[Entry]]:
    grouped = defaultdict(list)
    for entry in entries:
        grouped[entry.labels[-1]].append(entry)
    return grouped
