"""Whether to add the layers up, or to keep them apart."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.choice.candidates import held
from nx_multiplex_gf.choice.folds import inside_by_chance
from nx_multiplex_gf.choice.trials import STRUCTURE, Folds, Trial
from nx_multiplex_gf.core.reshape import positive_part
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.objective.terms import edges_inside

AHEAD = 1.05
"""A challenger must be this many times as good as the leader. Less is the noise of the folds."""
_OVERWHELMING = 10
"""The sum gains a few times in merit just from who is in which layer. More is in no layer."""
_REAL_CHANGE = 4.0
"""In standard errors. It is high because the edges of one node are not quite independent."""


class Duel(NamedTuple):
    layered: float
    summed: float
    """The two merits on the same edges left out, against each layer's own degrees."""
    pooled: float
    """The merit of the sum against pooled degrees, or 0 if that is no more than chance."""
    change: float
    """By how many standard errors it helps to let nodes change community."""

    @property
    def shows_change(self) -> bool:
        return self.change > _REAL_CHANGE

    @property
    def only_the_sum_tells(self) -> bool:
        return self.pooled > _OVERWHELMING * self.layered

    @property
    def favours_layers(self) -> bool:
        if self.only_the_sum_tells:
            return False
        return self.pooled == 0 or self.shows_change or self.layered > AHEAD * self.summed


def duel_of(supra: Supra, folds: Folds, layered: Trial, summed: Trial) -> Duel:
    """`supra` and `folds` are those of the layered candidate, and all labels go by pair."""
    real = _beyond_eras(supra, summed.found[0]) if supra.coupling.kind == "ordinal" else 1.0
    # Information goes by the square of the excess over chance.
    pooled = summed.merit * real**2 if summed.surprise * real >= STRUCTURE else 0.0
    change = 0.0
    if not supra.coupling.is_infinite:
        change = folds.held_out.lead(layered.found, [held(supra, x) for x in layered.found])
    return Duel(layered.merit, folds.rescored(summed).merit, pooled, change)


def _beyond_eras(supra: Supra, labels: IntArray) -> float:
    """The share of the communities' excess weight that is not due to nodes coming and going.

    A node is taken to be there from its first edge to its last, and as active throughout.
    """
    supra = positive_part(supra).with_null_model("pooled")
    supra = supra.with_coupling(supra.coupling.with_omega(1.0))
    busy, layer, node = supra.degree > 0, supra.layer_of, supra.node_of
    first, last = np.full(supra.n_nodes, supra.n_layers), np.full(supra.n_nodes, -1)
    np.minimum.at(first, node[busy], layer[busy])
    np.maximum.at(last, node[busy], layer[busy])
    is_there, always = (first[node] <= layer) & (layer <= last[node]), supra.null_parts[0]
    exposure = supra.replicas @ (
        is_there * supra.layer_strength[layer] / supra.layer_strength.sum()
    )
    rate = is_there / np.maximum(exposure, 1e-12)[node]
    living = always._replace(sent=always.sent * rate, received=always.received * rate)
    volumes = np.bincount(labels, supra.degree)
    inside, anyhow = edges_inside(supra, labels), volumes @ (volumes / volumes.sum())
    excess = inside - inside_by_chance(supra, living, labels)
    return float(np.clip(excess / (inside - anyhow), 0, 1)) if inside > anyhow else 1.0
