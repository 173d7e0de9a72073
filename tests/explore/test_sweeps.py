import pickle

import networkx as nx
import numpy as np
import pytest

import nx_multiplex_gf as mx

TRIANGLES = [nx.barbell_graph(3, 0)] * 2


@pytest.fixture(scope="module", params=["categorical", "ordinal"])
def result(request):
    graph, _ = mx.generators.planted_multiplex(
        30, 3, 3, mixing=0.5, persistence=0.6, mean_degree=5, coupling=request.param, seed=1
    )
    return mx.sweep(graph, [0.5, 1, 2], [0, 0.3, 3], seed=0)


def test_frame_has_the_values_worked_by_hand():
    frame = mx.sweep(TRIANGLES, [0.1, 1], [1, 2], seed=0).to_frame()
    assert frame[["resolution", "omega"]].values.tolist() == [[0.1, 1], [0.1, 2], [1, 1], [1, 2]]
    # Edges weigh 28 and couplings 12ω. The triangles hold 24 of the 28, and chance gives 14.
    assert frame.modularity.tolist() == pytest.approx([37.2 / 40, 49.2 / 52, 22 / 40, 34 / 52])
    assert frame.n_communities.tolist() == [1, 1, 2, 2]
    assert frame.persistence.tolist() == [1, 1, 1, 1]


def test_each_point_has_the_best_of_all_partitions(result):
    graph = result.partitions[0].graph
    for row in result.to_frame().itertuples():
        point = {"resolution": row.resolution, "omega": row.omega}
        best = result.partition_at(**point)
        assert best == result.partitions[row.partition]
        assert (best.resolution, best.omega) == (row.resolution, row.omega)
        assert best.modularity == row.modularity
        assert best.modularity == pytest.approx(mx.modularity(graph, best, **point))
        rivals = [*result.partitions, mx.find_partition(graph, seed=result.seed, **point)]
        assert max(mx.modularity(graph, p, **point) for p in rivals) <= best.modularity + 1e-12


def test_persistence_counts_coupled_copies(result):
    for row in result.to_frame().itertuples():
        partition = result.partitions[row.partition]
        labels = partition.labels.reshape(3, -1)
        coupled = np.argwhere(partition.graph.coupling_matrix)
        shares = [np.mean(labels[one] == labels[other]) for one, other in coupled]
        assert row.persistence == pytest.approx(np.mean(shares))


def test_partitions_are_distinct_and_go_by_their_number_of_points(result):
    counts = np.bincount(result.to_frame().partition)
    assert len(counts) == len(result.partitions) == len(set(result.partitions))
    assert counts.min() >= 1
    assert counts.tolist() == sorted(counts, reverse=True)


def test_a_partition_repeats_from_its_own_parameters(result):
    found = result.partitions[-1]
    assert mx.find_partition(found.graph, resolution=found.resolution, seed=found.seed) == found


def test_it_pickles(result):
    again = pickle.loads(pickle.dumps(result))
    assert again.to_frame().equals(result.to_frame())
    assert again.widest == result.widest


def test_widest_passes_over_one_community_and_singletons():
    result = mx.sweep(TRIANGLES, [0.01, 0.02, 0.05, 0.1, 0.5, 1, 1.5, 20, 30, 40, 50], 1, seed=0)
    assert result.widest.points == ((0.5, 1), (1, 1), (1.5, 1))
    assert result.widest.partition == result.partitions[result.widest.index]
    assert result.widest.partition.modularity == pytest.approx(0.55)


def test_widest_is_trivial_where_nothing_else_is_found():
    assert mx.sweep(nx.complete_graph(5), [0.2, 0.5], seed=0).widest.partition.n_communities == 1


def test_separate_cliques_are_not_trivial():
    cliques = nx.disjoint_union(nx.complete_graph(4), nx.complete_graph(4))
    assert mx.sweep(cliques, seed=0).widest.partition.n_communities == 2


def test_ties_at_zero_omega_do_not_break_up_a_region():
    # At ω = 0, communities that span layers score the same as those that do not.
    assert mx.sweep(TRIANGLES, [1], [0, 0.5, 1], seed=0).to_frame().partition.tolist() == [0] * 3


@pytest.mark.parametrize("scale", [2.0**-40, 1, 2.0**40])
def test_default_omegas_follow_the_weights(scale):
    graph = mx.MultiplexGraph.from_networkx(TRIANGLES).with_layer_weights(scale)
    result = mx.sweep(graph, [1], seed=0)
    assert result.omegas == tuple(scale * 2.0**power for power in range(-5, 4))
    assert len(result.widest.points) == 9


def test_one_layer_has_one_omega_and_no_persistence():
    result = mx.sweep(TRIANGLES[0], [1], seed=0)
    assert result.omegas == (1,)
    assert result.to_frame().modularity[0] == pytest.approx(5 / 14)
    assert result.to_frame().persistence.isna().all()


def test_modularity_is_nan_without_edges_and_coupling():
    frame = mx.sweep([nx.empty_graph(3)] * 2, [1], [0, 1], seed=0).to_frame()
    np.testing.assert_equal(frame.modularity.tolist(), [np.nan, 1])


def test_grids_are_sorted_and_options_reach_the_solver():
    result = mx.sweep(TRIANGLES, iter([2, 1, 2]), np.array([1]), n_communities=3, method="dgfm3")
    assert (result.resolutions, result.omegas) == ((1, 2), (1,))
    assert {(p.n_communities, p.method) for p in result.partitions} == {(3, "dgfm3")}


def test_partition_at_answers_between_the_points_but_not_beyond():
    result = mx.sweep(TRIANGLES, [0.1, 1], [1], seed=0)
    # One community and two triangles tie at γ = 2/7.
    assert [result.partition_at(gamma, 1).n_communities for gamma in (0.28, 0.29)] == [1, 2]
    with pytest.raises(mx.MultiplexError, match="omega=2 is outside"):
        result.partition_at(1, 2)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"resolutions": []}, mx.MultiplexError, "resolutions is empty"),
        ({"omegas": [1, -1]}, mx.MultiplexError, "omegas must be finite"),
        ({"omegas": [np.nan]}, mx.MultiplexError, "omegas must be finite"),
        ({"resolutions": "1,2"}, TypeError, "list of numbers"),
        ({"resolutions": [[1, 2]]}, TypeError, "must be a number"),
        ({"resolution": 1}, TypeError, "no argument 'resolution'"),
        ({"n_jobs": 0}, mx.MultiplexError, "n_jobs"),
        ({"method": "louvain"}, mx.MultiplexError, "method"),
    ],
)
def test_bad_arguments_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        mx.sweep(TRIANGLES, **arguments)


def test_a_grid_that_cannot_fit_is_refused():
    with pytest.raises(mx.TooLargeError, match="partitions"):
        mx.sweep(nx.path_graph(10_000), range(100_000), range(100_000))
