"""The container: the user's labels around a label-free multiplex."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.assemble import EdgeTable, Options, assemble, check_size
from nx_multiplex_gf.core.attributes import LayerAttributes, detached
from nx_multiplex_gf.core.checks import listing, per_layer
from nx_multiplex_gf.core.coupling import make_coupling
from nx_multiplex_gf.core.doors import Doors
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.reshape import same_content, scale_layers, subset, without_unused_nodes
from nx_multiplex_gf.core.supra import Supra, compact
from nx_multiplex_gf.core.types import CouplingLike, FloatArray, IntArray, Pair, PerLayer


class MultiplexGraph(Doors):
    """Several layers of undirected, weighted edges over the same nodes.

    Build one with a `from_` method or with `read`. It is immutable and it pickles. Two graphs
    are equal when they have the same pairs, edge weights and coupling weights ωÃ, in whatever
    order; attributes do not count.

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
            "from_matrices, from_edgelist or from_features, or with read"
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
        return cls._from_supra(table.nodes, table.layers, assemble(table, options), attributes)

    def _with_supra(self, supra: Supra) -> Self:
        return self._from_supra(self._nodes, self._layers, supra, self._attributes)

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The node labels, in order of first appearance."""
        return self._nodes

    @property
    def layers(self) -> tuple[Hashable, ...]:
        """The layer labels, in order of first appearance."""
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
        return self._supra.n_pairs == len(self._nodes) * len(self._layers)

    @property
    def omega(self) -> float:
        """The coupling strength ω."""
        return self._supra.coupling.omega

    @property
    def coupling(self) -> Literal["categorical", "ordinal"] | FloatArray:
        """The coupling as a builder takes it: its name, or else its matrix."""
        kind = self._supra.coupling.kind
        return self.coupling_matrix if kind == "custom" else kind

    @property
    def coupling_matrix(self) -> FloatArray:
        """The L × L layer coupling Ã, without ω."""
        return self._supra.coupling.matrix()

    @property
    def total_strength(self) -> float:
        """2μ, the sum of the supra-adjacency matrix."""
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

        Examples
        --------
        >>> mx.MultiplexGraph.from_networkx([nx.path_graph(2)] * 2).supra_laplacian().diagonal()
        array([2., 2., 2., 2.])
        """
        return compact(sp.diags_array(self._supra.supra_degree) - self.supra_adjacency())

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
            changed = make_coupling(coupling, 1.0 if changed.unchosen else self.omega, self._layers)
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
        attributes = {key: self._attributes[key] for key in layer_labels if key in self._attributes}
        return self._from_supra(node_labels, layer_labels, supra, attributes)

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

    def __reduce__(self) -> tuple[Any, ...]:
        return self._from_supra, (self._nodes, self._layers, self._supra, self._attributes)

    def __repr__(self) -> str:
        counts = {
            "node": len(self._nodes),
            "layer": len(self._layers),
            "pair": self._supra.n_pairs,
            "edge": self.n_edges,
        }
        sizes = ", ".join(f"{n} {noun}{'' if n == 1 else 's'}" for noun, n in counts.items())
        coupling = f"{self._supra.coupling.kind} coupling, omega={self.omega:g}"
        return f"<MultiplexGraph: {sizes}, {coupling}>"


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
