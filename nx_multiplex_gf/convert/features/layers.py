"""Nearest-neighbour layers from one feature matrix for each layer."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.features.neighbours import METRICS, comparable, nearest
from nx_multiplex_gf.convert.features.views import View, read_views
from nx_multiplex_gf.convert.record import MultiplexRecord, from_table
from nx_multiplex_gf.core.assemble import EdgeTable, Options, directed_layers
from nx_multiplex_gf.core.checks import flag, for_each_layer, listing, one_of, whole_number
from nx_multiplex_gf.core.coupling_forms import is_by_node, make_coupling
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.progress import progress_bar
from nx_multiplex_gf.core.types import BoolArray

_BYTES_PER_NEIGHBOUR = 100


def from_features(
    views: Any,
    n_neighbors: Any,
    metric: Any,
    weighted: bool,
    options: Options,
    approximate: bool,
    progress: bool | None,
) -> MultiplexRecord:
    """The multiplex in which each layer joins every row of a view to its nearest rows."""
    weighted = flag(weighted, "weighted")
    nodes, tables = read_views(views)
    layers = [view.layer for view in tables]
    counts = for_each_layer(n_neighbors, layers, "n_neighbors")
    metrics = for_each_layer(metric, layers, "metric")
    for view, count, name in zip(tables, counts, metrics, strict=True):
        _check_setting(view, count, name)
    if not is_by_node(options.coupling):
        make_coupling(options.coupling, options.omega, layers)  # to fail before the long search
    directed = directed_layers(options, layers)
    n_arcs = sum(len(view.node) * int(count) for view, count in zip(tables, counts, strict=True))
    require_memory(_BYTES_PER_NEIGHBOUR * n_arcs, f"finding {n_arcs:,} neighbours", "ask for fewer")
    with progress_bar(progress, sum(len(view.node) for view in tables), "neighbours") as bar:
        search = partial(nearest, approximate=flag(approximate, "approximate"), bar=bar)
        arcs = [_arcs(*each, nodes, search) for each in zip(tables, counts, metrics, strict=True)]
    edges = [
        (chosen if layer in directed else sp.triu(chosen.maximum(chosen.T))).tocoo()
        for layer, chosen in enumerate(arcs)
    ]
    weight = np.concatenate([layer.data for layer in edges])
    positions = np.arange(len(layers), dtype=np.int32)
    table = EdgeTable(
        nodes,
        layers,
        source=np.concatenate([layer.row for layer in edges]),
        target=np.concatenate([layer.col for layer in edges]),
        layer=np.repeat(positions, [layer.nnz for layer in edges]),
        weight=weight if weighted else np.ones(len(weight)),
        listed_node=np.concatenate([view.node for view in tables]),
        listed_layer=np.repeat(positions, [len(view.node) for view in tables]),
    )
    return from_table(table, options)


def _check_setting(view: View, n_neighbors: Any, metric: Any) -> None:
    where = f"of layer {view.layer!r}"
    one_of(metric, f"metric {where}", METRICS)
    n_rows, n_columns = view.values.shape
    if whole_number(n_neighbors, f"n_neighbors {where}") >= n_rows:
        raise MultiplexError(
            f"n_neighbors {where} is {n_neighbors}, and must be below its number of rows, "
            f"{n_rows}; each row is a node, and each column a feature"
        )
    if metric == "pearson" and n_columns == 1:
        raise MultiplexError(
            f"layer {view.layer!r} has one feature, so its Pearson correlations are undefined; "
            "give metric='euclidean'"
        )
    if (metric, n_columns) in (("pearson", 2), ("cosine", 1)):
        warn(
            f"layer {view.layer!r} has so few features that every {metric} similarity is 1, -1 "
            "or undefined; metric='euclidean' tells such rows apart"
        )


def _arcs(
    view: View, n_neighbors: int, metric: str, nodes: Sequence[Hashable], search: Callable[..., Any]
) -> sp.csr_array:
    """From each node to those that it chose, between node positions."""
    usable = comparable(view.values, metric)
    _warn_of_unusable_rows(view, usable, metric, nodes)
    node, shape = view.node[usable], (len(nodes), len(nodes))
    if len(node) < 2:
        return sp.csr_array(shape)
    values = view.values if usable.all() else view.values[np.flatnonzero(usable)]
    chosen, weight = search(values, min(int(n_neighbors), len(node) - 1), metric)
    kept = weight > 0
    ends = np.repeat(node, kept.sum(axis=1)), node[chosen[kept]]
    return sp.csr_array((weight[kept], ends), shape=shape)


def _warn_of_unusable_rows(
    view: View, usable: BoolArray, metric: str, nodes: Sequence[Hashable]
) -> None:
    if not usable.all():
        names = listing([nodes[node] for node in view.node[~usable]])
        fault = "constant" if metric == "pearson" else "all zero"
        warn(
            f"in layer {view.layer!r} the row of node {names} is {fault}, so it has no {metric} "
            "similarity and gets no edge there; metric='euclidean' can compare such rows"
        )
