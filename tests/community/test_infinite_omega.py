"""ω = ∞: one community for each node."""

import math
import pickle

import igraph
import leidenalg
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_multiplex_gf as mx
from nx_multiplex_gf.testing import multiplex_graphs

TRIANGLES = [nx.barbell_graph(3, 0)] * 2
TIED = multiplex_graphs(omegas=st.just(math.inf))


def test_q_has_no_coupling_term():
    G = mx.MultiplexGraph.from_networkx(TRIANGLES, omega=math.inf)
    assert G.total_strength == 28
    assert mx.modularity(G, [0, 0, 0, 1, 1, 1] * 2) == pytest.approx(5 / 14)


@pytest.mark.parametrize("score", [mx.modularity, mx.total_variation, mx.balance])
def test_a_divided_node_is_refused(score):
    with pytest.raises(mx.NotAPartitionError, match="node 2 is in more than one"):
        score(TRIANGLES, [0, 0, 0, 1, 1, 1, 0, 0, 1, 1, 1, 1], omega=math.inf)


@pytest.mark.parametrize("strategy", ["refined", "published"])
@pytest.mark.parametrize("method", ["mpbtv", "dgfm3"])
@given(G=TIED, data=st.data())
def test_each_node_has_one_community(method, strategy, G, data):
    count = data.draw(st.none() | st.integers(1, len(G.nodes)))
    found = mx.find_partition(G, count, method=method, strategy=strategy, seed=0, n_runs=2)
    assert len({(node, label) for (node, _), label in found.membership.items()}) == len(G.nodes)
    assert found.modularity == pytest.approx(mx.modularity(G, found, omega=0), abs=1e-9)
    assert strategy == "published" or count in (None, found.n_communities)


@given(TIED)
def test_the_graph_survives_pickle_and_pymnet(G):
    assert pickle.loads(pickle.dumps(G)) == G != G.with_coupling(omega=0)
    assert G.to_pymnet().couplings == [("categorical", math.inf)]


def test_reaches_the_quality_of_find_partition_multiplex():
    G, _ = mx.generators.planted_multiplex(120, 3, 4, mixing=0.5, persistence=0.7, seed=1)
    layers = [igraph.Graph.Adjacency(m.toarray(), "undirected") for m in G.to_matrices()]
    kind = leidenalg.RBConfigurationVertexPartition
    theirs, _ = leidenalg.find_partition_multiplex(layers, kind, n_iterations=-1, seed=1)
    peer = sum(kind(layer, theirs).quality() for layer in layers) / (2 * G.n_edges)
    assert mx.modularity(G, np.tile(theirs, 3), omega=math.inf) == pytest.approx(peer)
    assert mx.find_partition(G, omega=math.inf, seed=0).modularity >= peer - 1e-12


def test_a_fixed_pair_fixes_its_node():
    options = {"omega": math.inf, "seed": 0}
    found = mx.find_partition(TRIANGLES, fixed={(0, 0): "a", (5, 1): "a"}, **options)
    assert found.membership[0, 1] == found.membership[5, 0]
    with pytest.raises(mx.NotAPartitionError, match="node 0"):
        mx.find_partition(TRIANGLES, fixed={(0, 0): "a", (0, 1): "b"}, **options)
    with pytest.raises(mx.MultiplexError, match="only 6 nodes"):
        mx.find_partition(TRIANGLES, 7, **options)
