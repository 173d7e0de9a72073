"""Which columns are the layers, where no column is headed so. Each advice is followed."""

import io
import shlex

import networkx as nx
import pandas as pd
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf import MultiplexGraph, MultiplexWarning
from nx_multiplex_gf.cli import main
from tests.readwrite.support import arcs, edge_weights, expected, refusal, saved
from tests.readwrite.test_advice import followed

WIDE = "ego,alter,friend,advice\nAsh,Birch,1,0\nAsh,Cedar,0,0\nBirch,Ash,1,1\nBirch,Cedar,0,0\n"
TIES = {("Ash", "Birch", "friend", 1), ("Birch", "Ash", "friend", 1), ("Birch", "Ash", "advice", 1)}
BOTH = {"weight": ["friend", "advice"]}
GAMES = "Year,Type,From,To,Weight\n2001,final,Ash,Birch,3\n2002,final,Ash,Birch,5\n"


def reader(text):
    return lambda **given: mx.read(io.StringIO(text), **given)


@pytest.mark.parametrize(
    ("yes", "no"), [("1", "0"), ("1", ""), ("TRUE", "FALSE"), ("Y", "N"), ("x", "")]
)
def test_a_column_for_each_relation(yes, no):
    text = WIDE.replace("1", yes).replace("0", no)
    message = refusal(io.StringIO(text))
    assert f"columns={BOTH}" in message and "layer=" not in message
    graph = followed(reader(text))
    assert (arcs(graph), graph.layers, len(graph.nodes)) == (TIES, ("friend", "advice"), 3)
    assert reader(text)(columns="weight=friend,weight=advice", directed=True) == graph


def test_marks_among_relations_are_not_taken_for_non_ties_unasked():
    text = WIDE.replace("0", "NA")
    assert "missing='zero'" in refusal(io.StringIO(text), columns=BOTH, directed=True)
    assert arcs(followed(reader(text))) == TIES


def test_the_advice_leaves_out_no_relation():
    graph = followed(reader("from,to,friend,advice,trust\nA,B,1,2,3\nB,C,0,4,1\nA,C,3,2,0\n"))
    assert (graph.layers, graph.n_edges) == (("friend", "advice", "trust"), 7)


def test_a_list_of_weights_does_not_pool_the_waves_in_silence():
    text = "survey_wave,source,target,friend,advice\n1,A,B,1,0\n2,A,B,1,1\n"
    frame = pd.read_csv(io.StringIO(text))
    for graph in (
        followed(reader(text), columns=BOTH),
        followed(lambda **given: MultiplexGraph.from_edgelist(frame, **given), **BOTH),
    ):
        layers = (1, "friend"), (2, "friend"), (2, "advice")
        assert edge_weights(graph) == expected(*(("A", "B", layer, 1) for layer in layers))


def test_files_that_share_a_name_for_the_weight_or_have_no_header():
    texts = {0: "from,to,minutes,calls\na,b,9,2", 1: "from,to,calls\na,b,3", 2: "1 2 5\na b 4"}
    texts[3] = "from,to,visits\na,b,6"
    graph = followed(lambda **x: mx.read({at: io.StringIO(t) for at, t in texts.items()}, **x))
    assert [edge_weights(graph)[at, frozenset("ab")] for at in texts] == [2, 3, 4, 6]


def test_relations_at_the_other_doors(tmp_path):
    frame = pd.read_csv(io.StringIO(WIDE))
    frame.to_excel(tmp_path / "x.xlsx", index=False)
    frame.replace(0, float("nan")).to_parquet(tmp_path / "x.parquet")
    for name in "x.xlsx", "x.parquet":
        assert arcs(followed(lambda name=name, **given: mx.read(tmp_path / name, **given))) == TIES
    ends = {"source": "ego", "target": "alter", "directed": True}
    assert arcs(followed(lambda **x: MultiplexGraph.from_edgelist(frame, **x), **ends)) == TIES


def test_the_command_can_follow_the_advice(tmp_path, capsys):
    files = str(saved(tmp_path, "x.csv", WIDE)), str(tmp_path / "x.mpx")
    assert main(["convert", *files]) == 2
    advice = shlex.split(capsys.readouterr().err.split("; give ")[1].split(" if ")[0])
    assert main(["convert", *files, *advice, "--directed"]) == 0
    assert arcs(mx.read(files[1])) == TIES


def test_relations_beside_waves_or_times():
    text = "ego,alter,wave,friend,advice\na,b,2,1,0\nb,c,1,0,3\n"
    assert edge_weights(followed(reader(text))) == expected(
        ("a", "b", (2, "friend"), 1), ("b", "c", (1, "advice"), 3)
    )
    graph = followed(reader(text.replace("wave", "time")), window=1)
    assert edge_weights(graph) == edge_weights(followed(reader(text)))
    assert graph.layers[0] == (1, "friend")


def test_one_column_of_ties_is_not_taken_for_the_layer_but_one_of_numbers_is():
    tie = followed(reader("source,target,tie\na,b,1\nb,c,0\nc,d,1\n"))
    assert edge_weights(tie) == expected(("a", "b", "tie", 1), ("c", "d", "tie", 1))
    assert followed(reader("source,target,channel\na,b,0\nb,c,1\nc,a,2\n")).layers == (0, 1, 2)


@pytest.mark.parametrize("form", ["csv", "graphml", "xlsx"])
def test_each_layer_has_its_own_name_for_the_weight(tmp_path, form):
    own = {"friend": ("closeness", 2), "advice": ("frequency", 5), "kin": ("weight", 7)}
    frames = {
        layer: pd.DataFrame({"source": ["a"], "target": "b", name: value})
        for layer, (name, value) in own.items()
    }
    path = [tmp_path / f"{layer}.{form}" for layer in own]
    if form == "xlsx":
        with pd.ExcelWriter(path := tmp_path / "x.xlsx") as book:
            for layer, frame in frames.items():
                frame.to_excel(book, sheet_name=layer, index=False)
    else:
        for file, frame in zip(path, frames.values(), strict=True):
            if form == "csv":
                frame.to_csv(file, index=False)
            else:
                nx.write_graphml(nx.from_pandas_edgelist(frame, edge_attr=True), file)
    with pytest.warns(MultiplexWarning, match=r"'weight': \['closeness', 'frequency'\]") as said:
        mx.read(path)
    assert len(said) == 1
    graph = followed(lambda **given: mx.read(path, **given))
    assert edge_weights(graph) == expected(*(("a", "b", x, w) for x, (_, w) in own.items()))
    with pytest.raises(mx.MultiplexError, match="no layer has the column 'frequncy'"):
        mx.read(path, columns={"weight": ["closeness", "frequncy"]})


def test_a_year_beside_a_type(tmp_path):
    graph = nx.from_pandas_edgelist(
        pd.read_csv(io.StringIO(GAMES)), "From", "To", True, nx.MultiGraph
    )
    nx.write_graphml(graph, tmp_path / "x.graphml")
    for path in saved(tmp_path, "x.csv", GAMES), tmp_path / "x.graphml":
        with pytest.warns(MultiplexWarning, match="'Year' could be the layer") as said:
            assert edge_weights(mx.read(path)) == expected(("Ash", "Birch", "final", 8))
        advised = str(said[0].message).split("columns='")[1:]
        assert [mx.read(path, columns=each.split("'")[0]).layers for each in advised] == [
            (2001, 2002),
            ((2001, "final"), (2002, "final")),
            ("final",),
        ]
    assert reader(GAMES.replace("Type", "Layer"))().layers == ("final",)
