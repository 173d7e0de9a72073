"""What we write is read by the program that it is meant for, and the other way round."""

import math
import os

import infomap
import networkx as nx
import numpy as np
import pytest

import nx_multiplex_gf as mx
from tests.readwrite.support import edge_weights, expected, saved

ROWS = [("a", "b", "x", 2.5), ("b", "c", "y", 3e-5), ("c", "c", "y", 1)]


def with_attributes(**attributes):
    layer = nx.path_graph("abc")
    for name, values in attributes.items():
        nx.set_node_attributes(layer, values, name)
    return mx.MultiplexGraph.from_networkx({"x": layer})


def multinet_edges(file):
    multinet = pytest.importorskip("uunet.multinet")
    edges = multinet.edges(multinet.read(str(file)), attributes=True)
    columns = (edges[name] for name in ("from_actor", "to_actor", "from_layer", "weight"))
    return expected(*zip(*columns, strict=True))


def test_multinet_reads_gaps_and_booleans(tmp_path):
    multinet = pytest.importorskip("uunet.multinet")
    graph = with_attributes(
        age={"a": 30}, staff={"a": True, "b": np.False_}, team={"b": "NA", "c": math.nan}
    )
    mx.write(graph, tmp_path / "x.mpx")
    actors = multinet.actors(multinet.read(str(tmp_path / "x.mpx")), attributes=True)
    at = actors["actor"].index
    assert (actors["age"][at("a")], actors["staff"][at("b")], actors["team"][at("b")]) == (
        30,
        0,
        "NA",
    )
    back = mx.read(tmp_path / "x.mpx")
    assert [back.node_attribute(name) for name in ("age", "staff", "team")] == [
        {"a": 30},
        {"a": True, "b": False},
        {"b": "NA"},
    ]


@pytest.mark.parametrize("label", ["Dan Wu", "Björn", "a,b", "#a"])
def test_a_label_that_multinet_would_change_warns(tmp_path, label):
    with pytest.warns(mx.MultiplexWarning, match=f"multinet would change or refuse .*{label}"):
        mx.write([nx.Graph([(label, "b")])], tmp_path / "x.mpx")
    assert mx.read(tmp_path / "x.mpx").nodes == (label, "b")


@pytest.mark.parametrize("suffix", ["mpx", "edges"])
def test_a_nan_leaves_its_column_numbers(tmp_path, suffix):
    mx.write(with_attributes(size={"a": 1.5, "b": math.nan}), tmp_path / f"x.{suffix}")
    size = mx.read(tmp_path / f"x.{suffix}").node_attribute("size")
    assert size == {"a": 1.5, "b": pytest.approx(math.nan, nan_ok=True)}


def test_repeated_rows_and_loops_as_multinet_reads_them(tmp_path):
    head = "#LAYERS\nx,LOOPS\n\n#EDGE ATTRIBUTES\nweight,NUMERIC\n\n#EDGES\n"
    file = saved(tmp_path, "x.mpx", head + "a,b,x,1\na,b,x,2\na,a,x,4\na,a,x,3\n")
    right = expected(("a", "b", "x", 2), ("a", "a", "x", 3))
    assert edge_weights(mx.read(file)) == multinet_edges(file) == right


def test_our_mpx_through_multinets_graphml(tmp_path):
    multinet = pytest.importorskip("uunet.multinet")
    mx.write(mx.MultiplexGraph.from_edgelist(ROWS), tmp_path / "x.mpx")
    assert multinet_edges(tmp_path / "x.mpx") == expected(*ROWS)
    multinet.write(multinet.read(str(tmp_path / "x.mpx")), str(tmp_path / "x.graphml"), "graphml")
    for columns in None, "layer=e_type":
        assert edge_weights(mx.read(tmp_path / "x.graphml", columns=columns)) == expected(*ROWS)


@pytest.mark.filterwarnings("ignore:Infomap")
def test_infomap_finds_the_communities_in_what_we_write(tmp_path):
    cliques = nx.relabel_nodes(nx.barbell_graph(5, 0), lambda node: f"é {node}")
    mx.write({"work": cliques, "by day": cliques}, tmp_path / "x.net")
    program = infomap.Infomap("--silent --two-level")
    program.read_file(str(tmp_path / "x.net"))
    program.run()
    modules = {}
    for node in program.nodes:
        modules.setdefault(node.module_id, set()).add((program.names[node.node_id], node.layer_id))
    sides = [
        {(f"é {first + at}", layer) for at in range(5) for layer in (1, 2)} for first in (0, 5)
    ]
    assert sorted(modules.values(), key=min) == sides


@pytest.mark.parametrize("step", range(6))
@pytest.mark.parametrize("done", [False, True])
def test_ctrl_c_between_the_renames_leaves_the_old_graph(tmp_path, monkeypatch, step, done):
    old = mx.MultiplexGraph.from_edgelist(ROWS)
    new = mx.MultiplexGraph.from_edgelist([("p", "r", "u"), ("q", "r", "v")])
    file, replace, calls = tmp_path / "x_multiplex.edges", os.replace, []
    mx.write(old, file)

    def interrupted(source, target):
        assert not file.exists() or mx.read(file) == old  # what a kill would leave
        calls.append(source)
        if done or len(calls) <= step:
            replace(source, target)
        if len(calls) > step:
            raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        mx.write(new, file)
    assert mx.read(file) == old
    assert len(list(tmp_path.iterdir())) == 3
