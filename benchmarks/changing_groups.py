"""Chains whose groups change in known ways, and the score of the moves that are found."""

from functools import partial

import numpy as np
import scipy.sparse as sp
from common import data_dir
from drawn_groups import correlations, events, evolving
from known_groups import Case
from rivals.recovery import flattened_leiden
from scipy.optimize import linear_sum_assignment
from scipy.signal import lfilter
from sklearn.neighbors import kneighbors_graph
from sklearn.preprocessing import normalize


def chain(layers, truth):
    return Case(layers, np.ravel(truth), "ordinal", by_layer=True)


def drifting(n, n_groups, mixing, stay, degree, seed):
    return chain(*evolving(n, 20, n_groups, mixing, stay, degree, seed))


def realignment(seed, seats=60, n_terms=24):
    """Agreement in roll calls. Members retire, and halfway the two parties are drawn anew."""
    rng, n = np.random.default_rng(seed), seats
    member, side, terms = np.arange(seats), rng.integers(2, size=seats), []
    for term in range(n_terms):
        new, before = rng.random(seats) < 0.2, side
        member[new], n = n + np.arange(new.sum()), n + new.sum()
        side = np.where(new | (term == n_terms // 2), rng.integers(2, size=seats), side)
        if (side != before)[~new].mean() > 0.5:  # name the parties so that the fewest move
            side = 1 - side
        lean = 0.7 * np.outer(2 * side - 1, rng.normal(size=150)) + rng.normal(size=150)
        votes = np.sign(lean + rng.normal(size=(seats, 150)))
        terms.append((member.copy(), side, (1 + votes @ votes.T / 150) / 2 - np.eye(seats)))
    layers, truth = np.zeros((n_terms, n, n)), np.full((n_terms, n), -1)
    for term, (members, sides, agreement) in enumerate(terms):
        layers[term][np.ix_(members, members)], truth[term, members] = agreement, sides
    return chain(list(map(sp.csr_array, layers)), truth)


def windows(values, truth):
    """Signed correlations in as many windows, side by side, as `truth` has rows."""
    parts = np.split(values[: len(values) // len(truth) * len(truth)], len(truth))
    return chain(list(map(correlations, parts)), truth)


def switching(switch, signal, seed, n=80, n_windows=10, rows=40):
    """Autocorrelated series in four modules. `switch` is the true flexibility."""
    rng, module = np.random.default_rng(seed), [np.arange(n) % 4]
    for _ in range(n_windows - 1):
        module.append((module[-1] + (rng.random(n) < switch) * rng.integers(1, 4, n)) % 4)

    def noise(width):
        return lfilter([0.954], [1, -0.3], rng.normal(size=(n_windows * rows, width)), axis=0)

    followed = np.take_along_axis(noise(4), np.repeat(module, rows, axis=0), axis=1)
    values = signal**0.5 * followed + 0.1**0.5 * noise(1) + (0.9 - signal) ** 0.5 * noise(n)
    return windows(values, np.array(module))


def traded(scan, seed, n_windows=6):
    """A real fMRI scan, in which a fifth of the regions trade their series at each window.

    The groups are the modules of the whole recording, so real change counts as an error.
    """
    path = sorted((data_dir() / "published").rglob("timeseries_aal.csv"))[scan]
    values = np.loadtxt(path, delimiter=",").T
    home = flattened_leiden(windows(values, np.zeros((1, values.shape[1]), int)).plain(), 0)
    rng, rows, order = np.random.default_rng(seed), len(values) // n_windows, np.arange(len(home))
    changed, truth = values.copy(), [home]
    for window in range(1, n_windows):
        some = rng.choice(len(home), len(home) // 5, replace=False)
        order[some] = order[np.roll(some, 1)]
        changed[rows * window :] = values[rows * window :, order]
        truth.append(home[order])
    return windows(changed, np.array(truth))


def new_field(seed, n=400):
    """Counts of meetings. A new group recruits from three unequal ones, and members take breaks."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    group, activity = rng.choice(3, n, p=[0.55, 0.3, 0.15]), rng.lognormal(0, 0.7, n)
    for layer in range(16):
        group = np.where(rng.random(n) < 0.04 * (5 <= layer < 12), 3, group)
        layers.append(events(rng, activity * (rng.random(n) > 0.15), group, 1800, 0.4))
        truth.append(group)
    return chain(layers, truth)


def league(seed, n_divisions=5, size=24):
    """Games, mostly within a division. The three best and worst of each trade places every year."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    skill, order = -np.arange(n_divisions * size) / size, np.arange(n_divisions * size)
    for _ in range(15):
        truth.append(np.argsort(order) // size)
        layers.append(events(rng, np.ones(len(order)), truth[-1], 5 * len(order), 0.25))
        table = order.reshape(n_divisions, size)
        table = np.take_along_axis(
            table, np.argsort(-skill[table] - rng.normal(size=table.shape)), 1
        )
        table[:-1, -3:], table[1:, :3] = table[1:, :3].copy(), table[:-1, -3:].copy()
        order = table.ravel()
    return chain(layers, truth)


def listeners(seed, n_people=450, n_items=150):
    """Arcs from people to items in ten genres. People change their taste, and items keep theirs."""
    rng, n, layers, truth = np.random.default_rng(seed), n_people + n_items, [], []
    genre, fame = np.arange(n) % 10, rng.lognormal(0, 0.8, n_items)
    for _ in range(12):
        redraws = (rng.random(n) < 0.06) & (np.arange(n) < n_people)
        genre = np.where(redraws, rng.integers(10, size=n), genre)
        appeal = fame * np.where(genre[:n_people, None] == genre[n_people:], 12, 1)
        plays = rng.poisson(7 * appeal / appeal.sum(axis=1, keepdims=True))
        layers.append(sp.csr_array(np.pad(1.0 * plays, ((0, n_items), (n_people, 0)))))
        truth.append(genre)
    return chain(layers, truth)


def alliances(seed, n=180):
    """Sparse signed ties. One of four blocs breaks up, and its members join the others in turn."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    bloc = rng.choice(4, n, p=[0.35, 0.3, 0.2, 0.15])
    for layer in range(14):
        leaves = (bloc == 2) & (rng.random(n) < 0.25 * (layer >= 6))
        bloc = np.where(leaves, rng.choice([0, 1, 3], n), bloc)
        sign = np.where((bloc[:, None] == bloc) != (rng.random((n, n)) < 0.15), 1.0, -1.0)
        ties = np.triu(sign * (rng.random((n, n)) < 0.07), 1)
        layers.append(sp.csr_array(ties + ties.T))
        truth.append(bloc)
    return chain(layers, truth)


def reorganisations(seed, n=600):
    """Counts of mails among twelve teams. Staff come and go, and twice a tenth is reassigned."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    team, pace = rng.integers(12, size=n), rng.lognormal(0, 0.5, n)
    first = rng.integers(-12, 14, n)
    for layer in range(18):
        is_moved = rng.random(n) < 0.1 * (layer in (5, 12))
        team = np.where(is_moved, rng.integers(12, size=n), team)
        is_employed = (first <= layer) & (layer < first + 16)
        layers.append(events(rng, pace * is_employed, team, 5 * is_employed.sum(), 0.35))
        truth.append(np.where(is_employed, team, -1))
    return chain(layers, truth)


def flocks(seed, n=240, k=8):
    """Nearest neighbours among birds, which scatter anew each day around five roosts."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    roost = rng.integers(5, size=n)
    for _ in range(16):
        roost = np.where(rng.random(n) < 0.04, rng.integers(5, size=n), roost)
        near = kneighbors_graph(3 * np.eye(5)[roost] + rng.normal(size=(n, 5)), k)
        layers.append(sp.csr_array(near.maximum(near.T)))
        truth.append(roost)
    return chain(layers, truth)


def citations(seed, n=500):
    """Arcs from authors to the well-known. In one year, half of a field turns to another."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    field, fame = rng.integers(6, size=n), rng.pareto(2, n) + 0.2
    for year in range(12):
        field = np.where((field == 0) & (rng.random(n) < 0.5 * (year == 6)), 1, field)
        field = np.where(rng.random(n) < 0.02, rng.integers(6, size=n), field)
        appeal = fame * np.where(field[:, None] == field, 9, 1) * (1 - np.eye(n))
        cites = rng.random((n, n)) < 6 * appeal / appeal.sum(axis=1, keepdims=True)
        layers.append(sp.csr_array(1.0 * cites))
        truth.append(field)
    return chain(layers, truth)


def trade(seed, n=90):
    """Dense flows with heavy tails, between countries of unequal size that rarely change bloc."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    bloc, size = rng.choice(4, n, p=[0.4, 0.25, 0.2, 0.15]), rng.lognormal(0, 1, n)
    for year in range(20):
        bloc = np.where(rng.random(n) < 0.03, rng.integers(4, size=n), bloc)
        flow = np.outer(size, size) * np.where(bloc[:, None] == bloc, 3, 1) * 1.05**year
        flow = np.triu(flow * rng.lognormal(0, 1, (n, n)), 1)
        layers.append(sp.csr_array(flow + flow.T))
        truth.append(bloc)
    return chain(layers, truth)


def herds(seed, n=200):
    """Sightings, of which winter has few. Each spring a sixth of the animals change herd."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    herd, boldness = rng.integers(7, size=n), rng.gamma(3, size=n)
    for season in range(24):
        herd = np.where(rng.random(n) < (season % 4 == 1) / 6, rng.integers(7, size=n), herd)
        layers.append(events(rng, boldness, herd, (150, 900, 1200, 600)[season % 4], 0.3))
        truth.append(herd)
    return chain(layers, truth)


def dialects(seed, n=120):
    """Likeness of vocabulary, in villages that each year may take up another of four dialects."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    dialect, words = rng.choice(4, n, p=[0.4, 0.3, 0.2, 0.1]), rng.dirichlet(np.full(200, 2), 4)
    for _ in range(12):
        dialect = np.where(rng.random(n) < 0.06, rng.integers(4, size=n), dialect)
        spoken = normalize(rng.poisson(rng.uniform(60, 240, (n, 1)) * words[dialect]))
        layers.append(sp.csr_array(np.triu(spoken @ spoken.T, 1)))
        truth.append(dialect)
    return chain([upper + upper.T for upper in layers], truth)


def gardens(seed, n_plants=80, n_insects=240):
    """Overdispersed visits in five guilds. Insects change guild, and each misses some summers."""
    rng, n, layers, truth = np.random.default_rng(seed), n_plants + n_insects, [], []
    guild, abundance = np.arange(n) % 5, rng.lognormal(0, 0.6, n)
    for _ in range(10):
        redraws = (rng.random(n) < 0.08) & (np.arange(n) >= n_plants)
        guild = np.where(redraws, rng.integers(5, size=n), guild)
        insects = abundance[n_plants:] * (rng.random(n_insects) > 0.2)
        rate = np.outer(abundance[:n_plants], insects)
        rate *= np.where(guild[:n_plants, None] == guild[n_plants:], 0.6, 0.04)
        visits = rng.poisson(rate * rng.gamma(0.5, 2, rate.shape))
        layers.append(sp.csr_array(np.pad(1.0 * visits, ((0, n_insects), (n_plants, 0)))))
        truth.append(guild)
    return chain(layers, truth)


def workshops(seed, n=300):
    """Papers, each a clique of three to five authors, mostly from one of six changing fields."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    field = rng.integers(6, size=n)
    for _ in range(14):
        field = np.where(rng.random(n) < 0.05, rng.integers(6, size=n), field)
        wrote = np.zeros((220, n))
        for paper in wrote:
            chance = np.where(field == rng.integers(6), 30, 1)
            paper[rng.choice(n, rng.integers(3, 6), replace=False, p=chance / chance.sum())] = 1
        layers.append(sp.csr_array(wrote.T @ wrote * (1 - np.eye(n))))
        truth.append(field)
    return chain(layers, truth)


def sensors(seed, n=150):
    """The strongest tenth of the correlations among five groups of series, without weights."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    source = rng.integers(5, size=n)
    for _ in range(12):
        source = np.where(rng.random(n) < 0.07, rng.integers(5, size=n), source)
        values = correlations(0.5 * rng.normal(size=(50, 5))[:, source] + rng.normal(size=(50, n)))
        layers.append(1.0 * (values > np.quantile(values.data, 0.9)))
        truth.append(source)
    return chain(layers, truth)


def commuters(seed, n=160):
    """Directed flows to towns by their size. Eight regions, of which one absorbs another."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    region, size = rng.integers(8, size=n), rng.lognormal(0, 0.8, n)
    for year in range(15):
        region = np.where((region == 7) & (rng.random(n) < 0.3 * (year >= 5)), 0, region)
        region = np.where(rng.random(n) < 0.02, rng.integers(7, size=n), region)
        pull = size * np.where(region[:, None] == region, 8, 1) * (1 - np.eye(n))
        flows = rng.poisson(12 * size[:, None] * pull / pull.sum(axis=1, keepdims=True))
        layers.append(sp.csr_array(1.0 * flows))
        truth.append(region)
    return chain(layers, truth)


def forum(seed, n=700):
    """Replies among users of very unequal activity, who stay for a few months and change topic."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    topic, zeal, first = (
        rng.choice(4, n, p=[0.4, 0.3, 0.2, 0.1]),
        rng.pareto(2.5, n) + 0.3,
        rng.integers(-8, 16, n),
    )
    for month in range(16):
        topic = np.where(rng.random(n) < 0.06, rng.integers(4, size=n), topic)
        is_there = (first <= month) & (month < first + 9)
        layers.append(events(rng, zeal * is_there, topic, 5 * is_there.sum(), 0.3))
        truth.append(np.where(is_there, topic, -1))
    return chain(layers, truth)


def friendships(seed, n=280):
    """Pupils name six friends, and keep half of them each term unless they join another set."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    group, named = rng.integers(7, size=n), np.zeros((n, 6), int)
    for term in range(9):
        before, group = group, np.where(rng.random(n) < 0.07, rng.integers(7, size=n), group)
        for pupil, friends in enumerate(named):
            chance = np.where(group == group[pupil], 15.0, 1) * (np.arange(n) != pupil)
            anew = (rng.random(6) < 0.5) | (term == 0) | (group[pupil] != before[pupil])
            chance[friends[~anew]] = 0
            friends[anew] = rng.choice(n, anew.sum(), replace=False, p=chance / chance.sum())
        layers.append(
            sp.csr_array((np.ones(6 * n), (np.arange(6 * n) // 6, named.ravel())), (n, n))
        )
        truth.append(group)
    return chain(layers, truth)


def rotations(seed, n=200):
    """Minutes of contact on five wards. A fifth of the staff pass to the next every four weeks."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    home, rotates, phase = rng.integers(5, size=n), rng.random(n) < 0.2, rng.integers(4, size=n)
    for week in range(18):
        ward = (home + rotates * ((week + phase) // 4)) % 5
        met = sp.triu(events(rng, np.ones(n), ward, 5 * n, 0.35), 1, format="csr")
        met.data = met.data * rng.lognormal(2, 0.8, met.nnz)
        layers.append(sp.csr_array(met + met.T))
        truth.append(ward)
    return chain(layers, truth)


def ratings(seed, n=350):
    """Signed arcs among three camps, which mostly rate their own members up and others down."""
    rng, layers, truth = np.random.default_rng(seed), [], []
    camp, zeal = rng.choice(3, n, p=[0.5, 0.3, 0.2]), rng.lognormal(0, 0.5, n)
    for _ in range(12):
        camp = np.where(rng.random(n) < 0.06, rng.integers(3, size=n), camp)
        rated = (rng.random((n, n)) < 7 / n * zeal[:, None]) & ~np.eye(n, dtype=bool)
        is_up = rng.random((n, n)) < np.where(camp[:, None] == camp, 0.9, 0.25)
        layers.append(sp.csr_array(rated * (2.0 * is_up - 1)))
        truth.append(camp)
    return chain(layers, truth)


NO_FLOOR = 0, 0, 0
CHANGING = {
    "nobody moves": ([partial(drifting, 300, 5, 0.7, 1, 6)], (0.98,)),
    "a few move": ([partial(drifting, 300, 5, 0.5, 0.997, 8)], (0.98, 0.85, 0.75)),
    "steady drift": ([partial(drifting, 300, 5, 0.5, 0.95, 8)], (0.95, 0.93, 0.85)),
    "weak drift": ([partial(drifting, 500, 4, 0.62, 0.9, 6)], (0.70, 0.75, 0.50)),
    "weaker drift": ([partial(drifting, 500, 4, 0.7, 0.9, 6)], (0.55, 0.62, 0.35)),
    "two weak groups": ([partial(drifting, 500, 2, 0.72, 0.95, 6)], (0.45, 0.40, 0.15)),
    "realignment": ([realignment], (0.98, 0.90, 0.90)),
    "steady series": ([partial(switching, 0, 0.3)], (0.99,)),
    "switching series": ([partial(switching, 0.1, 0.3)], (0.97, 0.95, 0.95)),
    "noisy switching series": ([partial(switching, 0.1, 0.18)], (0.90, 0.88, 0.85)),
    "traded scans": ([partial(traded, scan) for scan in range(6)], (0.38, 0.55, 0.25)),
    "new field": ([new_field], NO_FLOOR),
    "league": ([league], NO_FLOOR),
    "listeners": ([listeners], NO_FLOOR),
    "alliances": ([alliances], NO_FLOOR),
    "reorganisations": ([reorganisations], NO_FLOOR),
    "flocks": ([flocks], NO_FLOOR),
    "citations": ([citations], NO_FLOOR),
    "trade": ([trade], NO_FLOOR),
    "herds": ([herds], NO_FLOOR),
    "dialects": ([dialects], NO_FLOOR),
    "gardens": ([gardens], NO_FLOOR),
    "workshops": ([workshops], NO_FLOOR),
    "sensors": ([sensors], NO_FLOOR),
    "commuters": ([commuters], NO_FLOOR),
    "forum": ([forum], NO_FLOOR),
    "friendships": ([friendships], NO_FLOOR),
    "rotations": ([rotations], NO_FLOOR),
    "ratings": ([ratings], NO_FLOOR),
}
"""How each is drawn from a seed, and the AMI, precision and recall that auto=True should reach.
Where nobody moves, it may report three moves. The last three were not in view during the design."""


def moves(case, labels):
    """(node, the first layer in its new community), passing over layers where it has no edge."""
    found, is_active = set(), case.is_active
    for node, path in enumerate(np.reshape(labels, is_active.shape).T):
        layers = np.flatnonzero(is_active[:, node])
        found |= {(node, int(layer)) for layer in layers[1:][np.diff(path[layers]) != 0]}
    return found


def are_among(some, others):
    """For each move, whether that node moves then, or one layer earlier or later."""
    return [any((node, layer + shift) in others for shift in (-1, 0, 1)) for node, layer in some]


def score(case, labels):
    """The AMI by layer, the precision and recall of the moves (1 without any), and their number."""
    found, true = moves(case, labels), moves(case, case.truth)
    shares = (np.mean(are_among(a, b)) if a else 1.0 for a, b in ((found, true), (true, found)))
    return case.ami(labels), *shares, len(found)


def is_right(truth, labels):
    """For each item, whether its community is the one that is matched to its group."""
    counts = sp.coo_array((np.ones(len(truth)), (truth, labels))).toarray()
    groups, communities = linear_sum_assignment(-counts)
    matched = np.full(counts.shape[1], -1)
    matched[communities] = groups
    return matched[labels] == truth
