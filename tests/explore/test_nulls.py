"""What each null network keeps, and that it is drawn fairly."""

import networkx as nx
import numpy as np
import pytest

import nx_multiplex_gf as mx
from benchmarks.layer_kinds import KINDS, groups_for, mirrored, network
from nx_multiplex_gf.explore.nulls.correlations import as_correlations
from nx_multiplex_gf.explore.nulls.edges import edges_null
from nx_multiplex_gf.explore.nulls.permutations import modes_of, with_nodes_permuted

CORRELATIONS = ["correlations", "with a common factor"]


def real_and_null(kind):
    """The dense layers of a network with groups, each beside its null layer."""
    rng = np.random.default_rng(0)
    graph = network(kind, groups_for("layers", True, rng)[:3], rng)
    before = [layer.toarray() for layer in graph.to_matrices()]
    null = edges_null(graph._supra, rng)(graph, rng)
    assert np.array_equal(before, [layer.toarray() for layer in graph.to_matrices()])
    return zip(before, (layer.toarray() for layer in null.to_matrices()), strict=True)


@pytest.mark.parametrize("kind", KINDS)
def test_loops_and_weights_stay_and_the_rest_moves(kind):
    for real, null in real_and_null(kind):
        assert np.array_equal(real.diagonal(), null.diagonal())
        both_ways = [sorted(zip(m.ravel(), m.T.ravel(), strict=True)) for m in (real, null)]
        assert both_ways[0] == both_ways[1]
        assert np.count_nonzero(real != null) > np.count_nonzero(real) / 3


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in CORRELATIONS])
def test_each_node_keeps_its_links_of_each_sign_and_direction(kind):
    for real, null in real_and_null(kind):
        before, after = (np.sort(3 * np.sign(m) + np.sign(m.T), axis=1) for m in (real, null))
        assert np.array_equal(before, after)


@pytest.mark.parametrize("kind", ["uneven counts", "bursty arcs"])
def test_uneven_strengths_stay(kind):
    for real, null in real_and_null(kind):
        for axis in (0, 1):
            assert abs(real.sum(axis) - null.sum(axis)).sum() < 0.03 * real.sum()


def test_a_bipartite_layer_keeps_its_sides_and_a_tree_need_not():
    for _, null in real_and_null("bipartite"):
        assert not null[:12, :12].any()
        assert not null[12:, 12:].any()
    rng, path = np.random.default_rng(0), mx.MultiplexGraph.from_networkx(nx.path_graph(40))
    rows, columns = edges_null(path._supra, rng).arcs(rng).nonzero()
    assert ((rows - columns) % 2 == 0).any()


def test_a_full_two_mode_layer_keeps_its_rows_and_columns():
    rng = np.random.default_rng(0)
    graph = mx.MultiplexGraph.from_matrices([1 + rng.poisson(3, (8, 12))], two_mode=True)
    real, null = graph._supra.intra.toarray(), edges_null(graph._supra, rng).arcs(rng).toarray()
    assert np.array_equal(real > 0, null > 0)
    assert np.count_nonzero(real != null) > 8 * 12 / 2


@pytest.mark.parametrize(("ring", "others"), [(1, 0), (0, 1), (1, -1)])
def test_all_arrangements_are_equally_likely(ring, others):
    """Six nodes with two neighbours each form one of 60 hexagons, or of 10 pairs of triangles."""
    matrix = mirrored(np.where(nx.to_numpy_array(nx.cycle_graph(6)), ring, others))
    supra, rng = (
        mx.MultiplexGraph.from_matrices([matrix], signed=True)._supra,
        np.random.default_rng(0),
    )
    null = edges_null(supra, rng)
    rings = [(null.arcs(rng).toarray() == ring) & ~np.eye(6, dtype=bool) for _ in range(700)]
    assert len({each.tobytes() for each in rings}) == 70
    triangles = [np.linalg.matrix_power(1 * each, 3).trace() > 0 for each in rings]
    assert np.mean(triangles) == pytest.approx(1 / 7, abs=0.04)  # three standard errors


@pytest.mark.parametrize(("n_series", "n_rows"), [(60, 12), (60, 60), (100, 300)])
@pytest.mark.parametrize(("grouped", "common"), [(0, 0), (1, 0), (0, 1)])
def test_correlations_tell_their_number_of_samples(n_series, n_rows, grouped, common):
    rng = np.random.default_rng(0)
    series = rng.normal(size=(n_series, n_rows)) + common * rng.normal(size=n_rows)
    series += 2 * grouped * np.outer((-1) ** np.arange(n_series), rng.normal(size=n_rows))
    model = as_correlations(mirrored(np.corrcoef(series)))
    assert model.n_samples == pytest.approx(n_rows - 1 - grouped - common, rel=0.35)


def test_what_is_taken_for_correlations():
    rng = np.random.default_rng(0)
    noise, activity = mirrored(np.corrcoef(rng.normal(size=(50, 40)))), rng.lognormal(size=50)
    flows = mirrored(np.outer(activity, activity) * rng.lognormal(0, 0.3, (50, 50)))
    assert all(as_correlations(m) for m in (noise, noise.round(2), 100 * noise, np.arctanh(noise)))
    others = np.sign(noise), mirrored(rng.normal(size=(50, 50))), flows, flows / flows.sum()
    assert not any(as_correlations(m) for m in others)


def test_nodes_with_no_edge_in_a_layer_are_not_permuted():
    graph = mx.MultiplexGraph.from_networkx([nx.path_graph(8), nx.path_graph(range(4, 12))])
    null = with_nodes_permuted(modes_of(graph._supra), graph, np.random.default_rng(0))
    assert null != graph
    linked = [np.flatnonzero(layer.sum(axis=0)).tolist() for layer in null.to_matrices()]
    assert linked == [list(range(8)), list(range(4, 12))]
