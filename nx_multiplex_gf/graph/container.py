"""The container: the user's labels around a label-free multiplex.

The `from_` and `to_` methods import their converters when called, so no library loads unneeded.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.order.layers import warn_of_order
from nx_multiplex_gf.convert.record import MultiplexRecord, from_table
from nx_multiplex_gf.core.assemble import EdgeTable, Options, check_size
from nx_multiplex_gf.core.attributes import LayerAttributes, detached
from nx_multiplex_gf.core.checks import flag, listing, per_layer
from nx_multiplex_gf.core.coupling_forms import Pairs, as_given, make_coupling
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.memory import within_memory
from nx_multiplex_gf.core.reshape import (
    same_content,
    scale_layers,
    scale_negative_edges,
    subset,
    without_unused_nodes,
)
from nx_multiplex_gf.core.supra import Supra, compact
from nx_multiplex_gf.core.types import (
    CommunitiesLike,
    CouplingLike,
    FloatArray,
    IntArray,
    LayerColumns,
    MissingLike,
    Pair,
    PerLayer,
    PerLayerFlag,
    Span,
    Symmetrize,
)
from nx_multiplex_gf.graph.membership import label_array

if TYPE_CHECKING:
    import igraph
    import networkx as nx
    import pandas as pd
    import pymnet


class MultiplexGraph:
    """Several layers of weighted edges over the same nodes, which may be directed or signed.

    Build one with a `from_` method or with `read`. It is immutable and it pickles. Two graphs
    are equal when they have the same pairs, directions, edge weights and coupling weights ωÃ, in
    whatever order; attributes and the null model do not count.

    Examples
    --------
    >>> G = mx.MultiplexGraph.from_edgelist([("a", "b", "work"), ("b", "c", "lunch")])
    >>> G
    <MultiplexGraph: 3 nodes, 2 layers, 6 pairs, 2 edges, categorical coupling, omega=1>
    >>> G.nodes, G.layers
    (('a', 'b', 'c'), ('work', 'lunch'))
    """

    _nodes: tuple[Hashable, ...]
    _layers: tuple[Hashable, ...]
    _supra: Supra
    _attributes: Mapping[Hashable, LayerAttributes]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        raise TypeError(
            "build a MultiplexGraph with MultiplexGraph.from_networkx, from_igraph, from_pymnet, "
            "from_anndata, from_matrices, from_edgelist, from_events, from_time_series or "
            "from_features, or with read"
        )

    @classmethod
    @within_memory
    def from_networkx(
        cls,
        layers: Any,
        *,
        weight: Hashable | None = "weight",
        layer: LayerColumns = None,
        node: Hashable | None = None,
        coupling: CouplingLike = "categorical",
        omega: float = 1.0,
        aligned: bool = True,
        symmetrize: Symmetrize = None,
        signed: bool = False,
    ) -> Self:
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
            An edge attribute by which to split one graph or multigraph into layers. A list of
            them gives tuples as layers, with one aspect for each.
        node
            A node attribute by which to label and match the nodes.
        coupling
            `"categorical"` (all to all), `"ordinal"` (each layer to the next), a symmetric
            L × L matrix with a zero diagonal, a mapping from `(node, layer, layer)` to a weight,
            or, where the layers' labels are tuples, a rule for each aspect, as in
            `[("ordinal", 2.0), ("categorical", 1.0)]`. Under `"ordinal"`, layers from an
            attribute or a column go in the order of their labels, if these are numbers, dates
            or ordered categories. A list or dict keeps its order.
        omega
            The coupling strength ω, at least 0. `math.inf` gives each node one community.
        aligned
            Whether to put every node in every layer. False keeps only the pairs that the input
            has, and leaves out a node that is in no layer.
        symmetrize
            `"max"`, `"sum"` or `"mean"` joins the two directions of directed input. Without it,
            a directed graph gives a directed layer.
        signed
            Whether negative weights are allowed.

        Examples
        --------
        >>> layers = {"work": nx.Graph([("a", "b")]), "lunch": nx.Graph([("c", "b")])}
        >>> mx.MultiplexGraph.from_networkx(layers, aligned=False).node_layers
        (('a', 'work'), ('b', 'work'), ('b', 'lunch'), ('c', 'lunch'))
        """
        from nx_multiplex_gf.convert.libraries.networkx import from_networkx

        options = Options(coupling, omega, aligned, symmetrize, signed=signed)
        return cls._from_supra(*from_networkx(layers, weight, layer, node, options))

    @classmethod
    @within_memory
    def from_igraph(
        cls,
        layers: Any,
        *,
        weight: str | None = "weight",
        layer: str | list[str] | None = None,
        node: str | None = None,
        coupling: CouplingLike = "categorical",
        omega: float = 1.0,
        aligned: bool = True,
        symmetrize: Symmetrize = None,
        signed: bool = False,
    ) -> Self:
        """A multiplex of igraph graphs. It takes the arguments of `from_networkx`.

        Vertices are matched by the attribute that `node` names, else by `name`, else by
        `_nx_name`, else by index. Either all layers have names or none has.

        Notes
        -----
        Matching by index warns if an attribute such as `id` disagrees with it.

        Examples
        --------
        >>> import igraph
        >>> layers = [igraph.Graph.Formula("a-b"), igraph.Graph.Formula("c-b")]
        >>> mx.MultiplexGraph.from_igraph(layers).nodes
        ('a', 'b', 'c')
        """
        from nx_multiplex_gf.convert.libraries.igraph import from_igraph

        options = Options(coupling, omega, aligned, symmetrize, signed=signed)
        return cls._from_supra(*from_igraph(layers, weight, layer, node, options))

    @classmethod
    @within_memory
    def from_supra_graph(
        cls,
        graph: Any,
        *,
        weight: Hashable | None = "weight",
        coupling: CouplingLike | None = None,
        omega: float = 1.0,
        aligned: bool = True,
        symmetrize: Symmetrize = None,
        signed: bool = False,
    ) -> Self:
        """A multiplex of one NetworkX graph whose nodes are `(node, layer)` pairs, as in py3plex.

        Parameters
        ----------
        graph
            The graph, or a py3plex network.
        coupling
            By default the edges between the replicas of a node give it, times `omega`; with no
            such edges it is categorical.
        weight, omega, aligned, symmetrize, signed
            As in `from_networkx`.

        Examples
        --------
        >>> pairs = nx.Graph([(("a", "work"), ("b", "work")), (("b", "lunch"), ("c", "lunch"))])
        >>> mx.MultiplexGraph.from_supra_graph(pairs).layers
        ('work', 'lunch')
        """
        from nx_multiplex_gf.convert.libraries.networkx import from_supra_graph

        options = Options("categorical", omega, aligned, symmetrize, signed=signed)
        return cls._from_supra(*from_supra_graph(graph, weight, coupling, options))

    @classmethod
    @within_memory
    def from_pymnet(
        cls,
        net: Any,
        *,
        coupling: CouplingLike | None = None,
        omega: float | None = None,
        aligned: bool | None = None,
        symmetrize: Symmetrize = None,
        signed: bool = False,
    ) -> Self:
        """A multiplex of a pymnet network. Nodes and layers are sorted, as pymnet has no order.

        Parameters
        ----------
        net
            A `MultiplexNetwork`, or a `MultilayerNetwork` that is in fact a multiplex. Several
            aspects give tuples as layers; a combination that has no node is no layer.
        coupling, omega, aligned
            As in `from_networkx`; what is not given comes from `net`. An uncoupled network
            stays so, and an `omega` couples it categorically. `coupling="ordinal"` chains
            numbers and dates in rising order, and the other layers of a `MultiplexNetwork` in
            the order in which they were added.
        symmetrize, signed
            As in `from_networkx`.

        Notes
        -----
        - `MultiplexNetwork()` is uncoupled by default. Detection then warns that the layers are
          independent; give `omega` to couple them.
        - pymnet's `"ordinal"` couples layers whose labels differ by 1, so 2000 and 2005 are not
          coupled. Give `coupling="ordinal"` to chain them anyway.
        - As the layers arrive sorted, give a resolution for each layer as a dict.

        Examples
        --------
        >>> import pymnet
        >>> net = pymnet.MultiplexNetwork(couplings=("categorical", 2.5))
        >>> net["a", "b", "work"] = net["b", "c", "lunch"] = 1
        >>> G = mx.MultiplexGraph.from_pymnet(net)
        >>> G.layers, G.omega
        (('lunch', 'work'), 2.5)
        """
        from nx_multiplex_gf.convert.libraries.pymnet.importing import from_pymnet

        return cls._from_supra(*from_pymnet(net, coupling, omega, aligned, symmetrize, signed))

    @classmethod
    @within_memory
    def from_anndata(
        cls,
        data: Any,
        graphs: str | Iterable[str] | Mapping[Hashable, Any] | None = None,
        *,
        coupling: CouplingLike = "categorical",
        omega: float = 1.0,
        signed: bool = False,
    ) -> Self:
        """A multiplex of the neighbour graphs of a MuData or an AnnData, with cells as nodes.

        Cells are matched by name. A layer has only the cells of its modality. A matrix that is not
        symmetric gives a directed layer, with an arc from each row to its columns.

        Parameters
        ----------
        data
            A MuData or an AnnData.
        graphs
            For a MuData: one modality or a list, by default all; each gives its
            `obsp["connectivities"]`. A dict from modality to a key of `obsp`, or to a list of keys,
            picks other graphs. Several keys give layers such as `"rna:connectivities"`.
            A name that is no modality is a key of the MuData's own `obsp`.
            For an AnnData: one key of `obsp`, a list, or a dict from layer label to key; by default
            `"connectivities"`.
        coupling, omega, signed
            As in `from_networkx`.

        Examples
        --------
        >>> from anndata import AnnData
        >>> obsp = {"genes": 1 - np.eye(3), "space": np.eye(3, k=1)}
        >>> cells = AnnData(np.zeros((3, 1)), obsp=obsp)
        >>> G = mx.MultiplexGraph.from_anndata(cells, ["genes", "space"])
        >>> G.nodes, G.layers, G.directed_layers
        (('0', '1', '2'), ('genes', 'space'), ('space',))
        """
        from nx_multiplex_gf.convert.libraries.anndata import from_anndata

        options = Options(coupling, omega, aligned=False, signed=signed)
        return cls._from_supra(*from_anndata(data, graphs, options))

    @classmethod
    @within_memory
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
        directed: PerLayerFlag = False,
        signed: bool = False,
        two_mode: bool = False,
        missing: MissingLike = None,
    ) -> Self:
        """A multiplex of adjacency matrices, taken as they are: a diagonal 2w is a loop of w.

        Parameters
        ----------
        matrices
            SciPy or NumPy matrices of one size: a list, a dict by layer label, an
            L × n × n or n × n × L array, or one matrix. DataFrames are matched by their labels,
            and the nodes are the union of those.
        nodes, layers
            The labels, by default `0..n-1` and `0..L-1`.
        coupling, omega, aligned, symmetrize, signed
            As in `from_networkx`. With `aligned=False`, a node with no entry is absent.
        directed
            Whether entry (i, j) is the arc from i to j: one flag, one for each layer, or a dict.
            An undirected layer's matrix must be symmetric.
        two_mode
            Whether rows and columns are different nodes. Each entry is then an arc from its row
            to its column, and layers may differ in their rows and columns. The rows come first,
            also in `nodes`. If a row has the label of a column, they become `"row 7"` and
            `"column 7"`.
        missing
            `"zero"` reads NaN, None and marks such as `"n/a"` as no edge. A list, such as
            `[9, 10]`, does so for these codes too.

        Examples
        --------
        >>> mx.MultiplexGraph.from_matrices([[[0, 3], [3, 0]], np.eye(2)], nodes=["a", "b"])
        <MultiplexGraph: 2 nodes, 2 layers, 4 pairs, 3 edges, categorical coupling, omega=1>
        """
        from nx_multiplex_gf.convert.matrices import from_matrices, from_two_modes
        from nx_multiplex_gf.convert.missing import checked_missing

        options = Options(coupling, omega, aligned, symmetrize, directed, signed)
        convert = from_two_modes if flag(two_mode, "two_mode") else from_matrices
        return cls._from_supra(*convert(matrices, nodes, layers, options, checked_missing(missing)))

    @classmethod
    @within_memory
    def from_edgelist(
        cls,
        edges: Any,
        *,
        source: Hashable = "source",
        target: Hashable = "target",
        layer: LayerColumns = "layer",
        weight: Hashable | list[Hashable] | None = "weight",
        coupling: CouplingLike = "categorical",
        omega: float = 1.0,
        aligned: bool = True,
        symmetrize: Symmetrize = None,
        directed: PerLayerFlag = False,
        signed: bool = False,
    ) -> Self:
        """A multiplex of a table with one row for each edge.

        Parameters
        ----------
        edges
            A table of pandas, Polars, Arrow or Dask, or rows `(u, v, layer)` or
            `(u, v, layer, weight)`.
        source, target, layer, weight
            The columns of a DataFrame; its others become edge attributes. `layer=None` makes
            one layer, and `layer=["year", "good"]` tuples as layers. `weight=None` ignores
            weights, and the column `"weight"` may be missing. `weight=["friend", "advice"]` gives
            a layer for each of these columns, in which 0 or a gap is no edge.
        coupling, omega, aligned, signed
            As in `from_networkx`.
        directed
            Whether the row `u v` is the arc from u to v: one flag, or a dict by layer.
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
        options = Options(coupling, omega, aligned, symmetrize, directed, signed)
        return cls._from_supra(*from_edgelist(edges, names, options))

    @classmethod
    @within_memory
    def from_events(
        cls,
        events: Any,
        window: Span,
        *,
        step: Span | None = None,
        origin: Any = None,
        source: Hashable = "source",
        target: Hashable = "target",
        time: Hashable = "time",
        end: Hashable | None = None,
        weight: Hashable | None = "weight",
        layer: LayerColumns = None,
        coupling: CouplingLike | None = None,
        omega: float = 1.0,
        aligned: bool = True,
        symmetrize: Symmetrize = None,
        directed: PerLayerFlag = False,
        signed: bool = False,
    ) -> Self:
        """A multiplex with a layer for each window of time, in which the events add up.

        A window is labelled by its start, and holds the times from there up to, but not including,
        its end. Empty windows are left out.

        Parameters
        ----------
        events
            A table, or rows `(u, v, time)` or `(u, v, time, weight)`, in any order. Times are
            numbers, dates, the text of dates, or durations.
        window
            A number in the unit of the times; or, for dates and durations, a span such as `"1h"`.
            `"1W"`, `"1M"`, `"1Q"` and `"1Y"` are the calendar's weeks, months, quarters and years.
            As in pandas, `"W-FRI"` gives weeks that end on a Friday, and `"YS-APR"` years that
            start in April. A window's label is always its start.
        step
            By default `window`. A shorter one makes windows overlap, and a longer one leaves out
            the events between them. Whole days go by the calendar of the times' zone; other steps
            keep their length when the clocks change. Times of several zones go by UTC.
        origin
            The start of one window. By default it is 0 or 1 January 1970, and a Monday for weeks.
            `"start"` is the first time, and `"start_day"` the midnight before it.
        source, target, time, weight
            The columns of a table, as in `from_edgelist`. Others are ignored, with a warning if
            one looks like a weight, a sign, an end or a layer.
        end
            A column: each tie then lasts from its time up to, but not including, its end, and
            counts in each window that it overlaps. With `end="end"`, rows are `(u, v, time, end)`.
        layer
            A column, or a list of them, with further aspects: layers are then `(start, ...)`.
        coupling
            By default ordinal, and categorical within any further aspect. A kind of event is
            chained across the windows that lack it.
        omega, aligned, symmetrize, directed, signed
            As in `from_edgelist`.

        Notes
        -----
        Text may be such as `2021-W05-3`, `2021Q2` or `15 Mar 2021 09:30 -0500`, and times may be
        periods. A year of two digits is from 1969 to 2068. A name such as `CST` fits several zones,
        so it gives none, and two such names are an error. A tie that lasts has its whole weight in
        each of its windows.

        Examples
        --------
        >>> calls = [("a", "b", 75), ("b", "c", 10), ("b", "a", 110)]
        >>> mx.MultiplexGraph.from_events(calls, 60).to_edgelist()
          source target  layer  weight
        0      b      c      0     1.0
        1      a      b     60     2.0
        >>> mx.MultiplexGraph.from_events([("a", "b", "2021-03-01 09:30")], "1h").layers
        (Timestamp('2021-03-01 09:00:00'),)
        """
        from nx_multiplex_gf.convert.edgelist import ColumnNames
        from nx_multiplex_gf.convert.time.events import from_events
        from nx_multiplex_gf.convert.time.spans import checked_windows

        names = ColumnNames(source, target, layer, weight)
        options = Options(coupling, omega, aligned, symmetrize, directed, signed)  # type: ignore[arg-type]
        windows = checked_windows(window, step, origin)
        return cls._from_supra(*from_events(events, windows, time, end, names, options))

    @classmethod
    @within_memory
    def from_time_series(
        cls,
        series: Any,
        window: int | None = None,
        *,
        step: int | None = None,
        missing: Literal["raise", "drop", "pairwise"] = "raise",
        coupling: CouplingLike | None = None,
        omega: float = 1.0,
        aligned: bool = True,
        signed: bool = True,
    ) -> Self:
        """A multiplex with a layer of Pearson correlations, with no diagonal, for each window.

        Parameters
        ----------
        series
            A table or an array whose rows are times, and whose columns are nodes. The index of a
            window's first row labels its layer. A dict of such tables gives a layer for each
            subject, band or condition, or with a window the layers `(key, start)`. DataFrames are
            matched by their columns.
        window, step
            In rows; `step` is by default `window`. A last short window is left out. Without a
            window, all rows make one layer.
        missing
            Where a node is constant in a window, or lacks a value: `"raise"` names it and the
            window, and `"drop"` leaves it without edges there. `"pairwise"` correlates the rows
            that both nodes have, as pandas does. Both warn if a window loses half its nodes.
        coupling
            By default ordinal between windows, and categorical between the keys of a dict.
            `["none", "ordinal"]` gives each key a chain of its own.
        omega, aligned, signed
            As in `from_networkx`. `with_negative_weight(0)` drops the negative correlations.

        Examples
        --------
        >>> series = {"a": [1, 2, 3, 1, 2, 3], "b": [1, 3, 2, 3, 2, 1]}
        >>> mx.MultiplexGraph.from_time_series(series, 3).to_edgelist()
          source target  layer  weight
        0      a      b      0     0.5
        1      a      b      3    -1.0
        >>> mx.MultiplexGraph.from_time_series({"rest": series, "task": series}, 3).layers
        (('rest', 0), ('rest', 3), ('task', 0), ('task', 3))
        """
        from nx_multiplex_gf.convert.time.series import from_time_series

        options = Options(coupling, omega, aligned, signed=signed)  # type: ignore[arg-type]
        return cls._from_supra(*from_time_series(series, window, step, missing, options))

    @classmethod
    @within_memory
    def from_features(
        cls,
        views: Any,
        n_neighbors: int | Iterable[Any],
        *,
        metric: str | Iterable[str] = "pearson",
        weighted: bool = True,
        approximate: bool = False,
        progress: bool | None = None,
        coupling: CouplingLike = "categorical",
        omega: float = 1.0,
        aligned: bool = True,
        symmetrize: Symmetrize = None,
        directed: PerLayerFlag = False,
        signed: bool = False,
    ) -> Self:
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
        approximate
            Whether a dense view of more than ten columns and 5,000 rows may miss up to one
            neighbour in twenty, in return for a time that grows about as the rows do.
        progress
            Whether to show a progress bar; by default for long work in a terminal or notebook.
        directed
            Whether each node has an arc to those that it picked, also by layer.
        coupling, omega, aligned, symmetrize, signed
            As in `from_networkx`. No weight is negative, so `signed` changes nothing.

        Notes
        -----
        A Euclidean weight lies between 1/e and 1: r is the larger of the two ends' distances.

        The exact search never forms an n × n array. It uses a k-d tree for up to ten features, and
        otherwise compares all rows. Sparse views stay sparse, also under Pearson correlation.
        `approximate=True` uses PyNNDescent, whose first use compiles for a minute or two. It is
        checked on 300 rows, and searches wider until it finds 96% of their neighbours, or warns.

        - A view may also be a Series, and `views` one matrix.
        - A NaN, infinite or masked value, a text column or a repeated index label is an error that
          names it. So is an `n_neighbors` that is not below the number of rows.
        - A constant row under Pearson, or a zero row under cosine, has no similarity. The node
          stays, with no edge in that layer, and a warning names it.
        - A similarity that is not positive gives no edge, also with `weighted=False`.
        - Duplicate rows stay separate nodes, and are each other's nearest, with weight 1.
        - Among more tied rows than `n_neighbors`, the choice is scattered, so that none becomes a
          hub and row order forms no communities. The same input always gives the same graph.
        - Pearson with one feature is an error. Pearson with two, or cosine with one, warns, as
          every similarity is ±1.
        - A row that only some DataFrames have gets no edge in the other layers. With
          `aligned=False` it is absent from them.
        - DataFrames beside plain matrices are matched by position and named by the index. That is
          an error if the indexes differ, or are shuffled row numbers.

        Examples
        --------
        >>> places = np.array([[0.0], [1.0], [10.0], [11.0]])
        >>> G = mx.MultiplexGraph.from_features([places], 1, metric="euclidean")
        >>> list(G.to_networkx()[0].edges)
        [(0, 1), (2, 3)]
        """
        from nx_multiplex_gf.convert.features.layers import from_features

        options = Options(coupling, omega, aligned, symmetrize, directed, signed)
        return cls._from_supra(
            *from_features(views, n_neighbors, metric, weighted, options, approximate, progress)
        )

    @classmethod
    def _from_supra(
        cls,
        nodes: Sequence[Hashable],
        layers: Sequence[Hashable],
        supra: Supra,
        attributes: Mapping[Hashable, LayerAttributes] | None = None,
    ) -> Self:
        """Wrap checked arrays, which the graph then owns. A node in no layer is left out."""
        if supra.n_pairs < len(nodes) * len(layers):
            supra, used = without_unused_nodes(supra)
            nodes = nodes if len(used) == len(nodes) else [nodes[node] for node in used]
            check_size(nodes, layers)
        with np.errstate(over="ignore", invalid="ignore"):
            if not np.isfinite(supra.total_strength):
                raise MultiplexError("the sum of the weights overflows; scale them and omega down")
        graph = object.__new__(cls)
        vars(graph).update(
            _nodes=tuple(nodes), _layers=tuple(layers), _supra=supra, _attributes=attributes or {}
        )
        return graph

    @classmethod
    def _from_table(
        cls,
        table: EdgeTable,
        options: Options,
        attributes: Mapping[Hashable, LayerAttributes] | None = None,
    ) -> Self:
        return cls._from_supra(*from_table(table, options, attributes))

    def _with_supra(self, supra: Supra) -> Self:
        return self._from_supra(self._nodes, self._layers, supra, self._attributes)

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The node labels, in order of first appearance."""
        return self._nodes

    @property
    def layers(self) -> tuple[Hashable, ...]:
        """The layer labels, in the order of the input or of the ordinal chain."""
        return self._layers

    @cached_property
    def node_layers(self) -> tuple[Pair, ...]:
        """The `(node, layer)` pairs, layer by layer: the order of every vector and matrix."""
        nodes = np.fromiter(self._nodes, object, len(self._nodes))[self._supra.node_of]
        layers = np.fromiter(self._layers, object, len(self._layers))[self._supra.layer_of]
        return tuple(zip(nodes.tolist(), layers.tolist(), strict=True))

    @property
    def n_edges(self) -> int:
        """The number of edges in all layers, without the couplings."""
        return self._supra.n_edges

    @property
    def aligned(self) -> bool:
        """Whether every node is in every layer."""
        return self._supra.aligned

    @property
    def directed(self) -> bool:
        """Whether any layer is directed."""
        return bool(self._supra.directed)

    @property
    def directed_layers(self) -> tuple[Hashable, ...]:
        """The labels of the directed layers."""
        return tuple(self._layers[layer] for layer in self._supra.directed)

    @property
    def signed(self) -> bool:
        """Whether any edge is negative."""
        return self._supra.signed

    @property
    def omega(self) -> float:
        """The coupling strength ω."""
        return self._supra.coupling.omega

    @property
    def coupling(self) -> Any:
        """The coupling as a builder takes it: a name, rules by aspect, a mapping or a matrix."""
        return as_given(self._supra, self._nodes, self._layers)

    @property
    def coupling_matrix(self) -> FloatArray:
        """The L × L layer coupling Ã, without ω. Couplings that differ by node have none."""
        return self._supra.coupling.matrix()

    @property
    def null_model(self) -> str:
        """The null model of a call that names none.

        It is `"configuration"`, except that a result's `graph` keeps `"pooled"`, and whichever
        `auto=True` used. Pickles keep it too; files and other libraries' graphs do not.
        """
        return self._supra.null_model

    @property
    def total_strength(self) -> float:
        """2μ, the sum of the absolute weights of all arcs and couplings; an edge is two arcs."""
        return self._supra.total_strength

    def node_attribute(self, name: Hashable) -> dict[Hashable, Any]:
        """One attribute of the nodes that have it, from the first layer that gives a value.

        Examples
        --------
        >>> g = nx.Graph([("a", "b")])
        >>> g.nodes["a"]["group"] = "staff"
        >>> mx.MultiplexGraph.from_networkx([g]).node_attribute("group")
        {'a': 'staff'}
        """
        tables = [
            self._attributes[layer].node for layer in self._layers if layer in self._attributes
        ]
        if not any(name in table for table in tables):
            known = listing(dict.fromkeys(key for table in tables for key in table)) or "none"
            raise MultiplexError(f"no node has the attribute {name!r}; the attributes are {known}")
        values: dict[Hashable, Any] = {}
        for table in reversed(tables):
            values.update(table.get(name, {}))
        return detached({node: values[node] for node in self._nodes if node in values})

    def supra_adjacency(self) -> sp.csr_array:
        """The layers and their coupling as one sparse matrix, in `node_layers` order.

        Categorical coupling has nL(L − 1) entries; a matrix that cannot fit is refused.

        Examples
        --------
        >>> G = mx.MultiplexGraph.from_networkx([nx.path_graph(2)] * 2, omega=5)
        >>> G.supra_adjacency().toarray()
        array([[0., 1., 5., 0.],
               [1., 0., 0., 5.],
               [5., 0., 0., 1.],
               [0., 5., 1., 0.]])
        """
        return compact(self._supra.inter() + self._supra.intra)

    def supra_laplacian(self) -> sp.csr_array:
        """The Laplacian of the supra-adjacency matrix, sparse and in `node_layers` order.

        It is that of the symmetric part, and its degrees add up absolute weights.

        Examples
        --------
        >>> mx.MultiplexGraph.from_networkx([nx.path_graph(2)] * 2).supra_laplacian().diagonal()
        array([2., 2., 2., 2.])
        """
        supra = self._supra
        return compact(sp.diags_array(supra.supra_degree) - supra.inter() - supra.symmetric)

    def with_coupling(
        self, *, coupling: CouplingLike | None = None, omega: float | None = None
    ) -> Self:
        """A graph with another coupling, another ω, or both. What is not given stays.

        Examples
        --------
        >>> mx.datasets.florentine_families().with_coupling(omega=0.5).omega
        0.5
        """
        changed = self._supra.coupling
        if coupling is not None:
            # A coupling that is asked for must couple, also where the source had none.
            strength = 1.0 if changed.unchosen else self.omega
            pairs = Pairs(self._nodes, self._supra.node_of, self._supra.layer_start)
            changed = make_coupling(coupling, strength, self._layers, pairs)
            warn_of_order(self._layers, coupling)
        if omega is not None:
            changed = changed.with_omega(omega)
        if changed is self._supra.coupling:
            return self
        return self._with_supra(self._supra.with_coupling(changed))

    def with_layer_weights(self, weights: PerLayer | Literal["equal"]) -> Self:
        """A graph with each layer's edges multiplied by a weight.

        Parameters
        ----------
        weights
            One for each layer, in order or by label. `"equal"` gives every layer that has
            edges the mean strength of those layers.

        Examples
        --------
        >>> G = mx.MultiplexGraph.from_edgelist([("a", "b", "x", 1), ("a", "b", "y", 3)])
        >>> [float(matrix.sum()) for matrix in G.with_layer_weights("equal").to_matrices()]
        [4.0, 4.0]
        """
        if not isinstance(weights, str):
            factors = per_layer(weights, self._layers, "weights")
        elif weights == "equal":
            strength = self._supra.layer_strength
            mean = strength.sum() / max(int(np.count_nonzero(strength)), 1)
            factors = mean / np.where(strength > 0, strength, 1)
        else:
            raise MultiplexError(f"weights must be numbers or 'equal', not {weights!r}")
        return self._with_supra(scale_layers(self._supra, factors))

    def with_negative_weight(self, factor: PerLayer | Literal["asymmetric"]) -> Self:
        """A graph with the negative edges multiplied by a factor.

        Parameters
        ----------
        factor
            One number, or one for each layer, in order or by label; 0 drops the negative edges.
            `"asymmetric"` is v⁺/(v⁺ + v⁻) for each layer, from its total positive and negative
            weight (Rubinov and Sporns, NeuroImage 56, 2011).

        Examples
        --------
        >>> G = mx.MultiplexGraph.from_edgelist([("a", "b", 0, 3), ("b", "c", 0, -1)], signed=True)
        >>> G.with_negative_weight("asymmetric").to_edgelist()["weight"].tolist()
        [3.0, -0.75]
        """
        if not isinstance(factor, str):
            factors = per_layer(factor, self._layers, "factor")
        elif factor == "asymmetric":
            strength = self._supra.layer_strength
            factors = self._supra.parts[0].strength / np.where(strength > 0, strength, 1)
        else:
            raise MultiplexError(f"factor must be numbers or 'asymmetric', not {factor!r}")
        return self._with_supra(scale_negative_edges(self._supra, factors))

    def select(
        self, *, layers: Iterable[Hashable] | None = None, nodes: Iterable[Hashable] | None = None
    ) -> Self:
        """A graph of some layers, some nodes, or both.

        They come in the order given; a set keeps the graph's order. Ordinal coupling chains
        the chosen layers. A node that is in none of the chosen layers is left out.

        Examples
        --------
        >>> mx.datasets.florentine_families().select(layers=["business"]).layers
        ('business',)
        """
        kept_layers = _positions(layers, self._layer_index, "layer")
        kept_nodes = _positions(nodes, self._node_index, "node")
        supra, kept_nodes = subset(self._supra, kept_nodes, kept_layers)
        node_labels = [self._nodes[node] for node in kept_nodes]
        layer_labels = [self._layers[layer] for layer in kept_layers]
        check_size(node_labels, layer_labels)
        if aspects := supra.coupling.aspects:
            supra = supra.with_coupling(make_coupling(aspects, self.omega, layer_labels))
        attributes = {key: self._attributes[key] for key in layer_labels if key in self._attributes}
        return self._from_supra(node_labels, layer_labels, supra, attributes)

    def to_networkx(self, *, communities: CommunitiesLike = None) -> "list[nx.Graph]":
        """One NetworkX graph for each layer, with its label as the graph attribute `layer`.

        A directed layer gives a `DiGraph`. Edges have their `weight`, and the attributes that
        came in go out again.

        Parameters
        ----------
        communities
            A partition in any form. Each node gets the number of its community, which is the
            same in all layers, as the attribute `community`.

        Notes
        -----
        Graph, node and edge attributes go in and out, and the solvers never read them. Lists,
        dicts, sets and arrays are copied; other objects are shared. `weight` and `layer` are set to
        those in use. Parallel edges come back as one, with the last value of each other attribute.
        A node or edge value of None is no value, as in igraph.

        Examples
        --------
        >>> G = mx.MultiplexGraph.from_edgelist([("a", "b", "work", 2)])
        >>> (work,) = G.to_networkx(communities=[0, 1])
        >>> work.graph, work.edges["a", "b"], work.nodes["b"]
        ({'layer': 'work'}, {'weight': 2.0}, {'community': 1})
        """
        from nx_multiplex_gf.convert.libraries.networkx import to_networkx

        return to_networkx(self._record, self._labels_of(communities))

    def to_igraph(self, *, communities: CommunitiesLike = None) -> "list[igraph.Graph]":
        """One igraph graph for each layer, as in `to_networkx`, with the labels in `name`.

        A node attribute that is itself called `name` becomes `_name`; `from_igraph` undoes that.

        Examples
        --------
        >>> (work,) = mx.MultiplexGraph.from_edgelist([("a", "b", "work", 2)]).to_igraph()
        >>> work["layer"], work.vs["name"], work.es["weight"]
        ('work', ['a', 'b'], [2.0])
        """
        from nx_multiplex_gf.convert.libraries.igraph import to_igraph

        return to_igraph(self._record, self._labels_of(communities))

    def to_pymnet(self) -> "pymnet.MultilayerNetwork":
        """A pymnet network with the same edges, coupling and alignment.

        It is a `MultiplexNetwork` where pymnet has a name for the coupling: all to all, or a chain
        of aligned layers that count up by 1. Otherwise it is a `MultilayerNetwork` that has each
        coupling as an edge, and a copy of each layer in `net.A`. Under rules by aspect, it has
        those aspects. Beside a directed layer, an undirected one becomes arcs, with a warning.

        Examples
        --------
        >>> net = mx.MultiplexGraph.from_networkx([nx.path_graph(2)] * 2, omega=3).to_pymnet()
        >>> net.couplings
        [('categorical', 3.0)]
        """
        from nx_multiplex_gf.convert.libraries.pymnet.exporting import to_pymnet

        return to_pymnet(self._record)

    def to_matrices(self) -> "list[sp.csr_array]":
        """One sparse n × n matrix for each layer, in the order of `nodes`.

        Entry (i, j) is the arc from i to j. An undirected loop of weight w stands as 2w.

        Examples
        --------
        >>> G = mx.MultiplexGraph.from_edgelist([("a", "b", "work"), ("a", "a", "work")])
        >>> G.to_matrices()[0].toarray()
        array([[2., 1.],
               [1., 0.]])
        """
        from nx_multiplex_gf.convert.matrices import to_matrices

        return to_matrices(self._record)

    def to_edgelist(self) -> "pd.DataFrame":
        """A DataFrame of the edges and their attributes. A node or layer with none is not in it.

        In the `directed_layers`, a row is the arc from its source to its target.

        Examples
        --------
        >>> mx.MultiplexGraph.from_networkx({"work": nx.Graph([("a", "b")])}).to_edgelist()
          source target layer  weight
        0      a      b  work     1.0
        """
        from nx_multiplex_gf.convert.edgelist import to_edgelist

        return to_edgelist(self._record)

    def _labels_of(self, communities: CommunitiesLike) -> IntArray | None:
        return None if communities is None else label_array(self, communities)

    @property
    def _record(self) -> MultiplexRecord:
        return MultiplexRecord(self._nodes, self._layers, self._supra, self._attributes)

    @cached_property
    def _node_index(self) -> dict[Hashable, int]:
        return {node: index for index, node in enumerate(self._nodes)}

    @cached_property
    def _layer_index(self) -> dict[Hashable, int]:
        return {layer: index for index, layer in enumerate(self._layers)}

    @cached_property
    def _pair_index(self) -> dict[Pair, int]:
        return {pair: index for index, pair in enumerate(self.node_layers)}

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, MultiplexGraph):
            return NotImplemented
        if set(self._nodes) != set(other._nodes) or set(self._layers) != set(other._layers):
            return False
        nodes = _positions(self._nodes, other._node_index, "node")
        layers = _positions(self._layers, other._layer_index, "layer")
        return same_content(self._supra, other._supra, nodes, layers)

    def __hash__(self) -> int:
        return hash((len(self._nodes), frozenset(self._layers), self._supra.intra.nnz))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a MultiplexGraph is immutable; its with_ methods give a new one")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __repr__(self) -> str:
        counts = {
            "node": len(self._nodes),
            "layer": len(self._layers),
            "pair": self._supra.n_pairs,
            "edge": self.n_edges,
        }
        sizes = ", ".join(f"{n} {noun}{'' if n == 1 else 's'}" for noun, n in counts.items())
        sizes += ", directed" * self.directed + ", signed" * self.signed
        coupling = f"{self._supra.coupling.kind} coupling, omega={self.omega:g}"
        null = f", {self.null_model} null model" * (self.null_model != "configuration")
        return f"<MultiplexGraph: {sizes}, {coupling}{null}>"


def _positions(
    chosen: Iterable[Hashable] | None, index: Mapping[Hashable, int], noun: str
) -> IntArray:
    if chosen is None:
        return np.arange(len(index))
    if isinstance(chosen, str | bytes) or not isinstance(chosen, Iterable):
        raise TypeError(f"{noun}s must be a list of labels, such as [{chosen!r}]")
    labels = list(dict.fromkeys(chosen))
    if unknown := [label for label in labels if label not in index]:
        raise MultiplexError(f"there is no {noun} {listing(unknown)}; there are {listing(index)}")
    positions = np.array([index[label] for label in labels], np.int64)
    return np.sort(positions) if isinstance(chosen, set | frozenset) else positions
