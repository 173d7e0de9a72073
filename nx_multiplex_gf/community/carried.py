"""What a choice says of layers and pairs, carried over to another graph by their labels."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.graph.membership import encode
from nx_multiplex_gf.graph.timeline import timeline_of
from nx_multiplex_gf.model_selection.record import Record


def order_of(graph: MultiplexGraph) -> str:
    """An ω means another thing for each of these."""
    if len(graph.layers) == 1:
        return "one layer"
    return "layers in a chain" if timeline_of(graph) else "layers in no order"


def record_for(graph: MultiplexGraph, record: Record, first: MultiplexGraph) -> Record:
    """`record`, which was made on `first`, with the layers of `graph`."""
    if record.scheme is None:
        raise MultiplexError(
            "this choice is from a release before 0.4.0, which did not record its preprocessing; "
            "run find_partition with auto=True again"
        )
    if order_of(graph) != order_of(first) and record.omega != np.inf and len(graph.layers) > 1:
        raise MultiplexError(
            f"omega was chosen for {order_of(first)}, and this graph has {order_of(graph)}; give "
            "it the same kind of coupling, or a choice of its own"
        )
    group_of = {layer: at for at, own in enumerate(record.layer_groups) for layer in own}
    group = by_layer([group_of[x] for x in sorted(group_of)], first, graph, "group")
    given = record.given_weights
    return replace(
        record,
        is_applied=True,
        similarity=None,
        given_weights=given and by_layer(given, first, graph, "weight"),
        layer_weights=by_layer(record.layer_weights, first, graph, "weight"),
        layer_groups=[np.flatnonzero(np.equal(group, x)).tolist() for x in dict.fromkeys(group)],
    )


def by_layer(values: Any, first: MultiplexGraph, graph: MultiplexGraph, noun: str) -> list[Any]:
    """A value for each layer of `graph`, from one for all or for each layer of `first`."""
    values = values if isinstance(values, Sequence) else [values]
    if len(set(values)) == 1:
        return [values[0]] * len(graph.layers)
    known: dict[Hashable, Any] = dict(zip(first.layers, values, strict=True))
    if others := [layer for layer in graph.layers if layer not in known]:
        raise MultiplexError(
            f"the choice gives each of the layers {listing(first.layers)} its own {noun}, and has "
            f"none for {listing(others)}; label the layers alike"
        )
    return [known[layer] for layer in graph.layers]


def labels(given: IntArray | None, first: MultiplexGraph, graph: MultiplexGraph) -> IntArray | None:
    """Labels by pair, which are negative where there is none."""
    if given is None:
        return None
    own = np.append(given, -1)[[first._pair_index.get(pair, -1) for pair in graph.node_layers]]
    own[own >= 0] = encode(own[own >= 0])
    return own if own.max() >= 0 else None
