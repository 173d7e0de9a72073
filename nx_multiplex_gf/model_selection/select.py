"""The pipeline of `auto=True`. Each step writes what it did into the record.

1. Scan γ on the degree-normalised aggregate network. Spatial layers are never scored.
2. Compare the unnormalised aggregate with it.
3. Measure the similarity of the layers, to find noise layers and unrelated groups of layers.
4. Estimate ω, and compare the multilayer model with the better aggregate.
5. Search the whole network under the selected model, and check the result against the folds.
"""

import math

import numpy as np

from nx_multiplex_gf.core.progress import progress_bar
from nx_multiplex_gf.core.reshape import at_omega, scale_layers
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.model_selection import candidates, comparison, coupling, thresholds
from nx_multiplex_gf.model_selection.candidates import Given, Model
from nx_multiplex_gf.model_selection.comparison import Verdict
from nx_multiplex_gf.model_selection.constraints import Constraints
from nx_multiplex_gf.model_selection.final_search import Outcome, Selection, search_selected
from nx_multiplex_gf.model_selection.layer_groups import LayerGroups, group_layers, one_group
from nx_multiplex_gf.model_selection.layer_similarity import layer_similarity
from nx_multiplex_gf.model_selection.record import Comparison, Evaluation, Record
from nx_multiplex_gf.model_selection.sample import Sample, sample_nodes
from nx_multiplex_gf.model_selection.space import spatial_layers
from nx_multiplex_gf.model_selection.validated import Context, Validated
from nx_multiplex_gf.model_selection.warm_start import is_large
from nx_multiplex_gf.model_selection.weights import (
    is_unweighted,
    three_digits,
)
from nx_multiplex_gf.objective.null_model import typical_resolution
from nx_multiplex_gf.solvers.runtime.workers import open_workers
from nx_multiplex_gf.solvers.search.strategies import Solver, useful_threads
from nx_multiplex_gf.solvers.settings import Settings


def select(
    supra: Supra, given: Given, settings: Settings, solver: Solver, named: tuple[str, ...]
) -> Outcome:
    """`named` are the arguments that the call gave."""
    constraints = Constraints(settings.n_communities, settings.fixed)
    record = Record(named, settings.n_communities, settings.fixed is not None)
    if given.layer_weights is not None:
        record.given_weights = given.layer_weights.tolist()
    supra, record.n_loops_removed = candidates.cleaned(supra, given.layer_weights)
    if not supra.parts[0].strength.any():  # the evidence is in the positive edges
        return search_selected(supra, _default(supra, given), given, settings, solver, record)
    free = settings._replace(n_communities=None, initial=None, fixed=None)
    with (
        progress_bar(solver.progress, 3, "choosing") as bar,
        open_workers(useful_threads(supra, solver.n_threads), bar) as workers,
    ):
        context = Context(supra, given, free, constraints, workers, record)
        selection = _select_model(context)
    return search_selected(supra, selection, given, settings, solver, record)


def _default(supra: Supra, given: Given) -> Selection:
    supra = supra if given.layer_weights is None else scale_layers(supra, given.layer_weights)
    unit = float(abs(supra.intra.data).mean()) if supra.signed else 1.0
    supra = at_omega(supra, unit if given.omega is None else given.omega)
    return Selection(
        Model(supra.with_null_model(given.null_model), one_group(supra.n_layers), "no data")
    )


def _select_model(context: Context) -> Selection:
    supra, given, settings, constraints, workers, record = context
    if given.timeline is None:
        record.spatial_layers = workers.run(spatial_layers, supra)
    aggregate = _select_aggregate(context)
    workers.bar.update()
    sample = sample_nodes(supra, aggregate.best.n_communities, constraints, settings.seed)
    groups = _group_layers(context, sample.supra)
    workers.bar.update()
    allows_whole_nodes = constraints.allows_whole_nodes(supra)
    record.aggregate_barred_by = candidates.aggregate_barred_by(supra, given, allows_whole_nodes)
    if supra.n_layers == 1 and not record.aggregate_barred_by:
        return _selection(aggregate.model, aggregate)
    if record.spatial_layers and groups.is_trivial and not record.aggregate_barred_by:
        record.skipped["multilayer"] = "spatial"
        return _selection(aggregate.model, aggregate)
    return _try_multilayer(context, aggregate, sample, groups)


