"""Local moves in rounds: found side by side on one state, and then made in order.

A move is made only if it gains even where every neighbour's move of that round turns against it,
so the energy falls just as surely as with serial moves.
"""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import BoolArray, FloatArray
from nx_multiplex_gf.solvers.leiden import moves
from nx_multiplex_gf.solvers.leiden.labels import renumber
from nx_multiplex_gf.solvers.leiden.levels import Level
from nx_multiplex_gf.solvers.leiden.moves import Communities, Links, Rules, chosen_move, relocate
from nx_multiplex_gf.solvers.leiden.volumes import expected_link
from nx_multiplex_gf.solvers.runtime.arrays import Indices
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


class _Wishes(NamedTuple):
    order: Indices
    due: BoolArray
    route: Indices
    """Vertices × 2: each one's community, and the one that it wishes to be in."""
    gain: FloatArray
    """By place in `order`: half the fall in energy as first found, or 0 for no move."""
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
    level: Level, state: Communities, wishes: _Wishes, place: int, links: Links, rules: Rules
) -> None:
    vertex = wishes.order[place]
    target, gain, wishes.due[vertex] = chosen_move(level, state, vertex, links, rules)
    if target != state.labels[vertex]:
        wishes.route[vertex, 1], wishes.gain[place] = target, gain / 2
        wishes.link_gain[place] = gain / 2 + _null_cost(level, state, vertex, target)


@inlined
def _reckon(level: Level, wishes: _Wishes, place: int) -> None:
    """Make a mover's neighbours due, and charge a clash of two moves to the later vertex."""
    edges, route, due, vertex = level.edges, wishes.route, wishes.due, wishes.order[place]
    home, target, loss = route[vertex, 0], route[vertex, 1], 0.0
    for entry in range(edges.start[vertex], edges.start[vertex + 1]):
        other, weight = edges.column[entry], edges.value[entry]
        before, after = route[other, 0], route[other, 1]
        if ((after != target) != (weight < 0)) & (not due[other]):
            due[other] = True  # threads write nothing but True here
        if (before != after) & (other < vertex):
            comes, goes = (after == target) + (before == home), (before == target) + (after == home)
            loss += max(weight * (goes - comes), 0.0)
    wishes.link_gain[place] -= loss


@loop
def _work(
    level: Level,
    state: Communities,
    wishes: _Wishes,
    team: Team,
    links: Links,
    rules: Rules,
    leads: np.bool_,
) -> None:
    while True:
        task = take(team.board, leads)
        if task < 0:
            return
        # The step says whether to reckon, where the places start and end, and how many a task has.
        is_reckoning, first = team.step[0], team.step[1] + task * team.step[3]
        for place in range(first, min(first + team.step[3], team.step[2])):
            if is_reckoning:
                if wishes.gain[place] != 0:
                    _reckon(level, wishes, place)
            elif wishes.due[wishes.order[place]]:
                _wish(level, state, wishes, place, links, rules)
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
    for place in range(span[0], span[1]):
        if wishes.gain[place] == 0:
            continue
        vertex = wishes.order[place]
        target = wishes.route[vertex, 1]
        gain = wishes.link_gain[place] - _null_cost(level, state, vertex, target)
        if gain > _CLEAR_GAIN * wishes.gain[place] and _may_move(
            level, state, vertex, target, rules
        ):
            relocate(level, state, vertex, target)
            lowered += 2 * gain
        else:
            wishes.due[vertex] = True
        wishes.route[vertex, 0] = wishes.route[vertex, 1] = state.labels[vertex]
        wishes.gain[place] = 0
    return lowered


@inlined
def _count(due: BoolArray) -> int:
    count = 0
    for vertex in range(len(due)):
        count += due[vertex]
    return count


@loop
def _lead(
    level: Level, state: Communities, wishes: _Wishes, team: Team, links: Links, rules: Rules
) -> tuple[float, int]:
    """Sweeps, while many vertices are due. Returns the gain, and the visits that are left."""
    size, lowered = len(wishes.order), 0.0
    visits_left, n_due = rules.max_sweeps * size, size
    while visits_left > n_due // 2 and n_due * len(level.edges.value) > _FEWEST_ENTRIES * size:
        work, before = n_due * len(level.edges.value) // size, lowered
        team.step[3] = 1 + _ENTRIES_PER_TASK * size // work
        for turn in range(_ROUNDS if not rules.stop[0] else 0):
            span = turn * size // _ROUNDS, (turn + 1) * size // _ROUNDS
            team.step[1], team.step[2] = span
            for is_reckoning in range(2):
                team.step[0] = is_reckoning
                post(team.board, 1 + (span[1] - span[0]) // team.step[3])
                _work(level, state, wishes, team, links, rules, np.bool_(True))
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
        links = moves.new_links(level, state)
        if member > 0:
            _work(level, state, wishes, team, links, rules, np.False_)
            return 0.0
        lowered, visits = _lead(level, state, wishes, team, links, rules)
        return lowered + moves.work_off(level, state, links, order, wishes.due, rules, visits)

    lowered = sum(workers.share(take_part, workers.team_for(len(level.edges.value) / _ROUNDS)))
    renumber(labels)
    return lowered
