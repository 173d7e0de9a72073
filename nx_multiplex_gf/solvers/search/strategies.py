"""The door to the solvers: runs a strategy on threads, under a progress bar."""

import numpy as np

from nx_multiplex_gf.core.progress import progress_bar
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.solvers.runtime.workers import open_workers
from nx_multiplex_gf.solvers.search import published, refined
from nx_multiplex_gf.solvers.settings import Found, Settings

_STRATEGIES = {"refined": refined, "published": published}
DEFAULT_DT = {name: module.DT for name, module in _STRATEGIES.items()}

_THREADED_SIZE = 8_000
"""With fewer entries and pairs than this, a kernel ends before a thread would wake."""


def solve(
    supra: Supra, strategy: str, settings: Settings, n_threads: int, progress: bool | None
) -> Found:
    if supra.total_strength == 0 and settings.n_communities is None and settings.fixed is None:
        return Found(supra.unit_of.astype(np.int64), "singletons", None, 0)
    module = _STRATEGIES[strategy]
    threaded = supra.intra.nnz + supra.n_pairs >= _THREADED_SIZE
    with (
        progress_bar(progress, module.count_steps(supra, settings), settings.method) as bar,
        open_workers(n_threads if threaded else 0, bar) as workers,
    ):
        return module.solve(supra, settings, workers)
