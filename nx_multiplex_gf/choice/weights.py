"""How much each edge counts.

Weights are rounded, so that a network gives the same numbers, bit for bit, in any unit.
"""

from dataclasses import replace

import numpy as np

from nx_multiplex_gf.core.supra import Supra, with_values
from nx_multiplex_gf.core.types import FloatArray, IntArray

NEGATIVE_SHARE = 1 / 8
_BITS = 20


def rounded(values: FloatArray | float) -> FloatArray:
    """The values to about six digits."""
    fraction, exponent = np.frexp(values)
    return np.ldexp(np.rint(fraction * 2**_BITS), exponent - _BITS)


def three_digits(value: float) -> float:
    """No estimate is finer, and the user can type it."""
    return float(f"{value:.3g}")


def with_weights(supra: Supra, weights: FloatArray) -> Supra:
    """The same entries with other weights."""
    return replace(supra, intra=with_values(supra.intra, weights))


def entries_by_layer(supra: Supra) -> IntArray:
    return np.diff(supra.intra.indptr[supra.layer_start])


def unit_free(supra: Supra) -> Supra:
    """Each layer in the unit of its own mean weight."""
    entries = entries_by_layer(supra)
    mean = supra.layer_strength / np.maximum(entries, 1)
    return with_weights(supra, rounded(supra.intra.data / np.repeat(mean, entries)))


def is_unweighted(supra: Supra) -> bool:
    """Whether all edges of a layer weigh the same, in a network that is `unit_free`."""
    return bool((abs(supra.intra.data) == 1).all())


def negative_factor(supra: Supra) -> float:
    """What brings the negative edges down to their share of the positive weight.

    Where the two weigh the same, as in correlations, their null models cancel and γ has no hold.
    """
    positive, negative = (float(part.strength.sum()) for part in supra.parts)
    return min(three_digits(NEGATIVE_SHARE * positive / negative), 1.0)


def evened(supra: Supra) -> Supra:
    """Each edge divided by √(dᵢdⱼ), so that neither a hub nor a dense layer outweighs the rest."""
    intra, root = supra.intra, np.sqrt(supra.degree)
    weights = intra.data / (np.repeat(root, np.diff(intra.indptr)) * root[intra.indices])
    return with_weights(supra, rounded(weights / abs(weights).mean()))
