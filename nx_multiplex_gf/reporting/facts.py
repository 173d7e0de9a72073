"""What a report counts. A pair with no edge is absent, and counts nowhere."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, Self

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.community import timeline
from nx_multiplex_gf.community.known_groups import KnownGroups, known_groups
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.supra import Supra, sum_by
from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray, Timeline
from nx_multiplex_gf.drawing.canvas import present_pairs
from nx_multiplex_gf.drawing.text import shown
from nx_multiplex_gf.drawing.times import LayerNames, layer_names
from nx_multiplex_gf.explore.posterior import PROBABLE, Posterior, fit_posterior
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.graph.timeline import timeline_of
from nx_multiplex_gf.readwrite.text.output import node_attribute_names

LONGEST_NAME = 120
_MOST_DESCRIBED = 500
_NAMING_MEMBERS = 3
_MOST_ATTRIBUTES = 3
_MOST_GROUPS_OF_AN_ATTRIBUTE = 50


@dataclass(frozen=True, eq=False)
class Network:
    """What all the scales share."""

    graph: MultiplexGraph
    present: BoolArray
    layers: LayerNames
    timeline: Timeline | None
    groupings: dict[str, KnownGroups]
    """By what the page calls them."""

    @classmethod
    def of(cls, graph: MultiplexGraph, groups: Any) -> Self:
        if groups is None:
            groupings = dict(islice(_attributes(graph), _MOST_ATTRIBUTES))
        elif isinstance(groups, Mapping) and not groups:
            groupings = {}
        else:
            name = groups if isinstance(groups, str) else ""
            groupings = {name: known_groups(graph, groups)}
        line = timeline_of(graph)
        line = line if line and line.time.any() else None
        return cls(graph, present_pairs(graph), layer_names(graph, LONGEST_NAME), line, groupings)

    @property
    def supra(self) -> Supra:
        return self.graph._supra

    @cached_property
    def n_present(self) -> int:
        """The nodes that have an edge."""
        return len(np.unique(self.supra.node_of[self.present]))

    def node_names(self, nodes: IntArray) -> list[str]:
        return shown((self.graph.nodes[node] for node in nodes.tolist()), LONGEST_NAME)


def _attributes(graph: MultiplexGraph) -> Iterator[tuple[str, KnownGroups]]:
    """Those that sort the nodes into a few groups, unlike a name or a measurement."""
    for name in (name for name in node_attribute_names(graph) if isinstance(name, str)):
        try:
            groups = known_groups(graph, name)
        except (TypeError, MultiplexError):  # its values are no labels
            continue
        n_nodes = len(np.unique(graph._supra.node_of[groups.of_pair >= 0]))
        if 2 <= len(groups.names) <= min(_MOST_GROUPS_OF_AN_ATTRIBUTE, n_nodes / 2):
            yield name, groups


@dataclass(frozen=True, eq=False)
class Scale:
    """One partition of the network."""

    network: Network
    found: Partition

    @cached_property
    def sizes(self) -> IntArray:
        """Each community's pairs."""
        labels = self.found.labels[self.network.present]
        return np.bincount(labels, minlength=self.found.n_communities)

    @property
    def count(self) -> int:
        return int(np.count_nonzero(self.sizes))

    def largest(self, most: int = _MOST_DESCRIBED) -> IntArray:
        """The largest communities, in the order of their numbers."""
        return np.sort(np.argsort(-self.sizes, kind="stable")[: min(most, self.count)])

    @cached_property
    def inside(self) -> tuple[FloatArray, FloatArray]:
        """For each pair, the weight of its positive edges within its community, and of all."""
        edges, labels = self.found.graph._supra.symmetric.tocoo(), self.found.labels
        weight = np.maximum(edges.data, 0)
        within = weight * (labels[edges.row] == labels[edges.col])
        return sum_by(edges.row, within, len(labels)), sum_by(edges.row, weight, len(labels))

    @cached_property
    def members(self) -> list[IntArray]:
        """Each community's nodes, most central first: by their weight within it, in all layers."""
        supra, present = self.network.supra, self.network.present
        keys = self.found.labels[present].astype(np.int64) * supra.n_nodes + supra.node_of[present]
        keys, at = np.unique(keys, return_inverse=True)
        community, node = np.divmod(keys, supra.n_nodes)
        order = np.lexsort((-np.bincount(at, self.inside[0][present]), community))
        return np.split(node[order], np.searchsorted(community, np.arange(1, len(self.sizes))))

    def name(self, community: int) -> str:
        central = self.network.node_names(self.members[community][:_NAMING_MEMBERS])
        if "".join(central).isdigit():  # which could pass for the numbers of communities
            return f"node{'s' * (len(central) > 1)} {', '.join(central)}"
        return " · ".join(shown(central, 36))

    @cached_property
    def moves(self) -> tuple[IntArray, IntArray]:
        """The pair before each move, and the pair after."""
        line, none = self.network.timeline, np.empty(0, int)
        return timeline.moves(self.network.supra, line, self.found.labels) if line else (none, none)

    @cached_property
    def posterior(self) -> Posterior | None:
        """None where no node can move."""
        if self.network.timeline is None or self.found.omega == math.inf:
            return None
        return fit_posterior(self.found)

    @cached_property
    def probability(self) -> FloatArray:
        """Of each of `moves`."""
        return self.posterior._change_nearby[self.moves[1]] if self.posterior else np.zeros(0)

    @cached_property
    def probable_moves(self) -> tuple[IntArray, IntArray]:
        is_probable = self.probability >= PROBABLE
        return self.moves[0][is_probable], self.moves[1][is_probable]

    @property
    def n_movers(self) -> int:
        """The nodes that probably move along a chain; or, with no chain, that differ by layer."""
        if self.network.timeline is None:
            return int(np.count_nonzero(np.bincount(np.concatenate(self.members)) > 1))
        return len(np.unique(self.network.supra.node_of[self.probable_moves[1]]))

    def beside(self, groups: KnownGroups) -> tuple[IntArray, IntArray]:
        """The group and the community of each pair that has a group."""
        known = self.network.present & (groups.of_pair >= 0)
        return groups.of_pair[known], self.found.labels[known]

    def overlap(self, groups: KnownGroups) -> sp.csr_array:
        """Communities × groups, in pairs."""
        group, community = self.beside(groups)
        shape = len(self.sizes), len(groups.names)
        return sp.csr_array((np.ones(len(group)), (community, group)), shape=shape)
