"""The contest of `auto=True`: the evened sum leads, until another candidate predicts better."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.choice import candidates
from nx_multiplex_gf.choice.agreement import Agreement, agreement_of
from nx_multiplex_gf.choice.candidates import Candidate, Given
from nx_multiplex_gf.choice.coupling import CLUSTERED, Clustering, at_omega, clustering_of
from nx_multiplex_gf.choice.duel import AHEAD, Duel, duel_of
from nx_multiplex_gf.choice.entries import Entry, Job, entered, walked, wins
from nx_multiplex_gf.choice.groups import Groups, groups_of, one_group
from nx_multiplex_gf.choice.known import Known
from nx_multiplex_gf.choice.probe import is_large
from nx_multiplex_gf.choice.sample import Sample, sample_of
from nx_multiplex_gf.choice.trials import STRUCTURE, Trial
from nx_multiplex_gf.choice.weights import is_unweighted, three_digits
from nx_multiplex_gf.core.progress import progress_bar
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.objective.null_model import typical_resolution
from nx_multiplex_gf.solvers.runtime.workers import open_workers
from nx_multiplex_gf.solvers.search.strategies import useful_threads
from nx_multiplex_gf.solvers.settings import Settings
from nx_multiplex_gf.solvers.size import MEDIUM, size_of

_MOST_LAYERS_COMPARED = 400
"""The comparison takes the square of their number."""
_FEWEST_NODES_TO_JUDGE = 40
"""With fewer, two layers that have the same groups differ too much by chance to be told apart."""
_PROMISING = (1 + AHEAD) / 2
"""Half the lead that wins. A γ of its own seldom adds as much again to a sum's."""
_N_STAGES = 3


class Chosen(NamedTuple):
    supra: Supra
    """The network as it is to be weighted and coupled, with its null model."""
    resolution: FloatArray
    candidate: Candidate
    trials: Sequence[Trial] = ()
    trial: Trial | None = None
    """The one that stands for `resolution`."""
    agreement: Agreement | None = None
    duel: Duel | None = None


def choose(
    supra: Supra, given: Given, settings: Settings, n_threads: int, progress: bool | None
) -> Chosen:
    """`settings` gives the flow and the seed, and perhaps a count of communities and labels."""
    if not supra.parts[0].strength.any():  # the evidence is in the positive edges
        gamma = np.ones(supra.n_layers) if given.resolution is None else given.resolution
        unit = float(abs(supra.intra.data).mean()) if supra.signed else 1.0
        coupled = at_omega(supra, unit if given.omega is None else given.omega)
        coupled = coupled.with_null_model(given.null_model)
        return Chosen(coupled, gamma, Candidate(coupled, one_group(supra.n_layers), "unrelated"))
    known = Known(settings.n_communities, settings.fixed)
    free = settings._replace(n_communities=None, initial=None, fixed=None)
    with (
        progress_bar(progress, _N_STAGES, "choosing") as bar,
        open_workers(useful_threads(supra, n_threads), bar) as workers,
    ):
        return _contest(Job(supra, given, free, known, workers))


def _contest(job: Job) -> Chosen:
    supra, given, may_tie = job.supra, job.given, job.known.allows_whole_nodes(job.supra)
    leader, duel = _best_sum(job), None
    job.workers.bar.update()
    sample = sample_of(supra, leader.trial.n_communities, job.known, job.settings.seed)
    agreement, groups = _compare_layers(job, sample.supra)
    job.workers.bar.update()
    may_sum = candidates.may_sum(supra, given, may_tie)
    if supra.n_layers > 1 or not may_sum:
        leader, duel = _against_layers(job, leader, sample, groups, may_sum)
    gamma = given.resolution
    if gamma is None:
        gamma = np.full(supra.n_layers, leader.trial.resolution)
    stated = candidates.stated(leader.candidate, given, may_tie)
    return Chosen(stated, gamma, leader.candidate, leader.trials, leader.trial, agreement, duel)


def _best_sum(job: Job) -> Entry:
    """The evened sum, unless the plain one predicts even the evened edges better."""
    leader = walked(job, entered(job, job.workers.run(candidates.evened_sum, job.supra), 1.0))
    if is_large(job.supra) and leader.is_firm:
        return leader._replace(folds=leader.folds.spent())
    plain = job.workers.run(candidates.plain_sum, job.supra)
    challenger = entered(job, plain, leader.trial.resolution)
    at_first = leader.folds.rescored(challenger.trial).information
    if _one_trial_tells(job, leader) and at_first < _PROMISING * leader.trial.information:
        return leader
    challenger = walked(job, challenger)
    ours, theirs = leader.folds.rescored(challenger.trial), leader.trial
    # Hubs make any partition recur, so recurring better is not enough.
    is_ahead = ours.information > AHEAD * theirs.information and ours.merit > theirs.merit
    return challenger if wins(job, challenger, leader, is_ahead) else leader


