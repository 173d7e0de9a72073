"""Communities that exist only because `n_communities` asked for more than Q supports."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import cast

import numpy as np

from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.community.quality import modularity_matrix
from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.core.types import NullModel
from nx_multiplex_gf.model_selection.thresholds import TINY_COMMUNITY

_USUAL_SIZE = 4
"""Where communities have fewer nodes on average, one of a single node is no surprise."""
_is_interim = ContextVar("is_interim", default=False)


def would_merge(found: Partition) -> bool:
    """Whether Q would rise if the smallest community joined another."""
    smallest = found.labels == found.n_communities - 1
    graph = found.graph
    if graph._supra.coupling.is_infinite:  # whole nodes merge, so no coupling changes
        graph = graph.with_coupling(omega=0)
    null_model = cast(NullModel, found.null_model)
    matrix = modularity_matrix(graph, resolution=found.resolution, null_model=null_model)
    return bool((np.bincount(found.labels, matrix @ smallest.astype(float))[:-1] > 0).any())


def warn_of_spare_communities(found: Partition) -> None:
    """Beyond the number at which Q peaks, the cheapest further community is a single node."""
    supra, count = found.graph._supra, found.n_communities
    members = np.unique(found.labels * np.int64(supra.n_nodes) + supra.node_of)
    sizes = np.bincount(members // supra.n_nodes)
    n_tiny = np.count_nonzero(sizes <= max(1, TINY_COMMUNITY * sizes.mean()))
    if n_tiny and sizes.mean() >= _USUAL_SIZE and not _is_interim.get() and would_merge(found):
        warn(
            f"{n_tiny:,} of the {count:,} communities asked for hold only one node or a few, as Q "
            "peaks at fewer; to split larger ones, give auto=True or a higher resolution"
        )


@contextmanager
def interim() -> Iterator[None]:
    """For detections that are only steps of another call, and so should not warn."""
    token = _is_interim.set(True)
    try:
        yield
    finally:
        _is_interim.reset(token)
