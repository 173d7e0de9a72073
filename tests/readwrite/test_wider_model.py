"""Direction, sign and couplings through the files."""

import io
import math
import warnings

import infomap
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf.readwrite.text import bulk
from tests.readwrite.support import arcs, refusal, saved

ROWS = [("a", "b", "x", 2.0), ("b", "a", "x", -0.5), ("c", "c", "x", 3.0), ("c", "b", "y", 1.0)]
FRAME = pd.DataFrame(ROWS, columns=["source", "target", "layer", "weight"])
MIXED = {"x": True, "y": False}
BY_NODE = {("a", "x", "y"): 2.0, ("c", "x", "y"): 0.5}


def graph(directed=True, **options):
    return mx.MultiplexGraph.from_edgelist(ROWS, directed=directed, signed=True, **options)


def written(G, path):
    """The warnings of a write, as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        mx.write(G, path)
    return " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("name", ["x.csv", "large.csv", "x.xlsx", "x.parquet", "x.mpx"])
def test_tables_of_signed_arcs(tmp_path, monkeypatch, name):
    path = tmp_path / name
    if name == "x.mpx":
        saved(
            tmp_path,
            name,
            "#EDGE ATTRIBUTES\nweight,NUMERIC\n#EDGES\n" + FRAME.to_csv(index=False, header=False),
        )
    else:
        save = {".csv": FRAME.to_csv, ".xlsx": FRAME.to_excel, ".parquet": FRAME.to_parquet}
        save[path.suffix](path, index=False)
    if name == "large.csv":
        monkeypatch.setattr(bulk, "LARGE", 0)
        monkeypatch.setattr(bulk, "collect", None)
    assert arcs(mx.read(path, directed=True, signed=True)) == set(ROWS)
    assert mx.read(path, directed={"x": True}, signed=True).directed_layers == ("x",)
    assert "signed=True" in refusal(path, directed=True)
    assert "directed=True, or symmetrize=" in refusal(path, signed=True)
    assert "names 'z'" in refusal(path, directed={"x": True, "z": True}, signed=True)


@pytest.mark.parametrize("name", ["x.npy", "x.csv", "x.mtx"])
def test_a_matrix_of_signed_arcs(tmp_path, name):
    np.save(tmp_path / "x.npy", [[0, 2, 0], [-1, 0, 0], [0, 0, 3]])
    saved(tmp_path, "x.csv", ",0,1,2\n0,0,2,0\n1,−1,0,0\n2,0,0,3\n")
    saved(
        tmp_path,
        "x.mtx",
        "%%MatrixMarket matrix coordinate real general\n3 3 3\n1 2 2\n2 1 -1\n3 3 3",
    )
    G = mx.read([tmp_path / name], directed=True, signed=True)
    assert arcs(G) == {(0, 1, "x", 2), (1, 0, "x", -1), (2, 2, "x", 3)}
    assert "signed=True" in refusal(tmp_path / name, directed=True)
    assert "directed=True" in refusal(tmp_path / name, signed=True)


def test_one_file_for_each_layer_keeps_each_direction(tmp_path):
    nx.write_graphml(nx.DiGraph([("b", "a")]), tmp_path / "x.graphml")
    files = [tmp_path / "x.graphml", saved(tmp_path, "y.edges", "a b\nb a\n")]
    assert mx.read(files).directed_layers == ("x",)
    G = mx.read(dict(enumerate(files)), directed={1: True})
    assert arcs(G) == {("b", "a", 0, 1), ("a", "b", 1, 1), ("b", "a", 1, 1)}


def test_what_a_file_declares_undirected_stays_so(tmp_path):
    nx.write_graphml(nx.path_graph(2), tmp_path / "x.graphml")
    with pytest.warns(mx.MultiplexWarning, match="declares its edges undirected"):
        assert not mx.read(tmp_path / "x.graphml", directed=True).directed


def test_gephis_type_column_is_noticed():
    text = "Source,Target,Type,layer\na,b,Directed,x\n"
    with pytest.warns(mx.MultiplexWarning, match="give directed=True"):
        assert not mx.read(io.StringIO(text)).directed
    assert mx.read(io.StringIO(text), directed=True).directed


@pytest.mark.parametrize("directed", [True, MIXED])
@pytest.mark.parametrize("suffix", ["csv", "tsv", "edges", "mpx", "mat", "net"])
def test_a_direction_is_kept_or_warned_of(tmp_path, suffix, directed):
    path, G = tmp_path / f"x.{suffix}", graph(directed)
    said, declares = written(G, path), suffix in ("mpx", "mat", "net")
    assert ("give directed=" in said) != declares
    assert mx.read(path, signed=True, directed=False if declares else directed) == G


@pytest.mark.parametrize("directed", [False, MIXED])
@pytest.mark.parametrize("coupling", [BY_NODE, [[0, 3], [3, 0]]])
@pytest.mark.parametrize("suffix", ["csv", "tsv", "edges", "net"])
def test_couplings_are_written_as_rows(tmp_path, suffix, coupling, directed):
    path, G = tmp_path / f"x.{suffix}", graph(directed, coupling=coupling, omega=2)
    assert "coupling" not in written(G, path)
    assert mx.read(path, signed=True, directed=directed) == G
    assert mx.read(path, signed=True, directed=directed, coupling="categorical") == graph(directed)


@pytest.mark.parametrize(
    ("suffix", "options"),
    [
        ("mpx", {"coupling": BY_NODE}),
        ("mat", {"coupling": BY_NODE}),
        ("csv", {"coupling": "ordinal"}),
        ("csv", {"coupling": BY_NODE, "omega": math.inf}),
    ],
)
def test_a_coupling_that_is_not_kept_warns(tmp_path, suffix, options):
    assert "does not keep the coupling" in written(
        graph(False, **options), tmp_path / f"x.{suffix}"
    )


def test_couplings_that_differ_by_direction():
    text = "source,target,layer_from,layer_to,weight\na,b,x,x,1\na,b,y,y,1\na,a,x,y,3\na,a,y,x,1\n"
    with pytest.warns(mx.MultiplexWarning, match="mean of its two"):
        assert mx.read(io.StringIO(text)).coupling == {("a", "x", "y"): 2}
    assert mx.read(io.StringIO(text), directed=True).coupling == {("a", "x", "y"): 2}
    assert mx.read(io.StringIO(text), symmetrize="max").coupling == {("a", "x", "y"): 3}
    assert "line 6: a coupling" in refusal(io.StringIO(text + "b,b,x,y,-1"), signed=True)
    with pytest.warns(mx.MultiplexWarning, match="couplings are not kept"):
        mx.read([io.StringIO(text)])


def test_multinet_reads_our_arcs_and_signs(tmp_path):
    multinet = pytest.importorskip("uunet.multinet")
    mx.write(graph(MIXED), tmp_path / "x.mpx")
    edges = multinet.edges(multinet.read(str(tmp_path / "x.mpx")), attributes=True)
    names = "from_actor", "to_actor", "from_layer", "weight", "dir"
    rows = set(zip(*map(edges.get, names), strict=True))
    assert {row[:4] for row in rows if row[4]} == set(ROWS[:3])
    assert [row[2] for row in rows if not row[4]] == ["y"]


@pytest.mark.filterwarnings("ignore:Infomap")
def test_infomap_reads_our_arcs_and_couplings(tmp_path):
    rows = [("a", "b", "x", 2), ("b", "a", "y", 3)]
    G = mx.MultiplexGraph.from_edgelist(rows, directed=MIXED, coupling={("a", "x", "y"): 5})
    mx.write(G, tmp_path / "x.net")
    program = infomap.Infomap("--silent --two-level --directed")
    program.read_file(str(tmp_path / "x.net"))
    program.run()
    pair = {
        node.state_id: program.names[node.node_id] + str(node.layer_id) for node in program.nodes
    }
    links = {(pair[u], pair[v]): weight for u, v, weight in program.get_links()}
    assert links == {
        ("a1", "b1"): 2,
        ("a2", "b2"): 3,
        ("b2", "a2"): 3,
        ("a1", "a2"): 5,
        ("a2", "a1"): 5,
    }
