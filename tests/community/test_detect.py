import copy
import pickle
import random
import warnings
from inspect import signature

import igraph
import networkx as nx
import numpy as np
import pymnet
import pytest

import nx_multiplex_gf as mx

TRIANGLES = nx.relabel_nodes(nx.barbell_graph(3, 0), dict(enumerate("abcdef")))
LAYERS = {"x": TRIANGLES, "y": TRIANGLES}
SPLIT = [{(node, layer) for node in nodes for layer in "xy"} for nodes in ("abc", "def")]
STRATEGIES = ["refined", "published"]
METHODS = ["mpbtv", "dgfm3"]


@pytest.fixture(scope="module")
def noisy():
    return mx.generators.planted_multiplex(600, 3, 6, mixing=0.75, seed=0)[0]


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("detect", [mx.mpbtv_communities, mx.dgfm3_communities])
def test_two_triangles(detect, strategy):
    before = copy.deepcopy(LAYERS)
    assert detect(LAYERS, seed=0, strategy=strategy) == SPLIT
    assert all(nx.utils.graphs_equal(LAYERS[layer], before[layer]) for layer in LAYERS)


def test_takes_igraph_and_pymnet_as_they_are():
    assert (
        mx.mpbtv_communities({name: igraph.Graph.from_networkx(g) for name, g in LAYERS.items()})
        == SPLIT
    )
    assert mx.mpbtv_communities(mx.MultiplexGraph.from_networkx(LAYERS).to_pymnet()) == SPLIT


def test_the_adapters_spell_out_every_option():
    options = {**signature(mx.find_partition).parameters}
    del options["method"]
    assert signature(mx.mpbtv_communities).parameters == options
    assert signature(mx.dgfm3_communities).parameters == options


def test_an_uncoupled_pymnet_network_warns_until_it_is_given_omega():
    net = pymnet.MultiplexNetwork()
    for layer in "xy":
        for u, v in TRIANGLES.edges:
            net[u, v, layer] = 1
    with pytest.warns(mx.MultiplexWarning, match="independent.*omega="):
        assert len(mx.mpbtv_communities(net)) == 4
    assert mx.mpbtv_communities(net, omega=1) == SPLIT
    assert len(mx.mpbtv_communities(net, omega=0)) == 4


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_no_edges_and_no_coupling_gives_singletons(strategy):
    found = mx.find_partition(nx.empty_graph(3), strategy=strategy)
    assert found.communities == [{(0, 0)}, {(1, 0)}, {(2, 0)}]
    assert np.isnan(found.modularity)


def test_constraints_hold_with_no_edges():
    assert len(mx.mpbtv_communities(nx.empty_graph(70), 3)) == 3
    assert mx.mpbtv_communities(nx.empty_graph(3), fixed={0: "a", 2: "a"}) == [
        {(0, 0), (2, 0)},
        {(1, 0)},
    ]


def test_coupling_alone_joins_the_copies_of_each_node():
    found = mx.find_partition([nx.empty_graph(300)] * 3)
    assert (found.n_communities, found.modularity) == (300, 1)


@pytest.mark.parametrize("scale", [1e-12, 1e12, 1e-150, 1e150])
def test_the_scale_of_the_weights_does_not_matter(scale):
    G, _ = mx.generators.planted_multiplex(200, 3, 4, mixing=0.3, seed=0)
    scaled = G.with_layer_weights(scale).with_coupling(omega=scale)
    assert mx.find_partition(scaled, seed=0).modularity == pytest.approx(
        mx.find_partition(G, seed=0).modularity
    )
    assert np.isfinite(mx.find_partition(scaled, 4, strategy="published", n_runs=2).modularity)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_one_seed_gives_one_result_on_any_number_of_threads(noisy, strategy):
    options = {"strategy": strategy, "n_runs": 7, "n_eigenpairs": 8}
    first = mx.find_partition(noisy, 6, n_jobs=1, **options)
    for n_jobs in (2, 5):
        again = mx.find_partition(noisy, 6, seed=first.seed, n_jobs=n_jobs, **options)
        np.testing.assert_array_equal(again.labels, first.labels)


@pytest.mark.parametrize(
    "kind", [int, np.int64, np.random.default_rng, np.random.RandomState, random.Random]
)
def test_every_kind_of_seed_repeats_and_leaves_global_state_alone(noisy, kind):
    before = pickle.dumps((random.getstate(), np.random.get_state()))  # noqa: NPY002
    first, same, other = (mx.find_partition(noisy, seed=kind(seed), n_runs=2) for seed in (0, 0, 1))
    assert first == same == mx.find_partition(noisy, seed=first.seed, n_runs=2) != other
    assert pickle.dumps((random.getstate(), np.random.get_state())) == before  # noqa: NPY002


