"""How the replicas of a node in different layers are linked to each other."""

import math
import numbers
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.checks import non_negative
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import FloatArray, IntArray

ROUNDING = 1e-10
"""Two numbers that differ by this share of their size differ by rounding alone."""


@dataclass(frozen=True, eq=False)
class Coupling:
    """The layer coupling Ã and its strength ω. The named kinds hold no L × L table."""

    kind: Literal["categorical", "ordinal", "custom", "by node"]
    omega: float
    n_layers: int
    custom: sp.csr_array | None = None
    unchosen: bool = False
    """The layers are uncoupled by another library's default, so detection warns."""
    by_pair: sp.csr_array | None = None
    """Pairs × pairs, in place of Ã, where the couplings differ from node to node."""
    aspects: tuple[tuple[str, float], ...] = ()
    """The rule and weight of each aspect, if `custom` comes from them."""

    @property
    def is_infinite(self) -> bool:
        """Whether ω is infinite: a node's replicas count as one, and no coupling has weight."""
        return self.omega == math.inf

    @cached_property
    def all_to_all(self) -> float | None:
        """The weight between any two replicas, where all have the same; otherwise None."""
        if self.is_infinite:
            return 0.0
        if self.kind == "categorical" or self.omega == 0:
            return self.omega
        if self.by_pair is not None:
            return None if self.by_pair.nnz else 0.0
        weights = self.links().data
        if len(weights) == 0:
            return 0.0
        complete = len(weights) == self.n_layers * (self.n_layers - 1)
        return self.omega * float(weights[0]) if complete and np.ptp(weights) == 0 else None

    @cached_property
    def groups(self) -> IntArray | None:
        """Each layer's group, if a matrix couples several groups, each all to all and alike."""
        if self.custom is None or self.all_to_all is not None or np.ptp(self.custom.data) > 0:
            return None
        from scipy.sparse.csgraph import connected_components

        group = connected_components(self.custom)[1]
        sizes = np.bincount(group)
        return group if self.custom.nnz == sizes @ (sizes - 1) else None

    def links(self) -> sp.csr_array:
        """Ã, sparse and without ω."""
        if self.by_pair is not None:
            raise MultiplexError(
                "the couplings differ from node to node, so no matrix of layers holds them; "
                "G.coupling lists them"
            )
        if self.custom is not None:
            return self.custom
        if self.kind == "categorical":
            return sp.csr_array(1 - np.eye(self.n_layers))
        forward = sp.eye_array(self.n_layers, k=1, format="csr")
        return forward + forward.T

    def matrix(self) -> FloatArray:
        """Ã, dense and without ω."""
        return self.links().toarray()

    def with_omega(self, omega: float) -> "Coupling":
        """The same coupling at another strength."""
        return replace(self, omega=checked_omega(omega), unchosen=False)

    def among(self, layers: IntArray, pairs: IntArray) -> "Coupling":
        """The coupling of some layers and pairs. An ordinal one chains them in their new order."""
        custom = None if self.custom is None else self.custom[layers][:, layers]
        by_pair = None if self.by_pair is None else self.by_pair[pairs][:, pairs].sorted_indices()
        return replace(self, n_layers=len(layers), custom=custom, by_pair=by_pair)


def checked_omega(omega: Any) -> float:
    """ω as a float of at least 0, which may be infinite."""
    infinite = isinstance(omega, numbers.Real) and omega == math.inf
    return math.inf if infinite else non_negative(omega, "omega")
