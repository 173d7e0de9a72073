"""Local moves in rounds: found side by side on one state, and then made in order.

A move is made only if it gains even where every neighbour's move of that round turns against it,
so the energy falls just as surely as with serial moves.
"""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray
from nx_multiplex_gf.solvers.leiden import local_move
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph
from nx_multiplex_gf.solvers.leiden.labels import renumber
from nx_multiplex_gf.solvers.leiden.local_move import (
    MoveState,
    NeighbourWeights,
    Rules,
    chosen_move,
    relocate,
)
from nx_multiplex_gf.solvers.leiden.volumes import expected_link
from nx_multiplex_gf.solvers.runtime.arrays import Indices, prefetch_columns, prefetch_rows
from nx_multiplex_gf.solvers.runtime.jit import inlined, loop
from nx_multiplex_gf.solvers.runtime.task_queue import Team, close, finish, new_team, post, take
from nx_multiplex_gf.solvers.runtime.workers import Workers

_ROUNDS = 16
"""In a sweep. With fewer, too many neighbours move at once and undo each other's gains."""
_FEWEST_ENTRIES = 50_000
"""The last few vertices that are due move one by one."""
_ENTRIES_PER_TASK = 2_000
_CLEAR_GAIN = 1e-3
"""What is left of a gain must be this share of it, or it may be rounding."""
_CHECKS, _FIRST, _END, _PER_TASK = range(4)
"""What a team's step says: the kind of work, its places in the order, and how many a task has."""


class _Buffers(NamedTuple):
    """What each thread has to itself."""

    links: NeighbourWeights
    vertices: Indices


class _Proposals(NamedTuple):
    order: Indices
    due: BoolArray
    route: Indices
    """Vertices × 2: each one's community, and the one that it proposes to join."""
    gain: FloatArray
    """Half the fall in energy as first found, or 0 for no move."""
    link_gain: FloatArray
    """The least that the edges add to that."""


@inlined
def _null_cost(
    graph: AggregateGraph, state: MoveState, vertex: np.uint32, target: np.uint32
) -> float:
    """By how much the null model expects more of a vertex in `target` than at home."""
    factors, cost = graph.factors, 0.0
    for entry in range(factors.start[vertex], factors.start[vertex + 1]):
        cost += graph.signs[factors.column[entry]] * factors.value[entry] ** 2
    cost += expected_link(state.volumes, factors, vertex, target)
    return cost - expected_link(state.volumes, factors, vertex, state.labels[vertex])


@inlined
def _propose(
    graph: AggregateGraph,
    state: MoveState,
    proposals: _Proposals,
    vertex: np.uint32,
    links: NeighbourWeights,
    rules: Rules,
) -> None:
    target, gain, proposals.due[vertex] = chosen_move(graph, state, vertex, links, rules)
    if target != state.labels[vertex]:
        proposals.route[vertex, 1], proposals.gain[vertex] = target, gain / 2
        proposals.link_gain[vertex] = gain / 2 + _null_cost(graph, state, vertex, target)


@inlined
def _charge_conflicts(graph: AggregateGraph, proposals: _Proposals, vertex: np.uint32) -> None:
    """Make a mover's neighbours due, and charge a conflict of two moves to the later vertex."""
    edges, route, due = graph.edges, proposals.route, proposals.due
    home, target, loss = route[vertex, 0], route[vertex, 1], 0.0
    for entry in range(edges.start[vertex], edges.start[vertex + 1]):
        other, weight = edges.column[entry], edges.value[entry]
        before, after = route[other, 0], route[other, 1]
        if ((after != target) != (weight < 0)) & (not due[other]):
            due[other] = True  # threads write nothing but True here
        if (before != after) & (other < vertex):
            comes, goes = (after == target) + (before == home), (before == target) + (after == home)
            loss += max(weight * (goes - comes), 0.0)
    proposals.link_gain[vertex] -= loss


@inlined
def _list(proposals: _Proposals, step: IntArray, task: int, vertices: Indices) -> np.uint64:
    """Put in `vertices` a task's vertices that are due, or that propose a move, and count them."""
    first, count = step[_FIRST] + task * step[_PER_TASK], np.uint64(0)
    for vertex in proposals.order[first : min(first + step[_PER_TASK], step[_END])]:
        vertices[count] = vertex
        count += np.uint64(proposals.gain[vertex] != 0 if step[_CHECKS] else proposals.due[vertex])
    return count


