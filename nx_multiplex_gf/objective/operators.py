"""The operators of the two flows, in one form: sparse, plus a diagonal, plus low rank."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.supra import Supra, compact
from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.objective.null_model import null_factors

METHODS = ("mpbtv", "dgfm3")
NULL_WEIGHT = {"mpbtv": 2.0, "dgfm3": 1.0}
"""K has γ/m where M has γ/2m."""


@dataclass(frozen=True, eq=False)
class FlowOperator:
    """sparse + diag(diagonal) + factors·diag(signs)·factorsᵀ.

    It is symmetric. The factors have the columns of the null model and, under all-to-all
    coupling, one for each node.
    """

    sparse: sp.csr_array
    diagonal: FloatArray
    factors: sp.csr_array
    signs: FloatArray

    @property
    def size(self) -> int:
        return len(self.diagonal)

    def __matmul__(self, vectors: FloatArray) -> FloatArray:
        projected = (self.signs * (self.factors.T @ vectors).T).T
        return self.sparse @ vectors + (self.diagonal * vectors.T).T + self.factors @ projected

    def summed(self, groups: sp.csr_array) -> "FlowOperator":
        """Z·operator·Zᵀ, where each row of Z marks the rows of one group."""
        sparse, factors = compact(groups @ self.sparse @ groups.T), compact(groups @ self.factors)
        return FlowOperator(sparse, groups @ self.diagonal, factors, self.signs)


def flow_operator(supra: Supra, resolution: FloatArray, method: str) -> FlowOperator:
    """The symmetric part of M for DGFM3, and −(L + K) for MPBTV."""
    null = null_factors(supra, resolution)
    sparse, factors, signs = supra.symmetric, null.factors, -NULL_WEIGHT[method] * null.signs
    diagonal = -NULL_WEIGHT[method] * null.diagonal
    if method == "mpbtv":
        diagonal -= supra.supra_degree
    if (weight := supra.coupling.all_to_all) is None:
        sparse = compact(sparse + supra.inter())
    elif weight > 0:  # the sum over a node's replicas, less the pair itself
        # A lone copy is left out: its ω − ω would round away edges that are far lighter.
        copies = supra.replicas[np.diff(supra.replicas.indptr) > 1].T.tocsr()
        factors = sp.hstack([factors, np.sqrt(weight) * copies], format="csr")
        diagonal = diagonal - weight * np.diff(copies.indptr)
        signs = np.append(signs, np.ones(copies.shape[1]))
    return FlowOperator(sparse, diagonal, factors, signs)
