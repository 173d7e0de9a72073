"""Leiden's refinement phase, and the connected components of communities."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import BoolArray
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph, is_parallel, singletons
from nx_multiplex_gf.solvers.leiden.labels import group_members, renumber
from nx_multiplex_gf.solvers.leiden.local_move import (
    NeighbourWeights,
    Rules,
    add_link,
    draw,
    visiting_order,
)
from nx_multiplex_gf.solvers.leiden.volumes import Volumes, add_volume, expected_link, new_volumes
from nx_multiplex_gf.solvers.runtime.arrays import (
    Indices,
    Rows,
    flags,
    identity,
    indices,
    longest_row,
    prefetch_rows,
    reals,
)
from nx_multiplex_gf.solvers.runtime.jit import inlined, kernel, loop
from nx_multiplex_gf.solvers.runtime.workers import Workers, ranges

_GAIN_JITTER = 0.5
"""A gain is cut by a random share up to this, so that each iteration tries other subcommunities."""
_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


class Refinement(NamedTuple):
    """Subcommunities as they grow. They go by place, so two communities share no cache line."""

    labels: Indices
    first_place: Indices
    """By community."""
    place: Indices
    """By vertex: where it stands in the order of the communities."""
    subcommunities: Indices
    """A subcommunity has its founder's place as its number."""
    volumes: Volumes
    joined: BoolArray


@kernel
def _new_state(graph: AggregateGraph, labels: Indices) -> Refinement:
    size, (first_place, members) = len(labels), group_members(labels)
    place = indices(size)
    for at in range(size):
        place[members[at]] = at
    volumes = new_volumes(graph, place, size)
    return Refinement(labels, first_place, place, identity(size), volumes, flags(size))


@inlined
def _gather_links(
    edges: Rows, state: Refinement, vertex: np.uint32, links: NeighbourWeights
) -> np.uint64:
    """A lone vertex's links to the subcommunities of its community."""
    own, label, n_touched = state.place[vertex], state.labels[vertex], np.uint64(0)
    first, end = state.first_place[label], state.first_place[label + np.uint32(1)]
    for entry in range(edges.start[vertex], edges.start[vertex + 1]):
        other = state.place[edges.column[entry]]
        subcommunity = state.subcommunities[other if (first <= other) & (other < end) else own]
        n_touched = add_link(links, n_touched, subcommunity, edges.value[entry])
    links.weight[own] = 0.0
    return n_touched


@inlined
def _join_subcommunity(
    graph: AggregateGraph,
    state: Refinement,
    vertex: np.uint32,
    links: NeighbourWeights,
    rules: Rules,
) -> None:
    """A vertex that is still alone joins the best subcommunity of its community, if that gains."""
    own = state.place[vertex]
    if state.joined[own] or rules.stop[0]:
        return
    best, to_beat, volumes = own, 0.0, state.volumes
    for turn in range(_gather_links(graph.edges, state, vertex, links)):
        subcommunity = links.touched[turn]
        link, links.weight[subcommunity] = links.weight[subcommunity], 0.0
        if link > to_beat:
            share = 1 - _GAIN_JITTER * draw(rules.random)
            if share * link > to_beat:
                gain = share * (link - expected_link(volumes, graph.factors, vertex, subcommunity))
                if gain > to_beat:
                    best, to_beat = subcommunity, gain
    if best != own:
        state.subcommunities[own], state.joined[best] = best, True
        add_volume(volumes, graph.factors, vertex, best, 1.0)


@loop
def _grow_serially(
    graph: AggregateGraph, state: Refinement, links: NeighbourWeights, order: Indices, rules: Rules
) -> None:
    for turn in range(len(order)):
        _join_subcommunity(graph, state, order[turn], links, rules)


@kernel
def _numbered(state: Refinement) -> Indices:
    """By vertex. They are numbered by community, so that neighbours at the next graph lie close."""
    size, count = len(state.place), 0
    number, subcommunities = indices(size), indices(size)
    for place in range(size):
        number[place] = count
        count += state.subcommunities[place] == place
    for vertex in range(size):
        subcommunities[vertex] = number[state.subcommunities[state.place[vertex]]]
    return subcommunities


@kernel
def refine_serially(graph: AggregateGraph, labels: Indices, rules: Rules) -> Indices:
    size, state = len(labels), _new_state(graph, labels)
    links = NeighbourWeights(reals(size), indices(longest_row(graph.edges) + 1))
    _grow_serially(graph, state, links, visiting_order(size, rules.random), rules)
    return _numbered(state)


@inlined
def _root(parent: Indices, vertex: np.uint32) -> np.uint32:
    while parent[vertex] != vertex:
        parent[vertex] = parent[parent[vertex]]
        vertex = parent[vertex]
    return vertex


