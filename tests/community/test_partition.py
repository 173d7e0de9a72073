import dataclasses
import pickle

import networkx as nx
import numpy as np
import pytest

import nx_multiplex_gf as mx


@pytest.fixture
def found():
    """The node 1 changes sides, "1" and ("t",) never do, and layer z lacks a node."""
    rows = [(1, "1", "x"), ("1", ("t",), "x"), (1, ("t",), "y"), (1, "1", "y"), (1, "1", "z")]
    graph = mx.MultiplexGraph.from_edgelist(rows, aligned=False)
    result = mx.find_partition(graph, resolution=[1, 2, 3], omega=0.5, seed=4)
    return dataclasses.replace(result, labels=np.array([3, 9, 3, 9, 9, 3, 9, 9]))


def test_every_view_is_in_the_users_labels(found):
    assert found.labels.tolist() == [1, 0, 1, 0, 0, 1, 0, 0]
    assert found.communities[1] == {(1, "x"), (("t",), "x"), (("t",), "y")}
    assert found.membership[1, "y"] == 0
    assert found.in_layer("x") == [{"1"}, {1, ("t",)}]
    assert found.in_layer("z") == [{1, "1"}]
    assert found.by_node() == {1: 0, "1": 0, ("t",): 1}
    assert found.to_frame().to_numpy().tolist()[:3] == [
        [1, "x", 1],
        ["1", "x", 0],
        [("t",), "x", 1],
    ]
    assert [clustering.membership for clustering in found.to_igraph()] == [
        [1, 0, 1],
        [0, 0, 1],
        [0, 0],
    ]


def test_in_layer_is_a_partition_to_networkx(found):
    for layer in found.graph.to_networkx():
        assert nx.community.is_partition(layer, found.in_layer(layer.graph["layer"]))
    with pytest.raises(mx.MultiplexError, match="no layer 'w'"):
        found.in_layer("w")


def test_records_its_parameters(found):
    assert (found.resolution, found.omega, found.seed, found.dt) == ((1, 2, 3), 0.5, 4, 5)


def test_pickles_and_stays_read_only(found):
    loaded = pickle.loads(pickle.dumps(found))
    assert (loaded, loaded.modularity, loaded.graph) == (found, found.modularity, found.graph)
    with pytest.raises(ValueError, match="read-only"):
        loaded.labels[0] = 0


def test_shows_a_summary_in_a_notebook():
    html = mx.find_partition(nx.Graph([("<b>", "c")]))._repr_html_()
    assert "&lt;b&gt;" in html
    assert "<b>," not in html
