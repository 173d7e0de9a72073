import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

from nx_multiplex_gf import MultiplexError, MultiplexGraph

from_matrices = MultiplexGraph.from_matrices
A = np.array([[4, 1, 0], [1, 0, 2], [0, 2, 0]])
FORMS = [
    *(getattr(sp, f"{name}_array") for name in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr")),
    *(sp.csr_matrix, np.array, np.ndarray.tolist, np.float16, np.uint8, pd.DataFrame),
]


@pytest.mark.parametrize("form", FORMS)
def test_matrices_are_taken_as_they_are(form):
    G = from_matrices([form(A), form(3 * A)])
    assert (G.nodes, G.layers) == ((0, 1, 2), (0, 1))
    expected = np.block([[A, np.eye(3)], [np.eye(3), 3 * A]])
    assert np.array_equal(G.supra_adjacency().toarray(), expected)
    assert G.to_networkx()[0].edges[0, 0]["weight"] == 2


def test_every_kind_of_collection():
    cells = np.empty((1, 2), object)
    cells[0] = [sp.csc_matrix(A), sp.csc_matrix(A)]
    for matrices in np.array([A, A]), {0: A, 1: A}, iter([A, A]), cells:
        assert from_matrices(matrices) == from_matrices([A, A])
    assert from_matrices(A) == from_matrices(sp.dok_array(A)) == from_matrices([A])


def test_data_frames_are_matched_by_label():
    frame = pd.DataFrame(A, index=list("abc"), columns=list("abc"))
    G = from_matrices([frame, frame.loc[list("cab"), list("bca")]])
    assert G.nodes == tuple("abc")
    assert np.array_equal(G.to_matrices()[1].toarray(), A)
    with pytest.raises(MultiplexError, match="rows and columns of layer 1 differ"):
        from_matrices([frame, frame.rename(index={"a": "z"})])


def test_data_frames_with_numbers_or_tuples_as_labels():
    numbered = pd.DataFrame(A)
    shuffled = numbered.loc[[2, 0, 1], [2, 0, 1]]
    assert from_matrices([numbered, shuffled]) == from_matrices([A, A])
    grid = nx.grid_2d_graph(2, 2)
    assert from_matrices([nx.to_pandas_adjacency(grid)]) == MultiplexGraph.from_networkx(grid)


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (np.ones((3, 2)), "layer 'y' has the shape"),
        (np.ones(3), "layer 'y' has the shape"),
        (np.eye(2), "layer 'y' has 2 rows and layer 'x' has 3"),
        (np.triu(A), r"layer 'y' is not symmetric.*symmetrize="),
        (1e-12 * np.triu(A), "layer 'y' is not symmetric"),
        (np.triu(A) + 1e12 * np.eye(3), "layer 'y' is not symmetric"),
        (-A, r"edge \(0, 0\) in layer 'y' has the weight -4"),
        (np.where(A == 2, np.nan, A), r"edge \(1, 2\) in layer 'y'"),
        (np.where(A == 2, np.inf, A), r"edge \(1, 2\) in layer 'y'"),
        (1j * A, "layer 'y' holds complex"),
        (A.astype(str), "layer 'y' holds"),
        ([[0, 1], [1]], "rows of layer 'y' differ"),
    ],
)
def test_a_bad_matrix_names_its_layer(second, message):
    with pytest.raises(MultiplexError, match=message):
        from_matrices({"x": A, "y": second})


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_asymmetry_at_rounding_level_is_accepted(dtype):
    matrix = A.astype(dtype)
    matrix[0, 1], matrix[0, 2] = np.nextafter(dtype(1), dtype(2)), 1e-17
    (kept,) = from_matrices([matrix]).to_matrices()
    assert (kept != kept.T).nnz == 0
    assert np.allclose(kept.toarray(), A)


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ({"nodes": ["a", "b"]}, "2 labels for matrices of 3 rows"),
        ({"nodes": ["a", "b", "a"]}, r"nodes\[2\] is 'a', and so is nodes\[0\]"),
        ({"layers": ["x", "y"]}, "2 labels for 1 matrices"),
    ],
)
def test_bad_labels(labels, message):
    with pytest.raises(MultiplexError, match=message):
        from_matrices([A], **labels)


@pytest.mark.parametrize(("matrices", "message"), [([], "no layers"), ([np.eye(0)], "no nodes")])
def test_nothing(matrices, message):
    with pytest.raises(MultiplexError, match=message):
        from_matrices(matrices)


def test_wrong_types():
    for arguments in {"matrices": [nx.path_graph(3)]}, {"matrices": [A], "nodes": set("abc")}:
        with pytest.raises(TypeError):
            from_matrices(**arguments)


def test_the_callers_arrays_are_neither_changed_nor_shared():
    untidy = sp.csr_array(([1.0, 0.0, 2.0, 3.0], [1, 0, 1, 0], [0, 3, 4]), shape=(2, 2))
    tidy = sp.csr_array([[0, 3.0], [3, 0]])
    G = from_matrices([untidy, tidy])
    assert (untidy.data.tolist(), untidy.indices.tolist()) == ([1, 0, 2, 3], [1, 0, 1, 0])
    tidy.data[:] = G.to_matrices()[0].data[:] = 9
    assert [matrix.data.tolist() for matrix in G.to_matrices()] == [[3, 3], [3, 3]]


def test_unaligned_takes_an_empty_row_for_an_absent_node():
    matrices = [np.diag([0, 2, 0]), np.diag([0, 2, 2])]
    G = from_matrices(matrices, aligned=False)
    assert (G.nodes, G.node_layers) == ((1, 2), ((1, 0), (1, 1), (2, 1)))
    assert G.to_matrices()[0].toarray().tolist() == [[2, 0], [0, 0]]


def test_it_takes_little_more_memory_than_the_result():
    layers = [sp.csr_array(np.ones((200, 200)))] * 20
    from_matrices([A])
    tracemalloc.start()
    from_matrices(layers)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.3 * 12 * 20 * 200**2
