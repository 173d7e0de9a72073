"""The record of model selection in sentences for a methods section.

Nothing here decides or computes anything. Each figure and each reason comes from the record.
"""

import math
from collections.abc import Hashable, Iterator, Sequence

from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.words import counted, joined, number
from nx_multiplex_gf.model_selection import thresholds
from nx_multiplex_gf.model_selection.record import (
    Cohort,
    Comparison,
    Decision,
    ModelName,
    Record,
    Rejection,
)

_NAMES: dict[ModelName, str] = {
    "normalised aggregate": "the degree-normalised aggregate network",
    "aggregate": "the unnormalised aggregate network",
    "multilayer": "the multilayer model",
}
_NAMES_OF_ONE_LAYER: dict[ModelName, str] = {
    "normalised aggregate": "the degree-normalised network",
    "aggregate": "the unnormalised network",
    "multilayer": "the model that was asked for",
}
_BARRED_BY = {
    "omega": "the given ω",
    "null model": "the given null model",
    "coupling": "the given coupling",
    "constraints": "the given labels or number of communities",
}
_MOST_GROUPS_NAMED = 6


def describe(record: Record, layers: Sequence[Hashable]) -> Iterator[str]:
    """The sentences for a methods section."""
    if record.n_loops_removed:
        yield (
            f"We removed {record.n_loops_removed:,} self-loops from layers in which every node had "
            "the same one, as on the diagonal of a correlation matrix."
        )
    if record.is_applied or record.cohort:
        yield from _of_shared_model(record, layers)
        return
    if record.decision is None:
        yield "The network has no positive edge, so no parameter could be selected from the data."
        return
    yield from _of_procedure(record)
    yield from _of_space(record, layers)
    yield from _of_models(record)
    yield from _of_comparisons(record)
    yield from _of_weights(record, layers)
    if len(layers) > 1:
        yield from _of_groups(record, layers)
        yield from _of_coupling(record)
    yield from _of_resolution(record, record.decision)


def _of_shared_model(record: Record, layers: Sequence[Hashable]) -> Iterator[str]:
    cohort = record.cohort
    if record.is_applied:
        among = f" on {cohort.n_networks:,} networks" if cohort else ""
        yield (
            "The weighting of the edges, the null model, γ and ω were taken from an earlier model "
            f"selection{among}, and nothing was selected anew."
        )
    elif cohort:
        yield f"One model was taken for {cohort.n_networks:,} networks, after a selection on each."
        yield from _of_procedure(record)
        yield from _of_space(record, layers)
        yield from _of_vote(record, cohort)
    yield from _of_weights(record, layers)
    yield from _of_groups(record, layers)
    if cohort and not record.is_applied:
        yield from _of_parameters(record, cohort, len(layers))
    else:
        gamma = "a γ for each layer" if record.resolution is None else f"γ = {record.resolution:g}"
        omega = f" and ω = {number(record.omega)}" * (len(layers) > 1)
        yield f"The search used {gamma}{omega}."


def _of_vote(record: Record, cohort: Cohort) -> Iterator[str]:
    if cohort.n_voters < cohort.n_networks:
        shown = "nodes that change community" if cohort.is_of_change else "community structure"
        yield f"Only the {cohort.n_voters:,} in which held-out edges showed {shown} had a vote."
    model = (
        "the aggregate network" if record.omega_source == "aggregate" else "the multilayer model"
    )
    yield (
        f"We took {model}, which had been selected on {cohort.n_with_model:,} of them, and the "
        f"weighting of the edges that had been selected on {cohort.n_with_scheme:,}."
    )


def _of_parameters(record: Record, cohort: Cohort, n_layers: int) -> Iterator[str]:
    if omegas := cohort.omegas:
        which = f"the lower quartile of {len(omegas):,} estimates ({_span(omegas)}), each"
        missing = cohort.n_voters - len(omegas)
        yield (
            f"The coupling ω = {record.omega:g} is {which if omegas[1:] else 'an estimate'} from a "
            "planted-partition model (Pamfil et al., 2019) of one network under this weighting and "
            f"γ{f'; {missing:,} more gave no estimate' * bool(missing)}."
        )
    elif n_layers > 1:
        yield from _of_coupling(record)
    if "resolution" in record.given:
        yield _of_given_resolution(record)
    else:
        median = "median" if len(cohort.resolutions) % 2 else "upper median"
        yield (
            f"The resolution γ = {record.resolution:g} is the {median} of the selected values "
            f"({_span(cohort.resolutions)})."
        )


