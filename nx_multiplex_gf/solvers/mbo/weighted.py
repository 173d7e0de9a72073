"""Starts for refinement from the degree-weighted flow.

The gradient in the degree-weighted inner product has the operator S·𝒟·S, with
S = diag(degree)^(−1/2). Its eigenvectors do not gather on hubs or leaves, as those of 𝒟 do.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.types import BoolArray, FloatArray
from nx_multiplex_gf.objective.operators import NULL_WEIGHT, FlowOperator
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph
from nx_multiplex_gf.solvers.leiden.labels import as_labels
from nx_multiplex_gf.solvers.mbo.scheme import Modes, Stepping, as_modes, flow
from nx_multiplex_gf.solvers.runtime.arrays import Indices, Rows, to_matrix
from nx_multiplex_gf.solvers.runtime.jit import loop
from nx_multiplex_gf.solvers.runtime.workers import Workers, ranges
from nx_multiplex_gf.solvers.spectral.eigenpairs import (
    ROUGH,
    Eigenpairs,
    largest_eigenpairs,
    low_rank_norm,
)

_CONVERGED_SHARE = 2e-3
"""A start is good enough once a step changes no more than this share of the labels."""


class WeightedFlow(NamedTuple):
    pairs: Eigenpairs
    modes: Modes

    def run(self, labels: Indices, k: int, stepping: Stepping, stop: BoolArray) -> Indices:
        """Flow from `labels`, which it overwrites, in the leading `k` eigenvectors."""
        converged = np.sqrt(2 * _CONVERGED_SHARE * len(labels))
        stepping = stepping._replace(tol=max(stepping.tol, converged))
        return as_labels(flow(self.modes, k, labels, int(labels.max()) + 1, stepping, stop))

    def bisect(self, labels: Indices) -> Indices:
        """Each community cut in two, across the direction in which its rows of Φ vary most."""
        halves = 2 * labels
        for members in np.split(
            np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1]
        ):
            rows = self.pairs.vectors[:, members]
            mass = (self.modes.mass[members] / np.linalg.norm(self.modes.mass[members])).astype(
                rows.dtype
            )
            rows -= np.outer(rows @ mass, mass)  # what all its members have in common
            halves[members] += np.linalg.eigh(rows @ rows.T)[1][:, -1] @ rows > 0
        return as_labels(halves)


def weighted_flow(
    graph: AggregateGraph, method: str, count: int, rng: np.random.Generator, workers: Workers
) -> WeightedFlow:
    """The flow of `method` on a graph, with `count` eigenpairs."""
    operator, mass = weighted_operator(graph, method, workers)
    shift = 1.0 if method == "mpbtv" else 0.0
    null, signs = operator.factors[:, : len(graph.signs)], operator.signs[: len(graph.signs)]
    lowered, count = low_rank_norm(null, -signs), min(count, graph.size)
    spectrum = -1 - shift - lowered, 1 - shift + low_rank_norm(null, signs)
    # The null model lowers the vectors of degrees, at which the edges give about 1, and not −1.
    likely_lowest = min(-1, 1 - lowered) - shift
    pairs = largest_eigenpairs(operator, count, ROUGH, rng, workers, spectrum, likely_lowest)
    return WeightedFlow(pairs, as_modes(pairs, mass / mass.max()))


def weighted_operator(
    graph: AggregateGraph, method: str, workers: Workers
) -> tuple[FlowOperator, FloatArray]:
    """S·𝒟·S, and the diagonal of S⁻¹."""
    ones = np.ones(graph.size)
    null = to_matrix(graph.factors, len(graph.factor_totals))
    cliques = np.sqrt(graph.clique_weight) * to_matrix(graph.cliques, graph.n_cliques)
    own = cliques.power(2) @ np.ones(graph.n_cliques)
    edges = graph.edges._replace(value=abs(graph.edges.value)) if len(graph.pull) else graph.edges
    degree = to_matrix(edges, graph.size) @ ones + np.maximum(cliques @ (cliques.T @ ones) - own, 0)
    # A vertex that is all loops has a null model and no links; weigh it by the former.
    weight = np.maximum(degree, null.power(2) @ np.ones(null.shape[1]))
    linked = weight > 0
    mass = np.sqrt(np.where(linked, weight, weight.max() or 1.0))
    diagonal = -(own + degree if method == "mpbtv" else own) / mass**2
    if method == "mpbtv":
        diagonal[degree == 0] = -1  # or each isolated vertex would take a leading eigenvector
    sparse = scaled_on_both_sides(graph.edges, 1 / mass, workers)
    factors = sp.csr_array(sp.diags_array(1 / mass) @ sp.hstack([null, cliques], format="csr"))
    signs = np.append(-NULL_WEIGHT[method] * graph.signs, np.ones(graph.n_cliques))
    return FlowOperator(sparse, diagonal, factors, signs), mass


def scaled_on_both_sides(rows: Rows, scale: FloatArray, workers: Workers) -> sp.csr_array:
    """diag(scale)·rows·diag(scale), in single precision."""
    values = np.empty(len(rows.value), np.float32)
    workers.fork_join(partial(_scale_entries, rows, scale, values), ranges(rows.start, workers))
    return to_matrix(rows._replace(value=values), len(scale))


@loop
def _scale_entries(rows: Rows, scale: FloatArray, out: FloatArray, span: tuple[int, int]) -> None:
    for row in range(span[0], span[1]):
        for entry in range(rows.start[row], rows.start[row + 1]):
            out[entry] = scale[row] * rows.value[entry] * scale[rows.column[entry]]
