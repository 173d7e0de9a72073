"""ω from the posterior model, and the clustering that rules such an estimate out."""

import math
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.reshape import at_omega, positive_part
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import IntArray, Timeline
from nx_multiplex_gf.inference.em import Fit
from nx_multiplex_gf.inference.tracks import layout_of
from nx_multiplex_gf.model_selection import thresholds
from nx_multiplex_gf.model_selection.candidates import Model
from nx_multiplex_gf.model_selection.layer_groups import uncouple_groups
from nx_multiplex_gf.model_selection.warm_start import WarmStarted, is_large
from nx_multiplex_gf.model_selection.weights import three_digits
from nx_multiplex_gf.objective.sums import balanced_omega
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search.wedges import closed_wedges
from nx_multiplex_gf.solvers.settings import Settings


def estimate_omega(
    model: Model,
    timeline: Timeline | None,
    settings: Settings,
    near: IntArray | None,
    workers: Workers,
) -> Model:
    """The model with the ω of a posterior fit, which starts from `near` or from a quick search.

    One misplaced point of a nearest-neighbour view has all its edges wrong. Categorical layers that
    are so clustered cannot show that a node changes community, and get ω = ∞.
    """
    if model.omega_source in ("given", "views"):
        return model
    signal = uncouple_groups(model.signal(), model.groups.group)
    if (omega := balanced_omega(signal)) is None:
        return model
    is_categorical = signal.coupling.kind == "categorical"
    if near is None:  # the fit drops spare communities but cannot split one, so a chain is loose
        start = at_omega(signal, math.inf if is_categorical else thresholds.LOOSE_COUPLING * omega)
        near = WarmStarted(start, settings, workers, is_large(start)).cold_start().astype(np.int64)
    signal = at_omega(signal, omega)
    fit = fit_from(signal, timeline, near, workers)
    if is_categorical:
        clustering = measure_clustering(signal, fit.labels, settings.seed)
        if clustering.design_effect >= thresholds.CLUSTERED:
            return model._replace(supra=at_omega(model.supra, math.inf), omega_source="views")
    if (estimate := fit.omega()) is not None:
        return model._replace(
            supra=at_omega(model.supra, three_digits(estimate)), omega_source="estimated"
        )
    if model.omega_source == "estimated":
        return model
    return model._replace(supra=at_omega(model.supra, three_digits(omega)), omega_source="initial")


def fit_from(supra: Supra, timeline: Timeline | None, labels: IntArray, workers: Workers) -> Fit:
    """Without outliers, for which modularity has no term."""
    return Fit(supra, layout_of(supra, timeline), labels, stop=workers.stop)


def has_outliers(supra: Supra, timeline: Timeline | None, labels: IntArray) -> bool:
    """Whether a chain is so clustered that one layer alone cannot show a move.

    Elsewhere, a node that leaves for one layer is taken at its word, as a promoted club must be.
    """
    if timeline is None or supra.coupling.is_infinite:
        return False
    return measure_clustering(supra, labels, 0).design_effect >= thresholds.CLUSTERED


def without_change(supra: Supra, labels: IntArray | Indices) -> IntArray:
    """The labels with each node in its usual community throughout."""
    usual = supra.by_node(np.where(supra.degree > 0, labels.astype(np.int64), -1))
    return np.maximum(usual, 0)[supra.node_of]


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
    block = supra.layer_of * (np.int64(labels.max()) + 1) + labels
    closed, by_chance = closed_wedges(intra, block, rng)
    if len(closed) == 0:
        return Clustering()
    # Less two standard errors, which a high degree would otherwise multiply.
    excess = np.mean(closed - by_chance) - 2 * np.std(closed - by_chance) / np.sqrt(len(closed))
    degree = intra.nnz / np.count_nonzero(np.diff(intra.indptr))
    effect = max(1.0, float(1 + (degree - 1) * excess))
    is_far_above = closed.mean() > thresholds.GEOMETRIC * by_chance.mean()
    return Clustering(effect, bool(effect >= thresholds.CLUSTERED and is_far_above))
