"""A queue to which one thread posts short tasks within a kernel, and any thread takes them.

A sleeping thread may need a millisecond to wake, which is longer than such a task. So helpers spin.
The leader waits only for tasks that are under way, and so never for a helper that has not come.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.solvers.runtime.jit import inlined

_TAKEN, _POSTED, _DONE = 0, 16, 32
"""Running counts of tasks, each on a cache line of its own."""
_FIRST, _CLOSED = _POSTED + 1, _POSTED + 2
_PATIENCE = 20_000_000
"""A helper leaves after this many idle spins, some milliseconds, as the leader may lack a core."""
_intrinsic: Any = intrinsic  # its type hints count the typing context as an argument


class Team(NamedTuple):
    queue: IntArray
    step: IntArray
    """A few numbers by which the leader says what its tasks are."""


def new_team() -> Team:
    return Team(np.zeros(_DONE + 16, np.int64), np.zeros(4, np.int64))


def _cell(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return builder.gep(array.data, [args[1]])


@_intrinsic
def _read(typing: Any, queue: Any, index: Any) -> Any:
    def emit(*call: Any) -> Any:
        return call[1].load_atomic(_cell(*call), "seq_cst", 8)

    return types.int64(queue, types.int64), emit


@_intrinsic
def _add(typing: Any, queue: Any, index: Any, count: Any) -> Any:
    def emit(*call: Any) -> Any:
        return call[1].atomic_rmw("add", _cell(*call), call[3][2], "seq_cst")

    return types.int64(queue, types.int64, types.int64), emit


@_intrinsic
def _swap(typing: Any, queue: Any, index: Any, old: Any, new: Any) -> Any:
    """Write `new` if the cell still holds `old`, and say whether it did."""

    def emit(*call: Any) -> Any:
        outcome = call[1].cmpxchg(_cell(*call), *call[3][2:], "seq_cst")
        return call[1].extract_value(outcome, 1)

    return types.boolean(queue, types.int64, types.int64, types.int64), emit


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
