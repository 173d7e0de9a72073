"""The E-step: one node's beliefs, given those of its neighbours.

A node-layer pair in community c sends weight to c `contrast` times as readily as to the others,
beyond the share of the strength that c has. Each sign has its own contrast. The log-likelihood is
divided by a dispersion that grows with the degree, as real edges are not independent.

A node weighs only a few candidate communities, and one further column stands for all the rest.
"""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.inference.markov import Chain, new_chain
from nx_multiplex_gf.inference.observations import Observations
from nx_multiplex_gf.inference.tracks import MOST_LABELS
from nx_multiplex_gf.solvers.runtime.jit import inlined, loop, routine
from nx_multiplex_gf.solvers.runtime.simd import prefetch

N_KEPT = 4
"""The communities of each pair that its neighbours hear of."""
_N_OTHERS = 6
"""The candidates beside the communities that a node starts in: those with most of its weight."""
MOST_CANDIDATES = MOST_LABELS + _N_OTHERS
_NEGLIGIBLE = 1e-3
_LEAST_LOG = -60.0


class Parameters(NamedTuple):
    log_contrast: FloatArray
    """By sign."""
    dispersion: float
    """That of independent edges: 1, less the density."""
    correlation: float
    """Between two edges of one pair. It adds this much to the dispersion for each edge."""
    prior: FloatArray
    """Blocks × communities."""
    rate: FloatArray
    """By layer: the probability that a replica draws its community afresh."""
    outlier: float = 0.0
    """The probability that all edges of a replica follow a random community, and not its own."""


class Beliefs(NamedTuple):
    community: np.ndarray
    probability: np.ndarray
    """Both are pairs × `N_KEPT`, the most probable first."""
    volume: FloatArray
    """Blocks × communities × signs × directions: the expected strength of each community."""
    total: FloatArray
    """Blocks × signs × directions."""
    weight: FloatArray
    column: IntArray
    touched: IntArray
    """Room for one node, by community. Between nodes `weight` is 0 and `column` is -1."""


class Evidence(NamedTuple):
    """Replicas × columns × signs, and for `share` × directions."""

    candidates: IntArray
    weight: FloatArray
    share: FloatArray


@inlined
def _add_candidate(beliefs: Beliefs, candidates: IntArray, count: int, community: int) -> int:
    if beliefs.column[community] >= 0:
        return count
    beliefs.column[community], candidates[count] = count, community
    return count + 1


@loop
def _find_candidates(
    data: Observations, beliefs: Beliefs, pairs: IntArray, out: IntArray, only_own: bool | np.bool_
) -> int:
    edges, weight, touched, count, n_touched = data.edges, beliefs.weight, beliefs.touched, 0, 0
    for pair in pairs:
        count = _add_candidate(beliefs, out, count, data.label[pair])
    if only_own:
        return count
    if len(weight) <= count + _N_OTHERS:
        for community in range(len(weight)):
            count = _add_candidate(beliefs, out, count, community)
        return count
    for pair in pairs:
        for entry in range(edges.start[pair], edges.start[pair + 1]):
            other = edges.column[entry]
            community = beliefs.community[other, 0]
            more = abs(edges.value[entry]) * beliefs.probability[other, 0] / data.unit[pair]
            if more > 0:
                touched[n_touched] = community
                n_touched += weight[community] == 0
                weight[community] += more
    for _ in range(_N_OTHERS):
        best = -1
        for community in touched[:n_touched]:
            if beliefs.column[community] < 0 and (best < 0 or weight[community] > weight[best]):
                best = community
        if best >= 0:
            count = _add_candidate(beliefs, out, count, best)
    for community in touched[:n_touched]:
        weight[community] = 0
    return count


@inlined
def _add_weights(data: Observations, beliefs: Beliefs, pair: int, weight: FloatArray) -> None:
    edges = data.edges
    for entry in range(edges.start[pair], edges.start[pair + 1]):
        other, value = edges.column[entry], edges.value[entry]
        for place in range(N_KEPT):
            probability = beliefs.probability[other, place]
            if probability < _NEGLIGIBLE:
                break
            column = beliefs.column[beliefs.community[other, place]]
            if column >= 0:
                weight[column, int(value < 0)] += abs(value) * probability


