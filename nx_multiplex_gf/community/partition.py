"""The result of detection, where the user's labels return."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_multiplex_gf.community.summary import summary_html
from nx_multiplex_gf.convert.columns import label_column
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import IntArray, Pair
from nx_multiplex_gf.graph.container import MultiplexGraph

if TYPE_CHECKING:
    import igraph
    import pandas as pd

    from nx_multiplex_gf.community.choice import Choice


def largest_first(labels: IntArray) -> IntArray:
    """The labels renumbered by falling size; of two equal sizes, the earlier pair's goes first."""
    sizes = np.bincount(labels)
    first = np.full(len(sizes), len(labels))
    np.minimum.at(first, labels, np.arange(len(labels)))
    return np.argsort(np.lexsort((first, -sizes)))[labels]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Partition:
    """The communities that `find_partition` found, their Q, and how they were found.

    Iterating gives the communities, largest first. Two partitions are equal when they have
    the same communities.

    Attributes
    ----------
    graph
        The graph, with the ω that was used; under `auto=True`, as it was weighted and coupled.
    labels
        Each pair's community, in `node_layers` order; 0 is the largest. Read-only.
    modularity
        Q. It is NaN for a graph with no edges and no coupling.
    seed
        A seed that repeats the run.
    method, strategy, null_model, resolution, n_eigenpairs, dt, n_runs, max_iter, tol
        The parameters used. `resolution` is one number, or a tuple with one for each layer.
    start
        The kind of start that the winner came from, such as `"tied flow"` or `"singletons"`.
    choice
        What `auto=True` chose, and why; otherwise None.

    Examples
    --------
    >>> found = mx.find_partition([nx.barbell_graph(3, 0)] * 2, seed=0)
    >>> found.n_communities, round(found.modularity, 6)
    (2, 0.55)
    >>> found.in_layer(0)
    [{0, 1, 2}, {3, 4, 5}]
    """

    graph: MultiplexGraph
    labels: IntArray
    modularity: float
    seed: int
    method: str
    strategy: str
    resolution: float | tuple[float, ...]
    n_eigenpairs: int | None
    dt: float
    n_runs: int
    max_iter: int
    tol: float
    start: str
    null_model: str = "configuration"
    choice: "Choice | None" = None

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
        """The number of communities."""
        return int(self.labels.max()) + 1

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

    def _repr_html_(self) -> str:
        return summary_html(self)

    def __iter__(self) -> Iterator[set[Pair]]:
        return iter(self.communities)

    def __len__(self) -> int:
        return self.n_communities

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Partition):
            return NotImplemented
        return set(map(frozenset, self)) == set(map(frozenset, other))

    def __hash__(self) -> int:
        return hash((len(self.labels), self.n_communities))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()

    def __repr__(self) -> str:
        noun = "community" if self.n_communities == 1 else "communities"
        return (
            f"<Partition: {self.n_communities} {noun} of {len(self.labels)} pairs, "
            f"Q={self.modularity:.5f}, {self.method} ({self.strategy}), seed={self.seed}>"
        )


def _groups(items: tuple[Any, ...], labels: IntArray) -> list[set[Any]]:
    """The items of each label that has any, in the order of the labels."""
    ordered = np.fromiter(items, object, len(items))[np.argsort(labels, kind="stable")].tolist()
    sizes = np.bincount(labels)
    ends = np.cumsum(sizes)
    return [set(ordered[end - size : end]) for size, end in zip(sizes, ends, strict=True) if size]