def _name(record: Record, model: ModelName) -> str:
    return (_NAMES if len(record.layer_weights) > 1 else _NAMES_OF_ONE_LAYER)[model]


def multiplied_by(weights: Sequence[float]) -> str:
    dropped = "; the edges of a layer of weight 0 are not counted" * (0 in weights)
    return f"multiplied by the given weights, {joined([f'{x:g}' for x in weights])}{dropped}"


def _span(values: Sequence[float]) -> str:
    return f"from {values[0]:g} to {values[-1]:g}"


def _layers(labels: Sequence[Hashable]) -> str:
    return f"layer{'s' * (len(labels) > 1)} {listing(labels)}"


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]


def figures_of(*values: float) -> list[str]:
    """With two significant digits, or as many more as it takes to tell them apart."""
    for digits in range(2, 6):
        texts = [f"{value:#.{digits}g}".rstrip(".") if value else "0" for value in values]
        if len(set(texts)) == len(set(values)):
            break
    return texts


def _of_procedure(record: Record) -> Iterator[str]:
    everywhere = ", each node pair being in the same fold in all layers"
    yield (
        f"The model was selected by cross-validation, with the pairs of distinct nodes split at "
        f"random into {thresholds.N_FOLDS} folds{everywhere * (len(record.layer_weights) > 1)}."
    )
    yield (
        "Communities were found with the edges of one fold held out at a time. Their score is the "
        "information that they gained about a held-out edge, in bits, multiplied by the mean "
        "adjusted Rand index (ARI) between the partitions of different folds."
    )


def _of_space(record: Record, layers: Sequence[Hashable]) -> Iterator[str]:
    if spatial := [layers[layer] for layer in record.spatial_layers]:
        yield (
            f"The held-out edges of {_layers(spatial)} were not scored, because neighbourhoods "
            "there grow as they do in space, which has no scale of its own."
        )


def _of_models(record: Record) -> Iterator[str]:
    parts: list[str] = []
    for model, tried in record.tried.items():
        limits = [f"{tried.n_folds} of the folds"] * (tried.n_folds < thresholds.N_FOLDS)
        limits += [f"a random {tried.node_share:.0%} of the nodes"] * (tried.node_share < 1)
        values = counted(len(set(tried.resolutions)), "value") + " of γ" * (not parts)
        on = f" (on {' and '.join(limits)})" if limits else ""
        parts.append(f"{_name(record, model)} at {values}{on}")
    yield f"We evaluated {joined(parts)}."


def _of_comparisons(record: Record) -> Iterator[str]:
    if record.skipped:
        names = " and ".join(_name(record, model) for model in record.skipped)
        views = "multilayer" in record.skipped
        why = (
            f"the partitions of the folds were already stable (ARI ≥ {thresholds.STABLE_ARI:g})"
            f"{', and the layers are as clustered as nearest-neighbour graphs' * views}"
        )
        if record.spatial_layers:
            why = "such scores would favour any model that gives the spatial layers less weight"
        verb = "were" if len(record.skipped) > 1 else "was"
        yield f"{_capitalised(names)} {verb} not evaluated, because {why}."
    for comparison in record.comparisons:
        yield _of_comparison(record, comparison)
    if record.change_z is not None and record.change_z <= thresholds.TEMPORAL_CHANGE_Z:
        yield (
            "Letting nodes change community did not predict held-out edges significantly better "
            f"(z = {record.change_z:.1f})."
        )
    if record.aggregate_barred_by and len(record.layer_weights) > 1:
        yield (
            "The multilayer model was used without a comparison, because an aggregate network "
            f"would not respect {_BARRED_BY[record.aggregate_barred_by]}."
        )


