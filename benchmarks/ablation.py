"""What each rule of model selection is worth: auto=True with that rule switched off or changed.

    python benchmarks/ablation.py [RULE ...] [--seeds 0 1] [--only TEXT] [--jobs N]

A rule is a constant in model_selection/thresholds.py. Each runs on the real and planted networks,
and on networks without structure; those on known counts and labels run with such knowledge.
"Changed" counts the runs with another partition. "AMI" and "Offered" are the mean changes for the
result and for the best of its scales, and with labels the first is that of the accuracy. "Worst" is
the largest mean loss on one network. "Scales" is the mean change in the number of scales offered,
and "Doubts" counts the runs whose doubts differ in number. "Time" is a ratio of processor time.

The rules are private, so this reaches into the package. A step is run again only if its input or a
constant that it read has changed, which makes a rule cost a fraction of a full run.
"""

import argparse
import dataclasses
import math
import time
import warnings
import zlib
from collections import defaultdict
from contextlib import nullcontext
from functools import partial, wraps
from multiprocessing import get_context
from types import ModuleType
from unittest.mock import patch

import numpy as np
import scipy.sparse as sp
from common import print_header, print_row, warm_up
from drawn_groups import CHANCE, PLANTED, SHAPES, drawn, nested, regimes, views
from known_groups import REAL, WIDE, real
from threadpoolctl import threadpool_limits

import nx_multiplex_gf as mx
from nx_multiplex_gf.core.progress import NoBar
from nx_multiplex_gf.model_selection import comparison, coupling, select, thresholds, validated
from nx_multiplex_gf.model_selection.cross_validation import CrossValidation
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.search.strategies import Solver

OFF = math.inf
RULES = {
    "auto": {
        "N_FOLDS": [3],
        "CLEAR_ARI": [OFF, 0.6],
        "NARROWEST_SCALE": [0],
        "DENSE": [OFF, 1 / 2],
        "FITTING_ROUNDS": [1],
        "STRUCTURE_Z": [-OFF, 8],
        "STABLE_ARI": [-OFF, OFF],
        "NEGATIVE_SHARE": [OFF],
        "MARGIN": [1, OFF],
        "CHANGE_Z": [OFF, 2],
        "TEMPORAL_CHANGE_Z": [-OFF, 4],
        "AGGREGATE_DOMINATES": [OFF],
        "AGGREGATE_WORTH_A_LOOK": [OFF],
        "LONG_STEP": [0],
        "PLATEAU": [0],
        "LEAST_INFORMATION": [0.5],
        "FLAT": [0],
        "WIDEST_GAP": [OFF],
        "WIDEST_WEAK_GAP": [OFF],
        "TOLERANCE": [0, 0.5],
        "ABOUT_AS_GOOD": [OFF],
        "MERGER_ARI": [0],
        "MOST_SCALES": [3],
        "LOOSE_COUPLING": [1],
        "CLUSTERED": [OFF],
        "SIMILARITY_Z": [OFF],
        "NOISE_WEIGHT": [1],
        "ENTROPY_RATIO": [1e9],
    },
    "count": {
        "WIDEST_GAP_AT_COUNT": [1.5 * math.log(1.5)],
        "SCORE_FLOOR": [1e-12],
        "TINY_COMMUNITY": [1e-9, 0.1],
        "COUNT_POWER": [0, 1, 4],
        "RESOLUTION_RAISE": [1],
    },
    "labels": {"TOO_FINE": [2], "LABEL_ERRORS_WITH_COUNT": [0, 2, OFF]},
    "large": {
        "FEWEST_FOLDS": [4],
        "LARGE_FOLD": [1, OFF],
        "FEWEST_PAIRS_IF_LARGE": [0],
        "SUBCOMMUNITIES_EACH": [0, OFF],
        "LARGEST_SAMPLE": [0],
        "SAMPLE_NODES_PER_COMMUNITY": [0],
    },
}
"""By the kind of run, each constant and the values that it is tried at."""

_reads, _seconds = [], []


class _Traced(ModuleType):
    def __getattribute__(self, name):
        value = super().__getattribute__(name)
        if name.isupper():
            _note({name: value})
        return value


def _note(constants):
    for read in _reads:
        read.update(constants)


def _digest(value):
    """Equal for equal input."""
    if isinstance(value, np.ndarray):
        return value.shape, zlib.crc32(np.ascontiguousarray(value))
    if sp.issparse(value):
        return _digest((value.data, value.indices, value.indptr))
    if dataclasses.is_dataclass(value):
        return _digest([getattr(value, field.name) for field in dataclasses.fields(value)])
    if isinstance(value, tuple | list):
        return tuple(map(_digest, value))
    return None if isinstance(value, Workers) else value


def _remembered(function, memory):
    """`function`, which runs again only for other input or other constants."""

    @wraps(function, updated=())
    def remembering(*arguments):
        entries = memory[function.__name__, _digest(arguments)]
        for read, result, seconds in entries:
            if all(vars(thresholds)[name] == value for name, value in read.items()):
                _note(read)
                _seconds.append(seconds)
                return result
        _reads.append({})
        start, n_before = time.process_time(), len(_seconds)
        result = function(*arguments)
        _seconds[n_before:] = [time.process_time() - start]
        entries.append((_reads.pop(), result, _seconds[-1]))
        return result

    return remembering


