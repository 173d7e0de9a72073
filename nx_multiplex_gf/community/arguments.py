"""The checks of detection's arguments, where labels become arrays."""

from typing import Any

import numpy as np

from nx_multiplex_gf.core.checks import listing, one_of, per_layer, whole_number
from nx_multiplex_gf.core.errors import MultiplexError, NotAPartitionError, warn
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.graph.membership import partial_labels
from nx_multiplex_gf.objective.null_model import NULL_MODELS


def optional_count(value: Any, name: str) -> int | None:
    return None if value is None else whole_number(value, name)


def null_model_of(graph: MultiplexGraph, named: str | None) -> str:
    if named is None:
        return graph.null_model
    one_of(named, "null_model", NULL_MODELS)
    return named


def layer_factors(graph: MultiplexGraph, given: Any) -> FloatArray | None:
    factors = None if given is None else per_layer(given, graph.layers, "layer_weights")
    if factors is not None and not factors.any():
        raise MultiplexError("layer_weights are all 0, which leaves no edge")
    return factors


def given_labels(graph: MultiplexGraph, given: Any, name: str, strategy: str) -> IntArray | None:
    """`initial` or `fixed` as an array, which is negative where it gives no label."""
    if given is None:
        return None
    if strategy == "published":
        raise MultiplexError(
            f"{name} needs strategy='refined'; the published algorithm starts from random labels"
        )
    labels = partial_labels(graph, given, name)
    if graph._supra.coupling.is_infinite:
        if name == "fixed":
            require_whole_nodes(graph, labels)
        labels = graph._supra.by_node(labels)[graph._supra.node_of]
    return labels if labels.max() >= 0 else None


def require_whole_nodes(graph: MultiplexGraph, labels: IntArray) -> None:
    """Under ω = ∞, refuse labels that divide a node. A negative label is none."""
    supra = graph._supra
    if supra.coupling.is_infinite:
        divided = (labels >= 0) & (labels != supra.by_node(labels)[supra.node_of])
        if divided.any():
            names = listing([graph.nodes[node] for node in np.unique(supra.node_of[divided])], 3)
            raise NotAPartitionError(
                f"node {names} is in more than one community, and omega=inf gives each node one; "
                "give a finite omega"
            )


def community_count(
    graph: MultiplexGraph, n_communities: Any, fixed: IntArray | None
) -> int | None:
    """`n_communities`, if a partition with so many exists."""
    count, supra = optional_count(n_communities, "n_communities"), graph._supra
    if count is not None and count > supra.n_units:
        units = (
            "nodes, which omega=inf keeps whole"
            if supra.coupling.is_infinite
            else "node-layer pairs"
        )
        raise MultiplexError(
            f"n_communities is {count:,}, but the graph has only {supra.n_units:,} {units}"
        )
    if count is not None and fixed is not None:
        least = int(fixed.max()) + 1
        most = least + len(np.unique(supra.unit_of[fixed < 0]))
        if not least <= count <= most:
            raise MultiplexError(
                f"n_communities is {count:,}, but fixed has {least:,} labels and allows "
                f"from {least:,} to {most:,} communities"
            )
    return count


def warn_if_uncoupled(graph: MultiplexGraph) -> None:
    if graph._supra.coupling.unchosen and len(graph.layers) > 1:
        warn(
            "the layers are independent, as the pymnet network has no coupling; give omega=1.0 "
            "to couple them, or omega=0 to keep them apart without this warning"
        )
