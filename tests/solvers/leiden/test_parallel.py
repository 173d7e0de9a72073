"""Leiden's parallel phases, forced onto small graphs, against the objective."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_multiplex_gf as mx
from nx_multiplex_gf.core.progress import NoBar
from nx_multiplex_gf.solvers.leiden import graph as graphs
from nx_multiplex_gf.solvers.leiden.aggregate import aggregate
from nx_multiplex_gf.solvers.leiden.driver import iterate_and_score, move_vertices
from nx_multiplex_gf.solvers.leiden.problem import make_problem
from nx_multiplex_gf.solvers.runtime import workers as threads
from nx_multiplex_gf.solvers.runtime.arrays import to_matrix
from tests.solvers.leiden.test_kernels import GRAPHS, draw_graph, draw_labels, rules


@pytest.fixture(autouse=True)
def everything_in_parallel(monkeypatch):
    monkeypatch.setattr(graphs, "PARALLEL_ENTRIES", 1)
    monkeypatch.setattr(graphs, "PARALLEL_VERTICES", 1)
    monkeypatch.setattr(threads, "_ENTRIES_PER_THREAD", 0.01)
    monkeypatch.setattr(threads, "_ENTRIES_PER_RANGE", 1)


@given(GRAPHS, st.data())
def test_aggregation_gives_the_serial_graph(G, data):
    graph, _ = draw_graph(data, G)
    parts = draw_labels(data, graph.size)
    with threads.open_workers(3, NoBar()) as workers:
        both = aggregate(graph, parts, workers), aggregate(graph, parts)
    np.testing.assert_array_equal(*(to_matrix(x.edges, x.size).toarray() for x in both))


@given(GRAPHS, st.integers(0, 2**32), st.booleans(), st.data())
def test_an_iteration_reports_its_q_and_never_lowers_it(G, seed, descend, data):
    graph, q_of = draw_graph(data, G)
    labels = draw_labels(data, graph.size)
    before = q_of(labels)
    with threads.open_workers(2, NoBar()) as workers:
        energy = iterate_and_score(graph, labels, rules(seed)._replace(descend=descend), workers)
    assert 1 - energy / G.total_strength == pytest.approx(q_of(labels), abs=1e-9)
    assert q_of(labels) >= before - 1e-9


def dense(signed):
    """So dense that in every round many neighbours move at once."""
    weights = np.random.default_rng(0).normal(0.3, 1, (2, 300, 300))
    upper = np.triu(weights if signed else abs(weights) ** 4, 1)
    return mx.MultiplexGraph.from_matrices([a + a.T for a in upper], signed=signed)


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("keep_count", [False, True])
def test_moves_that_conflict_gain_at_least_what_they_report(signed, keep_count):
    G, labels = dense(signed), np.arange(600, dtype=np.uint32) % 50
    before, rule = mx.modularity(G, labels), rules()._replace(keep_count=keep_count)
    with threads.open_workers(2, NoBar()) as workers:
        gain = move_vertices(
            make_problem(G._supra, np.ones(2), workers).graph, labels, rule, workers
        )
    assert 0 < gain / G.total_strength <= mx.modularity(G, labels) - before + 1e-12
    assert not keep_count or labels.max() == 49


@pytest.mark.parametrize("options", [{}, {"n_communities": 7}, {"fixed": {0: "a", 1: "b", 2: "a"}}])
def test_one_seed_gives_one_local_optimum_for_any_threads(options):
    G = dense(signed=True)
    one, *others = (mx.find_partition(G, seed=0, n_runs=1, n_jobs=n, **options) for n in (1, 2, 5))
    assert others == [one, one]
    U = np.eye(one.n_communities)[one.labels]
    M = mx.modularity_matrix(G) @ np.eye(600)
    worth = (M - np.diag(M.diagonal())) @ U
    is_free = (np.arange(600) % 300 > 2) & (np.bincount(one.labels)[one.labels] > 1)
    assert (worth.max(axis=1) - worth[U == 1])[is_free].max() < 1e-8