@inlined
def _unite(parent: Indices, first: np.uint32, second: np.uint32) -> None:
    if parent[first] != parent[second]:
        first, second = _root(parent, first), _root(parent, second)
        parent[first] = parent[second] = first if first < second else second


@loop
def _unite_along_edges(
    graph: AggregateGraph, labels: Indices, parent: Indices, vertices: Indices
) -> None:
    """Join each of `vertices` to its neighbours in its community. A negative edge is no link."""
    edges = graph.edges
    for turn in range(len(vertices)):
        prefetch_rows(edges, vertices, turn)
        vertex = vertices[turn]
        for entry in range(edges.start[vertex], edges.start[vertex + 1]):
            other = edges.column[entry]
            if other < vertex and edges.value[entry] > 0 and labels[other] == labels[vertex]:
                _unite(parent, vertex, other)


@kernel
def _components(graph: AggregateGraph, labels: Indices, parent: Indices) -> Indices:
    """The components of each community, once `parent` holds the links by edges.

    All vertices that the null model pulls count as linked. Taking the components apart never
    raises the energy.
    """
    cliques, latest = graph.cliques, indices(graph.n_cliques)
    pulled = indices(len(graph.pull))  # by label: the last such vertex, plus one
    for vertex in range(len(graph.pull)):
        if graph.pull[vertex] > 0:
            if pulled[labels[vertex]]:
                _unite(parent, np.uint32(vertex), np.uint32(pulled[labels[vertex]] - 1))
            pulled[labels[vertex]] = vertex + 1
    members = group_members(labels)[1]
    for place in range(len(labels) if graph.n_cliques else 0):
        member = members[place]
        for entry in range(cliques.start[member], cliques.start[member + 1]):
            seen = latest[cliques.column[entry]]  # the last vertex with a replica, plus one
            if seen and labels[seen - 1] == labels[member]:
                _unite(parent, member, np.uint32(seen - 1))
            latest[cliques.column[entry]] = member + 1
    for vertex in range(len(labels)):
        parent[vertex] = _root(parent, np.uint32(vertex))
    renumber(parent)
    return parent


def _by_community(
    task: Callable[[Indices], None],
    graph: AggregateGraph,
    groups: tuple[Indices, Indices],
    workers: Workers,
) -> None:
    """Give `task` the members of a few communities at a time, whose state then fits the cache."""
    start, members = groups
    spans = ranges(start * (len(graph.edges.value) / graph.size), workers)
    workers.fork_join(lambda span: task(members[start[span[0]] : start[span[1]]]), spans)


@loop
def _grow_in_parallel(
    graph: AggregateGraph,
    state: Refinement,
    links: NeighbourWeights,
    order: Indices,
    rules: Rules,
    seed: np.uint64,
) -> None:
    for turn in range(len(order)):
        prefetch_rows(graph.edges, order, turn)
        prefetch_rows(graph.factors, order, turn)
        rules.random[0] = seed + order[turn] * _SCRAMBLE  # the same draws in any thread
        _join_subcommunity(graph, state, order[turn], links, rules)


def _shuffled_members(labels: Indices, rules: Rules) -> tuple[Indices, Indices]:
    order = visiting_order(len(labels), rules.random)
    start, turns = group_members(labels.take(order))
    return start, order.take(turns)


def refine(
    graph: AggregateGraph, labels: Indices, rules: Rules, workers: Workers | None = None
) -> Indices:
    """Well-connected subcommunities: each vertex that is still alone joins one in its community.

    They grow along `edges` only. The search joins the replicas of a node in a step of its own.
    """
    if workers is None or not is_parallel(graph):
        return refine_serially(graph, labels, rules)
    return _refine_in_parallel(graph, labels, rules, workers)


def _refine_in_parallel(
    graph: AggregateGraph, labels: Indices, rules: Rules, workers: Workers
) -> Indices:
    """No subcommunity spans two communities, so each thread takes some whole communities."""
    state = _new_state(graph, labels)
    if len(state.volumes.key):  # threads cannot share a hash map
        return refine_serially(graph, labels, rules)
    weight, room = np.zeros(graph.size), longest_row(graph.edges) + 1

    def grow(order: Indices) -> None:
        links = NeighbourWeights(weight, np.empty(room + 16, np.uint32))
        own = rules._replace(random=np.zeros(16, np.uint64))  # both on cache lines of their own
        _grow_in_parallel(graph, state, links, order, own, np.uint64(rules.random[0]))

    _by_community(grow, graph, _shuffled_members(labels, rules), workers)
    return _numbered(state)


def connected_components(graph: AggregateGraph, labels: Indices, workers: Workers) -> Indices:
    parent = singletons(graph)
    unite = partial(_unite_along_edges, graph, labels, parent)
    _by_community(unite, graph, group_members(labels), workers)
    return _components(graph, labels, parent)
