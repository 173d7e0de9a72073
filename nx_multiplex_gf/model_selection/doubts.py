"""What is doubtful in a model selection, in sentences that come from its record."""

import math
from collections.abc import Iterator

from nx_multiplex_gf.model_selection import thresholds
from nx_multiplex_gf.model_selection.record import Decision, Record
from nx_multiplex_gf.model_selection.text import figures_of, of_mismatch


def doubts(record: Record) -> Iterator[str]:
    """What a reader should know before trusting the result."""
    if not (record.is_applied or record.cohort):
        yield from _doubts(record)
        return
    where = "In the earlier selection" if record.is_applied else "In this network's own selection"
    yield from (f"{where}: {doubt[0].lower()}{doubt[1:]}" for doubt in _doubts(record))
    if not record.is_applied and record.decision and record.has_structure and record.resolution:
        yield from _doubts_of_shared_resolution(record, record.decision, record.resolution)


def _doubts_of_shared_resolution(record: Record, own: Decision, gamma: float) -> Iterator[str]:
    near = min(record.scan, key=lambda each: abs(math.log(each.resolution / gamma)))
    if near.score < thresholds.ABOUT_AS_GOOD * own.evaluation.score:
        best, shared = figures_of(own.evaluation.score, near.score)
        yield (
            f"The shared γ = {gamma:g} suits this network less than γ = "
            f"{own.evaluation.resolution:g}, which scored {best} in its own selection, against "
            f"{shared} at γ = {near.resolution:g}."
        )


def _doubts(record: Record) -> Iterator[str]:
    if record.decision is None:
        yield "The communities may mean nothing, as there is no positive edge to test them on."
        return
    chosen, is_free = record.decision.evaluation, not (record.n_communities or record.has_labels)
    if record.is_too_small:
        yield "The communities may mean nothing, as there are too few edges to test them."
    elif not record.has_structure:
        yield (
            "The communities may mean nothing: at no value of γ did the selected model predict "
            f"held-out edges better than chance (z < {thresholds.STRUCTURE_Z:g})."
        )
    elif is_free:
        yield from _doubts_of_scale(record, record.decision)
    if record.n_communities and 0 < (record.n_sizeable or 0) < record.n_communities:
        yield (
            f"The result has only {record.n_sizeable:,} of the {record.n_communities:,} "
            "communities asked for, if tiny ones are not counted."
        )
    if chosen.n_missed > (1 - thresholds.LEAST_LABELS_RECOVERED) * chosen.n_labels:
        yield (
            f"The communities follow the given labels poorly: {chosen.n_missed:,.0f} of "
            f"{chosen.n_labels:,.0f} held-out labels were not recovered."
        )
    if record.pooled_lead:
        aggregate, multilayer = figures_of(*record.pooled_lead)
        yield (
            f"Under the pooled null model, the aggregate network scored {aggregate}, against "
            f"{multilayer} for the multilayer model. Its communities may follow the layers that "
            "nodes are active in; omega=inf with null_model='pooled' finds them."
        )


def _doubts_of_scale(record: Record, decision: Decision) -> Iterator[str]:
    chosen = decision.evaluation
    if chosen.z_score < thresholds.STRUCTURE_Z:
        yield (
            "At this γ, the partitions of the folds predicted held-out edges no better than chance "
            f"(z = {chosen.z_score:.1f})."
        )
    elif chosen.ari < thresholds.STABLE_ARI:
        yield (
            "The communities are unstable: the partitions of different folds had a mean adjusted "
            f"Rand index of only {chosen.ari:.2f}."
        )
    if record.mismatch:
        yield f"The scores may not hold for this result, as {of_mismatch(record.mismatch)}."
    if (other := record.runner_up) and "resolution" not in record.given:
        theirs, ours = figures_of(other.score, chosen.score)
        yield (
            f"Another scale is about as good: γ = {other.resolution:g} scored {theirs} in "
            f"cross-validation, against {ours} for γ = {chosen.resolution:g}."
        )
