"""The roles of Guimerà and Amaral: hubs within a community, and connectors between them."""

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.community.dynamics import cells_of
from nx_multiplex_gf.core.coupling import ROUNDING
from nx_multiplex_gf.core.reshape import positive_part
from nx_multiplex_gf.core.supra import Supra, sum_by
from nx_multiplex_gf.core.types import FloatArray, IntArray


def roles(supra: Supra, labels: IntArray) -> tuple[IntArray, FloatArray, FloatArray]:
    """The pairs that have an edge, their within-community z-scores, and their participation."""
    pairs = np.flatnonzero(supra.degree > 0)
    entries = positive_part(supra).symmetric.tocoo()
    shape = supra.n_pairs, int(labels.max()) + 1
    sent = sp.csr_array((entries.data, (entries.row, labels[entries.col])), shape).tocoo()
    share = sent.data / sum_by(sent.row, sent.data, supra.n_pairs)[sent.row]
    participation = sum_by(sent.row, share * (1 - share), supra.n_pairs)
    inside = sum_by(sent.row, sent.data * (sent.col == labels[sent.row]), supra.n_pairs)
    cell = cells_of(supra.layer_of, labels)[pairs]
    return pairs, _z_scores(inside[pairs], cell), participation[pairs]


def _z_scores(values: FloatArray, group: IntArray) -> FloatArray:
    """0 in a group whose values are all the same."""

    def mean(of: FloatArray) -> FloatArray:
        return sum_by(group, of, 0)[group] / np.bincount(group)[group]

    relative = values / np.where(mean(values) > 0, mean(values), 1)
    deviation = relative - mean(relative)
    spread = np.sqrt(mean(deviation**2))
    return np.divide(deviation, spread, out=np.zeros(len(values)), where=spread > ROUNDING)
