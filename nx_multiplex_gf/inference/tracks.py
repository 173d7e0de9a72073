"""Tracks: the replicas of one node that are coupled, in the order of time if they have one."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray, Timeline
from nx_multiplex_gf.solvers.runtime.jit import loop

MOST_LABELS = 16
"""A track is cut before it holds more communities, which keeps the cost linear in its length."""


class Layout(NamedTuple):
    """For each node-layer pair, its track and its time. Without times, the layers have no order."""

    track: IntArray
    time: IntArray | None = None
    is_fixed: bool = False
    """Whether a track has one community throughout."""


class Tracks(NamedTuple):
    pairs: IntArray
    start: IntArray
    """Where each track begins in `pairs`, and then their number."""
    gap: FloatArray
    """For each of `pairs`, the steps of time since the one before: 1 without times."""
    is_chain: bool


def layout_of(supra: Supra, timeline: Timeline | None) -> Layout:
    coupling, node, layer = supra.coupling, supra.node_of.astype(np.int64), supra.layer_of
    if coupling.is_infinite:
        return Layout(node, None, True)
    if timeline is not None:
        return Layout(timeline.chain[layer] * supra.n_nodes + node, timeline.time[layer])
    if coupling.by_pair is not None:
        return Layout(connected_components(coupling.by_pair)[1].astype(np.int64))
    if coupling.custom is not None:
        return Layout(
            connected_components(coupling.custom)[1][layer] * np.int64(supra.n_nodes) + node
        )
    return Layout(node)


def make_tracks(layout: Layout, included: BoolArray, labels: IntArray) -> Tracks:
    pairs = np.flatnonzero(included)
    if layout.time is None:
        pairs = pairs[np.argsort(layout.track[pairs], kind="stable")]
        gap = np.ones(len(pairs))
    else:
        pairs = pairs[np.lexsort((layout.time[pairs], layout.track[pairs]))]
        gap = np.diff(layout.time[pairs], prepend=0).clip(1).astype(float)
    begins = np.diff(layout.track[pairs], prepend=-1) != 0
    _cut(begins, labels[pairs], np.full(labels.max() + 1, -1))
    return Tracks(
        pairs, np.append(np.flatnonzero(begins), len(pairs)), gap, layout.time is not None
    )


@loop
def _cut(begins: BoolArray, labels: IntArray, last_seen_in: IntArray) -> None:
    track, count = 0, 0
    for place in range(len(begins)):
        if begins[place] or (count == MOST_LABELS and last_seen_in[labels[place]] != track):
            begins[place], track, count = True, place, 0
        count += last_seen_in[labels[place]] != track
        last_seen_in[labels[place]] = track