def _of_comparison(record: Record, comparison: Comparison) -> str:
    alternative, incumbent, is_preferred, criterion, values = comparison
    figures = figures_of(*values)
    if criterion == "change":
        why = (
            f"letting nodes change community predicted held-out edges better (z = {values[0]:.1f})"
        )
    elif criterion == "chance":
        why = "the aggregate did no better than chance, or than node turnover explains"
    elif criterion == "labels":
        why = f"it misplaced {values[0]:,.0f} held-out labels, against {values[1]:,.0f}"
    elif criterion == "information":
        gain = f"{figures[0]} bits per edge"
        why = f"on the same held-out edges it gained {gain}, against {figures[1]}"
    else:
        why = f"it scored {figures[0]}, against {figures[1]}"
        why += " for the aggregate under the pooled null model" * (criterion == "pooled score")
    if not is_preferred and criterion != "labels" and values[0] > values[1]:
        why += ", which is within the margin required"
    verb = "was preferred" if is_preferred else "was not preferred"
    return (
        f"{_capitalised(_name(record, alternative))} {verb} to {_name(record, incumbent)}: {why}."
    )


def _of_weights(record: Record, layers: Sequence[Hashable]) -> Iterator[str]:
    if record.weighting == "unchanged":
        other = "other " * bool(record.n_loops_removed)
        yield f"The final search used the {other}edge weights as they were given."
        return
    divisor = "the mean absolute weight in its layer"
    if record.weighting == "normalised":
        divisor = "the geometric mean of its two nodes' strengths in that layer"
    scale = ", and all were scaled to a mean absolute value of 1" * (
        record.weighting == "normalised"
    )
    yield f"For the final search, each edge weight was divided by {divisor}{scale}."
    if record.negative_factor < 1:
        yield f"Negative weights were then multiplied by {record.negative_factor:g}."
    if noise := [layer for layer, w in zip(layers, record.layer_weights, strict=True) if w < 1]:
        yield (
            f"The weights of {_layers(noise)} were "
            f"multiplied by {min(record.layer_weights):g}, as no significant structure was found "
            "there, and no significant similarity to the other layers."
        )
    if record.given_weights:
        yield f"The layers were then {multiplied_by(record.given_weights)}."
    if record.keeps_total_weight:
        yield "All weights were then scaled to their original total."
    yield "The parameters refer to these rescaled weights."


def _of_groups(record: Record, layers: Sequence[Hashable]) -> Iterator[str]:
    if len(groups := record.layer_groups) > 1:
        names = [listing([layers[at] for at in each], 4) for each in groups[:_MOST_GROUPS_NAMED]]
        yield (
            f"The layers fell into {len(groups)} dissimilar groups, which were not coupled to each "
            f"other: {'; '.join(names)}{'; …' * (len(groups) > len(names))}."
        )


def _of_coupling(record: Record) -> Iterator[str]:
    omega, source = f"ω = {number(record.omega)}", record.omega_source
    if source == "given":
        yield f"The coupling {omega} was given."
    elif source == "aggregate":
        yield (
            f"In an aggregate network, each node has one community in all layers ({omega}), and "
            "the null model uses each node's strength summed over the layers."
        )
    elif source == "views":
        tie = "gives each node one community" if record.omega == math.inf else "outweighs its edges"
        yield (
            "A node's edges within a layer were too clustered to show that it changes community, "
            f"so the coupling was set to {omega}, which {tie}."
        )
    elif source == "no change":
        yield f"As no change was found, {omega} was used: each node has one community."
    elif source == "no data":
        yield (
            f"The coupling was left at {omega}, as no node has informative edges in two coupled "
            "layers."
        )
    elif source == "initial":
        yield f"No finite estimate of the coupling was found, so it stayed at its initial {omega}."
    else:
        yield (
            f"The coupling {omega} was derived from a planted-partition model (Pamfil et al., "
            "2019), which was fitted by expectation–maximisation with a probability for each "
            "assignment."
        )


