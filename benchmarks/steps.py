"""What each step of the refined search adds: the mean Q over seeds 0, 1 and 2.

    python benchmarks/steps.py [mpbtv|dgfm3]

The steps are not public, so this reaches into the solvers.
"""

import sys
from functools import partial

import numpy as np
from common import load, planted, print_header, print_row, score

import nx_multiplex_gf as mx
from nx_multiplex_gf.core.progress import NoBar
from nx_multiplex_gf.solvers.runtime.workers import open_workers
from nx_multiplex_gf.solvers.search import population, scheduler
from nx_multiplex_gf.solvers.search.starts import KINDS
from nx_multiplex_gf.solvers.search.state import Search
from nx_multiplex_gf.solvers.settings import DEFAULT_DT, Settings

REAL = ["3sources", "bbc", "citeseer", "cora", "wikipedia", "london_transport", "celegans_genetic"]


def weighted_flow(search, workers):
    """The best partition of each adaptive flow, tied and untied, with no refinement."""
    tied, untied = (search.starts.flow(is_tied, workers) for is_tied in (True, False))
    for flow in (tied, untied):
        flow.extend(np.inf, workers)
    problem = search.problem
    return [tied.best[problem.node][problem.vertex_of], untied.best[problem.vertex_of]]


def steps(network, method, seed):
    graph = network.graph()
    options = {"method": method, "resolution": network.gamma, "seed": seed}
    gamma = np.full(len(graph.layers), network.gamma)
    settings = Settings(method, gamma, None, None, DEFAULT_DT["refined"], None, 300, 1e-8, seed)
    effort = scheduler.effort_for(graph._supra, settings._replace(n_runs=8))
    with open_workers(2, NoBar()) as workers:
        new_search = partial(Search, graph._supra, settings, workers)

        def best_of(name):
            search = new_search(effort._replace(kinds=tuple(x for x in KINDS if name in x)))
            for step in effort.steps:
                if step is not population.recombine and not search.converged:
                    step(search)
            return [search.finish().labels]

        flows = weighted_flow(new_search(effort), workers)
        found = [flows, best_of("singletons"), best_of("flow")]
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