@loop
def _work(
    graph: AggregateGraph,
    state: MoveState,
    proposals: _Proposals,
    team: Team,
    buffers: _Buffers,
    rules: Rules,
    leads: np.bool_,
) -> None:
    while True:
        task = take(team.queue, leads)
        if task < 0:
            return
        vertices = buffers.vertices[: _list(proposals, team.step, task, buffers.vertices)]
        for turn in range(len(vertices)):
            prefetch_rows(graph.edges, vertices, turn)
            if team.step[_CHECKS]:
                _charge_conflicts(graph, proposals, vertices[turn])
            else:
                prefetch_rows(graph.factors, vertices, turn)
                prefetch_columns(graph.edges, vertices, turn, state.labels)
                _propose(graph, state, proposals, vertices[turn], buffers.links, rules)
        finish(team.queue)


@inlined
def _may_move(
    graph: AggregateGraph, state: MoveState, vertex: np.uint32, target: np.uint32, rules: Rules
) -> bool:
    """Whether the moves before it in the round have left this one possible."""
    if state.size[target] == 0:
        return not rules.keep_count and state.unused[state.unused[-1] - 1] == target
    if rules.keep_count and state.size[state.labels[vertex]] == 1:
        return False
    return not (graph.anchored[vertex] and state.anchored[target])


@loop
def _commit(
    graph: AggregateGraph,
    state: MoveState,
    proposals: _Proposals,
    span: tuple[int, int],
    rules: Rules,
) -> float:
    lowered = 0.0
    for vertex in proposals.order[span[0] : span[1]]:
        if proposals.gain[vertex] == 0:
            continue
        target = proposals.route[vertex, 1]
        gain = proposals.link_gain[vertex] - _null_cost(graph, state, vertex, target)
        if gain > _CLEAR_GAIN * proposals.gain[vertex] and _may_move(
            graph, state, vertex, target, rules
        ):
            relocate(graph, state, vertex, target)
            lowered += 2 * gain
        else:
            proposals.due[vertex] = True
        proposals.route[vertex, 0] = proposals.route[vertex, 1] = state.labels[vertex]
        proposals.gain[vertex] = 0
    return lowered


@inlined
def _count(due: BoolArray) -> int:
    count = 0
    for vertex in range(len(due)):
        count += due[vertex]
    return count


@loop
def _lead(
    graph: AggregateGraph,
    state: MoveState,
    proposals: _Proposals,
    team: Team,
    buffers: _Buffers,
    rules: Rules,
) -> tuple[float, int]:
    """Sweeps, while many vertices are due. Returns the gain, and the visits that are left."""
    size, lowered = len(proposals.order), 0.0
    visits_left, n_due = rules.max_sweeps * size, size
    while visits_left > n_due // 2 and n_due * len(graph.edges.value) > _FEWEST_ENTRIES * size:
        work, before = n_due * len(graph.edges.value) // size, lowered
        team.step[_PER_TASK] = 1 + _ENTRIES_PER_TASK * size // work
        for turn in range(_ROUNDS if not rules.stop[0] else 0):
            span = turn * size // _ROUNDS, (turn + 1) * size // _ROUNDS
            team.step[_FIRST], team.step[_END] = span
            for checks_conflicts in range(2):
                team.step[_CHECKS] = checks_conflicts
                post(team.queue, 1 + (span[1] - span[0]) // team.step[_PER_TASK])
                _work(graph, state, proposals, team, buffers, rules, np.bool_(True))
            lowered += _commit(graph, state, proposals, span, rules)
        visits_left, n_due = (visits_left - n_due) * (lowered > before), _count(proposals.due)
    close(team.queue)
    return lowered, max(visits_left, 0)


def move_in_parallel(
    graph: AggregateGraph, labels: Indices, rules: Rules, workers: Workers
) -> float:
    """Move vertices in place. Returns a lower bound on the fall in energy."""
    state, size = local_move.new_state(graph, labels, rules), graph.size
    order, route = (
        local_move.visiting_order(size, rules.random),
        np.repeat(labels, 2).reshape(-1, 2),
    )
    proposals = _Proposals(order, np.ones(size, bool), route, np.zeros(size), np.empty(size))
    team = new_team()

    def run_thread(member: int) -> float:
        buffers = _Buffers(
            local_move.new_links(graph, state), np.empty(size // _ROUNDS + 1, np.uint32)
        )
        if member > 0:
            _work(graph, state, proposals, team, buffers, rules, np.False_)
            return 0.0
        lowered, visits = _lead(graph, state, proposals, team, buffers, rules)
        return lowered + local_move.work_off(
            graph, state, buffers.links, order, proposals.due, rules, visits
        )

    lowered = sum(workers.fork_join(run_thread, workers.team_for(len(graph.edges.value) / _ROUNDS)))
    renumber(labels)
    return lowered
