"""Matrices whose rows and columns are different nodes, as plants and the bees that visit them."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.columns import check_distinct, numbering, positions
from nx_multiplex_gf.convert.missing import IF_NO_EDGE
from nx_multiplex_gf.core.assemble import EdgeTable, as_arcs, bad_weight
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.memory import require_memory

MODES = ("row", "column")
TWO_MODES = "if the rows and the columns are different nodes, give two_mode=True"
_BYTES_PER_NODE, _BYTES_PER_ENTRY = 700, 120


class Block(NamedTuple):
    """One layer's matrix, and the labels of its rows and of its columns."""

    matrix: Any
    rows: Sequence[Hashable]
    columns: Sequence[Hashable]


def by_position(
    matrices: Sequence[Any], nodes: Sequence[Hashable] | None, layers: Iterable[Hashable]
) -> dict[Hashable, Block]:
    """Matrices with no labels of their own. `nodes` labels the rows and then the columns."""
    shapes = list(dict.fromkeys(matrix.shape for matrix in matrices))
    n_rows, n_columns = map(max, zip(*shapes, strict=True)) if shapes else (0, 0)
    if nodes is not None and len(nodes) != n_rows + n_columns:
        raise MultiplexError(
            f"nodes has {len(nodes)} labels for {n_rows} rows and {n_columns} columns; give those "
            "of the rows, and then those of the columns"
        )
    if len(shapes) > 1:
        warn(
            f"the layers have the shapes {shapes[0]} and {shapes[1]} and no labels, so their rows "
            "and columns are matched by position; give DataFrames to match them by label"
        )
    sides = (range(n_rows), range(n_columns)) if nodes is None else (nodes[:n_rows], nodes[n_rows:])
    return {
        layer: Block(matrix, sides[0][: matrix.shape[0]], sides[1][: matrix.shape[1]])
        for layer, matrix in zip(layers, matrices, strict=True)
    }


def two_mode_table(blocks: Mapping[Hashable, Block]) -> EdgeTable:
    """An arc for each entry. The nodes are `("row", label)`, and then `("column", label)`."""
    n_bytes = sum(
        _BYTES_PER_NODE * sum(each.shape)
        + _BYTES_PER_ENTRY * (each.nnz if sp.issparse(each) else np.count_nonzero(each))
        for each, _, _ in blocks.values()
    )
    require_memory(float(n_bytes), "a network of two modes", "keep only its stronger edges")
    index = numbering(
        (mode, label)
        for at, mode in enumerate(MODES, 1)
        for own in blocks.values()
        for label in own[at]
    )
    arcs = []
    for number, (layer, (matrix, *sides)) in enumerate(blocks.items()):
        if matrix.dtype.kind not in "biuf":
            raise MultiplexError(f"layer {layer!r} holds {matrix.dtype} values; give real numbers")
        entries, ends = sp.coo_array(matrix, dtype=float), []
        for at in np.flatnonzero(np.isnan(entries.data))[:1]:
            edge = sides[0][entries.row[at]], sides[1][entries.col[at]]
            raise bad_weight(edge, layer, np.nan, IF_NO_EDGE)
        for mode, labels, at in zip(MODES, sides, entries.coords, strict=True):
            check_distinct(labels, partial("in layer {!r}, the label of {} {}".format, layer, mode))
            ends.append(positions(((mode, label) for label in labels), index)[at])
        arcs.append((*ends, np.full(entries.nnz, number, np.int32), entries.data))
    source, target, layer_of, weight = map(np.concatenate, zip(*arcs, strict=True))
    return as_arcs(EdgeTable(list(index), list(blocks), source, target, layer_of, weight))


def plain_labels(nodes: Sequence[Any]) -> list[Hashable]:
    """The labels without their modes, if no row has that of a column.

    Otherwise columns that count from 0, as the rows do, count on after those; and any other
    labels become `row 7` and `column 7`.
    """
    rows, columns = ([label for own, label in nodes if own == mode] for mode in MODES)
    if set(rows).isdisjoint(columns):
        return [label for _, label in nodes]
    if all(side == list(range(len(side))) for side in (rows, columns)):
        return list(range(len(nodes)))
    return list(map(with_mode, nodes))


def with_mode(node: Any) -> str:
    return "{} {}".format(*node)
