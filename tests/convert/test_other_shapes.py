"""Who a node is, and the objects of further libraries."""

import dask.dataframe as dd
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pymnet
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf import MultiplexError, MultiplexGraph, MultiplexWarning
from tests.readwrite.support import edge_weights, expected

PATH = np.array([[0, 2, 0], [2, 0, 3], [0, 3, 0]])
TABLE = {"source": ["a", "b"], "target": ["b", "c"], "layer": ["x", "y"], "weight": [2.0, 3.0]}
EDGES = expected(("a", "b", "x", 2), ("b", "c", "y", 3))


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [("id", "abc", "abd"), ("id", [7, 8, 9], [8, 7, 9]), ("gene", "abc", "cab")],
)
def test_slices_that_disagree_by_index_warn_and_node_settles_it(name, first, second):
    slices = [igraph.Graph([(0, 1), (1, 2)], vertex_attrs={name: list(x)}) for x in (first, second)]
    right = expected(
        *((*ids[at : at + 2], t, 1) for t, ids in enumerate([first, second]) for at in (0, 1))
    )
    as_networkx = [each.to_networkx() for each in slices]
    for build, layers in (
        (MultiplexGraph.from_igraph, slices),
        (MultiplexGraph.from_networkx, as_networkx),
    ):
        with pytest.warns(MultiplexWarning, match=f"give node='{name}'"):
            build(layers)
        assert edge_weights(build(layers, node=name)) == right
        with pytest.raises(MultiplexError, match="no node attribute 'nope'"):
            build(layers, node="nope")


def test_attributes_that_are_no_identity_stay_quiet():
    def layer(**attributes):
        return igraph.Graph([(0, 1), (2, 3)], vertex_attrs=attributes)

    for layers in (
        [layer(id=list("abcd"))] * 2,
        [
            layer(label=list("xxyy"), size=[1, 2, 3, 4]),
            layer(label=list("xyyy"), size=[4, 3, 2, 1]),
        ],
        [layer(name=[0, 1, 2, 3], id=list("abcd")), layer(name=[1, 0, 2, 3], id=list("abcd"))],
    ):
        assert MultiplexGraph.from_igraph(layers).nodes == (0, 1, 2, 3)


def test_layers_that_differ_in_letter_case_warn():
    with pytest.warns(MultiplexWarning, match="'work' and 'Work'"):
        graph = MultiplexGraph.from_edgelist([("a", "b", "work"), ("a", "b", "Work")])
    assert graph.layers == ("work", "Work")


def test_a_graph_of_pairs():
    pairs = nx.MultiGraph()
    pairs.add_weighted_edges_from([(("a", "x"), ("b", "x"), 2), (("b", "y"), ("c", "y"), 3)])
    pairs.nodes["a", "x"]["age"] = 30
    with pytest.warns(MultiplexWarning, match="from_supra_graph"):
        MultiplexGraph.from_networkx(pairs)
    assert MultiplexGraph.from_networkx(nx.grid_2d_graph(2, 2)).layers == (0,)
    pairs.add_edge(("b", "x"), ("b", "y"), weight=5)
    graph = MultiplexGraph.from_supra_graph(pairs, aligned=False)
    theirs = nx.to_numpy_array(pairs, graph.node_layers)
    assert np.array_equal(graph.supra_adjacency().toarray(), theirs)
    assert (edge_weights(graph), graph.node_attribute("age")) == (EDGES, {"a": 30})
    pairs.add_edge(("a", "x"), ("c", "y"))
    with pytest.raises(MultiplexError, match="no multiplex"):
        MultiplexGraph.from_supra_graph(pairs)
    with pytest.raises(MultiplexError, match=r"0 is no \(node, layer\) pair"):
        MultiplexGraph.from_supra_graph(nx.path_graph(2))


