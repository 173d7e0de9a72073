"""GraphML and GEXF with communities, as NetworkX, igraph and our own reader see them."""

import datetime

import igraph
import networkx as nx
import pandas as pd
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf.cli import main

EDGES = [["ab", "bc", "ac", "de"]] * 2 + [["ab", "cd", "ce", "de"]]
TRUTH = {"a": [0, 0, 0], "b": [0, 0, 0], "c": [0, 0, 1], "d": [1, 1, 1], "e": [1, 1, 1]}
DAYS = ["2021-03-01", "2021-03-02", "2021-03-09"]


def network(layers=(2001, 2002, 2005), edges=EDGES, **options):
    G = mx.MultiplexGraph.from_networkx(
        dict(zip(layers, map(nx.Graph, edges), strict=True)), **options
    )
    return G, {(node, layer): TRUTH[node][layers.index(layer)] for node, layer in G.node_layers}


@pytest.mark.parametrize("suffix", ["graphml", "gexf"])
def test_each_node_has_its_usual_community_and_that_of_each_layer(suffix, tmp_path):
    G, found = network(("work", "<lunch>", "club"))
    mx.write(G, path := tmp_path / f"x.{suffix}", communities=found)
    theirs, ours = getattr(nx, f"read_{suffix}")(path), mx.read(path)
    assert ours == G and theirs.number_of_edges() == G.n_edges
    expected = {
        f"community in {x}": {v: TRUTH[v][at] for v in TRUTH} for at, x in enumerate(G.layers)
    }
    expected["community"] = {"a": 0, "b": 0, "c": 0, "d": 1, "e": 1}
    for name, values in expected.items():
        assert nx.get_node_attributes(theirs, name) == ours.node_attribute(name) == values
        if suffix == "graphml":
            vertices = igraph.Graph.Read_GraphML(str(path)).vs
            assert dict(zip(vertices["id"], vertices[name], strict=True)) == values


@pytest.mark.parametrize(
    "layers, times",
    [
        ((2001, 2002, 2005), [2001, 2002, 2005]),
        ((0.5, 1.0, 1.5), [0.5, 1.0, 1.5]),
        (tuple(map(datetime.date.fromisoformat, DAYS)), DAYS),
        (tuple(pd.to_datetime(DAYS)), DAYS),
        (tuple(pd.to_datetime([60, 120, 180], unit="s")), [60, 120, 180]),
        (tuple(pd.to_timedelta([0, 1, 2], unit="h")), [0, 3600, 7200]),
        (tuple(pd.PeriodIndex(DAYS, freq="D")), DAYS),
        (("before", "during", "after"), [0, 1, 2]),
    ],
)
def test_a_chain_is_dynamic(layers, times, tmp_path):
    G, found = network(layers, coupling="ordinal")
    mx.write(G, path := tmp_path / "x.gexf", communities=found)
    theirs, (first, second, third) = nx.read_gexf(path), times
    assert theirs.graph["mode"] == "dynamic" and theirs.nodes["c"]["main community"] == 0
    assert theirs.nodes["c"]["community"] == [(0, first, second), (1, third, third)]
    assert [(x["start"], x["end"]) for x in theirs["c"]["d"].values()] == [(third, third)]
    ours = mx.read(path, coupling="ordinal").select(nodes=G.nodes)
    assert all((a != b).nnz == 0 for a, b in zip(ours.to_matrices(), G.to_matrices(), strict=True))


def test_a_node_has_spells_if_some_layers_lack_it(tmp_path):
    edges = [EDGES[0], ["ab", "de"], EDGES[2]]
    G, found = network(edges=edges, coupling="ordinal", aligned=False)
    mx.write(G, path := tmp_path / "x.gexf", communities=found)
    assert nx.get_node_attributes(nx.read_gexf(path), "spells") == {
        "c": [(2001, 2001), (2005, 2005)]
    }
    assert mx.read(path, coupling="ordinal", aligned=False) == G
    assert mx.read(path, window=1, aligned=False) == G


def test_an_attribute_named_community_is_kept(tmp_path):
    graph = nx.Graph(["ab"])
    nx.set_node_attributes(graph, "village", "community")
    mx.write(graph, path := tmp_path / "x.graphml", communities=[0, 1])
    assert nx.read_graphml(path).nodes["b"] == {"_community": "village", "community": 1}


def test_other_formats_and_other_communities_are_refused(tmp_path):
    G, found = network()
    with pytest.raises(mx.MultiplexError, match="csv cannot hold communities"):
        mx.write(G, tmp_path / "x.csv", communities=found)
    with pytest.raises(mx.NotAPartitionError):
        mx.write(G, tmp_path / "x.gexf", communities=[0, 1])
    assert not list(tmp_path.iterdir())


def test_the_command_writes_for_gephi(tmp_path):
    mx.write(network()[0], table := tmp_path / "x.csv")
    options = ["--coupling", "ordinal", "--omega", "0.1", "--seed", "0"]
    assert main(["detect", str(table), *options, "-o", str(tmp_path / "x.gexf")]) == 0
    assert len(nx.read_gexf(tmp_path / "x.gexf").nodes["c"]["community"]) == 2


def test_tuples_stand_as_text_in_a_figure(tmp_path):
    grid = nx.grid_2d_graph(1, 2)
    nx.set_node_attributes(grid, "red", "colour")
    mx.write(
        {("rest", 0): grid, ("task", 0): grid},
        path := tmp_path / "x.gexf",
        communities=[0, 0, 0, 1],
    )
    about = nx.read_gexf(path).nodes["0 1"]
    assert (about["colour"], about["community in rest 0"], about["community in task 0"]) == (
        "red",
        0,
        1,
    )
