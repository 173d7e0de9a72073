"""Random layers of each kind that `significance` has to cope with, with or without groups.

A kind takes a generator, each node's group, and each node's activity. It gives a dense matrix.
"""

import numpy as np

import nx_multiplex_gf as mx

N_NODES, N_GROUPS = 36, 3
MIXING = 0.2
"""Two nodes of different groups meet this often, beside two nodes where there are no groups."""


def affinity(groups):
    """About 1 on average, and exactly 1 everywhere if there is one group."""
    return MIXING + (1 - MIXING) * len(set(groups)) * (groups[:, None] == groups)


def mirrored(matrix):
    return np.triu(matrix, 1) + np.triu(matrix, 1).T


def coins(rng, chance):
    return 1.0 * (rng.random(chance.shape) < chance) * (1 - np.eye(len(chance)))


def shares(activity):
    return np.outer(activity, activity) / activity.sum() ** 2


def plain(rng, groups, activity):
    return mirrored(coins(rng, 0.2 * affinity(groups)))


def hubs(rng, groups, activity):
    """Expected degrees, with the loops that NetworkX's generator makes too."""
    chance = 8 * len(groups) * shares(activity) * affinity(groups)
    return mirrored(coins(rng, chance)) + np.diag(rng.random(len(groups)) < chance.diagonal())


def loops(rng, groups, activity):
    return plain(rng, groups, activity) + np.eye(len(groups))


def dense(rng, groups, activity):
    return mirrored(coins(rng, 0.7 * affinity(groups) ** 0.3))


def bipartite(rng, groups, activity):
    side = np.arange(len(groups)) < len(groups) // 3
    return mirrored(coins(rng, 0.35 * affinity(groups) * (side[:, None] != side)))


def arcs(rng, groups, activity):
    """Some arcs are single, and most are reciprocated."""
    return np.maximum(coins(rng, 0.05 * affinity(groups)), plain(rng, groups, activity))


def signed(rng, groups, activity):
    return plain(rng, groups, activity) * complete_signs(rng, groups, activity)


def complete_signs(rng, groups, activity):
    return mirrored(2 * coins(rng, 0.5 * affinity(groups) ** 0.5) - 1)


def signed_weights(rng, groups, activity):
    """Complete, directed, and normally distributed."""
    matrix = rng.normal((affinity(groups) - 1) / 2)
    return matrix - np.diag(matrix.diagonal())


def weights(rng, groups, activity):
    """Log-normal, and independent of the nodes."""
    return plain(rng, groups, activity) * mirrored(rng.lognormal(0, 1, (len(groups),) * 2))


def counts(rng, groups, activity):
    return mirrored(1.0 * rng.poisson(4000 * shares(activity) * affinity(groups)))


def bursts(rng, groups, activity):
    """Directed counts with a negative binomial distribution."""
    rates = 2000 * shares(activity) * affinity(groups)
    return rng.poisson(rng.gamma(2, rates / 2)) * (1 - np.eye(len(groups)))


def correlations(rng, groups, activity, common=0.0):
    """Of 40 samples."""
    series = rng.normal(size=(len(groups), 40)) + common * rng.normal(size=40)
    if groups.any():
        series += 0.8 * rng.normal(size=(N_GROUPS, 40))[groups]
    return mirrored(np.corrcoef(series))


def common_factor(rng, groups, activity):
    return correlations(rng, groups, activity, common=0.4)


KINDS = {
    "plain": [plain],
    "hubs": [hubs],
    "loops": [loops],
    "dense": [dense],
    "bipartite": [bipartite],
    "reciprocated arcs": [arcs],
    "signed": [signed],
    "complete, ±1": [complete_signs],
    "signed, weighted arcs": [signed_weights],
    "log-normal weights": [weights],
    "uneven counts": [counts],
    "bursty arcs": [bursts],
    "correlations": [correlations],
    "with a common factor": [common_factor],
    "mixed, unaligned": [weights, arcs, signed],
}
"""The layers of a network take these in turn."""


def network(kind, groups, rng):
    """An ordinal chain, with a layer for each row of `groups`. Activity is log-normal."""
    makers, activity = KINDS[kind], rng.lognormal(0, 1, groups.shape[1])
    layers = [makers[at % len(makers)](rng, row, activity) for at, row in enumerate(groups)]
    if len(makers) > 1:
        present = rng.random(groups.shape) < 0.9
        layers = [layer * np.outer(row, row) for layer, row in zip(layers, present, strict=True)]
    return mx.MultiplexGraph.from_matrices(
        layers,
        directed=[bool((layer != layer.T).any()) for layer in layers],
        signed=True,
        aligned=len(makers) == 1,
        coupling="ordinal",
        omega=np.mean([abs(layer[layer != 0]).mean() for layer in layers]),
    )


def groups_for(null, planted, rng):
    """Layers × nodes. Without `planted`, they have all the structure but what `null` tests."""
    n_layers = 6 if null == "layers" else 2
    if null == "edges" and not planted:
        return np.zeros((n_layers, N_NODES), int)
    first = rng.permutation(N_NODES) % N_GROUPS
    rows, share = [], 1.0 if null == "nodes" and not planted else 0.25
    for _ in range(n_layers):
        row = (rows[-1] if planted and rows else first).copy()
        movers = np.flatnonzero(rng.random(N_NODES) < share)
        row[movers] = rng.permutation(row[movers])
        rows.append(row)
    return np.array(rows)
