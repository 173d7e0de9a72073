"""Time and memory as the network grows, and the cost of a new process. For Linux.

    python benchmarks/speed.py scale

Each case runs in a process of its own, whose peak resident memory is read from /proc.
"""

import ctypes
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import (
    data_dir,
    in_new_process,
    megabytes,
    planted,
    print_header,
    print_row,
    product_seconds,
    timed,
    warm_up,
)
from timings.hard import plm

import nx_multiplex_gf as mx

FIRST_CALL = "import nx_multiplex_gf as mx; mx.mpbtv_communities(mx.datasets.florentine_families())"


def draw(n, n_layers, size):
    """Eight communities, or many of about `size` nodes."""
    if size is None:
        return planted(n, n_layers, 8, 0.4, 0.9).layers
    options = {"mixing": 0.5, "degrees": "heavy-tailed", "seed": 0}
    return mx.generators.planted_multiplex(n, n_layers, n // size, **options)[0].to_matrices()


def measure_planted(n, n_layers, coupling, size):
    """The default call's median seconds, its peak MB above the input, and one product's seconds."""
    warm_up()
    layers, seconds, peaks = draw(n, n_layers, size), [], []
    for seed in range(3):
        graph = mx.MultiplexGraph.from_matrices(layers, coupling=coupling)
        ctypes.CDLL(None).malloc_trim(0)  # or memory that is free but resident would hide the peak
        Path("/proc/self/clear_refs").write_text("5")  # resets the peak
        before = megabytes("VmRSS")
        seconds.append(timed(mx.mpbtv_communities, graph, seed=seed)[1])
        peaks.append(megabytes("VmHWM") - before)
    return np.median(seconds), max(peaks), product_seconds(layers)


def measure_plm(n, n_layers, size):
    """One run's seconds. It needs every coupling listed, which rules out many layers."""
    return plm(mx.MultiplexGraph.from_matrices(draw(n, n_layers, size)), n_runs=1)[0]


def measure_fao():
    graph = mx.read(data_dir() / "edges" / "fao_trade_multiplex.edges", symmetrize="sum")
    return graph, timed(mx.mpbtv_communities, graph, seed=0)[1], megabytes("VmHWM")


def growth():
    print_header(
        "Nodes × layers",
        "Communities",
        "Coupling",
        "Seconds",
        "Growth",
        "MB above input",
        "Growth",
        "One product, ms",
        "PLM, s",
    )
    for coupling, size, sizes in [
        ("categorical", None, [(100_000, 3), (1_000_000, 3)]),
        ("categorical", 333, [(100_000, 3), (1_000_000, 3)]),
        ("categorical", None, [(2000, 20), (2000, 200)]),
        ("ordinal", None, [(2000, 20), (2000, 200)]),
    ]:
        results = [in_new_process(measure_planted, *shape, coupling, size) for shape in sizes]
        for (n, n_layers), (seconds, memory, product) in zip(sizes, results, strict=True):
            cells = (
                f"{seconds:.2f}",
                f"{seconds / results[0][0]:.1f}",
                f"{memory:.0f}",
                f"{memory / results[0][1]:.1f}",
            )
            count = n // size if size else 8
            peer = f"{in_new_process(measure_plm, n, n_layers, size):.1f}" if n_layers == 3 else ""
            floor = f"{1000 * product:.1f}"
            print_row(f"{n:,} × {n_layers}", f"{count:,}", coupling, *cells, floor, peer)


def whole_processes():
    print_header("A new process", "Seconds", "Peak MB")
    graph, seconds, memory = in_new_process(measure_fao)
    name = f"FAO trade, {len(graph.nodes)} nodes × {len(graph.layers)} layers: detection"
    print_row(name, f"{seconds:.2f}", f"{memory:.0f}")
    with tempfile.TemporaryDirectory() as cache:
        options = {
            "env": os.environ | {"NUMBA_CACHE_DIR": cache},
            "check": True,
            "capture_output": True,
        }
        runs = [
            timed(subprocess.run, [sys.executable, "-c", FIRST_CALL], **options)[1]
            for _ in range(6)
        ]
    print_row("Florentine families: import and detection, compiling", f"{runs[0]:.1f}", "")
    print_row("The same, once compiled", f"{np.median(runs[1:]):.2f}", "")


def main():
    growth()
    whole_processes()
