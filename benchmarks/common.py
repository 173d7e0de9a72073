"""What the benchmarks share: the networks, a scorer that is not ours, and the leidenalg recipe.

A network here is a list of symmetric SciPy matrices, coupled all to all. Labels go layer by
layer: node i of layer l is entry l * n + i.
"""

import multiprocessing
import os
import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.io
import scipy.sparse as sp

import nx_multiplex_gf as mx


class Setting(NamedTuple):
    """One network of the paper: its parameters and its published Q."""

    file: str
    gamma: float
    omega: float
    n_communities: int
    k_mpbtv: int
    k_dgfm3: int
    dt: float
    n_runs: int
    q_mpbtv: float
    q_dgfm3: float

    def published_options(self, method):
        """The arguments of `find_partition` that redo the paper's run."""
        return {
            "n_communities": self.n_communities,
            "method": method,
            "strategy": "published",
            "resolution": self.gamma,
            "n_eigenpairs": getattr(self, f"k_{method}"),
            "dt": self.dt,
            "n_runs": self.n_runs,
        }


PAPER = {
    "danio": Setting("danioRerio_genetic_adj", 1.2, 1, 16, 30, 27, 1.0, 50, 0.974, 0.965),
    "florentine": Setting("Florentine_Families_adj", 0.6, 1, 3, 4, 7, 1.0, 50, 0.681, 0.681),
    "hepatitis": Setting("hepatitusC_genetic_adj", 1.5, 1, 40, 90, 80, 1.0, 50, 0.668, 0.682),
    "herpes": Setting("humanHerpes_adj", 1.0, 1, 11, 13, 12, 1.0, 50, 0.906, 0.909),
    "oryctolagus": Setting("oryctolagus_genetic_adj", 0.4, 1, 13, 18, 18, 1.0, 50, 0.949, 0.945),
    "3sources": Setting("adj_3sources", 1.2, 1, 6, 10, 12, 0.4, 20, 0.581, 0.584),
    "bbc": Setting("adj_BBC", 0.8, 1, 5, 4, 11, 0.4, 20, 0.721, 0.714),
    "bbcs": Setting("adj_BBCS", 0.6, 1, 5, 34, 11, 0.4, 20, 0.506, 0.505),
    "citeseer": Setting("adj_citeseer", 0.6, 1, 6, 20, 27, 0.4, 20, 0.608, 0.591),
    "cora": Setting("adj_cora", 0.8, 1, 7, 18, 28, 0.4, 20, 0.511, 0.486),
    "webkb": Setting("adj_webkb", 0.6, 1, 5, 3, 6, 0.4, 20, 0.351, 0.465),
    "wikipedia": Setting("adj_wikipedia", 1.0, 1, 10, 13, 18, 0.4, 20, 0.608, 0.442),
    "beach": Setting("beach_37_65_adj", 0.1, 10, 4, 9, 9, 1.0, 100, 0.957, 0.954),
}
OTHERS = ("london_transport", "pierreauger", "celegans_genetic", "arabidopsis_genetic")


class Network(NamedTuple):
    layers: list
    gamma: float = 1.0
    omega: float = 1.0
    truth: np.ndarray | None = None

    def graph(self):
        return mx.MultiplexGraph.from_matrices(self.layers, omega=self.omega)


def data_dir():
    folder = os.environ.get("NX_MULTIPLEX_GF_DATA")
    if not folder:
        sys.exit("Set NX_MULTIPLEX_GF_DATA to the folder of networks; see docs/data.md.")
    return Path(folder)


def load(name):
    """A network of the paper at its parameters, or one of De Domenico's at γ = ω = 1."""
    if name not in PAPER:
        return Network(_edge_layers(np.loadtxt(data_dir() / "edges" / f"{name}_multiplex.edges")))
    setting = PAPER[name]
    content = scipy.io.loadmat(data_dir() / "paper" / f"{setting.file}.mat")
    cells = content["A"] if "A" in content else content["A_single"]
    truth = content["GT"].ravel().astype(int) if "GT" in content else None
    layers = [sp.csr_array(cell, dtype=float) for cell in cells.ravel()]
    return Network(layers, setting.gamma, setting.omega, truth)


def _edge_layers(rows):
    """Layers from `layer u v weight` rows: loops dropped, the heaviest row of a pair kept."""
    ends = np.sort(np.unique(rows[:, 1:3], return_inverse=True)[1].reshape(-1, 2))
    n = int(ends.max()) + 1
    layers = []
    for layer in np.unique(rows[:, 0]):
        inside = np.flatnonzero((rows[:, 0] == layer) & (ends[:, 0] != ends[:, 1]))
        inside = inside[np.argsort(-rows[inside, 3], kind="stable")]
        inside = inside[np.unique(ends[inside] @ [n, 1], return_index=True)[1]]
        upper = sp.csr_array((rows[inside, 3], ends[inside].T), shape=(n, n))
        layers.append(upper + upper.T)
    return layers


