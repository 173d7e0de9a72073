"""GraphML and GEXF with one graph, whose edges have the attributes `layer` and `weight`."""

import re
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.graphs.document import MERE_ID
from nx_multiplex_gf.readwrite.text import output
from nx_multiplex_gf.readwrite.text.labels import all_integers, as_cells, cannot_hold
from nx_multiplex_gf.readwrite.text.numbers import attribute_values

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_TYPES = {int: "long", float: "double", str: "string"}


class _Attribute(NamedTuple):
    name: str
    type: str
    cells: list[str]
    """By node or layer, and empty for no value."""


def write_graphml(graph: MultiplexGraph, path: Path) -> dict[Path, Iterator[bytes]]:
    return {path: _encoded(_graphml(graph, _cells(graph.nodes, "node"), _layers(graph)))}


def write_gexf(graph: MultiplexGraph, path: Path) -> dict[Path, Iterator[bytes]]:
    return {path: _encoded(_gexf(graph, _cells(graph.nodes, "node"), _layers(graph)))}


def _graphml(graph: MultiplexGraph, nodes: list[str], layers: _Attribute) -> Iterator[str]:
    ids, attributes = list(map(quoteattr, nodes)), _node_attributes(graph)
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for key, (name, kind, _) in enumerate(attributes):
        yield f'<key id="a{key}" for="node" attr.name={quoteattr(name)} attr.type="{kind}"/>'
    yield f'<key id="layer" for="edge" attr.name="layer" attr.type="{layers.type}"/>'
    yield '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>'
    yield f'<graph edgedefault="{_direction(graph.directed)}">'
    for node, id_ in enumerate(ids):
        data = (f'<data key="a{key}">{escape(x)}</data>' for key, x in _values(attributes, node))
        yield f"<node id={id_}>{''.join(data)}</node>"
    texts = list(map(escape, layers.cells))
    for u, v, layer, weight, is_arc in _edges(graph):
        exception = ' directed="false"' * (is_arc != graph.directed)
        about = f'<data key="layer">{texts[layer]}</data><data key="weight">{weight!r}</data>'
        yield f"<edge source={ids[u]} target={ids[v]}{exception}>{about}</edge>"
    yield "</graph>\n</graphml>"


def _gexf(graph: MultiplexGraph, nodes: list[str], layers: _Attribute) -> Iterator[str]:
    """Gephi keeps parallel edges apart by their `kind`, and NetworkX reads only attributes."""
    ids, attributes = list(map(quoteattr, nodes)), _node_attributes(graph)
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">'
    yield f'<graph mode="static" defaultedgetype="{_direction(graph.directed)}">'
    for owner, own in ("node", attributes), ("edge", [layers]):
        yield f'<attributes class="{owner}" mode="static">'
        for key, (name, kind, _) in enumerate(own):
            yield f'<attribute id="{key}" title={quoteattr(name)} type="{kind}"/>'
        yield "</attributes>"
    yield "<nodes>"
    labels = next((each.cells for each in attributes if each.name == "label"), nodes)
    for node, id_ in enumerate(ids):
        label = quoteattr(labels[node] or nodes[node])
        yield f"<node id={id_} label={label}>{_attvalues(attributes, node)}</node>"
    yield "</nodes>\n<edges>"
    for at, (u, v, layer, weight, is_arc) in enumerate(_edges(graph)):
        ends = f'id="{at}" source={ids[u]} target={ids[v]} type="{_direction(is_arc)}"'
        about = f'kind={quoteattr(layers.cells[layer])} weight="{weight!r}"'
        yield f"<edge {ends} {about}>{_attvalues([layers], layer)}</edge>"
    yield "</edges>\n</graph>\n</gexf>"


def _attvalues(attributes: Sequence[_Attribute], at: int) -> str:
    values = [f'<attvalue for="{key}" value={quoteattr(x)}/>' for key, x in _values(attributes, at)]
    return f"<attvalues>{''.join(values)}</attvalues>" if values else ""


def _values(attributes: Sequence[_Attribute], at: int) -> list[tuple[int, str]]:
    return [(key, each.cells[at]) for key, each in enumerate(attributes) if each.cells[at]]


def _edges(graph: MultiplexGraph) -> Iterator[tuple[int, int, int, float, bool]]:
    """With a loop of weight 0 for a layer, or a pair, that would otherwise be lost."""
    supra = graph._supra
    empty = supra.layer_start[:-1][supra.layer_strength == 0]
    kept = empty if graph.aligned else output.unmentioned_pairs(graph)
    edges = output.edges_of(graph, keep_pairs=kept)
    columns = *edges[:4], supra.is_directed[edges.layer]
    return zip(*(column.tolist() for column in columns), strict=True)


def _direction(is_directed: bool) -> str:
    return "directed" if is_directed else "undirected"


def _layers(graph: MultiplexGraph) -> _Attribute:
    fits = all_integers(graph.layers) and all(len(str(layer)) < 19 for layer in graph.layers)
    return _Attribute("layer", "long" if fits else "string", _cells(graph.layers, "layer"))


def _node_attributes(graph: MultiplexGraph) -> list[_Attribute]:
    attributes = []
    for name, cells in output.node_attribute_cells(graph).items():
        values = attribute_values(cells)
        kind = next((type(value) for value in values if value is not None), str)
        is_text = any(isinstance(value, str) for value in graph.node_attribute(name).values())
        if name == "name" and all(MERE_ID.fullmatch(str(node)) for node in graph.nodes):
            warn("the nodes' labels look like mere ids beside their names; give node='id' to read")
        attributes.append(_Attribute(name, _TYPES[str if is_text else kind], cells))
    return attributes


def _cells(labels: Sequence[Hashable], noun: str) -> list[str]:
    cells = as_cells(labels, noun)
    for label in (label for label in labels if _NOT_IN_XML.search(str(label))):
        raise cannot_hold(noun, label, "XML has no control characters")
    return cells


def _encoded(lines: Iterator[str]) -> Iterator[bytes]:
    yield f"{_DECLARATION}\n".encode()
    yield from (f"{line}\n".encode() for line in lines)
