"""How well change is found, and whether the probabilities of `posterior` are calibrated.

    python benchmarks/change.py [moves] [peers] [errors] [contacts] [cost]
                                [--seeds N] [--only TEXT] [--plot PNG]

A cell of three figures has the AMI by layer, and the precision and the recall of the moves. A move
is right if that node does move within one layer of it. Figures are means over the seeds.
"""

import argparse
import ctypes
import sys
import warnings
from pathlib import Path

import numpy as np
from changing_groups import CHANGING, are_among, is_right, moves, score
from common import in_new_process, megabytes, print_header, print_row, timed, warm_up
from known_groups import real
from rivals import change as rivals
from sklearn.metrics import roc_auc_score

import nx_multiplex_gf as mx

STATIC = [
    *("3sources", "bbc", "bbcs", "cora", "wikipedia", "lazega", "highschool2012", "workplace2015"),
    *(
        "twitter_politicsuk",
        "twitter_olympics",
        "mfeat_digits",
        "scgem",
        "snareseq_cells",
        "stocks",
    ),
]
CONTACTS = "highschool2012", "highschool2013", "primary_school", "hospital", "workplace2015"
SERIES = "switching series", "noisy switching series"
CURVES = {"assignments": {}, "moves": {}}
"""For the plot: by kind of network, the probabilities and whether each was right."""


def networks(given):
    for name, (makers, floor) in CHANGING.items():
        if given.only in name:
            yield (
                name,
                [(make(seed), seed) for make in makers for seed in range(given.seeds)],
                floor,
            )


def cell(scores, floor):
    ami, precision, recall, n_moves = np.mean(scores, axis=0)
    return f"{ami:.2f}; " + (
        f"{precision:.2f}, {recall:.2f}" if floor[1:] else f"{n_moves:.0f} moves"
    )


def assignments(case, found, post):
    """The confidence of each labelled pair that has an edge, and whether it is right."""
    known = case.is_active.ravel() & (case.truth >= 0)
    return np.array([post.confidence[known], is_right(case.truth[known], found.labels[known])])


def calibration(name, runs):
    """Mean confidence and accuracy, the true share of sure moves, and the ratio of flexibility."""
    placed, moved, expected, true = [], [], 0, 0
    for case, found in runs:
        post, real_moves = mx.posterior(found), moves(case, case.truth)
        listed = post.changes()
        placed.append(assignments(case, found, post))
        are_true = are_among(zip(listed.node, listed.layer, strict=True), real_moves)
        moved.append(np.array([listed.probability, are_true]))
        n_steps = np.maximum(case.is_active.sum(axis=0) - 1, 0)
        expected, true = expected + np.nansum(post.flexibility() * n_steps), true + len(real_moves)
    placed, moved = np.hstack(placed), np.hstack(moved)
    for curves, values in zip(CURVES.values(), (placed, moved), strict=True):
        curves.setdefault("fMRI scans" if "scans" in name else "planted", []).append(values)
    sure = moved[1, moved[0] >= 0.9]
    return *placed.mean(axis=1), sure.mean() if len(sure) else np.nan, expected / (true or np.nan)


def find_moves(given):
    print_header(
        "Network",
        "Call",
        "Found",
        "Floor",
        "Confidence",
        "Accuracy",
        "Sure moves that are true",
        "Flexibility over the truth",
    )
    missed = []
    for name, cases, floor in networks(given):
        for auto in False, True:
            runs = [(case, mx.find_partition(case.graph(), auto=auto, seed=s)) for case, s in cases]
            scores = [score(case, found.labels) for case, found in runs]
            confidence, accuracy, sure, ratio = figures = calibration(name, runs)
            shown = ("–" if np.isnan(x) else f"{x:.2f}" for x in figures)
            wanted = ", ".join(f"{x:.2f}" for x in floor if x) * auto
            print_row(name, "auto" if auto else "default", cell(scores, floor), wanted, *shown)
        means = np.mean(scores, axis=0)
        checks = {
            "floor": all(means[: len(floor)] >= floor) and (len(floor) > 1 or means[3] <= 3),
            "calibration": "scans" in name or not (abs(confidence - accuracy) > 0.05 or sure < 0.9),
            "flexibility": not (name in SERIES or not any(floor)) or abs(ratio - 1) <= 0.2,
        }
        missed += [f"{check} on {name}" for check, holds in checks.items() if not holds]
    print("\nauto=True misses:", "; ".join(missed) or "nothing")
    return not missed


def peers(given):
    print_header("Network", *rivals.PEERS)
    for name, cases, floor in networks(given):
        scores = (
            [score(case, peer(case, seed)) for case, seed in cases]
            for peer in rivals.PEERS.values()
        )
        print_row(name, *(cell(each, floor) for each in scores))
    return True


