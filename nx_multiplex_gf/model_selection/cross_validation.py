"""Cross-validation of one model: communities found without each fold, and scored on that fold."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.model_selection import thresholds
from nx_multiplex_gf.model_selection.constraints import Constraints
from nx_multiplex_gf.model_selection.folds import is_dense, split, training_share
from nx_multiplex_gf.model_selection.held_out import HeldOut
from nx_multiplex_gf.model_selection.layer_groups import uncouple_groups
from nx_multiplex_gf.model_selection.rand_index import mean_ari
from nx_multiplex_gf.model_selection.record import Evaluation
from nx_multiplex_gf.model_selection.warm_start import WarmStarted, is_large
from nx_multiplex_gf.objective.null_model import typical_resolution
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.settings import Settings


def active_units(supra: Supra) -> IntArray:
    """The node-layer pairs that have an edge; under ω = ∞, one for each node."""
    active = np.flatnonzero(supra.degree > 0)
    return active[np.unique(supra.unit_of[active], return_index=True)[1]]


def entropy(sizes: IntArray) -> float:
    """Of community sizes: the logarithm of the effective number of communities."""
    shares = sizes[sizes > 0] / sizes.sum()
    return float(-shares @ np.log(shares))


def entropy_of(supra: Supra, labels: IntArray) -> float:
    return entropy(np.bincount(labels[active_units(supra)]))


class CrossValidation:
    """One network in folds. `resolutions` lists each γ that has been evaluated.

    With `scored`, a part of the network, only the held-out edges of that part count.
    """

    def __init__(
        self,
        supra: Supra,
        group: IntArray,
        settings: Settings,
        constraints: Constraints,
        workers: Workers,
        scored: Supra | None = None,
    ) -> None:
        self.constraints, self.large = constraints, is_large(supra)
        self.typical_resolution = typical_resolution(supra)
        self.n_folds = thresholds.N_FOLDS_IF_LARGE if self.large else thresholds.N_FOLDS
        self.resolutions: list[float] = []
        self._workers, self._dense, whole = workers, is_dense(supra), uncouple_groups(supra, group)
        self._active = active_units(whole)
        self.n_active = len(self._active)
        strata = group if supra.coupling.is_infinite else np.arange(supra.n_layers)
        self._strata = strata[supra.layer_of[self._active]]
        settings = settings._replace(resolution=np.full(supra.n_layers, self.typical_resolution))
        if supra.coupling.is_infinite and not constraints.allows_whole_nodes(whole):
            constraints = Constraints(None, None)  # no labels can be held out

        def prepare(index: int) -> tuple:
            training, test = split(supra, settings.seed, index)
            test = test if scored is None else split(scored, settings.seed, index).test
            training, inner = uncouple_groups(training, group), workers.inner()
            labels = _hold_out_labels(training, settings, constraints, index, inner)
            return test, WarmStarted(training, settings, inner, index), labels

        prepared = workers.map(prepare, range(self.n_folds))
        tests, self._optimisers, self._labels = zip(*prepared, strict=True)
        self.held_out = HeldOut(tests)

    def evaluate(self, resolution: float, near: Evaluation | None = None) -> Evaluation:
        """The scores at one γ. The searches may start from the partitions of another evaluation."""
        self.resolutions.append(resolution)
        factor = resolution / self.typical_resolution
        if self._dense:  # the imputed weights are those that γ = 1 expects, and not this γ
            factor = 1 + training_share() * (factor - 1)

        def detect(index: int) -> tuple[IntArray, float]:
            optimiser, held_out = self._optimisers[index], self._labels[index]
            if near is None:
                labels = optimiser.cold_start(factor)
            elif near.resolution == resolution:
                labels = optimiser.adjust(near.partitions[index], factor)
            else:
                is_finer = resolution > near.resolution
                labels = optimiser.rescale(near.partitions[index], factor, is_finer)
            small = labels.astype(np.min_scalar_type(labels.max()))  # a scan keeps them all
            return small, held_out.count_missed(small, factor) if held_out else 0.0

        if self.large and near is None:  # each takes all threads, and memory holds one at a time
            results = [self._workers.run(detect, index) for index in range(self.n_folds)]
        else:
            results = self._workers.map(detect, range(self.n_folds))
        partitions, missed = zip(*results, strict=True)
        return self._workers.run(self._score, resolution, partitions, sum(missed))

    def _score(
        self, resolution: float, partitions: Sequence[IntArray], missed: float
    ) -> Evaluation:
        active = [labels[self._active] for labels in partitions]
        sizes = [counts[counts > 0] for counts in map(np.bincount, active)]
        return Evaluation(
            resolution,
            float(np.median([len(each) for each in sizes])),
            float(np.mean([entropy(each) for each in sizes])),
            mean_ari(active, self._strata),
            *self.held_out.score(partitions),
            float(np.mean([self.constraints.n_sizeable(each) for each in sizes])),
            round(float(missed), 6),
            round(float(sum(each.weight.sum() for each in self._labels if each)), 6),
            partitions,
        )

    def rescore(self, other: Evaluation) -> Evaluation:
        """Another model's partitions, scored on the edges that these folds hold out."""
        return other._replace(**self.held_out.score(other.partitions)._asdict())

    def release(self) -> None:
        """Free the memory of the folds, once no more evaluations are needed."""
        self._optimisers = self._labels = ()
        self.held_out = HeldOut([])


class _HeldOutLabels(NamedTuple):
    """An optimiser that is given most of the caller's labels, and the others to test it on."""

    optimiser: WarmStarted
    training: IntArray
    test: IntArray
    label: IntArray
    weight: FloatArray
    """Of each node-layer pair in `test`: a node counts once."""
    active: IntArray
    n_communities: float
    """Infinite if it is unknown."""

    def count_missed(self, start: IntArray, factor: float) -> float:
        sizes = np.bincount(start[self.active])
        if sizes.sum() ** 2 > thresholds.TOO_FINE * self.n_communities * (sizes @ sizes):
            return float(self.weight.sum())
        labels, home = self.optimiser.warm_start(start, factor), np.full(self.label.max() + 1, -1)
        home[self.label[self.training]] = labels[self.training]
        return float(self.weight @ (labels[self.test] != home[self.label[self.test]]))


def _hold_out_labels(
    supra: Supra, settings: Settings, constraints: Constraints, index: int, workers: Workers
) -> _HeldOutLabels | None:
    count, fixed = constraints
    if fixed is None or not (test := constraints.label_folds(supra, settings.seed) == index).any():
        return None
    training = np.where(test, -1, fixed)
    if supra.coupling.is_infinite:
        training = supra.by_node(training)[supra.node_of]
    nodes = supra.node_of[test]
    return _HeldOutLabels(
        WarmStarted(supra, settings._replace(n_communities=count, fixed=training), workers, index),
        np.flatnonzero((fixed >= 0) & ~test),
        np.flatnonzero(test),
        fixed,
        1 / np.bincount(nodes)[nodes],
        active_units(supra),
        count or np.inf,
    )
