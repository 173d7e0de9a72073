"""`auto=True`, on networks whose groups are known by construction."""

import math
import pickle

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score

import nx_multiplex_gf as mx
from nx_multiplex_gf.cli import main
from nx_multiplex_gf.model_selection.held_out import Prediction
from nx_multiplex_gf.model_selection.rand_index import mean_ari
from nx_multiplex_gf.testing import multiplex_graphs, resolutions
from tests.properties.oracle import NULL_MODELS, any_graphs

planted = mx.generators.planted_multiplex
from_matrices = mx.MultiplexGraph.from_matrices
GRAPHS = any_graphs(allow_edgeless=True) | multiplex_graphs(min_nodes=10, max_nodes=14)
SEEDS = st.integers(0, 2**32)


def auto(G, *args, **options):
    return mx.find_partition(G, *args, **{"auto": True, "seed": 0, **options})


def blocks(group, seed, inside=0.12, between=0.01):
    chance = np.where(group[:, None] == group, inside, between)
    upper = np.triu(np.random.default_rng(seed).random(chance.shape) < chance, 1)
    return upper + upper.T


def recovery(group, found, layer):
    return adjusted_rand_score(group, found.labels.reshape(-1, len(group))[layer])


@given(GRAPHS, SEEDS)
def test_the_result_is_the_maximum_of_a_stated_modularity(G, seed):
    found = auto(G, seed=seed)
    assert found.graph.node_layers == G.node_layers
    if found.graph.total_strength:
        assert mx.modularity(found.graph, found, resolution=found.resolution) == found.modularity
    assert mx.find_partition(found.graph, resolution=found.resolution, seed=found.seed) == found
    assert any(scale is found for scale in found.choice.scales)


@given(GRAPHS, st.none() | st.sampled_from([0, 0.3, 7, math.inf]), st.data())
def test_given_values_hold(G, omega, data):
    gamma = data.draw(st.none() | resolutions(G))
    count = data.draw(st.none() | st.integers(1, len(G.nodes)))
    found = auto(G, count, resolution=gamma, omega=omega, null_model=data.draw(NULL_MODELS))
    assert omega in (None, found.omega)
    assert count in (None, found.n_communities)
    if gamma is not None:
        assert found.resolution == mx.find_partition(G, resolution=gamma, n_runs=1).resolution
    if not (isinstance(G.coupling, str) and G.coupling == "categorical"):
        np.testing.assert_equal(found.graph.coupling, G.coupling)


@given(GRAPHS, st.data())
def test_fixed_labels_hold(G, data):
    fixed = data.draw(st.dictionaries(st.sampled_from(G.node_layers), st.sampled_from("ab")))
    membership = auto(G, fixed=fixed).membership
    matched = {(label, membership[pair]) for pair, label in fixed.items()}
    assert len(matched) == len(set(fixed.values())) == len({number for _, number in matched})


@given(GRAPHS, st.sampled_from([1e-12, 0.37, 1000, 1e12]), SEEDS)
def test_the_unit_of_the_weights_changes_nothing(G, factor, seed):
    assert auto(G.with_layer_weights(factor), seed=seed) == auto(G, seed=seed)


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 5)), min_size=2, max_size=30))
def test_the_rand_index_is_that_of_scikit_learn(rows):
    first, second = np.array(rows).T
    if 1 < len(set(first)) < len(first):
        assert mean_ari([first, second], 0 * first) == pytest.approx(
            adjusted_rand_score(first, second)
        )


def test_information_by_hand():
    assert Prediction(right=1, expected=0.25).information == 2
    assert Prediction(0.75, 0.25).information == pytest.approx(0.5 * math.log2(3))
    assert Prediction(0.2, 0.25).information == 0


def test_finds_small_communities_that_the_default_merges():
    G = [nx.ring_of_cliques(40, 5)] * 2
    assert mx.find_partition(G, seed=0).n_communities < 30
    assert auto(G).in_layer(0) == [set(range(first, first + 5)) for first in range(0, 200, 5)]


def test_layers_of_noise_count_little():
    group = np.arange(400) % 4
    layers = [
        blocks(group, seed, *([0.07, 0.012] if seed < 2 else [0.03] * 2)) for seed in range(8)
    ]
    found = auto(from_matrices(layers))
    assert list(found.choice.layer_weights.values()) == [1, 1] + [0.1] * 6
    assert min(recovery(group, found, layer) for layer in range(8)) > 0.9
    assert "layers 2, 3, 4, 5, 6, 7 were multiplied by 0.1" in str(found.choice)


