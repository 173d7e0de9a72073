import copy
import pickle
import subprocess
import sys
import threading

import igraph
import networkx as nx
import numpy as np
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf import MultiplexError, MultiplexGraph

from_networkx = MultiplexGraph.from_networkx


def decorated():
    graph = nx.Graph(title="office", years=[2020])
    graph.add_node(7, name="Ann", tags=[{"staff"}])
    graph.add_node((1, 2), age=30)
    graph.add_edge((1, 2), 7, weight=2.0, since=[1999])
    graph.add_edge(7, 0, weight=1.0)
    graph.graph["layer"] = "work"
    return graph


@pytest.mark.parametrize(
    ("own", "expected"),
    [("ab", ("a", "b")), ("aa", (0, 1)), (["a", None], (0, 1)), ([[1], [2]], (0, 1))],
)
def test_a_list_takes_distinct_layer_attributes(own, expected):
    graphs = [nx.Graph(["uv"], layer=label) for label in own]
    assert from_networkx(graphs).layers == from_networkx(iter(graphs)).layers == expected
    assert from_networkx(dict(zip("xy", graphs, strict=True))).layers == ("x", "y")


def test_absent_and_isolated_differ_only_when_unaligned():
    absent = [nx.Graph(["ab", "bc"]), nx.Graph(["ab"])]
    isolated = [absent[0], nx.Graph({"a": ["b"], "c": []})]
    assert from_networkx(absent) == from_networkx(isolated)
    assert from_networkx(absent, aligned=False) != from_networkx(isolated, aligned=False)


def test_a_node_in_no_layer_is_left_out_only_when_unaligned():
    graph = nx.empty_graph(["alone"])
    graph.add_edge("a", "b", kind="x")
    assert from_networkx(graph, layer="kind").nodes == ("alone", "a", "b")
    unaligned = from_networkx(graph, layer="kind", aligned=False)
    assert unaligned == MultiplexGraph.from_edgelist([("a", "b", "x")])


def test_splitting_needs_one_graph_and_a_layer_on_every_edge():
    graph = nx.Graph([("a", "b", {"kind": "x"}), ("b", "c")])
    with pytest.raises(MultiplexError, match=r"'kind' of edge \('b', 'c'\) is None"):
        from_networkx(graph, layer="kind")
    with pytest.raises(MultiplexError, match="splits one graph, and 2"):
        from_networkx([graph, graph], layer="kind")


def test_views_are_read_as_they_appear():
    whole = nx.MultiGraph(nx.karate_club_graph())
    view = nx.restricted_view(whole, [3], [(0, 1, 0)])
    expected = nx.to_numpy_array(view)
    assert np.array_equal(from_networkx(view).to_matrices()[0].toarray(), expected)


def test_a_weight_that_only_one_layer_has():
    layers = [nx.Graph([("a", "b", {"calls": 4})]), nx.Graph(["ab"])]
    exported = from_networkx(layers, weight="calls").to_networkx()
    assert [g.edges["a", "b"] for g in exported] == [{"calls": 4, "weight": 4}, {"weight": 1}]


def test_the_weight_of_one_parallel_edge_does_not_pass_for_their_sum():
    graph = nx.MultiGraph([("a", "b", {"calls": 4}), ("a", "b", {"calls": 1})])
    assert from_networkx(graph, weight="calls").to_networkx()[0].edges["a", "b"] == {"weight": 5}


def test_attributes_survive_a_trip_through_igraph():
    G = pickle.loads(pickle.dumps(from_networkx([decorated()])))
    (middle,) = G.to_igraph()
    assert (middle["title"], middle.vs["age"]) == ("office", [None, 30, None])
    (back,) = MultiplexGraph.from_igraph([middle]).to_networkx()
    assert nx.utils.graphs_equal(back, decorated())


def test_attributes_follow_a_selection():
    (part,) = from_networkx(decorated()).select(nodes=[(1, 2), 7]).to_networkx()
    assert nx.utils.graphs_equal(part, decorated().subgraph([(1, 2), 7]).copy())


def test_attributes_survive_a_split():
    graph = nx.MultiGraph([("a", "b", {"kind": "x", "n": 1}), ("b", "c", {"kind": "y", "n": 2})])
    graph.nodes["a"]["age"] = 5
    _, second = from_networkx(graph, layer="kind").to_networkx()
    assert (second.nodes["a"], second.edges["b", "c"]["n"]) == ({"age": 5}, 2)


def test_no_change_reaches_the_container():
    graph = decorated()
    G = from_networkx(graph)
    assert nx.utils.graphs_equal(graph, decorated())
    for changed in graph, G.to_networkx(communities=[0, 0, 1])[0]:
        changed.graph["years"].append(0)
        changed.nodes[7]["tags"][0].clear()
        changed.nodes[7]["name"] = "Bea"
        changed.edges[7, (1, 2)]["since"].clear()
        changed.remove_node(0)
    G.node_attribute("tags")[7].clear()
    G.to_igraph()[0]["years"].clear()
    assert nx.utils.graphs_equal(G.to_networkx()[0], decorated())


def test_an_attribute_that_cannot_be_copied_is_shared():
    lock = threading.Lock()
    assert from_networkx(nx.Graph(["ab"], lock=lock)).to_networkx()[0].graph["lock"] is lock


def test_communities_go_back_as_an_attribute():
    G = from_networkx([nx.Graph(["ab"]), nx.Graph(["bc"])], aligned=False)
    communities = [{("b", 0), ("b", 1), ("c", 1)}, {("a", 0)}]
    exported = G.to_networkx(communities=communities)
    assert [dict(g.nodes("community")) for g in exported] == [{"a": 1, "b": 0}, {"b": 0, "c": 0}]
    assert [g.vs["community"] for g in G.to_igraph(communities=communities)] == [[1, 0], [0, 0]]


def test_public_functions_take_every_library():
    layers = [nx.barbell_graph(3, 0)] * 2
    in_igraph = [igraph.Graph.from_networkx(layer) for layer in layers]
    net = from_networkx(layers).to_pymnet()
    for G in layers, iter(layers), dict(enumerate(in_igraph)), iter(in_igraph), copy.copy(net):
        assert mx.modularity(G, [0, 0, 0, 1, 1, 1] * 2) == pytest.approx(0.55)
    assert mx.modularity(in_igraph[0], [0, 0, 0, 1, 1, 1]) == pytest.approx(5 / 14)


@pytest.mark.parametrize(
    "G", [None, "net.csv", np.eye(2), [np.eye(2)], {nx.Graph()}, [nx.Graph(), igraph.Graph()]]
)
def test_other_types_are_refused_with_advice(G):
    with pytest.raises(TypeError, match="from_matrices"):
        mx.modularity(G, [0])


def test_networkx_input_loads_no_other_library():
    code = (
        "import sys, networkx as nx, nx_multiplex_gf as mx;"
        "mx.modularity([nx.path_graph(2)], [0, 0]);"
        "mx.MultiplexGraph.from_edgelist([(0, 1, 0)]).to_networkx();"
        "print({'igraph', 'pymnet', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
