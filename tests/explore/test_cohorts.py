"""`find_partitions` and `choice.apply`: one model for several graphs."""

import math
import pickle
import re

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_multiplex_gf as mx
from tests.explore.test_posterior import drifting
from tests.model_selection import test_statements
from tests.model_selection.test_auto import GRAPHS, auto, blocks, from_matrices
from tests.reporting.test_report import data_of

any_network = pytest.mark.filterwarnings("ignore::nx_multiplex_gf.MultiplexWarning")
OPTIONS = st.sampled_from([{}, {"omega": 0.5}, {"null_model": "constant"}, {"resolution": 2}])


def subject(seed, signal, switch=0.1):
    """Correlations of 60 regions in four modules, and the true flexibility."""
    rng, module = np.random.default_rng(seed), [np.arange(60) % 4]
    for _ in range(7):
        module.append((module[-1] + (rng.random(60) < switch) * rng.integers(1, 4, 60)) % 4)
    followed = np.take_along_axis(rng.normal(size=(320, 4)), np.repeat(module, 40, axis=0), axis=1)
    series = signal**0.5 * followed + (1 - signal) ** 0.5 * rng.normal(size=(320, 60))
    return mx.MultiplexGraph.from_time_series(series, 40), np.mean(np.diff(module, axis=0) != 0)


@pytest.fixture(scope="module")
def chains():
    """Two in which nodes move, and one in which none does."""
    switches = {"a": 0.1, "b": 0.05, "still": 0}
    return {key: drifting(1, 80, 6, switch, 0.3)[0] for key, switch in switches.items()}


@pytest.fixture(scope="module")
def shared(chains):
    return mx.find_partitions(chains, auto=True, seed=3)


def test_subjects_with_unequal_noise_get_their_true_flexibility():
    graphs, truth = zip(*(subject(seed, (0.2, 0.35)[seed % 2]) for seed in range(6)), strict=True)
    found = mx.find_partitions(dict(enumerate(graphs)), auto=True, seed=0).values()
    assert len({(x.resolution, x.omega, x.null_model) for x in found}) == 1
    assert [x.flexibility().mean() for x in found] == pytest.approx(truth, abs=0.025)


def test_without_auto_each_graph_gets_the_same_call(chains):
    found = mx.find_partitions(chains, 3, omega=0.5, method="dgfm3", seed=1)
    assert list(found) == list(chains)
    for key, graph in chains.items():
        assert found[key] == mx.find_partition(graph, 3, omega=0.5, method="dgfm3", seed=1)
    assert len({x.seed for x in mx.find_partitions(chains, n_runs=1).values()}) == 1


def test_one_graph_gets_its_own_selection(chains):
    assert mx.find_partitions({0: chains["a"]}, auto=True, seed=0)[0] == auto(chains["a"])


def test_the_order_and_the_workers_change_nothing(chains, shared):
    again = mx.find_partitions(dict(reversed(chains.items())), auto=True, seed=3, n_jobs=1)
    assert again == shared and again["a"].methods() == shared["a"].methods()


def test_the_choice_of_any_result_gives_each_of_the_others(chains, shared):
    choice = pickle.loads(pickle.dumps(shared["still"])).choice
    for key, found in shared.items():
        applied = choice.apply(chains[key])
        assert applied == found and applied.graph == found.graph
        assert mx.find_partition(found.graph, resolution=found.resolution, seed=3) == found
    assert "earlier model selection on 3 networks" in applied.methods()
    assert "cross-validation" not in applied.methods()


def test_the_text_says_how_the_selections_were_joined(chains, shared):
    own = {key: auto(graph, seed=3) for key, graph in chains.items()}
    assert own.pop("still").omega == math.inf > shared["still"].omega
    text, gammas = str(shared["still"].choice), sorted(x.resolution for x in own.values())
    assert "for 3 networks" in text and "Only the 2 in which held-out edges showed nodes" in text
    assert (
        f"γ = {gammas[1]:g} is the upper median of the selected values (from {gammas[0]:g}" in text
    )
    omega, low, high = map(float, re.search(r"ω = (\S+) is.*?from (\S+) to (\S+)\)", text).groups())
    assert low <= omega == shared["a"].omega <= high
    assert low == pytest.approx(min(x.omega for x in own.values()), rel=0.2)


def test_a_report_does_not_offer_a_call_that_would_select_anew(shared, tmp_path):
    mx.report(shared["a"], tmp_path / "a.html")
    calls = re.findall(
        r"mx.find_partition\([^)]*", str(data_of((tmp_path / "a.html").read_text("utf-8")))
    )
    assert calls and all(f"omega={shared['a'].omega}" in x and "auto" not in x for x in calls)


