"""What the fitted model says of each node-layer pair, for any network."""

import numpy as np

from nx_multiplex_gf.core.reshape import summed
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import IntArray, Timeline
from nx_multiplex_gf.inference.em import Fit
from nx_multiplex_gf.inference.sweeps import Marginals, new_marginals
from nx_multiplex_gf.inference.tracks import layout_of, make_tracks


def marginals_of(
    supra: Supra, timeline: Timeline | None, labels: IntArray, has_outliers: bool = False
) -> tuple[Marginals, bool]:
    """The marginals of a fit from `labels`, and whether the edges had anything to say."""
    if supra.acts_as_sum:
        by_node = np.empty(supra.n_nodes, np.int64)
        by_node[supra.node_of] = labels
        marginals, is_informed = marginals_of(summed(supra), None, by_node)
        return Marginals._make(values[supra.node_of] for values in marginals), is_informed
    is_active = supra.degree > 0
    if not is_active.any():
        return new_marginals(supra.n_pairs), False
    layout = layout_of(supra, timeline)
    fit = Fit(supra, layout, labels, has_outliers)
    marginals = fit.read(fit.tracks)
    if layout.time is not None:
        _join_cuts(fit, layout.track, marginals)
    if not is_active.all():  # a pair without edges follows its replicas, and has no step
        filled = fit.read(
            make_tracks(layout, np.isin(layout.track, layout.track[~is_active]), labels)
        )
        marginals.confidence[~is_active] = filled.confidence[~is_active]
        marginals.runner_up[~is_active] = filled.runner_up[~is_active]
    if layout.is_fixed:  # one value for a node, and that of its pairs with edges if it has any
        example = np.empty(supra.n_nodes, np.int64)
        example[supra.node_of] = np.arange(supra.n_pairs)
        example[supra.node_of[is_active]] = np.flatnonzero(is_active)
        marginals = Marginals._make(values[example[supra.node_of]] for values in marginals)
    return marginals, fit.has_communities


def _join_cuts(fit: Fit, track: IntArray, marginals: Marginals) -> None:
    """Where a track was cut, its two sides count as independent."""
    first = fit.tracks.start[1:-1]
    before, after = fit.tracks.pairs[first - 1], fit.tracks.pairs[first]
    is_cut = track[before] == track[after]
    before, after = before[is_cut], after[is_cut]
    community, probability = fit.beliefs.community, fit.beliefs.probability
    is_same = community[before, :, None] == community[after, None]
    same = (probability[before, :, None] * probability[after, None] * is_same).sum(axis=(1, 2))
    marginals.change[after] = marginals.change_nearby[after] = np.clip(1 - same, 0, 1)
