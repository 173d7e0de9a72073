import numpy as np
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf.generators import planted_multiplex


def planted(n_layers=1, **options):
    """The graph, and its labels as layers × nodes."""
    G, truth = planted_multiplex(4000, n_layers, 4, seed=0, **options)
    label = {pair: number for number, community in enumerate(truth) for pair in community}
    return G, np.array([label[pair] for pair in G.node_layers]).reshape(n_layers, -1)


@pytest.mark.parametrize("degrees", ["even", "heavy-tailed"])
@pytest.mark.parametrize("mixing", [0, 0.4, 1])
def test_mixing_and_mean_degree(degrees, mixing):
    G, (labels,) = planted(mixing=mixing, mean_degree=10, degrees=degrees)
    edges = G.to_matrices()[0].tocoo()
    across = np.mean(labels[edges.row] != labels[edges.col])
    assert across == pytest.approx(mixing * 3 / 4, abs=0.02)
    assert edges.nnz / 4000 == pytest.approx(10, rel=0.05)
    assert (set(edges.data), edges.diagonal().any()) == ({1}, False)
    assert (edges.sum(axis=0).max() > 60) == (degrees == "heavy-tailed")


@pytest.mark.parametrize(("coupling", "steps"), [("categorical", 2), ("ordinal", 4)])
def test_only_temporal_communities_drift(coupling, steps):
    G, labels = planted(5, persistence=0.8, coupling=coupling, omega=2)
    assert (G.coupling, G.omega) == (coupling, 2)
    kept = 0.8**steps
    assert np.mean(labels[0] == labels[4]) == pytest.approx(kept + (1 - kept) / 4, abs=0.03)


def test_a_seed_repeats():
    assert planted_multiplex(50, 2, 3, seed=0) == planted_multiplex(50, 2, 3, seed=0)
    assert planted_multiplex(50, 2, 3, seed=0)[0] != planted_multiplex(50, 2, 3, seed=1)[0]


def test_the_smallest_networks():
    assert planted_multiplex(1, 1, 1)[1] == [{(0, 0)}]
    G, truth = planted_multiplex(5, 2, 5, persistence=0, mean_degree=0, seed=0)
    assert (G.n_edges, all(truth), sum(map(len, truth))) == (0, True, 10)


@pytest.mark.parametrize(
    "bad", [{"mixing": 1.5}, {"persistence": -1}, {"degrees": "hubs"}, {"n_communities": 11}]
)
def test_bad_arguments(bad):
    with pytest.raises(mx.MultiplexError, match=next(iter(bad))):
        planted_multiplex(**{"n_nodes": 10, "n_layers": 2, "n_communities": 2, **bad})


def test_what_cannot_fit_is_refused():
    with pytest.raises(mx.TooLargeError):
        planted_multiplex(10**10, 1000, 2)
