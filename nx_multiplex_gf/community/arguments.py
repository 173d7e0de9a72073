"""The checks of detection's arguments, where labels become arrays."""

from typing import Any

import numpy as np

from nx_multiplex_gf.core.checks import whole_number
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.graph.membership import partial_labels


def optional_count(value: Any, name: str) -> int | None:
    return None if value is None else whole_number(value, name)


def given_labels(graph: MultiplexGraph, given: Any, name: str, strategy: str) -> IntArray | None:
    """`initial` or `fixed` as an array, which is negative where it gives no label."""
    if given is None:
        return None
    if strategy == "published":
        raise MultiplexError(
            f"{name} needs strategy='refined'; the published algorithm starts from random labels"
        )
    labels = partial_labels(graph, given, name)
    return labels if labels.max() >= 0 else None


def community_count(
    graph: MultiplexGraph, n_communities: Any, fixed: IntArray | None
) -> int | None:
    """`n_communities`, if a partition with so many exists."""
    count, n_pairs = optional_count(n_communities, "n_communities"), graph._supra.n_pairs
    if count is not None and count > n_pairs:
        raise MultiplexError(
            f"n_communities is {count:,}, but the graph has only {n_pairs:,} node-layer pairs"
        )
    if count is not None and fixed is not None:
        least = int(fixed.max()) + 1
        most = least + int(np.count_nonzero(fixed < 0))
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
