"""`auto=True`, on the shapes that real data takes."""

import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_rand_score

import nx_multiplex_gf as mx
from nx_multiplex_gf.cli import main
from nx_multiplex_gf.model_selection.rand_index import mean_ari
from tests.model_selection.test_auto import auto, blocks, from_matrices, nested, recovery


def market(n, n_groups, seed, rows=600, sector=0.5):
    """Returns that follow one common factor, and their sectors."""
    rng, group = np.random.default_rng(seed), np.arange(n) % n_groups
    common = rng.normal(size=(rows, 1)) * rng.uniform(0.5, 1.5, n)
    own = sector * rng.normal(size=(rows, n_groups))[:, group] + rng.normal(size=(rows, n))
    return pd.DataFrame(common + own), group


def by_node(found):
    return [community for _, community in sorted(found.by_node().items())]


@pytest.mark.parametrize(("n", "n_groups"), [(12, 3), (20, 4), (48, 6)])
@pytest.mark.parametrize("window", [60, 600])
def test_sectors_under_a_common_factor(n, n_groups, window):
    scores = []
    for seed in range(4):
        returns, group = market(n, n_groups, seed)
        found = auto(mx.MultiplexGraph.from_time_series(returns, window))
        scores.append(adjusted_rand_score(group, by_node(found)))
    assert np.mean(scores) > 0.85


def carriers(**options):
    """Hubs and spokes, mostly within one of four regions."""
    rng, rows = np.random.default_rng(0), []
    for layer in range(32):
        home = np.arange(layer % 4, 240, 4)
        spokes = np.r_[rng.choice(home, 40), rng.integers(240, size=3)]
        hubs = rng.choice(rng.choice(home, 2), len(spokes))
        rows += [
            (u, v, layer) for u, v in zip(hubs.tolist(), spokes.tolist(), strict=True) if u != v
        ]
    return mx.MultiplexGraph.from_edgelist(rows, **options)


@pytest.mark.parametrize("options", [{}, {"aligned": False}, {"directed": True}], ids=str)
def test_groups_that_are_only_in_the_sum(options):
    G = carriers(**options)
    found = auto(G)
    assert adjusted_rand_score(np.sort(G.nodes) % 4, by_node(found)) > 0.95
    assert (found.null_model, found.graph.null_model, found.omega) == ("pooled", "pooled", math.inf)
    assert "one community in all layers" in str(found.choice)
    assert mx.modularity(found.graph, found, resolution=found.resolution) == found.modularity
    assert mx.find_partition(found.graph, resolution=found.resolution, seed=0) == found


@pytest.mark.parametrize("given", [{"null_model": "configuration"}, {"omega": 2}])
def test_the_layers_are_not_added_up_against_the_callers_word(given):
    layers = [blocks(np.arange(120) % 3, seed, 0.2) for seed in range(3)]
    assert auto(from_matrices(layers), **given).null_model == "configuration"
    assert auto(from_matrices(layers[:2], coupling=np.zeros((2, 2)))).omega < math.inf


def test_node_turnover_gives_no_communities():
    rng = np.random.default_rng(0)
    party, start = rng.integers(2, size=300), rng.integers(-2, 16, size=300)
    seated = [(start <= t) & (t < start + 3) for t in range(16)]
    layers = [blocks(party, t, 0.6, 0.25) & np.outer(s, s) for t, s in enumerate(seated)]
    found = auto(from_matrices(layers, coupling="ordinal"))
    there = np.concatenate(seated)
    assert adjusted_rand_score(np.tile(party, 16)[there], found.labels[there]) > 0.95


def test_a_group_that_splits_is_followed():
    part = np.arange(240) // 40
    groups = [np.maximum(part, 1)] * 6 + [np.minimum(part, 4)] * 6
    layers = [blocks(group, seed, 0.15, 0.015) for seed, group in enumerate(groups)]
    found = auto(from_matrices(layers, coupling="ordinal"))
    assert min(recovery(groups[layer], found, layer) for layer in (0, 11)) > 0.95
    assert "letting nodes change community predicted" in str(found.choice)


