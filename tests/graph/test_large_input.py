import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import nx_multiplex_gf as mx


@pytest.mark.parametrize("parallel_edges", [False, True])
def test_many_edges_give_an_exactly_symmetric_matrix(parallel_edges):
    rng, n_rows = np.random.default_rng(0), 250_000
    source = rng.integers(300, size=n_rows) if parallel_edges else rng.permutation(n_rows)
    target = rng.integers(300, size=n_rows) if parallel_edges else source + 1
    table = pd.DataFrame(
        {"source": source, "target": target, "layer": 0, "weight": rng.random(n_rows)}
    )
    G = mx.MultiplexGraph.from_edgelist(table)
    (matrix,), nodes = G.to_matrices(), np.array(G.nodes)
    half = sp.csr_array((table["weight"], (source, target)), shape=matrix.shape)
    assert (matrix != matrix.T).nnz == 0
    assert abs(matrix - (half + half.T)[nodes][:, nodes]).max() < 1e-12
