"""How well communities predict the edges that their fold held out."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.reshape import summed
from nx_multiplex_gf.core.supra import Part, Supra, sum_by
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.model_selection.folds import TestEdges
from nx_multiplex_gf.objective import terms


class Prediction(NamedTuple):
    """Shares of the weight of held-out edges that lie where their sign says they should."""

    right: float
    expected: float

    @property
    def information(self) -> float:
        """The gain over the null model for such an edge, in bits: a Kullback–Leibler divergence."""
        if not 1e-9 < self.expected < self.right - 1e-9:
            return 0.0
        sides = (self.right, self.expected), (1 - self.right, 1 - self.expected)
        return sum(
            observed * math.log2(observed / chance) for observed, chance in sides if observed > 1e-9
        )


def _predict(test: TestEdges, labels: IntArray) -> Prediction:
    """Positive edges belong within communities, and negative ones between them."""
    if test.total == 0:
        return Prediction(0.5, 0.5)
    if test.expected is None:
        expected = inside_by_chance(test.edges, test.edges.null_parts[0], labels)
    else:
        expected = terms.edges_inside(test.expected, labels)
    shares = terms.edges_inside(test.edges, labels) / test.total, expected / test.total
    return Prediction(*(share if test.sign > 0 else 1 - share for share in shares))


def inside_by_chance(supra: Supra, degrees: Part, labels: IntArray) -> float:
    """The weight within communities if two distinct nodes meet by their `degrees`."""
    layer = supra.layer_of
    sent, received = (
        terms.by_community(layer, labels, d) for d in (degrees.sent, degrees.received)
    )
    loops = sum_by(layer, degrees.sent * degrees.received, supra.n_layers)[: sent.shape[0]]
    within = sent.multiply(received).sum(axis=1) - loops
    anywhere = sent.sum(axis=1) * received.sum(axis=1) - loops
    return float(degrees.strength[: len(loops)] @ (within / np.where(anywhere > 0, anywhere, 1)))


class Score(NamedTuple):
    information: float
    """In bits, for the sign that gains most, and by its share of the weight."""
    z_score: float
    """By how many standard errors the held-out edges lie better than by chance."""


class HeldOut:
    """The held-out edges of several folds. Each method takes one label array for each fold."""

    def __init__(self, test: Sequence[Sequence[TestEdges]]) -> None:
        self._by_sign = list(zip(*test, strict=True))
        self._totals = [sum(each.total for each in folds) for folds in self._by_sign]
        self._squares = [
            sum(_squares(each.edges, each.residual) for each in folds) for folds in self._by_sign
        ]

    def score(self, partitions: Sequence[IntArray]) -> Score:
        scores = [Score(0.0, 0.0)]
        for folds, total, squares in zip(self._by_sign, self._totals, self._squares, strict=True):
            if total > 0:
                mean = _mean_prediction(folds, partitions)
                variance = max(mean.expected * (1 - mean.expected) * squares, 1e-12 * total**2)
                z_score = total * (mean.right - mean.expected) / math.sqrt(variance)
                scores.append(Score(mean.information * total / sum(self._totals), z_score))
        return Score(*map(float, np.max(scores, axis=0)))

    def advantage(self, partitions: Sequence[IntArray], others: Sequence[IntArray]) -> float:
        """By how many standard errors `partitions` predicts better than `others`, edge by edge."""
        gain, variance = 0.0, 1e-12 * sum(self._totals) ** 2
        for folds in self._by_sign:
            for test, ours, theirs in zip(folds, partitions, others, strict=False):
                one, other = _predict(test, ours), _predict(test, theirs)
                gain += test.total * (one.right - one.expected - other.right + other.expected)
                entries = test.residual.tocoo()
                inside = (labels[entries.row] == labels[entries.col] for labels in (ours, theirs))
                entries.data = entries.data * np.subtract(*inside, dtype=float)
                variance += _squares(test.edges, entries)
        return gain / math.sqrt(variance or 1.0)


def _mean_prediction(folds: Sequence[TestEdges], partitions: Sequence[IntArray]) -> Prediction:
    scored = list(zip(folds, partitions, strict=False))
    each = [_predict(test, labels) for test, labels in scored]
    return Prediction(*np.average(each, axis=0, weights=[u.total + 1e-300 for u, _ in scored]))


def _squares(supra: Supra, entries: Any) -> float:
    """The sum of squares over node pairs, which are what the folds split."""
    by_node = summed(replace(supra, intra=sp.csr_array(entries))) if supra.n_layers > 1 else None
    entries = entries if by_node is None else by_node.intra
    weights = (entries + entries.T).data / 2 if supra.directed else entries.data
    return 2 * float(weights @ weights)
