"""Cells without a weight, and the codes of surveys."""

import io

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp

import nx_multiplex_gf as mx
from nx_multiplex_gf import MultiplexError, MultiplexWarning
from nx_multiplex_gf.readwrite.text import bulk
from tests.readwrite.support import arcs, edge_weights, expected, refusal, saved
from tests.readwrite.test_advice import followed

from_matrices = mx.MultiplexGraph.from_matrices
GAP = np.nan
CELLS = np.array([[1, 0.5, 0.2, GAP], [0.5, 1, 0, GAP], [0.2, 0, 1, GAP], [GAP] * 4])
FILLED = np.array([[1, 0.5, 0.2, 0], [0.5, 1, 0, 0], [0.2, 0, 1, 0], [0] * 4])
SURVEY = "0 1 0 0 10\n1 0 1 0 10\n9 9 9 9 10\n0 1 0 0 10\n10 10 10 10 10\n"
ANSWERS = {(u, v, "w", 1) for u, v in [(0, 1), (1, 0), (1, 2), (3, 1)]}


def matrix_of(graph):
    return graph.to_matrices()[0].toarray()


@pytest.mark.parametrize("mark", ["n/a", "NA", "NaN", ".", "#N/A", "-", "?"])
@pytest.mark.parametrize(("index", "header"), [(True, True), (False, True), (False, False)])
@pytest.mark.parametrize("order", [[0, 1, 2, 3], [3, 0, 1, 2]])
def test_marks_in_a_matrix_of_text(tmp_path, mark, index, header, order):
    frame = pd.DataFrame(CELLS, list("abcd"), list("abcd")).iloc[order, order]
    frame.to_csv(path := tmp_path / "x.tsv", sep="\t", na_rep=mark, index=index, header=header)
    assert "missing='zero'" in refusal(path)
    graph = followed(lambda **given: mx.read(path, **given))
    assert np.array_equal(matrix_of(graph), FILLED[order][:, order])
    assert graph.nodes == (tuple(frame.index) if header else (0, 1, 2, 3))


@pytest.mark.parametrize(
    "form",
    [
        np.asarray,
        sp.csr_array,
        sp.lil_array,
        pd.DataFrame,
        lambda x: pd.DataFrame(x, list("abcd"), list("abcd")).astype("Float64"),
        lambda x: np.where(np.isnan(x), None, x).tolist(),
        lambda x: pd.DataFrame(x).astype(object).where(~np.isnan(x), "n/a"),
    ],
)
def test_gaps_in_an_array_which_is_not_changed(form):
    given = form(CELLS.copy())
    graph = followed(lambda **options: from_matrices([given], **options))
    assert np.array_equal(matrix_of(graph), FILLED)
    with pytest.raises(MultiplexError, match="missing='zero'"):
        from_matrices([given])


def test_gaps_on_the_diagonal_alone_and_between_two_modes():
    hollow = followed(lambda **given: from_matrices([[[GAP, 2], [2, GAP]]], **given))
    assert edge_weights(hollow) == expected((0, 1, 0, 2))
    visits = followed(lambda **given: from_matrices([[[GAP, 2, 1]]], two_mode=True, **given))
    assert arcs(visits) == {(0, 2, 0, 2), (0, 3, 0, 1)}
    text = ",x,y\na,NA,2\nb,1,NA\n"
    visits = followed(lambda **given: mx.read({0: io.StringIO(text)}, two_mode=True, **given))
    assert arcs(visits) == {("a", "y", 0, 2), ("b", "x", 0, 1)}


@pytest.mark.parametrize("columns", [None, {"weight": None}])
def test_gaps_in_other_files(tmp_path, columns):
    np.save(tmp_path / "x.npy", CELLS)
    scipy.io.savemat(tmp_path / "x.mat", {"A": CELLS})
    for name in "x.npy", "x.mat":
        graph = followed(lambda name=name, **x: mx.read(tmp_path / name, columns=columns, **x))
        assert np.array_equal(matrix_of(graph), FILLED > 0 if columns else FILLED)
    pd.DataFrame(CELLS, list("abcd"), list("abcd")).to_excel(tmp_path / "x.xlsx", na_rep="NA")
    assert np.array_equal(matrix_of(mx.read(tmp_path / "x.xlsx", missing="zero")), FILLED)


@pytest.mark.parametrize("large", [0, bulk.LARGE])
def test_missing_weights_in_a_table(tmp_path, monkeypatch, large):
    monkeypatch.setattr(bulk, "LARGE", large)
    text = "source,target,layer,weight\na,b,x,2\nb,c,x,NA\nc,d,x,\nd,e,x,-9\ne,f,x,refused\n"
    graph = mx.read(io.StringIO(text), missing=[-9, "Refused"])
    assert (edge_weights(graph), len(graph.nodes)) == (expected(("a", "b", "x", 2)), 6)
    pd.read_csv(io.StringIO(text), nrows=3).to_parquet(tmp_path / "x.parquet")
    assert mx.read(tmp_path / "x.parquet", missing="zero").n_edges == 1


def test_the_codes_of_a_survey(tmp_path):
    files = {"w": saved(tmp_path, "wave1.dat", SURVEY)}
    with pytest.warns(MultiplexWarning, match=r"whole rows of 9 and of 10.*missing=\[9, 10\]"):
        mx.read(files, format="matrix", directed=True)
    assert arcs(followed(lambda **given: mx.read(files, format="matrix", **given))) == ANSWERS
    assert arcs(mx.read(files, missing=[9, 10], directed=True)) == ANSWERS
    assert mx.read(files, format="matrix", missing=[], directed=True).n_edges == 17
    array = {"w": np.loadtxt(io.StringIO(SURVEY), int)}
    assert arcs(followed(lambda **given: from_matrices(array, **given), missing=[10])) == ANSWERS
    array["w"][array["w"] > 1] = -99
    assert arcs(followed(lambda **given: from_matrices(array, **given))) == ANSWERS


@pytest.mark.parametrize(
    "rows",
    [
        [[0, 1, 1, 1], [1, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0]],
        [[0, 5, 5, 5], [4, 0, 1, 0], [2, 3, 0, 0], [5, 0, 0, 0]],
        7 - 7 * np.eye(4),
    ],
    ids=["a star", "a generous rater", "one weight throughout"],
)
def test_rows_of_one_value_that_are_no_codes(rows):
    assert np.array_equal(matrix_of(from_matrices([rows], directed=True)), rows)


def test_a_bad_argument(tmp_path):
    with pytest.raises(MultiplexError, match="missing must be 'zero' or a list"):
        from_matrices([FILLED], missing="drop")
    assert "is for tables and matrices" in refusal(saved(tmp_path, "x.gml", ""), missing="zero")
