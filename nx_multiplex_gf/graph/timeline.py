"""The order in time that a graph's coupling gives its layers."""

import numpy as np

from nx_multiplex_gf.convert.columns import numbering, positions
from nx_multiplex_gf.core.coupling_forms import aspect_labels, aspect_values
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import Timeline
from nx_multiplex_gf.graph.container import MultiplexGraph


def timeline_of(graph: MultiplexGraph) -> Timeline | None:
    """None if the layers have no order. Of several ordinal aspects, the first is the time."""
    coupling, n_layers = graph._supra.coupling, len(graph.layers)
    rules = [rule for rule, _ in coupling.aspects]
    if "ordinal" in rules:
        at, labels = rules.index("ordinal"), aspect_labels(coupling.aspects, graph.layers)
        others = [label[:at] + label[at + 1 :] for label in labels]
        time = positions((label[at] for label in labels), numbering(aspect_values(labels, at)))
        return Timeline(positions(others, numbering(others)), time, at if len(rules) > 1 else None)
    if coupling.kind == "ordinal" or _links_each_to_the_next(graph._supra):
        return Timeline(np.zeros(n_layers, int), np.arange(n_layers))
    return None


def require_timeline(graph: MultiplexGraph) -> Timeline:
    """A single layer is a chain without steps."""
    if line := timeline_of(graph):
        return line
    if len(graph.layers) > 1:
        raise MultiplexError(
            "changes go along a chain of layers, and these layers have no order; build the graph "
            "with coupling='ordinal', or use found.flexibility() to see who differs by layer"
        )
    return Timeline(np.zeros(1, int), np.zeros(1, int))


def _links_each_to_the_next(supra: Supra) -> bool:
    """Whether a matrix, or couplings by node, spell a chain. Two layers alone show no order."""
    coupling = supra.coupling
    if coupling.by_pair is not None:
        first, second = (supra.layer_of[end] for end in coupling.by_pair.nonzero())
    elif coupling.custom is not None and not coupling.aspects:
        first, second = coupling.custom.nonzero()
    else:
        return False
    linked = np.unique(np.minimum(first, second))
    return len(linked) == supra.n_layers - 1 > 1 and bool((abs(first - second) == 1).all())
