"""`posterior`, on any graph and on networks whose moves are known by construction."""

import io
import math
import pickle
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_multiplex_gf as mx
from nx_multiplex_gf.cli import main
from nx_multiplex_gf.graph.timeline import timeline_of
from nx_multiplex_gf.inference.em import Fit
from nx_multiplex_gf.inference.tracks import layout_of
from tests.model_selection.test_auto import GRAPHS, auto, blocks, from_matrices, planted

any_fit = pytest.mark.filterwarnings("ignore::nx_multiplex_gf.MultiplexWarning")
OMEGAS = st.sampled_from([None, 0, 0.2, math.inf])


def drifting(seed=0, n=200, length=10, switch=0.05, inside=0.1, between=0.025):
    """A chain, and each node's group by layer."""
    rng, groups = np.random.default_rng(seed), [np.arange(n) % 4]
    for _ in range(length - 1):
        groups.append((groups[-1] + (rng.random(n) < switch) * rng.integers(1, 4, n)) % 4)
    layers = [blocks(group, [seed, t], inside, between) for t, group in enumerate(groups)]
    return from_matrices(layers, coupling="ordinal"), np.array(groups)


def is_true(moves, groups):
    """Whether each node does change within one layer of its move."""
    return np.array(
        [
            np.ptp(groups[max(t - 2, 0) : t + 2, v]) > 0
            for v, t in zip(moves.node, moves.layer, strict=True)
        ]
    )


@any_fit
@given(GRAPHS, OMEGAS, st.sampled_from(["configuration", "pooled", "constant"]))
def test_any_result_gets_probabilities(G, omega, null_model):
    found = mx.find_partition(G, omega=omega, null_model=null_model, n_runs=1, seed=0)
    post = mx.posterior(found)
    table = post.to_frame()
    assert table.iloc[:, :3].equals(found.to_frame()) and table.confidence.between(0, 1).all()
    assert not (table.runner_up == table.community).any()
    if found.omega == math.inf:
        assert (table.groupby("node", sort=False).confidence.agg(np.ptp) < 1e-9).all()
    if timeline_of(found.graph):
        moves = post.changes()
        assert moves.probability.between(0, 1).all() and (moves.before != moves.after).all()
        own = moves.merge(found.changes(), how="left", indicator=True)["_merge"] == "both"
        assert own.sum() == len(found.changes()) and (moves.probability[~own] >= 0.5).all()
        assert post.flexibility().dropna().between(0, 1).all()
        assert post.change_rate().dropna().between(0, 1).all()


@given(GRAPHS, OMEGAS, st.data())
def test_the_probabilities_of_a_pair_add_up_to_one(G, omega, data):
    supra = G.with_coupling(omega=omega)._supra
    drawn = data.draw(st.lists(st.integers(0, 3), min_size=supra.n_pairs, max_size=supra.n_pairs))
    if supra.degree.any():
        fit = Fit(supra, layout_of(supra, timeline_of(G)), np.array(drawn))
        np.testing.assert_allclose(fit.beliefs.probability.sum(axis=1), 1, atol=1e-5)


@any_fit
@given(GRAPHS, st.sampled_from([1e-12, 0.37, 1000, 1e12]), st.randoms())
def test_the_unit_of_the_weights_and_the_numbering_change_nothing(G, factor, random):
    found = mx.find_partition(G, n_runs=1, seed=0)
    numbers = np.array(random.sample(range(found.n_communities), found.n_communities))
    other = replace(found, graph=G.with_layer_weights(factor), labels=numbers[found.labels])
    np.testing.assert_allclose(
        mx.posterior(other).confidence, mx.posterior(found).confidence, atol=1e-4
    )


def test_the_fit_itself_does_not_depend_on_the_numbering():
    G, groups = drifting()
    fits = [
        Fit(G._supra, layout_of(G._supra, timeline_of(G)), x.ravel()) for x in (groups, 3 - groups)
    ]
    np.testing.assert_allclose(*(fit.read(fit.tracks).confidence for fit in fits), atol=1e-6)


def test_a_node_midway_between_two_cliques_is_a_coin_toss():
    table = mx.posterior(mx.find_partition(nx.barbell_graph(12, 1), seed=0)).to_frame()
    assert table.confidence[table.node == 12].item() == pytest.approx(0.5, abs=0.05)
    assert table.confidence[table.node != 12].min() > 0.999
    assert (table.runner_up == 1 - table.community).all()


