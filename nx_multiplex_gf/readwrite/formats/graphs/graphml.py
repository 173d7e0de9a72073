"""GraphML.

NetworkX decodes the values. The walk is ours, as its reader drops nested graphs and defaults for
all elements, merges edges of one id or `key`, and refuses arcs beside edges.
"""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import networkx as nx

from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.graphs.document import Document, Edge, multiplex_of
from nx_multiplex_gf.readwrite.formats.graphs.tree import parse_xml, required
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import Source, parsing

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_MULTINET_LAYER = "e_type"


def read_graphml(source: Source, request: Request) -> MultiplexGraph:
    with parsing(source.name, "GraphML"):
        root = parse_xml(source, request, "graphml", _NAMESPACE)
        for tag, noun in (("hyperedge", "a hyperedge"), ("locator", "a graph in another file")):
            if root.find(f".//{_tag(tag)}") is not None:
                raise MultiplexError(f"{source.name} holds {noun}, which cannot be read")
        values = _Values(root)
        documents = [_document(graph, values) for graph in root.findall(_tag("graph"))]
    return multiplex_of(source, documents, request)


def _tag(name: str) -> str:
    return f"{{{_NAMESPACE}}}{name}"


class _Values:
    """The attributes of elements, by the file's keys."""

    def __init__(self, root: Element) -> None:
        self.reader = nx.GraphMLReader()
        self.keys: dict[str, dict[str, Any]] = {}
        self.defaults: dict[str, dict[str, Any]] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.iter(_tag("key")):
            name = key.get("yfiles.type") or key.get("attr.name") or required(key, "id")
            kind = self.reader.python_type.get(key.get("attr.type"), str)
            self.keys[required(key, "id")] = {"name": name, "type": kind}
            default, holder = key.findtext(_tag("default"), "").strip(), Element("holder")
            if default:
                holder.append(Element(_tag("data"), key=required(key, "id")))
                holder[0].text = default
            for owner, defaults in self.defaults.items():
                if key.get("for", "all") in ("all", owner):
                    defaults.update(self._own(holder))

    def of(self, element: Element, owner: str) -> dict[str, Any]:
        return self.defaults[owner] | self._own(element)

    def _own(self, element: Element) -> dict[str, Any]:
        for data in element.findall(_tag("data")):
            if self.keys.get(data.get("key", ""), {}).get("type", str) is not str:
                data.text = (data.text or "").strip()
                if not data.text:
                    element.remove(data)
        return self.reader.decode_data_elements(self.keys, element)


def _document(graph: Element, values: _Values) -> Document:
    nodes: dict[Any, dict[str, Any]] = {}
    for node in graph.iter(_tag("node")):
        nodes.setdefault(required(node, "id"), {}).update(values.of(node, "node"))
    edges = list(_edges(graph, values))
    document = Document(nodes, edges, values.of(graph, "graph"))
    return _of_multinet(document) if edges and _MULTINET_LAYER in edges[0].data else document


def _edges(whole: Element, values: _Values) -> Iterator[Edge]:
    ends = [frozenset(map(edge.get, ("source", "target"))) for edge in whole.iter(_tag("edge"))]
    is_simple = len(set(ends)) == len(ends)  # among parallel edges, NetworkX's ids are only keys
    for graph in whole.iter(_tag("graph")):
        usual = "true" if graph.get("edgedefault", whole.get("edgedefault")) == "directed" else ""
        for edge in graph.findall(_tag("edge")):
            data = values.of(edge, "edge")
            if is_simple and edge.get("id"):
                data.setdefault("id", edge.get("id"))
            is_arc = edge.get("directed", usual).lower() in ("true", "1")
            yield Edge(required(edge, "source"), required(edge, "target"), is_arc, data)


def _of_multinet(document: Document) -> Document:
    """multinet calls the attribute `weight` of the layer x `x-x: weight`."""
    for edge in document.edges:
        prefix = "{0}-{0}: ".format(edge.data.get(_MULTINET_LAYER))
        for name in [name for name in edge.data if name.startswith(prefix)]:
            edge.data[name.removeprefix(prefix)] = edge.data.pop(name)
    return document._replace(layer=_MULTINET_LAYER)
