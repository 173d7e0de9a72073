"""The edges as the model counts them, for any weights, signs and directions."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.supra import Supra, row_blocks, sum_by
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.solvers.runtime.arrays import Rows, to_rows


class Observations(NamedTuple):
    edges: Rows
    """Each node-layer pair's edges without loops, or its arcs out and then in."""
    strength: FloatArray
    """Pairs × signs × directions: the sums of those absolute weights."""
    unit: FloatArray
    """The weight that counts as one observation of a pair: Σw²/Σw, which is 1 without weights."""
    n_effective: FloatArray
    """The effective number of a pair's edges: its strength in that unit."""
    block: IntArray
    """The block of layers that each pair is in. A block has its own sizes of the communities."""
    layer: IntArray
    label: IntArray
    """The community that each pair starts in."""


def observe(supra: Supra, labels: IntArray) -> tuple[Observations, float]:
    """The observations, and the caller's weight that counts as 1 in them.

    A block is one layer, unless the null model is pooled, or a table of layers × communities would
    be larger than the network.
    """
    arcs = supra.intra
    sides = [arcs, sp.csr_array(arcs.T)] if supra.directed else [arcs]
    scale = max(float(arcs.data.max()), -float(arcs.data.min()))
    strength = np.zeros((supra.n_pairs, 1 + supra.signed, len(sides)))
    squares = np.zeros(supra.n_pairs)
    for direction, side in enumerate(sides):
        sides[direction] = side = _in_single_precision(side, scale)
        squares += _add_strengths(side, strength[:, :, direction])
    edges = to_rows(sp.hstack(sides, format="csr") if supra.directed else sides[0])
    if supra.directed:
        edges.column[:] %= supra.n_pairs
    unit = np.where(squares > 0, squares, 1) / np.where(squares > 0, strength.sum(axis=(1, 2)), 1)
    n_effective = strength.sum(axis=(1, 2)) / unit
    affordable = max((arcs.nnz + supra.n_pairs) // (int(labels.max()) + 1), 1)
    n_blocks = 1 if supra.null_model == "pooled" else min(supra.n_layers, affordable)
    layer = supra.layer_of.astype(np.int64)
    block = layer * n_blocks // supra.n_layers
    return Observations(edges, strength, unit, n_effective, block, layer, labels), scale


def _in_single_precision(matrix: sp.csr_array, scale: float) -> sp.csr_array:
    """Rounded, so that any unit of the weights gives the same numbers. Loops become 0."""
    values = np.empty(matrix.nnz, np.float32)
    for rows, entries, lengths in row_blocks(matrix):
        is_loop = matrix.indices[entries] == np.repeat(np.arange(rows.start, rows.stop), lengths)
        values[entries] = np.where(is_loop, 0, matrix.data[entries] / scale)
    return sp.csr_array((values, matrix.indices, matrix.indptr), matrix.shape)


def _add_strengths(matrix: sp.csr_array, strength: FloatArray) -> FloatArray:
    """Fill in each row's sums by sign, and return its sum of squares."""
    squares = np.zeros(matrix.shape[0])
    for rows, entries, lengths in row_blocks(matrix):
        row = np.repeat(np.arange(len(lengths)), lengths)
        values = matrix.data[entries].astype(float)
        squares[rows] = sum_by(row, values**2, len(lengths))
        for sign in range(strength.shape[1]):
            strength[rows, sign] = sum_by(row, np.maximum((1 - 2 * sign) * values, 0), len(lengths))
    return squares
