"""`from_features` beside scikit-learn's exact search: ten neighbours in 30 Gaussian columns.

python benchmarks/speed.py features
"""

from functools import partial

import numpy as np
from common import print_header, print_row, timed

import nx_multiplex_gf as mx

N_ROUNDS = 7
build = partial(mx.MultiplexGraph.from_features, n_neighbors=10, metric="euclidean")
approximate = partial(build, approximate=True, directed=True)


def main():
    from sklearn.neighbors import kneighbors_graph  # here, to keep it out of the memory figures

    rng = np.random.default_rng(0)
    tables = [rng.normal(size=(n_rows, 30)) for n_rows in (10_000, 100_000)]
    found = [approximate([points]).to_matrices()[0].sign() for points in tables]  # also compiles
    # The sizes take turns, so that a slow spell of the machine meets both.
    seconds = np.array([[timed(approximate, [x])[1] for x in tables] for _ in range(N_ROUNDS)])
    print_header("Rows", "scikit-learn, s", "Exact, times that", "Approximate, s", "Recall")
    for points, arcs, taken in zip(tables, found, np.median(seconds, axis=0), strict=True):
        (truth, peer), (_, exact) = timed(kneighbors_graph, points, 10), timed(build, [points])
        recall = arcs.multiply(truth).sum() / truth.nnz
        figures = f"{peer:.2f}", f"{exact / peer:.2f}", f"{taken:.2f}", f"{recall:.3f}"
        print_row(f"{len(points):,}", *figures)
    least, median, most = np.quantile(seconds[:, 1] / seconds[:, 0], [0, 0.5, 1])
    print(f"\nThe approximate search grows {median:.1f} times ({least:.1f} to {most:.1f}).")
