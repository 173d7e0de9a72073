"""How well auto=True finds known groups, beside the default call and the peers, and its cost.

    python benchmarks/recovery.py [real] [planted] [known] [wide] [large] [--limit SECONDS]

Ours and flattened Leiden are means over seeds 0, 1 and 2. Infomap, and graph-tool where it is
installed, run once, and show a dash where they take longer than the limit; 0 leaves them out.
"Cost" is the time of auto=True over that of the default call, so run it on an idle machine.
"""

import argparse
import sys
from functools import partial

import numpy as np
from common import PAPER, load, planted, print_header, print_row, timed, warm_up
from known_groups import DESIGN, HELD_OUT, PLANTED, WIDE, drawn, real
from rivals import recovery as rivals
from rivals.quoted import BEST_ACCURACY, LABELLED

import nx_multiplex_gf as mx

SEEDS = range(3)
LEAST_MEAN, MOST_COST = 0.69, 12


def slow_peers(limit):
    peers = {"Infomap": rivals.infomap} if limit else {}
    if limit and rivals.graph_tool_python():
        peers["graph-tool"] = rivals.graph_tool
    return peers


def measure(cases, limit):
    """Cost, and the AMI of auto, the default call, flattening and each slow peer."""
    rows = []
    for seed, case in zip(SEEDS, cases, strict=True):
        default, unit = timed(mx.find_partition, case.graph(), seed=seed)
        auto, seconds = timed(mx.find_partition, case.graph(), auto=True, seed=seed)
        found = auto.labels, default.labels, rivals.flattened_leiden(case, seed)
        rows.append([seconds / unit, *map(case.ami, found)])
    once = (peer(cases[0], limit) for peer in slow_peers(limit).values())
    return [*np.mean(rows, axis=0), *(np.nan if x is None else cases[0].ami(x) for x in once)]


def show(name, row, *more, digits=2):
    scores = ("–" if np.isnan(score) else f"{score:.{digits}f}" for score in row[1:])
    print_row(name, *scores, f"{row[0]:.1f}", *more)


def header(limit, *more):
    print_header("Network", "auto", "Default", "Flattened", *slow_peers(limit), "Cost", *more)


def draw(rows, names, path):
    """A line for each network, with a mark for each tool's AMI."""
    import matplotlib.pyplot as plt

    order = sorted(rows, key=lambda name: rows[name][1])
    scores = np.array([rows[name][1:] for name in order]).T
    figure, ax = plt.subplots(figsize=(7.5, 5), layout="constrained")
    colours = "#d55e00", "#e69f00", "#0072b2", "#009e73", "#777777"
    for name, score, mark, colour in zip(names, scores, "o|s^x", colours, strict=False):
        style = {"ms": 8, "zorder": 3} if mark == "o" else {"ms": 6, "mfc": "none", "mew": 1.3}
        ax.plot(score, order, mark, color=colour, label=name, **style)
    ax.set_xlabel("adjusted mutual information with the known groups")
    ax.grid(axis="y", color="#eeeeee")
    ax.spines[:].set_visible(False)
    figure.legend(loc="outside upper center", ncols=len(names), frameon=False)
    figure.savefig(path, dpi=110)


def real_networks(limit, plot=None):
    header(limit)
    rows = {}
    for name in (*DESIGN, *HELD_OUT):
        rows[name] = measure([real(name).plain()] * len(SEEDS), limit)
        show(name, rows[name])
    if plot:
        draw(rows, ["auto=True", "default", "flattened Leiden", *slow_peers(limit)], plot)
    for title, names in ("design", DESIGN), ("held-out", HELD_OUT), ("real", rows):
        table = np.array([rows[name] for name in names])
        summary = [np.median(table[:, 0]), *table[:, 1:].mean(axis=0)]
        show(f"**All {len(names)} {title}**", summary, digits=3)
    behind = [name for name, row in rows.items() if row[1] < row[3] - 0.1]
    print(f"\nMore than 0.1 below flattening: {', '.join(behind) or 'none'}.")
    return summary[1] >= LEAST_MEAN and len(behind) <= 1 and summary[0] <= MOST_COST


def planted_networks(limit):
    header(limit, "Floor")
    reached = True
    for name, (_, _, floor) in PLANTED.items():
        row = measure([drawn(name, seed) for seed in SEEDS], limit)
        show(name, row, floor)
        reached &= row[1] >= floor
    return reached


def known_count(_limit):
    print_header("Network", "K", "auto with K", "Smallest community, pairs", "Paper's best")
    for name in LABELLED:
        network, count = load(name), PAPER[name].n_communities
        graph = mx.MultiplexGraph.from_matrices(network.layers)
        found = [mx.find_partition(graph, count, auto=True, seed=seed) for seed in SEEDS]
        accuracy = np.mean([mx.accuracy(network.truth, each) for each in found])
        smallest = min(np.bincount(each.labels).min() for each in found)
        print_row(name, count, f"{accuracy:.3f}", smallest, f"{BEST_ACCURACY[name]:.3f}")
    return True


def wide(_limit):
    print_header("Network", "auto, as published", "auto, without directions and signs")
    rows = []
    for name in WIDE:
        case = real(name)
        graphs = case.graph(), case.plain().graph()
        found = [[mx.find_partition(G, auto=True, seed=seed) for G in graphs] for seed in SEEDS]
        rows.append(np.mean([[case.ami(each.labels) for each in row] for row in found], axis=0))
        print_row(name, *(f"{score:.3f}" for score in rows[-1]))
    means = np.mean(rows, axis=0)
    print_row("**Mean**", *(f"{score:.3f}" for score in means))
    return means[0] >= means[1]


def large(_limit):
    print_header("300,000 pairs", "auto, s", "Default, s", "Cost", "auto's NMI", "Default's NMI")
    costs = []
    for count, mixing, keep in (8, 0.4, 0.9), (8, 0.72, 0.98), (300, 0.5, 0.9):
        network = planted(100_000, 3, count, mixing, keep)
        runs = [timed(mx.find_partition, network.graph(), auto=x, seed=0) for x in (True, False)]
        costs.append(runs[0][1] / runs[1][1])
        times = (f"{value:.1f}" for value in (runs[0][1], runs[1][1], costs[-1]))
        scores = (f"{mx.nmi(network.truth, found):.3f}" for found, _ in runs)
        print_row(f"K = {count}, mixing {mixing}", *times, *scores)
    return max(costs) <= MOST_COST


PARTS = {
    "real": real_networks,
    "planted": planted_networks,
    "known": known_count,
    "wide": wide,
    "large": large,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parser.add_argument("--limit", type=float, default=30)
    parser.add_argument("--plot", metavar="PNG", help="draw the table of the real networks")
    arguments = parser.parse_args()
    PARTS["real"] = partial(real_networks, plot=arguments.plot)
    warm_up()
    outcomes = [PARTS[name](arguments.limit) for name in arguments.parts or PARTS]
    sys.exit(not all(outcomes))