@inlined
def _add_shares(
    data: Observations, beliefs: Beliefs, pair: int, candidates: IntArray, share: FloatArray
) -> None:
    """Arcs out meet the strength in. The rest have the mean share of the communities left."""
    block, (_, n_signs, n_sides) = data.block[pair], share.shape
    n_rest = max(len(beliefs.weight) - len(candidates), 1)
    for sign in range(n_signs):
        for side in range(n_sides):
            far = n_sides - 1 - side
            own, left = data.strength[pair, sign, far], 1.0
            total = max(beliefs.total[block, sign, far] - own, 1e-300)
            for column in range(len(candidates)):
                share[column, sign, side] = beliefs.volume[block, candidates[column], sign, far]
            for place in range(N_KEPT):
                column = beliefs.column[beliefs.community[pair, place]]
                if column >= 0:
                    share[column, sign, side] -= own * beliefs.probability[pair, place]
            for column in range(len(candidates)):
                share[column, sign, side] = min(max(share[column, sign, side] / total, 0.0), 1.0)
                left -= share[column, sign, side]
            share[len(candidates), sign, side] = max(left, 0.0) / n_rest


@loop
def _prefetch_neighbours(data: Observations, beliefs: Beliefs, pairs: IntArray) -> None:
    """Their beliefs lie all over memory, and waiting for them is much of a sweep."""
    for pair in pairs:
        for other in data.edges.column[data.edges.start[pair] : data.edges.start[pair + 1]]:
            prefetch(beliefs.community, np.int64(other) * N_KEPT)
            prefetch(beliefs.probability, np.int64(other) * N_KEPT)


@routine
def gather(
    data: Observations, beliefs: Beliefs, pairs: IntArray, only_own: bool | np.bool_
) -> Evidence:
    """The weight that the replicas of one node send to each candidate, and what chance expects.

    With `only_own`, the candidates are just the communities that the node starts in.
    """
    _prefetch_neighbours(data, beliefs, pairs)
    candidates = np.empty(MOST_CANDIDATES, np.int64)
    candidates = candidates[: _find_candidates(data, beliefs, pairs, candidates, only_own)]
    _, n_signs, n_sides = data.strength.shape
    weight = np.zeros((len(pairs), len(candidates) + 1, n_signs))
    share = np.empty((len(pairs), len(candidates) + 1, n_signs, n_sides))
    _fill(data, beliefs, pairs, Evidence(candidates, weight, share))
    return Evidence(candidates, weight, share)


@loop
def _fill(data: Observations, beliefs: Beliefs, pairs: IntArray, evidence: Evidence) -> None:
    for t in range(len(pairs)):
        _add_weights(data, beliefs, pairs[t], evidence.weight[t])
        _add_shares(data, beliefs, pairs[t], evidence.candidates, evidence.share[t])
    for community in evidence.candidates:
        beliefs.column[community] = -1


@loop
def remove_feedback(
    data: Observations, model: Parameters, beliefs: Beliefs, pairs: IntArray, evidence: Evidence
) -> None:
    """Count each neighbour as it would be without its edge to this node: a cavity correction.

    An unsure neighbour leans towards the node's own community, and would pass for evidence of it.
    """
    edges = data.edges
    for t in range(len(pairs)):
        for entry in range(edges.start[pairs[t]], edges.start[pairs[t] + 1]):
            other, value = edges.column[entry], edges.value[entry]
            if beliefs.probability[other, 0] < 1 - _NEGLIGIBLE:
                unit = data.unit[other] * dispersion_of(data, model, other)
                pull = model.log_contrast[int(value < 0)] * abs(value) / unit
                _correct_edge(beliefs, (pairs[t], other), value, pull, evidence, t)


@inlined
def _correct_edge(
    beliefs: Beliefs, ends: tuple[int, int], value: float, pull: float, evidence: Evidence, t: int
) -> None:
    total, rest = 0.0, 1.0
    for place in range(N_KEPT):
        total += _without_pull(beliefs, ends, place, pull)
        rest -= beliefs.probability[ends[1], place]
    total += max(rest, 1e-300)
    for place in range(N_KEPT):
        counted = beliefs.probability[ends[1], place]
        change = _without_pull(beliefs, ends, place, pull) / total - counted * (
            counted >= _NEGLIGIBLE
        )
        for column in range(len(evidence.candidates)):
            if evidence.candidates[column] == beliefs.community[ends[1], place]:
                evidence.weight[t, column, int(value < 0)] += abs(value) * change


