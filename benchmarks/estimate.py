"""Accuracy on the labelled networks at the estimated γ and ω, beside that at γ = ω = 1."""

import argparse

from common import load, print_header, print_row
from rivals.quoted import BEST_ACCURACY, LABELLED

import nx_multiplex_gf as mx


def row(name, seed):
    network = load(name)
    graph = network.graph()
    plain = mx.find_partition(graph, omega=1, seed=seed)
    estimate = mx.estimate_parameters(graph, seed=seed)
    found = plain, estimate.partition
    return (
        f"{estimate.resolution:g}",
        f"{estimate.omega:g}",
        estimate.partition.n_communities,
        "yes" if estimate.converged else "no",
        *(f"{mx.accuracy(network.truth, partition.labels):.3f}" for partition in found),
        f"{BEST_ACCURACY[name]:.3f}",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--networks", nargs="+", choices=LABELLED, default=LABELLED)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    accuracies = "At γ = ω = 1", "At the estimate", "Paper's best"
    print_header("Network", "γ", "ω", "Communities", "Converged", *accuracies)
    for name in options.networks:
        print_row(name, *row(name, options.seed))


if __name__ == "__main__":
    main()
