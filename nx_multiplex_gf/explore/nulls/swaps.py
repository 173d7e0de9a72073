"""The two moves of the Markov chain that rewires layers. Each is as likely as its undoing.

Link e has the halves 2e and 2e + 1, so `half ^ 1` is its other end. A half keeps its kind and
its load for good. A move only hands halves of one kind from one pair to another.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.explore.nulls.links import CROWDING_FORCE, Links, State
from nx_multiplex_gf.solvers.leiden.local_move import draw
from nx_multiplex_gf.solvers.runtime.jit import inlined, kernel, loop

_Table: TypeAlias = NDArray[np.int32]
"""A hash table. Each row has two pairs, and a half of the link that last joined them."""
_SLOTS_PER_LINK = 4
"""A sweep adds at most two rows for each link to the one that it has."""
_MIXER = 0x61C8864680B583EB


@kernel
def swap_ends(links: Links, state: State, random: IntArray) -> None:
    """One sweep, in which links a–b and c–d become a–d and c–b."""
    for layer in range(len(links.layer_start) - 1):
        first, last = links.layer_start[layer], links.layer_start[layer + 1]
        table = np.full((_SLOTS_PER_LINK * (last - first), 3), -1, np.int32)
        for link in range(first, last):
            _enter(table, state, 2 * link)
        for _ in range(last - first):
            one, other = _two_alike(links, first, last, random)
            _try_ends(links, state, table, one, other, random)


@loop
def swap_weights(links: Links, state: State, random: IntArray) -> None:
    """One sweep, in which two links take each other's place."""
    for layer in range(len(links.layer_start) - 1):
        first, last = links.layer_start[layer], links.layer_start[layer + 1]
        for _ in range(last - first):
            one, other = _two_alike(links, first, last, random)
            if one >> 1 != other >> 1:
                _try_exchanges(links, state, (one, other), (one ^ 1, other ^ 1), random)


@inlined
def _two_alike(links: Links, first: int, last: int, random: IntArray) -> tuple[int, int]:
    """Two halves of one kind in one layer. Their links tend to be close in weight."""
    one = 2 * first + int(draw(random) * 2 * (last - first))
    run = links.run[one >> 1]
    start, size = links.run_start[run], links.run_start[run + 1] - links.run_start[run]
    step = 1 + int(draw(random) ** 3 * (size - 1))
    link = (one >> 1) + step
    other = 2 * (link - size if link >= start + size else link) + int(2 * draw(random))
    return one, other if links.kind[other] == links.kind[one] else other ^ 1


@inlined
def _try_ends(
    links: Links, state: State, table: _Table, one: int, other: int, random: IntArray
) -> None:
    """If a–d and c–b are there already and are of one kind, they become a–b and c–d."""
    a, b, c, d = state.pair[one], state.pair[one ^ 1], state.pair[other], state.pair[other ^ 1]
    if a in (c, d) or b in (c, d):
        return
    at_d, at_b = _find(table, state, a, d), _find(table, state, c, b)
    if (at_d < 0) != (at_b < 0) or (at_d >= 0 and links.kind[at_d] != links.kind[at_b]):
        return
    if _try_exchanges(links, state, (one ^ 1, other ^ 1), (at_d, at_b), random):
        for half in (one, other, at_d, at_b):
            if half >= 0:
                _enter(table, state, half)


@inlined
def _try_exchanges(
    links: Links, state: State, first: tuple[int, int], second: tuple[int, int], random: IntArray
) -> bool:
    """Both exchanges or neither, by the rule of Metropolis."""
    rise = _exchange(links, state, first) + _exchange(links, state, second)
    if rise <= 0 or draw(random) < np.exp(-rise):
        return True
    _exchange(links, state, second)
    _exchange(links, state, first)
    return False


@inlined
def _exchange(links: Links, state: State, halves: tuple[int, int]) -> float:
    """Two halves trade pairs, unless they are missing. Returns the rise in strain."""
    one, other = halves
    if one < 0:
        return 0.0
    rise = _crowding_strain(links, state, one, other)
    if links.accounts.load.size:
        rise += _weight_strain(links, state, one, other)
    state.account[one], state.account[other] = state.account[other], state.account[one]
    state.pair[one], state.pair[other] = state.pair[other], state.pair[one]
    return rise


@inlined
def _crowding_strain(links: Links, state: State, one: int, other: int) -> float:
    """Book an exchange that is about to be made. Returns the rise in strain.

    Hubs meet more often in an expected-degree graph than in one drawn evenly from those with its
    degrees. Neither has communities, so the real amount is held. The pull has a bound, so that
    it cannot hold together a community of nodes that have like degrees.
    """
    reach, account, run = links.reach, state.account, links.run[one >> 1]
    b, d = reach[account[one]], reach[account[other]]
    a, c = reach[account[one ^ 1]], reach[account[other ^ 1]]
    before = state.crowding[run]
    state.crowding[run] += _crowding(a * d) + _crowding(c * b) - _crowding(a * b) - _crowding(c * d)
    return CROWDING_FORCE * (abs(state.crowding[run]) - abs(before))


@inlined
def _crowding(expected: float) -> float:
    """About −ln(1 − p): by so much the log odds of a link exceed the logarithm of its chance."""
    chance = min(expected, 1.0)
    return chance / (1 - 0.7 * chance)


@inlined
def _weight_strain(links: Links, state: State, one: int, other: int) -> float:
    """As `_crowding_strain`, for the sums of the weights."""
    load, stiffness, level, assortment_stiffness = links.accounts
    gains, loses, run = state.account[one], state.account[other], links.run[one >> 1]
    farther = level[state.account[other ^ 1]] - level[state.account[one ^ 1]]
    change = (level[gains] - level[loses]) * farther
    rise = _book(state.assortment, assortment_stiffness, run, change)
    for column in range(load.shape[1]):
        change = load[other, column] - load[one, column]
        rise += _book(state.excess, stiffness, (gains, column), change)
        rise += _book(state.excess, stiffness, (loses, column), -change)
    return rise


@inlined
def _book(excess: FloatArray, stiffness: FloatArray, at: Any, change: float) -> float:
    excess[at] += change
    return stiffness[at] * change * (excess[at] - change / 2)


@inlined
def _slot(table: _Table, low: int, high: int) -> int:
    """The row that holds these two pairs, or else the free one that is to hold them."""
    mixed = (int(low) * _MIXER + int(high)) * _MIXER
    slot = ((mixed >> 32) & 0xFFFFFFFF) * len(table) >> 32
    while table[slot, 0] >= 0 and (table[slot, 0] != low or table[slot, 1] != high):
        slot = slot + 1 if slot + 1 < len(table) else 0
    return slot


@inlined
def _enter(table: _Table, state: State, half: int) -> None:
    one, other = state.pair[half], state.pair[half ^ 1]
    low, high = min(one, other), max(one, other)
    slot = _slot(table, low, high)
    table[slot, 0], table[slot, 1], table[slot, 2] = low, high, half


@inlined
def _find(table: _Table, state: State, near: int, far: int) -> int:
    """The half at `far` of the link between two pairs, or −1. A row outlives a link that left."""
    half = table[_slot(table, min(near, far), max(near, far)), 2]
    if half < 0:
        return -1
    half ^= state.pair[half] != far
    return half if state.pair[half] == far and state.pair[half ^ 1] == near else -1