@inlined
def _without_pull(beliefs: Beliefs, ends: tuple[int, int], place: int, pull: float) -> float:
    """One of the neighbour's probabilities, divided by the factor that the edge gave it."""
    (pair, other), own = ends, 0.0
    for at in range(N_KEPT):
        if beliefs.community[pair, at] == beliefs.community[other, place]:
            own += beliefs.probability[pair, at]
    return beliefs.probability[other, place] * np.exp(
        min(max(-pull * own, _LEAST_LOG), -_LEAST_LOG)
    )


@routine
def chain_of(
    data: Observations, model: Parameters, evidence: Evidence, pairs: IntArray, gap: FloatArray
) -> Chain:
    shape = evidence.weight.shape[:2]
    chain = new_chain(np.zeros(shape), np.empty(shape), np.empty(len(pairs)))
    _fill_chain(data, model, evidence, pairs, gap, chain)
    return chain


@loop
def _fill_chain(
    data: Observations,
    model: Parameters,
    evidence: Evidence,
    pairs: IntArray,
    gap: FloatArray,
    chain: Chain,
) -> None:
    for t in range(len(pairs)):
        block, rate, left = data.block[pairs[t]], model.rate[data.layer[pairs[t]]], 1.0
        chain.rate[t] = rate if gap[t] == 1 else 1 - (1 - rate) ** gap[t]
        for column in range(len(evidence.candidates)):
            chain.prior[t, column] = model.prior[block, evidence.candidates[column]]
            left -= chain.prior[t, column]
        chain.prior[t, -1] = left if left > 1e-9 else 0.0
        _likelihood(data, model, evidence, pairs[t], t, chain.likelihood[t])
        if model.outlier > 0:
            mean = mean_likelihood(chain, t)
            for column in range(len(evidence.candidates) + 1):
                chain.likelihood[t, column] += model.outlier * (mean - chain.likelihood[t, column])


@inlined
def mean_likelihood(chain: Chain, t: int) -> float:
    """Over the prior. Mixing in outliers does not change it."""
    mean = 0.0
    for column in range(chain.prior.shape[1]):
        mean += chain.prior[t, column] * chain.likelihood[t, column]
    return mean


@inlined
def dispersion_of(data: Observations, model: Parameters, pair: int) -> float:
    return model.dispersion + model.correlation * data.n_effective[pair]


@inlined
def _likelihood(
    data: Observations, model: Parameters, evidence: Evidence, pair: int, t: int, out: FloatArray
) -> None:
    _, width, n_signs, n_sides = evidence.share.shape
    for sign in range(n_signs):
        log_contrast = model.log_contrast[sign]
        excess = np.expm1(log_contrast)
        for column in range(width):
            out[column] += log_contrast * evidence.weight[t, column, sign]
            for side in range(n_sides):
                odds = 1 + excess * evidence.share[t, column, sign, side]
                out[column] -= data.strength[pair, sign, side] * np.log(odds)
    largest, scale = -np.inf, 1 / (dispersion_of(data, model, pair) * data.unit[pair])
    for column in range(width):
        largest = max(largest, out[column])
    for column in range(width):
        out[column] = np.exp(max((out[column] - largest) * scale, _LEAST_LOG))


@loop
def store(
    data: Observations, beliefs: Beliefs, pair: int, candidates: IntArray, marginal: FloatArray
) -> float:
    """Keep the pair's likeliest communities. Returns the change in the probability of the first."""
    _count_volume(data, beliefs, pair, -1.0)
    community, probability = beliefs.community[pair], beliefs.probability[pair]
    first, before, after = community[0], probability[0], 0.0
    for place in range(N_KEPT):
        probability[place] = 0
    for column in range(len(candidates)):
        after += marginal[column] * (candidates[column] == first)
        place = N_KEPT
        while place > 0 and marginal[column] > probability[place - 1]:
            place -= 1
            if place + 1 < N_KEPT:
                community[place + 1], probability[place + 1] = community[place], probability[place]
            community[place], probability[place] = candidates[column], marginal[column]
    _count_volume(data, beliefs, pair, 1.0)
    return abs(after - before)


@inlined
def _count_volume(data: Observations, beliefs: Beliefs, pair: int, factor: float) -> None:
    _, n_signs, n_sides = data.strength.shape
    for place in range(N_KEPT):
        volume = beliefs.volume[data.block[pair], beliefs.community[pair, place]]
        for sign in range(n_signs):
            for side in range(n_sides):
                own = data.strength[pair, sign, side]
                volume[sign, side] += factor * own * beliefs.probability[pair, place]
