"""The planted-partition model whose posterior is modularity, fitted to a partition.

docs/parameters.md derives the formulas.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import exp, log, log1p
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.coupling import ROUNDING
from nx_multiplex_gf.core.errors import ConvergenceError
from nx_multiplex_gf.core.supra import Supra, compact
from nx_multiplex_gf.core.types import BoolArray, IntArray
from nx_multiplex_gf.objective.sums import (
    Sums,
    at_unit_omega,
    balanced_omega,
    coupling_total,
    sums_of,
)
from nx_multiplex_gf.objective.terms import expected_inside


class Fit(NamedTuple):
    """The model's parameters for one partition, and how well they explain the network."""

    resolution: float
    omega: float
    tied: bool
    """No node changes community."""
    dispersion: float
    """φ, the edge weight that counts as one independent observation."""
    gain: float
    """The log-likelihood of the edges at φ = 1, less that of a single community."""
    entropy: float
    """The entropy of a pair's community, given its layer."""
    label_cost: float
    """Minus the log prior of the partition."""

    def evidence(self, dispersion: float) -> float:
        """The log posterior odds of the partition against a single community."""
        return self.gain / dispersion - self.label_cost


@dataclass(frozen=True, eq=False)
class BlockModel:
    """One network with edges, ready to have partitions fitted.

    A coupling that is not ordinal counts as categorical.
    """

    supra: Supra

    @cached_property
    def edge_unit(self) -> float:
        """Σw²/Σw: the φ of independent edges. It is 1 where there are no weights."""
        weights = self.supra.symmetric.data
        return float(weights @ (weights / weights.sum()))

    @cached_property
    def balanced_omega(self) -> float | None:
        return balanced_omega(self.supra)

    def fit(self, labels: IntArray) -> Fit:
        """The estimates that a partition gives. It raises where they are not finite."""
        expected = float(expected_inside(self.supra, labels).sum())  # pooled, isolated pairs count
        active, labels = self._active, _numbered(labels[self._has_edges])
        sums = sums_of(active, labels)._replace(expected=expected)
        theta_in, theta_out = _rates(sums)
        contrast = log(theta_in / theta_out)
        gain = (sums.inside * contrast + sums.edges * log(theta_out)) / 2
        dispersion = max(self.edge_unit, _dispersion(active, labels))
        entropy = _entropy(active.layer_of * np.int64(len(labels)) + labels)
        entropy -= _entropy(active.layer_of)
        omega, label_cost = self.supra.coupling.omega, len(labels) * entropy
        if self.balanced_omega is not None:
            chance = float(np.square(np.bincount(labels) / len(labels)).sum())
            copying = _copying(active, sums.persistence, chance)
            reward = log1p(copying / (1 - copying) / chance)
            share = 2 * _n_steps(self._unit) / coupling_total(self._unit)
            omega = dispersion * share * reward / contrast
            label_cost -= _n_steps(active) * (entropy - _step_entropy(copying, exp(entropy)))
        resolution, tied = (theta_in - theta_out) / contrast, sums.persistence > 1 - ROUNDING
        return Fit(resolution, omega, tied, dispersion, gain, entropy, label_cost)

    @cached_property
    def _unit(self) -> Supra:
        return at_unit_omega(self.supra)

    @cached_property
    def _has_edges(self) -> BoolArray:
        return self.supra.degree > 0

    @cached_property
    def _active(self) -> Supra:
        """The pairs that have edges. The others follow their replicas, and are no evidence."""
        kept = np.flatnonzero(self._has_edges)
        if len(kept) == self.supra.n_pairs:
            return self._unit
        return replace(
            self._unit,
            coupling=self._unit.coupling.among(np.arange(self.supra.n_layers), kept),
            intra=compact(self.supra.intra[kept][:, kept]),
            node_of=self.supra.node_of[kept],
            layer_start=np.searchsorted(kept, self.supra.layer_start),
        )


def _numbered(keys: IntArray) -> IntArray:
    return np.unique(keys, return_inverse=True)[1]


def _rates(sums: Sums) -> tuple[float, float]:
    """θin and θout: observed over expected edge weight, inside and between communities."""
    if sums.trivial:
        raise ConvergenceError(
            "the network shows no community structure: the best partition holds no more edge "
            "weight than chance gives, so there is nothing to estimate γ and ω from"
        )
    if sums.edges - sums.inside <= ROUNDING * sums.edges:
        raise ConvergenceError(
            "the estimate diverges: no edge joins two communities, so θout is 0 and γ tends to "
            "0; find_partition finds such communities with its defaults"
        )
    return sums.inside / sums.expected, (sums.edges - sums.inside) / (sums.edges - sums.expected)


def _dispersion(active: Supra, labels: IntArray) -> float:
    """The variance of the pairs' weights to each community, over that of multinomial counts.

    Each pair is compared with the others of its layer and community.
    """
    pairs, ones = np.arange(active.n_pairs), np.ones(active.n_pairs)
    block = _numbered(active.layer_of * np.int64(active.n_pairs) + labels)
    weights = active.symmetric @ sp.csr_array((ones, (pairs, labels)))
    block_weights = sp.csr_array((ones, (block, pairs))) @ weights
    volumes = np.bincount(block, active.degree)
    purity = _purity(block_weights, volumes)
    residual = active.degree @ _purity(weights, active.degree) - volumes @ purity
    freedom = (np.bincount(block) - 1) @ (1 - purity)
    return float(residual / freedom) if freedom > ROUNDING else 0.0


def _purity(rows: sp.csr_array, totals: np.ndarray) -> np.ndarray:
    """For each row, the sum of its entries' squared shares."""
    entries = rows.tocoo()
    return np.bincount(entries.row, np.square(entries.data / totals[entries.row]), len(totals))


def _entropy(labels: IntArray) -> float:
    shares = np.unique(labels, return_counts=True)[1] / len(labels)
    return float(-shares @ np.log(shares))


def _n_steps(unit: Supra) -> float:
    """How often the model hands a community on from one replica of a node to the next."""
    if unit.coupling.kind == "ordinal":
        return coupling_total(unit) / 2
    return float(unit.n_pairs - np.count_nonzero(np.bincount(unit.node_of)))


def _copying(active: Supra, persistence: float, chance: float) -> float:
    """p, the chance that a step copies the community, and does not draw one afresh."""
    from scipy.optimize import brentq

    # Entry d counts the couplings whose ends are d steps apart; those agree with chance p^d.
    apart = np.array([0.0, _n_steps(active)])
    if active.coupling.kind != "ordinal":
        sizes = np.bincount(np.bincount(active.node_of))
        lengths = np.arange(len(sizes))
        apart = np.maximum(lengths - lengths[:, None], 0) @ sizes.astype(float)
        apart[0] = 0
    # With no change at all, p is 1 and ω infinite: count half a change.
    copied = (min(persistence, 1 - 0.5 / apart.sum()) - chance) / (1 - chance)
    if copied <= 0:
        return 0.0
    return brentq(lambda p: np.polyval(apart[::-1], p) / apart.sum() - copied, 0, 1)


def _step_entropy(copying: float, n_communities: float) -> float:
    """The entropy of a replica's community, given that of the replica before."""
    each_other = (1 - copying) / n_communities
    same = copying + each_other
    return -same * log(same) - (1 - same) * log(each_other)
