"""ω, from the block model, with each layer's evidence discounted by its clustering."""

import math
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.errors import ConvergenceError
from nx_multiplex_gf.core.reshape import at_omega, positive_part
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.model_selection import thresholds
from nx_multiplex_gf.model_selection.blockmodel import BlockModel
from nx_multiplex_gf.model_selection.candidates import Model
from nx_multiplex_gf.model_selection.layer_groups import uncouple_groups
from nx_multiplex_gf.model_selection.warm_start import WarmStarted
from nx_multiplex_gf.model_selection.weights import three_digits
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search.wedges import random_wedges
from nx_multiplex_gf.solvers.settings import Settings


class _Fit(NamedTuple):
    omega: float | None
    """None if the first partition gave no estimate."""
    labels: Indices
    design_effect: float
    factor: float
    """By which the design effect raised the estimate."""


def estimate_omega(
    model: Model, settings: Settings, near: IntArray | None, workers: Workers
) -> Model:
    """The model with ω estimated at the γ of `settings`, from its last estimate if it has one.

    One misplaced point of a nearest-neighbour view has all its edges wrong. Categorical layers that
    are so clustered cannot show that a node changes community, and get ω = ∞.
    """
    signal = uncouple_groups(model.signal(), model.groups.group)
    if model.omega_source in ("given", "views"):
        return model
    if (start := BlockModel(positive_part(signal)).balanced_omega) is None:
        return model
    is_categorical, labels = signal.coupling.kind == "categorical", None
    if is_categorical:  # whole nodes find weak groups, and a loose start lets replicas leave them
        start *= thresholds.LOOSE_COUPLING
        if near is None:
            labels = WarmStarted(at_omega(signal, math.inf), settings, workers).cold_start()
        else:
            labels = near.astype(np.uint32)
    if is_first := model.omega_source == "no data":
        model = model._replace(supra=at_omega(model.supra, start), omega_source="initial")
    fit = _iterate(signal, settings, model.supra.coupling.omega, labels, workers)
    if is_categorical and fit.design_effect >= thresholds.CLUSTERED:
        return model._replace(supra=at_omega(model.supra, math.inf), omega_source="views")
    if fit.omega is not None:
        model = model._replace(omega_source="estimated", design_effect=fit.factor)
    omega = three_digits(model.supra.coupling.omega if fit.omega is None else fit.omega)
    if is_first and not is_categorical and _hardly_changes(signal, fit.labels):
        omega /= 2  # such a fit only confirms itself, and would hide any change from the folds
        model = model._replace(omega_source="initial" if fit.omega is None else "halved")
    return model._replace(supra=at_omega(model.supra, omega))


def _iterate(
    supra: Supra, settings: Settings, omega: float, labels: Indices | None, workers: Workers
) -> _Fit:
    """Detect and fit in turn, from `omega` and perhaps from `labels`, until ω converges."""
    model, estimate, factor = BlockModel(positive_part(supra)), None, 1.0
    for _ in range(thresholds.MOST_OMEGA_STEPS):
        optimiser = WarmStarted(at_omega(supra, omega), settings, workers)
        labels = optimiser.cold_start() if labels is None else optimiser.adjust(labels)
        effect = measure_clustering(model.supra, labels, settings.seed).design_effect
        try:
            fit = model.fit(labels.astype(np.int64))
        except ConvergenceError:  # these communities say nothing about ω
            break
        factor = max(1.0, effect * model.edge_unit / fit.dispersion)
        before, omega = omega, fit.omega * factor
        estimate, tolerance = omega, thresholds.OMEGA_TOLERANCE
        if before / tolerance <= omega <= before * tolerance or workers.stop[0]:
            break
    assert labels is not None
    return _Fit(estimate, labels, effect, factor)


def without_change(supra: Supra, labels: IntArray | Indices) -> IntArray:
    """The labels with each node in its usual community throughout."""
    usual = supra.by_node(np.where(supra.degree > 0, labels.astype(np.int64), -1))
    return np.maximum(usual, 0)[supra.node_of]


def _hardly_changes(supra: Supra, labels: Indices) -> bool:
    deviates = without_change(supra, labels) != labels
    return bool(np.mean(deviates[supra.degree > 0]) < thresholds.HARDLY_CHANGES)


class Clustering(NamedTuple):
    design_effect: float = 1.0
    """How many of a pair's edges count as one observation: 1 + (d − 1)·ρ."""
    is_geometric: bool = False
    """Whether neighbours meet far more often than deviating nodes among them could explain."""


def measure_clustering(supra: Supra, labels: Indices | IntArray, seed: int) -> Clustering:
    """ρ is how much more often two neighbours are joined than two members of their communities.

    It is 0 in a block model, and far above in nearest-neighbour layers, where one misplaced node
    has all its edges wrong.
    """
    intra, rng = positive_part(supra).symmetric, np.random.default_rng(seed)
    if intra.nnz == 0:
        return Clustering()
    n_entries = np.diff(intra.indptr)
    one, centre, other = random_wedges(intra, rng)
    block = supra.layer_of * (np.int64(labels.max()) + 1) + labels
    swapped = _drawn_from_block(block, n_entries, other, rng)
    wedge = (one != other) & (one != swapped) & (centre != swapped)
    if not wedge.any():
        return Clustering()
    closed, by_chance = (np.sign(intra[one[wedge], end[wedge]]) for end in (other, swapped))
    # Less two standard errors, which a high degree would otherwise multiply.
    excess = np.mean(closed - by_chance) - 2 * np.std(closed - by_chance) / np.sqrt(len(closed))
    degree = intra.nnz / np.count_nonzero(n_entries)
    effect = max(1.0, float(1 + (degree - 1) * excess))
    is_far_above = closed.mean() > thresholds.GEOMETRIC * by_chance.mean()
    return Clustering(effect, bool(effect >= thresholds.CLUSTERED and is_far_above))


def _drawn_from_block(
    block: IntArray, size: IntArray, pairs: IntArray, rng: np.random.Generator
) -> IntArray:
    """For each of `pairs` a member of its block, drawn in proportion to `size`."""
    order = np.argsort(block, kind="stable")
    ends = np.r_[0, np.cumsum(size[order])]
    low, high = (ends[np.searchsorted(block[order], block[pairs], s)] for s in ("left", "right"))
    return order[np.searchsorted(ends, rng.integers(low, high), side="right") - 1]
