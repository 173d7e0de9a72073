"""Networks whose groups are known: real ones, and planted ones whose groups change."""

from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from common import PAPER, data_dir, load, planted, planted_layer
from sklearn.metrics import adjusted_mutual_info_score

import nx_multiplex_gf as mx

DESIGN = (
    *("3sources", "bbc", "cora", "wikipedia", "beach"),
    *("highschool2013", "leaves100", "senate", "stocks", "twitter_congress"),
)
"""The real networks on which the steps of auto=True were settled."""
HELD_OUT = (
    *("bbcs", "citeseer", "webkb", "acm"),
    *("hospital", "sampson", "snareseq_cells", "twitter_olympics"),
)
WIDE = {
    "sampson": 0.45682,
    "twitter_olympics": 0.78482,
    "twitter_congress": 0.39569,
    "stocks": 0.32076,
}
"""Those with directions or signs, and the Q to reach: the higher of leidenalg's best, which takes
minutes, and of the partition that is found without directions and signs."""


class Case(NamedTuple):
    layers: list
    """Entry (i, j) is the arc from i to j."""
    truth: np.ndarray
    """One label for each pair, and -1 where it is unknown."""
    coupling: str = "categorical"
    by_layer: bool = False
    """Whether the score is the mean over the layers, as it is where groups change."""

    def plain(self):
        """Without negative weights, and with the mean of the two directions."""
        return self._replace(layers=[sp.csr_array(((a + a.T) / 2).maximum(0)) for a in self.layers])

    def graph(self):
        directed = any((a != a.T).nnz for a in self.layers)
        options = {"coupling": self.coupling, "directed": directed, "signed": True}
        return mx.MultiplexGraph.from_matrices(self.layers, **options)

    def modularity(self, labels):
        """Q at γ = ω = 1 for any layers, with none of the package's code."""
        by_layer = labels.reshape(len(self.layers), -1)
        couples = pairwise(by_layer) if self.coupling == "ordinal" else combinations(by_layer, 2)
        same = np.array([one == other for one, other in couples])
        inside, total = 2.0 * same.sum(), 2.0 * same.size
        for layer, label in zip(self.layers, by_layer, strict=True):
            arcs = layer.tocoo()
            inside += arcs.data[label[arcs.row] == label[arcs.col]].sum()
            total += abs(arcs.data).sum()
            for sign in (1, -1):
                if (part := (sign * layer).maximum(0)).sum() > 0:
                    sent, received = (np.bincount(label, part.sum(axis=axis)) for axis in (1, 0))
                    inside -= sign * (sent @ received) / part.sum()
        return inside / total

    def ami(self, labels):
        """Adjusted mutual information, over the labelled pairs that have an edge."""
        degree = np.concatenate([abs(a).sum(axis=0) + abs(a).sum(axis=1) for a in self.layers])
        rows = len(self.layers) if self.by_layer else 1
        scored = (degree > 0) & (self.truth >= 0)
        parts = zip(*(np.reshape(x, (rows, -1)) for x in (self.truth, labels, scored)), strict=True)
        return np.mean([adjusted_mutual_info_score(t[at], found[at]) for t, found, at in parts])


def real(name):
    """A network as it was published."""
    if name in PAPER:
        network = load(name)
        layers, truth, coupling = network.layers, network.truth, "categorical"
    else:
        with np.load(data_dir() / "labelled" / f"{name}.npz") as file:
            content = dict(file)
        n, layers = int(content["n"]), []
        truth, coupling = content["truth"], str(content["coupling"])
        for layer in range(int(content["n_layers"])):
            u, v, weight = (content[key][content["layer"] == layer] for key in ("u", "v", "weight"))
            arcs = sp.csr_array((weight, (u, v)), shape=(n, n), dtype=float)
            layers.append(arcs if content["directed"] else arcs + arcs.T)
    return Case(layers, np.resize(truth, len(layers) * layers[0].shape[0]), coupling)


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


def _strays(*arguments):
    network = planted(*arguments)
    return network.layers, network.truth


PLANTED = {
    "slow drift": (lambda seed: evolving(300, 40, 5, 0.65, 0.99, 8, seed), "ordinal", 0.94),
    "drift": (lambda seed: evolving(300, 40, 5, 0.5, 0.95, 8, seed), "ordinal", 0.92),
    "fast drift": (lambda seed: evolving(300, 40, 5, 0.4, 0.85, 10, seed), "ordinal", 0.91),
    "epochs": (lambda seed: evolving(300, 30, 4, 0.5, 1, 8, seed, epochs=3), "ordinal", 0.91),
    "sparse": (lambda seed: evolving(300, 60, 6, 0.3, 0.99, 1.5, seed), "ordinal", 0.92),
    "strays": (lambda seed: _strays(1000, 6, 8, 0.45, 0.8, seed), "categorical", 0.85),
    "small": (lambda seed: _strays(3000, 3, 150, 0.4, 0.9, seed), "categorical", 0.94),
    "two kinds": (lambda seed: evolving(1000, 8, 8, 0.5, 1, 8, seed, 2), "categorical", 0.95),
    "noise": (lambda seed: evolving(1000, 10, 8, 0.55, 1, 8, seed, 1, 8), "categorical", 0.72),
}
"""How each is drawn, its coupling, and the AMI that auto=True must reach."""


def drawn(name, seed):
    draw, coupling, _ = PLANTED[name]
    return Case(*draw(seed), coupling, by_layer=True)
