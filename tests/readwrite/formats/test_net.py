"""Pajek's and Infomap's files."""

import igraph
import networkx as nx
import pytest

import nx_multiplex_gf as mx
from tests.readwrite.support import edge_weights, expected, refusal, saved

VERTICES = '*Vertices 3\n1 "a"\n2 "b é" 0.1 0.2 ic "Red"\n3 c\n'
RELATIONS = VERTICES + '*Edges :1 "x"\n1 2 1.5\n*Edges :2 "y"\n2 3\n'
INTRA = VERTICES + "*Intra\n# layer node node weight\n2 2 3\n1 1 2 1.5\n"


def edges(first="x", second="y"):
    return expected(("a", "b é", first, 1.5), ("b é", "c", second, 1))


@pytest.mark.parametrize(
    "content",
    [
        RELATIONS,
        "% note\n*Network ties\n" + RELATIONS.replace("*Edges", "\n*edges").replace("\n", "\r\n"),
        RELATIONS.replace("1.5", "1,5").replace("1 2 ", "1\t2\t").encode("cp1252"),
        RELATIONS.encode("utf-16"),
        RELATIONS.replace("2 3\n", '2 3 c Blue l "to c"\n'),
        VERTICES + '*Edges :1 "x"\n*Edges :2 "y"\n*Edges\n2: 2 3\n1: 1 2 1.5\n',
        VERTICES + '*Matrix :1 "x"\n0 1.5 0\n1.5 0 0\n0 0 0\n*Edgeslist :2 "y"\n3 2\n',
        f"*Network x\n{VERTICES}*Edges\n1 2 1.5\n*Partition p\n*Vertices 3\n1\n1\n2\n"
        '*Network y\n*Vertices 2\n1 c\n2 "b é"\n*Edges\n1 2\n',
    ],
)
def test_pajek_relations(tmp_path, content):
    graph = mx.read(saved(tmp_path, "ties.txt", content))
    assert (edge_weights(graph), graph.layers) == (edges(), ("x", "y"))


def test_what_igraph_and_networkx_write(tmp_path):
    layer = igraph.Graph(
        [(0, 1)], vertex_attrs={"name": ['say "a" b', "c"]}, edge_attrs={"weight": [3e-5]}
    )
    layer.vs["id"] = layer.vs["name"]
    layer.write_pajek(str(tmp_path / "x.net"))
    assert edge_weights(mx.read(tmp_path / "x.net")) == expected(('say "a" b', "c", "x", 3e-5))
    whole = nx.MultiGraph(
        [("a", "b é", {"layer": "x", "weight": 1.5}), ("b é", "c", {"layer": "y"})]
    )
    nx.write_pajek(whole, tmp_path / "x.net")
    assert edge_weights(mx.read(tmp_path / "x.net")) == edges()


def test_vertices_that_are_not_listed_or_not_told_apart(tmp_path):
    assert mx.read(saved(tmp_path, "x.net", "*Vertices 3\n*Edges\n1 2")).nodes == (1, 2, 3)
    graph = mx.read(saved(tmp_path, "x.net", "*Vertices 2\n1 a\n2 a\n*Edges\n1 2"))
    assert graph.node_attribute("label") == {1: "a", 2: "a"}
    two_modes = mx.read(saved(tmp_path, "x.net", "*Vertices 3 1\n*Matrix\n2 3"))
    assert edge_weights(two_modes) == expected((1, 2, "x", 2), (1, 3, "x", 3))


@pytest.mark.parametrize("arcs", ['*Arcs :2 "y"\n2 3 2', '*Matrix :2 "y"\n0 0 0\n0 0 2\n0 0 0'])
def test_arcs_make_their_own_layer_directed(tmp_path, arcs):
    file = saved(tmp_path, "x.net", f'{VERTICES}*Arcs\n*Edges :1 "x"\n1 2 1.5\n{arcs}')
    assert mx.read(file).directed_layers == ("y",)
    assert edge_weights(mx.read(file, symmetrize="mean")) == edges()


def test_infomap_layers_and_couplings(tmp_path):
    graph = mx.read(saved(tmp_path, "x.net", INTRA))
    assert (edge_weights(graph), graph.layers) == (edges(1, 2), (1, 2))
    general = VERTICES + "*Multilayer\n1 1 1 2 1.5\n1 2 1 1 1.5\n2 2 2 3\n1 2 2 2 5\n"
    for content in general, INTRA + "*Inter\n1 2 2 5\n2 2 1 5\n":
        graph = mx.read(saved(tmp_path, "x.net", content), aligned=False)
        assert edge_weights(graph) == edges(1, 2)
        assert graph.coupling_matrix.tolist() == [[0, 5], [5, 0]]
        assert mx.read(tmp_path / "x.net").coupling == {(graph.nodes[1], 1, 2): 5}
    assert "no multiplex" in refusal(saved(tmp_path, "x.net", general + "1 1 2 3 1"))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1 2 1.5", "1 4 1.5", "line 6: the node 4 is not listed"),
        ("1 2 1.5", "1,2,1.5", "line 6"),
        ("1 2 1.5", "1 2 1 500", "line 6"),
        ("1 2 1.5", "1 2 NA", "line 6: the weight is 'NA'"),
        ("3 c", '3 "c', "line 4"),
        ("3 c", "2 c", "line 4: the node id 2 is also on line 3"),
        ('*Edges :2 "y"', "*States", "line 7: the section *States"),
        ('*Edges :2 "y"\n2 3', "*Matrix\n0 1 0", "1 rows for 3 vertices"),
        ("*Vertices 3", "*Vertices 99999999999", "GB of memory"),
    ],
)
def test_broken_files(tmp_path, old, new, cause):
    assert cause in refusal(saved(tmp_path, "x.net", RELATIONS.replace(old, new)))


def test_time_intervals_are_not_dropped_in_silence(tmp_path):
    with pytest.warns(mx.MultiplexWarning, match="line 6 has a time interval"):
        mx.read(saved(tmp_path, "x.net", RELATIONS.replace("1.5", "1.5 [1-3]")))
