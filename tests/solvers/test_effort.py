"""The search and the choice save effort only where that costs nothing."""

import random

import igraph as ig
import numpy as np
import pytest
import scipy.sparse as sp
from sklearn.metrics import adjusted_rand_score

import nx_multiplex_gf as mx
from nx_multiplex_gf.model_selection import select, warm_start


def planted(n, n_layers, **options):
    return mx.generators.planted_multiplex(n, n_layers, 8, mixing=0.3, seed=0, **options)


@pytest.mark.parametrize(("n", "most_starts"), [(500, 3), (2000, 2)])
def test_well_separated_groups_need_few_starts(n, most_starts):
    G, truth = planted(n, 10)
    found = mx.find_partition(G, seed=0)
    assert found.n_runs <= most_starts
    assert found.modularity >= mx.modularity(G, truth)
    assert mx.find_partition(G, seed=0, n_runs=12).n_runs == 12


def test_starts_that_agree_do_not_end_the_search_where_groups_drift():
    G, _ = planted(2000, 10, coupling="ordinal")
    assert mx.find_partition(G, seed=0).n_runs == 12


def test_a_large_cloud_of_points_is_cut_as_well_as_by_igraph():
    points = np.random.default_rng(1).normal(size=(40_000, 6))
    G = mx.MultiplexGraph.from_features([points], 15, metric="euclidean", weighted=False)
    peer = ig.Graph(40_000, np.column_stack(sp.triu(G.to_matrices()[0]).nonzero()))
    random.seed(0)
    theirs = [peer.community_leiden("modularity", n_iterations=2).modularity for _ in range(3)]
    ours = [mx.find_partition(G, seed=seed, n_jobs=2) for seed in range(3)]
    assert np.mean([found.modularity for found in ours]) > np.mean(theirs) + 0.001
    assert mx.find_partition(G, seed=0, n_jobs=1) == ours[0]


def test_alternatives_that_find_the_same_groups_get_no_scan(monkeypatch):
    G = planted(2500, 3, persistence=1)[0]
    screened = mx.find_partition(G, auto=True, seed=0)
    monkeypatch.setattr(select, "MEDIUM", np.inf)
    full = mx.find_partition(G, auto=True, seed=0)
    assert full == screened
    for found, n_scans in (screened, 1), (full, 3):
        assert sum(len(x.resolutions) > 1 for x in found.choice._record.tried.values()) == n_scans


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