def _selection(model: Model, scanned: Validated) -> Selection:
    """Without the folds, whose memory the final search needs."""
    constraints = scanned.folds.constraints
    return Selection(model, scanned.model.name, scanned.scan, scanned.decision, constraints)


def _select_aggregate(context: Context) -> Validated:
    """The degree-normalised aggregate, unless the unnormalised one predicts better."""
    run, supra, factors = context.workers.run, context.supra, context.given.layer_weights
    normalised = Validated(context, run(candidates.normalised_aggregate, supra, factors), 1.0)
    normalised.tune_resolution()
    # Scored without the spatial layers, whichever weights gave those the least would win.
    is_spatial = bool(context.record.spatial_layers)
    if is_spatial or (normalised.folds.is_brief and normalised.is_stable):
        context.record.skipped["aggregate"] = "spatial" if is_spatial else "stable"
        normalised.folds.release()
        return normalised
    plain = Validated(
        context, run(candidates.aggregate, supra, factors), normalised.best.resolution
    )

    def compare() -> Verdict:
        return comparison.compare_weights(plain.best, normalised.best, normalised.folds)

    if not _screens(context, normalised) or (verdict := compare()).criterion != "information":
        plain.tune_resolution()
        verdict = compare()
    return _decide(context, plain, normalised, verdict)


def _screens(context: Context, incumbent: Validated) -> bool:
    """Whether an alternative gets a scan of its own only if it does well at the incumbent's γ."""
    best = incumbent.best
    is_sure = incumbent.folds.is_brief or best.is_precise or best.ari >= thresholds.CLEAR_ARI
    return is_sure and best.z_score >= thresholds.STRUCTURE_Z and context.constraints.fixed is None


def _decide(
    context: Context, alternative: Validated, incumbent: Validated, on_edges: Verdict
) -> Validated:
    """Held-out labels decide if they can, and else the edges do."""
    missed, verdict = (alternative.best.n_missed, incumbent.best.n_missed), on_edges
    if not context.constraints.are_equal(*missed):
        verdict = Verdict(missed[0] < missed[1], "labels", missed)
    context.record.comparisons.append(
        Comparison(alternative.model.name, incumbent.model.name, *verdict)
    )
    return alternative if verdict.is_preferred else incumbent


def _group_layers(context: Context, supra: Supra) -> LayerGroups:
    groups, given = one_group(supra.n_layers), context.given
    if not 1 < supra.n_layers <= thresholds.MOST_LAYERS_COMPARED:
        return groups
    similarity = layer_similarity(supra, context.settings.seed, context.workers)
    context.record.similarity = similarity.share
    if given.timeline is None and supra.n_nodes >= thresholds.FEWEST_NODES_TO_JUDGE:
        groups = group_layers(similarity)
    may_uncouple = given.omega not in (0, math.inf) and given.null_model != "pooled"
    if supra.coupling.kind != "categorical" or not may_uncouple:
        groups.group[:] = 0
    if given.layer_weights is not None:
        groups.is_noise[:] = False
    return groups


