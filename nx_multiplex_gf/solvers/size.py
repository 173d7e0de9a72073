"""The size of a network, by which the search and model selection set their effort."""

import numpy as np

from nx_multiplex_gf.core.supra import Supra

SMALL = 25_000
"""Up to this size, all the starts of a search take too little time to save any."""
LARGE = 1_000_000
"""A batch of starts has about this size in all, so a larger network has none."""


def size_of(supra: Supra) -> int:
    """About what a Leiden iteration costs, in entries of the matrix."""
    return supra.intra.nnz + 4 * (int(np.count_nonzero(supra.degree)) + supra.n_nodes)
