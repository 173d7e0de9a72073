"""Matrices whose rows and columns are different nodes, in each constructor and reader."""

import io

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.io
import scipy.sparse as sp

import nx_multiplex_gf as mx
from nx_multiplex_gf import MultiplexGraph, MultiplexWarning
from tests.readwrite.support import arcs, edge_weights, expected, refusal

VISITS = np.array([[3, 0, 1], [0, 2, 2]])
PLANTS, BEES = ["ivy", "rue"], ["x", "y", "z"]
FRAME = pd.DataFrame(VISITS, PLANTS, BEES)


def right(rows=PLANTS, columns=BEES, layer=0):
    return {(rows[i], columns[j], layer, VISITS[i, j]) for i, j in np.argwhere(VISITS)}


def two_modes(matrices, **options):
    return MultiplexGraph.from_matrices(matrices, two_mode=True, **options)


@pytest.mark.parametrize(
    "matrix",
    [FRAME, FRAME.reset_index(), pl.DataFrame({"plant": PLANTS, **FRAME.to_dict("list")})],
)
def test_frames_go_by_their_labels(matrix):
    assert arcs(two_modes(matrix)) == right()


@pytest.mark.parametrize("form", [np.asarray, sp.csr_array, np.ndarray.tolist, pd.DataFrame])
def test_without_labels_the_columns_count_on_after_the_rows(form):
    assert arcs(two_modes([form(VISITS)])) == right([0, 1], [2, 3, 4])
    assert arcs(two_modes([form(VISITS)], nodes=PLANTS + BEES)) == right()


def test_layers_differ_in_their_rows_and_columns():
    layers = {"may": FRAME, "june": pd.DataFrame([[5, 6]], ["oak"], ["z", "w"])}
    graph = two_modes(layers, aligned=False)
    assert graph.nodes == ("ivy", "rue", "oak", "x", "y", "z", "w")
    assert arcs(graph) == right(layer="may") | {("oak", "z", "june", 5), ("oak", "w", "june", 6)}
    assert ("oak", "may") not in graph.node_layers
    with pytest.warns(MultiplexWarning, match="matched by position"):
        assert two_modes([VISITS, VISITS.T]).nodes == tuple(range(6))


def test_a_row_and_a_column_of_one_label_stay_two_nodes():
    graph = two_modes([pd.DataFrame([[4]], ["a"], ["b"]), pd.DataFrame([[5]], ["b"], ["b"])])
    assert arcs(graph) == {("row a", "column b", 0, 4), ("row b", "column b", 1, 5)}


def test_options_and_faults():
    assert edge_weights(two_modes(FRAME, symmetrize="max")) == expected(*right())
    assert two_modes(np.array([VISITS] * 4)).layers == (0, 1, 2, 3)
    for matrices, options, cause in [
        (-FRAME, {}, "signed=True"),
        (FRAME.where(FRAME > 0), {}, "weight nan"),
        (FRAME.set_axis(["ivy"] * 2), {}, "label of row 1 is 'ivy', and so is"),
        ([FRAME, VISITS], {}, "every layer as a DataFrame"),
        (VISITS, {"nodes": PLANTS}, "2 labels for 2 rows and 3 columns"),
        ([VISITS[0]], {}, "give a matrix"),
        ([], {}, "no layers"),
    ]:
        with pytest.raises(mx.MultiplexError, match=cause):
            two_modes(matrices, **options)


