"""Some nodes of a large, dense network, among which its layers can be judged."""

from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.core.reshape import at_omega, density, with_entries
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import BoolArray
from nx_multiplex_gf.model_selection import thresholds
from nx_multiplex_gf.model_selection.constraints import Constraints


class Sample(NamedTuple):
    supra: Supra
    """The caller's network with the edges among the sampled nodes. It keeps all its pairs."""
    is_kept: BoolArray | None = None
    """By pair; None for all."""
    share: float = 1.0
    """That of the nodes, and so of a node's edges."""

    def of(self, supra: Supra) -> Supra:
        """The same sample of another weighting, whose ω shrinks with the degrees."""
        if self.is_kept is None:
            return supra
        intra = supra.intra
        kept = np.repeat(self.is_kept, np.diff(intra.indptr))
        kept[kept] = self.is_kept[intra.indices[kept]]
        return at_omega(with_entries(supra, kept), self.share * supra.coupling.omega)


def sample_nodes(supra: Supra, n_communities: float, constraints: Constraints, seed: int) -> Sample:
    """A sample, if it saves most of the work. Given labels need all their nodes."""
    least = thresholds.SAMPLE_NODES_PER_COMMUNITY * n_communities / supra.n_nodes
    share = max(np.sqrt(thresholds.SAMPLE_ENTRIES / supra.intra.nnz), least)
    if (
        share > thresholds.LARGEST_SAMPLE
        or constraints.fixed is not None
        or density(supra) <= 1 / 2
    ):
        return Sample(supra)
    is_kept = np.random.default_rng(seed).permutation(supra.n_nodes) < share * supra.n_nodes
    sample = Sample(supra, is_kept[supra.node_of], float(is_kept.mean()))
    return sample._replace(supra=sample.of(supra))
