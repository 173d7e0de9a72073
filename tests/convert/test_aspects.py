"""Tuples as layers from columns and attributes, and the exports of arcs, signs and aspects."""

import io
import itertools

import igraph
import networkx as nx
import pandas as pd
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf import MultiplexError, MultiplexGraph, MultiplexWarning

RULES = [("ordinal", 2.0), ("categorical", 1.0)]
NAMES = ["when", "good"]


def table(layers):
    return pd.DataFrame(
        [("a", "b", *layer) for layer in layers], columns=["source", "target", *NAMES]
    )


def whole(frame):
    return nx.from_pandas_edgelist(frame, edge_attr=True, create_using=nx.MultiGraph)


def by_frame(frame, **options):
    return MultiplexGraph.from_edgelist(frame, layer=NAMES, **options)


def by_networkx(frame, **options):
    return MultiplexGraph.from_networkx(whole(frame), layer=NAMES, **options)


def by_igraph(frame, **options):
    graph = igraph.Graph.DataFrame(frame, directed=False, use_vids=False)
    return MultiplexGraph.from_igraph(graph, layer=NAMES, **options)


def by_csv(frame, **options):
    text = io.StringIO(frame.to_csv(index=False))
    return mx.read(text, columns="layer=when,layer=good", **options)


def by_position(frame, **options):
    text = io.StringIO(frame.to_csv(index=False, header=False))
    return mx.read(text, columns={"source": 0, "target": 1, "layer": [2, 3]}, **options)


def by_graphml(frame, **options):
    text = io.StringIO("\n".join(nx.generate_graphml(whole(frame))))
    return mx.read(text, columns={"layer": NAMES}, **options)


def by_parquet(frame, **options):
    return mx.read(io.BytesIO(frame.to_parquet()), columns={"layer": NAMES}, **options)


def links(G):
    layer_pairs = itertools.combinations(enumerate(G.layers), 2)
    return {
        frozenset((a, b)): w for (i, a), (j, b) in layer_pairs if (w := G.coupling_matrix[i, j])
    }


@pytest.mark.parametrize("times", [(1999, 2005, 2010), ("Jan 2021", "Feb 2021", "Apr 2021")])
@pytest.mark.parametrize(
    "build", [by_frame, by_networkx, by_igraph, by_csv, by_position, by_graphml, by_parquet]
)
def test_an_ordinal_aspect_goes_in_its_own_order(build, times):
    first, second, third = times
    G = build(
        table([(third, "x"), (first, "x"), (first, "y"), (second, "x"), (third, "y")]),
        coupling=RULES,
    )
    assert G.coupling == RULES
    assert [when for when, _ in G.layers] == [first, first, second, third, third]
    assert links(G) == {  # y has no layer at the second time, so its chain is broken
        frozenset([(first, "x"), (second, "x")]): 2,
        frozenset([(second, "x"), (third, "x")]): 2,
        frozenset([(first, "x"), (first, "y")]): 1,
        frozenset([(third, "x"), (third, "y")]): 1,
    }


def test_two_ordinal_aspects_that_no_one_order_of_layers_serves():
    frame = table([("Jan", "high"), ("Feb", "low"), ("Feb", "high"), ("Feb", "mid")])
    frame["good"] = pd.Categorical(frame["good"], ["low", "mid", "high"], ordered=True)
    assert links(by_frame(frame, coupling=["ordinal", ("ordinal", 3)])) == {
        frozenset([("Jan", "high"), ("Feb", "high")]): 1,
        frozenset([("Feb", "low"), ("Feb", "mid")]): 3,
        frozenset([("Feb", "mid"), ("Feb", "high")]): 3,
    }


def test_an_aspect_that_is_chained_against_its_order_warns():
    G = by_frame(table([("Jan", "x"), ("Mar", "x"), ("Feb", "x")]))
    with pytest.warns(MultiplexWarning, match="have the order 'Jan', 'Feb', 'Mar'"):
        G.with_coupling(coupling=RULES)
    with pytest.warns(MultiplexWarning, match="day and month"):
        by_frame(table([("01/02/2021", "x"), ("02/01/2021", "x")]), coupling=RULES)


@pytest.mark.parametrize(
    ("layer", "cause"), [(["when", "when"], "repeats"), (["when", "goods"], "no column 'goods'")]
)
def test_bad_lists_of_columns(layer, cause):
    with pytest.raises(MultiplexError, match=cause):
        MultiplexGraph.from_edgelist(table([(1, "x")]), layer=layer)


def test_arcs_signs_and_tuples_go_out_and_come_back():
    rows = [("a", "b", (1, "x"), 2.0), ("b", "a", (1, "x"), -1.0), ("b", "b", (2, "x"), 3.0)]
    options = {"coupling": RULES, "signed": True}
    G = MultiplexGraph.from_edgelist(rows, directed=True, **options)
    assert list(G.to_edgelist().itertuples(index=False, name=None)) == rows
    assert MultiplexGraph.from_edgelist(G.to_edgelist(), directed=True, **options) == G
    first = G.to_igraph()[0]
    assert (first.get_edgelist(), first.es["weight"]) == ([(0, 1), (1, 0)], [2, -1])
    assert MultiplexGraph.from_igraph(G.to_igraph(), **options) == G


def test_each_clustering_has_its_layers_own_modularity():
    cycles = nx.DiGraph(["ab", "bc", "ca", "de", "ef", "fd", "cd"])
    foes = nx.Graph(cycles)
    foes["c"]["d"]["weight"] = -1
    G = MultiplexGraph.from_networkx([cycles, foes], signed=True)
    clusterings = mx.find_partition(G, seed=0).to_igraph()
    assert [each.modularity for each in clusterings] == pytest.approx([18 / 49, 0.5])