def _of_given_resolution(record: Record) -> str:
    gamma = "of each layer" if record.resolution is None else f"γ = {record.resolution:g}"
    return f"The resolution {gamma} was given."


def _of_resolution(record: Record, decision: Decision) -> Iterator[str]:
    chosen = decision.evaluation
    if "resolution" in record.given:
        yield _of_given_resolution(record)
        return
    yield from _of_decision(record, decision)
    if record.has_structure:
        free = ", without the constraints," * bool(record.n_communities or record.has_labels)
        yield (
            f"At γ = {chosen.resolution:g}{free or ','} the partitions of the folds had a mean ARI "
            f"of {chosen.ari:.2f}, and gained {figures_of(chosen.information)[0]} bits per "
            f"held-out edge (z = {chosen.z_score:.1f})."
        )
    if record.resolution != chosen.resolution:
        yield (
            "On the whole network, that value left some of the communities asked for tiny, so it "
            f"was raised to γ = {record.resolution:g}."
        )


def _of_decision(record: Record, decision: Decision) -> Iterator[str]:
    scan, chosen = record.accepted, decision.evaluation
    top, gamma = max(scan, key=lambda each: each.score), f"γ = {chosen.resolution:g}"
    assert record.scanned is not None
    among = (
        f"the scan of {_name(record, record.scanned)} from γ = {record.scan[0].resolution:g} to "
        f"{record.scan[-1].resolution:g}"
    )
    for rejection in record.rejected:
        yield f"We rejected γ = {rejection.resolution:g}, at which {of_mismatch(rejection)}."
    among = f"In {'the rest of ' * bool(record.rejected)}{among}"
    if chosen.n_labels:
        recovered, most = (
            chosen.n_labels - x for x in (chosen.n_missed, min(x.n_missed for x in scan))
        )
        yield (
            f"{among}, we took {gamma}, which recovered {recovered:,.0f} of {chosen.n_labels:,.0f} "
            f"held-out labels; no value recovered more than {most:,.0f}."
        )
    elif record.n_communities or record.has_labels:
        yield (
            f"{among}, we took {gamma}, by {'its score and by ' * decision.used_scores}how well "
            f"its number of communities ({chosen.n_sizeable:.3g} on average over the folds) met "
            "the constraints."
        )
    elif not decision.used_scores:
        yield f"{among}, no value predicted held-out edges better than chance, and we took {gamma}."
    elif chosen.score == top.score:
        yield f"{among}, {gamma} had the highest score ({figures_of(top.score)[0]})."
    elif decision.fitted_from is not None:
        fitted, folds = (math.exp(x) for x in (decision.fitted_entropy, chosen.entropy))
        yield f"{among}, γ = {top.resolution:g} had the highest score ({figures_of(top.score)[0]})."
        yield (
            "As moves make the ARI a poor guide, we fitted a planted-partition model from the "
            f"partition at γ = {decision.fitted_from:g}, which left an effective number of "
            f"{fitted:.1f} communities, and took {gamma}, where the folds had {folds:.1f}."
        )
    elif decision.in_place_of is not None:
        other = next(each for each in record.scan if each.resolution == decision.in_place_of)
        own, theirs = figures_of(chosen.information, other.information)
        yield f"{among}, γ = {top.resolution:g} had the highest score ({figures_of(top.score)[0]})."
        yield (
            f"As moves make the ARI a poor guide, we took the typical {gamma}, which "
            f"gained {own} bits per held-out edge against {theirs} at γ = {other.resolution:g}."
        )
    else:
        best, own = figures_of(top.score, chosen.score)
        yield f"{among}, γ = {top.resolution:g} had the highest score ({best})."
        yield (
            f"Among the values that scored about as well, we took γ = {chosen.resolution:g} (score "
            f"{own}), as ties go to the value nearest to the starting γ of {decision.start:g}."
        )


def of_mismatch(rejection: Rejection) -> str:
    whole, folds = math.exp(rejection.entropy), math.exp(rejection.entropy_of_folds)
    return (
        f"the effective number of communities was {whole:,.1f} on the whole network, but "
        f"{folds:,.1f} in the folds"
    )
