"""Local moves: each vertex goes to the community where it lowers the energy most."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray
from nx_multiplex_gf.solvers.leiden.graph import AggregateGraph
from nx_multiplex_gf.solvers.leiden.labels import renumber
from nx_multiplex_gf.solvers.leiden.replicas import ReplicaCounts, add_replicas, new_replica_counts
from nx_multiplex_gf.solvers.leiden.volumes import (
    Volumes,
    add_volume,
    expected_link,
    make_room,
    new_volumes,
    prefetch_volumes,
)
from nx_multiplex_gf.solvers.runtime.arrays import Indices, flags, indices, longest_row, reals
from nx_multiplex_gf.solvers.runtime.jit import inlined, kernel, loop

ROUNDING = 1e-11
"""A gain below this share of the terms that it came from is a tie, and moves nothing."""
_CLOSE = 2e-4
"""Within this share, a choice may turn when far-off moves change the volumes."""
_SPARE_LABELS = 16
_FEW_LABELS = 128
_SHUFFLED_BLOCKS = 8192


class Rules(NamedTuple):
    """What all the moves of one run share."""

    keep_count: bool
    """Whether no community may be emptied or founded."""
    max_sweeps: int
    """A call visits each vertex this often at most, on average."""
    random: np.ndarray
    """The state of the run's random numbers: one unsigned 64-bit integer."""
    stop: BoolArray
    descend: bool = False
    """Whether an iteration also moves on its way back from the coarsest graph."""
    thorough: bool = False
    """Whether a vertex with negative edges looks at every community, however many there are."""


class NeighbourWeights(NamedTuple):
    """The weight from one vertex to each community. It is all zeros between visits."""

    weight: FloatArray
    touched: Indices


class MoveState(NamedTuple):
    labels: Indices
    size: Indices
    anchored: BoolArray
    unused: Indices
    """A stack of the empty labels. Its last item is its height."""
    volumes: Volumes
    counts: ReplicaCounts


