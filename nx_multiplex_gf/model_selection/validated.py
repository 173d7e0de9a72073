"""A model under cross-validation, and the context that all steps of one selection share."""

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.model_selection import thresholds
from nx_multiplex_gf.model_selection.candidates import Given, Model
from nx_multiplex_gf.model_selection.constraints import Constraints
from nx_multiplex_gf.model_selection.coupling import fit_from
from nx_multiplex_gf.model_selection.cross_validation import CrossValidation, entropy_of
from nx_multiplex_gf.model_selection.record import Decision, Evaluation, Record, Tried
from nx_multiplex_gf.model_selection.resolution import (
    finer_contenders,
    has_structure,
    nearest,
    scan_resolutions,
    select_resolution,
)
from nx_multiplex_gf.model_selection.weights import three_digits
from nx_multiplex_gf.objective.null_model import typical_resolution
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.settings import Settings


class Context(NamedTuple):
    supra: Supra
    given: Given
    settings: Settings
    """Those of the folds' searches, which have no constraints."""
    constraints: Constraints
    workers: Workers
    record: Record


class Validated:
    """A model with its folds. It stands at one γ until `tune_resolution` has scanned the others."""

    def __init__(
        self,
        context: Context,
        model: Model,
        resolution: float,
        near: Evaluation | None = None,
        node_share: float = 1.0,
    ) -> None:
        self.model, self._context = model, context
        constraints, group, workers = context.constraints, model.groups.group, context.workers
        if model.is_aggregate:
            constraints, group = constraints.by_node(context.supra), group[:1]
        signal = workers.run(model.signal)
        spatial = context.record.spatial_layers
        scored = workers.run(model.signal, spatial) if spatial else None
        positive, *negative = (part.strength.sum() for part in signal.parts)
        self._has_typical_resolution = positive > sum(negative)  # else a higher γ merges
        typical, reach = typical_resolution(signal), thresholds.SCAN_RANGE
        start = three_digits(np.clip(resolution, typical / reach, typical * reach))
        self.folds = folds = CrossValidation(
            signal, group, context.settings, constraints, workers, scored, start, near
        )
        context.record.tried[model.name] = Tried(folds.n_folds, folds.resolutions, node_share)
        self.decision = Decision(folds.first, start)
        self.scan: Sequence[Evaluation] = ()

    @property
    def best(self) -> Evaluation:
        return self.decision.evaluation

    @property
    def is_stable(self) -> bool:
        return self.best.ari >= thresholds.STABLE_ARI

    def tune_resolution(self) -> None:
        """Scan γ, once, and stand at the best value or at the one that was given."""
        if self.scan:
            return
        given, start = self._context.given, self.best.resolution
        self.scan = scan_resolutions(self.folds, self.best)
        if not self._has_typical_resolution and has_structure(self.scan):
            start = max(self.scan, key=attrgetter("score")).resolution
        is_in_other_units = self.model.is_aggregate and given.null_model == "constant"
        if given.resolution is None or is_in_other_units:
            self.decision = select_resolution(self.scan, start, self.folds.constraints)
        else:
            gamma = float(given.resolution.mean())
            evaluation = self.folds.evaluate(gamma, nearest(self.scan, gamma))
            self.decision = Decision(evaluation, start)

    def prefer_finer(self) -> None:
        """On a chain, leave the best γ for a finer one that the edges support about as well.

        Where nodes move, the folds differ on when they do. So the score favours merged
        communities, which are stable because they hide the moves between their parts.
        """
        if self._has_typical_resolution:
            self._prefer_typical_resolution()
            self._prefer_fitted_scale()

    def _prefer_typical_resolution(self) -> None:
        """The finer of the best γ and the typical one, unless the other predicts far better."""
        best, typical = self.best, three_digits(self.folds.typical_resolution)
        if (own := nearest(self.scan, typical)).resolution != typical:
            own = self.folds.evaluate(typical, own)
            self.scan = sorted([*self.scan, own], key=attrgetter("resolution"))
        coarse, fine = sorted([best, own], key=attrgetter("resolution"))
        is_worse = fine.information < (1 - thresholds.TOLERANCE) * coarse.information
        if (coarse if is_worse else fine) is not best:
            self.decision = self.decision._replace(evaluation=own, in_place_of=best.resolution)

    def _prefer_fitted_scale(self) -> None:
        """The posterior model drops spare communities, so it starts from the finest contender."""
        best, workers = self.best, self._context.workers
        if not (finer := finer_contenders(self.scan, best)):
            return
        signal, start = self.model.signal(), finer[-1]
        fit = workers.run(
            fit_from, signal, self._context.given.timeline, start.partitions[0], workers
        )
        fitted = entropy_of(signal, fit.labels)
        own = min([best, *finer], key=lambda each: abs(each.entropy - fitted))
        if own is not best:
            self.decision = self.decision._replace(
                evaluation=own, fitted_from=start.resolution, fitted_entropy=fitted
            )
