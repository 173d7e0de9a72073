"""`from_features` beside scikit-learn's exact search: ten neighbours in 30 Gaussian columns.

python benchmarks/speed.py features
"""

from functools import partial

import numpy as np
from common import print_header, print_row, timed

import nx_multiplex_gf as mx

build = partial(mx.MultiplexGraph.from_features, n_neighbors=10, metric="euclidean")
approximate = partial(build, approximate=True, directed=True)


def in_turns(calls, n_rounds):
    """Seconds, rounds × calls. They take turns, so that a slow spell of the machine meets all."""
    return np.array([[timed(call)[1] for call in calls] for _ in range(n_rounds)])


def with_range(ratios):
    least, median, most = np.quantile(ratios, [0, 0.5, 1])
    return f"{median:.2f} ({least:.2f} to {most:.2f})"


def main():
    from sklearn.neighbors import kneighbors_graph  # here, to keep it out of the memory figures

    rng = np.random.default_rng(0)
    tables = [rng.normal(size=(n_rows, 30)) for n_rows in (10_000, 100_000)]
    found = [approximate([points]).to_matrices()[0].sign() for points in tables]  # also compiles
    seconds = in_turns([partial(approximate, [points]) for points in tables], 7).T
    print_header("Rows", "scikit-learn, s", "Exact, times that", "Approximate, s", "Recall")
    for points, arcs, taken in zip(tables, found, seconds, strict=True):
        search = partial(kneighbors_graph, points, 10)
        recall = arcs.multiply(search()).sum() / arcs.nnz
        peer, exact = in_turns([search, partial(build, [points])], 3).T
        figures = f"{np.median(peer):.2f}", with_range(exact / peer), f"{np.median(taken):.2f}"
        print_row(f"{len(points):,}", *figures, f"{recall:.3f}")
    print(f"\nThe approximate search grows {with_range(seconds[1] / seconds[0])} times.")
