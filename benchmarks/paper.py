"""Algorithm 1 on the paper's 13 networks, at the paper's parameters, beside its published Q.

python benchmarks/paper.py [NETWORK ...]
"""

import sys

from common import PAPER, load, print_header, print_row, score, timed

import nx_multiplex_gf as mx

SEEDS = range(5)
SLACK = 0.003
HEPATITIS_FLOOR = 0.60  # the published figures lie above an upper bound on Q


def best_of_seeds(name, method):
    network, options = load(name), PAPER[name].published_options(method)
    runs = [timed(mx.find_partition, network.graph(), seed=seed, **options) for seed in SEEDS]
    return max(score(network, found.labels) for found, _ in runs), min(time for _, time in runs)


def main(names):
    print_header("Network", "MPBTV", "Paper", "Seconds", "DGFM3", "Paper", "Seconds", "Reached")
    all_reached = True
    for name in names:
        cells, reached = [], True
        for method in ("mpbtv", "dgfm3"):
            published = getattr(PAPER[name], f"q_{method}")
            ours, seconds = best_of_seeds(name, method)
            reached &= ours >= (HEPATITIS_FLOOR if name == "hepatitis" else published - SLACK)
            cells += [f"{ours:.4f}", f"{published:.3f}", f"{seconds:.2f}"]
        print_row(name, *cells, "yes" if reached else "NO")
        all_reached &= reached
    return all_reached


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:] or PAPER))
