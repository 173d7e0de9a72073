import pickle
import warnings
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import nx_multiplex_gf as mx
from benchmarks.layer_kinds import KINDS, groups_for, mirrored, network
from nx_multiplex_gf.model_selection.weights import normalise

planted = mx.generators.planted_multiplex


def test_p_and_z_by_hand():
    nulls = np.array([0.1, 0.2, 0.3, 0.6])
    result = mx.Significance(modularity=0.3, null_modularities=nulls - 0.1, null="edges", seed=0)
    assert result.p_value == 2 / 5
    assert result.z_score == pytest.approx(0.1 / (0.14 / 3) ** 0.5)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


@pytest.mark.parametrize("null", ["edges", "nodes", "layers"])
def test_finds_planted_structure(null):
    G, _ = planted(40, 8, 3, persistence=0.8, mean_degree=8, coupling="ordinal", seed=0)
    result = mx.significance(mx.find_partition(G, seed=0), null=null, n_nulls=9)
    assert result.p_value == 0.1
    assert result.z_score > 2


def p_value(graph, null="edges", seed=0, auto=False):
    with warnings.catch_warnings(action="ignore", category=mx.MultiplexWarning):
        found = mx.find_partition(graph, auto=auto, n_runs=1, seed=seed, n_jobs=1)
    return mx.significance(found, null, n_nulls=9, n_jobs=1).p_value


def p_value_of(kind, null, planted, seed, auto=False):
    rng = np.random.default_rng(seed)
    return p_value(network(kind, groups_for(null, planted, rng), rng), null, seed, auto)


def assert_uniform(values):
    """Fifteen or sixteen uniform p-values break one of these bounds in about 1% of draws."""
    assert 0.35 < np.mean(values) < 0.75
    assert values.count(0.1) < 6


@pytest.mark.parametrize(
    ("null", "auto"), [("edges", False), ("nodes", False), ("layers", False), ("edges", True)]
)
def test_both_sides_over_all_kinds_of_layer(null, auto):
    assert_uniform([p_value_of(kind, null, False, seed, auto) for seed, kind in enumerate(KINDS)])
    assert [p_value_of(kind, null, True, 0, auto) for kind in KINDS].count(0.1) >= 13


def random_rows(rng):
    graph = nx.MultiGraph(rng.integers(40, size=(200, 2)).tolist())
    return mx.MultiplexGraph.from_networkx(graph)


def with_all_loops(rng):
    graph = nx.gnp_random_graph(40, 0.15, rng)
    graph.add_edges_from((node, node) for node in graph)
    return graph


def both_directions(rng):
    return nx.gnp_random_graph(40, 0.15, rng).to_directed()


def expected_degrees(rng, size=40):
    return nx.expected_degree_graph(np.minimum(2 + 3 * rng.pareto(1.5, size), size * 2 / 3), rng)


def independent_series(rng):
    return mx.MultiplexGraph.from_time_series(rng.normal(size=(20, 40)), window=20)


def sparse_flows(rng):
    activity = rng.lognormal(size=200)
    flows = np.outer(activity, activity) * rng.lognormal(0, 0.5, (200, 200))
    return mx.MultiplexGraph.from_matrices([mirrored(flows * (rng.random((200, 200)) < 0.04))])


@pytest.mark.parametrize(
    "make",
    [
        random_rows,
        with_all_loops,
        both_directions,
        expected_degrees,
        independent_series,
        sparse_flows,
    ],
)
def test_what_is_no_community_structure_does_not_pass_for_it(make):
    assert_uniform([p_value(make(np.random.default_rng(seed)), seed=seed) for seed in range(16)])


def three_factions(rng):
    faction = np.arange(30) // 10
    signs = mirrored(np.where(faction[:, None] == faction, 1, -1))
    return mx.MultiplexGraph.from_matrices([signs], signed=True)


def opposed_series(rng):
    series = rng.normal(size=(100, 1)) * (-1) ** np.arange(20) + rng.normal(size=(100, 20)) / 3
    return mx.MultiplexGraph.from_time_series(series, window=100)


