"""One model for a cohort, and expression beside space.

python benchmarks/studies.py [cohorts] [tissue] [--seeds N]
"""

import argparse
import sys
import warnings

import numpy as np
from changing_groups import moves, switching
from common import print_header, print_row
from drawn_groups import tissue
from known_groups import real
from rivals.recovery import flattened_leiden

import nx_multiplex_gf as mx

COHORTS = {
    "unequal noise": ([0.1] * 6, [0.3] * 3 + [0.18] * 3),
    "widely unequal noise": ([0.1] * 6, [0.14, 0.18, 0.22, 0.26, 0.3, 0.4]),
    "unequal noise and flexibility": ([0.05] * 3 + [0.15] * 3, [0.18, 0.24, 0.3] * 2),
}
"""Each subject's true flexibility, and the share of its variance that its modules explain."""


def largest_errors(switches, signals, seed):
    """Of the six flexibilities: under one selection, and with γ = ω = 1."""
    cases = [
        switching(*own, 100 + 6 * seed + at)
        for at, own in enumerate(zip(switches, signals, strict=True))
    ]
    truth = [len(moves(case, case.truth)) / case.is_active[1:].size for case in cases]
    graphs = {at: case.graph() for at, case in enumerate(cases)}
    results = (mx.find_partitions(graphs, auto=auto, seed=seed).values() for auto in (True, False))
    return [max(abs(np.subtract([x.flexibility().mean() for x in own], truth))) for own in results]


def cohorts(seeds):
    print_header("Six subjects", "Largest error in flexibility: auto", "Default")
    worst = []
    for name, subjects in COHORTS.items():
        errors = np.array([largest_errors(*subjects, seed) for seed in range(seeds)]).T
        print_row(name, *(f"{own.min():.3f} to {own.max():.3f}" for own in errors))
        worst.append(errors[0].max())
    return worst[0] <= 0.025


def tissues(seeds):
    print_header("Tissue", "auto", "Flattened")
    samples = {f"starmap{at}": [real(f"starmap{at}", "tissue")] * seeds for at in (1, 2, 3)}
    means = []
    for name, cases in (samples | {"planted": list(map(tissue, range(seeds)))}).items():
        scores = [
            [
                case.ami(mx.find_partition(case.graph(), auto=True, seed=seed).labels),
                case.ami(flattened_leiden(case, seed)),
            ]
            for seed, case in enumerate(cases)
        ]
        print_row(name, *(f"{x:.2f}" for x in np.mean(scores, axis=0)))
        means.append(np.mean(scores, axis=0)[0])
    return np.mean(means[:3]) >= 0.6 and means[3] >= 0.85


PARTS = {"cohorts": cohorts, "tissue": tissues}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parser.add_argument("--seeds", type=int, default=3)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", mx.MultiplexWarning)
    outcomes = [PARTS[name](arguments.seeds) for name in arguments.parts or PARTS]
    sys.exit(not all(outcomes))
