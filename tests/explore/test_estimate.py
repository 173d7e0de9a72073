from math import log

import networkx as nx
import numpy as np
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf.explore.blockmodel import Fit
from nx_multiplex_gf.explore.estimate import _outcome, _Step

planted = mx.generators.planted_multiplex


def implied(n_communities, mixing, copying):
    """γ and ω of a planted network with two layers, or with ordinal coupling."""
    theta_in, theta_out = n_communities * (1 - mixing) + mixing, mixing
    contrast = log(theta_in / theta_out)
    reward = log(1 + n_communities * copying / (1 - copying))
    return (theta_in - theta_out) / contrast, reward / contrast


@pytest.mark.parametrize(
    ("n_communities", "mixing", "persistence"), [(2, 0.2, 0.9), (4, 0.3, 0.5), (8, 0.3, 0.8)]
)
def test_ordinal_estimates_are_what_the_true_parameters_imply(n_communities, mixing, persistence):
    graph, truth = planted(
        400, 3, n_communities, mixing=mixing, persistence=persistence, coupling="ordinal", seed=1
    )
    estimate = mx.estimate_parameters(graph, seed=0)
    resolution, omega = implied(n_communities, mixing, persistence)
    assert estimate.converged
    assert estimate.resolution == pytest.approx(resolution, rel=0.05)
    assert estimate.omega == pytest.approx(omega, rel=0.15)
    assert mx.accuracy(truth, estimate.partition) > 0.95


@pytest.mark.parametrize("n_layers", [2, 4])
def test_categorical_estimates_are_what_the_true_parameters_imply(n_layers):
    # The model for categorical coupling is a chain through the layers, in an unknown order.
    chain, _ = planted(300, n_layers, 3, persistence=0.8, coupling="ordinal", seed=2)
    estimate = mx.estimate_parameters(chain.with_coupling(coupling="categorical"), seed=0)
    resolution, omega = implied(3, 0.2, 0.8)
    assert estimate.converged
    assert estimate.resolution == pytest.approx(resolution, rel=0.05)
    assert estimate.omega == pytest.approx(omega * 2 / n_layers, rel=0.15)


def test_two_weak_communities_are_found_below_a_resolution_of_one():
    graph, truth = planted(600, 2, 2, mixing=0.5, persistence=1, seed=0)
    estimate = mx.estimate_parameters(graph, seed=0)
    assert estimate.resolution == pytest.approx(1 / log(3), rel=0.03)
    assert mx.accuracy(truth, estimate.partition) > 0.95


def test_independent_layers_get_a_weak_coupling():
    graph, _ = planted(200, 2, 3, persistence=0, seed=0)
    assert mx.estimate_parameters(graph, seed=0).omega < implied(3, 0.2, 0.2)[1]


def test_where_no_node_changes_omega_is_finite_and_ties_the_layers():
    graph, truth = planted(120, 3, 3, persistence=1, seed=0)
    estimate = mx.estimate_parameters(graph, seed=0)
    assert estimate.converged
    assert 0 < estimate.omega < 12
    assert "ties the layers" in estimate.message
    assert mx.accuracy(truth, estimate.partition) == 1


@pytest.mark.parametrize("scale", [1e-12, 1e12])
def test_the_parameters_give_the_partition_at_any_scale(scale):
    graph, _ = planted(90, 2, 3, seed=0)
    plain = mx.estimate_parameters(graph, seed=0)
    scaled = mx.estimate_parameters(graph.with_layer_weights(scale), seed=0)
    assert scaled.resolution == pytest.approx(plain.resolution, rel=0.02)
    assert scaled.omega / scale == pytest.approx(plain.omega, rel=0.1)
    found = scaled.partition
    assert found == mx.find_partition(
        found.graph, resolution=scaled.resolution, omega=scaled.omega, seed=found.seed
    )


@pytest.mark.parametrize("aligned", [True, False])
def test_nodes_may_be_missing_from_layers(aligned):
    graph, _ = planted(1000, 2, 3, persistence=0.7, coupling="ordinal", mean_degree=16, seed=0)
    layers = graph.to_networkx()
    layers[0].remove_nodes_from(range(200))
    layers[1].remove_nodes_from(range(200, 400))
    graph = mx.MultiplexGraph.from_networkx(layers, aligned=aligned)
    estimate = mx.estimate_parameters(graph, seed=0)
    assert (estimate.resolution, estimate.omega) == pytest.approx(implied(3, 0.2, 0.7), rel=0.15)


