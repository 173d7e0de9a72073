"""Communities along an ordinal chain: who moves, and where a community begins and ends."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import IntArray, Timeline


class Span(NamedTuple):
    """For each community, one end of its life. -1 is none."""

    layer: IntArray
    neighbour: IntArray
    """The community that most of its members in that layer are in, beyond that end."""


def steps(supra: Supra, timeline: Timeline) -> tuple[IntArray, IntArray]:
    """Each pair that has an edge, and the next copy of its node in its chain that has one."""
    pairs = np.flatnonzero(supra.degree > 0)
    node, layer = supra.node_of[pairs], supra.layer_of[pairs]
    track = timeline.chain[layer].astype(np.int64) * supra.n_nodes + node
    order = np.lexsort((timeline.time[layer], track))
    onward = np.diff(track[order]) == 0
    return pairs[order[:-1][onward]], pairs[order[1:][onward]]


def moves(supra: Supra, timeline: Timeline, labels: IntArray) -> tuple[IntArray, IntArray]:
    """The steps that change community, by the time at which they arrive."""
    before, after = steps(supra, timeline)
    moved = labels[before] != labels[after]
    before, after = before[moved], after[moved]
    order = np.lexsort((after, timeline.time[supra.layer_of[after]]))
    return before[order], after[order]


def life_spans(supra: Supra, timeline: Timeline, labels: IntArray) -> tuple[Span, Span]:
    """Where each community begins, and where it ends. Pairs with no edge do not count."""
    before, after = steps(supra, timeline)
    time = timeline.time[supra.layer_of]
    return _end(supra, labels, time, after, before), _end(supra, labels, -time, before, after)


def _end(supra: Supra, labels: IntArray, time: IntArray, own: IntArray, beyond: IntArray) -> Span:
    """The end at which `time` is least. A community with no edge at all goes by all its pairs."""
    order = np.lexsort((time, supra.degree == 0, labels))
    earliest = order[np.unique(labels[order], return_index=True)[1]]
    at_end = time[own] == time[earliest][labels[own]]
    neighbour = commonest(labels[own[at_end]], labels[beyond[at_end]], len(earliest))
    return Span(supra.layer_of[earliest], neighbour)


def commonest(groups: IntArray, values: IntArray, n_groups: int) -> IntArray:
    """Each group's commonest value, or -1; a tie goes to the lower."""
    width = np.int64(values.max(initial=0)) + 1
    keys, counts = np.unique(groups * width + values, return_counts=True)
    group, value = np.divmod(keys[np.argsort(-counts, kind="stable")], width)
    present, first = np.unique(group, return_index=True)
    winners = np.full(n_groups, -1)
    winners[present] = value[first]
    return winners
