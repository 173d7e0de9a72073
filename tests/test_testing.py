import networkx as nx
import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

import nx_multiplex_gf as mx
from nx_multiplex_gf.testing import multiplex_graphs, partitions

FEATURES = {
    "loop": lambda G: any(nx.number_of_selfloops(g) for g in G.to_networkx()),
    "isolated node": lambda G: any(nx.number_of_isolates(g) for g in G.to_networkx()),
    "empty layer": lambda G: any(matrix.nnz == 0 for matrix in G.to_matrices()),
    "unaligned": lambda G: not G.aligned,
    "ordinal": lambda G: "ordinal" in repr(G) and len(G.layers) > 2,
    "custom": lambda G: "custom" in repr(G) and len(G.layers) > 2,
    "mixed labels": lambda G: len(set(map(type, G.nodes))) == 3,
    "many edges": lambda G: G.n_edges > 20,
}


@pytest.mark.parametrize("feature", FEATURES)
def test_the_strategy_reaches(feature):
    search = settings(max_examples=500, phases=[Phase.generate], derandomize=True)
    assert FEATURES[feature](find(multiplex_graphs(), FEATURES[feature], settings=search))


@given(st.data())
def test_the_arguments_hold(data):
    sizes = {"min_nodes": 3, "max_nodes": 5, "min_layers": 2, "max_layers": 3}
    G = data.draw(multiplex_graphs(**sizes, loops=False, aligned=True, omegas=st.just(7)))
    assert (3 <= len(G.nodes) <= 5, 2 <= len(G.layers) <= 3) == (True, True)
    assert (G.aligned, G.omega, G.n_edges > 0, FEATURES["loop"](G)) == (True, 7, True, False)
    communities = data.draw(partitions(G, max_communities=2))
    assert len(communities) <= 2
    assert nx.community.is_partition(nx.empty_graph(G.node_layers), communities)


def test_impossible_sizes_are_refused():
    with pytest.raises(mx.MultiplexError, match="max_nodes must be at least 9"):
        multiplex_graphs(min_nodes=9, max_nodes=3)