def test_well_separated_groups_leave_no_doubt():
    G = from_matrices([blocks(np.arange(240) % 4, seed, 0.2) for seed in range(3)])
    assert auto(G).choice.doubts == ()


def test_chance_is_a_doubt_too():
    with pytest.warns(mx.MultiplexWarning, match="chance"):
        found = auto([nx.gnp_random_graph(200, 0.05, seed=1)] * 2)
    assert "may mean nothing" in found.choice.doubts[0]
    assert found.choice.scales == [found]


def test_a_dense_network_of_random_weights_is_chance():
    weights = np.triu(np.random.default_rng(0).random((3, 40, 40)), 1)
    with pytest.warns(mx.MultiplexWarning, match="chance"):
        auto(from_matrices([layer + layer.T for layer in weights]))


def test_nodes_without_edges_are_counted_apart():
    graph = nx.ring_of_cliques(3, 12)
    graph.add_nodes_from(range(36, 50))
    text = str(auto([graph] * 2).choice)
    assert "gave 3 communities" in text
    assert "14 more for 14 nodes with no edge there" in text


def test_too_many_communities_asked_for_is_a_doubt():
    G = from_matrices([blocks(np.arange(400) % 2, seed, 0.2) for seed in range(2)])
    assert "only 2 of the 3 communities" in auto(G, 3, resolution=1).choice.doubts[0]


@pytest.mark.parametrize(("count", "given"), [(4, 4), (16, 16), (16, None)])
def test_a_few_labels_choose_the_scale_and_spread(count, given):
    group = np.arange(320) * count // 320
    found = auto(nested(), given, fixed={node: group[node] for node in range(0, 320, 5)})
    assert recovery(group, found, 0) > 0.95
    assert "held-out labels" in str(found.choice)


