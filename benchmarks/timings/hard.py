"""Hard networks beside NetworKit's PLM, the fastest modularity optimiser that we know.

    python benchmarks/speed.py hard
    python benchmarks/speed.py release

PLM has no multiplex objective, so on several layers it runs on the supra-adjacency matrix, and
only its time counts. Both have two threads. Each time is the median of three seeds. The second
command times the same networks beside release 0.3.0.
"""

import numpy as np
import scipy.sparse as sp
from common import planted, print_header, print_row, timed
from timings import released

import nx_multiplex_gf as mx


def lfr(n=200_000):
    import networkit

    networkit.setSeed(0, False)
    networkit.setNumberOfThreads(1)  # so that the seed repeats it
    generator = networkit.generators.LFRGenerator(n)
    generator.generatePowerlawDegreeSequence(16, 100, -2)
    generator.generatePowerlawCommunitySizeSequence(20, 1000, -1)
    generator.setMu(0.4)
    ends = np.array(list(generator.generate().iterEdges())).T
    half = sp.csr_array((np.ones(ends.shape[1]), tuple(ends)), shape=(n, n))
    return mx.MultiplexGraph.from_matrices([half + half.T])


def neighbours(n, n_views, noise):
    rng = np.random.default_rng(0)
    points = rng.normal(size=(n, 4))
    views = [points + noise * rng.normal(size=points.shape) for _ in range(n_views)]
    return mx.MultiplexGraph.from_features(views, 10, metric="euclidean", weighted=False)


def thin_layers(n=242, n_layers=3100, n_contacts=64_000):
    """A school's contacts, a layer for each 20 seconds. Twin classes mix, and all do in breaks."""
    rng = np.random.default_rng(0)
    start, u = rng.integers(n_layers, size=n_contacts), rng.integers(n, size=n_contacts)
    own = u * 10 // n
    to_twin = rng.random(n_contacts) < 0.1 + 0.07 * (own // 2)  # the older, the more
    near = ((own ^ to_twin) + rng.random(n_contacts)) * n // 10
    anywhere = rng.random(n_contacts) < np.where(start % 390 < 110, 0.4, 0.02)
    v = np.where(anywhere, rng.integers(n, size=n_contacts), near.astype(int))
    duration = np.minimum(rng.zipf(2.4, n_contacts), 100) * (u != v)
    since = np.arange(duration.sum()) - np.repeat(np.cumsum(duration) - duration, duration)
    rows = np.repeat(np.column_stack([np.minimum(u, v), np.maximum(u, v), start]), duration, 0)
    rows[:, 2] += since
    rows = np.unique(rows[rows[:, 2] < n_layers], axis=0)
    return mx.MultiplexGraph.from_edgelist(rows, coupling="ordinal")


NETWORKS = {
    "LFR, 200,000 nodes": lfr,
    "Nearest neighbours of 200,000 points": lambda: neighbours(200_000, 1, 0),
    "Two noisy views of 100,000 points": lambda: neighbours(100_000, 2, 0.2),
    "Planted, 8 plain communities": lambda: planted(100_000, 3, 8, 0.4, 0.9).graph(),
    "Planted, 8 weak communities": lambda: planted(100_000, 3, 8, 0.72, 0.98).graph(),
    "Planted, 300 communities": lambda: planted(100_000, 3, 300, 0.5, 0.9).graph(),
}


def plm(graph, n_runs=3):
    """PLM's median seconds, and its Q."""
    import networkit

    networkit.setNumberOfThreads(2)
    upper = sp.triu(graph.supra_adjacency()).tocoo()
    ends = upper.row.astype(np.uint64), upper.col.astype(np.uint64)
    theirs = networkit.GraphFromCoo(ends, n=upper.shape[0])  # all weights are 1
    runs = [timed(networkit.community.PLM(theirs, refine=True).run) for _ in range(n_runs)]
    labels = np.array(runs[0][0].getPartition().getVector())
    return np.median([seconds for _, seconds in runs]), mx.modularity(graph, labels)


def ours(graph, **options):
    """The median seconds, and the lowest Q."""
    runs = [timed(mx.find_partition, graph, seed=seed, n_jobs=2, **options) for seed in range(3)]
    return np.median([seconds for _, seconds in runs]), min(found.modularity for found, _ in runs)


def main():
    names = "PLM, s", "PLM's Q", "Default, times PLM", "Its Q", "`n_runs=1`, times PLM", "Its Q"
    print_header("Network", *names)
    for name, draw in NETWORKS.items():
        graph = draw()
        (unit, q), cells = plm(graph), []
        for seconds, quality in (ours(graph), ours(graph, n_runs=1)):
            cells += [f"{seconds / unit:.1f}", f"{quality:.4f}"]
        print_row(name, f"{unit:.2f}", f"{q:.4f}" if len(graph.layers) == 1 else "", *cells)
    graph = thin_layers()
    (unit, _), (seconds, q) = plm(graph), ours(graph)
    print_row("3,100 thin layers", f"{unit:.2f}", "", f"{seconds / unit:.1f}", f"{q:.4f}", "", "")


def beside_release():
    print_header("Network", "Our time over that of release 0.3.0", "Range over five seeds")
    for name, draw in NETWORKS.items():
        ratios = released.time_ratios(draw(), "0.3.0", n_jobs=2)
        print_row(name, f"{np.median(ratios):.2f}", f"{min(ratios):.2f} to {max(ratios):.2f}")
