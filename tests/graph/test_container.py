import copy
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf import MultiplexError, MultiplexGraph

ROWS = [("a", "b", "x", 1), ("b", "c", "y", 2), ("a", "c", "z", 6)]
CUSTOM = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def graph(rows=ROWS, **options):
    return MultiplexGraph.from_edgelist(rows, **options)


def strengths(G):
    return [matrix.sum() for matrix in G.to_matrices()]


def test_it_is_immutable():
    G = graph(coupling=CUSTOM)
    with pytest.raises(AttributeError, match="immutable"):
        G.omega = 2
    with pytest.raises(TypeError, match="from_networkx"):
        MultiplexGraph([nx.path_graph(2)])
    G.coupling_matrix[:] = G.supra_adjacency().data[:] = G.supra_laplacian().data[:] = 0
    assert graph(coupling=CUSTOM) == G


def test_equality_goes_by_content():
    assert graph() == graph(ROWS[::-1]) == copy.deepcopy(graph())
    assert graph(omega=2) == graph(coupling=2 - 2 * np.eye(3))
    assert graph(coupling="ordinal") == graph(ROWS[::-1], coupling="ordinal")
    assert graph(coupling="ordinal") != graph(ROWS[1:] + ROWS[:1], coupling="ordinal")
    heavier, renamed = [*ROWS, ("a", "b", "x", 1e-6)], [*ROWS[:2], ("a", "c", "w", 6)]
    for other in graph(omega=2), graph(aligned=False), graph(heavier), graph(renamed), ROWS:
        assert graph() != other


def test_a_pickle_leaves_out_what_was_cached():
    G = graph()
    size = len(pickle.dumps(G))
    mx.modularity(G, [set(G.node_layers)])
    assert len(pickle.dumps(G)) == size


def test_with_coupling_keeps_what_is_not_given():
    G = graph(coupling="ordinal", omega=2)
    assert G.with_coupling(omega=0) == graph(omega=0)
    assert G.with_coupling(omega=5) == graph(coupling="ordinal", omega=5)
    assert G.with_coupling(coupling=CUSTOM) == graph(coupling=CUSTOM, omega=2)
    assert G.total_strength == 18 + 2 * 4 * 3


def test_a_labelled_coupling_is_matched_by_label():
    frame = pd.DataFrame(CUSTOM, index=list("xyz"), columns=list("xyz"))
    assert graph(coupling=frame.loc[list("zxy"), list("yzx")]) == graph(coupling=CUSTOM)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"coupling": "temporal"}, MultiplexError, "'ordinal'"),
        ({"coupling": np.zeros((2, 2))}, MultiplexError, "3 × 3"),
        ({"coupling": np.ones((3, 3))}, MultiplexError, "zero diagonal"),
        ({"coupling": np.triu(CUSTOM)}, MultiplexError, "'x' to layer 'y'.*symmetric"),
        ({"coupling": -np.array(CUSTOM)}, MultiplexError, "not negative"),
        ({"coupling": 0.5}, TypeError, "coupling must be"),
        ({"omega": -1}, MultiplexError, "omega"),
        ({"omega": np.nan}, MultiplexError, "omega"),
        ({"omega": "1"}, TypeError, "omega"),
        ({"omega": 1e308}, MultiplexError, "overflows"),
        ({"aligned": "no"}, TypeError, "aligned"),
        ({"symmetrize": True}, MultiplexError, "symmetrize"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        graph(**options)
    with pytest.raises(error, match=message):
        MultiplexGraph.from_matrices(dict.fromkeys("xyz", np.eye(2)), **options)


def test_no_nodes():
    with pytest.raises(MultiplexError, match="no nodes") as caught:
        MultiplexGraph.from_networkx([nx.Graph()])
    assert isinstance(caught.value, ValueError)
    assert isinstance(caught.value, nx.NetworkXError)


def test_layer_weights():
    assert strengths(graph().with_layer_weights([2, 0, 0.5])) == [4, 0, 6]
    assert strengths(graph().with_layer_weights({"z": 1, "y": 2, "x": 3})) == [6, 8, 12]
    assert strengths(graph().with_layer_weights("equal")) == [6, 6, 6]
    without_y = graph().with_layer_weights([1, 0, 1])
    assert without_y.n_edges == 2
    assert strengths(without_y.with_layer_weights("equal")) == pytest.approx([7, 0, 7])


@pytest.mark.parametrize("weights", [[1, 2], [1, 2, -1], {"x": 1}, {"w": 1}, "same", [1e308] * 3])
def test_bad_layer_weights(weights):
    with pytest.raises(MultiplexError, match="weights"):
        graph().with_layer_weights(weights)


def test_select():
    G = graph(coupling=CUSTOM)
    assert G.select(layers=["z", "x"]) == graph([ROWS[2], ROWS[0]], omega=2)
    assert G.select(layers=["z", "x"], nodes=["c", "a"]).node_layers[:2] == (("c", "z"), ("a", "z"))
    assert G.select(layers={"z", "x"}).layers == ("x", "z")
    assert graph(coupling="ordinal").select(layers=["x", "z"]) == graph(ROWS[::2])
    assert graph(aligned=False).select(layers=["y"]).nodes == ("b", "c")


def test_bad_selections():
    with pytest.raises(MultiplexError, match="no layer 'w'; there are 'x', 'y', 'z'"):
        graph().select(layers=["w"])
    with pytest.raises(TypeError, match="list of labels"):
        graph().select(layers="xy")
    for empty in {"nodes": []}, {"layers": []}:
        with pytest.raises(MultiplexError, match="there are no"):
            graph().select(**empty)


def test_what_cannot_fit_is_refused(monkeypatch):
    monkeypatch.setenv("NX_MULTIPLEX_GF_MAX_GB", "0.01")
    G = MultiplexGraph.from_networkx([nx.path_graph(10)] * 300)
    for matrix in G.supra_adjacency, G.supra_laplacian:
        with pytest.raises(mx.TooLargeError, match=r"897,000 couplings.*modularity_matrix"):
            matrix()
    assert G.with_coupling(coupling="ordinal").supra_adjacency().nnz == 300 * 18 + 299 * 20
    rows = [(0, number, number) for number in range(1000)]
    with pytest.raises(mx.TooLargeError, match="aligned=False"):
        graph(rows)
    assert len(graph(rows, aligned=False).node_layers) == 1999
