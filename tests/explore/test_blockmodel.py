from itertools import product
from math import log, sqrt

import networkx as nx
import numpy as np
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf.explore.blockmodel import BlockModel
from nx_multiplex_gf.explore.chance import shuffled
from nx_multiplex_gf.graph.membership import label_array


def fit(graph, communities):
    return BlockModel(graph._supra).fit(label_array(graph, communities))


def two_cliques(left):
    """Two 4-cliques on nodes 0 to 7, joined by an edge; θin = 24/13 and θout = 2/13."""
    order = [*left, *sorted(set(range(8)) - set(left))]
    layer = nx.empty_graph(8)
    layer.add_edges_from((order[u], order[v]) for u, v in nx.barbell_graph(4, 0).edges)
    return layer, [int(node in left) for node in range(8)]


def changing(n_layers, coupling):
    """Nodes 3 and 4 swap communities in the last layer."""
    parts = [two_cliques([0, 1, 2, 3])] * (n_layers - 1) + [two_cliques([0, 1, 2, 4])]
    layers, labels = zip(*parts, strict=True)
    return mx.MultiplexGraph.from_networkx(layers, coupling=coupling), np.concatenate(labels)


@pytest.mark.parametrize(
    ("n_layers", "coupling", "copying", "share"),
    [
        (2, "ordinal", 1 / 2, 1),  # 3/4 of the couplings agree: p + (1 − p)/2
        (2, "categorical", 1 / 2, 1),
        (3, "ordinal", 3 / 4, 1),
        (3, "categorical", sqrt(3) - 1, 2 / 3),  # 5/6 agree, so (2p + p²)/3 = 2/3
    ],
)
def test_values_worked_by_hand(n_layers, coupling, copying, share):
    found = fit(*changing(n_layers, coupling))
    assert found.resolution == pytest.approx(22 / 13 / log(12))
    assert found.omega == pytest.approx(share * log(1 + 2 * copying / (1 - copying)) / log(12))
    assert not found.tied


def test_modularity_at_the_estimate_is_the_log_posterior():
    """This fixes the factor of two in ω: each edge and each step has one term."""
    graph, planted = changing(3, "ordinal")
    found, theta, copying = fit(graph, planted), {True: 24 / 13, False: 2 / 13}, 3 / 4

    def log_posterior(labels):
        rows, total = labels.reshape(3, 8), 0.0
        for matrix, row in zip(graph.to_matrices(), rows, strict=True):
            edges, degree = matrix.toarray(), matrix.sum(axis=1)
            for i, j in product(range(8), repeat=2):
                mean = theta[row[i] == row[j]] * degree[i] * degree[j] / degree.sum()
                total += (edges[i, j] * log(mean) - mean) / 2
        return total + np.log(copying * (rows[1:] == rows[:-1]) + (1 - copying) / 2).sum()

    def scaled_modularity(labels):
        coupled = graph.with_coupling(omega=found.omega)
        quality = mx.modularity(coupled, labels, resolution=found.resolution)
        return quality * coupled.total_strength * log(12) / 2

    samples = np.random.default_rng(0).integers(2, size=(5, 24))
    assert np.ptp([log_posterior(x) - scaled_modularity(x) for x in samples]) < 1e-9


@pytest.mark.parametrize("scale", [1e-200, 1e-12, 7, 1e12, 1e200])
def test_omega_follows_the_scale_of_the_weights(scale):
    graph, labels = changing(3, "categorical")
    plain, scaled = fit(graph, labels), fit(graph.with_layer_weights(scale), labels)
    assert scaled.resolution == pytest.approx(plain.resolution)
    assert scaled.omega / scale == pytest.approx(plain.omega)
    assert scaled.evidence(scaled.dispersion) == pytest.approx(plain.evidence(plain.dispersion))


def test_pairs_without_edges_are_no_evidence_of_persistence():
    graph, labels = changing(2, "categorical")
    layers = graph.to_networkx()
    for layer in layers:
        layer.add_nodes_from(range(8, 20))
    membership = dict(zip(graph.node_layers, labels, strict=True))
    membership |= {(node, layer): node for node in range(8, 20) for layer in graph.layers}
    padded = fit(mx.MultiplexGraph.from_networkx(layers), membership)
    assert padded == pytest.approx(fit(graph, labels))


def test_dispersion_is_one_for_independent_edges_and_more_where_they_cluster():
    graph, truth = mx.generators.planted_multiplex(1000, 2, 4, mixing=0.4, seed=0)
    assert fit(graph, truth).dispersion == pytest.approx(1, abs=0.05)
    lattice = mx.MultiplexGraph.from_networkx(nx.circulant_graph(200, range(1, 11)))
    assert fit(lattice, np.arange(200) // 50).dispersion > 2


def test_shuffling_keeps_each_degree_and_doubles_no_edge():
    graph, _ = mx.generators.planted_multiplex(50, 3, 2, degrees="heavy-tailed", seed=0)
    mixed = shuffled(graph, np.random.default_rng(0))
    assert mixed != graph
    for one, other in zip(graph.to_matrices(), mixed.to_matrices(), strict=True):
        assert one.sum(axis=0).tolist() == other.sum(axis=0).tolist()
        assert other.max() == 1
        assert one.multiply(other).sum() < one.sum() / 2
