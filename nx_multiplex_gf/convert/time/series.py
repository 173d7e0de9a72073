"""From signals over time to a layer of correlations for each window."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.columns import check_distinct, numbering, positions
from nx_multiplex_gf.convert.frames import as_pandas, is_frame
from nx_multiplex_gf.convert.matrices import from_matrices
from nx_multiplex_gf.convert.plain import type_name
from nx_multiplex_gf.convert.record import MultiplexRecord
from nx_multiplex_gf.core.assemble import Options
from nx_multiplex_gf.core.checks import listing, one_of, whole_number
from nx_multiplex_gf.core.coupling_forms import aspects_of
from nx_multiplex_gf.core.errors import MultiplexError, concerning, warn
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.types import BoolArray, FloatArray

_BYTES_PER_ENTRY = 32
_CLOCK = re.compile(r"(?i)t|(time|date)(stamp|time|[ _].*)?|year|month|week|day|index|unnamed: 0")
_CONSTANT = 4 * np.finfo(float).eps
"""Values that differ by this share of their size differ by rounding alone."""


class _Window(NamedTuple):
    rows: FloatArray
    nodes: list[Hashable]
    start: int


def from_time_series(
    series: Any, window: int | None, step: int | None, missing: str, options: Options
) -> MultiplexRecord:
    """See `MultiplexGraph.from_time_series`."""
    if window is not None:
        window = whole_number(window, "window, which counts rows,", least=2)
    elif step is not None:
        raise MultiplexError("step moves a window; give window= too")
    step = window if step is None else whole_number(step, "step, which counts rows,")
    one_of(missing, "missing", ("raise", "drop", "pairwise"))
    if _are_several(series):
        windows, usual = _of_several(series, window, step, options.coupling)
    else:
        windows, usual = _windows(_as_frame(series), window, step), "ordinal"
    index = numbering(node for each in windows.values() for node in each.nodes)
    require_memory(
        _BYTES_PER_ENTRY * len(index) ** 2 * (len(windows) + 1),
        f"correlating {len(index):,} nodes in {len(windows):,} windows",
        "give a longer step= or fewer columns, or see from_features for sparse layers",
    )
    layers, losses = {}, {}
    for label, own in windows.items():
        matrix = _layer(own, label, missing)
        lost = np.isnan(matrix).all(axis=0)
        varies = _varies(own.rows)  # one that is blank or constant throughout has nothing to lose
        if 2 * np.count_nonzero(lost & varies) >= np.count_nonzero(varies):
            losses[label] = np.count_nonzero(lost)
        whole, places = np.zeros((len(index), len(index))), positions(own.nodes, index)
        whole[np.ix_(places, places)] = np.nan_to_num(matrix, copy=False)
        layers[label] = sp.csr_array(whole)
    _warn_of_losses(losses, len(index), missing)
    coupling = usual if options.coupling is None else options.coupling
    return from_matrices(layers, list(index), None, options._replace(coupling=coupling))


def _layer(window: _Window, label: Hashable, missing: str) -> FloatArray:
    """The correlations, with NaN where there is none and on the diagonal."""
    rows, nodes, start = window
    usable = _usable(rows)
    if missing == "raise" and not usable.all():
        raise _fault(rows, usable, nodes, label, start)
    has_gaps = missing == "pairwise" and not np.isfinite(rows).all()
    matrix = _pairwise(rows) if has_gaps else _correlations(rows, usable)
    np.fill_diagonal(matrix, np.nan)
    return matrix


def _are_several(series: Any) -> bool:
    """Whether a mapping holds tables, and not the columns of one."""

    def is_table(value: Any) -> bool:
        if hasattr(value, "ndim") or is_frame(value):
            return is_frame(value) or value.ndim > 1
        items = value.values() if isinstance(value, Mapping) else value
        first = next(iter(items), None) if isinstance(value, Mapping | Sequence) else None
        return isinstance(first, Iterable) and not isinstance(first, str | bytes)

    return isinstance(series, Mapping) and any(map(is_table, series.values()))


def _of_several(
    series: Mapping[Hashable, Any], window: int | None, step: int | None, coupling: Any
) -> tuple[dict[Hashable, _Window], Any]:
    """The windows of all series by their layers' labels, and the coupling that suits them."""
    by_key, widths = {}, {}
    for key, table in series.items():
        with concerning(f"series {key!r}"):
            frame = _as_frame(table)
            by_key[key] = _windows(frame, window, step)
        if not (is_frame(table) or isinstance(table, Mapping)):
            widths[frame.shape[1]] = key
    if len(widths) > 1:
        raise MultiplexError(
            f"the series {listing(widths.values(), 2)} have {listing(widths, 2)} columns and no "
            "labels; rows are times and columns are nodes, and DataFrames are matched by label"
        )
    _warn_of_strangers({key: next(iter(own.values())).nodes for key, own in by_key.items()})
    if window is None:
        return {key: only for key, own in by_key.items() for only in own.values()}, "categorical"
    if coupling is None or aspects_of(coupling):
        _warn_of_other_starts({key: list(own) for key, own in by_key.items()})
    rules = ["categorical", "ordinal"]
    return {(key, at): x for key, own in by_key.items() for at, x in own.items()}, rules


def _warn_of_strangers(nodes: Mapping[Hashable, list[Hashable]]) -> None:
    times = Counter(node for own in nodes.values() for node in own)
    apart = [key for key, own in nodes.items() if all(times[node] == 1 for node in own)]
    if apart and len(nodes) > 1:
        warn(
            f"the series {listing(apart)} shares no column label with any other; to match the "
            "nodes by position, give each .to_numpy()"
        )


