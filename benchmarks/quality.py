"""The default call against leidenalg, on real and on planted networks.

    python benchmarks/quality.py [real] [planted] [many] [wide] [stopping] [--all-runs]

Our figure is the worst of both methods at seeds 0, 1 and 2. On the three slowest networks
leidenalg makes fewer than 20 runs, unless `--all-runs` is given.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product

import known_groups
import networkx as nx
import numpy as np
from common import (
    OTHERS,
    PAPER,
    leidenalg_run,
    load,
    planted,
    print_header,
    print_row,
    score,
    timed,
)
from drawn_groups import views

import nx_multiplex_gf as mx

SLACK = 1e-4
FEWER_RUNS = {"pierreauger": 5, "celegans_genetic": 5, "arabidopsis_genetic": 3}
# Nodes, communities, mixing, keep, and the floor of accuracy.
PLANTED = [
    (30_000, 8, 0.68, 0.95, 0.88),
    (30_000, 8, 0.72, 0.98, 0.86),
    (30_000, 100, 0.5, 0.95, 0.95),
    (100_000, 8, 0.4, 0.9, 0.97),
]


def our_labels(network):
    graph = network.graph()
    return [
        mx.find_partition(graph, method=method, resolution=network.gamma, seed=seed).labels
        for method in ("mpbtv", "dgfm3")
        for seed in range(3)
    ]


def real(pool, all_runs):
    print_header("Network", "Ours, worst", "Ours, best", "leidenalg, best", "of", "Reached")
    for name in [*PAPER, *OTHERS]:
        network, n_runs = load(name), 20 if all_runs else FEWER_RUNS.get(name, 20)
        ours = [score(network, labels) for labels in our_labels(network)]
        runs = pool.map(partial(leidenalg_run, network), range(n_runs))
        peer = max(score(network, labels) for labels, _ in runs)
        yield report(
            min(ours) >= peer - SLACK, name, *decimals(5, min(ours), max(ours), peer), n_runs
        )


def planted_networks(pool, all_runs):
    print_header(
        "Nodes",
        "K",
        "Mixing",
        "Planted Q",
        "Our Q",
        "leidenalg's",
        "Our accuracy",
        "leidenalg's",
        "Reached",
    )
    networks = [planted(n, 3, count, mixing, keep) for n, count, mixing, keep, _ in PLANTED]
    peers = pool.map(partial(leidenalg_run, n_iterations=2), networks)
    for (n, count, mixing, _, floor), network, (peer, _) in zip(
        PLANTED, networks, peers, strict=True
    ):
        accuracy, q = (
            partial(mx.accuracy, network.truth, matching="optimal"),
            partial(score, network),
        )
        ours = our_labels(network)
        our_q, our_accuracy = min(map(q, ours)), min(map(accuracy, ours))
        reached = our_q >= q(network.truth) and our_accuracy >= floor
        figures = (
            *decimals(4, q(network.truth), our_q, q(peer)),
            *decimals(3, our_accuracy, accuracy(peer)),
        )
        yield report(reached, f"{n:,}", count, mixing, *figures)


def many_communities(pool, all_runs):
    print_header("Separate cliques", "Communities found", "Reached")
    cliques = nx.to_scipy_sparse_array(nx.caveman_graph(5000, 5))
    found = mx.find_partition(mx.MultiplexGraph.from_matrices([cliques] * 3), seed=0)
    yield report(np.array_equal(np.bincount(found.labels), [15] * 5000), 5000, len(found))


def wide(pool, all_runs):
    print_header("Network", "Ours, worst", "Ours, best", "To reach", "Time over plain", "Reached")
    for name, floor in known_groups.WIDE.items():
        case, scores, ratios = known_groups.real(name), [], []
        for method, seed in product(("mpbtv", "dgfm3"), range(3)):
            (found, seconds), (_, plain) = (
                timed(mx.find_partition, form.graph(), method=method, seed=seed)
                for form in (case, case.plain())
            )
            scores.append(case.modularity(found.labels))
            ratios.append(seconds / plain)
        figures = *decimals(5, min(scores), max(scores), floor), *decimals(1, np.median(ratios))
        yield report(min(scores) >= floor - SLACK, name, *figures)


def stopping(pool, all_runs):
    """What ending the search early costs, as means over three seeds. It has no floor."""
    print_header("Network", "Starts", "Q below that of n_runs=12", "Share of its time")
    cases = {name: known_groups.real(name).plain().graph() for name in known_groups.REAL}
    for n, seed in product((2_500, 5_000, 10_000), range(3)):
        cases[f"views of {n:,}, draw {seed}"] = views(seed, n).graph().with_coupling(omega=np.inf)
    for name, graph in cases.items():
        if 25_000 < graph.n_edges * 2 < 1_000_000:
            runs = [[_run(graph, seed, n_runs) for seed in range(3)] for n_runs in (None, 12)]
            (starts, q, seconds), (_, best, unit) = np.mean(runs, axis=1)
            print_row(name, f"{starts:.1f}", f"{best - q:.5f}", f"{seconds / unit:.2f}")
    return []


def _run(graph, seed, n_runs):
    found, seconds = timed(mx.find_partition, graph, seed=seed, n_runs=n_runs)
    return found.n_runs, found.modularity, seconds


def decimals(places, *values):
    return [f"{value:.{places}f}" for value in values]


def report(reached, *cells):
    print_row(*cells, "yes" if reached else "NO")
    return reached


PARTS = {
    "real": real,
    "planted": planted_networks,
    "many": many_communities,
    "wide": wide,
    "stopping": stopping,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parser.add_argument("--all-runs", action="store_true")
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as processes:
        parts = [PARTS[name](processes, arguments.all_runs) for name in arguments.parts or PARTS]
        outcomes = [reached for part in parts for reached in part]
    sys.exit(not all(outcomes))