@pytest.mark.parametrize(
    "table",
    [pa.table, pl.DataFrame, pl.LazyFrame, lambda data: dd.from_pandas(pd.DataFrame(data), 2)],
)
def test_the_tables_of_other_libraries(table):
    assert edge_weights(MultiplexGraph.from_edgelist(table(TABLE))) == EDGES


def test_a_table_of_an_unknown_library_is_refused_by_name():
    with pytest.raises(TypeError, match="Sheet cannot be read"):
        MultiplexGraph.from_edgelist(type("Sheet", (), {"columns": ["source"]})())


def test_a_table_with_a_layer_for_each_end_gives_no_loops():
    frame = pd.DataFrame({"source": ["a"], "target": ["a"], "layer_from": ["x"], "layer_to": ["y"]})
    with pytest.raises(MultiplexError, match="some rows join two layers"):
        MultiplexGraph.from_edgelist(frame, layer="layer_from")


@pytest.mark.parametrize("table", [pl.DataFrame, pa.table])
def test_matrices_in_tables_with_no_row_labels(table):
    columns = dict(zip("abc", PATH, strict=True))
    turned = {"node": list("cba")} | {name: column[::-1] for name, column in columns.items()}
    graph = MultiplexGraph.from_matrices([table(columns), table(turned)])
    rows = [(u, v, layer, w) for u, v, w in [("a", "b", 2), ("b", "c", 3)] for layer in (0, 1)]
    assert edge_weights(graph) == expected(*rows)
    assert MultiplexGraph.from_matrices(pl.DataFrame(PATH)).nodes == (0, 1, 2)


def test_dataframes_whose_headers_disagree_warn():
    frames = [pd.DataFrame(PATH, columns=list(names)) for names in ("abc", "cab")]
    with pytest.warns(MultiplexWarning, match="matched by position"):
        MultiplexGraph.from_matrices(frames)


@pytest.mark.parametrize("n_layers", [2, 3])
@pytest.mark.parametrize("axis", [0, 2])
def test_a_stack_along_either_axis(n_layers, axis):
    layers = [PATH * (1 + at) for at in range(n_layers)]
    found = MultiplexGraph.from_matrices(np.stack(layers, axis)).to_matrices()
    assert np.array_equal([matrix.toarray() for matrix in found], layers)


@pytest.mark.parametrize("aligned", [True, False])
@pytest.mark.parametrize("years", [(2000, 2005), (2000, 2005, 2010), (1, 2, 3)])
def test_pymnet_lists_and_aggregates_an_ordinal_export(years, aligned):
    layers = {year: nx.Graph([("a", "b"), ("b", year)]) for year in years}
    graph = MultiplexGraph.from_networkx(layers, coupling="ordinal", omega=3, aligned=aligned)
    net = graph.to_pymnet()
    n_couplings = (len(years) - 1) * (2 + len(years) * aligned)
    assert sorted(edge[-1] for edge in net.edges) == [1] * 2 * len(years) + [3] * n_couplings
    assert pymnet.aggregate(net, 1)["a", "b"] == len(years)
    assert net["a", years[0]].strength() == 4
    assert MultiplexGraph.from_pymnet(net) == graph


@pytest.mark.parametrize("form", ["partition", "communities", "membership"])
def test_an_earlier_partition_starts_a_graph_that_gained_and_lost_nodes(form):
    cliques = nx.barbell_graph(4, 0)
    earlier = mx.find_partition([cliques] * 2, seed=0)
    cliques.remove_node(0)
    cliques.add_edges_from([(8, 5), (8, 6), (8, 7)])
    found = mx.find_partition([cliques] * 2, initial=getattr(earlier, form, earlier), n_runs=1)
    sides = {frozenset(node for node, _ in community) for community in found}
    assert (found.start, sides) == ("initial", {frozenset({1, 2, 3}), frozenset(range(4, 9))})
    with pytest.raises(MultiplexError, match=r"no .*pair"):
        mx.find_partition([nx.path_graph("xyz")], initial=getattr(earlier, form, earlier))
