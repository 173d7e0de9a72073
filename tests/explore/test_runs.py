"""The same sweep on every joblib back end, with a real Dask cluster on loopback."""

import os
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import joblib
import pytest
from joblib.externals.loky import get_reusable_executor

import nx_multiplex_gf as mx
from nx_multiplex_gf.core.cores import usable_cores
from nx_multiplex_gf.explore.runs import _parallel

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")


@dataclass(frozen=True)
class Tracer:
    """A layer label that logs each process in which it, and so its graph, is unpickled."""

    log: Path

    def __reduce__(self):
        return _arrive, (self.log,)


def _arrive(log):
    with log.open("a") as file:
        print(os.getpid(), file=file)
    return Tracer(log)


class Crash(distributed.WorkerPlugin):
    """Ends the worker that got the graph first, as it starts on a point."""

    def __init__(self, log, marker):
        self.log, self.marker = log, marker

    def transition(self, key, start, finish, **kwargs):
        starts_point = finish == "executing" and "_detect" in str(key)
        if starts_point and self.log.read_text().split()[0] == str(os.getpid()):
            self.marker.touch()
            os._exit(1)


def noisy(first_label="first"):
    graph, _ = mx.generators.planted_multiplex(60, 2, 4, mixing=0.7, mean_degree=5, seed=0)
    return mx.MultiplexGraph.from_matrices(graph.to_matrices(), layers=[first_label, "second"])


def outcome(graph, **options):
    result = mx.sweep(graph, [0.5, 1, 1.5, 2], [0, 0.1, 0.5, 2], seed=7, **options)
    return result.to_frame().values.tolist(), [p.labels.tolist() for p in result.partitions]


@pytest.fixture(scope="module")
def expected():
    return outcome(noisy(), n_jobs=1)


@pytest.fixture(scope="module")
def client():
    with (
        # On a timer, it drops the copies of idle workers, which then fetch the graph again.
        dask.config.set({"distributed.scheduler.active-memory-manager.start": False}),
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def test_threads_give_the_same(expected):
    assert outcome(noisy(), n_jobs=3) == expected


def test_processes_give_the_same(expected):
    try:
        with joblib.parallel_config(backend="loky", n_jobs=2):
            assert outcome(noisy()) == expected
    finally:
        get_reusable_executor().shutdown()


def test_n_jobs_comes_from_the_call_then_from_joblib_then_is_all_cores():
    assert _parallel(None)[0].n_jobs == usable_cores()
    with joblib.parallel_config(n_jobs=3):
        assert (_parallel(None)[0].n_jobs, _parallel(2)[0].n_jobs) == (3, 2)


def test_dask_gives_the_same_and_each_worker_gets_the_graph_once(expected, client, tmp_path):
    log = tmp_path / "arrivals"
    with joblib.parallel_config(backend="dask"):
        assert outcome(noisy(Tracer(log))) == expected
    arrivals = Counter(map(int, log.read_text().split()))
    assert arrivals == Counter(client.run(os.getpid).values())


def test_significance_is_the_same_on_dask(client):
    found = mx.find_partition(noisy(), seed=0)
    here = mx.significance(found, n_nulls=4, n_jobs=1)
    with joblib.parallel_config(backend="dask"):
        there = mx.significance(found, n_nulls=4)
    assert there.null_modularities.tolist() == here.null_modularities.tolist()


def test_dask_raises_a_workers_error_as_it_is(client):
    with joblib.parallel_config(backend="dask"), pytest.raises(mx.MultiplexError, match="method"):
        mx.sweep(noisy(), [1], [1], method="louvain")


def test_dask_gives_the_same_when_a_worker_dies(expected, client, tmp_path):
    log, marker = tmp_path / "arrivals", tmp_path / "crashed"
    client.register_plugin(Crash(log, marker))
    with joblib.parallel_config(backend="dask"):
        assert outcome(noisy(Tracer(log))) == expected
    assert marker.exists()
    client.wait_for_workers(2, timeout=60)  # a cluster that closes during a restart complains


def test_a_cohort_and_a_statistic_on_dask(client):
    def study(**options):
        graphs = {
            seed: mx.generators.planted_multiplex(
                60, 4, 3, persistence=0.8, coupling="ordinal", seed=seed
            )[0]
            for seed in range(3)
        }
        found = mx.find_partitions(graphs, auto=True, seed=0, **options)
        test = mx.significance(
            found[0], "nodes", statistic=lambda x: len(x.changes()), n_nulls=3, **options
        )
        return found, found[0].methods(), test.null_statistics.tolist()

    with joblib.parallel_config(backend="dask"):
        theirs = study()
        with pytest.raises(mx.MultiplexError, match="graph 'small': n_communities"):
            mx.find_partitions({"large": noisy(), "small": noisy().select(nodes=[0])}, 3)
    assert theirs == study(n_jobs=2)
