"""The operators of the two flows, in one form: sparse, plus coupling, plus low rank."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import FloatArray

METHODS = ("mpbtv", "dgfm3")


@dataclass(frozen=True, eq=False)
class FlowOperator:
    """A − diag(`diagonal`) − F Fᵀ, where A is the supra-adjacency matrix.

    F has one column for each layer, and a pair's one entry, `factor`, is in its own layer's.
    """

    supra: Supra
    diagonal: FloatArray
    factor: FloatArray

    @cached_property
    def _low_rank(self) -> sp.csr_array:
        rows = np.arange(self.supra.n_pairs + 1)
        shape = self.supra.n_pairs, self.supra.n_layers
        return sp.csr_array((self.factor, self.supra.layer_of, rows), shape=shape)

    def __matmul__(self, vectors: FloatArray) -> FloatArray:
        adjacent = self.supra.intra @ vectors + self.supra.couple(vectors)
        own = (self.diagonal * vectors.T).T
        return adjacent - own - self._low_rank @ (self._low_rank.T @ vectors)


def null_factor(supra: Supra, resolution: FloatArray) -> FloatArray:
    """d·√(γ/2m) for each pair: the null model of a layer is this vector times its transpose."""
    strength = np.where(supra.layer_strength > 0, supra.layer_strength, 1.0)
    return supra.degree * (np.sqrt(resolution) / np.sqrt(strength))[supra.layer_of]


def flow_operator(supra: Supra, resolution: FloatArray, method: str) -> FlowOperator:
    """M for DGFM3, and −(L + K) for MPBTV. K has γ/m where M has γ/2m."""
    if method == "dgfm3":
        return FlowOperator(supra, np.zeros(supra.n_pairs), null_factor(supra, resolution))
    return FlowOperator(supra, supra.supra_degree, null_factor(supra, 2 * resolution))
