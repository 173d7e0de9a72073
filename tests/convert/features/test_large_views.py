import numpy as np
from sklearn.neighbors import kneighbors_graph

import nx_multiplex_gf as mx

POINTS = np.random.default_rng(0).normal(size=(6000, 30))


def arcs(**options):
    G = mx.MultiplexGraph.from_features([POINTS], 10, metric="euclidean", directed=True, **options)
    return G.to_matrices()[0].sign()


def test_the_exact_search_is_that_of_scikit_learn_and_shows_progress(capsys):
    assert (arcs(progress=True) != kneighbors_graph(POINTS, 10)).nnz == 0
    assert "6000/6000" in capsys.readouterr().err


def test_the_approximate_search_finds_nearly_all_neighbours():
    found = arcs(approximate=True)
    assert (found.sum(), found.diagonal().sum()) == (60_000, 0)
    assert found.multiply(kneighbors_graph(POINTS, 10)).sum() > 0.95 * 60_000
