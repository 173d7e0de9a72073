"""What a second thread gains within one run, and what auto=True costs. For Linux.

    python benchmarks/speed.py threads million

Times are medians of rounds that are taken in turns. The serial share is that of a run on one thread
spent outside the parallel phases. The implied one is what Amdahl's law needs to explain the gain
of a second thread (Karp and Flatt), so it also holds the waits within those steps.
"""

import ctypes
import math
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from common import megabytes, planted, print_header, print_row, timed
from sklearn.metrics import adjusted_mutual_info_score as ami
from timings import released
from timings.hard import plm

import nx_multiplex_gf as mx
from nx_multiplex_gf.solvers.runtime.workers import Workers

MILLION_CALLS = {"`n_runs=1`": {"n_runs": 1}, "default": {}, "`auto=True`": {"auto": True}}


def labelled_views(n):
    """15 nearest neighbours in two views of 25 unequal Gaussian groups in six dimensions."""
    rng = np.random.default_rng(0)
    group = rng.choice(25, n, p=rng.dirichlet(np.full(25, 2.0)))
    points = [2 * rng.normal(size=(25, 6))[group] + rng.normal(size=(n, 6)) for _ in range(2)]
    return mx.MultiplexGraph.from_features(points, 15, metric="euclidean", weighted=False), group


def series(n, n_windows):
    """Correlations of series in eight sectors."""
    rng, rows = np.random.default_rng(0), 50 * n_windows
    shared = (
        0.5 * rng.normal(size=(rows, 1)) + 0.6 * rng.normal(size=(rows, 8))[:, np.arange(n) % 8]
    )
    return mx.MultiplexGraph.from_time_series(pd.DataFrame(shared + rng.normal(size=(rows, n))), 50)


def serial_share(graph):
    parallel, fork_join = [], Workers.fork_join

    def timed_fork_join(*arguments):
        result, seconds = timed(fork_join, *arguments)
        parallel.append(seconds)
        return result

    Workers.fork_join = timed_fork_join
    seconds = timed(mx.find_partition, graph, n_runs=1, n_jobs=1, seed=0)[1]
    Workers.fork_join = fork_join
    return 1 - sum(parallel) / seconds


def measured(graph, **options):
    """A call's seconds, its peak of memory in MB above what was resident, and its result."""
    ctypes.CDLL(None).malloc_trim(0)  # or memory that is free but resident would hide the peak
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = megabytes("VmRSS")
    found, seconds = timed(mx.find_partition, graph, **options)
    return seconds, megabytes("VmHWM") - before, found


def in_turns(graph, *calls, rounds=3):
    runs = [[measured(graph, seed=seed, **call)[:2] for call in calls] for seed in range(rounds)]
    return np.median(runs, axis=0)


def within_one_run(networks):
    names = "One thread, s", "Times 0.2.0", "Two are faster by", "Serial share", "Implied share"
    print_header("`n_runs=1`", *names)
    for name, graph in networks.items():
        calls = ({"n_runs": 1, "n_jobs": n} for n in (1, 2))
        (one, _), (two, _) = in_turns(graph, *calls, rounds=5)
        ratios = released.time_ratios(graph, "0.2.0", n_runs=1, n_jobs=1)
        against = f"{np.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
        shares = f"{serial_share(graph):.0%}", f"{2 * two / one - 1:.0%}"
        print_row(name, f"{one:.1f}", against, f"{one / two:.2f}", *shares)


def whole_jobs(networks):
    print_header("Network", "Default, s", "`auto=True`, s", "Ratio", "Default, MB", "auto, MB")
    for name, graph in networks.items():
        (unit, least), (seconds, peak) = in_turns(graph, {}, {"auto": True})
        times = f"{unit:.2f}", f"{seconds:.1f}", f"{seconds / unit:.1f}"
        print_row(name, *times, f"{least:.0f}", f"{peak:.0f}")


def with_a_tenth():
    """Names, each with a network of a tenth of the layers and the whole one."""
    for n, n_layers in (2000, 200), (500, 100), (4000, 20):
        for count, mixing, keep in (8, 0.4, 0.9), (40, 0.4, 0.7), (8, 0.7, 0.9):
            layers = planted(n, n_layers, count, mixing, keep).layers
            for coupling in ("ordinal", "categorical"):
                build = partial(mx.MultiplexGraph.from_matrices, coupling=coupling)
                name = f"{n:,} × {n_layers}, {coupling}, {count} communities, mixing {mixing}"
                yield name, build(layers[: n_layers // 10]), build(layers)
    yield "200 series in 230 windows", series(200, 23), series(200, 230)


def fewer_layers():
    print_header("Network", "A tenth of the layers, s", "All, s", "Ratio")
    for name, *graphs in with_a_tenth():
        few, many = (in_turns(graph, {})[0, 0] for graph in graphs)
        print_row(name, f"{few:.2f}", f"{many:.2f}", f"{few / many:.2f}")


def tied_views(n):
    return labelled_views(n)[0].with_coupling(omega=math.inf)


def compile_parallel_phases():
    mx.find_partition(planted(30_000, 3, 40, 0.4, 0.9).graph(), auto=True)


def main():
    compile_parallel_phases()
    views = labelled_views(300_000)[0]
    within_one_run(
        {
            "200,000 × 3, 600 communities": planted(200_000, 3, 600, 0.5, 0.9).graph(),
            "200,000 × 3, 8 weak ones": planted(200_000, 3, 8, 0.72, 0.98).graph(),
            "Two views of 300,000 points": views,
        }
    )
    whole_jobs(
        {
            "Two views of 300,000 points": views.with_coupling(omega=math.inf),
            "Two views of 20,000 points": tied_views(20_000),
            "Two views of 10,000 points": tied_views(10_000),
            "400 series in 96 windows": series(400, 96),
            "100,000 × 3, 8 communities": planted(100_000, 3, 8, 0.4, 0.9).graph(),
        }
    )
    fewer_layers()


def million():
    """A million cells in two tied views, beside PLM on the supra-adjacency matrix of ω = 1."""
    compile_parallel_phases()
    (graph, group), seconds = timed(labelled_views, 10**6)
    ctypes.CDLL(None).malloc_trim(0)
    print(f"\n{graph}: built in {seconds:.0f} s; the process holds {megabytes('VmRSS'):.0f} MB.")
    tied, unit = graph.with_coupling(omega=math.inf), plm(graph, n_runs=1)[0]
    print_header("Call", "Seconds", "Times PLM", "Peak above the graph, MB", "AMI")
    for name, call in MILLION_CALLS.items():
        seconds, peak, found = measured(tied, seed=0, **call)
        score = ami(group, found.labels[: len(group)])
        print_row(name, f"{seconds:.1f}", f"{seconds / unit:.2f}", f"{peak:.0f}", f"{score:.2f}")