def test_labels_that_the_network_does_not_follow_are_a_doubt():
    found = auto(nested(), 2, fixed={node: node // 8 % 2 for node in range(0, 320, 8)})
    assert any("follow the given labels poorly" in doubt for doubt in found.choice.doubts)


def test_the_mean_ari_ignores_which_community_continues_which():
    layer = np.repeat([0, 1], 4)
    one, other = np.array([[0, 0, 1, 1, 0, 0, 1, 1], [0, 0, 1, 1, 1, 1, 0, 0]])
    assert mean_ari([one, other], layer) == 1
    assert mean_ari([np.arange(8)] * 2, layer) == 0


def test_the_command_prints_the_doubts_and_takes_the_pooled_model(tmp_path, capsys):
    path = str(tmp_path / "nested.csv")
    mx.write(nested(), path)
    assert main(["detect", path, "--auto", "--seed", "0"]) == 0
    assert "doubt: Another scale is about as good" in capsys.readouterr().err
    mx.write(G := carriers(), path)
    assert main(["detect", path, "--null-model", "pooled", "--omega", "inf", "--seed", "0"]) == 0
    total = nx.MultiGraph(G.to_edgelist())
    regions = [{node for node in total if node % 4 == region} for region in range(4)]
    said = capsys.readouterr().err
    assert float(said.split("Q = ")[1][:8]) == pytest.approx(
        nx.community.modularity(total, regions), abs=0.005
    )


def test_a_large_market_is_judged_on_a_sample_and_still_followed():
    returns, group = market(200, 4, seed=0, rows=3000, sector=0.7)
    order = np.r_[np.roll(np.arange(60), 1), 60:200]  # halfway, 60 series change their sector
    returns.iloc[1500:], later = returns.to_numpy()[1500:, order], group[order]
    found = auto(mx.MultiplexGraph.from_time_series(returns, 50))
    assert min(recovery(group, found, 5), recovery(later, found, 55)) > 0.9


def test_large_views_offer_their_scales():
    rng, group = np.random.default_rng(0), np.arange(24_000) % 6
    views = [5 * np.eye(6)[group] + rng.normal(size=(24_000, 6)) for _ in range(2)]
    found = auto(mx.MultiplexGraph.from_features(views, 15, metric="euclidean"))
    assert found.omega == math.inf
    assert max(recovery(group, scale, 0) for scale in found.choice.scales) > 0.98


def guilds(seed=0, preference=4, two_mode=True):
    """Log-normal counts of 56 parasites on 24 hosts, in four guilds and six years."""
    rng, same = np.random.default_rng(seed), np.arange(24)[:, None] % 4 == np.arange(56) % 4
    mean = np.outer(rng.lognormal(0, 1, 24), rng.lognormal(0, 1, 56)) * np.where(
        same, preference, 1
    )
    years = rng.poisson(mean * rng.lognormal(0, 1.5, (6, 24, 56)) / 10)
    if not two_mode:
        years = [half + half.T for half in np.pad(years, ((0, 0), (0, 56), (24, 0)))]
    return from_matrices(list(years), two_mode=two_mode, coupling="ordinal")


@pytest.mark.parametrize("two_mode", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_guilds_of_hosts_and_parasites_are_no_chance(seed, two_mode):
    found = auto(guilds(seed, two_mode=two_mode))  # a warning would be an error
    assert not any("mean nothing" in doubt for doubt in found.choice.doubts)
    assert adjusted_rand_score(np.arange(80) % 4, by_node(found)) > 0.4


def test_hosts_and_parasites_without_guilds_are_chance():
    with pytest.warns(mx.MultiplexWarning, match="chance"):
        auto(guilds(preference=1))


def test_the_siberian_hosts_and_parasites_are_no_chance(data_dir):
    paths = sorted((data_dir / "published").rglob("host_parasite_abundance_weighted_layer_*.csv"))
    years = [np.loadtxt(path, delimiter=",") for path in paths]
    for seed in range(3):
        found = auto(from_matrices(years, two_mode=True, coupling="ordinal"), seed=seed)
        assert found.choice.to_frame()["z_score"].max() > 3


@pytest.mark.parametrize("seed", range(10, 16))
def test_the_village_keeps_the_communities_of_its_folds(data_dir, seed):
    data = np.load(data_dir / "labelled" / "village60.npz")
    rows = zip(*(data[key].tolist() for key in ("u", "v", "layer", "weight")), strict=True)
    assert auto(mx.MultiplexGraph.from_edgelist(rows), seed=seed).n_communities > 1


@pytest.mark.parametrize("seed", [0, 1])
def test_the_diagonal_of_faint_correlations_changes_nothing(seed):
    rng, group = np.random.default_rng(seed), np.arange(20) % 4
    series = 0.25 * rng.normal(size=(4, 20_000))[group] + rng.normal(size=(20, 20_000))
    matrix = np.corrcoef(series)
    whole, hollow = (
        mx.find_partition(mx.MultiplexGraph.from_matrices(each, signed=True), auto=True, seed=0)
        for each in (matrix, matrix - np.diag(matrix.diagonal()))
    )
    assert whole.communities == hollow.communities
    assert mx.accuracy(dict(enumerate(group)), whole) == 1 and whole.n_communities == 4


@pytest.mark.parametrize("seed", range(3))
def test_small_blocs_stay_apart_where_most_ties_are_negative(seed):
    rng, bloc, layers, truth = (
        np.random.default_rng(seed),
        np.repeat(range(4), [63, 57, 32, 28]),
        [],
        {},
    )
    for layer in range(14):
        leaves = (bloc == 2) & (rng.random(180) < 0.25 * (layer >= 6))
        bloc = np.where(leaves, rng.choice([0, 1, 3], 180), bloc)
        sign = np.where((bloc[:, None] == bloc) != (rng.random((180, 180)) < 0.15), 1, -1)
        ties = np.triu(sign * (rng.random((180, 180)) < 0.07), 1)
        layers.append(ties + ties.T)
        truth |= {(node, layer): own for node, own in enumerate(bloc)}
    G = mx.MultiplexGraph.from_matrices(layers, coupling="ordinal", signed=True)
    assert mx.accuracy(truth, mx.find_partition(G, auto=True, seed=seed)) > 0.97
