"""Exact marginals for the replicas of one node, given a likelihood for each replica.

The arrays are replicas × communities. With probability `rate[t]`, replica t draws its community
from `prior[t]`. Otherwise it copies that of the replica before it, or else the node's home.
"""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.solvers.runtime.jit import kernel, loop


class Chain(NamedTuple):
    likelihood: FloatArray
    prior: FloatArray
    rate: FloatArray
    forward: FloatArray
    backward: FloatArray
    scale: FloatArray
    """The sum that each row of `forward` was divided by."""


@kernel
def new_chain(likelihood: FloatArray, prior: FloatArray, rate: FloatArray) -> Chain:
    shape = likelihood.shape
    return Chain(likelihood, prior, rate, np.empty(shape), np.empty(shape), np.empty(len(rate)))


@loop
def forward_backward(chain: Chain, marginals: FloatArray, redrawn: FloatArray) -> None:
    """Fill in the chain, the marginals, and the probability that each replica drew afresh."""
    likelihood, prior, rate, forward, backward, scale = chain
    length, width = likelihood.shape
    for t in range(length):
        scale[t] = 0.0
        for c in range(width):
            ahead = (1 - rate[t]) * forward[t - 1, c] + rate[t] * prior[t, c] if t else prior[t, c]
            forward[t, c] = ahead * likelihood[t, c]
            scale[t] += forward[t, c]
        for c in range(width):
            forward[t, c] /= scale[t]
    for c in range(width):
        backward[length - 1, c] = 1.0
    for t in range(length - 1, -1, -1):
        afresh = 0.0
        for c in range(width):
            marginals[t, c] = forward[t, c] * backward[t, c]
            afresh += prior[t, c] * likelihood[t, c] * backward[t, c]
        redrawn[t] = rate[t] * afresh / scale[t]
        for c in range(width if t else 0):
            kept = (1 - rate[t]) * likelihood[t, c] * backward[t, c] / scale[t]
            backward[t - 1, c] = kept + redrawn[t]


@loop
def change_probability(chain: Chain, first: int, last: int) -> float:
    """That the replicas from `first` to `last` are not all in one community."""
    unchanged = 0.0
    for c in range(chain.prior.shape[1]):
        path = chain.forward[first, c] * chain.backward[last, c]
        for t in range(first + 1, last + 1):
            stays = 1 - chain.rate[t] + chain.rate[t] * chain.prior[t, c]
            path *= stays * chain.likelihood[t, c] / chain.scale[t]
        unchanged += path
    return max(1 - unchanged, 0.0)


@loop
def likeliest_move(chain: Chain, t: int, width: int) -> tuple[int, int]:
    """Among the first `width` communities, the two that replica t most probably moved between."""
    best, before, after = -1.0, 0, 0
    for target in range(width):
        ahead = chain.prior[t, target] * chain.likelihood[t, target] * chain.backward[t, target]
        for source in range(width):
            if source != target and chain.forward[t - 1, source] * ahead > best:
                best, before, after = chain.forward[t - 1, source] * ahead, source, target
    return before, after


@loop
def around_home(chain: Chain, marginals: FloatArray, redrawn: FloatArray) -> None:
    """As `forward_backward`, for replicas in no order. The home has the mean of their priors."""
    likelihood, prior, rate, message, _, afresh = chain
    (length, width), home = likelihood.shape, chain.backward[0]
    for t in range(length):
        afresh[t] = 0.0
        for c in range(width):
            afresh[t] += rate[t] * prior[t, c] * likelihood[t, c]
    largest, total = -np.inf, 0.0
    for c in range(width):
        home[c], mean_prior = 0.0, 0.0
        for t in range(length):
            message[t, c] = (1 - rate[t]) * likelihood[t, c] + afresh[t]
            home[c] += np.log(message[t, c])
            mean_prior += prior[t, c]
        home[c] += np.log(mean_prior)
        largest = max(largest, home[c])
    for c in range(width):
        home[c] = np.exp(home[c] - largest)
        total += home[c]
    for t in range(length):
        others = 0.0  # what the other replicas say of the home, summed
        for c in range(width):
            marginals[t, c] = home[c] / total / message[t, c]
            others += marginals[t, c]
        redrawn[t] = afresh[t] * others
        for c in range(width):
            drawn = (1 - rate[t]) * marginals[t, c] + rate[t] * prior[t, c] * others
            marginals[t, c] = drawn * likelihood[t, c]