@pytest.mark.parametrize(
    ("text", "rows", "columns"),
    [
        (",x,y,z\nivy,3,0,1\nrue,0,2,2", PLANTS, BEES),
        ("Visits in May\n\nplant;x;y;z\nivy;3,0;;1\nrue;;2;2", PLANTS, BEES),
        ('"x" "y" "z"\n"ivy" 3 0 1\n"rue" 0 2 2', PLANTS, BEES),
        (",V1,V2,V3\nivy,3,0,1\nrue,0,2,2", PLANTS, ["V1", "V2", "V3"]),
        (",7,8,9\n1,3,0,1\n2,0,2,2", [1, 2], [7, 8, 9]),
        ("id,x,y,z\n1,3,0,1\n2,0,2,2", ["1", "2"], BEES),
        (",1,2,3\n1,3,0,1\n2,0,2,2", ["row 1", "row 2"], ["column 1", "column 2", "column 3"]),
        (",x,y,z\nivy; old,3,0,1\nrue,0,2,2", ["ivy; old", "rue"], BEES),
        ("3 0 1\n0 2 2", [0, 1], [2, 3, 4]),
        ("source,target,weight\nivy,x,3\nivy,z,1\nrue,y,2\nrue,z,2", PLANTS, BEES),
        (
            "% bip positive\n1 1 3\n1 3 1\n2 2 2\n2 3 2",
            ["row 1", "row 2"],
            ["column 1", "column 2", "column 3"],
        ),
    ],
)
def test_text(text, rows, columns):
    assert arcs(mx.read({0: io.StringIO(text)}, two_mode=True)) == right(rows, columns)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("plant,2019,2020\nivy,3,0\nrue,0,2", "first row are read as labels"),
        ("plant,x,y\n1,3,0\n2,0,2", "first column are read as labels"),
        ("plant wild bee wasp\nivy 3 0\nrue 0 2", "'wasp' has no values"),
        (",x,y\nivy,3,0\nrue,0,2\nSource: a survey", "if it is a note"),
        (",x,y,Total\nivy,3,0,3\nrue,0,2,2", "'Total' is read as a node"),
    ],
)
def test_doubts(text, doubt):
    with pytest.warns(MultiplexWarning, match=doubt):
        mx.read(io.StringIO(text), two_mode=True)


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("x.npy", np.save),
        ("x.npz", lambda path, matrix: sp.save_npz(path, sp.csr_array(matrix))),
        ("x.npz", lambda path, matrix: np.savez(path, A=matrix)),
        ("x.mat", lambda path, matrix: scipy.io.savemat(path, {"A": matrix})),
        ("x.mtx", scipy.io.mmwrite),
    ],
)
def test_files_of_arrays(tmp_path, name, save):
    save(tmp_path / name, VISITS)
    assert "two_mode=True" in refusal(tmp_path / name)
    assert arcs(mx.read(tmp_path / name, two_mode=True)) == right([0, 1], [2, 3, 4])


def test_files_that_are_refused():
    assert "line 3: there are 3 values" in refusal(
        io.StringIO("p,x,y\na,1,2\nb,1,2,3\nc,1,2"), two_mode=True
    )
    assert "line 2" in refusal(io.StringIO(",x,y\na,1,?\nb,1,2"), two_mode=True)
    assert "the format is net" in refusal(io.StringIO("*Vertices 2\n*Edges\n1 2"), two_mode=True)


def test_couplings_by_node_between_layers_of_two_modes():
    edges = [f"{t},{u},{t},{v},1" for t in (1, 2) for u, v in ("aX", "aY", "bY")]
    couplings = [f"1,{node},2,{node},{weight}" for weight, node in enumerate("abXY", 1)]
    text = "\n".join(["layer_from,node_from,layer_to,node_to,weight", *edges, *couplings])
    graph, as_arcs = (mx.read(io.StringIO(text), **{x: True}) for x in ("two_mode", "directed"))
    assert graph.nodes == tuple("abXY") and arcs(graph) == arcs(as_arcs)
    # Splitting one node's two copies cuts just its own coupling.
    Q = [
        mx.modularity(G, {pair: pair == (node, 2) for pair in G.node_layers}, resolution=0)
        for G in (graph, as_arcs)
        for node in "bX"
    ]
    assert Q[:2] == pytest.approx(Q[2:]) and Q[0] != Q[1]
    with pytest.raises(mx.MultiplexError, match="'a' is a source and a target"):
        mx.read(io.StringIO(text + "\n1,b,1,a,1"), two_mode=True)
