"""The similarity of layers: whether one's edges join nodes that another keeps close.

Closeness comes from a layer's own gradient flow, run from random vectors and never thresholded.
That finds similarity between layers in which no detection finds anything.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.reshape import (
    positive_part,
    undirected,
    with_entries,
)
from nx_multiplex_gf.core.supra import Supra, sum_by
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.model_selection import thresholds
from nx_multiplex_gf.model_selection.folds import fold_of
from nx_multiplex_gf.model_selection.weights import divide_by_layer_mean
from nx_multiplex_gf.objective.null_model import null_factors
from nx_multiplex_gf.objective.operators import FlowOperator
from nx_multiplex_gf.solvers.mbo.weighted import scaled_on_both_sides
from nx_multiplex_gf.solvers.runtime.arrays import to_rows
from nx_multiplex_gf.solvers.runtime.simd import WIDTH
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.size import LARGE
from nx_multiplex_gf.solvers.spectral.product import Product, Step, new_block


class Similarity(NamedTuple):
    """Layers × layers, and symmetric. The diagonal is a layer's similarity to itself."""

    share: FloatArray
    """About 0 by chance, and 1 for the edges from which the closeness came."""
    error: FloatArray
    """The standard error by chance. It is infinite where a layer has nothing to say."""


class _EdgeSample(NamedTuple):
    first: IntArray
    second: IntArray
    shares: sp.csr_array
    """Layers × edges: each edge's share of its layer's sample."""


def layer_similarity(supra: Supra, seed: int, workers: Workers) -> Similarity:
    """Each layer's closeness against the edges of every other, and its own held-out edges."""
    supra = divide_by_layer_mean(undirected(positive_part(supra.with_null_model("configuration"))))
    rng, fold = np.random.default_rng(seed), fold_of(supra, seed)
    closeness = _embedding(supra, rng, workers)
    sample = _sample(supra, np.ones(len(fold), bool), rng)
    rows = workers.map(lambda s: _scores(supra, closeness, s, sample), range(supra.n_layers))
    score, variance = np.array(rows).swapaxes(0, 1)
    in_sample = score.diagonal().copy()
    score, variance = (score + score.T) / 2, (variance + variance.T) / 4
    closeness = _embedding(with_entries(supra, fold != 0), rng, workers)
    held_out = _sample(supra, fold == 0, rng)
    for layer in range(supra.n_layers):
        mine = held_out.shares[[layer]]
        own = _EdgeSample(
            held_out.first[mine.indices], held_out.second[mine.indices], mine[:, mine.indices]
        )
        (score[layer, layer],), (variance[layer, layer],) = _scores(supra, closeness, layer, own)
    scale = np.sqrt(np.outer(np.maximum(in_sample, 0), np.maximum(in_sample, 0)))
    known = (scale > 0) & (variance > 0)
    scale[~known] = 1
    return Similarity(known * score / scale, np.where(known, np.sqrt(variance) / scale, np.inf))


def _embedding(supra: Supra, rng: np.random.Generator, workers: Workers) -> FloatArray:
    """A vector for each pair with an edge; those of one community point the same way."""
    product, panels = Product(_operator(supra, workers), 1.0, np.float32, workers), []
    for n_steps in thresholds.DIFFUSION_STEPS[: 1 if supra.intra.nnz > LARGE else None]:
        panel, out = (new_block(supra.n_pairs, WIDTH, np.float32) for _ in range(2))
        panel[:] = (rng.random(panel.shape, np.float32) - 0.5) * (supra.degree > 0)[:, None]
        for _ in range(n_steps):  # x ← x + 2·S·M·S·x
            product.step(panel, out, Step(2, -0.5, 0, panel, np.zeros(WIDTH)))
            panel, out = out, panel
        panel /= np.maximum(np.sqrt(np.einsum("ij,ij->i", panel, panel)), 1e-30)[:, None]
        panels.append(panel)
    return np.hstack(panels)


def _operator(supra: Supra, workers: Workers) -> FlowOperator:
    """S·M·S for uncoupled layers. The mean degree is added in S, or small components would lead."""
    active = np.maximum(sum_by(supra.layer_of, np.sign(supra.degree), supra.n_layers), 1)
    padded = supra.degree + (supra.layer_strength / active)[supra.layer_of]
    scale = np.where(padded > 0, padded, 1) ** -0.5
    sparse = scaled_on_both_sides(to_rows(supra.intra), scale, workers)
    null = null_factors(supra, np.ones(supra.n_layers))
    factors = sp.csr_array(sp.diags_array(scale) @ null.factors)
    return FlowOperator(sparse, null.diagonal, factors, -null.signs)


def _sample(supra: Supra, allowed: np.ndarray, rng: np.random.Generator) -> _EdgeSample:
    """Some of each layer's allowed entries, each edge once and without loops."""
    intra, most = (
        supra.intra,
        min(thresholds.MOST_EDGES_SAMPLED, thresholds.MOST_EDGES_SCORED // supra.n_layers**2),
    )
    row = np.repeat(np.arange(supra.n_pairs, dtype=np.int32), np.diff(intra.indptr))
    entries = np.flatnonzero(allowed & (row < intra.indices))
    by_layer = np.split(entries, np.searchsorted(row[entries], supra.layer_start[1:-1]))
    entries = np.concatenate(
        [some if len(some) <= most else rng.choice(some, most, replace=False) for some in by_layer]
    )
    layer, weight = supra.layer_of[row[entries]], intra.data[entries]
    share = weight / sum_by(layer, weight, supra.n_layers)[layer]
    shares = sp.csr_array((share, (layer, np.arange(len(layer)))), (supra.n_layers, len(layer)))
    return _EdgeSample(supra.node_of[row[entries]], supra.node_of[intra.indices[entries]], shares)


def _scores(
    supra: Supra, closeness: FloatArray, layer: int, sample: _EdgeSample
) -> tuple[FloatArray, FloatArray]:
    """How much closer than chance one layer keeps the ends of each sample, and the variance."""
    pairs = supra.pairs_in(layer)
    vectors = np.zeros((supra.n_nodes, closeness.shape[1]), np.float32)
    vectors[supra.node_of[pairs]] = closeness[pairs]
    first, second = vectors[sample.first], vectors[sample.second]
    centre = sample.shares @ (first + second) / 2
    score = sample.shares @ np.einsum("ij,ij->i", first, second) - np.square(centre).sum(axis=1)
    active = closeness[pairs][supra.degree[pairs] > 0][: thresholds.MOST_EDGES_SAMPLED]
    spread = np.square(active.T @ active / max(len(active), 1)).sum()
    return score, spread * sample.shares.power(2).sum(axis=1)