def planted(n, n_layers, n_communities, mixing, keep, seed=0):
    """A planted multiplex with heavy-tailed degrees of mean about 12.

    A node keeps its base community in a layer with probability `keep`. An edge picks its second
    end anywhere with probability `mixing`, and otherwise in its first end's community.
    """
    rng = np.random.default_rng(seed)
    base = rng.integers(n_communities, size=n)
    layers, truth = [], []
    for _ in range(n_layers):
        labels = np.where(rng.random(n) < keep, base, rng.integers(n_communities, size=n))
        activity = np.minimum(1 + rng.pareto(2.0, n), np.sqrt(n))
        u, v = rng.choice(n, size=(2, 6 * n), p=activity / activity.sum())
        inward = rng.random(6 * n) >= mixing
        layers.append(planted_layer(u, v, inward, labels, activity, rng))
        truth.append(labels)
    return Network(layers, truth=np.concatenate(truth))


def planted_layer(u, v, inward, labels, activity, rng):
    """The matrix of the edges, once the `inward` ones have a new end in the first's community."""
    for community in np.unique(labels):
        members = np.flatnonzero(labels == community)
        edges = np.flatnonzero(inward & (labels[u] == community))
        share = activity[members] / activity[members].sum()
        v[edges] = rng.choice(members, size=len(edges), p=share)
    u, v = u[u != v], v[u != v]
    drawn = sp.csr_array((np.ones(len(u)), (u, v)), shape=(len(labels),) * 2)
    return sp.csr_array((drawn + drawn.T) > 0, dtype=float)


def score(network, labels):
    """Multiplex modularity, summed layer by layer, with none of the package's code."""
    n, n_layers = network.layers[0].shape[0], len(network.layers)
    by_layer = np.unique(labels, return_inverse=True)[1].reshape(n_layers, n)
    _, copies = np.unique(np.arange(n) * (by_layer.max() + 1) + by_layer, return_counts=True)
    inside = network.omega * float(copies @ (copies - 1))
    total = network.omega * n * n_layers * (n_layers - 1)
    for layer, label in zip(network.layers, by_layer, strict=True):
        edges, strength = layer.tocoo(), layer.sum()
        if strength > 0:
            volumes = np.bincount(label, weights=layer.sum(axis=1))
            inside += edges.data[label[edges.row] == label[edges.col]].sum()
            inside -= network.gamma * (volumes @ volumes) / strength
            total += strength
    return float(inside / total)


def leidenalg_run(network, seed=0, n_iterations=-1):
    """One leidenalg run on the same objective: its labels, and its optimiser's seconds."""
    import igraph
    import leidenalg

    n, n_layers = network.layers[0].shape[0], len(network.layers)

    def graph(upper, offset=0):
        edges = np.column_stack([upper.row, upper.col]).astype(np.int64) + offset
        weights = np.where(upper.row == upper.col, upper.data / 2, upper.data)
        return igraph.Graph(n * n_layers, edges.tolist(), edge_attrs={"weight": weights.tolist()})

    partitions = [
        leidenalg.RBConfigurationVertexPartition(
            graph(sp.triu(layer).tocoo(), index * n),
            weights="weight",
            resolution_parameter=network.gamma,
        )
        for index, layer in enumerate(network.layers)
        if layer.nnz
    ]
    links = np.triu(np.full((n_layers, n_layers), float(network.omega)), 1)
    coupling = graph(sp.kron(links, sp.eye(n), "coo"))
    partitions.append(
        leidenalg.CPMVertexPartition(coupling, weights="weight", resolution_parameter=0)
    )
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(seed + 1)
    _, seconds = timed(optimiser.optimise_partition_multiplex, partitions, None, n_iterations)
    return np.array(partitions[0].membership), seconds


def timed(function, *args, **kwargs):
    """What a call returns, and its seconds."""
    start = time.perf_counter()
    result = function(*args, **kwargs)
    return result, time.perf_counter() - start


def in_new_process(function, *args):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *args).result()


def megabytes(field):
    """This process's resident memory on Linux: VmRSS is the present, and VmHWM the peak."""
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1000


def product_seconds(layers):
    """The floor of any method: one product of the layers with a vector, in SciPy."""
    matrix = sp.csr_array(sp.block_diag(layers, "csr"))
    vector = np.ones(matrix.shape[0])
    return min(timed(matrix.dot, vector)[1] for _ in range(5))


def warm_up():
    """Compile or load the kernels, so that no timing includes it."""
    mx.find_partition(planted(500, 3, 4, 0.4, 0.9).graph(), auto=True, seed=0)
    mx.find_partition(planted(2000, 3, 4, 0.4, 0.9).graph(), seed=0)


def print_header(*names):
    """Start a Markdown table."""
    print()
    print_row(*names)
    print("|" + "---|" * len(names))


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
