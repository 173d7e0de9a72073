"""The entry to the solvers: runs a strategy on threads, under a progress bar."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.progress import progress_bar
from nx_multiplex_gf.core.reshape import with_groups_apart
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.solvers.runtime.workers import open_workers
from nx_multiplex_gf.solvers.search import published, scheduler
from nx_multiplex_gf.solvers.settings import Found, Settings

_STRATEGIES = {"refined": scheduler, "published": published}

_THREADED_SIZE = 5_000
"""With fewer entries and pairs than this, a kernel ends before a thread would wake."""


def useful_threads(supra: Supra, n_threads: int) -> int:
    """`n_threads`, or 0 for a network so small that the caller's own thread is faster."""
    return n_threads if supra.intra.nnz + supra.n_pairs >= _THREADED_SIZE else 0


class Solver(NamedTuple):
    """How the searches of one call run."""

    strategy: str
    n_threads: int
    progress: bool | None

    def solve(self, supra: Supra, settings: Settings) -> Found:
        if supra.total_strength == 0 and settings.n_communities is None and settings.fixed is None:
            return Found(supra.unit_of.astype(np.int64), "singletons", None, 0, {})
        group = supra.coupling.groups
        if group is not None and supra.null_model != "pooled":  # which pools over all the groups
            weight = supra.coupling.omega * supra.coupling.links().max()
            supra = with_groups_apart(supra, group, weight)
        module = _STRATEGIES[self.strategy]
        with (
            progress_bar(
                self.progress, module.count_steps(supra, settings), settings.method
            ) as bar,
            open_workers(useful_threads(supra, self.n_threads), bar) as workers,
        ):
            return module.solve(supra, settings, workers)
