"""The steps of `auto=True`, in order."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.choice import resolution, weights
from nx_multiplex_gf.choice.agreement import Agreement, agreement_of
from nx_multiplex_gf.choice.blockmodel import BlockModel
from nx_multiplex_gf.choice.coupling import CLUSTERED, Coupled, at_omega, echo_of, settled_omega
from nx_multiplex_gf.choice.folds import with_entries
from nx_multiplex_gf.choice.groups import Groups, groups_of, one_group
from nx_multiplex_gf.choice.probe import Probe
from nx_multiplex_gf.choice.resolution import Trial
from nx_multiplex_gf.core.coupling import make_coupling
from nx_multiplex_gf.core.progress import progress_bar
from nx_multiplex_gf.core.reshape import scale_layers, with_groups_apart
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.solvers.runtime.workers import Workers, open_workers
from nx_multiplex_gf.solvers.search.strategies import useful_threads
from nx_multiplex_gf.solvers.settings import Settings

_MOST_LAYERS_COMPARED = 400
_STRUCTURE = 3.0
"""The surprise, in standard errors, below which communities are no better than chance."""
_N_STAGES = 4


class Given(NamedTuple):
    """What the caller has settled. None is left to choose."""

    resolution: FloatArray | None
    omega: float | None
    may_tie: bool
    """Whether the caller's constraints allow ω = ∞."""


class Chosen(NamedTuple):
    supra: Supra
    """The network as it is to be weighted and coupled."""
    resolution: FloatArray
    groups: Groups
    agreement: Agreement | None = None
    evened: bool = False
    views: bool = False
    """Whether the layers were tied as views of one set of groups."""
    omega_fitted: bool = False
    trials: Sequence[Trial] = ()
    has_structure: bool = False


def choose(
    supra: Supra, given: Given, settings: Settings, n_threads: int, progress: bool | None
) -> Chosen:
    """`settings` gives the flow, the seed, and the number of communities if that is known."""
    plain = settings._replace(
        resolution=np.ones(supra.n_layers), n_communities=None, initial=None, fixed=None
    )
    if supra.intra.nnz == 0:
        gamma = plain.resolution if given.resolution is None else given.resolution
        coupled = at_omega(supra, 1.0 if given.omega is None else given.omega)
        return Chosen(coupled, gamma, one_group(supra.n_layers))
    with (
        progress_bar(progress, _N_STAGES, "choosing") as bar,
        open_workers(useful_threads(supra, n_threads), bar) as workers,
    ):
        return _Chooser(supra, given, plain, workers).run(settings.n_communities)


class _Chooser:
    """Works on `_signal`: the layers that are no noise, in weights that have no unit."""

    def __init__(self, supra: Supra, given: Given, settings: Settings, workers: Workers) -> None:
        self._supra, self._given, self._settings, self._workers = supra, given, settings, workers
        self._categorical = supra.coupling.kind == "categorical"
        self._weighted = weights.unit_free(at_omega(supra, 1.0))
        self._groups = one_group(supra.n_layers)
        self._agreement: Agreement | None = None

    def run(self, count: int | None) -> Chosen:
        workers = self._workers
        self._compare_layers()
        workers.bar.update()
        evened, rough = workers.run(self._weigh_edges)
        workers.bar.update()
        signal = at_omega(self._signal(), rough.omega)
        trials = resolution.trials_of(signal, self._settings, workers)
        has_structure = max(trial.surprise for trial in trials) >= _STRUCTURE
        workers.bar.update()
        gamma = self._given.resolution
        if gamma is None and count is not None:
            gamma = self._settings.resolution * workers.run(self._natural_for, count, signal, rough)
        elif gamma is None:
            best = resolution.best_trial(trials).resolution if has_structure else 1.0
            gamma = self._settings.resolution * best
        fitted = None
        if self._given.omega is None:
            fitted = workers.run(self._fitted_omega, gamma, rough)
        omega = next(value for value in (self._given.omega, fitted, 1.0) if value is not None)
        return Chosen(
            supra=self._final(omega),
            resolution=gamma,
            groups=self._groups,
            agreement=self._agreement,
            evened=evened,
            views=fitted == math.inf,
            omega_fitted=fitted is not None,
            trials=trials,
            has_structure=has_structure,
        )

    def _compare_layers(self) -> None:
        if not 1 < self._supra.n_layers <= _MOST_LAYERS_COMPARED:
            return
        self._agreement = agreement_of(self._weighted, self._settings.seed, self._workers)
        self._groups = groups_of(self._agreement)
        if not self._categorical or self._given.omega in (0, math.inf):
            self._groups.group[:] = 0

    def _signal(self) -> Supra:
        supra, (group, is_noise) = self._weighted, self._groups
        if is_noise.any():
            supra = with_entries(supra, np.repeat(~is_noise, weights.entries_by_layer(supra)))
        return with_groups_apart(supra, group, 1.0) if group.any() else supra

    def _weigh_edges(self) -> tuple[bool, Coupled]:
        """Even out hubs, unless the edges are as a block model draws them, when all count alike."""
        if weights.is_unweighted(self._weighted):
            rough = self._rough()
            if rough.echo < CLUSTERED:
                return False, rough
        self._weighted = weights.evened(self._weighted)
        return True, self._rough()

    def _rough(self) -> Coupled:
        """A first ω and its communities, at γ = 1: enough to look for the scale."""
        signal, settings, workers = self._signal(), self._settings, self._workers.serial()
        model, omega = BlockModel(signal), self._given.omega
        if omega is not None:
            omega = float(weights.rounded(omega / self._unit()))
        elif self._categorical:
            omega = math.inf
        elif model.balanced_omega is None:
            omega = 1.0
        else:
            return settled_omega(model, settings, model.balanced_omega, None, workers)
        labels = Probe(at_omega(signal, omega), settings, workers).first()
        return Coupled(omega, labels, echo_of(signal, labels, settings.seed))

    def _natural_for(self, count: int, signal: Supra, rough: Coupled) -> float:
        probe = Probe(signal, self._settings, self._workers.serial())
        return resolution.natural_for(count, probe, rough.labels, resolution.linked_units(signal))

    def _fitted_omega(self, gamma: FloatArray, rough: Coupled) -> float | None:
        """ω at the chosen scale: ∞ for clustered categorical layers, and None with no evidence."""
        model = BlockModel(self._signal())
        if model.balanced_omega is None:
            return None
        # Tied communities would only confirm themselves, so categorical layers set out looser.
        start = model.balanced_omega / 4 if self._categorical else rough.omega
        settings, workers = self._settings._replace(resolution=gamma), self._workers.serial()
        coupled = settled_omega(model, settings, start, rough.labels, workers)
        return math.inf if self._categorical and coupled.echo >= CLUSTERED else coupled.omega

    def _unit(self) -> float:
        """A given ω is in the caller's unit, so the edges keep their total weight in it."""
        if self._given.omega in (None, 0, math.inf):
            return 1.0
        ours = self._weighted.layer_strength @ self._groups.weights
        return float(self._supra.layer_strength.sum() / ours)

    def _final(self, omega: float) -> Supra:
        supra, group = self._weighted, self._groups.group
        factors = self._unit() * self._groups.weights
        if (factors != 1).any():
            supra = scale_layers(supra, factors)
        if omega == math.inf and (group.any() or not self._given.may_tie):
            omega = weights.three_digits(4 * supra.degree.max())  # more than any pair's edges
        if not group.any():
            return at_omega(supra, omega)
        links = (group[:, None] == group) & ~np.eye(len(group), dtype=bool)
        return supra.with_coupling(make_coupling(links, omega, range(len(group))))
