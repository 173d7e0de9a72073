"""Splitting communities. No part spans two, so each thread takes some whole communities."""

from collections.abc import Callable
from functools import partial

import numpy as np

from nx_multiplex_gf.solvers.leiden import splits
from nx_multiplex_gf.solvers.leiden.levels import Level, singletons
from nx_multiplex_gf.solvers.leiden.moves import Links, Rules, visiting_order
from nx_multiplex_gf.solvers.leiden.splits import Growth, join_a_part
from nx_multiplex_gf.solvers.runtime.arrays import Indices, longest_row
from nx_multiplex_gf.solvers.runtime.jit import loop
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.threaded.shares import is_worth_sharing

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


def _by_community(
    task: Callable[[Indices], None], level: Level, labels: Indices, order: Indices, workers: Workers
) -> None:
    """Give `task` each thread's vertices, in `order`. Shares follow the communities' numbers."""
    team = workers.team_for(len(level.edges.value) / 10)
    if len(team) == 1:
        workers.share(task, [order])
        return
    sizes = np.bincount(labels)
    owner = ((np.cumsum(sizes) - sizes / 2) * len(team) / level.size).astype(np.uint16)
    by_place = owner[labels[order]]
    workers.share(lambda own: task(order[by_place == own]), team)


@loop
def _grow(
    level: Level, growth: Growth, links: Links, order: Indices, rules: Rules, seed: np.uint64
) -> None:
    for vertex in order:
        rules.random[0] = seed + vertex * _SCRAMBLE  # the same draws in any thread
        join_a_part(level, growth, vertex, links, rules)


def well_connected_parts(level: Level, labels: Indices, rules: Rules, workers: Workers) -> Indices:
    if not is_worth_sharing(level) or len((growth := splits.new_growth(level, labels)).volumes.key):
        return splits.well_connected_parts(level, labels, rules)  # threads cannot share a hash map
    weight, room = np.zeros(level.size), longest_row(level.edges) + 1

    def grow(order: Indices) -> None:
        links = Links(weight, np.empty(room + 16, np.uint32))
        own = rules._replace(random=np.zeros(16, np.uint64))  # on a cache line of its own
        _grow(level, growth, links, order, own, np.uint64(rules.random[0]))

    _by_community(grow, level, labels, visiting_order(level.size, rules.random), workers)
    return splits.grown_parts(growth)


def connected_parts(level: Level, labels: Indices, workers: Workers) -> Indices:
    parent = singletons(level)
    unite = partial(splits.unite_along_edges, level, labels, parent)
    _by_community(unite, level, labels, singletons(level), workers)
    return splits.components(level, labels, parent)
