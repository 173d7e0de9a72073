"""The container's `from_` and `to_` methods: one-line doors into `convert`.

Each imports its converter when it is called, so that no library loads before it is needed.
"""

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

from nx_multiplex_gf.core.assemble import Options
from nx_multiplex_gf.core.types import CommunitiesLike, CouplingLike, GraphLike, Symmetrize

if TYPE_CHECKING:
    import igraph
    import networkx as nx
    import pandas as pd
    import pymnet
    import scipy.sparse as sp

    from nx_multiplex_gf.core.graph import MultiplexGraph


class Doors:
    """The conversions of a MultiplexGraph."""

    @classmethod
    def from_networkx(
        cls,
        layers: Any,
        *,
        weight: Hashable | None = "weight",
        layer: Hashable | None = None,
        coupling: CouplingLike = "categorical",
        omega: float = 1.0,
        aligned: bool = True,
        symmetrize: Symmetrize = None,
    ) -> "MultiplexGraph":
        """A multiplex of NetworkX graphs, with their nodes matched by label.

        Parallel edges add up, and an edge of weight 0 is no edge. Attributes are copied.

        Parameters
        ----------
        layers
            A dict from layer label to graph, one graph, or a list of graphs. A list is labelled
            `0..L-1`, unless each graph has its own distinct graph attribute `layer`.
        weight
            The edge attribute with the weight; an edge without it weighs 1. None ignores weights.
        layer
            An edge attribute by which to split one graph or multigraph into layers.
        coupling
            `"categorical"` (all to all), `"ordinal"` (each layer to the next), or a symmetric
            L × L matrix with a zero diagonal.
        omega
            The coupling strength ω, at least 0.
        aligned
            Whether to put every node in every layer. False keeps only the pairs that the input
            has, and leaves out a node that is in no layer.
        symmetrize
            How to join the two directions of directed input: `"max"`, `"sum"` or `"mean"`.
            Without it, directed input is refused.

        Examples
        --------
        >>> layers = {"work": nx.Graph([("a", "b")]), "lunch": nx.Graph([("c", "b")])}
        >>> mx.MultiplexGraph.from_networkx(layers, aligned=False).node_layers
        (('a', 'work'), ('b', 'work'), ('b', 'lunch'), ('c', 'lunch'))
        """
        from nx_multiplex_gf.convert.networkx import from_networkx

        return from_networkx(layers, weight, layer, Options(coupling, omega, aligned, symmetrize))

    @classmethod
    def from_igraph(
        cls,
        layers: Any,
        *,
        weight: str | None = "weight",
        layer: str | None = None,
        coupling: CouplingLike = "categorical",
        omega: float = 1.0,
        aligned: bool = True,
        symmetrize: Symmetrize = None,
    ) -> "MultiplexGraph":
        """A multiplex of igraph graphs. It takes the arguments of `from_networkx`.

        Vertices are matched by `name`, else by `_nx_name`, else by index. Either all layers
        have names or none has.

        Examples
        --------
        >>> import igraph
        >>> layers = [igraph.Graph.Formula("a-b"), igraph.Graph.Formula("c-b")]
        >>> mx.MultiplexGraph.from_igraph(layers).nodes
        ('a', 'b', 'c')
        """
        from nx_multiplex_gf.convert.igraph import from_igraph

        return from_igraph(layers, weight, layer, Options(coupling, omega, aligned, symmetrize))

    @classmethod
    def from_pymnet(
        cls,
        net: Any,
        *,
        coupling: CouplingLike | None = None,
        omega: float | None = None,
        aligned: bool | None = None,
        symmetrize: Symmetrize = None,
    ) -> "MultiplexGraph":
        """A multiplex of a pymnet network. Nodes and layers are sorted, as pymnet has no order.

        Parameters
        ----------
        net
            A `MultiplexNetwork`, or a `MultilayerNetwork` that is in fact a multiplex.
        coupling, omega, aligned
            As in `from_networkx`; what is not given comes from `net`. An uncoupled network
            stays so, and an `omega` couples it categorically. `coupling="ordinal"` chains
            numbered layers in rising order, and the other layers of a `MultiplexNetwork` in
            the order in which they were added.
        symmetrize
            As in `from_networkx`.

        Examples
        --------
        >>> import pymnet
        >>> net = pymnet.MultiplexNetwork(couplings=("categorical", 2.5))
        >>> net["a", "b", "work"] = net["b", "c", "lunch"] = 1
        >>> G = mx.MultiplexGraph.from_pymnet(net)
        >>> G.layers, G.omega
        (('lunch', 'work'), 2.5)
        """
        from nx_multiplex_gf.convert.pymnet import from_pymnet

        return from_pymnet(net, coupling, omega, aligned, symmetrize)

    @classmethod
    def from_matrices(
        cls,
        matrices: Any,
        *,
        nodes: Iterable[Hashable] | None = None,
        layers: Iterable[Hashable] | None = None,
        coupling: CouplingLike = "categorical",
        omega: float = 1.0,
        aligned: bool = True,
        symmetrize: Symmetrize = None,
    ) -> "MultiplexGraph":
        """A multiplex of adjacency matrices, taken as they are: a diagonal 2w is a loop of w.

        Parameters
        ----------
        matrices
            Symmetric SciPy or NumPy matrices of one size: a list, a dict by layer label, an
            L × n × n array, or one matrix. DataFrames are matched by their labels.
        nodes, layers
            The labels, by default `0..n-1` and `0..L-1`.
        coupling, omega, aligned, symmetrize
            As in `from_networkx`. With `aligned=False`, an empty row is an absent node.

        Examples
        --------
        >>> mx.MultiplexGraph.from_matrices([[[0, 3], [3, 0]], np.eye(2)], nodes=["a", "b"])
        <MultiplexGraph: 2 nodes, 2 layers, 4 pairs, 3 edges, categorical coupling, omega=1>
        """
        from nx_multiplex_gf.convert.matrices import from_matrices

        return from_matrices(matrices, nodes, layers, Options(coupling, omega, aligned, symmetrize))

    @classmethod
    def from_edgelist(
        cls,
        edges: Any,
        *,
        source: Hashable = "source",
        target: Hashable = "target",
        layer: Hashable | None = "layer",
        weight: Hashable | None = "weight",
        coupling: CouplingLike = "categorical",
        omega: float = 1.0,
        aligned: bool = True,
        symmetrize: Symmetrize = None,
    ) -> "MultiplexGraph":
        """A multiplex of a table with one row for each edge.

        Parameters
        ----------
        edges
            A DataFrame, or rows `(u, v, layer)` or `(u, v, layer, weight)`.
        source, target, layer, weight
            The columns of a DataFrame; its others become edge attributes. `layer=None` makes
            one layer, and `weight=None` ignores weights. The column `"weight"` may be missing.
        coupling, omega, aligned
            As in `from_networkx`.
        symmetrize
            Without it, rows `u v` and `v u` are parallel edges, and add up. With it they are
            two directions, so `"max"` reads a table that lists each edge both ways.

        Examples
        --------
        >>> mx.MultiplexGraph.from_edgelist([("a", "b", 2020, 0.5), ("b", "c", 2021)]).layers
        (2020, 2021)
        """
        from nx_multiplex_gf.convert.edgelist import ColumnNames, from_edgelist

        names = ColumnNames(source, target, layer, weight)
        return from_edgelist(edges, names, Options(coupling, omega, aligned, symmetrize))

    @classmethod
    def from_features(
        cls,
        views: Any,
        n_neighbors: int | Iterable[Any],
        *,
        metric: str | Iterable[str] = "pearson",
        weighted: bool = True,
        coupling: CouplingLike = "categorical",
        omega: float = 1.0,
        aligned: bool = True,
        symmetrize: Symmetrize = None,
    ) -> "MultiplexGraph":
        """A multiplex with one nearest-neighbour layer for each feature matrix.

        Two nodes are joined when either is among the other's nearest.

        Parameters
        ----------
        views
            A list, or a dict by layer label, of dense or sparse matrices with one row for each
            node. DataFrames are matched by their index.
        n_neighbors
            The neighbours that each node picks: one number, one for each layer, or a dict.
        metric
            `"pearson"`, `"cosine"` or `"euclidean"`, also by layer. The first two weigh an edge
            by the similarity, and make none where that is not positive. The last weighs it by
            exp(−d²/r²), where r is the distance of the node's farthest neighbour.
        weighted
            False gives every edge the weight 1.
        coupling, omega, aligned, symmetrize
            As in `from_networkx`. The layers are undirected, so `symmetrize` changes nothing.

        Examples
        --------
        >>> places = np.array([[0.0], [1.0], [10.0], [11.0]])
        >>> G = mx.MultiplexGraph.from_features([places], 1, metric="euclidean")
        >>> list(G.to_networkx()[0].edges)
        [(0, 1), (2, 3)]
        """
        from nx_multiplex_gf.convert.features import from_features

        options = Options(coupling, omega, aligned, symmetrize)
        return from_features(views, n_neighbors, metric, weighted, options)

    @classmethod
    def _from_any(cls, G: GraphLike) -> "MultiplexGraph":
        from nx_multiplex_gf.convert.dispatch import from_any

        return from_any(G)

    def to_networkx(self, *, communities: CommunitiesLike = None) -> "list[nx.Graph]":
        """One NetworkX graph for each layer, with its label as the graph attribute `layer`.

        Edges have their `weight`, and the attributes that came in go out again.

        Parameters
        ----------
        communities
            A partition in any form. Each node gets the number of its community, which is the
            same in all layers, as the attribute `community`.

        Examples
        --------
        >>> G = mx.MultiplexGraph.from_edgelist([("a", "b", "work", 2)])
        >>> (work,) = G.to_networkx(communities=[0, 1])
        >>> work.graph, work.edges["a", "b"], work.nodes["b"]
        ({'layer': 'work'}, {'weight': 2.0}, {'community': 1})
        """
        from nx_multiplex_gf.convert.networkx import to_networkx

        return to_networkx(self, communities)

    def to_igraph(self, *, communities: CommunitiesLike = None) -> "list[igraph.Graph]":
        """One igraph graph for each layer, as in `to_networkx`, with the labels in `name`.

        A node attribute that is itself called `name` becomes `_name`; `from_igraph` undoes that.

        Examples
        --------
        >>> (work,) = mx.MultiplexGraph.from_edgelist([("a", "b", "work", 2)]).to_igraph()
        >>> work["layer"], work.vs["name"], work.es["weight"]
        ('work', ['a', 'b'], [2.0])
        """
        from nx_multiplex_gf.convert.igraph import to_igraph

        return to_igraph(self, communities)

    def to_pymnet(self) -> "pymnet.MultiplexNetwork":
        """A pymnet network with the same edges, coupling and alignment.

        Examples
        --------
        >>> net = mx.MultiplexGraph.from_networkx([nx.path_graph(2)] * 2, omega=3).to_pymnet()
        >>> net.couplings
        [('categorical', 3.0)]
        """
        from nx_multiplex_gf.convert.pymnet import to_pymnet

        return to_pymnet(self)

    def to_matrices(self) -> "list[sp.csr_array]":
        """One sparse n × n matrix for each layer, in the order of `nodes`. A loop stands as 2w.

        Examples
        --------
        >>> G = mx.MultiplexGraph.from_edgelist([("a", "b", "work"), ("a", "a", "work")])
        >>> G.to_matrices()[0].toarray()
        array([[2., 1.],
               [1., 0.]])
        """
        from nx_multiplex_gf.convert.matrices import to_matrices

        return to_matrices(self)

    def to_edgelist(self) -> "pd.DataFrame":
        """A DataFrame of the edges and their attributes. A node or layer with none is not in it.

        Examples
        --------
        >>> mx.MultiplexGraph.from_networkx({"work": nx.Graph([("a", "b")])}).to_edgelist()
          source target layer  weight
        0      a      b  work     1.0
        """
        from nx_multiplex_gf.convert.edgelist import to_edgelist

        return to_edgelist(self)
