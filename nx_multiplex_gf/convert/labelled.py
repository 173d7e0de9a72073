"""Matrices that come as DataFrames, whose labels say which nodes they hold."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from nx_multiplex_gf.convert.columns import check_distinct, numbering, positions
from nx_multiplex_gf.convert.frames import as_pandas, is_frame
from nx_multiplex_gf.convert.two_mode import TWO_MODES
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError, warn


def aligned(
    by_layer: Mapping[Hashable, Any], nodes: Sequence[Hashable] | None
) -> tuple[dict[Hashable, Any], Sequence[Hashable] | None]:
    """The matrices with a row and a column for each node, and the nodes if anything names them.

    Without `nodes`, they are the union of the DataFrames' labels.
    """
    by_layer = {layer: _own_frame(each) for layer, each in by_layer.items()}
    _warn_of_headers(by_layer)
    labelled = {
        layer: each.index.tolist() for layer, each in by_layer.items() if _is_labelled(each)
    }
    if nodes is None:
        labelled = _with_numbered(labelled, by_layer)
        _warn_of_disjoint(labelled)
        nodes = list({node: 0 for own in labelled.values() for node in own}) or None
    return {
        layer: _by_label(each, layer, nodes, layer in labelled) if hasattr(each, "loc") else each
        for layer, each in by_layer.items()
    }, nodes


def _with_numbered(
    labelled: Mapping[Hashable, list[Any]], by_layer: Mapping[Hashable, Any]
) -> dict[Hashable, list[Any]]:
    """Rows that count from 0 are labels too, beside other frames that have some of those."""
    known = {node for own in labelled.values() for node in own}
    sizes, found = {len(each) for each in by_layer.values() if hasattr(each, "loc")}, {}
    for layer, frame in by_layer.items():
        if layer in labelled:
            found[layer] = labelled[layer]
        elif hasattr(frame, "loc") and list(frame.columns) == (own := frame.index.tolist()):
            is_default = type(frame.index).__name__ == "RangeIndex"
            is_shared = not known.isdisjoint(own) if known else len(sizes) > 1 and not is_default
            if is_shared and is_default and len(known) == len(own) and known != set(own):
                warn(
                    f"layer {layer!r} has no labels of its own, and is matched with the others by "
                    "position; if its rows are the nodes from 0, give all as nodes= and reindex it"
                )
            elif is_shared:
                found[layer] = own
    return found


def _warn_of_disjoint(labelled: Mapping[Hashable, list[Any]]) -> None:
    times = Counter(node for own in labelled.values() for node in own)
    apart = [layer for layer, own in labelled.items() if all(times[node] == 1 for node in own)]
    if apart and len(labelled) > 1:
        examples = listing([own[0] for own in labelled.values()], 2)
        warn(
            f"layer {listing(apart)} shares no node with any other layer; the labels may differ in "
            f"type or spelling, as {examples}; to match by position, give each .to_numpy()"
        )


def _by_label(frame: Any, layer: Hashable, nodes: Sequence[Hashable] | None, counts: bool) -> Any:
    """A DataFrame with its rows and columns in the order of the nodes, if its labels count."""
    rows, order = frame.index.tolist(), list(frame.index if nodes is None else nodes)
    frame = frame.rename(columns={str(node): node for node in rows if node not in frame.columns})
    is_square = len(rows) == frame.shape[1] and set(rows) == set(frame.columns)
    if not (counts or (is_square and set(rows) == set(order))):
        return frame
    check_distinct(rows, lambda row: f"in layer {layer!r}, the label of row {row}")
    if not is_square:
        remedy = (
            "with nodes = frame.index.union(frame.columns), give "
            "frame.reindex(index=nodes, columns=nodes, fill_value=0)"
        )
        if set(rows).isdisjoint(frame.columns):
            remedy = f"{TWO_MODES}; if they are the same, give frame.set_axis(frame.index, axis=1)"
        raise MultiplexError(f"the rows and columns of layer {layer!r} differ in labels; {remedy}")
    place = numbering(order)
    if others := [node for node in rows if node not in place]:
        remedy = "add them, or leave out nodes="
        if len(others) == len(rows):
            remedy = "to rename them by position, give its .to_numpy()"
        raise MultiplexError(f"layer {layer!r} has {listing(others)}, which nodes lacks; {remedy}")
    cells = frame.to_numpy()
    whole = np.zeros((len(order), len(order)), cells.dtype)
    whole[np.ix_(positions(rows, place), positions(frame.columns, place))] = cells
    return whole


def own_sides(matrix: Any) -> Any:
    """A DataFrame whose rows go by any first column of text; or, if it has no labels, its array."""
    if not is_frame(matrix):
        return matrix
    frame = as_pandas(matrix)
    if frame.size and not _is_labelled(frame) and isinstance(frame.iloc[0, 0], str):
        return frame.set_index(frame.columns[0])
    is_bare = all(name in (at, f"column_{at}") for at, name in enumerate(frame.columns))
    return frame.to_numpy() if is_bare and not _is_labelled(frame) else frame


def _own_frame(matrix: Any) -> Any:
    """A table of a library with no row labels takes them from its text column, or its header."""
    if not is_frame(matrix) or (frame := as_pandas(matrix)) is matrix:
        return matrix
    if frame.shape[1] == len(frame) + 1:
        frame = frame.set_index(frame.columns[0])
        return frame.rename(columns={str(label): label for label in frame.index})
    unnamed = all(name == f"column_{at}" for at, name in enumerate(frame.columns))
    if unnamed or _is_labelled(frame) or frame.shape[1] != len(frame):
        return frame.to_numpy() if unnamed else frame
    return frame.set_axis(frame.columns)


def _warn_of_headers(by_layer: Mapping[Hashable, Any]) -> None:
    """DataFrames with no row labels go by position, whatever their headers say."""
    headers = {
        tuple(frame.columns): layer
        for layer, frame in by_layer.items()
        if is_frame(frame) and not _is_labelled(frame) and set(frame.columns) != set(frame.index)
    }
    if len(headers) > 1:
        warn(
            f"the layers {listing(headers.values(), 2)} have different column labels, and are "
            "matched by position; to go by label, give each as frame.set_axis(frame.columns)"
        )


def _is_labelled(matrix: Any) -> bool:
    """Whether it is a DataFrame whose rows are not simply numbered in order."""
    return hasattr(matrix, "loc") and list(matrix.index) != list(range(len(matrix)))