def _one_trial_tells(job: Job, leader: Entry) -> bool:
    """Whether a challenger must earn its walk by its trial at the leader's γ.

    Labels that were left out are too few for that.
    """
    has_scale = leader.trial.surprise >= STRUCTURE
    return has_scale and size_of(job.supra) > MEDIUM and job.known.fixed is None


def _compare_layers(job: Job, supra: Supra) -> tuple[Agreement | None, Groups]:
    groups = one_group(supra.n_layers)
    if not 1 < supra.n_layers <= _MOST_LAYERS_COMPARED:
        return None, groups
    agreement = agreement_of(supra, job.settings.seed, job.workers)
    if supra.n_nodes >= _FEWEST_NODES_TO_JUDGE:
        groups = groups_of(agreement)
    may_part = job.given.omega not in (0, math.inf) and job.given.null_model != "pooled"
    if supra.coupling.kind != "categorical" or not may_part:
        groups.group[:] = 0
    return agreement, groups


def _against_layers(
    job: Job, leader: Entry, sample: Sample, groups: Groups, may_sum: bool
) -> tuple[Entry, Duel | None]:
    """The better of the sum and the separate layers.

    On a large network whose sum is firm, the layers are tried at the sum's γ alone.
    """
    supra, workers = job.supra, job.workers
    lifted = leader.trial._replace(found=[labels[supra.node_of] for labels in leader.trial.found])
    in_short = is_large(supra) and leader.is_firm and job.given.null_model != "constant"
    clustering = workers.run(clustering_of, sample.supra, lifted.found[0], job.settings.seed)
    are_views = supra.coupling.kind == "categorical" and clustering.is_geometric
    if in_short and may_sum and are_views and not (groups.group.any() or groups.is_noise.any()):
        return leader, None  # they would be tied, which comes to the same as their sum
    whole = candidates.layered(_weighted(job, leader, clustering), groups, supra, job.given)
    gamma = leader.trial.resolution * typical_resolution(whole.supra)
    near = lifted if in_short and supra.coupling.kind == "categorical" else None
    fitted = _fitted(job, whole._replace(supra=sample.of(whole.supra)), gamma, near)
    challenger, duel = entered(job, fitted, gamma, near), None
    may_wait = in_short or fitted.coupled_as == "views" or _one_trial_tells(job, leader)
    if not (may_wait and leader.is_firm):
        challenger = walked(job, challenger)
    if may_sum:
        duel = workers.run(duel_of, fitted.supra, challenger.folds, challenger.trial, lifted)
    if duel and not wins(job, challenger, leader, duel.favours_layers):
        return leader, duel
    if in_short:
        challenger = challenger._replace(trial=leader.trial, trials=leader.trials)
    else:
        challenger = walked(job, challenger)
        fitted = _fitted(job, fitted, challenger.trial.resolution, None)
    return challenger._replace(candidate=_on_all_nodes(job, fitted, whole, sample)), duel


def _weighted(job: Job, leader: Entry, clustering: Clustering) -> Candidate:
    """The leader's weights, unless the edges are as a block model draws them."""
    if clustering.echo < CLUSTERED and is_unweighted(job.supra):
        return job.workers.run(candidates.plain_sum, job.supra)
    return leader.candidate


def _on_all_nodes(job: Job, fitted: Candidate, whole: Candidate, sample: Sample) -> Candidate:
    """`whole` under the coupling that was fitted to its sample."""
    omega = fitted.supra.coupling.omega
    if fitted.coupled_as == "fitted":
        omega = three_digits(omega / sample.share)
    elif job.given.omega is not None:
        omega = job.given.omega
    return fitted._replace(supra=at_omega(whole.supra, omega))


def _fitted(job: Job, layered: Candidate, resolution: float, near: Trial | None) -> Candidate:
    gamma = job.given.resolution
    gamma = np.full(job.supra.n_layers, resolution) if gamma is None else gamma
    settings, workers = job.settings._replace(resolution=gamma), job.workers
    start = None if near is None else near.found[0]
    return workers.run(candidates.with_fitted_omega, layered, settings, start, workers.inner())
