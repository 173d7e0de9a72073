"""The rows that the text formats write."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.columns import is_label
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.text.dialect import BLANKS, quoted
from nx_multiplex_gf.readwrite.text.numbers import weight_cells

_CHUNK = 100_000


class Edges(NamedTuple):
    """Edges by the positions of their labels, layer by layer; then any couplings."""

    source: IntArray
    target: IntArray
    layer: IntArray
    weight: FloatArray
    target_layer: IntArray

    def column(self, role: str) -> IntArray:
        return getattr(self, role.replace(" ", "_"))


def edges_of(
    graph: MultiplexGraph,
    *,
    keep_pairs: IntArray | None = None,
    couplings: bool = False,
    both_ways: bool = False,
) -> Edges:
    """The edges, and a loop of weight 0, which is no edge, at each of `keep_pairs`.

    `both_ways` lists what has no direction twice.
    """
    supra = graph._supra
    rows = supra.edges()
    if keep_pairs is not None and len(keep_pairs):
        rows = _joined(rows, (keep_pairs, keep_pairs, np.zeros(len(keep_pairs))))
        order = np.argsort(rows[0], kind="stable")
        rows = rows[0][order], rows[1][order], rows[2][order]
    if couplings:
        links = sp.triu(supra.inter()).tocoo()
        rows = _joined(rows, (links.row, links.col, links.data))
    if both_ways:
        one, other = supra.layer_of[rows[0]], supra.layer_of[rows[1]]
        back = (rows[0] != rows[1]) & ((one != other) | ~supra.is_directed[one])
        rows = _joined(rows, (rows[1][back], rows[0][back], rows[2][back]))
    (first, second, weight), node, layer = rows, supra.node_of, supra.layer_of
    return Edges(node[first], node[second], layer[first], weight, layer[second])


def _joined(rows: Sequence[Any], more: Sequence[Any]) -> Any:
    return tuple(map(np.append, rows, more))


def lists_couplings(graph: MultiplexGraph) -> bool:
    """Whether a format with rows across layers writes them: for a coupling that has no name."""
    supra = graph._supra
    if supra.coupling.kind in ("categorical", "ordinal") or supra.coupling.is_infinite:
        return False
    return bool(supra.couple(np.ones(supra.n_pairs)).any())


def unmentioned_pairs(graph: MultiplexGraph) -> IntArray:
    """The pairs to list so that no node, layer or pair is lost for lack of an edge."""
    supra = graph._supra
    if not graph.aligned:
        return np.flatnonzero(supra.degree == 0)
    lone_nodes = np.flatnonzero(np.bincount(supra.node_of, supra.degree) == 0)
    return np.union1d(lone_nodes, supra.layer_start[:-1][supra.layer_strength == 0])


def line(cells: Iterable[str], separator: str) -> bytes:
    return (separator.join(quoted(cell, separator) for cell in cells) + "\n").encode()


def lines(
    columns: Sequence[tuple[Sequence[str], IntArray]], weight: FloatArray | None, separator: str
) -> Iterator[bytes]:
    """Rows in blocks. A column is its distinct cells, and which of them each row has."""
    cells = [np.array([quoted(cell, separator) for cell in each], object) for each, _ in columns]
    for start in range(0, len(columns[0][1]), _CHUNK):
        rows = slice(start, start + _CHUNK)
        block = [
            each[codes[rows]].tolist() for each, (_, codes) in zip(cells, columns, strict=True)
        ]
        if weight is not None:
            block.append(weight_cells(weight[rows]))
        yield ("\n".join(map(separator.join, zip(*block, strict=True))) + "\n").encode()


def numbered_edges(
    graph: MultiplexGraph, order: Sequence[str], *, both_ways: bool = False
) -> Iterator[bytes]:
    """Rows of ids from 1 and then the weight, for a format that lists the labels apart."""
    keep = None if graph.aligned and graph.n_edges > 0 else unmentioned_pairs(graph)
    edges = edges_of(graph, keep_pairs=keep, couplings="target layer" in order, both_ways=both_ways)
    ids = [str(number + 1) for number in range(max(len(graph.nodes), len(graph.layers)))]
    return lines([(ids, edges.column(role)) for role in order], edges.weight, BLANKS)


def node_attribute_names(graph: MultiplexGraph) -> list[Any]:
    """The names of the node attributes of all layers."""
    return list({name: 0 for each in graph._attributes.values() for name in each.node})


def node_attribute_cells(graph: MultiplexGraph) -> dict[str, list[str]]:
    """A column of cells for each node attribute that is one line of text or a number per node."""
    columns = {}
    for name in node_attribute_names(graph):
        values = _plain_values(graph.node_attribute(name))
        tables = {id(each.node): each.node.get(name, {}) for each in graph._attributes.values()}
        if values is None or any(
            is_label(value) and node in values and values[node] != value
            for table in tables.values()
            for node, value in table.items()
        ):
            continue
        cells = [str(values.get(node, "")) for node in graph.nodes]
        if isinstance(name, str) and name.strip() and "".join([name, *cells]).isprintable():
            columns[name] = cells
    return columns


def _plain_values(values: dict[Any, Any]) -> dict[Any, Any] | None:
    """Numbers, with 1 and 0 for Booleans; or text, without the NaN by which pandas marks a gap."""
    values = {node: value for node, value in values.items() if type(value).__name__ != "NAType"}
    if not all(
        isinstance(each, str | int | float | np.number | np.bool_) for each in values.values()
    ):
        return None
    if any(isinstance(each, str) for each in values.values()):
        return {node: value for node, value in values.items() if is_label(value)}
    return {node: int(x) if isinstance(x, bool | np.bool_) else x for node, x in values.items()}
