"""`.net` files: Pajek's relations, and Infomap's layers, which are also written."""

import re
from collections.abc import Hashable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from nx_multiplex_gf.core.assemble import EdgeTable, with_arcs
from nx_multiplex_gf.core.attributes import LayerAttributes
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.types import BoolArray
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.directions import find_mirrors, refuse_negative, without_rows
from nx_multiplex_gf.readwrite.formats.extended import EXTENDED, extended_graph
from nx_multiplex_gf.readwrite.formats.pajek.sections import (
    NO_RELATION,
    Network,
    escaped,
    read_networks,
)
from nx_multiplex_gf.readwrite.names import Names, checked_ids, named, names_of
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import EmptyFileError, Source, require_room
from nx_multiplex_gf.readwrite.spells import Life, in_spells
from nx_multiplex_gf.readwrite.stack import stack
from nx_multiplex_gf.readwrite.text import output
from nx_multiplex_gf.readwrite.text.columns import by_position
from nx_multiplex_gf.readwrite.text.labels import all_integers, as_cells, typed, whole
from nx_multiplex_gf.readwrite.text.rows import Rows, collect, without_blanks

OPENING = re.compile(
    rb"(?i)(?:[ \t]*(?:[%#].*)?\n)*+[ \t]*\*(?:network|vertices|nodes|edges|arcs|links|intra"
    rb"|multilayer|multiplex|states)(?:list)?(?:\s|\Z)"
)
_UNDECLARED = {"links", "intra", "inter", "multilayer"}
"""Infomap's sections, which do not say whether they are directed."""
_MEMORY_PER_BYTE = 50
_MEMORY_PER_VERTEX = 400


def read_net(source: Source, request: Request) -> MultiplexGraph:
    text = request.text(source)
    require_room(text.name, len(text.data), _MEMORY_PER_BYTE, "parsing")
    if request.attribute("layer") or request.attribute("weight") or request.ignores("layer"):
        raise MultiplexError(f"{text.name} fixes its columns; leave out columns=")
    networks = read_networks(text)
    if not networks:
        raise EmptyFileError(f"{text.name} has no vertices and no edges")
    if len(networks) == 1:
        return _graph(text.name, networks[0], request, layer_name(text.name))
    each = request.for_a_part()
    parts = [_graph(text.name, one, each, one.title or str(at)) for at, one in enumerate(networks)]
    layers = [layer for part in parts for layer in part.layers]
    if len(set(layers)) < len(layers):
        raise MultiplexError(f"{text.name} has several networks whose layers share a name")
    return stack(parts, layers, request)


def write_net(graph: MultiplexGraph, path: Path) -> dict[Path, Iterator[bytes]]:
    if graph.signed:
        warn("Infomap has no use for the negative weights, though read takes them with signed=True")
    return {path: _net_lines(graph)}


def _graph(name: str, network: Network, request: Request, only_layer: str) -> MultiplexGraph:
    if network.lives and request.windows is None:
        cause = f"{name}, line {max(network.lives)} has a time interval; times are not read"
        warn(f"{cause}; to cut the network into layers, give window=1, or a longer one")
    rows = without_blanks(collect(name, network.links, by_position(EXTENDED), request.decimal))
    if request.ignores("weight"):
        rows = replace(rows, table=replace(rows.table, weight=1.0 * (rows.table.weight != 0)))
    nodes = _vertices(name, network)
    rows = named(rows, nodes, layers := _layers(name, network, rows, only_layer))
    directed = [at for at, id_ in enumerate(layers.ids) if id_ in network.directed]
    table = replace(rows.table, found_layers=not network.layer_names, directed=directed)
    rows = replace(rows, table=table)
    shared = LayerAttributes(node=nodes.attributes if nodes else {})
    attributes = dict.fromkeys(rows.table.layers, shared)
    kinds = set(network.sections)
    if kinds and kinds <= _UNDECLARED and request.windows is None:
        return extended_graph(rows, request, attributes)
    if kinds & _UNDECLARED and kinds - _UNDECLARED:
        raise MultiplexError(f"{name} mixes the sections of Pajek and of Infomap; keep to one kind")
    refuse_negative(rows, request)
    table, is_arc = _as_declared(rows.table, network, request)
    if request.windows is None:
        return request.build(with_arcs(table, is_arc), attributes)
    is_plain = list(table.layers) == [layer_name(name)]
    table = replace(table, layers=[() if is_plain else (layer,) for layer in table.layers])
    table = in_spells(name, table, is_arc, _lives(network), request)
    return request.build(table, dict.fromkeys(table.layers, shared))


