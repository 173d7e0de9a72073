"""The published strategy against Algorithm 1 in plain SciPy and NumPy, at the paper's image size.

python benchmarks/speed.py published
"""

import numpy as np
import scipy.sparse as sp
from common import Network, print_header, print_row, score, timed
from scipy.sparse.linalg import LinearOperator, eigsh
from scipy.spatial import KDTree

import nx_multiplex_gf as mx

HEIGHT, WIDTH = 293, 520
K, EIGENPAIRS, RUNS = 4, 9, 100


def made_image_network(height=HEIGHT, width=WIDTH):
    """Sky, sea, sand and a tree, shaded and noisy: 40 neighbours by colour and 10 by position."""
    rng = np.random.default_rng(0)
    y, x = np.mgrid[:height, :width] / height
    region = np.digitize(y + 0.05 * np.sin(4 * x), [0.35, 0.65])
    region[(x - 0.35) ** 2 + (y - 0.4) ** 2 < 0.07] = 3
    colours = np.array([[0.6, 0.8, 0.95], [0.1, 0.4, 0.7], [0.9, 0.8, 0.6], [0.15, 0.4, 0.15]])
    pixels = colours[region] * (1 - 0.1 * x[..., None]) + rng.normal(0, 0.06, (height, width, 3))
    views = pixels.reshape(-1, 3), np.column_stack([y.ravel(), x.ravel()])
    return Network([neighbour_layer(*view) for view in zip(views, (40, 10), strict=True)], 0.1, 10)


def neighbour_layer(points, count):
    n = len(points)
    nearest = KDTree(points).query(points, count + 1, workers=-1)[1][:, 1:]
    arcs = sp.csr_array((np.ones(n * count), nearest.ravel(), np.arange(n + 1) * count), (n, n))
    return arcs.maximum(arcs.T)


def plain_algorithm_1(network, method):
    """The best labels, and the seconds of the eigensolve."""
    n, n_layers = network.layers[0].shape[0], len(network.layers)
    coupling = network.omega * sp.kron(1 - np.eye(n_layers), sp.eye_array(n))
    adjacency = sp.csr_array(sp.block_diag(network.layers) + coupling)
    degrees = [layer.sum(axis=1) for layer in network.layers]
    null = sp.csr_array(
        sp.block_diag([d[:, None] * np.sqrt(network.gamma / d.sum()) for d in degrees])
    )
    sparse, times = adjacency, 1
    if method == "mpbtv":
        sparse, times = sp.csr_array(adjacency - sp.diags_array(adjacency.sum(axis=1))), 2
    operator = LinearOperator(
        sparse.shape, lambda v: sparse @ v - times * (null @ (null.T @ v)), dtype=float
    )
    (values, vectors), seconds = timed(
        eigsh, operator, EIGENPAIRS, which="LA", ncv=3 * EIGENPAIRS, tol=1e-6
    )
    rng, best = np.random.default_rng(0), (-np.inf, None)
    for _ in range(RUNS):
        U = np.eye(K)[rng.integers(K, size=n * n_layers)]
        for _ in range(300):
            V = vectors @ (np.exp(values)[:, None] * (vectors.T @ U))
            previous, U = U, np.eye(K)[V.argmax(axis=1)]
            if np.linalg.norm(U - previous) < 1e-8:
                break
        trace = np.sum(U * (adjacency @ U)) - np.sum((null.T @ U) ** 2)
        best = max(best, (trace, U), key=lambda run: run[0])
    return best[1].argmax(axis=1), seconds


def ours(network, method):
    options = {"strategy": "published", "n_eigenpairs": EIGENPAIRS, "n_runs": RUNS, "seed": 0}
    return mx.find_partition(network.graph(), K, method=method, resolution=network.gamma, **options)


def main():
    ours(made_image_network(30, 40), "mpbtv")  # compile
    network = made_image_network()
    entries = sum(layer.nnz for layer in network.layers)
    print(f"\n{2 * HEIGHT * WIDTH:,} pairs, {entries:,} entries")
    print_header(
        "Method", "Ours, s", "Plain, s", "of which eigsh", "Times faster", "Our Q", "Plain Q"
    )
    for method in ("mpbtv", "dgfm3"):
        found, seconds = timed(ours, network, method)
        (labels, eigensolve), plain = timed(plain_algorithm_1, network, method)
        times = (f"{value:.1f}" for value in (seconds, plain, eigensolve, plain / seconds))
        print_row(method, *times, f"{found.modularity:.4f}", f"{score(network, labels):.4f}")
