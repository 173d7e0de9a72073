"""What is written reads back, and what is damaged is read or refused."""

import io
import tempfile
import zipfile
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from unittest.mock import patch

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import nx_multiplex_gf as mx
from nx_multiplex_gf.readwrite.text import bulk
from tests.readwrite.support import edge_weights

pytestmark = pytest.mark.filterwarnings("ignore::nx_multiplex_gf.MultiplexWarning")

WRITTEN = ["x.csv", "x.tsv", "x.csv.gz", "x.edges", "x.mpx", "x.mat", "x.net"]
AWKWARD = ["007", "7", "1.0", "NA", "=A1", "'=A1", "'7", "'t", "#a", "# a", "#", "#EDGES", "-- a"]
AWKWARD += [
    "a,b",
    "a;b",
    'a"b',
    '"',
    "a b",
    "a  b",
    "source",
    "target",
    "layer",
    "nodeID",
    "é",
    "痴",
]
HELD = [st.integers(-(2**62), 2**62), st.integers(0, 9).map(str), st.sampled_from(AWKWARD)]
ANY = [st.text(max_size=4), st.text(" ,;\t\n\r\"'#-=|1a", max_size=4), st.integers() | st.text()]
WEIGHTS = st.sampled_from([1.0, 2.0, 1200.0]) | st.floats(1e-300, 1e300)


@contextmanager
def folder():
    with tempfile.TemporaryDirectory() as name:
        yield Path(name)


@st.composite
def graphs(draw, styles, aligned):
    def labels(most):
        return draw(st.lists(draw(st.sampled_from(styles)), min_size=1, max_size=most, unique=True))

    nodes, layers = st.sampled_from(labels(6)), {layer: nx.Graph() for layer in labels(3)}
    for layer in layers.values():
        layer.add_nodes_from(draw(st.lists(nodes, min_size=1)))
        layer.add_weighted_edges_from(draw(st.lists(st.tuples(nodes, nodes, WEIGHTS), max_size=6)))
    return mx.MultiplexGraph.from_networkx(layers, aligned=aligned)


def assert_same(back, graph):
    assert set(back.node_layers) == set(graph.node_layers)
    assert back.layers == graph.layers
    assert edge_weights(back) == edge_weights(graph)


@pytest.mark.parametrize("name", WRITTEN)
@given(data=st.data())
def test_ordinary_labels_read_back(name, data):
    aligned = name == "x.mat" or data.draw(st.booleans())
    graph = data.draw(graphs(HELD, aligned))
    with folder() as place:
        mx.write(graph, place / name)
        assert_same(mx.read(place / name, aligned=graph.aligned), graph)


@pytest.mark.parametrize("name", WRITTEN)
@given(data=st.data(), aligned=st.booleans())
def test_any_label_reads_back_or_is_refused_before_writing(name, data, aligned):
    graph = data.draw(graphs(ANY, aligned))
    with folder() as place:
        try:
            mx.write(graph, place / name)
        except mx.MultiplexError as error:
            assert "cannot hold" in str(error)
            assert not list(place.iterdir())
        else:
            assert_same(mx.read(place / name, aligned=graph.aligned), graph)


PAJEK = """*Network ties
*Vertices 3
1 "a" 0.1 0.2
2 "é b"
*Edges :1 "work"
1 2 1.5 c Blue
2: 2 3
*Matrix :3 "lunch"
0 1 0
1 0 2
0 2 0
*Edgeslist :4
1 2 3
"""
INFOMAP = "*Multilayer\n1 1 1 2 1\n2 1 2 2 3\n*Inter\n1 1 2 0.5\n1 2 2 0.5\n"
OTHERS = ["x.parquet", "x.edgelist", "pajek.net", "infomap.net", "x.zip", "labelled.csv"]
OTHERS += ["bare.txt", "x.mtx", "dense.mtx", "x.npy", "x.npz", "sparse.npz", "pairs.txt"]


def save_matrices(place, graph):
    dense = [matrix.toarray() for matrix in graph.to_matrices()]
    pd.DataFrame(dense[0], graph.nodes, graph.nodes).to_csv(place / "labelled.csv")
    np.savetxt(place / "bare.txt", dense[0], "%g")
    scipy.io.mmwrite(place / "x.mtx", sp.coo_matrix(dense[0]))
    scipy.io.mmwrite(place / "dense.mtx", dense[0])
    np.save(place / "x.npy", dense)
    np.savez(place / "x.npz", work=dense[0], lunch=dense[1], nodes=graph.nodes)
    sp.save_npz(place / "sparse.npz", sp.csr_matrix(dense[0]), compressed=False)


