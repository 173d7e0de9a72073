"""Rewired layers, among which a real network without communities is just one more.

The chain runs from the real network to a centre, and from there to each null network. It is
reversible, so the real network is as far from the centre as the others. A p-value is then valid
however slowly the chain mixes (Besag and Clifford's parallel method).
"""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.explore.nulls.links import Links, State, links_of, matrix_of

_SWEEPS = 10
_WEIGHTED_SWEEPS = 24
_MOST_STEPS = 1_000_000
_FEWEST_SWEEPS = 3
"""A large network gets fewer. Its Q varies so little that half-lost communities show as well."""


class Rewiring(NamedTuple):
    """Draws the arcs of one network anew, without its loops."""

    links: Links
    centre: State
    n_pairs: int

    def draw(self, rng: np.random.Generator) -> sp.csr_array:
        return matrix_of(self.links, _run_chain(self.links, self.centre, rng), self.n_pairs)


def rewiring_of(supra: Supra, rng: np.random.Generator) -> Rewiring:
    links, real = links_of(supra, rng)
    return Rewiring(links, _run_chain(links, real, rng), supra.n_pairs)


def _run_chain(links: Links, start: State, rng: np.random.Generator) -> State:
    """The sweeps are the same backwards, and their number does not depend on how they go."""
    from nx_multiplex_gf.explore.nulls.swaps import swap_ends, swap_weights  # loads Numba

    random: Any = rng.integers(2**63, size=1, dtype=np.uint64)
    state, is_weighted = start.copy(), links.accounts.load.size > 0
    affordable = max(_MOST_STEPS // max(len(links.run), 1), _FEWEST_SWEEPS)
    swap_ends(links, state, random)
    for _ in range(min(affordable, _WEIGHTED_SWEEPS if is_weighted else _SWEEPS)):
        if is_weighted:
            swap_weights(links, state, random)
        swap_ends(links, state, random)
    return state
