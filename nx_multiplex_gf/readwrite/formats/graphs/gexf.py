"""GEXF.

NetworkX decodes the nodes and the values. The edges are ours, as its reader drops `kind`, merges
edges of one id, and refuses arcs beside edges.
"""

from collections import defaultdict
from typing import Any
from xml.etree.ElementTree import Element

import networkx as nx
from networkx.readwrite.gexf import GEXFReader

from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.graphs.document import Document, Edge, multiplex_of
from nx_multiplex_gf.readwrite.formats.graphs.tree import parse_xml, required
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import Source, parsing

_NAMESPACE = "http://www.gexf.net/1.2draft"
_PREFIX = {"": _NAMESPACE}
_WEIGHT = {"weight": {"type": "double", "mode": "static", "title": "weight"}}


def read_gexf(source: Source, request: Request) -> MultiplexGraph:
    with parsing(source.name, "GEXF"):
        root = parse_xml(source, request, "gexf", _NAMESPACE)
        documents = [_document(graph) for graph in root.findall("graph", _PREFIX)]
    return multiplex_of(source, documents, request)


def _document(graph: Element) -> Document:
    reader = _reader(graph)
    (node_keys, node_defaults), (edge_keys, edge_defaults) = (
        _declared(reader, graph, owner) for owner in ("node", "edge")
    )
    holder = nx.Graph()
    for node in graph.iterfind("nodes/node", _PREFIX):
        required(node, "id")
        reader.add_node(holder, node, node_keys)
    nodes = {node: node_defaults | data for node, data in holder.nodes(data=True)}
    edges = []
    for edge in graph.iterfind(".//edges/edge", _PREFIX):
        data = edge_defaults | _edge_data(reader, edge, _WEIGHT | edge_keys)
        is_arc = edge.get("type", graph.get("defaultedgetype", "")).lower() == "directed"
        edges.append(Edge(required(edge, "source"), required(edge, "target"), is_arc, data))
    about = {name: graph.get(name) for name in ("name", "start", "end") if graph.get(name)}
    has_kinds = graph.find(".//edge[@kind]", _PREFIX) is not None
    for each in edges if has_kinds else ():
        each.data.setdefault("kind", "default")  # Gephi leaves out the kind that has no name
    about["mode"] = graph.get("mode", "static")
    return Document(nodes, edges, about, layer="kind" if has_kinds else None)


def _reader(graph: Element) -> Any:
    """One that takes a type which it does not know as text, and an open end of a span as None."""
    reader = GEXFReader()
    reader.python_type = defaultdict(lambda: str, reader.python_type, short=int, byte=int)
    reader.python_type["bigdecimal"] = float
    time = reader.python_type[graph.get("timeformat", "double")]
    reader.timeformat = "time"
    reader.python_type["time"] = lambda text: None if text is None else time(text)
    return reader


def _declared(reader: Any, graph: Element, owner: str) -> tuple[dict[str, Any], dict[str, Any]]:
    keys, defaults = {}, {}
    for group in graph.iterfind(f"attributes[@class='{owner}']", _PREFIX):
        for attribute in group:
            attribute.attrib.setdefault("title", attribute.get("id", ""))
        some_keys, some_defaults = reader.find_gexf_attributes(group)
        keys.update(some_keys)
        defaults.update(some_defaults)
    return keys, defaults


def _edge_data(reader: Any, edge: Element, keys: dict[str, Any]) -> dict[str, Any]:
    data = reader.decode_attr_elements(keys, edge)
    data = reader.add_spells(reader.add_start_end(data, edge), edge)
    data.pop("networkx_key", None)
    for name in ("id", "label", "kind", "timestamp"):
        if (value := edge.get(name)) is not None:
            data.setdefault(name, value)
    if (weight := edge.get("weight")) is not None:
        data["weight"] = float(weight)
    return data
