"""The coupling that links between the replicas of a node spell out, in a graph or in a file."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.assemble import join_directions
from nx_multiplex_gf.core.coupling import ROUNDING
from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.core.supra import compact
from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray, Symmetrize


class CouplingTable(NamedTuple):
    """Each leads from a node's copy in the layer `one` to its copy in `other`. Repeats add up."""

    nodes: Sequence[Hashable]
    layers: Sequence[Hashable]
    node: IntArray
    one: IntArray
    other: IntArray
    weight: FloatArray

    def matrix(self) -> sp.csr_array:
        """With a row and a column for each layer of each node."""
        first = self.node.astype(np.int64) * len(self.layers)
        ends, size = (first + self.one, first + self.other), len(self.nodes) * len(self.layers)
        return compact(sp.coo_array((self.weight, ends), shape=(size, size)))


def undirected_links(arcs: sp.csr_array, symmetrize: Symmetrize) -> sp.csr_array:
    """The two directions of each coupling as one. Their mean gives the Q that they give."""
    if symmetrize is None and not (arcs != arcs.T).nnz:
        return arcs
    if symmetrize is None:
        warn(
            "some couplings differ by direction; each takes the mean of its two, which leaves Q "
            "as it is; give coupling= to replace them"
        )
    return join_directions(arcs, symmetrize or "mean")


def spelled_coupling(links: CouplingTable, symmetric: sp.csr_array, present: BoolArray) -> Any:
    """A matrix, if each two layers have one weight at every node that they share; else a mapping.

    `symmetric` is the links' matrix with its directions joined, and `present` is layers × nodes.
    """
    size, entries = len(links.layers), compact(sp.triu(symmetric)).tocoo()
    (node, one), other = np.divmod(entries.row, size), entries.col % size
    upper, n_full = np.zeros((size, size)), np.zeros((size, size))
    np.maximum.at(upper, (one, other), entries.data)
    np.add.at(n_full, (one, other), entries.data >= upper[one, other] * (1 - ROUNDING))
    if (n_full >= present.astype(float) @ present.T)[upper > 0].all():
        return upper + upper.T
    rows = zip(node.tolist(), one.tolist(), other.tolist(), entries.data.tolist(), strict=True)
    return {(links.nodes[u], links.layers[a], links.layers[b]): w for u, a, b, w in rows}
