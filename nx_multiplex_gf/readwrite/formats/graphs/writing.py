"""GraphML and GEXF with one graph, whose edges have the attributes `layer` and `weight`."""

import re
from collections.abc import Hashable, Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.graphs.document import MERE_ID
from nx_multiplex_gf.readwrite.formats.graphs.times import Times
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


class Extras(NamedTuple):
    """What only these two formats hold."""

    labels: IntArray | None = None
    """The community of each pair."""
    times: Times | None = None


_NO_EXTRAS = Extras()


def write_graphml(
    graph: MultiplexGraph, path: Path, extras: Extras = _NO_EXTRAS
) -> dict[Path, Iterator[bytes]]:
    attributes = _node_attributes(graph, extras._replace(times=None))
    return {
        path: _encoded(_graphml(graph, _cells(graph.nodes, "node"), _layers(graph), attributes))
    }


def write_gexf(
    graph: MultiplexGraph, path: Path, extras: Extras = _NO_EXTRAS
) -> dict[Path, Iterator[bytes]]:
    return {path: _encoded(_gexf(graph, _cells(graph.nodes, "node"), _layers(graph), extras))}


def _graphml(
    graph: MultiplexGraph, nodes: list[str], layers: _Attribute, attributes: list[_Attribute]
) -> Iterator[str]:
    ids = list(map(quoteattr, nodes))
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


def _gexf(
    graph: MultiplexGraph, nodes: list[str], layers: _Attribute, extras: Extras
) -> Iterator[str]:
    """Gephi keeps parallel edges apart by their `kind`, and NetworkX reads only attributes."""
    ids, attributes, times = (
        list(map(quoteattr, nodes)),
        _node_attributes(graph, extras),
        extras.times,
    )
    mode = f'mode="dynamic" timeformat="{times.format}"' if times else 'mode="static"'
    yield '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">'
    yield f'<graph {mode} defaultedgetype="{_direction(graph.directed)}">'
    for owner, own in ("node", attributes), ("edge", [layers]):
        yield f'<attributes class="{owner}" mode="static">'
        for key, (name, kind, _) in enumerate(own):
            yield f'<attribute id="{key}" title={quoteattr(name)} type="{kind}"/>'
        yield "</attributes>"
    if times and extras.labels is not None:
        yield '<attributes class="node" mode="dynamic">'
        yield '<attribute id="community" title="community" type="integer"/>\n</attributes>'
    yield "<nodes>"
    labels = next((each.cells for each in attributes if each.name == "label"), nodes)
    for node, (changing, life) in enumerate(_histories(graph, extras)):
        label = quoteattr(labels[node] or nodes[node])
        values = _attvalues(attributes, node, changing)
        yield f"<node id={ids[node]} label={label}>{values}{life}</node>"
    yield "</nodes>\n<edges>"
    for at, (u, v, layer, weight, is_arc) in enumerate(_edges(graph)):
        ends = f'id="{at}" source={ids[u]} target={ids[v]} type="{_direction(is_arc)}"'
        about = f'kind={quoteattr(layers.cells[layer])} weight="{weight!r}"'
        about += f" {times.spell(layer, layer)}" if times else ""
        yield f"<edge {ends} {about}>{_attvalues([layers], layer)}</edge>"
    yield "</edges>\n</graph>\n</gexf>"


def _histories(graph: MultiplexGraph, extras: Extras) -> Iterator[tuple[str, str]]:
    """By node: the values of its community over time, and its spells if some layers lack it."""
    supra, (labels, times) = graph._supra, extras
    if times is None:
        yield from [("", "")] * supra.n_nodes
        return
    for pairs in np.split(supra.replicas.indices, supra.replicas.indptr[1:-1]):
        layers = supra.layer_of[pairs]
        runs = () if labels is None else _runs(times, layers, labels[pairs])
        values = (f'<attvalue for="community" value="{x}" {spell}/>' for x, spell in runs)
        spells = "".join(f"<spell {spell}/>" for _, spell in _runs(times, layers, 0 * layers))
        yield "".join(values), f"<spells>{spells}</spells>" * (len(pairs) < supra.n_layers)


def _runs(times: Times, layers: IntArray, values: IntArray) -> Iterator[tuple[int, str]]:
    """Each value with its spell, for as long as it stays the same in successive layers."""
    steps = sorted(
        zip(times.position[layers].tolist(), layers.tolist(), values.tolist(), strict=True)
    )
    for (_, value), run in groupby(enumerate(steps), lambda x: (x[1][0] - x[0], x[1][2])):
        own = [layer for _, (_, layer, _) in run]
        yield value, times.spell(own[0], own[-1])


def _attvalues(attributes: Sequence[_Attribute], at: int, more: str = "") -> str:
    values = [f'<attvalue for="{key}" value={quoteattr(x)}/>' for key, x in _values(attributes, at)]
    return f"<attvalues>{''.join(values)}{more}</attvalues>" if values or more else ""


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


def _node_attributes(graph: MultiplexGraph, extras: Extras) -> list[_Attribute]:
    """One of the graph's own gives way to a community of its name, behind an underscore."""
    own = _own_attributes(graph)
    if extras.labels is None:
        return own
    added = list(_communities(graph, extras.labels, is_dynamic=extras.times is not None))
    taken = {"community", *(each.name for each in added)}
    names = taken | {each.name for each in own}
    for at, (name, _, _) in enumerate(own):
        while name in taken or (name != own[at].name and name in names):
            name = f"_{name}"
        own[at] = own[at]._replace(name=name)
    return own + added


def _communities(
    graph: MultiplexGraph, labels: IntArray, *, is_dynamic: bool
) -> Iterator[_Attribute]:
    """Each node's community in most of the layers in which it has an edge, and that in each."""
    supra = graph._supra
    usual = supra.by_node(np.where(supra.degree > 0, labels, -1))
    usual = np.where(usual < 0, supra.by_node(labels), usual)
    yield _Attribute("main community" if is_dynamic else "community", "long", list(map(str, usual)))
    if is_dynamic or supra.n_layers == 1:
        return
    for layer, name in enumerate(_cells(graph.layers, "layer")):
        cells, pairs = np.full(supra.n_nodes, "", object), supra.pairs_in(layer)
        cells[supra.node_of[pairs]] = labels[pairs].astype(str)
        yield _Attribute(f"community in {name}", "long", cells.tolist())


def _own_attributes(graph: MultiplexGraph) -> list[_Attribute]:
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
