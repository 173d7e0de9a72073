"""Time against the number of nodes, on two threads. It exits with 1 if a limit is broken.

    python benchmarks/speed.py sizes
    python benchmarks/speed.py plot

The first command gives medians over five draws of each network. The second takes three draws, or
one above 100,000 nodes, and redraws docs/images/sizes.png. Each takes about ten minutes.
"""

import math
import os
import warnings
from itertools import combinations

import numpy as np
from common import Network, leidenalg_run, planted, print_header, print_row, timed
from drawn_groups import views
from timings import released
from timings.hard import plm

import nx_multiplex_gf as mx

FAMILIES = {
    "Two views": lambda n, seed: Network(views(seed, n).layers, omega=math.inf),
    "Planted": lambda n, seed: planted(n, 3, 8, 0.4, 0.9, seed),
}
SIZES = 2_500, 3_500, 5_000, 7_000, 10_000, 14_000, 20_000, 28_000, 40_000
MOST_OVER_LARGER = 1.3
LEAST_GAIN = {5_000: 3, 10_000: 3}
"""By which `auto=True` must be faster than release 0.3.0."""
MOST_GROWTH = 15
PLOTTED = 100, 300, 1_000, 3_000, 10_000, 30_000, 100_000, 300_000, 1_000_000
MOST_FOR_LEIDENALG = 100_000
"""It takes minutes there."""


def ours(network, seed, **options):
    return timed(mx.find_partition, network.graph(), seed=seed, n_jobs=2, **options)[1]


def times(draw, n, seed):
    """Of the default call, of `auto=True`, and of PLM on the supra-adjacency matrix of ω = 1."""
    network = draw(n, seed)
    own = ours(network, seed), ours(network, seed, auto=True)
    return *own, plm(Network(network.layers).graph(), 1)[0]


def median_times(draw, sizes, n_draws):
    """A row for each size. The sizes take turns, so that a slow minute falls on all of them."""
    return np.median([[times(draw, n, seed) for n in sizes] for seed in range(n_draws)], axis=0)


def warm_up():
    for draw in FAMILIES.values():
        times(draw, 40_000, 0)


def over_sizes(name, draw):
    print_header(f"{name}: nodes", "Default, s", "Times PLM", "`auto=True`, s", "Default calls")
    rows = median_times(draw, SIZES, 5)
    for n, (default, auto, peer) in zip(SIZES, rows, strict=True):
        cells = f"{default:.3f}", f"{default / peer:.1f}", f"{auto:.2f}", f"{auto / default:.0f}"
        print_row(f"{n:,}", *cells)
    worst = np.max([smaller / larger for smaller, larger in combinations(rows, 2)], axis=0)
    print(f"\nAt most {worst[0]:.2f} times a larger network by default, {worst[1]:.2f} with auto.")
    return max(worst[:2]) <= MOST_OVER_LARGER


def beside_release():
    print_header("`auto=True`", "Nodes", "Times as fast as release 0.3.0")
    reached = True
    for name, draw in FAMILIES.items():
        for n, least in LEAST_GAIN.items():
            ratios = released.time_ratios(draw(n, 0).graph(), "0.3.0", 3, auto=True, n_jobs=2)
            print_row(name, f"{n:,}", f"{1 / np.median(ratios):.1f}")
            reached &= 1 / np.median(ratios) >= least
    return reached


def with_system_time(network, seed):
    """A default call's seconds, and the processor time that the system took, mostly for memory."""
    graph, before = network.graph(), os.times().system
    return timed(mx.find_partition, graph, seed=seed, n_jobs=2)[1], os.times().system - before


def growth():
    print_header("Planted: nodes", "Default, s", "Processor time in the system, s", "PLM, s")
    rows = []
    for n in 100_000, 1_000_000:
        network = FAMILIES["Planted"](n, 0)
        own = np.median([with_system_time(network, seed) for seed in range(5)], axis=0)
        rows.append([*own, plm(network.graph(), 1)[0]])
        print_row(f"{n:,}", *(f"{seconds:.2f}" for seconds in rows[-1]))
    factors = np.divide(rows[1], rows[0])
    print_row("growth", *(f"{factor:.1f}" for factor in factors))
    return factors[0] <= MOST_GROWTH


def main():
    warm_up()
    outcomes = [over_sizes(name, draw) for name, draw in FAMILIES.items()]
    if not all([*outcomes, beside_release(), growth()]):
        raise SystemExit("A limit is broken.")


def plot(path=released.ROOT / "docs" / "images" / "sizes.png"):
    import matplotlib.pyplot as plt

    warnings.simplefilter("ignore", mx.MultiplexWarning)
    warm_up()
    draw, few = FAMILIES["Planted"], [n for n in PLOTTED if n <= MOST_FOR_LEIDENALG]
    rows = *median_times(draw, few, 3), *median_times(draw, PLOTTED[len(few) :], 1)
    default, auto, peer = np.transpose(rows)
    leiden = [leidenalg_run(draw(n, 0), n_iterations=2)[1] for n in few]
    figure, ax = plt.subplots(figsize=(7, 4.4), layout="constrained")
    for name, seconds, style, colour in (
        ("leidenalg, two iterations", leiden, "s-", "#0072b2"),
        ("auto=True", auto, "o--", "#d55e00"),
        ("NetworKit's PLM", peer, "^-", "#009e73"),
        ("default", default, "o-", "#d55e00"),
    ):
        ax.loglog(PLOTTED[: len(seconds)], seconds, style, color=colour, label=name)
        print(name, *(f"{each:.3g}" for each in seconds))
    ax.set(xlabel="nodes, in three layers", ylabel="seconds")
    ax.grid(color="#eeeeee")
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False)
    figure.savefig(path, dpi=110)
