"""Time `read` against `pandas.read_csv` on the same edge table.

    python benchmarks/speed.py read

Each measurement is the faster of two calls in a process of its own, after the imports. For Linux.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import in_new_process, megabytes, print_header, print_row, timed

import nx_multiplex_gf as mx

LAYERS = np.array(["work", "lunch", "leisure", "family"])


def write_table(path, n_rows, labels):
    """Random edges of mean degree 10 in each layer, in random order and direction."""
    rng = np.random.default_rng(0)
    n_nodes = max(n_rows // (5 * len(LAYERS)), 2)
    source, target = rng.integers(n_nodes, size=(2, n_rows))
    layer = rng.integers(len(LAYERS), size=n_rows)
    # No edge twice: its two rows would differ in weight, which means a directed layer.
    edge = (np.minimum(source, target) * n_nodes + np.maximum(source, target)) * len(LAYERS) + layer
    table = pd.DataFrame({"source": source, "target": target, "layer": layer})
    table["weight"] = rng.integers(1, 1000, size=n_rows) / 100
    table = table[~pd.Series(edge).duplicated()]
    if labels == "text":
        names = np.array([f"user{node}" for node in range(n_nodes)], object)
        ends = {"source": names[table["source"]], "target": names[table["target"]]}
        table = table.assign(**ends, layer=LAYERS[table["layer"]])
    table.to_csv(path, index=False)


def measure(reader, path):
    """The seconds of one call, and the peak memory of the process in MB."""
    function = {"read": mx.read, "pandas": pd.read_csv}[reader]
    seconds = min(timed(function, path)[1] for _ in range(2))
    return seconds, megabytes("VmHWM")


def main(n_rows=10_000_000):
    print_header(
        "Labels", "Rows", "`read`, s", "`pandas.read_csv`, s", "Ratio", "Peak of `read`, MB"
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for labels in ("integers", "text"):
            for size in (n_rows // 10, n_rows):
                in_new_process(write_table, path, size, labels)
                ours, peak = in_new_process(measure, "read", path)
                theirs, _ = in_new_process(measure, "pandas", path)
                times = f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.1f}"
                print_row(labels, f"{size:,}", *times, f"{peak:,.0f}")
