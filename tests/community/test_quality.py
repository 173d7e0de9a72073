import networkx as nx
import numpy as np
import pandas as pd
import pytest
from networkx.algorithms.community.quality import NotAPartition

import nx_multiplex_gf as mx

TRIANGLES = nx.barbell_graph(3, 0)
G = mx.MultiplexGraph.from_networkx({"x": TRIANGLES, "y": TRIANGLES})
LABELS = [0, 0, 0, 1, 1, 1] * 2
SETS = [{(node, layer) for node in nodes for layer in "xy"} for nodes in ((0, 1, 2), (3, 4, 5))]
MAPPING = dict(reversed(list(zip(G.node_layers, LABELS, strict=True))))


@pytest.mark.parametrize(
    "communities",
    [
        LABELS,
        np.array(LABELS) * 10**12 - 5,
        np.array(LABELS, float),
        np.array(LABELS, bool),
        np.array(["left", "right"])[LABELS],
        [(None, (1, 2))[label] for label in LABELS],
        [(label, "x") for label in np.array(LABELS) + 10],
        SETS,
        [set(), *SETS],
        [sorted(community) for community in SETS],
        [tuple(community) for community in SETS],
        set(map(frozenset, SETS)),
        MAPPING,
        pd.Series(MAPPING),
        pd.Series(LABELS),
    ],
)
def test_every_form_of_a_partition(communities):
    assert mx.modularity(G, communities) == pytest.approx(0.55)
    assert mx.total_variation(G, communities) == 4
    assert mx.balance(G, communities) == pytest.approx(14 / 40)


@pytest.mark.parametrize(
    ("communities", "message"),
    [
        (SETS[:1], r"no community holds \(3, 'x'\)"),
        ([*SETS, {(0, "x")}], r"more than one community holds \(0, 'x'\)"),
        ([{0, 1, 2}, {3, 4, 5}], r"no \(node, layer\) pair"),
        (LABELS[:6], "12 pairs"),
        ([np.nan, *LABELS[1:]], "NaN"),
        (pd.array([None, *LABELS[1:]], "Int64"), "NaN"),
        ([], "no community"),
    ],
)
def test_what_is_no_partition(communities, message):
    with pytest.raises(NotAPartition, match=message) as caught:
        mx.modularity(G, communities)
    assert isinstance(caught.value, mx.MultiplexError)


def test_resolution_and_omega():
    # Each layer has 12 inside and expects 7; the coupling has 12ω, all inside.
    for resolution in 1.5, [1, 2], np.array([1, 2]), {"y": 3, "x": 0}:
        assert mx.modularity(G, SETS, resolution=resolution) == pytest.approx((36 - 21) / 40)
    assert mx.modularity(G, SETS, omega=0) == pytest.approx(5 / 14)
    assert mx.modularity(G, SETS, omega=3) == pytest.approx((60 - 14) / 64)
    assert mx.total_variation(G, [0] * 6 + [1] * 6, omega=3) == 36


@pytest.mark.parametrize("resolution", [-1, np.inf, [1], {"x": 1}, {"x": 1, "y": 1, "z": 1}])
def test_a_bad_resolution(resolution):
    with pytest.raises(mx.MultiplexError, match="resolution"):
        mx.modularity(G, SETS, resolution=resolution)


def test_a_layer_with_no_edges_has_no_null_model():
    assert mx.modularity([TRIANGLES, nx.Graph()], LABELS) == pytest.approx((24 - 7) / 26)


def test_with_no_edges_and_no_coupling_modularity_is_undefined():
    bare = [nx.empty_graph(2)] * 2
    assert mx.modularity(bare, [0, 1, 0, 1]) == 1
    for function in mx.modularity, mx.balance:
        with pytest.raises(mx.MultiplexError, match="undefined"):
            function(bare, [0, 1, 0, 1], omega=0)


def test_the_modularity_matrix_of_one_layer_is_that_of_networkx():
    club = nx.karate_club_graph()
    M, theirs = mx.modularity_matrix(club), nx.modularity_matrix(club, weight="weight")
    assert np.allclose(M @ np.eye(34, dtype=int), theirs)
    assert np.allclose(M.T @ np.ones((34, 1)), 0)
