"""What a strategy is asked, and what it answers."""

from typing import NamedTuple

from nx_multiplex_gf.core.types import FloatArray, IntArray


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


class Found(NamedTuple):
    labels: IntArray
    start: str
    n_eigenpairs: int | None
    n_runs: int
