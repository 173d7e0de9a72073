"""The NetworkX backend `multiplex_gf`: one graph is a multiplex of one layer.

NetworkX takes each name in this module that matches one of its functions for an implementation.
"""

import inspect
import math
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.community.detect import find_partition
from nx_multiplex_gf.core.types import NullModel
from nx_multiplex_gf.graph.container import MultiplexGraph

_NAME = "multiplex_gf"
_THRESHOLD = 1e-7
"""NetworkX's default. The search runs until nothing is gained, which meets any lower one too."""

_NULL_MODELS: dict[str, NullModel] = {"modularity": "configuration", "cpm": "constant"}
_DEFAULT_METRIC = "cpm" if hasattr(nx.community.quality, "constant_potts_model") else "modularity"
"""Leiden has had a choice of metric, with this default, since NetworkX 3.7."""

_WORSE = "expects NetworkX's own partition, which scores lower than ours"
_ORDER = "expects the communities in NetworkX's own order"
_EXPECTED_TO_FAIL = {
    "test_louvain.py": {
        "test_karate_club_partition": _WORSE,
        "test_undirected_selfloops": _WORSE,
        "test_none_weight_param": _WORSE,
        "test_directed_partition": _ORDER,
        "test_multigraph": "expects one partition of two graphs whose best partitions differ",
        "test_petersen": "expects one of several partitions that are equally good",
    },
    "test_leiden.py": {
        "test_expected_stable_across_code_changes_cpm": _WORSE,
        "test_directed_selfloops": _ORDER,
        "test_undirected_selfloops[cpm]": "expects loops to matter, but they add only a constant",
    },
}


def louvain_communities(
    G: nx.Graph,
    weight: Hashable | None = "weight",
    resolution: float = 1,
    threshold: float = _THRESHOLD,
    max_level: int | None = None,
    seed: Any = None,
) -> list[set[Hashable]]:
    """See `networkx.community.louvain_communities`. `can_run` has vetted the arguments."""
    return _communities(G, weight, resolution, seed)


def leiden_communities(
    G: nx.Graph,
    weight: Hashable | None = "weight",
    resolution: float = 1,
    max_level: int | None = None,
    seed: Any = None,
    *,
    metric: str = _DEFAULT_METRIC,
    theta: float = 0.01,
) -> list[set[Hashable]]:
    """See `networkx.community.leiden_communities`. `can_run` has vetted the arguments.

    `theta` tunes NetworkX's own search, and has no part in ours.
    """
    return _communities(G, weight, resolution, seed, metric)


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    """True, or the reason to decline the call, which NetworkX logs."""
    functions = {each.__name__: each for each in (louvain_communities, leiden_communities)}
    try:
        call = inspect.signature(functions[name]).bind(*args, **kwargs)
    except (KeyError, TypeError):
        return "the function or one of its arguments is unknown to this backend"
    call.apply_defaults()
    return _objection(**call.arguments) or True


def convert_from_nx(G: nx.Graph, *args: Any, **kwargs: Any) -> nx.Graph:
    """The graph itself: each call reads it afresh, so none can see weights that are out of date."""
    return G


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """Results are plain lists of sets already."""
    return result


def on_start_tests(items: Iterable[Any]) -> None:
    """Mark those of NetworkX's own tests that only its own code can pass."""
    import pytest

    for item in items:
        if reason := _EXPECTED_TO_FAIL.get(item.path.name, {}).get(item.name):
            item.add_marker(pytest.mark.xfail(reason=reason, raises=AssertionError, strict=True))


def _objection(
    G: Any,
    weight: Any,
    resolution: Any,
    max_level: Any,
    threshold: Any = _THRESHOLD,
    metric: Any = "modularity",
    **_: Any,
) -> str | None:
    if not (isinstance(metric, str) and metric in _NULL_MODELS):
        return "metric must be 'cpm' or 'modularity'"
    if max_level is not None:
        return "the search has no levels for max_level to stop at"
    if not (_is_non_negative(threshold) and threshold <= _THRESHOLD):
        return "the search does not stop early at a threshold"
    if not _is_non_negative(resolution):
        return "resolution must be a finite number of at least 0"
    if not isinstance(G, nx.Graph):
        return "G must be a NetworkX graph"
    if callable(weight) or isinstance(weight, bool) or not isinstance(weight, Hashable):
        return "weight must be the name of an edge attribute, or None"
    if weight is not None and not _has_plain_weights(G, weight):
        return "every weight must be a finite number of at least 0"
    return None


def _is_non_negative(value: Any) -> bool:
    return isinstance(value, numbers.Real) and 0 <= float(value) < math.inf


def _has_plain_weights(G: nx.Graph, weight: Hashable) -> bool:
    """Negative weights are declined, as NetworkX's Q for them is not our signed one."""
    values = [value for _, _, value in G.edges(data=weight, default=1)]
    if not all(issubclass(kind, numbers.Real | np.bool_) for kind in set(map(type, values))):
        return False
    weights = np.array(values, float)
    return bool((np.isfinite(weights) & (weights >= 0)).all())


def _communities(
    G: nx.Graph, weight: Hashable | None, resolution: float, seed: Any, metric: str = "modularity"
) -> list[set[Hashable]]:
    _leave_cache(G)
    if not len(G):
        return []
    graph = MultiplexGraph.from_matrices(
        [_adjacency(G, weight)], directed=G.is_directed(), missing=[]
    )
    # `random` is the one method that all of NetworkX's wrappers of a generator share.
    number = int(nx.utils.create_py_random_state(seed).random() * 2**32)
    found = find_partition(
        graph,
        resolution=float(resolution),
        null_model=_NULL_MODELS[metric],
        seed=number,
        progress=False,
    )
    nodes: dict[Hashable, Hashable] = dict(enumerate(G))
    return [{nodes[at] for at in community} for community in found.in_layer(0)]


def _leave_cache(G: nx.Graph) -> None:
    """NetworkX has cached G as its own conversion, and would later warn that it may be stale."""
    (getattr(G, "__networkx_cache__", None) or {}).get("backends", {}).pop(_NAME, None)


def _adjacency(G: nx.Graph, weight: Hashable | None) -> sp.csr_array:
    """Parallel edges add up, and an undirected loop counts twice, as in NetworkX's modularity."""
    index = {node: at for at, node in enumerate(G)}
    rows = ((index[u], index[v], value) for u, v, value in G.edges(data=weight, default=1))
    edges = np.fromiter(rows, [("u", np.int32), ("v", np.int32), ("weight", float)])
    arcs = sp.csr_array((edges["weight"], (edges["u"], edges["v"])), shape=(len(index),) * 2)
    return arcs if G.is_directed() else arcs + arcs.T
