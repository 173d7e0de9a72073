"""The compiled kernels against the objective, which shares no code with them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_multiplex_gf as mx
from nx_multiplex_gf.core.checks import per_layer
from nx_multiplex_gf.core.progress import NoBar
from nx_multiplex_gf.solvers.leiden.aggregate import aggregate, energy_of
from nx_multiplex_gf.solvers.leiden.driver import iterate_and_score
from nx_multiplex_gf.solvers.leiden.labels import as_labels
from nx_multiplex_gf.solvers.leiden.local_move import Rules, move_serially
from nx_multiplex_gf.solvers.leiden.problem import make_problem, pair_graph
from nx_multiplex_gf.solvers.mbo.weighted import weighted_operator
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.testing import resolutions
from tests.properties.oracle import NULL_MODELS, any_graphs

GRAPHS = any_graphs()
ALONE = Workers(1, NoBar(), None)


def rules(seed=0, sweeps=1):
    return Rules(False, sweeps, np.array([seed], np.uint64), np.zeros(1, bool))


def draw_labels(data, size):
    return as_labels(
        np.array(data.draw(st.lists(st.integers(0, size - 1), min_size=size, max_size=size)))
    )


def draw_graph(data, G):
    """A graph at a random grain, and the function that gives Q, less a constant, for its labels."""
    gamma = per_layer(data.draw(resolutions(G)), G.layers, "resolution")
    null_model = data.draw(NULL_MODELS)
    problem = make_problem(
        G._supra.with_null_model(null_model), gamma, ALONE, merge_isolated=data.draw(st.booleans())
    )
    graph, vertex_of = problem.graph, problem.vertex_of
    for _ in range(data.draw(st.integers(0, 2))):
        parts = draw_labels(data, graph.size)
        graph, vertex_of = aggregate(graph, parts), parts[vertex_of]
    options = {"resolution": gamma, "null_model": null_model}
    # The energy's constant: the null model's missing diagonal, or all that it may add.
    constant = gamma[G._supra.layer_of].sum() if null_model == "constant" else graph.pull.sum()
    shift = constant / G.total_strength
    return graph, lambda labels: mx.modularity(G, labels[vertex_of], **options) - shift


@given(GRAPHS, st.data())
def test_aggregation_leaves_q_unchanged(G, data):
    graph, q_of = draw_graph(data, G)
    labels = draw_labels(data, graph.size)
    assert energy_of(graph, labels) > -1e-9
    assert 1 - energy_of(graph, labels) / G.total_strength == pytest.approx(q_of(labels), abs=1e-9)


@given(GRAPHS, st.integers(0, 2**32), st.data())
def test_the_predicted_gain_of_moves_is_the_change_in_q(G, seed, data):
    graph, q_of = draw_graph(data, G)
    labels = draw_labels(data, graph.size)
    before = q_of(labels)
    gain = move_serially(graph, labels, rules(seed)) / G.total_strength
    assert gain == pytest.approx(q_of(labels) - before, abs=1e-9)


@given(GRAPHS, st.integers(0, 2**32), st.data())
def test_a_pass_reports_its_q_and_never_lowers_it(G, seed, data):
    graph, q_of = draw_graph(data, G)
    labels = draw_labels(data, graph.size)
    before = q_of(labels)
    reported = 1 - iterate_and_score(graph, labels, rules(seed), ALONE) / G.total_strength
    assert reported == pytest.approx(q_of(labels), abs=1e-9)
    assert reported >= before - 1e-9


def test_gains_hold_where_volumes_are_kept_in_a_hash_map():
    G, _ = mx.generators.planted_multiplex(40, 60, 4, mean_degree=4, coupling="ordinal", seed=0)
    graph = make_problem(G._supra, np.ones(60), ALONE).graph
    labels = as_labels(np.random.default_rng(0).integers(1500, size=graph.size))
    before = mx.modularity(G, labels)
    gain = move_serially(graph, labels, rules(sweeps=100)) / G.total_strength
    assert gain == pytest.approx(mx.modularity(G, labels) - before, abs=1e-9)


@pytest.mark.parametrize("method", ["mpbtv", "dgfm3"])
def test_the_weighted_operator_is_s_d_s(method):
    G, _ = mx.generators.planted_multiplex(12, 3, 2, mean_degree=4, omega=0.7, seed=0)
    adjacency = G.supra_adjacency().toarray()
    M = mx.modularity_matrix(G, resolution=0.8) @ np.eye(36)
    D = M if method == "dgfm3" else -(G.supra_laplacian().toarray() + 2 * (adjacency - M))
    root = np.sqrt(adjacency.sum(axis=1))
    operator, mass = weighted_operator(pair_graph(G._supra, np.full(3, 0.8)), method, ALONE)
    np.testing.assert_allclose(mass, root)
    np.testing.assert_allclose(operator @ np.eye(36), D / np.outer(root, root), atol=1e-6)


@pytest.mark.parametrize("has_fixed", [False, True])
def test_whole_nodes_have_the_same_graph_before_and_after_the_couplings_are_listed(has_fixed):
    """Threads race to list them, and a seed must repeat."""
    G, _ = mx.generators.planted_multiplex(30, 3, 2, mean_degree=4, seed=0)
    fixed = np.where(np.arange(90) < 6, np.arange(90) % 2, -1) if has_fixed else None
    problem = make_problem(G._supra, np.ones(3), ALONE, fixed)
    before = problem.tied(ALONE)
    after = aggregate(problem.graph, problem.node)
    np.testing.assert_equal(before, after)
    labels = as_labels(np.arange(before.size) % 3)
    q = mx.modularity(G, labels[problem.node][problem.vertex_of])
    assert 1 - energy_of(before, labels) / G.total_strength == pytest.approx(q)
