"""Each node-layer pair's community, and the tables that follow from it, in the user's labels."""

from collections.abc import Hashable, Iterator, Set
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.community import dynamics, timeline
from nx_multiplex_gf.community.known_groups import group_of_node
from nx_multiplex_gf.convert.columns import label_column
from nx_multiplex_gf.core.checks import flag, listing
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import CommunitiesLike, FloatArray, IntArray, Pair
from nx_multiplex_gf.core.words import communities
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.graph.timeline import require_timeline, timeline_of

if TYPE_CHECKING:
    import igraph
    import pandas as pd


def largest_first(labels: IntArray) -> IntArray:
    """The labels renumbered by falling size; of two equal sizes, the earlier pair's goes first."""
    sizes = np.bincount(labels)
    first = np.full(len(sizes), len(labels))
    np.minimum.at(first, labels, np.arange(len(labels)))
    return np.argsort(np.lexsort((first, -sizes)))[labels]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Assignment:
    """The part of a `Partition` that does not depend on how it was found."""

    graph: MultiplexGraph
    labels: IntArray
    modularity: float
    resolution: float | tuple[float, ...]
    null_model: str = "configuration"

    def __post_init__(self) -> None:
        labels = largest_first(self.labels)
        labels.flags.writeable = False
        object.__setattr__(self, "labels", labels)

    @property
    def omega(self) -> float:
        """The coupling strength ω that was used."""
        return self.graph.omega

    @cached_property
    def n_communities(self) -> int:
        """The number of communities, with those whose pairs all lack edges."""
        return int(self.labels.max()) + 1

    @cached_property
    def n_active_communities(self) -> int:
        """The number of communities in which some node has an edge.

        A node with no edge in a layer and no coupling there, such as a species in a year of its
        absence, is a community of its own. `n_communities` counts those too.

        Examples
        --------
        >>> found = mx.find_partition(nx.Graph({"a": "b", "hermit": ""}))
        >>> found.n_active_communities, found.n_communities
        (1, 2)
        """
        return int(np.count_nonzero(np.bincount(self.labels, self.graph._supra.degree)))

    @property
    def _counted(self) -> str:
        """Such as "7 communities (and 90 without edges)"."""
        n_empty = self.n_communities - self.n_active_communities
        apart = f" (and {n_empty:,} without edges)" if n_empty else ""
        return communities(self.n_active_communities) + apart

    @cached_property
    def communities(self) -> list[set[Pair]]:
        """Sets of `(node, layer)` pairs, largest first."""
        return _groups(self.graph.node_layers, self.labels)

    @cached_property
    def membership(self) -> dict[Pair, int]:
        """The community of each `(node, layer)` pair."""
        return dict(zip(self.graph.node_layers, self.labels.tolist(), strict=True))

    def in_layer(self, layer: Hashable) -> list[set[Hashable]]:
        """The communities within one layer, as sets of nodes, in the order of their numbers.

        Examples
        --------
        >>> g = nx.barbell_graph(3, 0)
        >>> nx.community.is_partition(g, mx.find_partition({"x": g, "y": g}).in_layer("y"))
        True
        """
        if layer not in self.graph._layer_index:
            known = listing(self.graph.layers)
            raise MultiplexError(f"there is no layer {layer!r}; there are {known}")
        supra, nodes = self.graph._supra, self.graph.nodes
        pairs = supra.pairs_in(self.graph._layer_index[layer])
        return _groups(tuple(nodes[node] for node in supra.node_of[pairs]), self.labels[pairs])

    def by_node(self) -> dict[Hashable, int]:
        """Each node's community in most of its layers. A tie goes to the larger community.

        Examples
        --------
        >>> mx.find_partition([nx.barbell_graph(3, 0)] * 2).by_node()
        {0: 0, 1: 0, 2: 0, 3: 1, 4: 1, 5: 1}
        """
        winners = self.graph._supra.by_node(self.labels)
        return dict(zip(self.graph.nodes, winners.tolist(), strict=True))

    def to_frame(self) -> "pd.DataFrame":
        """One row for each pair, with the columns `node`, `layer` and `community`.

        Examples
        --------
        >>> mx.find_partition({"work": nx.Graph([("a", "b")])}).to_frame()
          node layer  community
        0    a  work          0
        1    b  work          0
        """
        import pandas as pd

        graph = self.graph
        nodes = label_column(graph.nodes, graph._supra.node_of)
        layers = label_column(graph.layers, graph._supra.layer_of)
        return pd.DataFrame({"node": nodes, "layer": layers, "community": self.labels.copy()})

    def summary(self) -> "pd.DataFrame":
        """One row for each community.

        `size` counts its pairs and `n_nodes` its nodes. `layers` are those that it is in.
        `inside_weight` adds up its edges, and `modularity` is its part of Q, with its couplings.

        An ordinal chain adds four columns, in which pairs with no edge do not count.
        `first_layer` and `last_layer` are where the community begins and ends. `came_from` is the
        community that most of its first members were in before, and `went_to` the one that most
        of its last members are in after. They are NA where there is none.

        If some communities have no edge at all, a last column, `active`, is False for those.

        Examples
        --------
        >>> mx.find_partition({"x": nx.barbell_graph(3, 0), "y": nx.barbell_graph(3, 0)}).summary()
        ... # doctest: +NORMALIZE_WHITESPACE
                   size  n_nodes  layers  inside_weight  modularity
        community
        0             6        3  (x, y)            6.0       0.275
        1             6        3  (x, y)            6.0       0.275
        """
        import pandas as pd

        graph, labels = self.graph, self.labels
        supra = graph._supra.with_null_model(self.null_model)
        nodes, layers = (
            sp.csr_array((np.ones(len(labels)), (labels, of)))
            for of in (supra.node_of, supra.layer_of)
        )
        gamma = np.broadcast_to(self.resolution, supra.n_layers)
        columns = {
            "size": np.bincount(labels),
            "n_nodes": np.diff(nodes.indptr),
            "layers": [
                tuple(graph.layers[layer] for layer in own)
                for own in np.split(layers.indices, layers.indptr[1:-1])
            ],
            "inside_weight": dynamics.inside_weights(supra, labels),
            "modularity": dynamics.parts_of_modularity(supra, labels, gamma)
            / (supra.total_strength or np.nan),
        }
        if line := timeline_of(graph):
            first, last = timeline.life_spans(supra, line, labels)
            columns["first_layer"] = label_column(graph.layers, first.layer)
            columns["last_layer"] = label_column(graph.layers, last.layer)
            for name, end in ("came_from", first), ("went_to", last):
                columns[name] = pd.arrays.IntegerArray(end.neighbour, end.neighbour < 0)
        if self.n_active_communities < self.n_communities:
            columns["active"] = np.bincount(labels, supra.degree) > 0
        return pd.DataFrame(columns).rename_axis("community")

    def changes(self) -> "pd.DataFrame":
        """One row for each time that a node changes community along an ordinal chain.

        `layer` is the first in which `node` is in the community `after`, and no longer in
        `before`. Layers in which the node has no edge are passed over. The rows go by time.
        With several aspects, each combination of the others is a chain along the first ordinal one.
        Noise alone can cause such moves: `posterior(found).changes()` gives their probabilities.

        Raises
        ------
        MultiplexError
            If there are several layers, and they are not chained.

        Examples
        --------
        >>> days = [nx.Graph(["ab", "bc", "ac", "de"]), nx.Graph(["ab", "cd", "ce", "de"])]
        >>> G = mx.MultiplexGraph.from_networkx(days, coupling="ordinal", omega=0.1)
        >>> mx.find_partition(G, seed=0).changes()
          node  layer  before  after
        0    c      1       0      1
        """
        import pandas as pd

        graph, supra, labels = self.graph, self.graph._supra, self.labels
        before, after = timeline.moves(supra, require_timeline(graph), labels)
        columns = {
            "node": label_column(graph.nodes, supra.node_of[after]),
            "layer": label_column(graph.layers, supra.layer_of[after]),
        }
        return pd.DataFrame(columns | {"before": labels[before], "after": labels[after]})

    def flexibility(self, *, active: bool = False) -> "pd.Series":
        """By node, the share of its couplings across which it changes community.

        Under ordinal coupling those are its steps from layer to layer (Bassett et al., 2011).
        Couplings count by their weight, without ω. A node with no coupling has NaN.

        Parameters
        ----------
        active
            Whether to pass over the layers in which a node has no edge. On a chain, a step then
            leads to the node's next layer with an edge, as in `changes`. A step across a gap
            weighs as much as the node's other couplings do on average.

        Examples
        --------
        >>> days = [nx.Graph(["ab", "bc", "ac", "de"]), nx.Graph(["ab", "cd", "ce", "de"])]
        >>> mx.find_partition(days, omega=0.1, seed=0).flexibility().to_dict()
        {'a': 0.0, 'b': 0.0, 'c': 1.0, 'd': 0.0, 'e': 0.0}
        """
        bridged = timeline_of(self.graph) if active else None
        return self._by_node(dynamics.flexibility(*self._part(active), bridged), "flexibility")

    def promiscuity(self, *, active: bool = False) -> "pd.Series":
        """By node, the share of the other communities that it is ever in.

        It is 0 for a node that keeps one community, and 1 for a node that is in each of them in
        some layer (Papadopoulos et al., 2016).

        Parameters
        ----------
        active
            Whether to pass over the layers in which a node has no edge, and the communities that
            have none. A node that never has an edge then has NaN.

        Examples
        --------
        >>> days = [nx.Graph(["ab", "bc", "ac", "de"]), nx.Graph(["ab", "cd", "ce", "de"])]
        >>> mx.find_partition(days, omega=0.1, seed=0).promiscuity().to_dict()
        {'a': 0.0, 'b': 0.0, 'c': 1.0, 'd': 0.0, 'e': 0.0}
        """
        return self._by_node(dynamics.promiscuity(*self._part(active)), "promiscuity")

    def allegiance(self, *, active: bool = False) -> "pd.DataFrame":
        """Nodes × nodes: the share of their common layers in which two nodes are together.

        It is NaN for two nodes that share no layer.

        Parameters
        ----------
        active
            Whether to count only the layers in which both nodes have an edge.

        Raises
        ------
        TooLargeError
            If the table would not fit in memory.

        Examples
        --------
        >>> days = [nx.Graph(["ab", "bc", "ac", "de"]), nx.Graph(["ab", "cd", "ce", "de"])]
        >>> mx.find_partition(days, omega=0.1, seed=0).allegiance()["a"].tolist()
        [1.0, 1.0, 0.5, 0.0, 0.0]
        """
        import pandas as pd

        shares = dynamics.allegiance(*self._part(active))
        return pd.DataFrame(shares, self._node_index(), self._node_index(), copy=False)

    def recruitment(self, groups: Any, *, active: bool = False) -> "pd.Series":
        """By node, its mean `allegiance` to the other nodes of its own group (Mattar et al., 2015).

        Two nodes that share no layer do not count. It is NaN where no other node counts.

        Parameters
        ----------
        groups
            A mapping by node, the name of a node attribute, a list of sets, or a label for each
            of `graph.nodes`. A node with no group has NaN, and counts for no other node.
        active
            As in `allegiance`.

        Examples
        --------
        >>> days = [nx.Graph(["ab", "bc", "ac", "de"]), nx.Graph(["ab", "cd", "ce", "de"])]
        >>> teams = {"a": "red", "b": "red", "c": "red", "d": "blue", "e": "blue"}
        >>> mx.find_partition(days, omega=0.1, seed=0).recruitment(teams).to_dict()
        {'a': 0.75, 'b': 0.75, 'c': 0.5, 'd': 1.0, 'e': 1.0}
        """
        group = group_of_node(self.graph, groups)
        means = dynamics.mean_allegiance(*self._part(active), group, own=True)
        return self._by_node(means, "recruitment")

    def integration(self, groups: Any, *, active: bool = False) -> "pd.Series":
        """By node, its mean `allegiance` to the nodes of other groups (Mattar et al., 2015).

        `groups`, `active` and NaN are as in `recruitment`.

        Examples
        --------
        >>> days = [nx.Graph(["ab", "bc", "ac", "de"]), nx.Graph(["ab", "cd", "ce", "de"])]
        >>> teams = {"a": "red", "b": "red", "c": "red", "d": "blue", "e": "blue"}
        >>> mx.find_partition(days, omega=0.1, seed=0).integration(teams).round(2).to_dict()
        {'a': 0.0, 'b': 0.0, 'c': 0.5, 'd': 0.17, 'e': 0.17}
        """
        group = group_of_node(self.graph, groups)
        means = dynamics.mean_allegiance(*self._part(active), group, own=False)
        return self._by_node(means, "integration")

    def matched_to(self, earlier: CommunitiesLike) -> dict[Pair, Any]:
        """The community of each pair, numbered to agree with an earlier result.

        Communities are matched one to one, so as to share the most pairs; if the two results
        have no pair in common, as with new layers, they are compared by node. A community with
        no partner gets a number above all the earlier ones.

        Parameters
        ----------
        earlier
            A Partition, a list of sets, or a mapping such as this method returns. Its graph may
            have other nodes and layers.

        Examples
        --------
        >>> before = mx.find_partition({"x": nx.Graph(["ab", "bc", "ac", "de"])})
        >>> after = mx.find_partition({"x": nx.Graph(["ab", "de", "ef", "df"])})
        >>> after.membership["d", "x"], after.matched_to(before)["d", "x"]
        (0, 1)
        """
        if isinstance(earlier, Assignment):
            earlier = earlier.membership
        elif hasattr(earlier, "items") and not hasattr(earlier, "columns"):
            earlier = dict(earlier.items())
        elif isinstance(earlier, list) and all(isinstance(each, Set) for each in earlier):
            earlier = {pair: number for number, pairs in enumerate(earlier) for pair in pairs}
        else:
            kind = type(earlier).__name__
            raise TypeError(f"earlier must be a Partition, a list of sets or a mapping, not {kind}")
        return dynamics.matched(self.membership, earlier)

    def _part(self, active: bool) -> tuple[Supra, IntArray]:
        whole = self.graph._supra, self.labels
        return dynamics.active_part(*whole) if flag(active, "active") else whole

    def _by_node(self, values: FloatArray, name: str) -> "pd.Series":
        import pandas as pd

        return pd.Series(values, self._node_index(), name=name)

    def _node_index(self) -> "pd.Index":
        import pandas as pd

        nodes = self.graph.nodes
        return pd.Index(label_column(nodes, np.arange(len(nodes))), name="node")

    def to_igraph(self) -> "list[igraph.VertexClustering]":
        """One `igraph.VertexClustering` for each layer, on the graphs of `graph.to_igraph()`.

        A community has the same number in all of them, so a layer may have empty clusters.

        Examples
        --------
        >>> mx.find_partition([nx.barbell_graph(3, 0)] * 2).to_igraph()[0].membership
        [0, 0, 0, 1, 1, 1]
        """
        from nx_multiplex_gf.convert.libraries.igraph import vertex_clusterings

        return vertex_clusterings(self.graph._record, self.labels)

    def __iter__(self) -> Iterator[set[Pair]]:
        return iter(self.communities)

    def __len__(self) -> int:
        return self.n_communities

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Assignment):
            return NotImplemented
        return set(map(frozenset, self)) == set(map(frozenset, other))

    def __hash__(self) -> int:
        return hash((len(self.labels), self.n_communities))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()


def _groups(items: tuple[Any, ...], labels: IntArray) -> list[set[Any]]:
    """The items of each label that has any, in the order of the labels."""
    ordered = np.fromiter(items, object, len(items))[np.argsort(labels, kind="stable")].tolist()
    sizes = np.bincount(labels)
    ends = np.cumsum(sizes)
    return [set(ordered[end - size : end]) for size, end in zip(sizes, ends, strict=True) if size]
