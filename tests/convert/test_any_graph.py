"""What input means, whichever way it comes in."""

import copy
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf import MultiplexError, MultiplexGraph

TRIANGLES = ["ab", "bc", "ac", "de", "ef", "df", "cd"]


def multigraphs(rows, kind=nx.MultiGraph):
    layers = {}
    for u, v, layer, *weight in rows:
        layers.setdefault(layer, kind()).add_edge(u, v, **({"weight": weight[0]} if weight else {}))
    return layers


def by_networkx(rows, kind=nx.MultiGraph, **options):
    return MultiplexGraph.from_networkx(multigraphs(rows, kind), **options)


def by_igraph(rows, kind=nx.MultiGraph, **options):
    layers = {key: igraph.Graph.from_networkx(g) for key, g in multigraphs(rows, kind).items()}
    return MultiplexGraph.from_igraph(layers, **options)


def one_graph(rows):
    graph = nx.MultiGraph()
    graph.add_edges_from((u, v, {"kind": k, "weight": w[0] if w else None}) for u, v, k, *w in rows)
    return graph


def by_split_networkx(rows, **options):
    return MultiplexGraph.from_networkx(one_graph(rows), layer="kind", **options)


def by_split_igraph(rows, **options):
    graph = igraph.Graph.from_networkx(one_graph(rows))
    return MultiplexGraph.from_igraph(graph, layer="kind", **options)


def by_frame(rows, **options):
    rows = [(*row, None)[:4] for row in rows]
    frame = pd.DataFrame(rows, columns=["source", "target", "layer", "weight"], dtype=object)
    return MultiplexGraph.from_edgelist(frame, **options)


BUILDERS = [by_networkx, by_igraph, by_split_networkx, by_split_igraph, by_frame]


@pytest.fixture(params=[*BUILDERS, MultiplexGraph.from_edgelist])
def build(request):
    return request.param


def weights(G):
    return {(*sorted((u, v), key=repr), key): w for u, v, key, w, *_ in G.to_edgelist().to_numpy()}


@pytest.mark.parametrize(
    ("layers", "extra", "expected"), [("x", [], 5 / 14), ("x", ["aa"], 0.3671875), ("xy", [], 0.55)]
)
def test_two_triangles(build, layers, extra, expected):
    G = build([(u, v, layer) for layer in layers for u, v in TRIANGLES + extra])
    assert mx.modularity(G, [node in "abc" for node, _ in G.node_layers]) == pytest.approx(expected)


def test_a_loop_counts_twice_and_comes_back_once(build):
    G = build([("a", "a", "x", 3)])
    assert G.supra_adjacency().toarray() == [[6]]
    assert G.to_networkx()[0].edges["a", "a"]["weight"] == 3
    assert G.to_igraph()[0].es["weight"] == [3]
    assert G.to_pymnet().A["x"]["a", "a"] == 3
    assert weights(G) == {("a", "a", "x"): 3}


def test_nodes_are_matched_by_label(build):
    G = build([("b", "a", "y", 2), ("c", "a", "x", 5)])
    assert (G.nodes, G.layers) == (("b", "a", "c"), ("y", "x"))
    assert G.to_matrices()[1].toarray().tolist() == [[0, 0, 0], [0, 0, 5], [0, 5, 0]]


def test_mixed_labels_are_kept(build):
    G = build([("1", 1, 2), (1, (1, "1"), "2"), ((1, "1"), 2.5, (2, 2))])
    assert repr((G.nodes, G.layers)) == "(('1', 1, (1, '1'), 2.5), (2, '2', (2, 2)))"
    assert repr(MultiplexGraph.from_edgelist(G.to_edgelist()).nodes) == repr(G.nodes)


def test_unaligned_keeps_and_couples_only_the_given_pairs(build):
    G = build([("a", "b", "x"), ("b", "c", "y")], aligned=False, omega=10)
    assert G.node_layers == (("a", "x"), ("b", "x"), ("b", "y"), ("c", "y"))
    assert G.total_strength == 4 + 20


