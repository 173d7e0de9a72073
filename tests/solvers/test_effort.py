"""The search and the choice save effort only where that costs nothing."""

import random

import igraph as ig
import numpy as np
import pytest
import scipy.sparse as sp
from sklearn.metrics import adjusted_rand_score

import nx_multiplex_gf as mx
from benchmarks.layer_kinds import KINDS, network
from nx_multiplex_gf.model_selection import select, thresholds, warm_start
from nx_multiplex_gf.solvers.search import scheduler
from nx_multiplex_gf.solvers.search.wedges import is_block_model
from nx_multiplex_gf.solvers.size import size_of


def planted(n, n_layers, **options):
    return mx.generators.planted_multiplex(n, n_layers, 8, mixing=0.3, seed=0, **options)


@pytest.mark.parametrize(("n", "most_starts"), [(500, 3), (2000, 2)])
def test_well_separated_groups_need_few_starts(n, most_starts):
    G, truth = planted(n, 10)
    found = mx.find_partition(G, seed=0)
    assert found.n_runs <= most_starts
    assert found.modularity >= mx.modularity(G, truth)
    assert mx.find_partition(G, seed=0, n_runs=12).n_runs == 12


def views(n):
    rng = np.random.default_rng(0)
    group = rng.choice(15, n, p=rng.dirichlet(np.full(15, 2.0)))
    points = [2 * rng.normal(size=(15, 6))[group] + rng.normal(size=(n, 6)) for _ in range(2)]
    G = mx.MultiplexGraph.from_features(points, 15, metric="euclidean", weighted=False)
    return G.with_coupling(omega=np.inf)


@pytest.mark.parametrize(
    "draw", [lambda: views(4000), lambda: planted(2000, 10, coupling="ordinal")[0]]
)
def test_the_search_ends_early_where_more_starts_gain_little(draw):
    found, patient = (mx.find_partition(G, seed=0, n_runs=n) for G in [draw()] for n in (None, 12))
    assert found.n_runs <= 5 and patient.n_runs == 12
    assert found.modularity > patient.modularity - 5e-4
    assert mx.find_partition(found.graph, seed=0, n_jobs=1) == found


def test_the_search_goes_on_where_crossover_gains():
    points = np.random.default_rng(0).normal(size=(8000, 4))
    G = mx.MultiplexGraph.from_features([points], 10, metric="euclidean", weighted=False)
    assert mx.find_partition(G, seed=0).n_runs == 12


@pytest.mark.parametrize("seed", range(3))
def test_tied_starts_do_not_end_the_search_on_a_weak_chain(seed):
    G, _ = mx.generators.planted_multiplex(
        500, 20, 4, mixing=0.75, persistence=0.93, coupling="ordinal", seed=seed
    )
    found, patient = (mx.find_partition(G, omega=4, seed=0, n_runs=n) for n in (None, 12))
    assert found.modularity > patient.modularity - 1e-3


def test_a_large_cloud_of_points_is_cut_as_well_as_by_igraph():
    points = np.random.default_rng(1).normal(size=(40_000, 6))
    G = mx.MultiplexGraph.from_features([points], 15, metric="euclidean", weighted=False)
    peer = ig.Graph(40_000, np.column_stack(sp.triu(G.to_matrices()[0]).nonzero()))
    random.seed(0)
    theirs = [peer.community_leiden("modularity", n_iterations=2).modularity for _ in range(3)]
    ours = [mx.find_partition(G, seed=seed, n_jobs=2) for seed in range(3)]
    assert np.mean([found.modularity for found in ours]) > np.mean(theirs) + 0.001
    assert mx.find_partition(G, seed=0, n_jobs=1) == ours[0]


def tried(found):
    """For each model, its number of folds and whether γ was scanned."""
    return [(x.n_folds, len(x.resolutions) > 1) for x in found.choice._record.tried.values()]


def test_clear_communities_take_two_folds_and_one_scan(monkeypatch):
    G = planted(1500, 3, persistence=1)[0]
    brief = mx.find_partition(G, auto=True, seed=0)
    monkeypatch.setattr(thresholds, "CLEAR_ARI", np.inf)
    monkeypatch.setattr(select, "_screens", lambda *_: False)
    full = mx.find_partition(G, auto=True, seed=0)
    assert full == brief
    assert (tried(brief), tried(full)) == ([(2, True), (2, False)], [(4, True)] * 3)


def test_few_edges_weak_communities_and_held_out_labels_take_all_folds():
    weak = mx.generators.planted_multiplex(1500, 2, 8, mixing=0.7, seed=0)[0]
    G, truth = planted(1500, 3, persistence=1)
    known = {pair: group for group, pairs in enumerate(truth) for pair in sorted(pairs)[:12]}
    for graph, fixed in (planted(100, 2)[0], None), (weak, None), (G, known):
        found = mx.find_partition(graph, auto=True, fixed=fixed, seed=0)
        assert {n_folds for n_folds, _ in tried(found)} == {4}


