"""Networks whose groups are known: the real ones, and how a result is scored against them."""

from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from common import PAPER, data_dir, load
from sklearn.metrics import adjusted_mutual_info_score

import nx_multiplex_gf as mx

REAL = [
    *("3sources", "bbc", "bbcs", "citeseer", "cora", "webkb", "wikipedia", "beach", "acm"),
    *("airlines", "aminer", "brain_fmri", "brazil_chamber", "citeseq", "college_football", "dblp"),
    *("freebase_movies", "highschool2012", "highschool2013", "hospital", "imdb", "lazega"),
    *("leaves100", "mfeat_digits", "primary_school", "protein_fold", "reuters", "sampson", "scgem"),
    *("senate", "snareseq_cells", "stocks", "twitter_congress", "twitter_olympics"),
    *("twitter_politicsuk", "un_votes", "village60", "workplace2015"),
]
"""All of them were in view when the design of auto=True was settled."""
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
    """Whether the score is the mean over the layers even if no group changes."""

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
        layer_pairs = (
            pairwise(by_layer) if self.coupling == "ordinal" else combinations(by_layer, 2)
        )
        same = np.array([one == other for one, other in layer_pairs])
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

    @property
    def groups(self):
        """Each node's group, or -1 if it has none or has no edge."""
        return np.where(self.is_active.any(axis=0), self._truth.max(axis=0), -1)

    @property
    def changes(self):
        """Whether any node's group differs between layers."""
        return bool(((self._truth >= 0) & (self._truth != self._truth.max(axis=0))).any())

    @property
    def _truth(self):
        return self.truth.reshape(len(self.layers), -1)

    @property
    def is_active(self):
        return np.array([abs(a).sum(axis=0) + abs(a).sum(axis=1) > 0 for a in self.layers])

    def ami(self, labels):
        """Adjusted mutual information, with each labelled node that has an edge counted once.

        Where groups change it is the mean over the layers. Otherwise it is the mean over three
        draws of one copy of each node: counting every copy would flatter fine partitions.
        """
        active, labels = self.is_active, np.reshape(labels, self._truth.shape)
        if self.by_layer or self.changes:
            rows = zip(self._truth, labels, active & (self._truth >= 0), strict=True)
            return np.mean([adjusted_mutual_info_score(t[at], found[at]) for t, found, at in rows])
        nodes, rng = np.flatnonzero(self.groups >= 0), np.random.default_rng(0)
        draws = ((active * (1 + rng.random(active.shape))).argmax(axis=0)[nodes] for _ in range(3))
        truth = self.groups[nodes]
        return np.mean([adjusted_mutual_info_score(truth, labels[d, nodes]) for d in draws])

    def some_known(self, seed, share=0.05):
        """The group of that share of each group's nodes, and of one at least."""
        rng, truth = np.random.default_rng(seed), self.groups
        groups = (np.flatnonzero(truth == group) for group in np.unique(truth[truth >= 0]))
        drawn = (rng.choice(nodes, max(1, round(share * len(nodes))), False) for nodes in groups)
        return {int(node): int(truth[node]) for nodes in drawn for node in nodes}

    def right_share(self, known, labels):
        """The share of the other labelled nodes that are with known nodes of their own group."""
        by_node = labels.reshape(self._truth.shape).T
        usual, truth = np.array([np.bincount(copies).argmax() for copies in by_node]), self.groups
        named = {usual[node]: group for node, group in known.items()}
        asked = truth >= 0
        asked[list(known)] = False
        return float(np.mean([named.get(label) for label in usual[asked]] == truth[asked]))


def real(name, folder="labelled"):
    """A network as it was published."""
    if name in PAPER:
        network = load(name)
        layers, truth, coupling = network.layers, network.truth, "categorical"
    else:
        with np.load(data_dir() / folder / f"{name}.npz") as file:
            content = dict(file)
        n, layers = int(content["n"]), []
        truth, coupling = content["truth"], str(content["coupling"])
        for layer in range(int(content["n_layers"])):
            u, v, weight = (content[key][content["layer"] == layer] for key in ("u", "v", "weight"))
            arcs = sp.csr_array((weight, (u, v)), shape=(n, n), dtype=float)
            layers.append(arcs if content["directed"] else arcs + arcs.T)
    return Case(layers, np.resize(truth, len(layers) * layers[0].shape[0]), coupling)
