"""Which layers belong together, and which are noise. In doubt, a layer is coupled and counts."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.reshape import with_groups_apart
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray
from nx_multiplex_gf.model_selection import thresholds
from nx_multiplex_gf.model_selection.layer_similarity import Similarity


class LayerGroups(NamedTuple):
    group: IntArray
    """Each layer's group."""
    is_noise: BoolArray
    """The layers that have edges enough to agree with another or with themselves, and do not."""

    @property
    def weights(self) -> FloatArray:
        return np.where(self.is_noise, thresholds.NOISE_WEIGHT, 1.0)

    @property
    def is_trivial(self) -> bool:
        return not (self.group.any() or self.is_noise.any())


class _Pooled(NamedTuple):
    share: float
    error: float

    @property
    def z(self) -> float:
        return self.share / self.error

    def is_far_below(self, other: "_Pooled") -> bool:
        return self.share + thresholds.FAR_BELOW_Z * self.error < other.share / 2


def one_group(n_layers: int) -> LayerGroups:
    return LayerGroups(np.zeros(n_layers, int), np.zeros(n_layers, bool))


def uncouple_groups(supra: Supra, group: IntArray) -> Supra:
    """The network with no coupling between the groups of layers, if there are several."""
    return with_groups_apart(supra, group, supra.coupling.omega) if group.any() else supra


def group_layers(similarity: Similarity) -> LayerGroups:
    """The clearest cluster of layers leads. Another stands apart, or is noise, only on evidence."""
    clusters, result = _clusters(similarity), one_group(len(similarity.share))
    within = [_pooled(similarity, cluster, cluster) for cluster in clusters]
    lead = int(np.argmax([own.z for own in within]))
    if within[lead].z < thresholds.SIMILARITY_Z:
        return result
    for index, (cluster, own) in enumerate(zip(clusters, within, strict=True)):
        across = _pooled(similarity, cluster, clusters[lead])
        if index == lead or not across.is_far_below(within[lead]):
            continue
        if own.z < thresholds.SIMILARITY_Z:
            result.is_noise[cluster] = True
        elif across.is_far_below(own):
            result.group[cluster] = result.group.max() + 1
    return result


def _clusters(similarity: Similarity) -> list[list[int]]:
    """Merge the two clusters that agree most significantly, while any do."""
    weight = similarity.error**-2.0
    total, clusters = weight * similarity.share, [[layer] for layer in range(len(weight))]
    while True:
        z = np.triu(total / np.sqrt(np.where(weight > 0, weight, 1)), 1)
        one, other = np.unravel_index(z.argmax(), z.shape)
        if z[one, other] < thresholds.SIMILARITY_Z:
            return [cluster for cluster in clusters if cluster]
        for sums in (weight, total, weight.T, total.T):
            sums[one], sums[other] = sums[one] + sums[other], 0
        clusters[one], clusters[other] = clusters[one] + clusters[other], []


def _pooled(similarity: Similarity, rows: list[int], columns: list[int]) -> _Pooled:
    """The mean similarity of two clusters, or of one within itself, each pair of layers once."""
    weight = similarity.error[np.ix_(rows, columns)] ** -2.0
    if rows == columns and len(rows) > 1:
        weight = np.triu(weight, 1)
    if not weight.any():
        return _Pooled(0.0, np.inf)
    share = np.average(similarity.share[np.ix_(rows, columns)], weights=weight)
    return _Pooled(float(share), float(weight.sum() ** -0.5))