def test_the_resolution_at_which_equal_groups_merge_is_not_sought():
    found = mx.find_partition(planted(1500, 3, persistence=1)[0], auto=True, seed=0)
    scanned = np.log2([each.resolution for each in found.choice._record.scan])
    assert np.diff(scanned).min() > 0.1


@pytest.mark.parametrize("seed", range(3))
def test_a_clear_aggregate_of_cohorts_does_not_hide_the_groups_of_the_layers(seed):
    """Members stay for 4 layers of 24, so the sum of the layers joins those of one time."""
    rng, n = np.random.default_rng(seed), 600
    party, start, layers = rng.integers(3, size=n), rng.integers(-3, 24, size=n), []
    for t in range(24):
        seated = (start <= t) & (t < start + 4)
        chance = np.outer(seated, seated) * np.where(party[:, None] == party, 0.6, 0.12)
        upper = np.triu(rng.random((n, n)) < chance, 1)
        layers.append(sp.csr_array(upper + upper.T, dtype=float))
    found = mx.find_partition(mx.MultiplexGraph.from_matrices(layers), auto=True, seed=0)
    for layer, labels in zip(layers, found.labels.reshape(24, n), strict=True):
        seated = layer.sum(axis=1) > 0
        assert adjusted_rand_score(party[seated], labels[seated]) > 0.9


def test_a_large_network_offers_the_scale_beyond_a_dip_in_the_score(monkeypatch):
    """Each of 8 groups has 8 parts, and a resolution between them cuts the groups at random."""
    monkeypatch.setattr(warm_start, "LARGE", 1)
    rng, n = np.random.default_rng(0), 2560
    u = rng.integers(n, size=18 * n)
    width = n // rng.choice([1, 8, 64], size=len(u), p=[0.05, 0.6, 0.35])
    half = sp.csr_array((np.ones(len(u)), (u, u // width * width + rng.integers(width))), (n, n))
    found = mx.find_partition(mx.MultiplexGraph.from_matrices([half + half.T]), auto=True, seed=0)
    for count in (8, 64):
        truth = np.arange(n) * count // n
        assert max(adjusted_rand_score(truth, x.labels) for x in found.choice.scales) > 0.95


def test_the_flow_is_the_only_start_unless_groups_may_hide_within_its_own():
    G, truth = planted(3000, 3)
    found, patient = (mx.find_partition(G, seed=0, n_runs=n) for n in (None, 12))
    assert found.n_runs == 1 and found.modularity > patient.modularity - 3e-4
    assert found.modularity >= mx.modularity(G, truth)

    rng = np.random.default_rng(0)
    clouds = 20 * np.eye(4)[rng.integers(4, size=6000)] + rng.normal(size=(6000, 4))
    G = mx.MultiplexGraph.from_features([clouds], 10, metric="euclidean", weighted=False)
    assert mx.find_partition(G, seed=0).n_runs > 1


def test_the_triangles_of_a_complete_graph_do_not_show_it_to_be_a_block_model():
    complete, rng = sp.csr_array(1 - np.eye(40)), np.random.default_rng(0)
    assert not is_block_model(complete, np.arange(40) % 2, rng)


def with_sinks(rng):
    """Arcs in three groups, and a few nodes that only receive arcs, and only in one layer."""
    group = np.arange(90) % 3
    layers = 1.0 * (rng.random((2, 90, 90)) < np.where(group[:, None] == group, 0.5, 0.01))
    layers[0, group == 0] = 0
    layers[0, 1, 0] = 1
    return mx.MultiplexGraph.from_matrices(layers, directed=True)


@pytest.mark.parametrize("batch", [0, 1, 3])
@pytest.mark.parametrize("kind", ["sinks", *KINDS])
def test_each_level_of_effort_takes_each_kind_of_layer(kind, batch, monkeypatch):
    """The levels of larger networks, here on small ones whose planted groups give a floor."""
    rng, group = np.random.default_rng(0), np.arange(90) % 3
    G = with_sinks(rng) if kind == "sinks" else network(kind, np.tile(group, (3, 1)), rng)
    G = G.with_coupling(coupling="categorical")
    monkeypatch.setattr(scheduler, "SMALL", 0)
    monkeypatch.setattr(scheduler, "LARGE", batch * size_of(G._supra))
    planted_q = mx.modularity(G, [group[node] for node, _ in G.node_layers])
    assert mx.find_partition(G, seed=0).modularity >= planted_q - 1e-9


def test_a_modularity_of_one_ends_the_batches(monkeypatch):
    """At γ = 0, the components hold all the weight and cost nothing."""
    rings = [sp.eye_array(size, k=1) + sp.eye_array(size, k=1 - size) for size in range(4, 64)]
    G = mx.MultiplexGraph.from_matrices([sp.block_diag(rings)], symmetrize="sum")
    monkeypatch.setattr(scheduler, "SMALL", 0)
    monkeypatch.setattr(scheduler, "LARGE", size_of(G._supra))
    found = mx.find_partition(G, resolution=0, seed=0)
    assert found.modularity == pytest.approx(1) and found.n_communities == len(rings)
