"""Splitting communities: into well-connected parts, and into connected components."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import BoolArray
from nx_multiplex_gf.solvers.leiden.labels import group_members, renumber
from nx_multiplex_gf.solvers.leiden.levels import Level
from nx_multiplex_gf.solvers.leiden.moves import Links, Rules, add_link, draw, visiting_order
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

_NOISE = 0.5
"""A gain is cut by a random share up to this, so that each pass tries other parts."""


class Growth(NamedTuple):
    """Parts as they grow. They go by place, so that two communities share no line of the cache."""

    labels: Indices
    first_place: Indices
    """By community."""
    place: Indices
    """By vertex: where it stands in the order of the communities."""
    parts: Indices
    """A part has its founder's place as its number."""
    volumes: Volumes
    joined: BoolArray


@kernel
def new_growth(level: Level, labels: Indices) -> Growth:
    size, (first_place, members) = len(labels), group_members(labels)
    place = indices(size)
    for at in range(size):
        place[members[at]] = at
    volumes = new_volumes(level, place, size)
    return Growth(labels, first_place, place, identity(size), volumes, flags(size))


@inlined
def _gather_links(edges: Rows, growth: Growth, vertex: np.uint32, links: Links) -> np.uint64:
    """A lone vertex's links to the parts of its community."""
    own, label, n_touched = growth.place[vertex], growth.labels[vertex], np.uint64(0)
    first, end = growth.first_place[label], growth.first_place[label + np.uint32(1)]
    for entry in range(edges.start[vertex], edges.start[vertex + 1]):
        other = growth.place[edges.column[entry]]
        part = growth.parts[other if (first <= other) & (other < end) else own]
        n_touched = add_link(links, n_touched, part, edges.value[entry])
    links.weight[own] = 0.0
    return n_touched


@inlined
def join_a_part(
    level: Level, growth: Growth, vertex: np.uint32, links: Links, rules: Rules
) -> None:
    """A vertex that is still alone joins the best part of its community, if that gains."""
    own = growth.place[vertex]
    if growth.joined[own] or rules.stop[0]:
        return
    best, to_beat, volumes = own, 0.0, growth.volumes
    for turn in range(_gather_links(level.edges, growth, vertex, links)):
        part = links.touched[turn]
        link, links.weight[part] = links.weight[part], 0.0
        if link > to_beat:
            share = 1 - _NOISE * draw(rules.random)
            if share * link > to_beat:
                worth = share * (link - expected_link(volumes, level.factors, vertex, part))
                if worth > to_beat:
                    best, to_beat = part, worth
    if best != own:
        growth.parts[own], growth.joined[best] = best, True
        add_volume(volumes, level.factors, vertex, best, 1.0)


@loop
def _grow_parts(level: Level, growth: Growth, links: Links, order: Indices, rules: Rules) -> None:
    for turn in range(len(order)):
        join_a_part(level, growth, order[turn], links, rules)


@kernel
def grown_parts(growth: Growth) -> Indices:
    """By vertex. They are numbered by community, so that neighbours at the next level lie close."""
    size, count = len(growth.place), 0
    number, parts = indices(size), indices(size)
    for place in range(size):
        number[place] = count
        count += growth.parts[place] == place
    for vertex in range(size):
        parts[vertex] = number[growth.parts[growth.place[vertex]]]
    return parts


@kernel
def well_connected_parts(level: Level, labels: Indices, rules: Rules) -> Indices:
    """Leiden's refinement: each vertex that is still alone joins a part of its community.

    Parts grow along `edges` only. The search ties the copies of a node in a step of its own.
    """
    size, growth = len(labels), new_growth(level, labels)
    links = Links(reals(size), indices(longest_row(level.edges) + 1))
    _grow_parts(level, growth, links, visiting_order(size, rules.random), rules)
    return grown_parts(growth)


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
def unite_along_edges(level: Level, labels: Indices, parent: Indices, vertices: Indices) -> None:
    """Join each of `vertices` to its neighbours in its community. A negative edge is no link."""
    edges = level.edges
    for turn in range(len(vertices)):
        prefetch_rows(edges, vertices, turn)
        vertex = vertices[turn]
        for entry in range(edges.start[vertex], edges.start[vertex + 1]):
            other = edges.column[entry]
            if other < vertex and edges.value[entry] > 0 and labels[other] == labels[vertex]:
                _unite(parent, vertex, other)


@kernel
def components(level: Level, labels: Indices, parent: Indices) -> Indices:
    """The components of each community, once `parent` holds the links by edges.

    All vertices that the null model pulls count as linked. Taking the components apart never
    raises the energy.
    """
    cliques, latest = level.cliques, indices(level.n_cliques)
    pulled = indices(len(level.pull))  # by label: the last such vertex, plus one
    for vertex in range(len(level.pull)):
        if level.pull[vertex] > 0:
            if pulled[labels[vertex]]:
                _unite(parent, np.uint32(vertex), np.uint32(pulled[labels[vertex]] - 1))
            pulled[labels[vertex]] = vertex + 1
    members = group_members(labels)[1]
    for place in range(len(labels) if level.n_cliques else 0):
        member = members[place]
        for entry in range(cliques.start[member], cliques.start[member + 1]):
            seen = latest[cliques.column[entry]]  # the last vertex with a copy, plus one
            if seen and labels[seen - 1] == labels[member]:
                _unite(parent, member, np.uint32(seen - 1))
            latest[cliques.column[entry]] = member + 1
    for vertex in range(len(labels)):
        parent[vertex] = _root(parent, np.uint32(vertex))
    renumber(parent)
    return parent
