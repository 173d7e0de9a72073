"""Cross-validation of one model: communities found without each fold, and scored on that fold."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.model_selection import thresholds
from nx_multiplex_gf.model_selection.constraints import Constraints
from nx_multiplex_gf.model_selection.folds import TestEdges, is_dense, split, training_share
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


class _Fold(NamedTuple):
    test: list[TestEdges]
    optimiser: WarmStarted
    labels: "_HeldOutLabels | None"


class CrossValidation:
    """One network in folds. `resolutions` lists each γ that has been evaluated.

    The `first` evaluation is at `resolution`, and may start from the partitions of `near`. If two
    folds give a clear result there, or the network is large, the validation `is_brief`: the
    searches at other γ are faster, and the other folds serve only a chain that is not large.

    With `scored`, a part of the network, only the held-out edges of that part count.
    """

    def __init__(
        self,
        supra: Supra,
        group: IntArray,
        settings: Settings,
        constraints: Constraints,
        workers: Workers,
        scored: Supra | None,
        resolution: float,
        near: Evaluation | None,
    ) -> None:
        self.constraints, self._large = constraints, is_large(supra)
        self.typical_resolution = typical_resolution(supra)
        self.resolutions = [resolution]
        self._workers, self._dense, whole = workers, is_dense(supra), uncouple_groups(supra, group)
        self._active = active_units(whole)
        self.n_active = len(self._active)
        strata = group if supra.coupling.is_infinite else np.arange(supra.n_layers)
        self._strata = strata[supra.layer_of[self._active]]
        settings = settings._replace(resolution=np.full(supra.n_layers, self.typical_resolution))
        if supra.coupling.is_infinite and not constraints.allows_whole_nodes(whole):
            constraints = Constraints(None, None)  # no labels can be held out

        def prepare(index: int) -> _Fold:
            training, test = split(supra, settings.seed, index)
            test = test if scored is None else split(scored, settings.seed, index).test
            training, inner = uncouple_groups(training, group), workers.inner()
            labels = _hold_out_labels(training, settings, constraints, index, inner)
            return _Fold(test, WarmStarted(training, settings, inner, self._large, index), labels)

        self._folds: list[_Fold] = []
        self.is_brief = self._large or near is not None
        found = self._add_folds(prepare, thresholds.FEWEST_FOLDS, resolution, near)
        self.first = workers.run(self._score, resolution, found)
        self.is_brief |= self._is_clear(self.first)
        # A chain may have a handful of moves among any number of edges, and each fold sees few.
        is_chain = supra.coupling.all_to_all is None
        if not self.is_brief or (is_chain and not self._large and near is None):
            found += self._add_folds(prepare, thresholds.N_FOLDS, resolution, near)
            self.first = workers.run(self._score, resolution, found)

    def _add_folds(
        self, prepare: Callable[[int], _Fold], count: int, gamma: float, near: Evaluation | None
    ) -> list[tuple[IntArray, float]]:
        added = range(len(self._folds), count)
        self._folds += self._workers.map(prepare, added)
        self.held_out, self.n_folds = HeldOut([fold.test for fold in self._folds]), count
        return self._detect(added, gamma, near)

    def _is_clear(self, evaluation: Evaluation) -> bool:
        """Whether the folds agree, and more of them would change no comparison."""
        agree = evaluation.ari >= thresholds.CLEAR_ARI
        return agree and evaluation.is_precise and self.constraints.fixed is None

    def evaluate(self, resolution: float, near: Evaluation) -> Evaluation:
        """The scores at one γ. The searches start from the partitions of another evaluation."""
        self.resolutions.append(resolution)
        found = self._detect(range(self.n_folds), resolution, near)
        return self._workers.run(self._score, resolution, found)

    def _detect(
        self, indices: range, resolution: float, near: Evaluation | None
    ) -> list[tuple[IntArray, float]]:
        """For each fold, its partition and the held-out labels that it missed."""
        factor = resolution / self.typical_resolution
        if self._dense:  # the imputed weights are those that γ = 1 expects, and not this γ
            factor = 1 + training_share() * (factor - 1)

        def detect(index: int) -> tuple[IntArray, float]:
            _, optimiser, held_out = self._folds[index]
            if near is None:
                labels = optimiser.cold_start(factor)
            elif near.resolution == resolution:
                labels = optimiser.adjust(near.partitions[index], factor)
            elif self.is_brief:
                is_finer = resolution > near.resolution
                labels = optimiser.rescale(near.partitions[index], factor, is_finer)
            else:
                labels = optimiser.warm_start(near.partitions[index], factor)
            small = labels.astype(np.min_scalar_type(labels.max()))  # a scan keeps them all
            return small, held_out.count_missed(small, factor) if held_out else 0.0

        if self._large and near is None:  # each takes all threads, and memory holds one at a time
            return [self._workers.run(detect, index) for index in indices]
        return self._workers.map(detect, indices)

    def _score(self, resolution: float, found: Sequence[tuple[IntArray, float]]) -> Evaluation:
        partitions, missed = zip(*found, strict=True)
        active = [labels[self._active] for labels in partitions]
        sizes = [counts[counts > 0] for counts in map(np.bincount, active)]
        return Evaluation(
            resolution,
            float(np.median([len(each) for each in sizes])),
            float(np.mean([entropy(each) for each in sizes])),
            mean_ari(active, self._strata),
            *self.held_out.score(partitions),
            float(np.mean([self.constraints.n_sizeable(each) for each in sizes])),
            round(float(sum(missed)), 6),
            round(float(sum(each.weight.sum() for *_, each in self._folds if each)), 6),
            partitions,
        )

    def rescore(self, other: Evaluation) -> Evaluation:
        """Another model's partitions, scored on the edges that these folds hold out."""
        return other._replace(**self.held_out.score(other.partitions)._asdict())

    def release(self) -> None:
        """Free the memory of the folds, once no more evaluations are needed."""
        self._folds = []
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
    nodes, settings = supra.node_of[test], settings._replace(n_communities=count, fixed=training)
    return _HeldOutLabels(
        WarmStarted(supra, settings, workers, is_large(supra), index),
        np.flatnonzero((fixed >= 0) & ~test),
        np.flatnonzero(test),
        fixed,
        1 / np.bincount(nodes)[nodes],
        active_units(supra),
        count or np.inf,
    )
