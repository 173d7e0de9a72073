"""Speed and memory, as ratios beside a peer in the same run. Run it on an idle machine.

    python benchmarks/speed.py [real] [hard] [scale] [features] [published] [convert]
                               [read] [events] [threads] [million] [sizes] [plot] [release]

Our time is that of the whole call, from a MultiplexGraph to sets of pairs, with the kernels
compiled. leidenalg's is that of its optimiser alone, without building its graphs.
"""

import sys

import numpy as np
from common import (
    OTHERS,
    PAPER,
    leidenalg_run,
    load,
    print_header,
    print_row,
    product_seconds,
    timed,
    warm_up,
)
from timings import convert, events, features, hard, published, read, scale, sizes, threads

import nx_multiplex_gf as mx

PEER_SECONDS = 5
"""leidenalg makes up to five runs on a network, while they have taken less than this."""


def default_call(network):
    """The median seconds and the lowest Q of both methods at three seeds."""
    seconds, qualities = [], []
    for detect in (mx.mpbtv_communities, mx.dgfm3_communities):
        for seed in range(3):
            graph = network.graph()
            found, taken = timed(detect, graph, resolution=network.gamma, seed=seed)
            seconds.append(taken)
            qualities.append(mx.modularity(graph, found, resolution=network.gamma))
    return np.median(seconds), min(qualities)


def real():
    print_header("Network", "Ours, s", "One leidenalg run, s", "Times leidenalg", "One product, ms")
    for name in [*PAPER, *OTHERS]:
        network, runs = load(name), []
        while len(runs) < 5 and sum(runs) < PEER_SECONDS:
            runs.append(leidenalg_run(network, len(runs))[1])
        ours, peer = default_call(network)[0], np.median(runs)
        floor = f"{1000 * product_seconds(network.layers):.3f}"
        print_row(name, f"{ours:.3f}", f"{peer:.3f}", f"{ours / peer:.2g}", floor)


PARTS = {
    "real": real,
    "plot": sizes.plot,
    "release": hard.beside_release,
    "hard": hard.main,
    "threads": threads.main,
    "million": threads.million,
    "scale": scale.main,
    "features": features.main,
    "published": published.main,
    "convert": convert.main,
    "read": read.main,
    "events": events.main,
    "sizes": sizes.main,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PARTS):
        sys.exit(f"There is no part {', '.join(unknown)}; choose among {', '.join(PARTS)}.")
    warm_up()
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
