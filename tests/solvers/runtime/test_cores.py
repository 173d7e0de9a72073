"""Each limit on threads holds. The machine is taken to have 64 cores."""

import os
import threading

import joblib
import networkx as nx
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf.core import cores
from nx_multiplex_gf.core.checks import thread_count
from tests.readwrite.support import saved

FIRST = {"cpu/cpu.cfs_period_us": "100000\n"}


@pytest.fixture(autouse=True)
def _machine(monkeypatch, tmp_path):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(cores, "CGROUPS", tmp_path)
    own = saved(tmp_path, "own", "4:cpu,cpuacct:/job\n3:memory:/other\n0::/job/step\n")
    monkeypatch.setattr(cores, "OWN_CGROUPS", own)
    for name in "OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "SLURM_CPUS_PER_TASK":
        monkeypatch.delenv(name, raising=False)


@pytest.mark.parametrize(
    ("files", "count"),
    [
        ({}, 64),
        ({"cpu.max": "250000 100000\n"}, 3),
        ({"cpu.max": "max 100000\n"}, 64),
        ({"job/step/cpu.max": "max 100000", "job/cpu.max": "4 2", "other/cpu.max": "1 1"}, 2),
        (FIRST | {"cpu/cpu.cfs_quota_us": "400000\n"}, 4),
        (FIRST | {"cpu/cpu.cfs_quota_us": "-1\n"}, 64),
        ({"cpu/job/cpu.cfs_quota_us": "50", "cpu/job/cpu.cfs_period_us": "10"}, 5),
    ],
)
def test_quotas(tmp_path, files, count):
    for name, content in files.items():
        saved(tmp_path, name, content)
    assert (thread_count(None), thread_count(-2), thread_count(8)) == (count, count - 1, 8)


@pytest.mark.parametrize("name", ["OMP_NUM_THREADS", "SLURM_CPUS_PER_TASK"])
@pytest.mark.parametrize(
    ("value", "count"), [("1", 1), ("6,2", 6), ("", 64), ("0", 64), ("99", 64)]
)
def test_variables(monkeypatch, name, value, count):
    monkeypatch.setenv(name, value)
    assert thread_count(None) == count


def test_joblib_workers_do_not_each_take_all_cores():
    tasks = [joblib.delayed(thread_count)(None)] * 2
    assert joblib.Parallel(2, backend="threading")(tasks) == [1, 1]
    assert joblib.Parallel(1)(tasks) == [64, 64]
    with joblib.parallel_config("loky", inner_max_num_threads=1):
        assert thread_count(None) == 64
        assert joblib.Parallel(2)(tasks) == [1, 1]


@pytest.mark.parametrize(
    "call",
    [
        lambda G: mx.find_partition(G, n_runs=40, seed=0),
        lambda G: mx.stability(G, n_runs=4, seed=0),
    ],
)
def test_a_call_keeps_to_the_limit(monkeypatch, call):
    from nx_multiplex_gf.solvers.search.starts import Starts

    seen, labels = set(), Starts.labels

    def spy(*arguments, **options):
        seen.add(threading.get_ident())
        return labels(*arguments, **options)

    monkeypatch.setattr(Starts, "labels", spy)
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    call([nx.gnm_random_graph(60, 150, seed=0), nx.ring_of_cliques(12, 5)])
    assert len(seen) == 1
