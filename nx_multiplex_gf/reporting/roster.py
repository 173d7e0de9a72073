"""Each node's name and its community in each layer, packed for the page."""

import base64
import zlib
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.readwrite.text.dialect import quoted
from nx_multiplex_gf.readwrite.text.labels import spreadsheet_text
from nx_multiplex_gf.reporting.facts import Network, Scale


def sample(network: Network, share: float) -> IntArray:
    """This share of the nodes, at random but always the same, and in their order."""
    n_nodes = network.supra.n_nodes
    return np.sort(np.random.default_rng(0).permutation(n_nodes)[: max(1, round(share * n_nodes))])


def packed(network: Network, scales: list[Scale], listed: IntArray) -> dict[str, Any]:
    """The `listed` nodes, with their pairs node by node, and each node's in the order of time."""
    graph, supra, line = network.graph, network.supra, network.timeline
    place = np.full(supra.n_nodes, -1)
    place[listed] = np.arange(len(listed))
    pairs = np.flatnonzero(place[supra.node_of] >= 0)
    layer = supra.layer_of[pairs]
    within_node = (line.time[layer], line.chain[layer]) if line else (layer,)
    pairs = pairs[np.lexsort((*within_node, supra.node_of[pairs]))]
    names = network.node_names(listed)
    return {
        "nodes": names,
        "nodeCells": _cells([graph.nodes[node] for node in listed.tolist()], names),
        "layerCells": _cells(graph.layers, network.layers.names),
        "nCopies": _packed(np.bincount(supra.node_of)[listed]),
        "layerOf": _packed(supra.layer_of[pairs]),
        "present": _packed(network.present[pairs]),
        "groupOf": [_packed(groups.of_pair[pairs] + 1) for groups in network.groupings.values()],
        "labels": [_packed(scale.found.labels[pairs]) for scale in scales],
        "percents": [_packed(_percents(scale)[pairs]) for scale in scales],
        "members": [_members(scale, place) for scale in scales],
    }


def _percents(scale: Scale) -> np.ndarray:
    """At the pair where a move arrives, its probability, rounded down."""
    percents = np.zeros(len(scale.found.labels), np.uint8)
    percents[scale.moves[1]] = np.minimum(100 * scale.probability, 99)
    return percents


def _members(scale: Scale, place: IntArray) -> dict[str, Any]:
    members = [place[scale.members[number]] for number in scale.largest()]
    members = [each[each >= 0] for each in members]
    return {"counts": list(map(len, members)), "nodes": _packed(np.concatenate(members))}


def _cells(labels: Sequence[Hashable], names: list[str]) -> dict[int, str]:
    """The labels as the command writes them in CSV, where that is not how the page shows them."""
    cells = (quoted(spreadsheet_text(label), ",") for label in labels)
    return {at: cell for at, cell in enumerate(cells) if cell != names[at]}


def _packed(values: np.ndarray) -> dict[str, Any]:
    """Whole numbers from 0, in as few bytes each as they need, deflated."""
    width = np.min_scalar_type(int(values.max(initial=0))).itemsize
    deflated = zlib.compress(values.astype(f"<u{width}").tobytes())
    return {"width": width, "bytes": base64.b64encode(deflated).decode()}
