"""What the input says of its edges is used, or else a warning says that it is not."""

import igraph
import networkx as nx
import pandas as pd
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf import MultiplexGraph, MultiplexWarning
from tests.readwrite.support import saved


@pytest.mark.parametrize("opening", ["% asym unweighted", "# Directed graph: web.txt"])
@pytest.mark.parametrize("blank", [" ", "\t"])
def test_a_first_line_that_says_arcs(tmp_path, opening, blank):
    file = saved(tmp_path, "x.txt", opening + "\n1 2\n2 3\n".replace(" ", blank))
    with pytest.warns(MultiplexWarning, match="directed=True"):
        assert not mx.read([file]).directed
    assert mx.read([file], directed=True).directed


def test_a_first_line_that_says_bipartite(tmp_path):
    with pytest.warns(MultiplexWarning, match="bipartite"):
        mx.read([saved(tmp_path, "x.txt", "% bip unweighted\n1 1\n1 2\n")])
    assert mx.read([saved(tmp_path, "y.txt", "% sym unweighted\n1 2\n2 3\n")]).n_edges == 2


def test_a_column_of_signs(tmp_path):
    file = saved(tmp_path, "x.csv", "source,target,layer,Sign\na,b,x,1\nb,c,x,-1\n")
    with pytest.warns(MultiplexWarning, match="weight=Sign"):
        assert not mx.read(file, signed=True).signed
    G = mx.read(file, columns="weight=Sign", signed=True)
    assert G.to_edgelist()["weight"].tolist() == [1, -1]
    assert not mx.read(file, columns="weight=").signed
    both = saved(tmp_path, "y.csv", "source,target,layer,sign,weight\na,b,x,+,2\nb,c,x,-,-3\n")
    assert mx.read(both, signed=True).to_edgelist()["weight"].tolist() == [2, -3]


TABLE = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "layer": "x", "sign": [1, -1]})
GRAPH = nx.from_pandas_edgelist(TABLE, edge_attr="sign")


@pytest.mark.parametrize(
    ("build", "data"),
    [
        (MultiplexGraph.from_edgelist, TABLE),
        (MultiplexGraph.from_networkx, [GRAPH]),
        (MultiplexGraph.from_igraph, [igraph.Graph.from_networkx(GRAPH)]),
    ],
)
def test_an_attribute_of_signs(build, data):
    with pytest.warns(MultiplexWarning, match="weight='sign'"):
        assert not build(data, signed=True).signed
    assert build(data, weight="sign", signed=True).to_edgelist()["weight"].tolist() == [1, -1]