def test_one_layer_gives_a_resolution_and_keeps_its_omega():
    # The club's best two halves have equal volumes, and hold 68 of its 78 edges.
    club = mx.MultiplexGraph.from_networkx(nx.karate_club_graph(), weight=None, omega=3)
    estimate = mx.estimate_parameters(club, 2, seed=0)
    assert estimate.resolution == pytest.approx((136 - 20) / 78 / log(136 / 20), abs=0.001)
    assert estimate.omega == 3
    assert "graph's own" in estimate.message


@pytest.mark.parametrize("weight", ["weight", None])
def test_modest_but_real_structure_is_not_refused(weight):
    club = mx.MultiplexGraph.from_networkx(nx.karate_club_graph(), weight=weight)
    assert 2 <= mx.estimate_parameters(club, seed=0).partition.n_communities <= 5


def test_a_tiny_network_gets_an_answer_and_a_caution():
    estimate = mx.estimate_parameters([nx.barbell_graph(3, 0)] * 2, seed=0)
    assert estimate.resolution == pytest.approx(10 / 7 / log(6), abs=0.005)
    assert "too few edges" in estimate.message


@pytest.mark.parametrize(
    ("layers", "message"),
    [
        ([nx.empty_graph(4)] * 2, "no edges"),
        ([nx.complete_graph(8)] * 2, "no community structure"),
        ([nx.gnp_random_graph(80, 0.15, seed=seed) for seed in (0, 1)], "no community structure"),
        ([nx.caveman_graph(3, 5)] * 2, "diverges"),
    ],
)
def test_it_stops_where_there_is_nothing_to_estimate(layers, message):
    with pytest.raises(mx.ConvergenceError, match=message):
        mx.estimate_parameters(layers, seed=0)


def test_a_coupling_matrix_is_refused_unless_it_is_uniform():
    graph = mx.MultiplexGraph.from_networkx([nx.ring_of_cliques(4, 5)] * 3)
    with pytest.raises(mx.MultiplexError, match="categorical and ordinal"):
        mx.estimate_parameters(graph.with_coupling(coupling=[[0, 1, 2], [1, 0, 1], [2, 1, 0]]))
    tenfold = mx.estimate_parameters(graph.with_coupling(coupling=10 - 10 * np.eye(3)), seed=0)
    assert 10 * tenfold.omega == pytest.approx(mx.estimate_parameters(graph, seed=0).omega)


def test_running_out_of_steps_is_reported():
    estimate = mx.estimate_parameters(nx.ring_of_cliques(30, 5), max_steps=1, seed=0)
    assert not estimate.converged
    assert "max_steps=1" in estimate.message


def follow(fits):
    """Where a start ends, given for each γ the next γ, the gain and the entropy."""
    steps = {
        gamma: _Step(gamma, 1.0, None, Fit(after, 1.0, False, 1.0, gain, entropy, 0.0))
        for gamma, (after, gain, entropy) in fits.items()
    }
    step, ending = _outcome(lambda gamma, omega: steps[gamma], steps[1], 20)
    return step.resolution, step.resolution_settled, ending


def test_finer_communities_must_last_to_a_lower_resolution():
    resolution, converged, ending = follow({1: (2, 5, 1), 2: (2, 7, 2), 1.41: (1.8, 6, 1.5)})
    assert (resolution, converged) == (1, False)
    assert "drifts to resolution=2" in ending


def test_a_cycle_ends_at_its_most_probable_step():
    ending = "not converged: resolution cycles"
    assert follow({1: (2, 9, 1), 2: (3, 5, 1), 3: (2, 4, 1)}) == (2, False, ending)


def test_communities_are_split_only_into_more_probable_ones():
    assert follow({1: (2, 5, 1), 2: (2, 6, 2), 1.41: (2, 6, 2)}) == (2, True, "converged")
    resolution, converged, ending = follow({1: (2, 5, 1), 2: (2, 4, 2)})
    assert (resolution, converged) == (1, False)
    assert "asks for resolution=2" in ending