def uneven_events(rng):
    activity, group = rng.lognormal(0, 1.5, 40), np.arange(40) % 2
    rates = np.triu(np.outer(activity, activity) * np.where(group[:, None] == group, 3, 1), 1)
    return mx.MultiplexGraph.from_matrices([mirrored(rng.poisson(12_000 * rates / rates.sum()))])


@pytest.mark.parametrize("make", [three_factions, opposed_series, uneven_events])
def test_groups_in_complete_layers_get_the_least_p(make):
    found = mx.find_partition(make(np.random.default_rng(0)), seed=0)
    result = mx.significance(found, n_nulls=19, n_jobs=1)
    assert (result.p_value, result.modularity) == (0.05, found.modularity)
    assert result.z_score > 3


def with_heavy_tailed_weights(G, seed, signs=(1,)):
    rng, layers = np.random.default_rng(seed), G.to_networkx()
    for layer in layers:
        for edge in layer.edges.values():
            edge["weight"] = rng.lognormal(sigma=1.5) * rng.choice(signs)
    return mx.MultiplexGraph.from_networkx(layers, signed=True)


@pytest.mark.parametrize("signs", [(1,), (1, 1, 1, -1)])
def test_normalised_edges_do_not_pass_for_structure(signs):
    noises = [planted(60, 2, 2, mixing=1, mean_degree=5, seed=seed)[0] for seed in range(16)]
    graphs = [with_heavy_tailed_weights(noise, seed, signs) for seed, noise in enumerate(noises)]
    assert_uniform([p_value(graph, auto=True) for graph in graphs])


def test_hubs_that_meet_do_not_pass_for_structure_once_normalise():
    """Their edges are then light, which leaves more weight for the small communities."""
    values = []
    for seed in range(16):
        graph = mx.MultiplexGraph.from_networkx(expected_degrees(np.random.default_rng(seed), 200))
        found = mx.find_partition(graph._with_supra(normalise(graph._supra)), n_runs=1, seed=seed)
        found = replace(found, _unnormalised=graph._supra)
        values.append(mx.significance(found, n_nulls=9, n_jobs=1).p_value)
    assert_uniform(values)


def test_groups_that_differ_in_degree_are_still_rewired():
    cliques = nx.disjoint_union(nx.complete_graph(20), nx.complete_graph(8))
    result = mx.significance(mx.find_partition(cliques, seed=0), n_nulls=19, n_jobs=1)
    assert result.null_modularities.max() < result.modularity / 2


def test_normalised_edges_still_show_structure_after_a_pickle():
    G, _ = planted(90, 2, 3, mixing=0.1, mean_degree=10, seed=0)
    found = mx.find_partition(with_heavy_tailed_weights(G, 0), auto=True, seed=0)
    here, there = (
        mx.significance(x, n_nulls=9) for x in (found, pickle.loads(pickle.dumps(found)))
    )
    assert here.z_score > 3
    assert there.null_modularities.tolist() == here.null_modularities.tolist()


def test_layers_keep_their_own_resolution_under_any_pattern():
    layers = {"a": nx.barbell_graph(4, 0), "b": nx.barbell_graph(4, 0), "c": nx.path_graph(8)}
    for coupling in ("ordinal", [[0, 1, 0], [1, 0, 2], [0, 2, 0]]):
        G = mx.MultiplexGraph.from_networkx(layers, coupling=coupling, omega=3)
        found = mx.find_partition(G, resolution=[1, 1, 0.2], seed=0)
        scores = mx.significance(found, "layers", n_nulls=6).null_modularities
        assert scores == pytest.approx(found.modularity)  # two tied halves, in any order