def _lives(network: Network) -> list[list[Life]]:
    """For each link, its own and those of its two vertices."""
    own = {int(cells[0]): network.lives.get(at, ()) for at, cells, _ in network.vertices}
    return [
        [network.lives.get(at, ()), *(own.get(whole(end) or 0, ()) for end in cells[0:3:2])]
        for at, cells, _ in network.links
    ]


def _vertices(name: str, network: Network) -> Names | None:
    """Pajek may list only some of its vertices 1 to n. Infomap's ids may be any."""
    lines, cells = [at for at, _, _ in network.vertices], [row for _, row, _ in network.vertices]
    ids = checked_ids(name, "node", lines, [str(int(row[0])) for row in cells])
    labels: dict[Hashable, str] = {id_: row[1] for id_, row in zip(ids, cells, strict=True)}
    if network.size and network.size[0] > len(ids):
        require_room(name, network.size[0], _MEMORY_PER_VERTEX, id(network))
        labels = {id_: str(id_) for id_ in range(1, network.size[0] + 1)} | labels
    if not labels:
        return None
    return names_of(name, list(labels), ["label"], [list(labels.values())], set(), 0)


def _layers(name: str, network: Network, rows: Rows, only_layer: str) -> Names:
    ids = list(dict.fromkeys([*network.layer_names, *map(str, rows.table.layers)])) or [NO_RELATION]
    if all_integers(typed(ids)):
        ids.sort(key=int)
    if ids == [NO_RELATION] and not network.layer_names and "intra" not in network.sections:
        return Names(name, ids, [only_layer])
    labels = typed([network.layer_names.get(id_) or id_ for id_ in ids])
    return Names(name, ids, labels if len(set(labels)) == len(ids) else list(ids))


def _as_declared(
    table: EdgeTable, network: Network, request: Request
) -> tuple[EdgeTable, BoolArray]:
    """The edges, and which are arcs. `*Arcs` are, and a `*Matrix` is unless it is symmetric."""
    sections = np.array(network.sections, str)
    in_matrix = sections == "matrix"
    mirrors = find_mirrors(replace(table, weight=table.weight * in_matrix))
    size = len(table.layers)
    paired = 2 * np.bincount(table.layer[mirrors.repeats], in_matrix[mirrors.repeats], size)
    entries = np.bincount(table.layer, in_matrix & (table.source != table.target), size)
    asymmetric = (paired != entries) & (len(network.size) < 2)
    one_way = in_matrix & (asymmetric | request.asks_arcs(table.layers))[table.layer]
    table = without_rows(table, mirrors.repeats[(in_matrix & ~one_way)[mirrors.repeats]])
    return table, np.isin(sections, ("arcs", "arcslist")) | one_way


def _net_lines(graph: MultiplexGraph) -> Iterator[bytes]:
    """Infomap numbers its layers, so their labels and directions stand in comments."""
    nodes, layers = as_cells(graph.nodes, "node"), as_cells(graph.layers, "layer")
    yield f"*Vertices {len(nodes)}\n".encode()
    yield "".join(f'{at} "{escaped(node)}"\n' for at, node in enumerate(nodes, 1)).encode()
    extended = output.lists_couplings(graph)
    yield b"*Multilayer\n" if extended else b"*Intra\n"
    for at, (layer, arcs) in enumerate(zip(layers, graph._supra.is_directed, strict=True), 1):
        yield f'# layer {at} "{escaped(layer)}"{" directed" if arcs else ""}\n'.encode()
    order = ("layer", "source", *["target layer"] * extended, "target")
    # Infomap has one direction for all links. Under its --directed, an edge must go both ways.
    yield from output.numbered_edges(graph, order, both_ways=graph.directed)