def test_layers_that_share_no_node_warn(build):
    with pytest.warns(mx.MultiplexWarning, match="shares no node.* 1 and '1'") as caught:
        assert len(build([(1, 2, "x"), ("1", "2", "y")]).nodes) == 4
    assert caught[0].filename == __file__


def test_parallel_edges_add_up_and_no_weight_is_one(build):
    rows = [("a", "b", "x", 2), ("b", "a", "x", 0.5), ("a", "b", "x")]
    assert weights(build(rows)) == {("a", "b", "x"): 3.5}
    assert weights(build(rows, weight=None)) == {("a", "b", "x"): 3}


@pytest.mark.parametrize("weight", [np.int8(2), np.float32(2), Fraction(2), Decimal(2)])
def test_any_kind_of_number_is_a_weight(build, weight):
    assert build([("a", "b", "x", weight)]).total_strength == 4


@pytest.mark.parametrize("weight", [-1, np.nan, np.inf, "2", np.str_("2"), 1j, [1], 10**400, pd.NA])
def test_a_bad_weight_names_its_edge_and_layer(build, weight):
    with pytest.raises(MultiplexError, match=r"edge \('b', 'c'\) in layer 'y'"):
        build([("a", "b", "x", 1), ("a", "b", "y", 1), ("b", "c", "y", weight)])


@pytest.mark.parametrize("build", BUILDERS)
def test_a_misspelt_weight_lists_what_there_is(build):
    with pytest.raises(MultiplexError, match=r"'wieght'.*'weight'"):
        build([("a", "b", "x", 2)], weight="wieght")


def test_weight_zero_is_no_edge_and_its_nodes_stay(build):
    G = build([("a", "b", "x", 1), ("b", "c", "x", 0)], aligned=False)
    assert (G.nodes, G.n_edges) == (("a", "b", "c"), 1)


def test_no_layers(build):
    with pytest.raises(MultiplexError, match=r"no layers|no edge has the attribute 'kind'"):
        build([])


ARCS = [("a", "b", "x", 1), ("b", "a", "x", 3), ("b", "c", "x", 4), ("c", "c", "x", 5)]


@pytest.mark.parametrize("build", [by_networkx, by_igraph])
def test_a_directed_graph_is_a_directed_layer(build):
    assert build(ARCS, nx.DiGraph).to_matrices()[0].toarray().tolist() == [
        [0, 1, 0],
        [3, 0, 4],
        [0, 0, 5],
    ]


@pytest.mark.parametrize(("how", "ab", "bc"), [("max", 3, 4), ("sum", 4, 4), ("mean", 2, 2)])
def test_symmetrize(how, ab, bc):
    matrix = {"x": [[0, 1, 0], [3, 0, 4], [0, 0, 10]]}
    for G in (
        by_networkx(ARCS, nx.DiGraph, symmetrize=how),
        by_igraph(ARCS, nx.MultiDiGraph, symmetrize=how),
        MultiplexGraph.from_edgelist(ARCS, symmetrize=how),
        MultiplexGraph.from_matrices(matrix, nodes=list("abc"), symmetrize=how),
    ):
        assert weights(G) == {("a", "b", "x"): ab, ("b", "c", "x"): bc, ("c", "c", "x"): 5}


def test_symmetrize_leaves_an_undirected_layer_alone():
    G = MultiplexGraph.from_networkx([nx.Graph(["ab"]), nx.DiGraph(["ab"])], symmetrize="mean")
    assert weights(G) == {("a", "b", 0): 1, ("a", "b", 1): 0.5}


def test_the_input_is_not_changed(build):
    rows = [["a", "b", "x", 2], ["a", "a", "x"]]
    before = copy.deepcopy(rows)
    build(rows)
    assert rows == before