def _try_multilayer(
    context: Context,
    aggregate: Validated,
    sample: Sample,
    groups: LayerGroups,
) -> Selection:
    """The multilayer model, unless the aggregate is allowed and does as well."""
    supra, given, settings, _, workers, record = context
    by_pair = [labels[supra.node_of] for labels in aggregate.best.partitions]
    static = aggregate.best._replace(partitions=by_pair)
    is_categorical = supra.coupling.kind == "categorical"
    # Change along a chain can need another γ than the aggregate, however clear that is.
    is_brief = aggregate.folds.is_brief if is_categorical else is_large(supra)
    keeps_resolution = is_brief and aggregate.is_stable and given.null_model != "constant"
    clustering = workers.run(coupling.measure_clustering, sample.supra, by_pair[0], settings.seed)
    are_views = is_categorical and clustering.is_geometric and groups.is_trivial
    if keeps_resolution and are_views and not record.aggregate_barred_by:
        record.skipped["multilayer"] = "views"  # which would get one label per node anyway
        return _selection(aggregate.model, aggregate)

    whole = candidates.multilayer(_weights(context, aggregate, clustering), groups, supra, given)
    gamma = static.resolution * typical_resolution(whole.supra)
    near = static if keeps_resolution and is_categorical else None
    model = _estimate_omega(context, whole._replace(supra=sample.of(whole.supra)), gamma, near)
    multilayer = Validated(context, model, gamma, near, sample.share)
    if near is not None and abs(near.entropy - multilayer.best.entropy) > thresholds.LONG_STEP:
        near, keeps_resolution = None, False  # the layers have another scale than their sum
    may_wait = keeps_resolution or model.omega_source == "views" or _screens(context, aggregate)
    if not (may_wait and aggregate.is_stable):
        multilayer.tune_resolution()
    if not (record.aggregate_barred_by or _is_preferred(context, multilayer, aggregate, static)):
        return _selection(aggregate.model, aggregate)

    if not keeps_resolution:
        multilayer.tune_resolution()
    if record.change_z is not None and record.change_z <= thresholds.TEMPORAL_CHANGE_Z:
        model = model._replace(supra=at_omega(model.supra, math.inf), omega_source="no change")
    elif near is None:  # else ω is already that of this scale
        is_free = given.resolution is None and not (record.n_communities or record.has_labels)
        if record.change_z is not None and is_free and not keeps_resolution:
            multilayer.prefer_finer()
        model = _estimate_omega(context, model, multilayer.best.resolution, multilayer.best)
    omega = given.omega
    if omega is None:  # that of a sample grows with the degrees
        omega = three_digits(model.supra.coupling.omega / sample.share)
    model = model._replace(supra=at_omega(whole.supra, omega))
    return _selection(model, aggregate if keeps_resolution else multilayer)


def _weights(context: Context, aggregate: Validated, clustering: coupling.Clustering) -> Model:
    """Those of the better aggregate, unless the edges are as a block model draws them."""
    is_clustered = clustering.design_effect >= thresholds.CLUSTERED or context.record.spatial_layers
    if not is_clustered and is_unweighted(context.supra):
        return context.workers.run(candidates.aggregate, context.supra, context.given.layer_weights)
    return aggregate.model


def _estimate_omega(context: Context, model: Model, gamma: float, near: Evaluation | None) -> Model:
    given, workers = context.given.resolution, context.workers
    resolution = np.full(context.supra.n_layers, gamma) if given is None else given
    settings = context.settings._replace(resolution=resolution)
    start = None if near is None else near.partitions[0]
    return workers.run(
        coupling.estimate_omega, model, context.given.timeline, settings, start, workers.inner()
    )


def _is_preferred(
    context: Context, multilayer: Validated, aggregate: Validated, static: Evaluation
) -> bool:
    """`static` is the aggregate's evaluation, with labels by node-layer pair."""
    run, supra, best = context.workers.run, multilayer.model.supra, multilayer.best
    pooled = run(comparison.pooled_score, supra, static)
    z, least = run(comparison.change_z, supra, multilayer.folds, best), thresholds.CHANGE_Z
    if context.given.timeline and z is not None:
        context.record.change_z, least = z, thresholds.TEMPORAL_CHANGE_Z
    change = z if z is not None and z > least else None
    verdict = run(comparison.compare_layers, multilayer.folds, best, static, pooled, change)
    is_preferred = _decide(context, multilayer, aggregate, verdict) is multilayer
    if is_preferred and pooled > thresholds.AGGREGATE_WORTH_A_LOOK * best.score:
        context.record.pooled_lead = pooled, best.score
    return is_preferred
