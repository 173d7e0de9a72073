"""Every way out of the container and back gives an equal graph."""

import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from nx_multiplex_gf import MultiplexGraph
from nx_multiplex_gf.testing import multiplex_graphs
from tests.properties.oracle import any_graphs

pytestmark = pytest.mark.filterwarnings("ignore:.*shares no node")
graphs = any_graphs(allow_edgeless=True)
plain_graphs = multiplex_graphs(allow_edgeless=True)


def options(G):
    return {"coupling": G.coupling, "omega": G.omega, "aligned": G.aligned, "signed": G.signed}


def directions(G):
    return {layer: layer in G.directed_layers for layer in G.layers}


def assert_same(back, G):
    """Equal, and so by the matrices too, in case `==` were too kind."""
    assert back == G
    assert hash(back) == hash(G)
    order = [back.node_layers.index(pair) for pair in G.node_layers]
    theirs = back.supra_adjacency().toarray()[order][:, order]
    assert_allclose(theirs, G.supra_adjacency().toarray())


@given(graphs)
def test_networkx(G):
    assert_same(MultiplexGraph.from_networkx(G.to_networkx(), **options(G)), G)


@given(graphs)
def test_igraph(G):
    assert_same(MultiplexGraph.from_igraph(G.to_igraph(), **options(G)), G)


@given(plain_graphs)
def test_pymnet(G):
    assert_same(MultiplexGraph.from_pymnet(G.to_pymnet()), G)


@given(plain_graphs)
def test_pymnet_itself_sees_the_same_weights(G):
    net, adjacency = G.to_pymnet(), G.supra_adjacency().toarray()
    assert set(net.iter_node_layers()) == set(G.node_layers)
    for row, (u, layer) in enumerate(G.node_layers):
        assert 2 * net.A[layer][u, u] == adjacency[row, row]
        for column, (v, other) in enumerate(G.node_layers[:row]):
            assert net[u, v, layer, other] == pytest.approx(adjacency[row, column])


@given(any_graphs(aligned=True, allow_edgeless=True))
def test_matrices(G):
    labels = {"nodes": G.nodes, "layers": G.layers, "directed": directions(G)}
    assert_same(MultiplexGraph.from_matrices(G.to_matrices(), **labels, **options(G)), G)


@given(any_graphs())
def test_an_edge_list_keeps_the_pairs_that_have_edges(G):
    filled = {g.graph["layer"]: g.edge_subgraph(g.edges) for g in G.to_networkx() if g.edges}
    expected = MultiplexGraph.from_networkx(filled, aligned=False, signed=True)
    given = {"aligned": False, "directed": directions(expected), "signed": True}
    assert_same(MultiplexGraph.from_edgelist(G.to_edgelist(), **given), expected)


@given(graphs)
def test_pickle(G):
    assert_same(pickle.loads(pickle.dumps(G)), G)


@given(graphs, st.data())
def test_selecting_nodes_takes_their_part_of_the_matrix(G, data):
    nodes = data.draw(st.lists(st.sampled_from(G.nodes), min_size=1, unique=True))
    part = G.select(nodes=nodes)
    rows = [G.node_layers.index(pair) for pair in part.node_layers]
    assert set(part.node_layers) == {pair for pair in G.node_layers if pair[0] in nodes}
    assert_allclose(part.supra_adjacency().toarray(), G.supra_adjacency().toarray()[rows][:, rows])
