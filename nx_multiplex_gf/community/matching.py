"""The one-to-one matching of two sets of communities."""

import scipy.sparse as sp

from nx_multiplex_gf.core.supra import compact
from nx_multiplex_gf.core.types import IntArray


def best_partners(overlap: sp.csr_array) -> IntArray:
    """Each row's column in the matching with the most overlap; past the last, if it has none."""
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    # The solver must match every row, so each gets a spare column. As 0 would be no edge, all
    # weights are one too high.
    weights = overlap.astype(float)
    weights.data += 1
    padded = compact(sp.hstack([weights, sp.eye_array(weights.shape[0])]))
    return min_weight_full_bipartite_matching(padded, maximize=True)[1]
