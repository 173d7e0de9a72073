"""The search on the whole network under the selected model, checked against the folds."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.model_selection import candidates, resolution, thresholds
from nx_multiplex_gf.model_selection.candidates import Given, Model
from nx_multiplex_gf.model_selection.constraints import Constraints
from nx_multiplex_gf.model_selection.cross_validation import active_units, entropy_of
from nx_multiplex_gf.model_selection.record import (
    Decision,
    Evaluation,
    ModelName,
    Record,
    Rejection,
)
from nx_multiplex_gf.model_selection.weights import three_digits
from nx_multiplex_gf.solvers.search.strategies import Solver
from nx_multiplex_gf.solvers.settings import Found, Settings


class Selection(NamedTuple):
    """A model, and the scan that gives its γ. There is none without positive edges."""

    model: Model
    scanned: ModelName | None = None
    scan: Sequence[Evaluation] = ()
    decision: Decision | None = None
    constraints: Constraints = Constraints(None, None)


class Outcome(NamedTuple):
    supra: Supra
    """The network as it was weighted and coupled, with its null model."""
    settings: Settings
    found: Found
    record: Record


def search_selected(
    original: Supra,
    selection: Selection,
    given: Given,
    settings: Settings,
    solver: Solver,
    record: Record,
) -> Outcome:
    model, decision = selection.model, selection.decision
    constraints, supra = Constraints(settings.n_communities, settings.fixed), model.supra
    if decision:
        supra = candidates.objective(model, given, constraints.allows_whole_nodes(original))
    settings = on_whole_nodes(supra, settings._replace(null_model=supra.null_model))

    def search(gamma: float | None = None) -> Outcome:
        own = settings
        if gamma is not None:
            own = settings._replace(resolution=np.full(supra.n_layers, gamma))
        return Outcome(supra, own, solver.solve(supra, own), record)

    if decision is None or given.resolution is not None:
        outcome = search()
    elif settings.n_communities and settings.fixed is None:
        outcome = _search_with_count(search, decision.evaluation, settings.n_communities)
    elif settings.fixed is not None or not decision.used_scores:
        outcome = search(decision.evaluation.resolution)
    else:
        outcome, selection = _search_like_folds(search, selection, decision, record)
    record.scheme = "normalised" if model.normalised else "layer mean" if decision else "none"
    _record_model(record, model, supra, original)
    _record_scan(record, selection, outcome)
    return outcome


def on_whole_nodes(supra: Supra, settings: Settings) -> Settings:
    if not supra.coupling.is_infinite:
        return settings
    initial, fixed = (
        None if labels is None else supra.by_node(labels)[supra.node_of]
        for labels in (settings.initial, settings.fixed)
    )
    return settings._replace(initial=initial, fixed=fixed)


def _search_like_folds(
    search: Callable[[float], Outcome], selection: Selection, decision: Decision, record: Record
) -> tuple[Outcome, Selection]:
    """The best γ at which the whole network gives the kind of partition that was scored.

    Noise holds communities apart in the folds that the whole network may merge, even into one.
    """
    first = outcome = search(decision.evaluation.resolution)
    left = list(selection.scan)
    rejected: list[Rejection] = []
    while True:
        folds, found = decision.evaluation, entropy_of(outcome.supra, outcome.found.labels)
        if is_like(folds, found):
            record.rejected = rejected
            return outcome, selection._replace(decision=decision)
        rejected.append(Rejection(folds.resolution, found, folds.entropy))
        left = [each for each in left if each is not folds]
        if not resolution.has_structure(left):
            return first, selection  # the doubts will say so
        decision = resolution.select_resolution(left, decision.start, selection.constraints)
        outcome = search(decision.evaluation.resolution)


def _is_near(folds: Evaluation, found: float) -> bool:
    return max(found, folds.entropy) <= thresholds.ENTROPY_RATIO * min(found, folds.entropy)


def is_like(folds: Evaluation, found: float) -> bool:
    """Whether a partition with the entropy `found` is of the kind that the folds had.

    It may be far coarser, short of one community: all the edges join what noise kept apart.
    """
    return _is_near(folds, found) or thresholds.DISTINCT <= found < folds.entropy


def _search_with_count(
    search: Callable[[float], Outcome], folds: Evaluation, count: int
) -> Outcome:
    """The full search may merge what the folds kept apart, and add tiny communities instead."""
    first = search(folds.resolution)
    if folds.n_sizeable <= count - 1 or not _has_tiny_communities(first):
        return first
    second = search(three_digits(folds.resolution * thresholds.RESOLUTION_RAISE))
    return first if _has_tiny_communities(second) else second


def _has_tiny_communities(outcome: Outcome) -> bool:
    return _n_sizeable(outcome) < _n_communities(outcome)


def _n_communities(outcome: Outcome) -> int:
    return len(np.unique(outcome.found.labels))


def _n_sizeable(outcome: Outcome) -> int:
    sizes = np.bincount(outcome.found.labels[active_units(outcome.supra)])
    return Constraints(_n_communities(outcome), None).n_sizeable(sizes)


def _record_model(record: Record, model: Model, supra: Supra, original: Supra) -> None:
    record.weighting = candidates.weighting_of(supra, original, record.scheme)
    record.keeps_total_weight = model.keeps_total_weight
    record.negative_factor = model.negative_factor
    record.layer_weights, group = model.groups.weights.tolist(), model.groups.group
    record.layer_groups = [np.flatnonzero(group == n).tolist() for n in dict.fromkeys(group)]
    record.null_model = supra.null_model
    record.omega, record.omega_source = supra.coupling.omega, model.omega_source


def _record_scan(record: Record, selection: Selection, outcome: Outcome) -> None:
    gamma, scan, decision = outcome.settings.resolution, selection.scan, selection.decision
    record.resolution = float(gamma[0]) if np.ptp(gamma) == 0 else None
    if decision is None:
        return
    chosen = decision.evaluation
    record.scanned = selection.scanned
    record.scan = [each.without_partitions() for each in scan]
    record.decision = decision._replace(evaluation=chosen.without_partitions())
    record.has_structure = resolution.has_structure(scan)
    record.is_too_small = not record.has_structure and _is_too_small(outcome.supra)
    left = record.accepted
    record.runner_up = resolution.runner_up(left, chosen)
    record.other_resolutions = tuple(x.resolution for x in resolution.other_scales(left, chosen))
    if record.n_communities and not record.has_labels:
        record.n_sizeable = _n_sizeable(outcome)
    elif record.has_structure and not record.has_labels:
        found = entropy_of(outcome.supra, outcome.found.labels)
        if not _is_near(chosen, found):
            record.mismatch = Rejection(chosen.resolution, found, chosen.entropy)


def _is_too_small(supra: Supra) -> bool:
    most_entries = 2 * thresholds.FEWEST_NODE_PAIRS
    if np.count_nonzero(np.bincount(supra.node_of, supra.degree)) > most_entries:
        return False
    return bool((supra.replicas @ abs(supra.intra) @ supra.replicas.T).nnz < most_entries)