def test_more_runs_buy_quality(noisy):
    def mean_q(n_runs):
        return np.mean(
            [mx.find_partition(noisy, seed=seed, n_runs=n_runs).modularity for seed in range(3)]
        )

    assert mean_q(1) < mean_q(10)


@pytest.mark.parametrize("method", METHODS)
def test_finds_thousands_of_communities(method):
    cliques = nx.disjoint_union_all([nx.complete_graph(4)] * 2000)
    found = mx.find_partition([cliques, cliques], method=method, seed=0, n_runs=4)
    assert [len(community) for community in found] == [8] * 2000


@pytest.mark.parametrize("count", [2, 150, 450])
def test_merges_down_or_splits_up_to_any_count(count):
    cliques = nx.disjoint_union_all([nx.complete_graph(4)] * 300)
    assert len(mx.mpbtv_communities([cliques, cliques], count, seed=0, n_runs=3)) == count


@pytest.mark.parametrize("method", METHODS)
def test_finds_structure_that_no_layer_shows_alone(method):
    G, truth = mx.generators.planted_multiplex(4000, 3, 8, mixing=0.7, persistence=1, seed=3)
    found = mx.find_partition(G, method=method, seed=0, n_runs=2)
    assert found.modularity >= mx.modularity(G, truth)
    assert mx.accuracy(truth, found) > 0.85


def test_fixed_takes_nodes_and_pairs():
    found = mx.find_partition(
        LAYERS, fixed={"a": "left", "b": "right", ("f", "y"): "right"}
    ).membership
    assert (
        found["a", "x"] == found["a", "y"] != found["b", "x"] == found["b", "y"] == found["f", "y"]
    )


def test_a_single_run_refines_the_initial_partition_alone():
    found = mx.find_partition(LAYERS, initial={"a": 0, "b": 0, "c": 1}, n_runs=1)
    assert (found.start, found.communities) == ("initial", SPLIT)


def test_eigenpairs_are_capped():
    assert mx.find_partition(LAYERS, 2, strategy="published", n_eigenpairs=99).n_eigenpairs == 12
    assert mx.mpbtv_communities(LAYERS, n_eigenpairs=99) == SPLIT


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_progress_shows_only_when_asked_or_watched(strategy, capsys):
    mx.find_partition(LAYERS, strategy=strategy, progress=True)
    assert "100%" in capsys.readouterr().err
    mx.find_partition(LAYERS, strategy=strategy)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"n_communities": 13}, mx.MultiplexError, "only 12 node-layer pairs"),
        ({"n_communities": 0}, mx.MultiplexError, "n_communities must be at least 1"),
        ({"n_communities": 2.5}, TypeError, "n_communities"),
        ({"method": "louvain"}, mx.MultiplexError, "method must be one of"),
        ({"strategy": "best"}, mx.MultiplexError, "strategy must be one of"),
        ({"resolution": -1}, mx.MultiplexError, "resolution"),
        ({"resolution": {"x": 1}}, mx.MultiplexError, "no value for layer 'y'"),
        ({"omega": float("nan")}, mx.MultiplexError, "omega"),
        ({"dt": 0}, mx.MultiplexError, "dt must be above 0"),
        ({"n_runs": 0}, mx.MultiplexError, "n_runs"),
        ({"n_jobs": 0}, mx.MultiplexError, "n_jobs"),
        ({"seed": "0"}, TypeError, "seed"),
        ({"progress": "no"}, TypeError, "progress"),
        ({"fixed": {"z": 0}}, mx.MultiplexError, "fixed names 'z'"),
        ({"fixed": {"a": 0, "b": 1}, "n_communities": 1}, mx.MultiplexError, "from 2 to 10"),
        ({"initial": {"a": 0}, "strategy": "published"}, mx.MultiplexError, "needs strategy"),
    ],
)
def test_bad_arguments_are_named(options, error, message):
    with pytest.raises(error, match=message):
        mx.find_partition(LAYERS, **options)


@pytest.mark.parametrize("size", [8, 60])
def test_a_community_more_than_there_are_groups_is_said_to_be_one_node(size):
    layers = [nx.ring_of_cliques(6, size)] * 2
    with pytest.warns(mx.MultiplexWarning, match="1 of the 7 communities .* only one node"):
        found = mx.find_partition(layers, 7, seed=0)
    assert len({node for node, _ in found.communities[-1]}) == 1
    with warnings.catch_warnings(action="error"):
        assert mx.find_partition(layers, 6, seed=0).n_communities == 6
        assert mx.find_partition([nx.disjoint_union(layers[0], nx.empty_graph(1))], 7, seed=0)
        mx.sweep(layers, [1], [1], n_communities=7, seed=0)
