"""A multiplex as arrays, with no labels: what the objective and the solvers see."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.coupling import Coupling
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.types import FloatArray, IntArray

_BYTES_PER_BUILT_ENTRY = 40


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


@dataclass(frozen=True, eq=False)
class Supra:
    """The edges and the coupling, kept apart. Pairs go layer by layer, and in each by node."""

    intra: sp.csr_array
    """The block-diagonal matrix of the layers, pairs × pairs. A loop of weight w stands as 2w."""
    node_of: IntArray
    """The node of each pair."""
    layer_start: IntArray
    """The first pair of each layer, and then the number of pairs."""
    n_nodes: int
    coupling: Coupling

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
    def degree(self) -> FloatArray:
        """Each pair's degree within its layer."""
        return self.intra @ np.ones(self.n_pairs)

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
        return (self.intra.nnz + int(np.count_nonzero(self.intra.diagonal()))) // 2

    def pairs_in(self, layer: int) -> slice:
        """Where the pairs of one layer stand."""
        return slice(int(self.layer_start[layer]), int(self.layer_start[layer + 1]))

    def layer_matrix(self, layer: int) -> sp.csr_array:
        """A copy of one layer's matrix, over the pairs of that layer."""
        pairs = self.pairs_in(layer)
        return self.intra[pairs, pairs].copy()

    def edges(self) -> tuple[IntArray, IntArray, FloatArray]:
        """Each edge once, layer by layer: its two pairs, and its weight as the user gave it."""
        entries = self.intra.tocoo()
        upper = entries.row <= entries.col
        first, second, weight = entries.row[upper], entries.col[upper], entries.data[upper]
        return first, second, np.where(first == second, weight / 2, weight)

    def with_coupling(self, coupling: Coupling) -> "Supra":
        """The same edges under another coupling."""
        return replace(self, coupling=coupling)

    @cached_property
    def copies(self) -> sp.csr_array:
        """Nodes × pairs, with a one at each copy of a node."""
        pairs = np.arange(self.n_pairs + 1, dtype=np.int32)
        by_pair = (np.ones(self.n_pairs), self.node_of, pairs)
        return sp.csc_array(by_pair, shape=(self.n_nodes, self.n_pairs)).tocsr()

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
        return self.node_of if self.coupling.ties else np.arange(self.n_pairs, dtype=np.int32)

    @property
    def n_units(self) -> int:
        return self.n_nodes if self.coupling.ties else self.n_pairs

    def couple(self, vectors: FloatArray) -> FloatArray:
        """The coupling matrix times `vectors`, without forming it."""
        if (weight := self.coupling.all_to_all) is not None:
            return weight * ((self.copies @ vectors)[self.node_of] - vectors)
        grid = np.zeros((self.n_layers, self.n_nodes, *vectors.shape[1:]), vectors.dtype)
        grid[self.layer_of, self.node_of] = vectors
        mixed = (self.coupling.links() @ grid.reshape(self.n_layers, -1)).reshape(grid.shape)
        return self.coupling.omega * mixed[self.layer_of, self.node_of]

    def inter(self) -> sp.csr_array:
        """The coupling as a matrix, pairs × pairs, with ω."""
        self._require_room_for_inter()
        if self.coupling.all_to_all == 0:
            return sp.csr_array(self.intra.shape)
        links = (self.coupling.omega * self.coupling.links()).tocoo()
        if self.aligned:
            return compact(sp.kron(links, sp.eye_array(self.n_nodes), format="csr"))
        pair_at = np.full((self.n_layers, self.n_nodes), -1, np.int32)
        pair_at[self.layer_of, self.node_of] = np.arange(self.n_pairs)
        link, node = np.nonzero((pair_at >= 0)[links.row] & (pair_at >= 0)[links.col])
        ends = pair_at[links.row[link], node], pair_at[links.col[link], node]
        return compact(sp.coo_array((links.data[link], ends), shape=self.intra.shape))

    def _require_room_for_inter(self) -> None:
        if self.coupling.all_to_all == 0:
            return
        counts = np.bincount(self.node_of).astype(float)
        entries = float(np.sum(counts * (counts - 1)))
        if self.coupling.kind != "categorical":
            entries = min(entries, float(self.coupling.links().nnz) * self.n_nodes)
        require_memory(
            _BYTES_PER_BUILT_ENTRY * (entries + self.intra.nnz),
            f"a supra-adjacency matrix with {entries:,.0f} couplings",
            "use modularity_matrix, which forms none, or fewer layers, or aligned=False",
        )
