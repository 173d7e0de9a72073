"""What the caller knows of the communities: their number, or the labels of some pairs."""

import math
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.model_selection import thresholds


class Constraints(NamedTuple):
    n_communities: int | None
    fixed: IntArray | None
    """By pair, and negative where there is no label."""

    def allows_whole_nodes(self, supra: Supra) -> bool:
        """Whether it can be met with one community for each node."""
        most = supra.n_nodes
        if self.fixed is not None:
            by_node = supra.by_node(self.fixed)
            if ((self.fixed >= 0) & (self.fixed != by_node[supra.node_of])).any():
                return False
            most = int(self.fixed.max()) + 1 + int(np.count_nonzero(by_node < 0))
        return (self.n_communities or 1) <= most

    def by_node(self, supra: Supra) -> "Constraints":
        """The same for the aggregate network, or nothing if whole nodes cannot meet it."""
        if not self.allows_whole_nodes(supra):
            return Constraints(None, None)
        return Constraints(
            self.n_communities, None if self.fixed is None else supra.by_node(self.fixed)
        )

    @property
    def fewest(self) -> int:
        """The least number of communities."""
        return self.n_communities or (1 if self.fixed is None else int(self.fixed.max()) + 1)

    def n_sizeable(self, sizes: IntArray) -> int:
        least = (
            thresholds.TINY_COMMUNITY * sizes.sum() / self.n_communities
            if self.n_communities
            else 0
        )
        return int(np.count_nonzero(sizes >= least))

    def closeness(self, n_sizeable: float) -> float:
        """1 for the right number of communities, and a quarter for half or twice as many."""
        ratio = max(n_sizeable, 0.5) / self.fewest
        return min(ratio, 1 / ratio if self.n_communities else 1.0) ** thresholds.COUNT_POWER

    def label_folds(self, supra: Supra, seed: int) -> IntArray:
        """The fold that holds out each pair's label, or -1. Each fold keeps some of each label."""
        assert self.fixed is not None
        label = supra.by_node(self.fixed)
        nodes = np.random.default_rng(seed).permutation(np.flatnonzero(label >= 0))
        nodes = nodes[np.bincount(label[nodes])[label[nodes]] > 1]
        fold = np.full(supra.n_nodes, -1)
        fold[nodes[np.argsort(label[nodes], kind="stable")]] = (
            np.arange(len(nodes)) % thresholds.N_FOLDS
        )
        return np.where(
            (self.fixed >= 0) & (self.fixed == label[supra.node_of]), fold[supra.node_of], -1
        )

    def are_equal(self, missed: float, others: float) -> bool:
        """Whether two counts of misplaced labels differ by chance alone.

        With a count, labels are what the caller is after, so half a standard error decides.
        Without one, some groups may have no label, and merging those would always look good.
        """
        error = math.sqrt(min(missed, others) + 1)
        return abs(missed - others) <= error * (
            thresholds.LABEL_ERRORS_WITH_COUNT if self.n_communities else thresholds.LABEL_ERRORS
        )
