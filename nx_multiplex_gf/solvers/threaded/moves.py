"""Local moves in rounds: found side by side on one state, and then made in order.

A move is made only if it gains even where every neighbour's move of that round turns against it,
so the energy falls just as surely as with serial moves.
"""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray
from nx_multiplex_gf.solvers.leiden import moves
from nx_multiplex_gf.solvers.leiden.labels import renumber
from nx_multiplex_gf.solvers.leiden.levels import Level
from nx_multiplex_gf.solvers.leiden.moves import Communities, Links, Rules, chosen_move, relocate
from nx_multiplex_gf.solvers.leiden.volumes import expected_link
from nx_multiplex_gf.solvers.runtime.arrays import Indices, prefetch_rows
from nx_multiplex_gf.solvers.runtime.board import Team, close, finish, new_team, post, take
from nx_multiplex_gf.solvers.runtime.jit import inlined, loop
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.threaded.shares import is_worth_sharing

_ROUNDS = 16
"""In a sweep. With fewer, too many neighbours move at once and undo each other's gains."""
_FEWEST_ENTRIES = 50_000
"""The last few vertices that are due move one by one."""
_ENTRIES_PER_TASK = 2_000
_CLEAR_GAIN = 1e-3
"""What is left of a gain must be this share of it, or it may be rounding."""
_RECKONS, _FIRST, _END, _PER_TASK = range(4)
"""What a team's step says: the kind of work, its places in the order, and how many a task has."""


class _Desk(NamedTuple):
    """What each thread has to itself."""

    links: Links
    room: Indices


class _Wishes(NamedTuple):
    order: Indices
    due: BoolArray
    route: Indices
    """Vertices × 2: each one's community, and the one that it wishes to be in."""
    gain: FloatArray
    """Half the fall in energy as first found, or 0 for no move."""
    link_gain: FloatArray
    """The least that the edges add to that."""


@inlined
def _null_cost(level: Level, state: Communities, vertex: np.uint32, target: np.uint32) -> float:
    """By how much the null model expects more of a vertex in `target` than at home."""
    factors, cost = level.factors, 0.0
    for entry in range(factors.start[vertex], factors.start[vertex + 1]):
        cost += level.signs[factors.column[entry]] * factors.value[entry] ** 2
    cost += expected_link(state.volumes, factors, vertex, target)
    return cost - expected_link(state.volumes, factors, vertex, state.labels[vertex])


@inlined
def _wish(
    level: Level, state: Communities, wishes: _Wishes, vertex: np.uint32, links: Links, rules: Rules
) -> None:
    target, gain, wishes.due[vertex] = chosen_move(level, state, vertex, links, rules)
    if target != state.labels[vertex]:
        wishes.route[vertex, 1], wishes.gain[vertex] = target, gain / 2
        wishes.link_gain[vertex] = gain / 2 + _null_cost(level, state, vertex, target)


@inlined
def _reckon(level: Level, wishes: _Wishes, vertex: np.uint32) -> None:
    """Make a mover's neighbours due, and charge a clash of two moves to the later vertex."""
    edges, route, due = level.edges, wishes.route, wishes.due
    home, target, loss = route[vertex, 0], route[vertex, 1], 0.0
    for entry in range(edges.start[vertex], edges.start[vertex + 1]):
        other, weight = edges.column[entry], edges.value[entry]
        before, after = route[other, 0], route[other, 1]
        if ((after != target) != (weight < 0)) & (not due[other]):
            due[other] = True  # threads write nothing but True here
        if (before != after) & (other < vertex):
            comes, goes = (after == target) + (before == home), (before == target) + (after == home)
            loss += max(weight * (goes - comes), 0.0)
    wishes.link_gain[vertex] -= loss


@inlined
def _list(wishes: _Wishes, step: IntArray, task: int, room: Indices) -> np.uint64:
    """Put in `room` a task's vertices that are due, or that wish to move, and count them."""
    first, count = step[_FIRST] + task * step[_PER_TASK], np.uint64(0)
    for vertex in wishes.order[first : min(first + step[_PER_TASK], step[_END])]:
        room[count] = vertex
        count += np.uint64(wishes.gain[vertex] != 0 if step[_RECKONS] else wishes.due[vertex])
    return count


