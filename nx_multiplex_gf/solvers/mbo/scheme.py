"""The MBO scheme: diffusion in a few eigenvectors, and a threshold, in one pass over the rows."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.jit import inlined, loop
from nx_multiplex_gf.solvers.runtime.simd import WIDTH, argmax_product
from nx_multiplex_gf.solvers.spectral.eigenpairs import Eigenpairs


class Stepping(NamedTuple):
    dt: float
    max_iter: int
    tol: float


class Modes(NamedTuple):
    """Eigenpairs laid out for the flow, and each row's weight in it."""

    values: FloatArray
    tiles: FloatArray
    """Tiles × eigenvectors × 16 rows, so that a tile is scored in registers."""
    mass: FloatArray


class _State(NamedTuple):
    labels: Indices
    sums: FloatArray
    """ΦᵀU, transposed: for each community, the sum of its rows."""
    sizes: IntArray


def as_modes(pairs: Eigenpairs, mass: FloatArray) -> Modes:
    padded = np.pad(pairs.vectors, ((0, 0), (0, -len(mass) % WIDTH)))
    tiles = padded.reshape(len(padded), -1, WIDTH).swapaxes(0, 1).copy()
    return Modes(pairs.values.copy(), tiles, mass)


def flow(
    modes: Modes, k: int, labels: Indices, count: int, stepping: Stepping, stop: BoolArray
) -> Indices:
    """Iterate U ← argmax Φ·exp(ΔtΛ)·Φᵀ·diag(mass)·U, in `k` modes and `count` communities.

    It sets out from `labels`, and overwrites them.
    """
    # A common factor changes no argmax, and this one keeps heavy weights from overflowing.
    decay = np.exp(stepping.dt * (modes.values[:k] - modes.values[0]))
    state = _State(labels, np.zeros((count, len(decay))), np.zeros(count, np.int64))
    _project(modes, state)
    best_label = np.zeros(WIDTH, np.uint32)
    for _ in range(stepping.max_iter):
        changed = _step(modes, (state.sums * decay).astype(modes.tiles.dtype), state, best_label)
        if changed == 0 or np.sqrt(2 * changed) < stepping.tol or stop[0]:
            break
        # An empty community scores exactly 0, whatever rounding its updates left behind.
        state.sums[state.sizes == 0] = 0
    return labels


@inlined
def _count_row(modes: Modes, state: _State, row: int, sign: int) -> None:
    tile, lane = np.uint64(row // WIDTH), np.uint64(row % WIDTH)
    label, weight = state.labels[row], sign * modes.mass[row]
    state.sizes[label] += sign
    for mode in range(state.sums.shape[1]):
        state.sums[label, mode] += weight * modes.tiles[tile, mode, lane]


@loop
def _project(modes: Modes, state: _State) -> None:
    for row in range(len(state.labels)):
        _count_row(modes, state, row, 1)


@loop
def _step(modes: Modes, coefficients: FloatArray, state: _State, best_label: Indices) -> int:
    """Relabel every row, update ΦᵀU for those that changed, and count them."""
    labels, changed = state.labels, 0
    for tile in range(len(modes.tiles)):
        argmax_product(best_label, coefficients, modes.tiles[tile])
        own = labels[tile * WIDTH : (tile + 1) * WIDTH]  # the last tile may be short
        for lane in range(len(own)):
            if own[lane] != best_label[lane]:
                _count_row(modes, state, tile * WIDTH + lane, -1)
                own[lane] = best_label[lane]
                _count_row(modes, state, tile * WIDTH + lane, 1)
                changed += 1
    return changed