def rank_errors(given):
    print_header("Network, told its number of groups", "AUC", "Confidence", "Accuracy")
    rows = []
    for name in STATIC:
        case, runs = real(name).plain(), []
        for seed in range(given.seeds):
            found = mx.find_partition(
                case.graph(), len(set(case.groups) - {-1}), auto=True, seed=seed
            )
            confidence, right = placed = assignments(case, found, mx.posterior(found))
            runs.append([roc_auc_score(right, confidence), *placed.mean(axis=1)])
            CURVES["assignments"].setdefault("real, with fixed groups", []).append(placed)
        rows.append(np.mean(runs, axis=0))
        print_row(name, *(f"{x:.2f}" for x in rows[-1]))
    print_row("**Mean**", *(f"{x:.3f}" for x in np.mean(rows, axis=0)))
    return np.mean(rows, axis=0)[0] >= 0.78


def contacts(given):
    print_header("Network", "AMI of auto", "Its moves", "Probable moves after the default call")
    for name in CONTACTS:
        case, rows = real(name).plain(), []
        for seed in range(given.seeds):
            auto, default = (
                mx.find_partition(case.graph(), auto=x, seed=seed) for x in (True, False)
            )
            n_probable = (mx.posterior(default).changes().probability >= 0.5).sum()
            rows.append([case.ami(auto.labels), len(auto.changes()), n_probable])
        print_row(name, *map("{:.{}f}".format, np.mean(rows, axis=0), (3, 0, 0)))
    return True


def measure_cost(n_layers, coupling):
    """The median seconds and the peak MB of the default call, and then of `posterior`."""
    options = {"mixing": 0.5, "degrees": "heavy-tailed", "coupling": coupling, "seed": 0}
    layers = mx.generators.planted_multiplex(100_000, n_layers, 300, **options)[0].to_matrices()

    def measured(call, *arguments):
        ctypes.CDLL(None).malloc_trim(0)  # or memory that is free but resident would hide the peak
        Path("/proc/self/clear_refs").write_text("5")  # resets the peak
        before, (result, seconds) = megabytes("VmRSS"), timed(call, *arguments)
        return result, seconds, megabytes("VmHWM") - before

    rows = []
    for _ in range(4):  # the first loads the kernels
        graph = mx.MultiplexGraph.from_matrices(layers, coupling=coupling)
        found, *default = measured(mx.find_partition, graph)
        rows.append([*default, *measured(mx.posterior, found)[1:]])
    return np.median(rows[1:], axis=0)


def cost(_):
    print_header(
        "100,000 nodes, 300 communities",
        "Default, s",
        "posterior, times that",
        "Default, MB",
        "posterior, times that",
    )
    ratios = []
    for n_layers, coupling in (3, "categorical"), (3, "ordinal"), (10, "ordinal"):
        seconds, memory, *own = in_new_process(measure_cost, n_layers, coupling)
        ratios.append(np.divide(own, [seconds, memory]))
        figures = f"{seconds:.1f}", f"{ratios[-1][0]:.1f}", f"{memory:.0f}", f"{ratios[-1][1]:.1f}"
        print_row(f"{n_layers} {coupling} layers", *figures)
    return bool((np.max(ratios, axis=0) <= [3, 2]).all())


def draw(path):
    """The share that is right, against the probability that was given."""
    import matplotlib.pyplot as plt

    figure, axes = plt.subplots(1, 2, figsize=(8, 4.1), layout="constrained", sharey=True)
    styles = {"planted": "o", "fMRI scans": "s", "real, with fixed groups": "^"}
    for ax, (title, curves) in zip(axes, CURVES.items(), strict=True):
        ax.plot([0, 1], [0, 1], color="#bbbbbb", lw=1)
        for kind, values in curves.items():
            given, right = np.hstack(values)
            bins = np.digitize(given, [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99])
            full = [at for at in np.unique(bins) if (bins == at).sum() >= 30]
            points = np.array([[given[bins == at].mean(), right[bins == at].mean()] for at in full])
            ax.plot(*points.T, marker=styles[kind], label=kind)
        ax.set(title=title.capitalize(), xlabel="probability given")
        ax.spines[["top", "right"]].set_visible(False)
    axes[0].set_ylabel("share that is right")
    figure.legend(
        *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False
    )
    figure.savefig(path, dpi=110)


PARTS = {
    "moves": find_moves,
    "peers": peers,
    "errors": rank_errors,
    "contacts": contacts,
    "cost": cost,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=", ".join(PARTS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", default="", help="the changing networks whose names contain this")
    parser.add_argument("--plot", metavar="PNG", help="draw the calibration of moves and errors")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", mx.MultiplexWarning)
    warm_up()
    outcomes = [PARTS[name](arguments) for name in arguments.parts or PARTS]
    if arguments.plot:
        draw(arguments.plot)
    sys.exit(not all(outcomes))
