"""How the copies of a node in different layers are tied to each other."""

import math
import numbers
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.checks import non_negative
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import CouplingLike, FloatArray, IntArray

ROUNDING = 1e-10
"""Two numbers that differ by this share of their size differ by rounding alone."""


@dataclass(frozen=True, eq=False)
class Coupling:
    """The layer coupling Ã and its strength ω. The named kinds hold no L × L table."""

    kind: Literal["categorical", "ordinal", "custom"]
    omega: float
    n_layers: int
    custom: sp.csr_array | None = None
    unchosen: bool = False
    """The layers are uncoupled by another library's default, so detection warns."""

    @property
    def ties(self) -> bool:
        """Whether ω is infinite: a node's copies then count as one, and no coupling has weight."""
        return self.omega == math.inf

    @property
    def all_to_all(self) -> float | None:
        """The weight between any two copies, where all have the same; otherwise None."""
        if self.ties:
            return 0.0
        if self.kind == "categorical" or self.omega == 0:
            return self.omega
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

    def among(self, layers: IntArray) -> "Coupling":
        """The coupling of some layers. Ordinal coupling chains them in their new order."""
        custom = None if self.custom is None else self.custom[layers][:, layers]
        return replace(self, n_layers=len(layers), custom=custom)


def checked_omega(omega: Any) -> float:
    """ω as a float of at least 0, which may be infinite."""
    infinite = isinstance(omega, numbers.Real) and omega == math.inf
    return math.inf if infinite else non_negative(omega, "omega")


def make_coupling(coupling: CouplingLike, omega: float, layers: Sequence[Hashable]) -> Coupling:
    """Check the `coupling` and `omega` arguments of a builder."""
    omega = checked_omega(omega)
    if not isinstance(coupling, str):
        return Coupling("custom", omega, len(layers), _checked_matrix(coupling, layers))
    if coupling == "categorical":
        return Coupling("categorical", omega, len(layers))
    if coupling == "ordinal":
        return Coupling("ordinal", omega, len(layers))
    raise MultiplexError(f"coupling must be 'categorical', 'ordinal' or a matrix, not {coupling!r}")


def _checked_matrix(coupling: Any, layers: Sequence[Hashable]) -> sp.csr_array:
    matrix = _as_array(coupling, layers)
    if matrix.shape != (len(layers), len(layers)):
        raise MultiplexError(
            f"the coupling matrix has shape {matrix.shape}; "
            f"it must be {len(layers)} × {len(layers)}, with a row and a column for each layer"
        )

    def refuse(faults: Any, rule: str) -> None:
        for row, column in np.argwhere(faults)[:1]:
            raise MultiplexError(
                f"the coupling of layer {layers[row]!r} to layer {layers[column]!r} is "
                f"{matrix[row, column]}; the coupling matrix must {rule}"
            )

    refuse(~np.isfinite(matrix) | (matrix < 0), "be finite and not negative")
    refuse(np.diag(np.diag(matrix)), "have a zero diagonal")
    refuse(abs(matrix - matrix.T) > ROUNDING * np.maximum(matrix, matrix.T), "be symmetric")
    return sp.csr_array(np.maximum(matrix, matrix.T))


def _as_array(coupling: Any, layers: Sequence[Hashable]) -> FloatArray:
    if hasattr(coupling, "loc") and set(coupling.index) == set(layers):
        # A DataFrame that is labelled by layer is matched by label.
        coupling = coupling.reindex(index=list(layers))
        if set(getattr(coupling, "columns", ())) == set(layers):
            coupling = coupling.reindex(columns=list(layers))
    try:
        matrix = np.asarray(coupling.toarray() if sp.issparse(coupling) else coupling)
    except ValueError:
        raise MultiplexError("the rows of the coupling matrix differ in length") from None
    if matrix.ndim == 0 or matrix.dtype.kind not in "biuf":
        raise TypeError(
            f"coupling must be 'categorical', 'ordinal' or a matrix of numbers, not {coupling!r}"
        )
    return matrix.astype(float)
