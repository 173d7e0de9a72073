"""Planted networks: groups that change, and the shapes that real data takes."""

from functools import partial

import numpy as np
import scipy.sparse as sp
from common import planted, planted_layer
from known_groups import Case
from sklearn.neighbors import kneighbors_graph


def evolving(n, n_layers, n_communities, mixing, stay, degree, seed, epochs=1, noise=0):
    """Layers, and their labels, in which a node keeps its community with probability `stay`.

    Each of `epochs` runs of layers has a partition of its own. The last `noise` have no structure.
    """
    rng = np.random.default_rng(seed)
    activity = np.minimum(1 + rng.pareto(2.0, n), np.sqrt(n))
    layers, truth, labels = [], [], np.zeros(n, int)
    for layer in range(n_layers):
        keeps = rng.random(n) < (stay if layer % (n_layers // epochs) else 0)
        labels = np.where(keeps, labels, rng.integers(n_communities, size=n))
        u, v = rng.choice(n, size=(2, int(degree * n / 2)), p=activity / activity.sum())
        inward = rng.random(len(u)) >= (mixing if layer < n_layers - noise else 1)
        layers.append(planted_layer(u, v, inward, labels, activity, rng))
        truth.append(labels)
    return layers, np.concatenate(truth)


def _deviating(*arguments):
    network = planted(*arguments)
    return network.layers, network.truth


PLANTED = {
    "slow drift": (lambda seed: evolving(300, 40, 5, 0.65, 0.99, 8, seed), "ordinal", 0.94),
    "drift": (lambda seed: evolving(300, 40, 5, 0.5, 0.95, 8, seed), "ordinal", 0.92),
    "fast drift": (lambda seed: evolving(300, 40, 5, 0.4, 0.85, 10, seed), "ordinal", 0.91),
    "epochs": (lambda seed: evolving(300, 30, 4, 0.5, 1, 8, seed, epochs=3), "ordinal", 0.91),
    "sparse": (lambda seed: evolving(300, 60, 6, 0.3, 0.99, 1.5, seed), "ordinal", 0.92),
    "strays": (lambda seed: _deviating(1000, 6, 8, 0.45, 0.8, seed), "categorical", 0.85),
    "small": (lambda seed: _deviating(3000, 3, 150, 0.4, 0.9, seed), "categorical", 0.94),
    "two kinds": (lambda seed: evolving(1000, 8, 8, 0.5, 1, 8, seed, 2), "categorical", 0.95),
    "noise": (lambda seed: evolving(1000, 10, 8, 0.55, 1, 8, seed, 1, 8), "categorical", 0.72),
}
"""How each is drawn, its coupling, and the AMI that auto=True must reach."""


def drawn(name, seed):
    draw, coupling, _ = PLANTED[name]
    return Case(*draw(seed), coupling, by_layer=True)


def _counts(u, v, n):
    arcs = sp.csr_array((np.ones((u != v).sum()), (u[u != v], v[u != v])), shape=(n, n))
    return sp.csr_array(arcs + arcs.T)


def _edges(u, v, n):
    return sp.csr_array(_counts(u, v, n) > 0, dtype=float)


def _nearest(points, k):
    return _edges(*kneighbors_graph(points, k).nonzero(), len(points))


def correlations(series):
    upper = np.triu(np.corrcoef(series.T), 1)
    return sp.csr_array(upper + upper.T)


def _draw(rng, chance, size, replace=True):
    return rng.choice(len(chance), size, replace, chance / chance.sum())


def events(rng, activity, group, count, mixing):
    """Counts of meetings by activity, all but a share `mixing` within a group."""
    (u, v), inward = _draw(rng, activity, (2, count)), rng.random(count) >= mixing
    for label in np.unique(group[u]):
        at = inward & (group[u] == label)
        v[at] = _draw(rng, activity * (group == label), at.sum())
    return _counts(u, v, len(group))


def _case(layers, truth, coupling="categorical"):
    return Case(layers, np.resize(truth, len(layers) * layers[0].shape[0]), coupling)


def market(seed, n=16, n_groups=4):
    """Correlations of series that all follow one common factor, each with its own loading."""
    rng, truth, layers = np.random.default_rng(seed), np.arange(n) % n_groups, []
    loading = rng.uniform(0.5, 1.5, n)
    for _ in range(10):
        common, sector = rng.normal(size=(60, 1)), rng.normal(size=(60, n_groups))[:, truth]
        layers.append(correlations(common * loading + sector / 2 + rng.normal(size=(60, n))))
    return _case(layers, truth, "ordinal")


def carriers(seed, n=1000):
    """Each layer is a few hubs and their spokes, mostly in one region: no layer has the groups."""
    rng, truth, layers = np.random.default_rng(seed), np.arange(n) % 5, []
    size = 1 + rng.pareto(1.5, n)
    for layer in range(40):
        home = size * (truth == layer % 5)
        hubs = rng.choice(_draw(rng, home, 3, replace=False), 200)
        layers.append(_edges(hubs, _draw(rng, home + 0.03 * size, 200), n))
    return _case(layers, truth)


def teams(seed, n=1500):
    """Layers that are unions of cliques, as projections are: small teams, and larger venues."""
    rng, truth, layers = np.random.default_rng(seed), np.arange(n) % 3, []
    for n_teams, size in ((n // 2, 4), (n // 30, 40)):
        chances = (np.where(truth == team % 3, 1, 0.06) for team in range(n_teams))
        members = np.array([_draw(rng, chance, size, replace=False) for chance in chances])
        layers.append(_edges(np.repeat(members, size), np.tile(members, size).ravel(), n))
    return _case(layers, truth)


def nested(seed, n=1280):
    """Four groups of four groups of four. The truth is the finest."""
    rng, layers = np.random.default_rng(seed), []
    for _ in range(3):
        u = rng.integers(n, size=6 * n)
        width = n // rng.choice([1, 4, 16, 64], size=len(u), p=[0.08, 0.17, 0.3, 0.45])
        layers.append(_edges(u, u // width * width + rng.integers(width), n))
    return _case(layers, np.arange(n) * 64 // n)


def rare(seed):
    """Two nearest-neighbour views of groups of very unequal size; each view confuses two."""
    rng, layers = np.random.default_rng(seed), []
    truth = np.repeat(np.arange(6), (1500, 800, 300, 100, 40, 20))
    for view in range(2):
        centres = 2 * rng.normal(size=(6, 12))
        centres[2 * view + 2] = centres[2 * view + 1]
        layers.append(_nearest(centres[truth] + rng.normal(size=(len(truth), 12)), 15))
    return _case(layers, truth)


def views(seed, n):
    """Two nearest-neighbour views of 15 Gaussian groups of unequal size."""
    rng = np.random.default_rng(seed)
    truth = _draw(rng, rng.lognormal(0, 1, 15), n)
    points = (2 * rng.normal(size=(15, 6))[truth] + rng.normal(size=(n, 6)) for _ in range(2))
    return _case([_nearest(each, 15) for each in points], truth)


def tissue(seed, n=1500):
    """Four bands, which show weakly in the expression, beside the neighbours in space."""
    rng = np.random.default_rng(seed)
    band = (4 * (places := rng.random((n, 2)))[:, 0]).astype(int)
    genes = 0.4 * rng.normal(size=(4, 20))[band] + rng.normal(size=(n, 20))
    return _case([_nearest(genes, 15), _nearest(places, 10)], band)


def turnover(seed, coupling="ordinal", n=600):
    """Three parties whose members each stay for four layers of 24, so the sum shows cohorts."""
    rng = np.random.default_rng(seed)
    party, start = rng.integers(3, size=n), rng.integers(-3, 24, size=n)
    seated = (1.0 * ((start <= t) & (t < start + 4)) for t in range(24))
    return _case([events(rng, there, party, 1500, 0.6) for there in seated], party, coupling)


def meetings(seed, n=200):
    """Each window holds one meeting, mostly of one team."""
    rng, team, layers = np.random.default_rng(seed), np.arange(n) % 8, []
    for _ in range(150):
        there = _draw(rng, np.where(team == rng.integers(8), 1, 0.02), 8, replace=False)
        layers.append(_counts(np.repeat(there, 8), np.tile(there, 8), n))
    return _case(layers, team, "ordinal")


def trickle(seed, n=500):
    """Windows so short that each has 15 events."""
    rng, group = np.random.default_rng(seed), np.arange(n) % 5
    activity = 1 + rng.pareto(2.5, n)
    return _case([events(rng, activity, group, 15, 0.35) for _ in range(200)], group, "ordinal")


def colony(seed, n=120):
    """Dense counts of contacts, in which a few change their task each day."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    activity, task = rng.lognormal(0, 0.6, n), rng.integers(3, size=n)
    for _ in range(30):
        task = np.where(rng.random(n) < 0.015, (task + 1) % 3, task)
        layers.append(events(rng, activity, task, 8000, 0.6))
        truth.append(task)
    return _case(layers, truth, "ordinal")


def schism(seed, n=300):
    """Halfway, one group splits and two others merge."""
    rng, part = np.random.default_rng(seed), np.arange(n) * 6 // n
    truth = [np.maximum(part, 1)] * 6 + [np.minimum(part, 4)] * 6
    return _case([events(rng, np.ones(n), group, 1500, 0.4) for group in truth], truth, "ordinal")


def regimes(seed, n=60, n_layers=12):
    """A market in which some stocks change their sector halfway."""
    rng, layers = np.random.default_rng(seed), []
    loading, before = rng.uniform(0.5, 1.5, n), np.arange(n) % 4
    after = np.where(rng.random(n) < 0.3, rng.integers(4, size=n), before)
    truth = [before] * (n_layers // 2) + [after] * (n_layers // 2)
    for sector in truth:
        shared = rng.normal(size=(100, 1)) * loading + 0.7 * rng.normal(size=(100, 4))[:, sector]
        layers.append(correlations(shared + rng.normal(size=(100, n))))
    return _case(layers, truth, "ordinal")


def shoppers(seed, n=900):
    """People and items of very uneven fame, in layers of very uneven size."""
    rng, taste, layers = np.random.default_rng(seed), np.arange(n) % 6, []
    fame = (1 + rng.pareto(1.2, n)) * (np.arange(n) < n // 5)
    for n_rows in (6000, 1500, 400):
        u, v = rng.choice(np.flatnonzero(fame == 0), n_rows), np.zeros(n_rows, int)
        for label in range(6):
            at = taste[u] == label
            v[at] = _draw(rng, fame * np.where(taste == label, 1, 0.06), at.sum())
        layers.append(_counts(u, v, n))
    return _case(layers, taste)


def trade(seed, n=150):
    """Flows of 30 goods within and between blocs, over many orders of magnitude."""
    rng, bloc, layers = np.random.default_rng(seed), np.arange(n) % 5, []
    size, ease = rng.lognormal(0, 1.5, n), np.where(bloc[:, None] == bloc, 5, 1) - 5 * np.eye(n)
    for _ in range(30):
        flow = np.outer(size * rng.lognormal(0, 2, n), size) * ease * rng.lognormal(0, 1.5, (n, n))
        flow *= flow > np.quantile(flow, 0.9)
        layers.append(sp.csr_array((flow + flow.T) * rng.lognormal(0, 1)))
    return _case(layers, bloc)


def guilds(seed, preference=4, two_mode=True):
    """Log-normal counts of parasites on hosts, in four guilds and six years."""
    rng, layers = np.random.default_rng(seed), []
    guild, is_host = np.arange(80) % 4, np.arange(80) < 24
    mean = np.outer(*(side * rng.lognormal(0, 1, 80) for side in (is_host, ~is_host))) / 10
    mean *= np.where(guild[:, None] == guild, preference, 1)
    for _ in range(6):
        counts = rng.poisson(mean * rng.lognormal(0, 1.5, mean.shape)).astype(float)
        layers.append(sp.csr_array(counts if two_mode else counts + counts.T))
    return _case(layers, guild, "ordinal")


def random_edges(seed, n=300, count=1200):
    rng = np.random.default_rng(seed)
    activity = 1 + rng.pareto(2.5, n)
    layers = [events(rng, activity, np.zeros(n, int), count, 1) for _ in range(3)]
    return _case(layers, np.arange(n) % 4)


def random_weights(seed, n=40):
    halves = np.triu(np.random.default_rng(seed).normal(0.2, 1, (6, n, n)), 1)
    return _case([sp.csr_array(half + half.T) for half in halves], np.arange(n) % 4, "ordinal")


CHANCE = {
    "chance, sparse": random_edges,
    "chance, denser": partial(random_edges, n=80, count=500),
    "chance, two modes": partial(guilds, preference=1),
    "chance, signed": random_weights,
}
"""Networks without communities, whose groups mean nothing."""
SHAPES = {
    "market": (market, 0.8),
    "small market": (partial(market, n=12, n_groups=3), 0.8),
    "wider market": (partial(market, n=48, n_groups=6), 0.8),
    "carriers": (carriers, 0.85),
    "teams": (teams, 0.75),
    "nested": (nested, 0.0),
    "rare": (rare, 0.83),
    "turnover": (turnover, 0.9),
    "turnover, in no order": (partial(turnover, coupling="categorical"), 0.0),
    "meetings": (meetings, 0.9),
    "trickle": (trickle, 0.85),
    "colony": (colony, 0.95),
    "schism": (schism, 0.95),
    "regimes": (regimes, 0.95),
    "shoppers": (shoppers, 0.85),
    "trade": (trade, 0.95),
    "guilds": (guilds, 0.7),
    "guilds, undirected": (partial(guilds, two_mode=False), 0.7),
}
"""How each is drawn, and the AMI that auto=True must reach."""
