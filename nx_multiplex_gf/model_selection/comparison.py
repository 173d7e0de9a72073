"""Whether an alternative model is preferred to the best so far, and by which criterion."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.reshape import positive_part
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.model_selection import thresholds
from nx_multiplex_gf.model_selection.coupling import without_change
from nx_multiplex_gf.model_selection.cross_validation import CrossValidation
from nx_multiplex_gf.model_selection.held_out import inside_by_chance
from nx_multiplex_gf.model_selection.record import Criterion, Evaluation
from nx_multiplex_gf.objective.terms import edges_inside


class Verdict(NamedTuple):
    is_preferred: bool
    criterion: Criterion
    values: tuple[float, ...]


def compare_weights(
    aggregate: Evaluation, normalised: Evaluation, folds: CrossValidation
) -> Verdict:
    """The unnormalised aggregate must predict even the normalised edges of `folds` better."""
    aggregate = folds.rescore(aggregate)
    # Hubs make any partition stable, so a higher score is not enough.
    if aggregate.information <= thresholds.MARGIN * normalised.information:
        return Verdict(False, "information", (aggregate.information, normalised.information))
    scores = aggregate.score, normalised.score
    return Verdict(scores[0] > scores[1], "score", scores)


def pooled_score(supra: Supra, aggregate: Evaluation) -> float:
    """The aggregate's score against pooled degrees, or 0 if that is chance or node turnover."""
    is_temporal = supra.coupling.kind == "ordinal"
    real = share_beyond_turnover(supra, aggregate.partitions[0]) if is_temporal else 1.0
    # Information goes by the square of the excess over chance.
    return aggregate.score * real**2 if aggregate.z_score * real >= thresholds.STRUCTURE_Z else 0.0


def change_z(supra: Supra, folds: CrossValidation, multilayer: Evaluation) -> float | None:
    """How much better the partitions predict than they do with each node held in one community."""
    if supra.coupling.is_infinite:
        return None
    static = [without_change(supra, labels) for labels in multilayer.partitions]
    return folds.held_out.advantage(multilayer.partitions, static)


def compare_layers(
    folds: CrossValidation,
    multilayer: Evaluation,
    aggregate: Evaluation,
    pooled: float,
    change: float | None,
) -> Verdict:
    """`folds` are the multilayer model's, and `change` is its `change_z` if that is significant."""
    if pooled > thresholds.AGGREGATE_DOMINATES * multilayer.score:
        return Verdict(False, "pooled score", (multilayer.score, pooled))
    if change is not None:
        return Verdict(True, "change", (change,))
    if pooled == 0:
        return Verdict(True, "chance", ())
    scores = multilayer.score, folds.rescore(aggregate).score
    return Verdict(scores[0] > thresholds.MARGIN * scores[1], "score", scores)


def share_beyond_turnover(supra: Supra, labels: IntArray) -> float:
    """The share of the communities' excess weight that is not due to nodes coming and going.

    A node is taken to be present from its first edge to its last, and as active throughout.
    """
    supra = positive_part(supra).with_null_model("pooled")
    supra = supra.with_coupling(supra.coupling.with_omega(1.0))
    active, layer, node = supra.degree > 0, supra.layer_of, supra.node_of
    first, last = np.full(supra.n_nodes, supra.n_layers), np.full(supra.n_nodes, -1)
    np.minimum.at(first, node[active], layer[active])
    np.maximum.at(last, node[active], layer[active])
    is_present, pooled = (first[node] <= layer) & (layer <= last[node]), supra.null_parts[0]
    strength = supra.layer_strength
    exposure = supra.replicas @ (is_present * strength[layer] / strength.sum())
    rate = is_present / np.maximum(exposure, 1e-12)[node]
    degrees = pooled._replace(sent=pooled.sent * rate, received=pooled.received * rate)
    volumes = np.bincount(labels, supra.degree)
    inside, expected = edges_inside(supra, labels), volumes @ (volumes / volumes.sum())
    excess = inside - inside_by_chance(supra, degrees, labels)
    return float(np.clip(excess / (inside - expected), 0, 1)) if inside > expected else 1.0
