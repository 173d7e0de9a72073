import igraph
import networkx as nx
import numpy as np
import pytest

from nx_multiplex_gf import MultiplexError, MultiplexGraph
from nx_multiplex_gf.convert.libraries.igraph import vertex_clusterings

from_igraph = MultiplexGraph.from_igraph


def path(**attributes):
    return igraph.Graph([(0, 1), (1, 2)], vertex_attrs=attributes)


def test_names_then_networkx_names_then_indices():
    assert from_igraph(path(name=list("abc"), _nx_name=list("xyz"))).nodes == tuple("abc")
    assert from_igraph([path(name=list("abc")), path(_nx_name=list("cbd"))]).nodes == tuple("abcd")
    assert from_igraph([path(), igraph.Graph.Ring(4)]).nodes == (0, 1, 2, 3)


def test_names_in_only_some_layers():
    with pytest.raises(MultiplexError, match=r"layer 'x' have names.*layer 'y' have none"):
        from_igraph({"x": path(name=list("abc")), "y": path()})
    assert from_igraph([path(name=list("abc")), igraph.Graph()]).layers == (0, 1)


@pytest.mark.parametrize("name", ["a", None, np.nan, ["list"]])
def test_a_repeated_or_missing_name_names_the_vertex(name):
    with pytest.raises(MultiplexError, match="name of vertex 2 in layer 'x'"):
        from_igraph({"x": path(name=["a", "b", name])})


def test_an_edge_added_after_the_weights_weighs_one():
    graph = path()
    graph.es["weight"] = [2, 3]
    graph.add_edge(0, 2)
    assert from_igraph(graph).total_strength == 12


@pytest.mark.parametrize("weight", ["weight", "calls"])
def test_a_graph_with_no_edges_needs_no_weights(weight):
    assert from_igraph(igraph.Graph(3), weight=weight).n_edges == 0


def test_integer_labels_are_not_taken_for_indices():
    (graph,) = MultiplexGraph.from_edgelist([(2, 0, "x", 5), (0, 100, "x", 7)]).to_igraph()
    edges = [(e.source_vertex["name"], e.target_vertex["name"], e["weight"]) for e in graph.es]
    assert (graph.vcount(), edges) == (3, [(2, 0, 5), (0, 100, 7)])


def test_attribute_names_become_text_as_igraph_demands():
    graph = nx.Graph([("a", "b", {2020: "met"})])
    assert MultiplexGraph.from_networkx(graph).to_igraph()[0].es["2020"] == ["met"]


def test_an_export_suits_igraphs_own_converter():
    layers = [path().to_networkx(), igraph.Graph.Ring(4).to_networkx()]
    first, _ = MultiplexGraph.from_networkx(layers).to_networkx()
    assert igraph.Graph.from_networkx(first).degree() == [1, 2, 1, 0]


def test_weights_are_named_and_not_listed():
    with pytest.raises(TypeError, match="name of an edge attribute"):
        from_igraph(path(), weight=[2, 3])


def test_vertex_clusterings_share_their_numbers_and_use_the_weights():
    club = nx.karate_club_graph()
    G = MultiplexGraph.from_networkx([club, club, nx.Graph()], aligned=False)
    labels = np.r_[np.arange(34) // 17, np.full(34, 2)]
    first, second, empty = vertex_clusterings(G._record, labels)
    assert (first.sizes(), second.sizes(), empty.sizes()) == ([17, 17], [0, 0, 34], [])
    halves = [range(17), range(17, 34)]
    assert first.modularity == pytest.approx(nx.community.modularity(club, halves))
