import networkx as nx
import numpy as np
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf.core.progress import NoBar
from nx_multiplex_gf.objective.operators import flow_operator
from nx_multiplex_gf.solvers.mbo import algorithm1, weighted
from nx_multiplex_gf.solvers.runtime.workers import open_workers
from nx_multiplex_gf.solvers.spectral import eigenpairs as eigen

ITERATIVE = eigen.EXACT._replace(dense_size=0)


def check_against_lapack(G, method, count, precision=ITERATIVE, **guess):
    operator = flow_operator(G._supra, np.ones(len(G.layers)), method)
    with open_workers(0, NoBar()) as workers:
        values, vectors = eigen.largest_eigenpairs(
            operator, count, precision, np.random.default_rng(0), workers, **guess
        )
    dense = operator @ np.eye(operator.size)
    expected = np.linalg.eigvalsh(dense)[::-1]
    unit = expected[0] - expected[-1]
    # A residual of 1e-4 of the block's spread leaves about its square in an eigenvalue.
    np.testing.assert_allclose(values / unit, expected[:count] / unit, atol=1e-7)
    np.testing.assert_allclose(vectors @ vectors.T, np.eye(count), atol=1e-9)
    np.testing.assert_allclose(vectors @ dense / unit, values[:, None] * vectors / unit, atol=1e-5)


@pytest.mark.parametrize("method", ["mpbtv", "dgfm3"])
@pytest.mark.parametrize(
    ("coupling", "scale"), [("categorical", 1), ("ordinal", 1e12), ("categorical", 1e-60)]
)
def test_agrees_with_lapack_at_any_scale(method, coupling, scale):
    G, _ = mx.generators.planted_multiplex(150, 3, 4, coupling=coupling, omega=scale, seed=1)
    check_against_lapack(G.with_layer_weights(scale), method, 20)


@pytest.mark.parametrize("method", ["mpbtv", "dgfm3"])
@pytest.mark.parametrize("count", [5, 45])
def test_finds_every_copy_of_a_repeated_eigenvalue(method, count):
    components = nx.disjoint_union_all([nx.path_graph(5)] * 40)
    check_against_lapack(mx.MultiplexGraph.from_networkx([components] * 2), method, count)


def test_a_guess_at_the_lowest_eigenvalue_may_be_far_too_high():
    G, _ = mx.generators.planted_multiplex(150, 3, 4, seed=1)
    lowest = np.linalg.eigvalsh(flow_operator(G._supra, np.ones(3), "mpbtv") @ np.eye(450))[0]
    precision = ITERATIVE._replace(lanczos_steps=0)
    for share in 0.99, 0.7, 0.1:
        check_against_lapack(G, "mpbtv", 10, precision, likely_lowest=share * lowest)


def test_retries_in_a_larger_subspace_and_then_reports(monkeypatch):
    widths, solve = [], eigen.FilteredIteration.solve

    def spy(self, count, width, *more):
        widths.append(width)
        return solve(self, count, width, *more)

    monkeypatch.setattr(eigen.FilteredIteration, "solve", spy)
    monkeypatch.setattr(algorithm1, "EXACT", ITERATIVE._replace(max_products=4))
    with pytest.raises(mx.ConvergenceError, match="9 leading eigenpairs did not converge"):
        mx.find_partition(nx.path_graph(400), 3, strategy="published", n_eigenpairs=9)
    assert widths == [16, 32]


def test_the_refined_search_uses_no_flow_that_did_not_converge(monkeypatch):
    monkeypatch.setattr(weighted, "ROUGH", eigen.ROUGH._replace(max_products=0))
    found = mx.find_partition(nx.ring_of_cliques(20, 10), seed=0, n_runs=1, n_eigenpairs=13)
    assert found.start == "tied fine singletons"
    assert (found.n_eigenpairs, found.n_communities) == (None, 20)


@pytest.mark.parametrize("strategy", ["published", "refined"])
def test_refuses_eigenpairs_that_cannot_fit(strategy, monkeypatch):
    monkeypatch.setenv("NX_MULTIPLEX_GF_MAX_GB", "1")
    with pytest.raises(mx.TooLargeError, match="9,000 eigenpairs of 30,000"):
        mx.find_partition(nx.path_graph(30_000), 2, strategy=strategy, n_eigenpairs=9000, n_runs=1)