@inlined
def draw(random: IntArray) -> float:
    """A random number in [0, 1), from the top bits of Knuth's MMIX generator."""
    random[0] = random[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return (random[0] >> np.uint64(11)) * 2.0**-53


@kernel
def visiting_order(size: int, random: IntArray) -> Indices:
    """The vertices, shuffled. A large graph is shuffled in blocks, which reads memory in runs."""
    width = 1 + size // _SHUFFLED_BLOCKS
    blocks, order = indices((size + width - 1) // width), indices(size)
    for block in range(len(blocks)):
        other = int(draw(random) * (block + 1))
        blocks[block] = blocks[other]
        blocks[other] = block
    filled = 0
    for block in range(len(blocks)):
        for vertex in range(blocks[block] * width, (blocks[block] + 1) * width):
            if vertex < size:
                order[filled] = vertex
                filled += 1
    return order


@inlined
def add_link(
    links: NeighbourWeights, n_touched: np.uint64, label: np.uint32, weight: float
) -> np.uint64:
    """Returns the new count of the labels in `touched`."""
    links.touched[n_touched] = label
    n_touched += np.uint64(links.weight[label] == 0)  # a branch would be mispredicted
    links.weight[label] += weight
    return n_touched


@inlined
def _gather_links(
    graph: AggregateGraph, state: MoveState, vertex: np.uint32, links: NeighbourWeights
) -> np.uint64:
    edges, cliques, counts, n_touched = graph.edges, graph.cliques, state.counts, np.uint64(0)
    for entry in range(edges.start[vertex], edges.start[vertex + 1]):
        label = state.labels[edges.column[entry]]
        n_touched = add_link(links, n_touched, label, edges.value[entry])
    for entry in range(cliques.start[vertex], cliques.start[vertex + 1]):
        clique, own = cliques.column[entry], cliques.value[entry]
        for place in range(counts.start[clique], counts.end[clique]):
            label = counts.label[place]
            others = counts.replicas[place] - own * (label == state.labels[vertex])
            if others > 0:
                n_touched = add_link(links, n_touched, label, graph.clique_weight * own * others)
    return n_touched


@inlined
def _gain_of_staying(
    graph: AggregateGraph, state: MoveState, vertex: np.uint32, links: NeighbourWeights
) -> tuple[float, float]:
    """What a vertex gains from the rest of its community, and the size of its gains' terms."""
    factors, home = graph.factors, state.labels[vertex]
    own, reach = 0.0, abs(links.weight[home])
    for entry in range(factors.start[vertex], factors.start[vertex + 1]):
        value, column = factors.value[entry], factors.column[entry]
        own += graph.signs[column] * value * value
        reach += abs(value) * graph.factor_totals[column]
    expected = expected_link(state.volumes, factors, vertex, home) - own
    return links.weight[home] - expected, reach


@inlined
def _best_move(
    graph: AggregateGraph,
    state: MoveState,
    vertex: np.uint32,
    links: NeighbourWeights,
    keep_count: bool,
) -> tuple[np.uint32, float, bool]:
    """A vertex's best community, the fall in energy if it goes there, and whether it is close."""
    n_touched = _gather_links(graph, state, vertex, links)
    home = best = state.labels[vertex]
    for place in range(n_touched if state.size[home] == 1 else 0):  # a lone one weighs them all
        prefetch_volumes(state.volumes, links.touched[place])
    staying, reach = _gain_of_staying(graph, state, vertex, links)
    to_beat, is_close = staying + ROUNDING * reach, False
    if to_beat < 0 and keep_count:
        # It would rather be alone and may not be, so even a community with no link may do.
        n_touched = np.uint64(len(state.size))
        for label in range(len(state.size)):
            links.touched[label] = label
    elif to_beat < 0 and state.size[home] > 1 and state.unused[-1] > 0:
        best, to_beat = state.unused[state.unused[-1] - 1], 0.0
    for place in range(n_touched):
        # Couplings come last in a row, and one is a high mark that spares the edges a look.
        label = links.touched[n_touched - place - np.uint64(1)]
        link, links.weight[label] = links.weight[label], 0.0
        # The null model only subtracts here, so a weak link needs no look at the volumes.
        if (
            link > to_beat
            and label != home
            and not (graph.anchored[vertex] and state.anchored[label])
        ):
            gain = link - expected_link(state.volumes, graph.factors, vertex, label)
            is_close |= abs(gain - to_beat) < _CLOSE * reach
            if gain > to_beat:
                best, to_beat = label, gain
    return best, 2 * (to_beat - staying), is_close


@inlined
def _best_signed_move(
    graph: AggregateGraph,
    state: MoveState,
    vertex: np.uint32,
    links: NeighbourWeights,
    rules: Rules,
) -> tuple[np.uint32, float, bool]:
    """As `_best_move`, where links may be negative and the null model may add.

    A vertex may then do best in a community to which it has no link.
    """
    n_touched = _gather_links(graph, state, vertex, links)
    home = best = state.labels[vertex]
    staying, reach = _gain_of_staying(graph, state, vertex, links)
    for entry in range(graph.edges.start[vertex], graph.edges.start[vertex + 1]):
        reach += abs(graph.edges.value[entry])
    to_beat, pull, is_close = staying + ROUNDING * reach, graph.pull[vertex], False
    if to_beat < 0 and not rules.keep_count and state.size[home] > 1 and state.unused[-1] > 0:
        best, to_beat = state.unused[state.unused[-1] - 1], 0.0
    affordable = rules.thorough or len(state.size) <= _FEW_LABELS + 2 * n_touched
    if pull > to_beat and (affordable or rules.keep_count):
        n_touched = np.uint64(len(state.size))
        for label in range(len(state.size)):
            links.touched[label] = label
    for place in range(n_touched):
        label = links.touched[place]
        link, links.weight[label] = links.weight[label], -np.inf  # so that a repeat loses
        if (
            link + pull > to_beat
            and label != home
            and state.size[label] > 0
            and not (graph.anchored[vertex] and state.anchored[label])
        ):
            gain = link - expected_link(state.volumes, graph.factors, vertex, label)
            is_close |= abs(gain - to_beat) < _CLOSE * reach
            if gain > to_beat:
                best, to_beat = label, gain
    for place in range(n_touched):
        links.weight[links.touched[place]] = 0.0
    return best, 2 * (to_beat - staying), is_close


@inlined
def chosen_move(
    graph: AggregateGraph,
    state: MoveState,
    vertex: np.uint32,
    links: NeighbourWeights,
    rules: Rules,
) -> tuple[np.uint32, float, bool]:
    if rules.keep_count and state.size[state.labels[vertex]] == 1:
        return state.labels[vertex], 0.0, False
    if len(graph.pull):
        return _best_signed_move(graph, state, vertex, links, rules)
    return _best_move(graph, state, vertex, links, rules.keep_count)


@inlined
def relocate(graph: AggregateGraph, state: MoveState, vertex: np.uint32, target: np.uint32) -> None:
    home = state.labels[vertex]
    make_room(state.volumes, graph.factors, state.labels)
    for label, sign in ((home, -1.0), (target, 1.0)):
        add_volume(state.volumes, graph.factors, vertex, label, sign)
        add_replicas(state.counts, graph.cliques, vertex, label, sign)
    if graph.anchored[vertex]:
        state.anchored[home], state.anchored[target] = False, True
    if state.size[target] == 0:
        state.unused[-1] -= 1
    state.labels[vertex] = target
    state.size[target] += 1
    state.size[home] -= 1
    if state.size[home] == 0:
        state.unused[state.unused[-1]] = home
        state.unused[-1] += 1


@loop
def work_off(
    graph: AggregateGraph,
    state: MoveState,
    links: NeighbourWeights,
    order: Indices,
    due: BoolArray,
    rules: Rules,
    visits_left: int,
) -> float:
    """Visit the vertices that are due, then those that nearly moved or saw a move, and so on."""
    edges, lowered, moved = graph.edges, 0.0, True
    while moved and visits_left > 0:
        moved = False
        for place in range(len(order)):
            current = order[place]
            if rules.stop[0] or visits_left == 0 or not due[current]:
                continue
            due[current] = False
            visits_left -= 1
            target, gain, due[current] = chosen_move(graph, state, current, links, rules)
            if target != state.labels[current]:
                relocate(graph, state, current, target)
                lowered, moved = lowered + gain, True
                for entry in range(edges.start[current], edges.start[current + 1]):
                    apart = state.labels[edges.column[entry]] != target
                    due[edges.column[entry]] |= apart != (edges.value[entry] < 0)
    return lowered


@kernel
def new_state(graph: AggregateGraph, labels: Indices, rules: Rules) -> MoveState:
    """The state of the moves, which renumbers `labels` and will change them in place."""
    n_used = renumber(labels)
    n_labels = n_used if rules.keep_count else 2 * n_used + _SPARE_LABELS
    if n_labels > len(labels):
        n_labels = len(labels)
    size, anchored, unused = indices(n_labels), flags(n_labels), indices(n_labels + 1)
    for vertex in range(len(labels)):
        size[labels[vertex]] += 1
        anchored[labels[vertex]] |= graph.anchored[vertex]
    for label in range(n_used, n_labels):
        unused[label - n_used] = label
    unused[-1] = n_labels - n_used
    volumes, counts = new_volumes(graph, labels, n_labels), new_replica_counts(graph, labels)
    return MoveState(labels, size, anchored, unused, volumes, counts)


@kernel
def new_links(graph: AggregateGraph, state: MoveState) -> NeighbourWeights:
    n_labels = len(state.size)
    return NeighbourWeights(reals(n_labels), indices(longest_row(graph.edges) + 2 * n_labels + 1))


@kernel
def move_serially(graph: AggregateGraph, labels: Indices, rules: Rules) -> float:
    """Move vertices in place, and return the fall in energy: 0 only if no move lowers it."""
    state, size = new_state(graph, labels, rules), len(labels)
    order, due = visiting_order(size, rules.random), flags(size)
    for vertex in range(size):
        due[vertex] = True
    links = new_links(graph, state)
    lowered = work_off(graph, state, links, order, due, rules, rules.max_sweeps * size)
    renumber(labels)
    return lowered
