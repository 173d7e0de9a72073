"""Layers of spatial neighbours have no say in γ."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import Delaunay
from sklearn.metrics import adjusted_mutual_info_score
from sklearn.neighbors import kneighbors_graph, radius_neighbors_graph

import nx_multiplex_gf as mx
from nx_multiplex_gf.model_selection.space import spatial_layers
from tests.model_selection.test_auto import auto, from_matrices

POINTS = np.random.default_rng(0).random((1200, 10))


def tissue(seed=0, n=700):
    """Three bands, which show weakly in the expression. Returns the graph and each cell's band."""
    rng = np.random.default_rng(seed)
    band = (3 * (places := rng.random((n, 2)))[:, 0]).astype(int)
    views = [2 * np.eye(20)[band] + rng.normal(size=(n, 20)), places]
    return mx.MultiplexGraph.from_features(views, [15, 8], metric="euclidean", weighted=False), band


def triangulation():
    corners = Delaunay(POINTS[:, :2]).simplices
    return nx.Graph([(a, b) for one in corners for a in one for b in one if a < b])


SPATIAL = {
    "six nearest": lambda: kneighbors_graph(POINTS[:, :2], 6),
    "in a volume": lambda: kneighbors_graph(POINTS[:, :3], 8),
    "within a radius": lambda: radius_neighbors_graph(POINTS[:, :2] ** 1.5, 0.05),
    "triangulation": triangulation,
    "square grid": lambda: nx.grid_2d_graph(30, 40),
    "two samples": lambda: kneighbors_graph(POINTS[:, :2] + 5 * (POINTS[:, 2:3] > 0.5), 8),
}
OTHERS = {
    "features": lambda: kneighbors_graph(POINTS, 10),
    "a line": lambda: kneighbors_graph(POINTS[:, :1], 10),
    "cliques": lambda: nx.ring_of_cliques(200, 6),
    "rewired cliques": lambda: nx.relaxed_caveman_graph(120, 10, 0.05, seed=0),
    "regular": lambda: nx.random_regular_graph(4, 1200, seed=0),
    "tree": lambda: nx.barabasi_albert_graph(1200, 1, seed=0),
}


@pytest.mark.parametrize("name", SPATIAL | OTHERS)
def test_space_is_told_from_other_layers(name):
    layer = (SPATIAL | OTHERS)[name]()
    layer = nx.to_scipy_sparse_array(layer) if isinstance(layer, nx.Graph) else layer
    G = from_matrices([OTHERS["features"](), layer], directed=True)
    assert spatial_layers(G._supra) == [1] * (name in SPATIAL)
    assert spatial_layers(from_matrices([layer] * 2, directed=True)._supra) == []


@pytest.mark.parametrize("options", [{}, {"omega": 5}])
def test_tissue_is_cut_into_its_bands_and_not_into_tiles(options):
    G, band = tissue()
    found = auto(G, **options)
    assert adjusted_mutual_info_score(band, list(found.by_node().values())) > 0.75
    assert "layer 1 were not scored" in found.methods()
