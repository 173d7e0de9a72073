"""The errors and the warning that the package raises."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

import networkx as nx
from networkx.algorithms.community.quality import NotAPartition

_PACKAGE = Path(__file__).parent.parent
_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


class MultiplexError(ValueError, nx.NetworkXError):
    """Bad input. The message names what is at fault and what to do."""


class NotAPartitionError(MultiplexError, NotAPartition):
    """The communities do not hold every node-layer pair exactly once."""

    def __init__(self, message: str) -> None:
        # NetworkX's own constructor would print the whole graph and all communities.
        Exception.__init__(self, message)


class ConvergenceError(MultiplexError):
    """An iteration did not converge, so it has no result to give."""


class TooLargeError(MultiplexError):
    """The request is too large to carry out, and was refused before it began."""


class MultiplexWarning(UserWarning):
    """The input is valid, but is probably not what was meant."""


def warn(message: str) -> None:
    """Issue a MultiplexWarning that points at the caller's line, outside the package."""
    if (held := _held.get()) is not None:
        held.append(message)
        return
    frame, level = inspect.currentframe(), 1
    while frame is not None and Path(frame.f_code.co_filename).is_relative_to(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, MultiplexWarning, stacklevel=level)


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Collects this thread's warnings, so that a worker can hand them to the caller."""
    held: list[str] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


@contextmanager
def concerning(subject: str) -> Iterator[None]:
    """Makes errors and warnings name the one of several inputs that they are about."""
    try:
        with held_warnings() as held:
            yield
    except Exception as error:
        if isinstance(error, MultiplexError) or type(error) is TypeError:
            error.args = (f"{subject}: {error}",)
        else:
            error.add_note(f"This concerns {subject}.")
        raise
    for message in held:
        warn(f"{subject}: {message}")
