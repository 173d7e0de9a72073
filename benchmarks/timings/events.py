"""Time from_events against grouping the same events in pandas.

python benchmarks/speed.py events
"""

import numpy as np
import pandas as pd
from common import print_header, print_row, timed

import nx_multiplex_gf as mx

N_NODES, N_WINDOWS, HOUR = 10_000, 100, 3600


def tables(n_events):
    """Unsorted events, with the window that suits their times."""
    rng = np.random.default_rng(0)
    source = rng.integers(N_NODES, size=n_events)
    target = (source + rng.geometric(0.1, n_events)) % N_NODES
    time = rng.integers(N_WINDOWS * HOUR, size=n_events)
    events = pd.DataFrame({"source": source, "target": target, "time": time})
    yield "integers", events, HOUR
    yield "float times", events.assign(time=time / 10), HOUR / 10
    names = np.array([f"n{node}" for node in range(N_NODES)], object)
    dates = pd.to_datetime(time, unit="s", utc=True).tz_convert("Europe/Paris")
    yield (
        "names and dates",
        events.assign(source=names[source], target=names[target], time=dates),
        "1h",
    )


def grouped(events, window):
    time = events["time"]
    start = time.dt.floor(window) if isinstance(window, str) else time // window
    return events.groupby([start, "source", "target"]).size()


def main(n_events=10_000_000, repeats=2):
    print_header("Events", "Ours (s)", "pandas' groupby (s)", "Ratio (at most 3)")
    for kind, events, window in tables(n_events):
        ours, theirs = (
            min(timed(call, events, window)[1] for _ in range(repeats))
            for call in (mx.MultiplexGraph.from_events, grouped)
        )
        print_row(f"{n_events:,}, {kind}", f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}")
