"""The size of a network, by which the search and model selection set their effort."""

import numpy as np

from nx_multiplex_gf.core.supra import Supra

MEDIUM = 100_000
"""Up to this size a Leiden iteration takes so little time that no short cut is worth its risk."""
LARGE = 1_000_000


def size_of(supra: Supra) -> int:
    """About what a Leiden iteration costs, in entries of the matrix."""
    return supra.intra.nnz + 4 * (int(np.count_nonzero(supra.degree)) + supra.n_nodes)
