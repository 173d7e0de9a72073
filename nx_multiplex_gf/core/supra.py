"""A multiplex as arrays, with no labels: what the objective and the solvers see."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.coupling import Coupling
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray

_BYTES_PER_BUILT_ENTRY = 40
BLOCK = 1 << 17
_OF_EDGES = "layer_of", "replicas", "signed", "symmetric", "parts", "degree", "layer_strength"


def compact(matrix: Any) -> sp.csr_array:
    """`matrix` as canonical float CSR with 32-bit indices. It may change `matrix`."""
    matrix = sp.csr_array(matrix, dtype=np.float64)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    if max(matrix.nnz, *matrix.shape) < 2**31:
        matrix.indices = matrix.indices.astype(np.int32, copy=False)
        matrix.indptr = matrix.indptr.astype(np.int32, copy=False)
    return matrix


def sum_by(groups: IntArray, values: FloatArray, n_groups: int) -> FloatArray:
    """The sum of `values` in each group, as floats even where there are no values."""
    return np.bincount(groups, values, n_groups).astype(float, copy=False)


def with_values(matrix: sp.csr_array, values: FloatArray) -> sp.csr_array:
    """The entries of `matrix` with other values. The two share their indices."""
    return sp.csr_array((values, matrix.indices, matrix.indptr), matrix.shape)


def row_blocks(matrix: sp.csr_array) -> Iterator[tuple[slice, slice, IntArray]]:
    """Rows, their entries and their lengths, so few that temporary arrays stay in the cache."""
    cuts = np.searchsorted(matrix.indptr, np.arange(BLOCK, matrix.nnz, BLOCK))
    for first, last in pairwise(np.unique([0, *cuts, matrix.shape[0]]).tolist()):
        bounds = matrix.indptr[first : last + 1]
        yield slice(first, last), slice(bounds[0], bounds[-1]), np.diff(bounds)


class Part(NamedTuple):
    """The edges of one sign, in absolute weights."""

    sign: int
    sent: FloatArray
    received: FloatArray
    strength: FloatArray
    """By layer."""

    @property
    def degree(self) -> FloatArray:
        return self.sent if self.sent is self.received else self.sent / 2 + self.received / 2


@dataclass(frozen=True, eq=False)
class Supra:
    """The edges and the coupling, kept apart. Pairs go layer by layer, and in each by node."""

    intra: sp.csr_array
    """The block-diagonal matrix of the layers, pairs × pairs. Entry (i, j) is the arc from i to j.

    An undirected edge is two arcs, so an undirected loop of weight w stands as 2w.
    """
    node_of: IntArray
    """The node of each pair."""
    layer_start: IntArray
    """The first pair of each layer, and then the number of pairs."""
    n_nodes: int
    coupling: Coupling
    directed: tuple[int, ...] = ()
    """The positions of the directed layers."""
    null_model: str = "configuration"
    """The one that a call takes unless it names another."""

    @property
    def n_pairs(self) -> int:
        return len(self.node_of)

    @property
    def n_layers(self) -> int:
        return len(self.layer_start) - 1

    @property
    def aligned(self) -> bool:
        return self.n_pairs == self.n_nodes * self.n_layers

    @cached_property
    def layer_of(self) -> IntArray:
        """The layer of each pair."""
        return np.repeat(np.arange(self.n_layers, dtype=np.int32), np.diff(self.layer_start))

    @cached_property
    def signed(self) -> bool:
        return bool(self.intra.data.min(initial=0) < 0)

    @cached_property
    def is_directed(self) -> BoolArray:
        """For each layer, whether it is directed."""
        return np.isin(np.arange(self.n_layers), self.directed)

    @cached_property
    def symmetric(self) -> sp.csr_array:
        """The symmetric part of `intra`, which is all that Q needs of the edges."""
        return compact((self.intra + self.intra.T) / 2) if self.directed else self.intra

    @cached_property
    def parts(self) -> list[Part]:
        """The positive edges, and the negative ones if there are any."""
        parts, ones, arcs = [], np.ones(self.n_pairs), self.intra
        values = np.empty(arcs.nnz if self.signed else 0)  # for both signs, as new pages are slow
        for sign, clip in ((1, np.maximum), (-1, np.minimum))[: 1 + self.signed]:
            if self.signed:
                arcs = with_values(arcs, clip(self.intra.data, 0, out=values))
            sent = abs(arcs @ ones)
            received = abs(arcs.T @ ones) if self.directed else sent
            parts.append(Part(sign, sent, received, sum_by(self.layer_of, sent, self.n_layers)))
        return parts

    @property
    def acts_as_sum(self) -> bool:
        """Whether Q is that of the summed layers, even where a layer lacks some nodes."""
        return self.null_model == "pooled" and self.coupling.is_infinite

    @cached_property
    def null_parts(self) -> list[Part]:
        """The degrees by which the null model expects. Pooled, they are shares of a node's sum."""
        if self.null_model != "pooled" or self.acts_as_sum:
            return self.parts
        return [self._pooled(part) for part in self.parts]

    def _pooled(self, part: Part) -> Part:
        share = (part.strength / (part.strength.sum() or 1.0))[self.layer_of]
        sent = received = share * (self.replicas @ part.sent)[self.node_of]
        if self.directed:
            received = share * (self.replicas @ part.received)[self.node_of]
        return part._replace(sent=sent, received=received)

    @cached_property
    def degree(self) -> FloatArray:
        """Each pair's degree within its layer: the mean of in and out, with no regard to sign."""
        return reduce(np.add, (part.degree for part in self.parts))

    @cached_property
    def layer_strength(self) -> FloatArray:
        """Each layer's 2m."""
        return sum_by(self.layer_of, self.degree, self.n_layers)

    @cached_property
    def supra_degree(self) -> FloatArray:
        """Each pair's degree, with its coupling."""
        return self.degree + self.couple(np.ones(self.n_pairs))

    @cached_property
    def total_strength(self) -> float:
        """2μ."""
        return float(self.supra_degree.sum())

    @cached_property
    def n_edges(self) -> int:
        entries = np.diff(self.intra.indptr[self.layer_start])
        loops = np.bincount(self.layer_of[self.intra.diagonal() != 0], minlength=self.n_layers)
        return int(np.where(self.is_directed, entries, (entries + loops) // 2).sum())

    def pairs_in(self, layer: int) -> slice:
        """Where the pairs of one layer stand."""
        return slice(int(self.layer_start[layer]), int(self.layer_start[layer + 1]))

    def layer_matrix(self, layer: int) -> sp.csr_array:
        """A copy of one layer's matrix, over the pairs of that layer."""
        pairs = self.pairs_in(layer)
        return self.intra[pairs, pairs].copy()

    def edges(self) -> tuple[IntArray, IntArray, FloatArray]:
        """Each edge or arc once, layer by layer: its two pairs, and its weight as it was given."""
        entries = self.intra.tocoo()
        is_arc = self.is_directed[self.layer_of[entries.row]]
        kept = is_arc | (entries.row <= entries.col)
        first, second, weight = entries.row[kept], entries.col[kept], entries.data[kept]
        return first, second, np.where((first == second) & ~is_arc[kept], weight / 2, weight)

    def with_coupling(self, coupling: Coupling) -> "Supra":
        """The same edges under another coupling."""
        return self._with_same_edges(coupling=coupling)

    def _with_same_edges(self, **changes: Any) -> "Supra":
        """A copy that keeps what was worked out from the edges alone."""
        copy = replace(self, **changes)
        vars(copy).update({name: vars(self)[name] for name in _OF_EDGES if name in vars(self)})
        return copy

    @cached_property
    def replicas(self) -> sp.csr_array:
        """Nodes × pairs, with a one at each replica of a node."""
        pairs = np.arange(self.n_pairs + 1, dtype=np.int32)
        by_pair = (np.ones(self.n_pairs), self.node_of, pairs)
        return sp.csc_array(by_pair, shape=(self.n_nodes, self.n_pairs)).tocsr()

    def with_null_model(self, null_model: str | None) -> "Supra":
        """The same network under that null model; with None, under its own."""
        if null_model is None or null_model == self.null_model:
            return self
        return self._with_same_edges(null_model=null_model)

    def by_node(self, labels: IntArray) -> IntArray:
        """Each node's commonest label, of those that are not negative; a tie goes to the lower."""
        given = labels >= 0
        votes = sp.csr_array(
            (np.ones(np.count_nonzero(given)), (self.node_of[given], labels[given])),
            shape=(self.n_nodes, int(labels.max(initial=0)) + 1),
        ).tocoo()
        order = np.lexsort((votes.col, -votes.data, votes.row))
        nodes, first = np.unique(votes.row[order], return_index=True)
        winners = np.full(self.n_nodes, -1)
        winners[nodes] = votes.col[order][first]
        return winners

    @property
    def unit_of(self) -> IntArray:
        """For each pair, what moves as one with it: its node under ω = ∞, and else itself."""
        return (
            self.node_of if self.coupling.is_infinite else np.arange(self.n_pairs, dtype=np.int32)
        )

    @property
    def n_units(self) -> int:
        return self.n_nodes if self.coupling.is_infinite else self.n_pairs

    def couple(self, vectors: FloatArray) -> FloatArray:
        """The coupling matrix times `vectors`, without forming it."""
        if (weight := self.coupling.all_to_all) is not None:
            return weight * ((self.replicas @ vectors)[self.node_of] - vectors)
        if self.coupling.by_pair is not None:
            return self.coupling.omega * (self.coupling.by_pair @ vectors)
        grid = np.zeros((self.n_layers, self.n_nodes, *vectors.shape[1:]), vectors.dtype)
        grid[self.layer_of, self.node_of] = vectors
        mixed = (self.coupling.links() @ grid.reshape(self.n_layers, -1)).reshape(grid.shape)
        return self.coupling.omega * mixed[self.layer_of, self.node_of]

    def inter(self) -> sp.csr_array:
        """The coupling as a matrix, pairs × pairs, with ω."""
        if self.coupling.all_to_all == 0:
            return sp.csr_array(self.intra.shape)
        if self.coupling.by_pair is not None:
            return self.coupling.omega * self.coupling.by_pair
        self._require_room_for_inter()
        links = (self.coupling.omega * self.coupling.links()).tocoo()
        if self.aligned:
            return compact(sp.kron(links, sp.eye_array(self.n_nodes), format="csr"))
        pair_at = np.full((self.n_layers, self.n_nodes), -1, np.int32)
        pair_at[self.layer_of, self.node_of] = np.arange(self.n_pairs)
        link, node = np.nonzero((pair_at >= 0)[links.row] & (pair_at >= 0)[links.col])
        ends = pair_at[links.row[link], node], pair_at[links.col[link], node]
        return compact(sp.coo_array((links.data[link], ends), shape=self.intra.shape))

    def _require_room_for_inter(self) -> None:
        counts = np.bincount(self.node_of).astype(float)
        entries = float(np.sum(counts * (counts - 1)))
        if self.coupling.kind != "categorical":
            entries = min(entries, float(self.coupling.links().nnz) * self.n_nodes)
        require_memory(
            _BYTES_PER_BUILT_ENTRY * (entries + self.intra.nnz),
            f"a supra-adjacency matrix with {entries:,.0f} couplings",
            "use modularity_matrix, which forms none, or fewer layers, or aligned=False",
        )
