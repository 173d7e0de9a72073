"""Many detections on one graph, through whichever joblib back end is active."""

import inspect
import pickle
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from nx_multiplex_gf.community.detect import find_partition
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.community.spare import interim
from nx_multiplex_gf.core.checks import listing, thread_count
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.progress import Bar
from nx_multiplex_gf.graph.container import MultiplexGraph

_BYTES_PER_LABEL = 8
T = TypeVar("T")


class Job(NamedTuple):
    """What all the runs have in common: the graph, and arguments of `find_partition`."""

    graph: MultiplexGraph
    options: Mapping[str, Any]
    vary: Callable[[MultiplexGraph, int], MultiplexGraph] | None = None
    """Makes a run's own graph from its seed, on the worker."""


def check_options(options: Mapping[str, Any], caller: str, taken: Sequence[str] = ()) -> None:
    """Refuse options that `find_partition` lacks, or that `caller` sets itself."""
    own = {"G", "method", "seed", "n_jobs", "progress", *taken}
    known = [name for name in inspect.signature(find_partition).parameters if name not in own]
    if unknown := [name for name in options if name not in known]:
        raise TypeError(
            f"{caller} takes no argument {listing(unknown)}; "
            f"beside its own arguments it takes {listing(known, 20)}"
        )


def require_room(graph: MultiplexGraph, n_runs: int) -> None:
    """Refuse more runs than there is memory to keep the labels of."""
    n_bytes = float(_BYTES_PER_LABEL) * n_runs * graph._supra.n_pairs
    require_memory(n_bytes, f"keeping {n_runs:,} partitions", "ask for fewer")


def detect_each(
    job: Job, runs: Sequence[Mapping[str, Any]], n_jobs: int | None, bar: Bar
) -> list[Partition]:
    """One partition for each of `runs`, which hold further arguments of `find_partition`."""
    found = measure_each(job, runs, without_graph, n_jobs, bar)
    return [
        replace(partition, graph=job.graph.with_coupling(omega=run.get("omega")))
        for run, partition in zip(runs, found, strict=True)
    ]


def without_graph(found: Partition) -> Partition:
    """The caller has it."""
    no_graph: Any = None
    return replace(found, graph=no_graph, _unnormalised=None)


def measure_each(
    job: Job,
    runs: Sequence[Mapping[str, Any]],
    measure: Callable[[Partition], T],
    n_jobs: int | None,
    bar: Bar,
) -> list[T]:
    """As `detect_each`, but each worker returns only what `measure` makes of its partition."""
    with _shared(job, _parallel(n_jobs)[1]) as handle:
        return call_each(_detect, [(handle, run, measure) for run in runs], n_jobs, bar)


def call_each(
    function: Callable[..., T], calls: Sequence[tuple], n_jobs: int | None, bar: Bar
) -> list[T]:
    from joblib import delayed

    (parallel, client), results = _parallel(n_jobs), []
    with _sending_graphs(client):
        for result in parallel(delayed(function)(*given) for given in calls):
            results.append(result)
            bar.update()
    return results


def _detect(handle: Any, run: Mapping[str, Any], measure: Callable[[Partition], T]) -> T:
    """One run, on a worker."""
    # On a cluster with a single thread joblib runs the task here, where a future stays one.
    job = handle if isinstance(handle, Job) else handle.result()
    graph = job.graph if job.vary is None else job.vary(job.graph, run["seed"])
    with interim():
        return measure(find_partition(graph, **job.options, **run, n_jobs=1, progress=False))


def _parallel(n_jobs: int | None) -> tuple[Any, Any]:
    """A `joblib.Parallel` that heeds `parallel_config`, and its Dask client if it has one."""
    from joblib.parallel import (
        LokyBackend,
        MultiprocessingBackend,
        Parallel,
        ThreadingBackend,
        get_active_backend,
    )

    # Asked with a preference for threads, joblib would forget a configured n_jobs.
    backend, configured = get_active_backend()
    if n_jobs is None:
        n_jobs = -1 if configured is None else configured
    count = thread_count(n_jobs)
    if isinstance(
        backend, ThreadingBackend | LokyBackend | MultiprocessingBackend
    ):  # a cluster has its own cores
        n_jobs = count
    parallel = Parallel(
        n_jobs=n_jobs,
        prefer="threads",
        return_as="generator" if backend.supports_return_generator else "list",
        batch_size=1,
        max_nbytes=None,  # else processes get read-only arrays, for which Numba compiles anew
    )
    return parallel, getattr(backend, "client", None)


@contextmanager
def _shared(job: Job, client: Any) -> Iterator[Any]:
    """`job`, or on Dask a future of it, which each worker fetches and keeps while it has work.

    joblib would send the job with every task. Scattered data would be lost with the worker
    that holds it, whereas the scheduler makes the result of a task again.
    """
    if client is None:
        yield job
        return
    import cloudpickle

    with _sending_graphs(client):
        future = client.submit(pickle.loads, cloudpickle.dumps(job), pure=False)
    try:
        yield future
    finally:
        future.release()


def _sending_graphs(client: Any) -> AbstractContextManager[Any]:
    """Without Dask's advice to load large data on the workers, which the caller cannot follow."""
    if client is None:
        return nullcontext()
    import dask

    return dask.config.set({"distributed.admin.large-graph-warning-threshold": "1PB"})
