"""What `auto=True` chose and what it doubts, in sentences."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nx_multiplex_gf.choice import scales
from nx_multiplex_gf.choice.candidates import Given
from nx_multiplex_gf.choice.choose import Chosen
from nx_multiplex_gf.choice.groups import NOISE_WEIGHT
from nx_multiplex_gf.choice.known import Known
from nx_multiplex_gf.choice.trials import FIRM, STRUCTURE, Trial, linked_units
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.solvers.settings import Settings

_FEWEST_JOINED = 100
"""With fewer couples of nodes joined, even plain structure may not stand out from chance."""
_MOSTLY = 0.75
"""The share of the labels left out that should come back."""
_FAR_MORE = 3
"""The sum of the layers is worth a look if it has this many times the merit."""


def n_sizeable(found: Partition) -> int:
    """The communities that are more than a few strays."""
    sizes = np.bincount(found.labels[linked_units(found.graph._supra)])
    return Known(found.n_communities, None).n_sizeable(sizes)


@dataclass(frozen=True, eq=False)
class Account:
    found: Partition
    chosen: Chosen
    given: Given
    settings: Settings

    @cached_property
    def layer_groups(self) -> list[list[Hashable]]:
        group, layers = self.chosen.candidate.groups.group, self.found.graph.layers
        numbers = dict.fromkeys(group.tolist())
        return [[layers[layer] for layer in np.flatnonzero(group == n)] for n in numbers]

    @cached_property
    def is_chance(self) -> bool:
        """Whether the edges were enough to show structure, and showed none."""
        trials = self.chosen.trials
        return bool(trials) and not scales.has_structure(trials) and not self._is_tiny

    @cached_property
    def _is_tiny(self) -> bool:
        supra = self.found.graph._supra
        if np.count_nonzero(np.bincount(supra.node_of, supra.degree)) > 2 * _FEWEST_JOINED:
            return False
        return (supra.replicas @ abs(supra.intra) @ supra.replicas.T).nnz < 2 * _FEWEST_JOINED

    def sentences(self) -> Iterator[str]:
        yield from self._of_weights()
        yield from self._of_layers()
        yield self._of_resolution()
        yield from self._of_result()

    def doubts(self) -> Iterator[str]:
        trial, duel = self.chosen.trial, self.chosen.duel
        if trial is None or not scales.has_structure(self.chosen.trials):
            yield f"The communities may mean nothing, as {self._why_unchecked()}."
        elif self.settings.n_communities is None and self.settings.fixed is None:
            yield from self._doubts_of_scale(trial)
        if trial is not None:
            yield from self._doubts_of_knowledge(trial)
        is_layered = self.chosen.candidate.coupled_as != "sum"
        if duel and is_layered and duel.pooled > _FAR_MORE * duel.layered:
            yield (
                "The sum of the layers has other, stronger communities, which follow the layers "
                "that nodes are in; omega=inf with null_model='pooled' finds them."
            )

    def _doubts_of_scale(self, trial: Trial) -> Iterator[str]:
        if trial.surprise < STRUCTURE:
            yield "At this γ, the communities hardly predict the edges that were left out."
        elif trial.recurrence < FIRM:
            yield (
                "The communities are not firm: without a quarter of the edges they come out "
                f"differently (adjusted Rand index {trial.recurrence:.2f})."
            )
        if self.given.resolution is None and (rival := scales.rival(self.chosen.trials, trial)):
            yield (
                f"Another scale is about as good: γ = {rival.resolution:g}, with about "
                f"{rival.n_communities:,.0f} communities. It is among the scales offered."
            )

    def _doubts_of_knowledge(self, trial: Trial) -> Iterator[str]:
        count = self.settings.n_communities
        if count and self.settings.fixed is None and 0 < (real := n_sizeable(self.found)) < count:
            yield (
                f"The network shows only {real:,} of the {count:,} communities asked for; the "
                "others are a few stray nodes."
            )
        if trial.misses > (1 - _MOSTLY) * trial.n_asked:
            yield (
                f"The communities follow the given labels poorly: {trial.misses:,.0f} of "
                f"{trial.n_asked:,.0f} labels that were left out did not come back."
            )

    def _why_unchecked(self) -> str:
        if not self.chosen.trials:
            return "there is no positive edge to choose by"
        if self._is_tiny:
            return "there are too few edges to tell communities from chance"
        return "no communities predict unseen edges better than chance"

    def _of_weights(self) -> Iterator[str]:
        candidate, layers = self.chosen.candidate, self.found.graph.layers
        if candidate.evened:
            yield (
                "Each edge was divided by the geometric mean of its ends' degrees in its layer, "
                "so that no hub or dense layer outweighs the rest."
            )
        elif self.chosen.trials:
            yield "The edges kept their weights, in units of their layer's mean."
        if candidate.negative_factor < 1:
            yield (
                f"Negative edges were multiplied by {candidate.negative_factor:g}, to weigh an "
                "eighth of the positive ones."
            )
        if noise := [layers[layer] for layer in np.flatnonzero(candidate.groups.is_noise)]:
            yield (
                f"{'Layer' if len(noise) == 1 else 'Layers'} {listing(noise)} agreed with no "
                f"other layer, and got the weight {NOISE_WEIGHT:g}."
            )

    def _of_layers(self) -> Iterator[str]:
        if len(self.found.graph.layers) == 1:
            return
        if len(groups := self.layer_groups) > 1:
            names = "; ".join(listing(each, 4) for each in groups[:6]) + "; …" * (len(groups) > 6)
            count = len(groups)
            yield f"The layers fall into {count} unrelated groups, which were uncoupled: {names}."
        omega, duel = f"ω = {self.found.omega:g}", self.chosen.duel
        if self.given.omega is not None:
            yield f"{omega} was given."
        if self.chosen.candidate.coupled_as == "sum":
            why = "kept apart, they predict the edges left out no better"
            if duel and duel.only_the_sum_tells:
                why = "no single layer holds the communities"
            yield f"The layers were added up ({omega}, with the pooled null model), as {why}."
            return
        if duel and duel.shows_change:
            yield "Nodes change community: allowing that predicts the edges left out better."
        if self.given.omega is None:
            yield omega + _COUPLED_AS[self.chosen.candidate.coupled_as]

    def _of_resolution(self) -> str:
        found, trial, trials = self.found, self.chosen.trial, self.chosen.trials
        gamma = "γ by layer" if isinstance(found.resolution, tuple) else f"γ = {found.resolution:g}"
        if self.given.resolution is not None:
            return f"{gamma} was given."
        if trial and trial.n_asked:
            return (
                f"{gamma} did best of {len(trials)} values in cross-validation on the given "
                f"labels: {trial.n_asked - trial.misses:,.0f} of {trial.n_asked:,.0f} came back."
            )
        if trial and (count := self.settings.n_communities):
            return f"{gamma} did best of the values that give about {count:,} communities."
        if trial is None or not scales.has_structure(trials):
            return f"{gamma} could not be checked, as {self._why_unchecked()}."
        return (
            f"{gamma} did best of {len(trials)} values in cross-validation on the edges: its "
            f"communities recur (adjusted Rand index {trial.recurrence:.2f}) and tell "
            f"{trial.information:.2g} bits about an edge that was left out."
        )

    def _of_result(self) -> Iterator[str]:
        found, supra = self.found, self.found.graph._supra
        has_edge = np.bincount(found.labels, supra.degree) > 0
        count, n_idle = int(has_edge.sum()), len(np.unique(supra.node_of[~has_edge[found.labels]]))
        noun = "community" if count == 1 else "communities"
        yield f"That gave {count:,} {noun}, with Q = {found.modularity:.3f}."
        if n_idle:
            nodes = (
                "node has no edge, and stands" if n_idle == 1 else "nodes have no edge, and stand"
            )
            yield f"{n_idle:,} more {nodes} apart."


_COUPLED_AS = {
    "views": " ties the layers as views of the same groups: a node's edges within one are too "
    "clustered to show that it changes community.",
    "fitted": " was fitted to how often nodes keep their community from layer to layer (Pamfil "
    "et al., 2019).",
    "unrelated": ", as no node has edges that count in two coupled layers.",
}
