"""Sweeps over all nodes: one that updates the beliefs and counts, and one that reads them out."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.inference.beliefs import (
    Beliefs,
    Evidence,
    Parameters,
    chain_of,
    dispersion_of,
    gather,
    mean_likelihood,
    remove_feedback,
    store,
)
from nx_multiplex_gf.inference.markov import (
    Chain,
    around_home,
    change_probability,
    forward_backward,
    likeliest_move,
)
from nx_multiplex_gf.inference.observations import Observations
from nx_multiplex_gf.inference.tracks import Tracks
from nx_multiplex_gf.solvers.runtime.jit import inlined, kernel, loop, routine

EXCESS, EXCESS_BELOW, VARIANCE, CHANGE, OUTLIERS = range(5)
"""The places in `Statistics.sums`."""


class Statistics(NamedTuple):
    """Expected counts, for the M-step. Weights are in units of one observation."""

    inside: FloatArray
    expected: FloatArray
    total: FloatArray
    """By sign: the weight within communities, what chance expects there, and all weight."""
    sizes: FloatArray
    redrawn: FloatArray
    steps: FloatArray
    """By layer."""
    sums: FloatArray


class Marginals(NamedTuple):
    """By node-layer pair. The last four are for the step that arrives there."""

    confidence: FloatArray
    runner_up: IntArray
    change: FloatArray
    change_nearby: FloatArray
    """The probability of a change at this step, or at the one before or after."""
    before: IntArray
    after: IntArray


def new_marginals(size: int) -> Marginals:
    """With no confidence, no change, and -1 for each community."""
    return Marginals(*(np.full(size, first) for first in (0.0, -1, 0.0, 0.0, -1, -1)))


@routine
def _infer(chain: Chain, is_chain: bool) -> tuple[FloatArray, FloatArray]:
    """The marginals, and the probabilities of a fresh draw."""
    marginals, redrawn = np.empty(chain.prior.shape), np.empty(len(chain.rate))
    if is_chain or len(redrawn) == 1:
        forward_backward(chain, marginals, redrawn)
    else:
        around_home(chain, marginals, redrawn)
    return marginals, redrawn


@inlined
def _count_edges(
    data: Observations,
    model: Parameters,
    evidence: Evidence,
    place: tuple[int, int, int],
    probability: float,
    counts: Statistics,
) -> None:
    """Add a pair's edges as if it were in one column's community, with that probability."""
    pair, t, column = place
    block, residual, variance = data.block[pair], 0.0, 0.0
    count = probability / (data.unit[pair] * dispersion_of(data, model, pair))
    counts.sizes[block, evidence.candidates[column]] += probability
    for sign in range(data.strength.shape[1]):
        log_contrast, weight = model.log_contrast[sign], evidence.weight[t, column, sign]
        counts.inside[sign] += count * weight
        residual += log_contrast * weight
        for side in range(data.strength.shape[2]):
            strength, share = data.strength[pair, sign, side], evidence.share[t, column, sign, side]
            counts.expected[sign] += count * strength * share
            counts.total[sign] += count * strength
            own = share / (share + (1 - share) * np.exp(-log_contrast))
            residual -= log_contrast * strength * own
            variance += log_contrast**2 * strength * own * (1 - own)
    residual, variance = residual / data.unit[pair], variance / data.unit[pair]
    share, independent = probability / max(data.n_effective[pair], 1.0), model.dispersion * variance
    counts.sums[EXCESS] += share * (residual**2 - independent)
    counts.sums[EXCESS_BELOW] += share * (2 * min(residual, 0.0) ** 2 - independent)
    counts.sums[VARIANCE] += probability * variance


@loop
def _count_start(
    data: Observations, model: Parameters, evidence: Evidence, pairs: IntArray, counts: Statistics
) -> None:
    for t in range(len(pairs)):
        for column in range(len(evidence.candidates)):
            if evidence.candidates[column] == data.label[pairs[t]]:
                _count_edges(data, model, evidence, (pairs[t], t, column), 1.0, counts)


@kernel
def update(
    data: Observations,
    tracks: Tracks,
    model: Parameters,
    beliefs: Beliefs,
    counts: Statistics,
    span: tuple[int, int, bool],
) -> None:
    """Update a range of tracks in turn; or, at the start, only count them as they are."""
    first_track, last_track, is_start = span
    for track in range(first_track, last_track):
        first, last = tracks.start[track], tracks.start[track + 1]
        pairs, gap = tracks.pairs[first:last], tracks.gap[first:last]
        evidence = gather(data, beliefs, pairs, is_start)
        if is_start:
            _count_start(data, model, evidence, pairs, counts)
            continue
        chain = chain_of(data, model, evidence, pairs, gap)
        marginals, redrawn = _infer(chain, tracks.is_chain)
        for t in range(len(pairs)):
            counts.sums[CHANGE] += store(data, beliefs, pairs[t], evidence.candidates, marginals[t])
            outlier = model.outlier * mean_likelihood(chain, t) if model.outlier > 0 else 0.0
            for column in range(len(evidence.candidates)):
                probability = marginals[t, column]
                if probability > 1e-6:
                    counts.sums[OUTLIERS] += probability * outlier / chain.likelihood[t, column]
                    _count_edges(data, model, evidence, (pairs[t], t, column), probability, counts)
            if t > 0 or (len(pairs) > 1 and not tracks.is_chain):
                counts.redrawn[data.layer[pairs[t]]] += redrawn[t]
                counts.steps[data.layer[pairs[t]]] += gap[t]


@kernel
def read(
    data: Observations,
    tracks: Tracks,
    model: Parameters,
    beliefs: Beliefs,
    out: Marginals,
    span: tuple[int, int],
) -> None:
    for track in range(span[0], span[1]):
        first, last = tracks.start[track], tracks.start[track + 1]
        pairs = tracks.pairs[first:last]
        evidence = gather(data, beliefs, pairs, np.bool_(False))
        remove_feedback(data, model, beliefs, pairs, evidence)
        chain = chain_of(data, model, evidence, pairs, tracks.gap[first:last])
        marginals, candidates = _infer(chain, tracks.is_chain)[0], evidence.candidates
        for t in range(len(pairs)):
            _read_communities(candidates, marginals[t], data.label[pairs[t]], pairs[t], out)
            if t > 0 and tracks.is_chain:
                _read_change(chain, candidates, t, pairs[t], out)


@inlined
def _read_communities(
    candidates: IntArray, marginal: FloatArray, label: int, pair: int, out: Marginals
) -> None:
    own, others, best = 0.0, marginal[-1], 0.0
    for column in range(len(candidates)):
        if candidates[column] == label:
            own = marginal[column]
            continue
        others += marginal[column]
        if marginal[column] > best:
            out.runner_up[pair], best = candidates[column], marginal[column]
    out.confidence[pair] = own / (own + others)  # which mends rounding near 1


@inlined
def _read_change(chain: Chain, candidates: IntArray, t: int, pair: int, out: Marginals) -> None:
    out.change[pair] = change_probability(chain, t - 1, t)
    out.change_nearby[pair] = change_probability(
        chain, max(t - 2, 0), min(t + 1, len(chain.rate) - 1)
    )
    before, after = likeliest_move(chain, t, len(candidates))
    out.before[pair], out.after[pair] = candidates[before], candidates[after]
