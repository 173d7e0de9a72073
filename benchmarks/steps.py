"""What each step of the refined search adds: the mean Q over seeds 0, 1 and 2.

    python benchmarks/steps.py [mpbtv|dgfm3]

The steps are not public, so this reaches into the solvers.
"""

import sys

import numpy as np
from common import load, planted, print_header, print_row, score

import nx_multiplex_gf as mx
from nx_multiplex_gf.core.progress import NoBar
from nx_multiplex_gf.solvers import refined
from nx_multiplex_gf.solvers.ladder import Ladder
from nx_multiplex_gf.solvers.level import aggregate
from nx_multiplex_gf.solvers.refiner import energy
from nx_multiplex_gf.solvers.settings import Settings
from nx_multiplex_gf.solvers.workers import open_workers

REAL = ["3sources", "bbc", "citeseer", "cora", "wikipedia", "london_transport", "celegans_genetic"]


def weighted_flow(search, settings, workers):
    """The best partition of the ladders, tied and untied, with no refinement."""
    problem = search.problem
    tied = Ladder(aggregate(problem.level, problem.node), settings, [settings.seed], workers)
    untied = Ladder(problem.level, settings, [settings.seed], workers)
    for ladder in (tied, untied):
        ladder.extend(np.inf)
    return [tied.best[problem.node][problem.vertex_of], untied.best[problem.vertex_of]]


def steps(network, method, seed):
    graph = network.graph()
    options = {"method": method, "resolution": network.gamma, "seed": seed}
    gamma = np.full(len(graph.layers), network.gamma)
    settings = Settings(method, gamma, None, None, refined.DT, None, 300, 1e-8, seed)
    n_runs = refined.default_runs(graph._supra)
    with open_workers(2, NoBar()) as workers:
        search = refined.Search(graph._supra, settings, workers)

        def best_of(kind):
            pool = search.fill_pool(n_runs, tuple(s for s in refined.STARTS if kind in s))
            return [search.finish(min(pool, key=energy), n_runs).labels]

        found = [weighted_flow(search, settings, workers), best_of("singletons"), best_of("flow")]
    published = mx.find_partition(graph, strategy="published", n_runs=5, **options)
    found = [[published.labels], *found, [mx.find_partition(graph, **options).labels]]
    return [max(score(network, labels) for labels in step) for step in found]


def main(method="mpbtv"):
    print_header(
        "Network",
        "Published flow",
        "Weighted flow",
        "Refinement alone",
        "Flow and refinement",
        "With recombination",
    )
    networks = {name: load(name) for name in REAL}
    networks["planted, mixing 0.72"] = planted(10_000, 3, 8, 0.72, 0.98)
    networks["planted, K = 100"] = planted(10_000, 3, 100, 0.5, 0.95)
    for name, network in networks.items():
        means = np.mean([steps(network, method, seed) for seed in range(3)], axis=0)
        print_row(name, *(f"{mean:.5f}" for mean in means))


if __name__ == "__main__":
    main(*sys.argv[1:])
