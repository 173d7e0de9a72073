"""The steps of `auto=True`, in order."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.choice import resolution, weights
from nx_multiplex_gf.choice.agreement import Agreement, agreement_of
from nx_multiplex_gf.choice.coupling import (
    CLUSTERED,
    Coupled,
    at_omega,
    balanced_omega,
    echo_of,
    settled_omega,
)
from nx_multiplex_gf.choice.groups import Groups, groups_of, one_group
from nx_multiplex_gf.choice.probe import Probe
from nx_multiplex_gf.choice.resolution import Trial
from nx_multiplex_gf.core.coupling_forms import make_coupling
from nx_multiplex_gf.core.progress import progress_bar
from nx_multiplex_gf.core.reshape import (
    positive_part,
    scale_layers,
    scale_negative_edges,
    with_entries,
    with_groups_apart,
)
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.objective.null_model import typical_resolution
from nx_multiplex_gf.solvers.runtime.workers import Workers, open_workers
from nx_multiplex_gf.solvers.search.strategies import useful_threads
from nx_multiplex_gf.solvers.settings import Settings

_MOST_LAYERS_COMPARED = 400
_FEWEST_NODES_TO_JUDGE = 40
"""With fewer, two layers that have the same groups differ too much by chance to be told apart."""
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
    negative_factor: float = 1.0
    views: bool = False
    """Whether the layers were tied as views of one set of groups."""
    omega_fitted: bool = False
    trials: Sequence[Trial] = ()
    has_structure: bool = False


def choose(
    supra: Supra, given: Given, settings: Settings, n_threads: int, progress: bool | None
) -> Chosen:
    """`settings` gives the flow, the null model, the seed, and perhaps a count of communities."""
    if not supra.parts[0].strength.any():  # the evidence is in the positive edges
        gamma = np.ones(supra.n_layers) if given.resolution is None else given.resolution
        unit = float(abs(supra.intra.data).mean()) if supra.signed else 1.0
        coupled = at_omega(supra, unit if given.omega is None else given.omega)
        return Chosen(coupled, gamma, one_group(supra.n_layers))
    with (
        progress_bar(progress, _N_STAGES, "choosing") as bar,
        open_workers(useful_threads(supra, n_threads), bar) as workers,
    ):
        return _Chooser(supra, given, settings, workers).run()


class _Chooser:
    """Holds the network as it is weighted so far, and what is known of its layers."""

    def __init__(self, supra: Supra, given: Given, settings: Settings, workers: Workers) -> None:
        self._supra, self._given, self._workers = supra, given, workers
        self._count = settings.n_communities
        self._settings = settings._replace(n_communities=None, initial=None, fixed=None)
        self._categorical = supra.coupling.kind == "categorical"
        self._weighted = weights.unit_free(at_omega(supra, 1.0))
        self._groups, self._negative_factor = one_group(supra.n_layers), 1.0

    def run(self) -> Chosen:
        workers, given = self._workers, self._given
        agreement = self._compare_layers()
        workers.bar.update()
        evened, rough = workers.run(self._weigh_edges)
        workers.bar.update()
        signal = at_omega(self._signal(), rough.omega)
        trials = self._trials(signal)
        has_structure = max(trial.surprise for trial in trials) >= resolution.STRUCTURE
        workers.bar.update()
        gamma = given.resolution
        if gamma is None:
            number = workers.run(self._resolution, signal, rough, trials if has_structure else [])
            gamma = self._at(number).resolution
        fitted = workers.run(self._fitted_omega, gamma, rough) if given.omega is None else None
        return Chosen(
            supra=self._final(next(x for x in (given.omega, fitted, 1.0) if x is not None)),
            resolution=gamma,
            groups=self._groups,
            agreement=agreement,
            evened=evened,
            negative_factor=self._negative_factor,
            views=fitted == math.inf,
            omega_fitted=fitted is not None,
            trials=trials,
            has_structure=has_structure,
        )

    def _at(self, gamma: float | FloatArray) -> Settings:
        return self._settings._replace(resolution=gamma * np.ones(self._supra.n_layers))

    def _trials(self, signal: Supra) -> list[Trial]:
        """Negative edges that were cut down only sharpen borders: the positive ones set the scale.

        γ then rises so that the two null models together expect as much as the positive one did.
        """
        settings, rise = self._at(typical_resolution(signal)), 1.0
        if self._negative_factor < 1 and signal.signed and signal.null_model == "configuration":
            signal, rise = positive_part(signal), 1 / (1 - weights.NEGATIVE_SHARE)
        trials = resolution.trials_of(signal, settings, self._workers)
        return [t._replace(resolution=weights.three_digits(rise * t.resolution)) for t in trials]

    def _compare_layers(self) -> Agreement | None:
        if not 1 < self._supra.n_layers <= _MOST_LAYERS_COMPARED:
            return None
        agreement = agreement_of(self._weighted, self._settings.seed, self._workers)
        if self._supra.n_nodes >= _FEWEST_NODES_TO_JUDGE:
            self._groups = groups_of(agreement)
        if not self._categorical or self._given.omega in (0, math.inf):
            self._groups.group[:] = 0
        return agreement

    def _signal(self) -> Supra:
        """What the evidence is taken from: the layers that are no noise, group by group."""
        supra, (group, is_noise) = self._in_unit(), self._groups
        if is_noise.any():
            supra = with_entries(supra, np.repeat(~is_noise, weights.entries_by_layer(supra)))
        supra = with_groups_apart(supra, group, 1.0) if group.any() else supra
        return supra.with_null_model(self._settings.null_model)

    def _in_unit(self) -> Supra:
        """The weighted network, with the caller's total weight if a given value depends on that."""
        given, factors = self._given, self._groups.weights
        constant = self._settings.null_model == "constant"
        if given.omega not in (None, 0, math.inf) or (constant and given.resolution is not None):
            factors *= self._supra.layer_strength.sum() / (self._weighted.layer_strength @ factors)
        return scale_layers(self._weighted, factors) if (factors != 1).any() else self._weighted

    def _weigh_edges(self) -> tuple[bool, Coupled]:
        """Even out hubs, unless the edges are as a block model draws them, when all count alike."""
        if weights.is_unweighted(self._weighted):
            rough = self._rough()
            if rough.echo < CLUSTERED:
                return False, rough
        self._weighted = weights.evened(self._weighted)
        rough = self._rough()
        if self._weighted.signed and rough.echo >= CLUSTERED:
            self._negative_factor = weights.negative_factor(self._weighted)
            factors = np.full(self._supra.n_layers, self._negative_factor)
            self._weighted = scale_negative_edges(self._weighted, factors)
            rough = self._rough()
        return True, rough

    def _rough(self) -> Coupled:
        """A first ω and its communities, at γ = 1: enough to look for the scale."""
        signal, workers, omega = self._signal(), self._workers.serial(), self._given.omega
        settings = self._at(typical_resolution(signal))
        if omega is None and not self._categorical and (start := balanced_omega(signal)):
            return settled_omega(signal, settings, start, None, workers)
        if omega is None:
            omega = math.inf if self._categorical else 1.0
        labels = Probe(at_omega(signal, omega), settings, workers).first()
        return Coupled(omega, labels, echo_of(signal, labels, settings.seed))

    def _resolution(self, signal: Supra, rough: Coupled, trials: list[Trial]) -> float:
        typical = typical_resolution(signal)
        if self._count is None:
            return resolution.best_trial(trials).resolution if trials else typical
        probe = Probe(signal, self._at(typical), self._workers.serial())
        linked = resolution.linked_units(signal)
        factor = resolution.natural_for(self._count, probe, rough.labels, linked)
        return weights.three_digits(factor * typical)

    def _fitted_omega(self, gamma: FloatArray, rough: Coupled) -> float | None:
        """ω at the chosen scale: ∞ for clustered categorical layers, and None with no evidence."""
        signal = self._signal()
        if (balanced := balanced_omega(signal)) is None:
            return None
        start = balanced if self._categorical else rough.omega
        if self._categorical and self._supra.n_nodes >= _FEWEST_NODES_TO_JUDGE:
            start /= 4  # or the tied communities would only confirm themselves
        fit = settled_omega(signal, self._at(gamma), start, rough.labels, self._workers.serial())
        return math.inf if self._categorical and fit.echo >= CLUSTERED else fit.omega

    def _final(self, omega: float) -> Supra:
        supra, group = self._in_unit(), self._groups.group
        if omega == math.inf and (group.any() or not self._given.may_tie):
            omega = weights.three_digits(4 * supra.degree.max())  # more than any pair's edges
        if not group.any():
            return at_omega(supra, omega)
        links = (group[:, None] == group) & ~np.eye(len(group), dtype=bool)
        return supra.with_coupling(make_coupling(links, omega, range(len(group))))