def test_the_real_network_gets_the_search_of_the_null_ones():
    G, _ = planted(700, 2, 2, mixing=1, mean_degree=8, seed=0)
    thorough, quick = (mx.find_partition(G, n_runs=n_runs, seed=0) for n_runs in (4, 1))
    assert thorough.modularity > quick.modularity
    assert mx.significance(thorough, n_nulls=2).modularity == quick.modularity
    assert mx.significance(quick, n_nulls=2, n_runs=4).modularity == thorough.modularity
    halves = mx.find_partition(G, 2, n_runs=1, seed=0)
    assert mx.significance(quick, n_nulls=2, n_communities=2).modularity == halves.modularity


def chain(layers, omega=1):
    return mx.MultiplexGraph.from_networkx(layers, coupling="ordinal", omega=omega)


@pytest.mark.parametrize(
    ("graph", "null", "message"),
    [
        (nx.path_graph(4), "nodes", "coupled layers"),
        ([nx.path_graph(4)] * 3, "layers", "an order"),
        (chain([nx.path_graph(n) for n in (4, 5, 6)], np.inf), "layers", "omega is infinite"),
        (chain([nx.path_graph(4)] * 3), "layers", "could not change"),
        ([nx.complete_graph(5)] * 2, "nodes", "could not change"),
        ([nx.complete_graph(7), nx.star_graph(6), nx.empty_graph(7)], "edges", "could not change"),
        ([nx.empty_graph(3)] * 2, "edges", "could not change"),
    ],
)
def test_a_null_that_changes_nothing_is_refused(graph, null, message):
    with pytest.raises(mx.MultiplexError, match=message):
        mx.significance(mx.find_partition(graph, seed=0), null)


def test_the_result_names_the_layers_that_were_not_simply_rewired():
    noise = mirrored(np.corrcoef(np.random.default_rng(0).normal(size=(20, 30))))
    layers = {"a": nx.star_graph(19), "b": nx.ring_of_cliques(4, 5), "c": nx.Graph(noise)}
    found = mx.find_partition(mx.MultiplexGraph.from_networkx(layers, signed=True), seed=0)
    result = pickle.loads(pickle.dumps(mx.significance(found, n_nulls=2)))
    assert result.notes == (
        "layer 'c' was taken for correlations",
        "layer 'a' was hardly changed, for want of other arrangements",
    )
    assert all(note in repr(result) for note in result.notes)


def test_the_result_names_what_else_gives_a_small_p():
    def causes(graph, null):
        notes = mx.significance(mx.find_partition(graph, n_runs=1, seed=0), null, n_nulls=2).notes
        return [note.split(",")[0] for note in notes if "by itself" in note]

    noise = np.random.default_rng(0).normal(size=(120, 30))
    apart, sliding = (mx.MultiplexGraph.from_time_series(noise, 40, step=step) for step in (40, 20))
    repeats = ["layers repeat each other's edges"]
    assert (
        causes(sliding, "nodes")
        == causes([nx.gnp_random_graph(40, 0.2, 0)] * 2, "edges")
        == repeats
    )
    assert causes(apart, "layers") == causes(planted(60, 3, 3, seed=0)[0], "edges") == []
    layers = [
        nx.gnp_random_graph(50, 0.2, at).subgraph(range(6 * at, 6 * at + 25)) for at in range(5)
    ]
    assert causes(chain(layers), "layers") == ["nodes come and go gradually"]


def test_threads_change_nothing_and_the_bar_counts_every_search(capsys):
    found = mx.find_partition(opposed_series(np.random.default_rng(0)), seed=0)
    one, three = (mx.significance(found, n_nulls=5, n_jobs=n, progress=n == 3) for n in (1, 3))
    assert one.null_modularities.tolist() == three.null_modularities.tolist()
    assert "6/6" in capsys.readouterr().err


def test_a_chain_that_auto_added_up_shows_no_gradual_change():
    G, _ = mx.generators.planted_multiplex(90, 5, 3, persistence=1, coupling="ordinal", seed=0)
    found = mx.find_partition(G, auto=True, seed=0)
    result = mx.significance(found, "layers", n_nulls=9)
    assert (found.omega, result.p_value) == (np.inf, 1)
    assert "no node that changes" in result.notes[0]
