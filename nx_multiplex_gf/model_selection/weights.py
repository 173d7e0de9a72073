"""How much each edge counts.

Weights are rounded, so that a network gives the same numbers, bit for bit, in any unit.
"""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.supra import BLOCK, Supra, compact, row_blocks, with_values
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.model_selection import thresholds


def rounded(values: FloatArray | float) -> FloatArray:
    """The values to about six digits."""
    fraction, exponent = np.frexp(values)
    return np.ldexp(
        np.rint(fraction * 2**thresholds.WEIGHT_BITS), exponent - thresholds.WEIGHT_BITS
    )


def three_digits(value: float) -> float:
    """No estimate is finer, and the user can type it."""
    return float(f"{value:.3g}")


def with_weights(supra: Supra, weights: FloatArray) -> Supra:
    """The same entries with other weights."""
    return replace(supra, intra=with_values(supra.intra, weights))


def entries_by_layer(supra: Supra) -> IntArray:
    return np.diff(supra.intra.indptr[supra.layer_start])


def divide_by_layer_mean(supra: Supra) -> Supra:
    """Each layer in the unit of its own mean weight."""
    mean = supra.layer_strength / np.maximum(entries_by_layer(supra), 1)
    values = np.empty(supra.intra.nnz)
    for rows, own, lengths in row_blocks(supra.intra):
        units = np.repeat(mean[supra.layer_of[rows]], lengths)
        values[own] = rounded(supra.intra.data[own] / units)
    return with_weights(supra, values)


def is_unweighted(supra: Supra) -> bool:
    """Whether all edges of a layer weigh the same, but for their signs."""
    layers = np.split(supra.intra.data, supra.intra.indptr[supra.layer_start[1:-1]])
    return all(
        np.ptp(abs(own)) <= abs(own[0]) / 2**thresholds.WEIGHT_BITS for own in layers if len(own)
    )


def scale_negative_values(values: FloatArray, factor: float | None = None) -> float:
    """Bring the negative edges down to their share, or by a factor, in place. Returns the factor.

    Where the signs weigh the same, as in correlations, their null models cancel and γ has no hold.
    """
    blocks = np.array_split(values, 1 + len(values) // BLOCK)
    if factor is None:
        negative = -sum(np.minimum(block, 0).sum() for block in blocks)
        share = thresholds.NEGATIVE_SHARE * (values.sum() + negative) / negative
        factor = min(three_digits(share), 1.0)
    for block in blocks:
        np.maximum(block, factor * block, out=block)
    return factor


def normalise(supra: Supra) -> Supra:
    return with_weights(supra, normalised_values(supra))


def normalised_values(supra: Supra) -> FloatArray:
    """Each edge divided by √(dᵢdⱼ), so that neither a hub nor a dense layer outweighs the rest."""
    intra, root, values, total = supra.intra, np.sqrt(supra.degree), np.empty(supra.intra.nnz), 0.0
    for rows, entries, lengths in row_blocks(intra):
        scale = np.repeat(root[rows], lengths) * root.take(intra.indices[entries])
        total += abs(np.divide(intra.data[entries], scale, out=values[entries])).sum()
    for _, entries, _ in row_blocks(intra):
        values[entries] = rounded(values[entries] * (len(values) / total))
    return values


def without_constant_diagonal(supra: Supra) -> Supra:
    """The network without the loops of layers in which each node has the same one.

    Such a diagonal, as of correlations, says nothing of communities, yet it adds to every degree.
    """
    loops, is_active = supra.intra.diagonal(), supra.degree > 0
    for layer in np.unique(supra.layer_of[loops != 0]).tolist():
        own = supra.pairs_in(layer)
        values, degrees = loops[own][is_active[own]], supra.degree[own][is_active[own]]
        has_edges = (degrees > abs(values)).any()
        if not (has_edges and np.ptp(values) <= abs(values[0]) / 2**thresholds.WEIGHT_BITS):
            loops[own] = 0
    if not loops.any():
        return supra
    return replace(supra, intra=compact(supra.intra - sp.diags_array(loops)))