@loop
def _work(
    level: Level,
    state: Communities,
    wishes: _Wishes,
    team: Team,
    desk: _Desk,
    rules: Rules,
    leads: np.bool_,
) -> None:
    while True:
        task = take(team.board, leads)
        if task < 0:
            return
        vertices = desk.room[: _list(wishes, team.step, task, desk.room)]
        for turn in range(len(vertices)):
            prefetch_rows(level.edges, vertices, turn)
            if team.step[_RECKONS]:
                _reckon(level, wishes, vertices[turn])
            else:
                prefetch_rows(level.factors, vertices, turn)
                _wish(level, state, wishes, vertices[turn], desk.links, rules)
        finish(team.board)


@inlined
def _may_move(
    level: Level, state: Communities, vertex: np.uint32, target: np.uint32, rules: Rules
) -> bool:
    """Whether the moves before it in the round have left this one possible."""
    if state.size[target] == 0:
        return not rules.keep_count and state.unused[state.unused[-1] - 1] == target
    if rules.keep_count and state.size[state.labels[vertex]] == 1:
        return False
    return not (level.anchored[vertex] and state.anchored[target])


@loop
def _grant(
    level: Level, state: Communities, wishes: _Wishes, span: tuple[int, int], rules: Rules
) -> float:
    lowered = 0.0
    for vertex in wishes.order[span[0] : span[1]]:
        if wishes.gain[vertex] == 0:
            continue
        target = wishes.route[vertex, 1]
        gain = wishes.link_gain[vertex] - _null_cost(level, state, vertex, target)
        if gain > _CLEAR_GAIN * wishes.gain[vertex] and _may_move(
            level, state, vertex, target, rules
        ):
            relocate(level, state, vertex, target)
            lowered += 2 * gain
        else:
            wishes.due[vertex] = True
        wishes.route[vertex, 0] = wishes.route[vertex, 1] = state.labels[vertex]
        wishes.gain[vertex] = 0
    return lowered


@inlined
def _count(due: BoolArray) -> int:
    count = 0
    for vertex in range(len(due)):
        count += due[vertex]
    return count


@loop
def _lead(
    level: Level, state: Communities, wishes: _Wishes, team: Team, desk: _Desk, rules: Rules
) -> tuple[float, int]:
    """Sweeps, while many vertices are due. Returns the gain, and the visits that are left."""
    size, lowered = len(wishes.order), 0.0
    visits_left, n_due = rules.max_sweeps * size, size
    while visits_left > n_due // 2 and n_due * len(level.edges.value) > _FEWEST_ENTRIES * size:
        work, before = n_due * len(level.edges.value) // size, lowered
        team.step[_PER_TASK] = 1 + _ENTRIES_PER_TASK * size // work
        for turn in range(_ROUNDS if not rules.stop[0] else 0):
            span = turn * size // _ROUNDS, (turn + 1) * size // _ROUNDS
            team.step[_FIRST], team.step[_END] = span
            for is_reckoning in range(2):
                team.step[_RECKONS] = is_reckoning
                post(team.board, 1 + (span[1] - span[0]) // team.step[_PER_TASK])
                _work(level, state, wishes, team, desk, rules, np.bool_(True))
            lowered += _grant(level, state, wishes, span, rules)
        visits_left, n_due = (visits_left - n_due) * (lowered > before), _count(wishes.due)
    close(team.board)
    return lowered, max(visits_left, 0)


def move_vertices(level: Level, labels: Indices, rules: Rules, workers: Workers) -> float:
    """Move vertices in place. Returns a bound on the fall in energy: 0 only if no move gains."""
    if level.n_cliques or not is_worth_sharing(level):  # a node's copies would all clash
        return moves.move_vertices(level, labels, rules)
    state, size = moves.new_communities(level, labels, rules), level.size
    order, route = moves.visiting_order(size, rules.random), np.repeat(labels, 2).reshape(-1, 2)
    wishes = _Wishes(order, np.ones(size, bool), route, np.zeros(size), np.empty(size))
    team = new_team()

    def take_part(member: int) -> float:
        desk = _Desk(moves.new_links(level, state), np.empty(size // _ROUNDS + 1, np.uint32))
        if member > 0:
            _work(level, state, wishes, team, desk, rules, np.False_)
            return 0.0
        lowered, visits = _lead(level, state, wishes, team, desk, rules)
        return lowered + moves.work_off(level, state, desk.links, order, wishes.due, rules, visits)

    lowered = sum(workers.share(take_part, workers.team_for(len(level.edges.value) / _ROUNDS)))
    renumber(labels)
    return lowered
