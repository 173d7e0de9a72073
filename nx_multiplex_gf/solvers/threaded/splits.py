"""Splitting communities. No part spans two, so each thread takes some whole communities."""

from collections.abc import Callable
from functools import partial

import numpy as np

from nx_multiplex_gf.solvers.leiden import splits
from nx_multiplex_gf.solvers.leiden.labels import group_members
from nx_multiplex_gf.solvers.leiden.levels import Level, singletons
from nx_multiplex_gf.solvers.leiden.moves import Links, Rules, visiting_order
from nx_multiplex_gf.solvers.leiden.splits import Growth, join_a_part
from nx_multiplex_gf.solvers.runtime.arrays import Indices, longest_row, prefetch_rows
from nx_multiplex_gf.solvers.runtime.jit import loop
from nx_multiplex_gf.solvers.runtime.workers import Workers, ranges
from nx_multiplex_gf.solvers.threaded.shares import is_worth_sharing

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


def _by_community(
    task: Callable[[Indices], None], level: Level, groups: tuple[Indices, Indices], workers: Workers
) -> None:
    """Give `task` the members of a few communities at a time, whose state then fits the cache."""
    start, members = groups
    spans = ranges(start * (len(level.edges.value) / level.size), workers)
    workers.share(lambda span: task(members[start[span[0]] : start[span[1]]]), spans)


@loop
def _grow(
    level: Level, growth: Growth, links: Links, order: Indices, rules: Rules, seed: np.uint64
) -> None:
    for turn in range(len(order)):
        prefetch_rows(level.edges, order, turn)
        prefetch_rows(level.factors, order, turn)
        rules.random[0] = seed + order[turn] * _SCRAMBLE  # the same draws in any thread
        join_a_part(level, growth, order[turn], links, rules)


def _shuffled_members(labels: Indices, rules: Rules) -> tuple[Indices, Indices]:
    order = visiting_order(len(labels), rules.random)
    start, turns = group_members(labels.take(order))
    return start, order.take(turns)


def well_connected_parts(level: Level, labels: Indices, rules: Rules, workers: Workers) -> Indices:
    if not is_worth_sharing(level) or len((growth := splits.new_growth(level, labels)).volumes.key):
        return splits.well_connected_parts(level, labels, rules)  # threads cannot share a hash map
    weight, room = np.zeros(level.size), longest_row(level.edges) + 1

    def grow(order: Indices) -> None:
        links = Links(weight, np.empty(room + 16, np.uint32))
        own = rules._replace(random=np.zeros(16, np.uint64))  # both on cache lines of their own
        _grow(level, growth, links, order, own, np.uint64(rules.random[0]))

    _by_community(grow, level, _shuffled_members(labels, rules), workers)
    return splits.grown_parts(growth)


def connected_parts(level: Level, labels: Indices, workers: Workers) -> Indices:
    parent = singletons(level)
    unite = partial(splits.unite_along_edges, level, labels, parent)
    _by_community(unite, level, group_members(labels), workers)
    return splits.components(level, labels, parent)
