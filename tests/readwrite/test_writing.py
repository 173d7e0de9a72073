import csv
import errno
import gzip
import os

import networkx as nx
import pytest
import scipy.io

import nx_multiplex_gf as mx
from tests.readwrite.support import arcs, edge_weights, expected

SUFFIXES = ["csv", "tsv", "edges", "mpx", "mat"]


def pair(u, v):
    return mx.MultiplexGraph.from_edgelist([(u, v, "work", 1.5)])


def test_other_programs_read_what_is_written(tmp_path):
    for name in ("x.csv.gz", "x.edges", "x.mat"):
        mx.write(pair("a", "b, c"), tmp_path / name)
    with gzip.open(tmp_path / "x.csv.gz", "rt") as stream:
        rows = list(csv.reader(stream))
    assert rows == [["source", "target", "layer", "weight"], ["a", "b, c", "work", "1.5"]]
    assert (tmp_path / "x.edges").read_text() == "1 1 2 1.5\n"
    assert (tmp_path / "x_layers.txt").read_text() == "layerID layerLabel\n1 work\n"
    assert scipy.io.loadmat(tmp_path / "x.mat")["A"][0, 0].toarray().tolist() == [
        [0, 1.5],
        [1.5, 0],
    ]


@pytest.mark.parametrize("label", ["=A1", "+1", "-a", "@b", "'=A1"])
def test_a_formula_is_text_to_a_spreadsheet_and_itself_to_us(tmp_path, label):
    mx.write(pair(label, "b"), tmp_path / "x.csv")
    assert (tmp_path / "x.csv").read_text().splitlines()[1] == f"'{label},b,work,1.5"
    assert mx.read(tmp_path / "x.csv").nodes == (label, "b")


@pytest.mark.parametrize("suffix", ["mpx", "edges"])
def test_node_attributes_are_kept(tmp_path, suffix):
    layer = nx.Graph([("a", "b")])
    layer.add_node("b", group="new staff", age=30)
    mx.write([layer], tmp_path / f"x.{suffix}")
    graph = mx.read(tmp_path / f"x.{suffix}")
    assert (graph.node_attribute("group"), graph.node_attribute("age")) == (
        {"b": "new staff"},
        {"b": 30},
    )


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("label", [(0, 1), 1.5, "", True, "a\0"])
def test_a_label_that_cannot_be_held_leaves_the_old_file(tmp_path, suffix, label):
    path = tmp_path / f"x.{suffix}"
    path.write_text("old")
    with pytest.raises(mx.MultiplexError, match="cannot hold the node"):
        mx.write(pair(label, "b"), path)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {path.name: "old"}


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_full_disk_leaves_the_old_files(tmp_path, suffix, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    mx.write(pair("a", "b"), tmp_path / f"x.{suffix}")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(mx.MultiplexError, match="No space left"):
        mx.write(pair("c", "d"), tmp_path / f"x.{suffix}")
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_a_link_and_its_permissions_stay(tmp_path):
    (tmp_path / "real.csv").touch(0o600)
    (tmp_path / "link.csv").symlink_to("real.csv")
    mx.write(pair("a", "b"), tmp_path / "link.csv")
    assert mx.read(tmp_path / "real.csv") == pair("a", "b")
    assert (tmp_path / "real.csv").stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(("name", "cause"), [("x.json", "'csv', 'tsv'"), ("no/x.csv", "no folder")])
def test_a_path_that_cannot_be_written(tmp_path, name, cause):
    with pytest.raises(mx.MultiplexError, match=cause):
        mx.write(pair("a", "b"), tmp_path / name)


def test_the_label_files_of_another_edge_list_stay(tmp_path):
    mx.write(pair("a", "b"), tmp_path / "x_multiplex.edges")
    with pytest.raises(mx.MultiplexError, match="holds the labels of"):
        mx.write(pair("c", "d"), tmp_path / "x.edges")
    assert mx.read(tmp_path / "x_multiplex.edges") == pair("a", "b")


@pytest.mark.parametrize("form", ["graphml", "gexf"])
def test_windows_of_dates_in_a_file_that_networkx_reads(tmp_path, form):
    events = [("a", '<b> & "c"', "2021-03-02", 2.5), ("a", '<b> & "c"', "2021-03-01", 1)]
    with pytest.warns(mx.MultiplexWarning, match="give coupling='ordinal'"):
        mx.write(mx.MultiplexGraph.from_events(events, "1D"), path := tmp_path / f"x.{form}")
    rows = [(u, v, f"{day} 00:00:00", weight) for u, v, day, weight in events[::-1]]
    theirs = getattr(nx, f"read_{form}")(path).edges(data=True)
    assert [(u, v, data["layer"], data["weight"]) for u, v, data in theirs] == rows
    assert edge_weights(mx.read(path, coupling="ordinal")) == expected(*rows)


@pytest.mark.parametrize("form", ["graphml", "gexf"])
@pytest.mark.parametrize("aligned", [True, False])
@pytest.mark.parametrize("labels", [(1, 2, 3), ("1", "2", "3")])
def test_graph_files_keep_directions_attributes_and_what_has_no_edge(
    tmp_path, form, aligned, labels
):
    a, b, c = labels
    layers = {a: nx.DiGraph([(b, a)]), b: nx.Graph([(a, b), (a, a)]), c: nx.empty_graph([a, c])}
    values = {"age": [30, 41, 5], "team": ["007", "x", "y"], "label": ["A", "B", "C"]}
    for name, own in values.items():
        for layer in layers.values():
            nx.set_node_attributes(layer, dict(zip(labels, own, strict=True)), name)
    graph = mx.MultiplexGraph.from_networkx(layers, aligned=aligned)
    mx.write(graph, tmp_path / f"x.{form}")
    back = mx.read(tmp_path / f"x.{form}", aligned=aligned)
    assert (arcs(back), set(back.node_layers)) == (arcs(graph), set(graph.node_layers))
    assert (back.layers, back.directed_layers) == (labels, (a,))
    assert all(back.node_attribute(name) == graph.node_attribute(name) for name in values)


def test_labels_that_look_like_mere_ids_beside_names(tmp_path):
    layer = nx.Graph([("n1", "n2")])
    nx.set_node_attributes(layer, {"n1": "Ash", "n2": "Elm"}, "name")
    with pytest.warns(mx.MultiplexWarning, match="give node='id'"):
        mx.write([layer], tmp_path / "x.graphml")
    assert mx.read(tmp_path / "x.graphml", node="id").nodes == ("n1", "n2")