@pytest.mark.parametrize("options", [{}, {"auto": True}], ids=str)
def test_probabilities_are_calibrated_on_drift(options):
    G, groups = drifting()
    found = mx.find_partition(G, seed=0, **options)
    post = mx.posterior(found)
    assert post.confidence.mean() == pytest.approx(mx.accuracy(groups.ravel(), found), abs=0.03)
    sure = post.changes().query("probability >= 0.9")
    assert len(sure) > 20 and is_true(sure, groups).mean() >= 0.9
    assert post.flexibility().mean() == pytest.approx(
        (np.diff(groups, axis=0) != 0).mean(), rel=0.2
    )


def test_a_point_that_strays_for_one_layer_of_nearest_neighbours_has_not_moved():
    rng, home = np.random.default_rng(0), np.arange(200) % 4
    days = [3 * np.eye(4)[home] + rng.normal(size=(200, 4)) for _ in range(10)]
    G = mx.MultiplexGraph.from_features(days, 8, metric="euclidean", coupling="ordinal")
    found = mx.find_partition(G, seed=0)
    assert found.flexibility().mean() > 0.03 and mx.posterior(found).flexibility().mean() < 0.001


def test_a_club_that_goes_up_and_straight_down_has_moved_twice():
    division = np.tile(np.arange(60) // 15, (8, 1))
    for season in range(1, 7):
        division[season, [season, 15 + season]] = 1, 0
    layers = [blocks(own, season, 0.9, 0.02) for season, own in enumerate(division)]
    moves = mx.posterior(
        mx.find_partition(from_matrices(layers, coupling="ordinal"), seed=0)
    ).changes()
    assert len(moves) == 24 and moves.probability.min() > 0.9


def test_noise_gives_moves_but_no_probable_ones():
    found = mx.find_partition(G := drifting(switch=0, inside=0.07)[0], seed=0)
    post = mx.posterior(found)
    assert len(found.changes()) > 50 and post.changes().probability.max() < 0.9
    assert post.flexibility().mean() < found.flexibility().mean() / 10
    assert auto(G).changes().empty


def test_moves_that_a_high_omega_erased_are_listed_once():
    G, groups = drifting(switch=0.01, inside=0.3)
    found = mx.find_partition(G, omega=100, seed=0)
    moves = mx.posterior(found).changes()
    assert found.changes().empty and is_true(moves, groups).all()
    assert len(moves) == np.count_nonzero(np.diff(groups, axis=0))


def test_a_few_moves_at_one_step_are_found_and_dated():
    groups = np.tile(np.arange(120) % 3, (12, 1))
    groups[7:, :5] = (groups[7:, :5] + 1) % 3
    layers = [blocks(group, t, 0.25, 0.03) for t, group in enumerate(groups)]
    found = auto(from_matrices(layers, layers=range(2000, 2012), coupling="ordinal"))
    assert found.changes()[["node", "layer"]].values.tolist() == [[v, 2007] for v in range(5)]
    rate = mx.posterior(found).change_rate()
    assert (rate.idxmax(), rate[2007]) == (2007, pytest.approx(5 / 120, abs=0.005))
    assert np.isnan(rate[2000])


@pytest.mark.parametrize("kind", ["directed", "two modes", "negative", "heavy", "unaligned"])
def test_other_kinds_of_edges_are_evidence(kind):
    rng, groups = np.random.default_rng(0), drifting(n=120, length=6)[1]
    same = groups[:, :, None] == groups[:, None]
    arcs = 1.0 * (rng.random(same.shape) < np.where(same, 0.25, 0.03)) * (1 - np.eye(120))
    if kind == "two modes":
        arcs[:, 60:], arcs[:, :, :60] = 0, 0
    elif kind == "negative":
        arcs = -1.0 * (rng.random(same.shape) < np.where(same, 0.01, 0.4)) * (1 - np.eye(120))
    elif kind == "heavy":
        arcs *= rng.lognormal(0, 1, same.shape)
    G = from_matrices(list(arcs), directed=True, signed=True, coupling="ordinal")
    truth = {(v, t): group for (t, v), group in np.ndenumerate(groups)}
    if kind == "unaligned":
        graphs = [g.subgraph(v for v in g if (v + t) % 5) for t, g in enumerate(G.to_networkx())]
        G = mx.MultiplexGraph.from_networkx(graphs, aligned=False, coupling="ordinal")
    found = mx.find_partition(G, 4, omega=0.5, seed=0)
    accuracy = mx.accuracy([truth[pair] for pair in G.node_layers], found)
    post = mx.posterior(found)
    assert post.confidence.mean() == pytest.approx(accuracy, abs=0.05) and accuracy > 0.8
    assert is_true(post.changes().query("probability >= 0.9"), groups).mean() >= 0.9


@pytest.mark.parametrize("omega", [1, math.inf])
def test_many_communities_in_unordered_layers(omega):
    G, truth = planted(2000, 3, 50, mixing=0.65, persistence=0.9 if omega == 1 else 1, seed=0)
    found = mx.find_partition(G, omega=omega, resolution=2, seed=0)
    post = mx.posterior(found)
    assert post.confidence.mean() == pytest.approx(mx.accuracy(truth, found), abs=0.05)
    with pytest.raises(mx.MultiplexError, match="no order"):
        post.changes()


def test_a_node_that_visits_more_communities_than_a_track_holds():
    layers = [nx.caveman_graph(40, 8) for _ in range(40)]
    for t, layer in enumerate(layers):
        layer.add_edges_from(("nomad", v) for v in range(8 * t, 8 * t + 8))
    G = mx.MultiplexGraph.from_networkx(layers, coupling="ordinal")
    post = mx.posterior(mx.find_partition(G, seed=0))
    assert post.flexibility()["nomad"] > 0.99 and post.flexibility().drop("nomad").max() < 0.01
    assert post.confidence.min() > 0.99


def test_a_pair_without_edges_follows_its_replicas():
    layers = [nx.caveman_graph(2, 10) for _ in range(5)]
    layers[2].remove_node(0)
    layers[0].add_node("hermit")
    found = mx.find_partition(mx.MultiplexGraph.from_networkx(layers, coupling="ordinal"), seed=0)
    confidence = dict(zip(found.graph.node_layers, mx.posterior(found).confidence, strict=True))
    assert confidence[0, 2] > 0.99 and confidence["hermit", 2] == 0


def test_a_network_without_communities_is_said_to_have_none():
    G = drifting(inside=0.04, between=0.04)[0]
    for seed in range(3):  # the search cuts the noise into four to eight communities
        assert mx.posterior(mx.find_partition(G, seed=seed)).confidence.mean() < 0.5
    halves = replace(mx.find_partition(nx.complete_graph(20)), labels=np.arange(20) % 2)
    with pytest.warns(mx.MultiplexWarning, match="probabilities may mean nothing"):
        assert mx.posterior(halves).confidence == pytest.approx(0.5, abs=0.01)
    with pytest.warns(mx.MultiplexWarning, match="chance"):
        found = auto(nx.gnp_random_graph(300, 0.05, seed=0))
    with pytest.warns(mx.MultiplexWarning, match="probabilities may mean nothing"):
        mx.posterior(found)


def test_it_pickles_and_refuses_other_input():
    found = mx.find_partition(drifting()[0], seed=0)
    post = mx.posterior(found)
    assert pickle.loads(pickle.dumps(post)).changes().equals(post.changes())
    with pytest.raises(TypeError, match="find_partition returns, not list"):
        mx.posterior(found.communities)


def test_the_command_adds_the_confidence(tmp_path, capsys):
    mx.write(drifting()[0].with_coupling(coupling="categorical"), path := tmp_path / "ties.csv")
    assert main(["detect", str(path), "--coupling", "ordinal", "--seed", "0", "--confidence"]) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out))
    expected = mx.posterior(mx.find_partition(mx.read(path, coupling="ordinal"), seed=0)).to_frame()
    pd.testing.assert_frame_equal(
        table, expected.drop(columns="runner_up"), atol=1e-4, check_dtype=False
    )


def test_clear_topics_of_real_articles_are_not_taken_for_noise(data_dir):
    """A few articles lie between two topics, which skews the residuals."""
    G = mx.read(data_dir / "paper" / "adj_BBCS.mat")
    assert mx.posterior(auto(G, 5)).confidence.mean() > 0.85


@pytest.mark.parametrize("seed", range(3))
def test_neighbours_that_only_echo_a_node_are_no_evidence_for_it(seed):
    """A hub has one edge into each of two groups, and leaves. By symmetry, either is as likely."""
    ties = nx.planted_partition_graph(2, 300, 0.04, 0.008, seed=seed)
    ties.add_edges_from(("hub", other) for other in [0, 300, *(f"leaf {n}" for n in range(8))])
    found = mx.find_partition(ties, n_communities=2, seed=0)
    confidence = mx.posterior(found).to_frame().set_index("node")["confidence"]
    assert confidence["hub"] == pytest.approx(0.5, abs=0.25)  # the mean field alone gives 1
