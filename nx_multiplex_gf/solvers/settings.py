"""What a strategy is asked, and what it answers."""

from enum import IntEnum, auto
from typing import NamedTuple

from nx_multiplex_gf.core.types import FloatArray, IntArray

DEFAULT_DT = {"refined": 5.0, "published": 1.0}
"""The strategies, each with its time step."""


class Settings(NamedTuple):
    """The checked arguments of one call. None leaves the choice to the strategy."""

    method: str
    resolution: FloatArray
    n_communities: int | None
    n_eigenpairs: int | None
    dt: float
    n_runs: int | None
    max_iter: int
    tol: float
    seed: int
    initial: IntArray | None = None
    fixed: IntArray | None = None
    """Like `initial`, a label for each pair, which is negative where none is given."""
    null_model: str = "configuration"


class Stream(IntEnum):
    """With the seed and a task's number, these name the random numbers of each task."""

    FLOW = auto()
    START = auto()
    IMPROVE = auto()
    CROSSOVER = auto()
    POLISH = auto()
    CONVERGE = auto()
    WARM_START = auto()
    SCALE = auto()


class Found(NamedTuple):
    labels: IntArray
    start: str
    n_eigenpairs: int | None
    n_runs: int
    starts: dict[str, int]
    """How many starts of each kind were made."""
    n_iterations: int = 0
    """Of the Leiden algorithm."""
    n_crossovers: int = 0
