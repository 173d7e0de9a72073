"""The few sums of a partition from which its Q follows at any γ and ω."""

from typing import Any, NamedTuple

import numpy as np

from nx_multiplex_gf.core.coupling import ROUNDING
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.objective import terms


class Sums(NamedTuple):
    """Weights at γ = ω = 1, each counted in both directions."""

    inside: float
    """The edges within communities."""
    expected: float
    """What the null model expects of `inside`."""
    kept: float
    """The couplings within communities."""
    edges: float
    """All edges."""
    couplings: float
    """All couplings."""

    @property
    def persistence(self) -> float:
        """The share of the couplings along which a node keeps its community."""
        return self.kept / self.couplings if self.couplings else float("nan")

    @property
    def trivial(self) -> bool:
        """Whether the communities hold no more than chance gives, as one or singletons do."""
        return self.inside - self.expected <= ROUNDING * self.edges

    def modularity(self, resolution: Any, omega: Any) -> Any:
        """Q for numbers or arrays; NaN where there are no edges and no coupling."""
        gain = self.inside + omega * self.kept - resolution * self.expected
        with np.errstate(invalid="ignore"):
            return np.divide(gain, self.edges + omega * self.couplings)


def at_unit_omega(supra: Supra) -> Supra:
    """The same network with ω = 1."""
    return supra.with_coupling(supra.coupling.with_omega(1.0))


def coupling_total(unit: Supra) -> float:
    """The weight of all couplings, in both directions."""
    return float(unit.couple(np.ones(unit.n_pairs)).sum())


def sums_of(unit: Supra, labels: IntArray) -> Sums:
    """The sums of `labels` on a network that has ω = 1."""
    return Sums(
        inside=terms.edges_inside(unit, labels),
        expected=float(terms.expected_inside(unit, labels).sum()),
        kept=terms.coupling_inside(unit, labels),
        edges=float(unit.layer_strength.sum()),
        couplings=coupling_total(unit),
    )


def balanced_omega(supra: Supra) -> float | None:
    """The ω at which couplings and edges weigh the same; None if no data bear on ω."""
    unit, active = at_unit_omega(supra), 1.0 * (supra.degree > 0)
    if active @ unit.couple(active) == 0:
        return None
    return float(supra.layer_strength.sum()) / coupling_total(unit)
