"""Which layers belong together, and which are noise. In doubt, a layer is coupled and counts."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.choice.agreement import Agreement
from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray

NOISE_WEIGHT = 0.1
_SIGNIFICANT = 4.0
"""In standard errors. It is high because many pairs of layers are tried."""


class Groups(NamedTuple):
    group: IntArray
    """Each layer's group."""
    is_noise: BoolArray
    """The layers that have edges enough to agree with another or with themselves, and do not."""

    @property
    def weights(self) -> FloatArray:
        return np.where(self.is_noise, NOISE_WEIGHT, 1.0)


class _Pooled(NamedTuple):
    share: float
    error: float

    @property
    def z(self) -> float:
        return self.share / self.error

    def is_far_below(self, other: "_Pooled") -> bool:
        return self.share + 3 * self.error < other.share / 2


def one_group(n_layers: int) -> Groups:
    return Groups(np.zeros(n_layers, int), np.zeros(n_layers, bool))


def groups_of(agreement: Agreement) -> Groups:
    """The clearest cluster of layers leads. Another stands apart, or is noise, only on evidence."""
    clusters, result = _clusters(agreement), one_group(len(agreement.share))
    within = [_pooled(agreement, cluster, cluster) for cluster in clusters]
    lead = int(np.argmax([own.z for own in within]))
    if within[lead].z < _SIGNIFICANT:
        return result
    for index, (cluster, own) in enumerate(zip(clusters, within, strict=True)):
        across = _pooled(agreement, cluster, clusters[lead])
        if index == lead or not across.is_far_below(within[lead]):
            continue
        if own.z < _SIGNIFICANT:
            result.is_noise[cluster] = True
        elif across.is_far_below(own):
            result.group[cluster] = result.group.max() + 1
    return result


def _clusters(agreement: Agreement) -> list[list[int]]:
    """Merge the two clusters that agree most significantly, while any do."""
    weight = agreement.error**-2.0
    total, clusters = weight * agreement.share, [[layer] for layer in range(len(weight))]
    while True:
        z = np.triu(total / np.sqrt(np.where(weight > 0, weight, 1)), 1)
        one, other = np.unravel_index(z.argmax(), z.shape)
        if z[one, other] < _SIGNIFICANT:
            return [cluster for cluster in clusters if cluster]
        for sums in (weight, total, weight.T, total.T):
            sums[one], sums[other] = sums[one] + sums[other], 0
        clusters[one], clusters[other] = clusters[one] + clusters[other], []


def _pooled(agreement: Agreement, rows: list[int], columns: list[int]) -> _Pooled:
    """The mean agreement of two clusters, or of one within itself, each pair of layers once."""
    weight = agreement.error[np.ix_(rows, columns)] ** -2.0
    if rows == columns and len(rows) > 1:
        weight = np.triu(weight, 1)
    if not weight.any():
        return _Pooled(0.0, np.inf)
    share = np.average(agreement.share[np.ix_(rows, columns)], weights=weight)
    return _Pooled(float(share), float(weight.sum() ** -0.5))