def test_unrelated_layers_are_uncoupled():
    groups = [np.arange(240) % 4, np.arange(240) // 60] * 2
    G = from_matrices([blocks(g, seed) for seed, g in enumerate(groups)], layers=list("abcd"))
    found = auto(G)
    assert found.choice.layer_groups == [["a", "c"], ["b", "d"]]
    assert found.graph.coupling_matrix[0].tolist() == [0, 0, 1, 0]
    assert min(recovery(group, found, layer) for layer, group in enumerate(groups)) > 0.95
    assert mx.find_partition(found.graph, resolution=found.resolution, seed=0) == found
    assert auto(G, omega=math.inf).choice.layer_groups == [list("abcd")]


@pytest.mark.parametrize(("coupling", "n_layers"), [("ordinal", 12), ("categorical", 4)])
def test_nodes_that_change_community_are_followed(coupling, n_layers):
    G, truth = planted(300, n_layers, 4, mixing=0.3, persistence=0.75, coupling=coupling, seed=1)
    tied = mx.find_partition(G, omega=math.inf, seed=0)
    assert mx.accuracy(truth, auto(G)) > 0.93 > 0.9 > mx.accuracy(truth, tied)


def test_nearest_neighbour_views_are_tied():
    rng, group = np.random.default_rng(0), np.arange(300) % 3
    views = [2.6 * np.eye(3)[group] + rng.normal(size=(300, 3)) for _ in range(3)]
    found = auto(mx.MultiplexGraph.from_features(views, 10, metric="euclidean"))
    assert (found.omega, found.n_communities) == (math.inf, 3)
    assert recovery(group, found, 0) > 0.95


def nested():
    """Four groups, each of four smaller ones."""
    node = np.arange(320)
    return from_matrices(
        [blocks(node // 80, s, 0.1, 0.002) | blocks(node // 20, s + 9, 0.45, 0) for s in range(2)]
    )


def test_both_scales_of_nested_groups_are_offered():
    choice = auto(nested()).choice
    assert [scale.n_communities for scale in choice.scales][:2] == [4, 16]
    other = next(scale for scale in choice.scales[:2] if scale is not choice.partition)
    assert f"about as good: γ = {other.resolution:g} scored" in "".join(choice.doubts)


@pytest.mark.parametrize("count", [4, 16])
def test_a_given_number_of_communities_sets_the_scale(count):
    found = auto(nested(), count)
    assert recovery(np.arange(320) * count // 320, found, 0) > 0.95
    assert mx.find_partition(found.graph, resolution=found.resolution).n_communities == count


def test_a_network_without_structure_gets_a_warning():
    with pytest.warns(mx.MultiplexWarning, match="no more community structure than chance"):
        found = auto([nx.gnp_random_graph(200, 0.05, seed=0)] * 3)
    assert found.resolution == 1


def test_many_components_empty_layers_and_missing_nodes():
    cliques = nx.caveman_graph(50, 6)
    layers = [cliques, nx.Graph(), cliques.subgraph(range(120))]
    found = auto(mx.MultiplexGraph.from_networkx(layers, aligned=False))
    assert sorted(map(min, found.in_layer(0))) == list(range(0, 300, 6))


def test_one_seed_gives_one_result_for_any_threads_and_either_adapter():
    G, _ = planted(600, 3, 5, mixing=0.55, seed=0)
    one, two = (auto(G, n_jobs=n_jobs) for n_jobs in (1, 3))
    assert one == two
    assert one.choice.to_frame().equals(two.choice.to_frame())
    assert mx.mpbtv_communities(G, auto=True, seed=0) == one.communities
    assert mx.dgfm3_communities(G, auto=True, seed=0) == auto(G, method="dgfm3").communities


def test_the_choice_pickles_and_is_drawn():
    found = pickle.loads(pickle.dumps(auto(nested())))
    assert found in found.choice.scales
    assert found.choice.agreement.loc[0, 1] > 0.5
    figure = mx.draw_choice(found)
    assert [text.get_text() for text in figure.axes[0].texts][:2] == [
        "4 communities",
        "16 communities",
    ]
    plt.close(figure)
    with pytest.raises(mx.MultiplexError, match="auto=True"):
        mx.draw_choice(mx.find_partition(nested()))


def test_stability_chooses_once():
    G = [nx.ring_of_cliques(40, 5)] * 2
    result = mx.stability(G, auto=True, n_runs=3, seed=0)
    assert (result.partition.n_communities, result.agreement.min()) == (40, 1)


def test_the_command(tmp_path, capsys):
    path = str(tmp_path / "ring.csv")
    mx.write(mx.MultiplexGraph.from_networkx([nx.ring_of_cliques(40, 5)] * 2), path)
    for options, named in ([], True), (["--omega", "inf"], False), (["--resolution", "1"], False):
        assert main(["detect", path, *options]) == 0
        assert ("--auto" in capsys.readouterr().err) == named
    assert main(["detect", path, "--auto", "--omega", "2", "--seed", "0"]) == 0
    said = capsys.readouterr().err
    assert "= 2 was given" in said
    assert "40 communities" in said