def _warn_of_other_starts(starts: Mapping[Hashable, list[Hashable]]) -> None:
    longest = max(starts, key=lambda key: len(starts[key]))
    if others := [key for key, own in starts.items() if own != starts[longest][: len(own)]]:
        warn(
            f"the windows of {listing(others)} start at other times than those of {longest!r}, so "
            "some couplings are missing; to go by position, give each .reset_index(drop=True)"
        )


def _warn_of_losses(losses: Mapping[Hashable, Any], n_nodes: int, missing: str) -> None:
    if losses:
        worst = sorted(losses, key=losses.__getitem__, reverse=True)
        remedy = (
            "missing='pairwise' to use the rows that they have"
            if missing == "drop"
            else "a longer window="
        )
        warn(
            f"in the window {worst[0]!r}, {losses[worst[0]]:,} of {n_nodes:,} nodes have no edges, "
            "as values are missing or constant"
            + (f", and so have some in {listing(worst[1:])}" if worst[1:] else "")
            + f"; give {remedy}"
        )


def _as_frame(series: Any) -> Any:
    import pandas as pd

    if is_frame(series):
        frame = as_pandas(series)
    elif isinstance(series, str | bytes) or not isinstance(series, Iterable) or sp.issparse(series):
        raise TypeError(f"series must be a DataFrame or an array, not {type_name(series)}")
    else:
        try:
            frame = pd.DataFrame(dict(series) if isinstance(series, Mapping) else series)
        except ValueError as error:
            raise MultiplexError(
                f"series must be a table of times by nodes, or a dict of those: {error}"
            ) from None
    check_distinct(frame.columns.tolist(), "the label of column {}".format)
    if frame.shape[1] < 2:
        raise MultiplexError(f"series has the shape {frame.shape}; give a column for each node")
    frame = frame.infer_objects()
    for name, kind in frame.dtypes.items():
        if kind.kind not in "biuf":
            raise MultiplexError(
                f"the column {name!r} holds {kind} values; give a column of numbers for each "
                "node, and any times as the index of a pandas DataFrame"
            )
        if _CLOCK.fullmatch(str(name)) and frame[name].is_monotonic_increasing:
            warn(f"the column {name!r} is taken for a node; if it is the time, use set_index()")
    return frame


def _windows(frame: Any, window: int | None, step: int | None) -> dict[Hashable, _Window]:
    """Each whole window, by the label of its first row. Without a length, it has all rows."""
    if len(frame) < (window or 2):
        need = f"window is {window:,} rows" if window else "a correlation needs 2 rows"
        raise MultiplexError(
            f"{need}, and the series has {len(frame):,}; rows are times, and columns are nodes"
        )
    if window and frame.index.dtype.kind in "Mm" and not frame.index.is_monotonic_increasing:
        warn("the rows are not in the order of time, and are taken as they come; use sort_index()")
    window = window or len(frame)
    rows = range(0, len(frame) - window + 1, step or window)
    labels = frame.index[: rows.stop : rows.step].tolist()
    check_distinct(labels, lambda at: f"the index of row {rows[at]}, which labels a window,")
    values, nodes = frame.to_numpy(float, na_value=np.nan), frame.columns.tolist()
    return {
        label: _Window(values[row : row + window], nodes, row)
        for label, row in zip(labels, rows, strict=True)
    }


def _usable(stretch: FloatArray) -> BoolArray:
    return np.isfinite(stretch).all(axis=0) & _varies(stretch)


def _varies(stretch: FloatArray) -> BoolArray:
    """The columns whose finite values differ."""
    finite, halves = np.isfinite(stretch), stretch / 2
    high, low = (
        halves.max(0, initial=-np.inf, where=finite),
        halves.min(0, initial=np.inf, where=finite),
    )
    return high - low > _CONSTANT * np.maximum(high, -low)


def _fault(
    stretch: FloatArray, usable: BoolArray, nodes: Sequence[Hashable], label: Hashable, start: int
) -> MultiplexError:
    node = int(usable.argmin())
    gaps = np.flatnonzero(~np.isfinite(stretch[:, node]))
    cause, remedy = "is constant", ""
    if len(gaps):
        cause = f"has a missing or infinite value, in row {start + gaps[0]},"
        remedy = "missing='pairwise' to correlate the rows that two nodes both have, or "
    return MultiplexError(
        f"node {nodes[node]!r} {cause} in the window {label!r} (rows {start} to "
        f"{start + len(stretch) - 1}), so it has no correlation there; give {remedy}missing='drop' "
        "to leave such a node without edges in such a window"
    )


def _scaled(columns: FloatArray) -> FloatArray:
    """So that no square overflows or vanishes, as it may in `numpy.corrcoef`."""
    return np.ldexp(columns, -np.frexp(np.fmax.reduce(abs(columns), axis=0))[1])


def _correlations(stretch: FloatArray, usable: BoolArray) -> FloatArray:
    """NaN where there is none."""
    columns = _scaled(stretch[:, usable])
    columns -= columns.mean(axis=0)
    unit = np.full(stretch.shape, np.nan)
    unit[:, usable] = columns / np.linalg.norm(columns, axis=0)
    return np.clip(unit.T @ unit, -1, 1)


def _pairwise(stretch: FloatArray) -> FloatArray:
    import pandas as pd

    columns = _scaled(np.where(np.isfinite(stretch) & _varies(stretch), stretch, np.nan))
    return np.clip(pd.DataFrame(columns).corr().to_numpy(), -1, 1)
