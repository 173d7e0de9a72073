"""One trial: communities at one γ, found without each fold and scored on what it left out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.choice.folds import N_FOLDS, SEEN, HeldOut, fold, is_dense
from nx_multiplex_gf.choice.known import Known
from nx_multiplex_gf.choice.probe import Probe, is_large
from nx_multiplex_gf.choice.recurrence import recurrence
from nx_multiplex_gf.core.reshape import with_groups_apart
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.objective.null_model import typical_resolution
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.settings import Settings

STRUCTURE = 3.0
"""The surprise below which communities are no better than chance. Many γ are tried."""
FIRM = 0.6
"""Below this recurrence, two results disagree on about half of their couples."""
_TOO_FINE = 4
"""With this many times the communities asked for, merging them is slow and never the best."""


class Trial(NamedTuple):
    """One γ, and the means over the folds."""

    resolution: float
    n_communities: float
    entropy: float
    recurrence: float
    """The adjusted Rand index between the folds' communities."""
    information: float
    surprise: float
    n_sizeable: float
    misses: float
    """Of the nodes whose labels were left out, how many ended in the wrong community."""
    n_asked: float
    found: Sequence[IntArray]
    """Each fold's labels."""

    @property
    def merit(self) -> float:
        return max(self.recurrence, 0.0) * self.information


def linked_units(supra: Supra) -> IntArray:
    """The pairs that have an edge; under ω = ∞, one for each node. The others are no evidence."""
    linked = np.flatnonzero(supra.degree > 0)
    return linked[np.unique(supra.unit_of[linked], return_index=True)[1]]


def apart(supra: Supra, group: IntArray) -> Supra:
    """The network with no coupling between the groups of layers, if there are several."""
    return with_groups_apart(supra, group, supra.coupling.omega) if group.any() else supra


class _Quiz(NamedTuple):
    """A search with most of the caller's labels, and the others to ask it for."""

    probe: Probe
    told: IntArray
    asked: IntArray
    label: IntArray
    weight: np.ndarray
    """Of each pair that is asked: a node counts once."""
    linked: IntArray
    most: float
    """The number of communities, if it is known."""

    def misses(self, start: IntArray, factor: float) -> float:
        sizes = np.bincount(start[self.linked])
        if sizes.sum() ** 2 > _TOO_FINE * self.most * (sizes @ sizes):
            return float(self.weight.sum())
        labels, home = self.probe.after(start, factor), np.full(self.label.max() + 1, -1)
        home[self.label[self.told]] = labels[self.told]
        return float(self.weight @ (labels[self.asked] != home[self.label[self.asked]]))


class Folds:
    """One network, ready for trials. A large one uses two of the four folds."""

    def __init__(
        self, supra: Supra, group: IntArray, settings: Settings, known: Known, workers: Workers
    ) -> None:
        self.known, self.large, self.typical = known, is_large(supra), typical_resolution(supra)
        self._workers, self._dense, whole = workers, is_dense(supra), apart(supra, group)
        self._linked = linked_units(whole)
        self.n_linked = len(self._linked)
        strata = group if supra.coupling.is_infinite else np.arange(supra.n_layers)
        self._strata = strata[supra.layer_of[self._linked]]
        settings = settings._replace(resolution=np.full(supra.n_layers, self.typical))
        if supra.coupling.is_infinite and not known.allows_whole_nodes(whole):
            known = Known(None, None)  # for the quizzes

        def prepare(index: int) -> tuple:
            seen, unseen = fold(supra, settings.seed, index)
            seen, inner = apart(seen, group), workers.inner()
            quiz = _quiz(seen, settings, known, index, inner)
            return unseen, Probe(seen, settings, inner, index), quiz

        prepared = workers.map(prepare, range(2 if self.large else N_FOLDS))
        unseen, self._probes, self._quizzes = zip(*prepared, strict=True)
        self.held_out = HeldOut(unseen)

    def trial(self, resolution: float, near: Trial | None = None) -> Trial:
        """The trial of one γ, whose detections may set out from those of another."""
        factor = resolution / self.typical
        if self._dense:  # the filled couples have the weight that γ = 1 expects, and not this γ
            factor = 1 + SEEN * (factor - 1)

        def detect(index: int) -> tuple[IntArray, float]:
            probe, quiz = self._probes[index], self._quizzes[index]
            if near is None:
                labels = probe.first(factor)
            elif near.resolution == resolution:
                labels = probe.nudged(near.found[index], factor)
            else:
                labels = probe.rescaled(near.found[index], factor, resolution > near.resolution)
            small = labels.astype(np.min_scalar_type(labels.max()))  # a walk keeps them all
            return small, quiz.misses(small, factor) if quiz else 0.0

        indices = range(len(self._probes))
        if self.large and near is None:  # all threads share each, and memory holds one at a time
            results = [self._workers.run(detect, index) for index in indices]
        else:
            results = self._workers.map(detect, indices)
        found, misses = zip(*results, strict=True)
        return self._workers.run(self._scored, resolution, found, sum(misses))

    def _scored(self, resolution: float, found: Sequence[IntArray], misses: float) -> Trial:
        linked = [labels[self._linked] for labels in found]
        sizes = [counts[counts > 0] for counts in map(np.bincount, linked)]
        shares = [each / each.sum() for each in sizes]
        return Trial(
            resolution,
            float(np.median([len(each) for each in sizes])),
            float(np.mean([-share @ np.log(share) for share in shares])),
            recurrence(linked, self._strata),
            *self.held_out.score(found),
            float(np.mean([self.known.n_sizeable(each) for each in sizes])),
            round(misses, 6),
            round(sum(quiz.weight.sum() for quiz in self._quizzes if quiz), 6),
            found,
        )

    def spent(self) -> "Folds":
        """Free the memory of the folds, once no more trials are needed."""
        self._probes = self._quizzes = ()
        self.held_out = HeldOut([])
        return self

    def rescored(self, trial: Trial) -> Trial:
        """Another candidate's trial, on the edges that these folds left out."""
        return trial._replace(**self.held_out.score(trial.found)._asdict())


def _quiz(
    seen: Supra, settings: Settings, known: Known, index: int, workers: Workers
) -> _Quiz | None:
    if known.fixed is None or not (asked := known.dealt(seen, settings.seed) == index).any():
        return None
    told = np.where(asked, -1, known.fixed)
    if seen.coupling.is_infinite:
        told = seen.by_node(told)[seen.node_of]
    probe = Probe(
        seen, settings._replace(n_communities=known.n_communities, fixed=told), workers, index
    )
    nodes = seen.node_of[asked]
    weight = 1 / np.bincount(nodes)[nodes]
    kept = (known.fixed >= 0) & ~asked
    return _Quiz(
        probe,
        np.flatnonzero(kept),
        np.flatnonzero(asked),
        known.fixed,
        weight,
        linked_units(seen),
        known.n_communities or np.inf,
    )
