"""The times of a chain's layers, in a form that both Gephi and NetworkX read."""

import datetime
from collections.abc import Sequence
from itertools import pairwise
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.graph.timeline import timeline_of


class Times(NamedTuple):
    format: str
    """GEXF's `timeformat`."""
    by_layer: list[str]
    position: IntArray
    """Of each layer in the chain."""

    def spell(self, first: int, last: int) -> str:
        """The attributes of an element that lasts from one layer to another."""
        return f'start="{self.by_layer[first]}" end="{self.by_layer[last]}"'


def times_of(graph: MultiplexGraph) -> Times | None:
    """None unless the layers are one chain. Labels that are no rising times give positions."""
    line = timeline_of(graph)
    if line is None or len(graph.layers) < 2 or line.chain.any():
        return None
    format, values = _as_times(graph.layers)
    ordered = [values[layer] for layer in np.argsort(line.time)] if values else []
    if not (ordered and all(earlier < later for earlier, later in pairwise(ordered))):
        format, values = "integer", line.time.tolist()
    return Times(format, list(map(str, values)), line.time)


def _as_times(labels: Sequence[Any]) -> tuple[str, list[Any]]:
    """NetworkX refuses the format `dateTime`, so a time of day counts the seconds since 1970."""
    import pandas as pd

    labels = [x.start_time if isinstance(x, pd.Period) else x for x in labels]

    def are(kind: Any) -> bool:
        return all(isinstance(label, kind) for label in labels)

    if are(datetime.timedelta | np.timedelta64):
        return "double", [pd.Timedelta(label).total_seconds() for label in labels]
    if are(Integral):
        return "integer", list(map(int, labels))
    if are(Real):
        return "double", list(map(float, labels))
    if not are(datetime.date | np.datetime64):
        return "", []
    moments = list(map(pd.Timestamp, labels))
    if all(moment == moment.normalize() for moment in moments):
        return "date", [moment.date() for moment in moments]
    return "double", [moment.timestamp() for moment in moments]