def _remember_steps():
    memory, alone = defaultdict(list), Workers(1, NoBar(), None)
    thresholds.__class__ = _Traced
    select.open_workers = lambda *_: nullcontext(alone)
    CrossValidation.release = lambda _: None
    for owner, name in (
        (CrossValidation, "evaluate"),
        (Solver, "solve"),
        (validated, "CrossValidation"),
        (select, "layer_similarity"),
        (coupling, "estimate_omega"),
        (coupling, "measure_clustering"),
        (comparison, "compare_layers"),
        (comparison, "change_z"),
        (comparison, "pooled_score"),
    ):
        setattr(owner, name, _remembered(getattr(owner, name), memory))
    return memory


def _start_worker():
    global _memory
    warnings.simplefilter("ignore", mx.MultiplexWarning)
    threadpool_limits(1)
    warm_up()
    _memory = _remember_steps()


def _real(name, seed):
    return real(name).plain()


def _as_published(name, seed):
    return real(name)


NETWORKS = (
    {name: partial(_real, name) for name in REAL}
    | {f"{name}, as published": partial(_as_published, name) for name in WIDE}
    | {name: partial(drawn, name) for name in PLANTED}
    | {name: make for name, (make, _) in SHAPES.items()}
    | CHANCE
)
LARGE = {
    "views of 16,000": partial(views, n=16_000),
    "views of 24,000": partial(views, n=24_000),
    "nested, 20,480": partial(nested, n=20_480),
    "dense regimes": partial(regimes, n=400),
    "few dense series": partial(regimes, n=160, n_layers=48),
    **{name: partial(_real, name) for name in ("citeseq", "stocks")},
}


def _measure(case, graph, options, ami):
    """The partition's digest, its score, that of the best scale, the doubts, seconds and scales."""
    _seconds.clear()
    found = mx.find_partition(graph, auto=True, n_jobs=1, **options)
    work, known = sum(_seconds), options.get("fixed")
    score = case.right_share(known, found.labels) if known else ami(found.labels)
    scales = () if "n_communities" in options else found.choice.scales
    offered = max((ami(scale.labels) for scale in scales), default=score)
    return hash(_digest(found.labels)), score, offered, len(found.choice.doubts), work, len(scales)


def ablate(task):
    """For one network and seed, the measures as they are (under None), and under each change."""
    told, name, seed, rules = task
    case, options, read = (NETWORKS | LARGE)[name](seed), {"seed": seed}, {}
    if told in ("count", "labels"):
        if case.changes:
            return task, None
        options["n_communities"] = len(set(case.groups) - {-1})
        options["fixed"] = case.some_known(seed) if told == "labels" else None
    _memory.clear()
    measure = partial(
        _measure, case, case.graph(), options, _remembered(lambda x: case.ami(x), _memory)
    )
    _reads[:] = [read]
    results = {None: measure()}
    _reads.clear()
    for rule, value in rules:
        with patch.object(thresholds, rule, value):
            results[rule, value] = measure() if rule in read else results[None]
    return task, results


def show(told, rules, runs):
    """`runs` has the results of each seed, by network."""
    table = {
        change: np.array([[seed[change] for seed in seeds] for seeds in runs.values()])
        for change in [None, *rules]
    }
    base, names = table[None], list(runs)
    is_real = np.isin(names, REAL)
    if is_real.any() and told != "large":
        score, offered = base[is_real].mean(axis=(0, 1))[1:3]
        print(f"\nTold {told}: {score:.3f} on the real networks, and {offered:.3f} offered.")
    runs_in_all = base[..., 0].size
    print_header(
        "Rule",
        "Set to",
        f"Changed, of {runs_in_all}",
        "AMI",
        "Worst",
        "Offered",
        "Scales",
        "Doubts",
        "Time",
    )
    for rule, value in rules:
        change = table[rule, value] - base
        by_network = change[..., 1].mean(axis=1)
        worst = f"{by_network.min():+.2f} {names[by_network.argmin()]}"
        print_row(
            rule,
            f"{value:.3g}",
            np.count_nonzero(change[..., 0]),
            f"{by_network.mean():+.4f}",
            worst if by_network.min() < -0.005 else "",
            f"{change[..., 2].mean():+.4f}",
            f"{change[..., 5].mean():+.2f}",
            np.count_nonzero(change[..., 3]),
            f"{table[rule, value][..., 4].sum() / base[..., 4].sum():.2f}",
        )


def main(given):
    with get_context("spawn").Pool(given.jobs, _start_worker) as pool:
        for told, constants in RULES.items():
            wanted = [rule for rule in constants if rule in (given.rules or constants)]
            rules = [(rule, value) for rule in wanted for value in constants[rule]]
            names = [
                x for x in {"auto": NETWORKS, "large": LARGE}.get(told, REAL) if given.only in x
            ]
            tasks = [(told, x, seed, rules) for x in names for seed in given.seeds if rules]
            runs = defaultdict(list)
            for task, results in pool.imap(ablate, tasks):
                if results:
                    runs[task[1]].append(results)
            if runs:
                show(told, rules, runs)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("rules", nargs="*", help="names of constants; by default all")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1])
    parser.add_argument("--only", default="", help="the networks whose names contain this")
    parser.add_argument("--jobs", type=int, help="processes; by default one for each core")
    main(parser.parse_args())