def test_graphs_may_differ_in_their_nodes_and_layers():
    rings = {n: [nx.ring_of_cliques(n, 5)] * (n // 4) for n in (8, 12, 20)}
    found = mx.find_partitions(rings, auto=True, seed=0)
    assert [x.n_communities for x in found.values()] == [8, 12, 20]


def test_a_graph_that_the_shared_resolution_does_not_suit_says_so():
    graphs = {seed: [nx.random_partition_graph([30] * 3, 0.3, 0.02, seed)] for seed in (0, 1)}
    found = mx.find_partitions(graphs | {"ring": [nx.ring_of_cliques(60, 4)]}, auto=True, seed=0)
    ring = found.pop("ring")
    assert ring.n_communities < 60 and 60 in map(len, ring.choice.scales)
    assert "suits this network less" in ring.choice.doubts[-1]
    assert not any("suits" in doubt for x in found.values() for doubt in x.choice.doubts)


def test_the_graph_that_fails_or_warns_is_named(chains, capsys):
    pair = nx.path_graph(2)
    with pytest.raises(mx.MultiplexError, match="graph 'tiny': n_communities is 3"):
        mx.find_partitions({"a": chains["a"], "tiny": pair}, 3, n_jobs=2)
    with pytest.raises(TypeError, match="graph 7: G must be"):
        mx.find_partitions({6: pair, 7: np.eye(2)})
    with pytest.raises(mx.MultiplexError, match="'a' has layers in a chain"):
        mx.find_partitions({"a": chains["a"], "b": [pair] * 2}, auto=True)
    with pytest.warns(mx.MultiplexWarning, match="their own omega, which is 1.0, 5.0"):
        mx.find_partitions({0: chains["a"], 1: chains["a"].with_coupling(omega=5)}, n_runs=1)
    layers = {"noise": (0.06, 0.06), "clear": (0.3, 0.01)}
    graphs = {k: from_matrices([blocks(np.arange(120) % 3, 0, *x)]) for k, x in layers.items()}
    with pytest.warns(mx.MultiplexWarning, match="graph 'noise': the network shows no more"):
        found = mx.find_partitions(graphs, auto=True, seed=0, progress=True)
    assert found["noise"].choice.doubts and not found["clear"].choice.doubts
    assert "graphs: 100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    "graphs, options, message",
    [([nx.path_graph(2)], {}, "must be a dict"), ({}, {}, "empty"), ({}, {"gamma": 1}, "'gamma'")],
)
def test_other_input_is_refused(graphs, options, message):
    with pytest.raises((TypeError, mx.MultiplexError), match=message):
        mx.find_partitions(graphs, **options)


@any_network
@given(GRAPHS, OPTIONS)
def test_any_choice_gives_its_own_result_again(G, options):
    found = auto(G, **options)
    again = found.choice.apply(G)
    assert again == found and again.graph == found.graph and again.null_model == found.null_model


@any_network
@pytest.mark.parametrize(
    "name", ["noise", "two kinds", "signed", "a diagonal", "given count", "given labels", "weights"]
)
def test_each_kind_of_preprocessing_is_repeated(name):
    make, options = test_statements.CASES[name]
    found = mx.find_partition(G := make(), seed=1, **options)
    again = found.choice.apply(G.with_layer_weights(1024))
    assert again == found and again.graph == found.graph
    assert again.choice.layer_weights == found.choice.layer_weights


def test_layers_go_by_label():
    G = test_statements.with_noise()
    choice = auto(G).choice
    assert choice.apply(G.select(layers=[3, 0])).choice.layer_weights == {3: 0.1, 0: 1}
    with pytest.raises(mx.MultiplexError, match="none for 'x'"):
        choice.apply(from_matrices({"x": G.to_matrices()[0]}))


def test_an_omega_for_a_chain_is_refused_for_other_layers(chains, shared):
    with pytest.raises(mx.MultiplexError, match="chosen for layers in a chain"):
        shared["a"].choice.apply(chains["b"].with_coupling(coupling="categorical"))
    assert shared["a"].choice.apply(chains["b"], seed=9).seed == 9


@pytest.mark.parametrize("is_auto", [False, True])
def test_the_heavier_of_two_layers_that_disagree_decides(is_auto):
    groups = np.arange(120) % 3, np.arange(120) // 40
    G = from_matrices([blocks(group, 0, 0.3) for group in groups], omega=math.inf)
    for weights, group in zip(([6, 1], [0, 1]), groups, strict=True):
        found = mx.find_partition(G, 3, auto=is_auto, layer_weights=weights, seed=0)
        assert mx.nmi(dict(enumerate(group)), found) > 0.95
        assert f"given weights, {weights[0]} and 1" in found.methods()
    repeats = mx.stability(G, 3, auto=is_auto, layer_weights=weights, n_runs=2, seed=0)
    assert repeats.partition == found and repeats.partitions[0].graph == found.graph
