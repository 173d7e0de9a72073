"""`from_features` beside scikit-learn's exact search: ten neighbours in 30 Gaussian columns.

python benchmarks/speed.py features
"""

from functools import partial

import numpy as np
from common import print_header, print_row, timed

import nx_multiplex_gf as mx


def main():
    from sklearn.neighbors import kneighbors_graph  # here, to keep it out of the memory figures

    print_header(
        "Rows", "scikit-learn, s", "Exact, times that", "Approximate, s", "Growth", "Recall"
    )
    build = partial(mx.MultiplexGraph.from_features, n_neighbors=10, metric="euclidean")
    rng, first = np.random.default_rng(0), None
    build([rng.normal(size=(6000, 30))], approximate=True)  # compiles
    for n_rows in (10_000, 100_000):
        points = rng.normal(size=(n_rows, 30))
        (truth, peer), (_, exact) = timed(kneighbors_graph, points, 10), timed(build, [points])
        runs = [timed(build, [points], approximate=True, directed=True) for _ in range(3)]
        seconds = np.median([taken for _, taken in runs])
        recall = runs[0][0].to_matrices()[0].sign().multiply(truth).sum() / truth.nnz
        first = first or seconds
        figures = f"{peer:.2f}", f"{exact / peer:.2f}", f"{seconds:.2f}", f"{seconds / first:.1f}"
        print_row(f"{n_rows:,}", *figures, f"{recall:.3f}")
