"""A queue to which one thread posts short tasks within a kernel, and any thread takes them.

A sleeping thread may need a millisecond to wake, which is longer than such a task. So helpers spin.
The leader waits only for tasks that are under way, and so never for a helper that has not come.
The queue's steps are atomic only as intrinsics; without those, a team has one thread.
"""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.solvers.runtime.jit import inlined
from nx_multiplex_gf.solvers.runtime.simd import faster_as

_TAKEN, _POSTED, _DONE = 0, 16, 32
"""Running counts of tasks, each on a cache line of its own."""
_FIRST, _CLOSED = _POSTED + 1, _POSTED + 2
_PATIENCE = 20_000_000
"""A helper leaves after this many idle spins, some milliseconds, as the leader may lack a core."""


class Team(NamedTuple):
    queue: IntArray
    step: IntArray
    """A few numbers by which the leader says what its tasks are."""


def new_team() -> Team:
    return Team(np.zeros(_DONE + 16, np.int64), np.zeros(4, np.int64))


@faster_as("read")
def _read(queue: IntArray, index: int) -> int:
    return queue[index]


@faster_as("add")
def _add(queue: IntArray, index: int, count: int) -> int:
    queue[index] += count
    return queue[index] - count


@faster_as("swap")
def _swap(queue: IntArray, index: int, old: int, new: int) -> bool:
    """Write `new` if the cell still holds `old`, and say whether it did."""
    holds = queue[index] == old
    if holds:
        queue[index] = new
    return holds


@inlined
def post(queue: IntArray, count: int) -> None:
    """Offer tasks 0 to `count` − 1. All that the leader wrote before is seen by their takers."""
    queue[_FIRST] = queue[_POSTED]
    _add(queue, _POSTED, count)


@inlined
def take(queue: IntArray, is_leader: np.bool_) -> int:
    """A task's number. It is -1 for the leader once all are done, and for a helper at the end."""
    spins = 0
    while True:
        taken, posted = _read(queue, _TAKEN), _read(queue, _POSTED)
        if taken < posted:
            if _swap(queue, _TAKEN, taken, taken + 1):
                return taken - queue[_FIRST]
        elif is_leader:
            if _read(queue, _DONE) == posted:
                return -1
        elif _read(queue, _CLOSED) or spins > _PATIENCE:
            return -1
        spins += 1


@inlined
def finish(queue: IntArray) -> None:
    _add(queue, _DONE, 1)


@inlined
def close(queue: IntArray) -> None:
    _add(queue, _CLOSED, 1)
