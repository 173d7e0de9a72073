"""GEXF.

NetworkX decodes the nodes and the values. The edges are ours, as its reader drops `kind`, merges
edges of one id, and refuses arcs beside edges.
"""

import re
from collections import Counter, defaultdict
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element

import networkx as nx
import numpy as np
from networkx.readwrite.gexf import GEXFReader

from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.graphs.document import Document, Edge, multiplex_of
from nx_multiplex_gf.readwrite.formats.graphs.tree import parse_xml, required
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import Source, parsing
from nx_multiplex_gf.readwrite.spells import Life, Spell

_NAMESPACE = "http://www.gexf.net/1.2draft"
_PREFIX = {"": _NAMESPACE}
_INTERVAL = re.compile(r"[\[(]([^,;]*),([^\])]*)([\])])")
_WEIGHT = {"weight": {"type": "double", "mode": "static", "title": "weight"}}


def read_gexf(source: Source, request: Request) -> MultiplexGraph:
    with parsing(source.name, "GEXF"):
        root = parse_xml(source, request, "gexf", _NAMESPACE)
        documents = [_document(graph) for graph in root.findall("graph", _PREFIX)]
    return multiplex_of(source, documents, request)


def _document(graph: Element) -> Document:
    for element in graph.iter():  # version 1.1 calls them slices
        element.tag = re.sub(r"}slice(s?)$", r"}spell\1", element.tag)
    reader = _reader(graph)
    (node_keys, node_defaults), (edge_keys, edge_defaults) = (
        _declared(reader, graph, owner) for owner in ("node", "edge")
    )
    holder = nx.Graph()
    for node in graph.iterfind("nodes/node", _PREFIX):
        required(node, "id")
        reader.add_node(holder, node, node_keys)
    nodes = {node: node_defaults | data for node, data in holder.nodes(data=True)}
    form = graph.get("timeformat") or graph.get("timetype", "double")
    lives = {node.get("id"): _life(node, form) for node in graph.iterfind(".//node", _PREFIX)}
    edges, whole = [], _life(graph, form)
    for edge in graph.iterfind(".//edges/edge", _PREFIX):
        data = edge_defaults | _edge_data(reader, edge, _WEIGHT | edge_keys)
        is_arc = edge.get("type", graph.get("defaultedgetype", "")).lower() == "directed"
        u, v = required(edge, "source"), required(edge, "target")
        own = _life(edge, form), lives.get(u, ()), lives.get(v, ()), whole
        changing = _changing(edge, _WEIGHT | edge_keys, form, edge_defaults)
        edges.append(Edge(u, v, is_arc, data, own, changing))
    about = {name: graph.get(name) for name in ("name", "start", "end") if graph.get(name)}
    has_kinds = graph.find(".//edge[@kind]", _PREFIX) is not None
    for each in edges if has_kinds else ():
        each.data.setdefault("kind", "default")  # Gephi leaves out the kind that has no name
    about["mode"] = graph.get("mode", "static")
    layer = "kind" if has_kinds else None
    return Document(nodes, edges, about, layer=layer, zone=graph.get("timezone"))


def _reader(graph: Element) -> Any:
    """One that takes a type which it does not know as text, and an open end of a span as None."""
    reader = GEXFReader()
    reader.python_type = defaultdict(lambda: str, reader.python_type, short=int, byte=int)
    reader.python_type["bigdecimal"] = float
    time = reader.python_type[graph.get("timeformat", "double")]
    reader.timeformat = "time"

    def as_time(text: str | None) -> Any:
        with suppress(ValueError):  # version 1.1 has dates without saying so
            return None if text is None else time(text)
        return text

    reader.python_type["time"] = as_time
    return reader


def _declared(reader: Any, graph: Element, owner: str) -> tuple[dict[str, Any], dict[str, Any]]:
    keys, defaults = {}, {}
    for group in graph.iterfind(f"attributes[@class='{owner}']", _PREFIX):
        for attribute in group:
            attribute.attrib.setdefault("title", attribute.get("id", ""))
            if (
                owner == "edge"
                and group.get("mode") == "dynamic"
                and attribute.get("id") == "weight"
            ):
                attribute.set("title", "weight")  # Gephi's is Weight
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
    elif isinstance(values := data.get("weight"), list) and len({x[0] for x in values}) == 1:
        data["weight"] = values[0][0]
    return data


def _life(element: Element, form: str) -> Life:
    """From its spells, its lists of times as in `<[1, 3]; [5, 8]>`, or its own bounds."""
    life = [_spell(each, form) for each in element.iterfind("spells/spell", _PREFIX)]
    life += [
        Spell(time, time) for time in re.findall(r"[^<>\[\],;\s]+", element.get("timestamps", ""))
    ]
    for start, end, bracket in _INTERVAL.findall(element.get("intervals", "")):
        life.append(Spell(_bound(start), _bound(end), bracket == "]"))
    return life or [own for own in [_spell(element, form)] if own.start or own.end]


def _spell(element: Element, form: str) -> Spell:
    """`start` and `end` belong to it. Version 1.2 has `startopen` and `endopen`, which do not."""
    bounds, is_open = [], []
    for name in ("start", "end"):
        opened = element.get(f"{name}open", "false")
        bounds.append(_bound(element.get("timestamp") or element.get(name) or opened))
        is_open.append(opened != "false")
    start, end = bounds
    if start and is_open[0] and form in ("integer", "date"):
        start = str(int(start) + 1 if form == "integer" else np.datetime64(start) + 1)
    return Spell(start, end, not is_open[1])


def _bound(text: str) -> str | None:
    return None if re.fullmatch(r"(?i)[+-]?inf(inity)?|true|false|", text.strip()) else text.strip()


def _changing(
    edge: Element, keys: dict[str, Any], form: str, defaults: dict[str, Any]
) -> dict[str, Life]:
    """The values that have times. One gives way at the moment at which the next starts."""
    found = defaultdict(list)
    for value in edge.iterfind("attvalues/attvalue", _PREFIX):
        if (spell := _spell(value, form)).start or spell.end:
            found[keys[required(value, "for")]["title"]].append(
                spell._replace(weight=value.get("value"))
            )
    for name, life in found.items():
        starts = Counter(spell.start for spell in life)
        life[:] = [
            x._replace(closed=x.closed and starts[x.end] <= (x.start == x.end)) for x in life
        ]
        if name in defaults:
            life.append(Spell(None, None, weight=defaults[name], is_default=True))
    return dict(found)
