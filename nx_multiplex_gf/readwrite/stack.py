"""One multiplex from the graphs of several files or sheets."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.columns import distinct, numbering, positions
from nx_multiplex_gf.convert.identity import warn_of_mismatch
from nx_multiplex_gf.convert.unread import warn_of_weights
from nx_multiplex_gf.core.assemble import EdgeTable
from nx_multiplex_gf.core.attributes import LayerAttributes
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.coupling_forms import make_coupling
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.events import in_time
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import EmptyFileError
from nx_multiplex_gf.readwrite.text.labels import all_integers
from nx_multiplex_gf.readwrite.text.output import edges_of
from nx_multiplex_gf.readwrite.text.roles import with_role


def or_no_edges(read: Callable[[], MultiplexGraph], name: str) -> MultiplexGraph:
    """The graph of one part; or, if its file has no rows, one layer with no nodes."""
    try:
        return read()
    except EmptyFileError as error:
        warn(f"{error}, so its layer has no edges")
    none = np.zeros(0, np.int32)
    coupling = make_coupling("categorical", 1, [name])
    supra = Supra(sp.csr_array((0, 0)), none, np.zeros(2, np.int64), 0, coupling)
    return MultiplexGraph._from_supra((), [layer_name(name)], supra)


def stack(
    parts: Sequence[MultiplexGraph], layers: Sequence[Hashable], request: Request
) -> MultiplexGraph:
    """The layers of all parts under the labels `layers`, with their nodes matched by label."""
    _compare_nodes(parts, layers)
    _compare_weights(len(parts), request)
    # Node 7 of a file of integers is node "7" of a file that also has names.
    as_text = not all(all_integers(part.nodes) for part in parts)
    labels = [str(node) if as_text else node for part in parts for node in part.nodes]
    nodes, position = distinct(labels)
    columns, attributes, first_node, first_layer = [], {}, 0, 0
    for part in parts:
        edges, supra, node = edges_of(part), part._supra, position[first_node:]
        edge_columns = node[edges.source], node[edges.target], edges.layer + first_layer
        pair_columns = node[supra.node_of], supra.layer_of + first_layer
        columns.append((*edge_columns, edges.weight, *pair_columns))
        for label, old in zip(layers[first_layer:], part.layers, strict=False):
            if (given := part._attributes.get(old)) is not None:
                attributes[label] = (
                    _by_text(given) if as_text and all_integers(part.nodes) else given
                )
        first_node, first_layer = first_node + len(part.nodes), first_layer + len(part.layers)
    source, target, layer, weight, node, at = map(np.concatenate, zip(*columns, strict=True))
    found = len(layers) > len(parts)  # the caller has put the files in order, but not these
    directed = np.flatnonzero(np.concatenate([part._supra.is_directed for part in parts])).tolist()
    table = EdgeTable(nodes, layers, source, target, layer, weight, directed, node, at, found)
    if request.windows is not None:
        table = _joined_windows(table)
    return request.build(table, attributes)


def _joined_windows(table: EdgeTable) -> EdgeTable:
    """A window may have events in several files."""
    index = numbering(in_time(table.layers))
    at = positions(table.layers, index)
    return replace(
        table,
        layers=list(index),
        layer=at[table.layer],
        listed_layer=at[table.listed_layer],
        directed=at[list(table.directed)].tolist(),
        of_windows=True,
    )


def _compare_nodes(parts: Sequence[MultiplexGraph], layers: Sequence[Hashable]) -> None:
    firsts = np.cumsum([0, *(len(part.layers) for part in parts)])
    warn_of_mismatch(
        {
            layers[first]: (part.nodes, given.node)
            for part, first in zip(parts, firsts, strict=False)
            if (given := part._attributes.get(part.layers[0])) is not None
        }
    )


def _compare_weights(n_parts: int, request: Request) -> None:
    """The parts may each have their own name for the weight."""
    listed, unread = request.columns.weights if request.columns else [], request.unread_weights
    if absent := [name for name in listed if name not in request.found_weights]:
        raise MultiplexError(f"no layer has the column {listing(absent)} for the weight")
    if unread:
        best: dict[Any, list[float]] = {}
        for own in sorted(
            (own for _, own in unread), key=len
        ):  # so that a part has only one, if possible
            if best.keys().isdisjoint(own):
                best.update([next(iter(own.items()))])
        is_shared = len(best) == 1 and len(unread) == n_parts
        advised = next(iter(best)) if is_shared else [*listed, *best]
        files = "each of " * (len(unread) > 1) + listing([name for name, _ in unread])
        unread.clear()
        warn_of_weights(files, best, advised, partial(with_role, request.columns, ()))


def _by_text(attributes: LayerAttributes) -> LayerAttributes:
    def rekeyed(tables: Mapping[Any, Mapping[Any, Any]], key: Any) -> dict[Any, dict[Any, Any]]:
        return {
            name: {key(at): value for at, value in each.items()} for name, each in tables.items()
        }

    edge = rekeyed(attributes.edge, lambda ends: tuple(map(str, ends)))
    return replace(attributes, node=rekeyed(attributes.node, str), edge=edge)