@cache
def sound_files():
    """A small file of each format, by name."""
    layer = nx.Graph([("a", "é", {"weight": 1.5}), ("é", "c")])
    layer.nodes["a"]["group"] = "staff"
    graph = mx.MultiplexGraph.from_networkx({"work": layer, "lunch": layer})
    whole = nx.from_pandas_edgelist(graph.to_edgelist(), edge_attr=True, create_using=nx.MultiGraph)
    with folder() as place:
        for name in WRITTEN:
            mx.write(graph, place / name)
        for suffix in ("graphml", "gml", "gexf"):
            getattr(nx, f"write_{suffix}")(whole, place / f"x.{suffix}")
        graph.to_edgelist().to_excel(place / "x.xlsx")
        scipy.io.savemat(place / "plain.mat", {"A": scipy.io.loadmat(place / "x.mat")["A"]})
        (place / "all.edges").write_text("1 1 2 1 1\n2 2 3 2 1\n1 1 1 2 1\n2 1 2 2 1\n3 1 3 2 1\n")
        (place / "config.txt").write_text("all.edges;x_layers.txt;x_nodes.txt\n")
        save_matrices(place, graph)
        graph.to_edgelist().to_parquet(place / "x.parquet")
        nx.write_edgelist(whole, place / "x.edgelist")
        (place / "pajek.net").write_text(PAJEK, encoding="utf-8")
        (place / "infomap.net").write_text(INFOMAP)
        (place / "pairs.txt").write_text("10 1 2\n20 2 3\n30 1 3\n")
        with zipfile.ZipFile(place / "x.zip", "w") as archive:
            for name in ("x.edges", "x_nodes.txt", "x_layers.txt"):
                archive.write(place / name, f"set/{name}")
        return {file.name: file.read_bytes() for file in place.iterdir()}


@st.composite
def damaged(draw, content):
    scraps = st.sampled_from([b'"', b",", b"\n", b" ", b"#", b"-", b"0", b"\xff", b"\t", b";", b""])
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(content)))
        scrap = draw(scraps | st.binary(max_size=4))
        length = draw(st.sampled_from([len(scrap), len(scrap), 0, 1, 8, len(content)]))
        content = content[:start] + scrap + content[start + length :]
    return content


@pytest.mark.parametrize(
    ("broken", "opened"),
    [
        *((name, name) for name in [*WRITTEN, *OTHERS, "plain.mat", "x.xlsx", "config.txt"]),
        *((f"x.{suffix}", f"x.{suffix}") for suffix in ("graphml", "gml", "gexf")),
        ("x_nodes.txt", "x.edges"),
        ("x_layers.txt", "x.edges"),
        ("all.edges", "config.txt"),
    ],
)
@given(data=st.data(), aligned=st.booleans(), alone=st.booleans())
def test_a_damaged_file_gives_a_graph_or_a_multiplex_error(broken, opened, data, aligned, alone):
    names = {broken, opened, "x_nodes.txt", "x_layers.txt", "all.edges"}
    files = {name: sound_files()[name] for name in names}
    files[broken] = data.draw(damaged(files[broken]))
    coupling = data.draw(st.sampled_from([None, "ordinal"]))
    with folder() as place, suppress(mx.MultiplexError):
        for name, content in files.items():
            (place / name).write_bytes(content)
        path = [place / opened] if alone else place / opened
        assert mx.read(path, aligned=aligned, coupling=coupling).total_strength >= 0


@pytest.mark.parametrize("name", OTHERS)
def test_the_files_that_are_damaged_are_sound_at_first(name, tmp_path):
    (tmp_path / name).write_bytes(sound_files()[name])
    assert mx.read([tmp_path / name]).n_edges >= 2


def outcome(content):
    try:
        graph = mx.read(io.BytesIO(content), format="csv")
    except mx.MultiplexError as error:
        return str(error)
    return graph.nodes, graph.layers, edge_weights(graph)


@pytest.mark.parametrize("separator", [b",", b"\t", b" ", b";"])
@given(data=st.data(), prefix=st.sampled_from([b"", b"n"]))
def test_the_readers_for_small_and_large_tables_agree(separator, data, prefix):
    rows = b"@1,@2,1,1.5\n@2,@30,1,2\n@1,@30,2,0.25\n@4,@1,2,10\n".replace(b"@", prefix)
    header = b"source,target,layer,weight\n".replace(b",", separator)
    content = header + data.draw(damaged(rows.replace(b",", separator)))
    by_row = outcome(content)
    with patch.multiple(bulk, LARGE=0, BLOCK=20, _SAMPLE=1):
        in_bulk = outcome(content)
    # Of two faults, either may be named.
    assert in_bulk == by_row or (isinstance(in_bulk, str) and isinstance(by_row, str))
