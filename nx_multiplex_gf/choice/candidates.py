"""The ways to weigh and couple a network that `auto=True` sets against each other."""

import math
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from nx_multiplex_gf.choice import weights
from nx_multiplex_gf.choice.coupling import (
    CLUSTERED,
    at_omega,
    balanced_omega,
    settled_omega,
)
from nx_multiplex_gf.choice.groups import Groups, one_group
from nx_multiplex_gf.choice.probe import LOOSE, Probe
from nx_multiplex_gf.choice.trials import apart
from nx_multiplex_gf.core.coupling_forms import make_coupling
from nx_multiplex_gf.core.reshape import scale_layers, summed, with_entries
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.solvers.runtime.arrays import Indices
from nx_multiplex_gf.solvers.runtime.workers import Workers
from nx_multiplex_gf.solvers.settings import Settings


class Given(NamedTuple):
    """What the caller has settled. None is left to choose."""

    resolution: FloatArray | None
    omega: float | None
    null_model: str | None


class Candidate(NamedTuple):
    supra: Supra
    """The weighted edges, under the candidate's null model and ω."""
    groups: Groups
    coupled_as: Literal["sum", "given", "views", "fitted", "unrelated"] = "sum"
    evened: bool = False
    negative_factor: float = 1.0

    @property
    def signal(self) -> Supra:
        """What the evidence is taken from: the sum of the layers, or those that are no noise."""
        if self.coupled_as == "sum":
            return summed(self.supra)
        if not self.groups.is_noise.any():
            return self.supra
        entries = weights.entries_by_layer(self.supra)
        return with_entries(self.supra, np.repeat(~self.groups.is_noise, entries))


def plain_sum(supra: Supra) -> Candidate:
    """The layers added up, each in the unit of its own mean weight."""
    tied = at_omega(supra, math.inf).with_null_model("pooled")
    return Candidate(weights.unit_free(tied), one_group(supra.n_layers))


def evened_sum(supra: Supra) -> Candidate:
    """The same once hubs are evened out, and negative edges cut down."""
    values = weights.evened_values(supra)
    factor = weights.cut_negative_values(values) if supra.signed else 1.0
    tied = at_omega(weights.with_weights(supra, values), math.inf).with_null_model("pooled")
    return Candidate(tied, one_group(supra.n_layers), evened=True, negative_factor=factor)


def may_sum(supra: Supra, given: Given, may_tie: bool) -> bool:
    """Whether adding the layers up respects all that the caller has said."""
    if supra.n_layers == 1:
        return given.null_model != "constant" and given.omega in (None, math.inf)
    if given.null_model not in (None, "pooled") or not may_tie:
        return False
    if given.omega is not None:
        return given.omega == math.inf
    coupling = supra.coupling
    if coupling.kind == "custom":
        return connected_components(coupling.links())[0] == 1
    return coupling.kind != "by node"


def layered(weighted: Candidate, groups: Groups, caller: Supra, given: Given) -> Candidate:
    """The same weights on layers that keep their own degrees. ω is to be fitted unless given."""
    supra, factors = weighted.supra, groups.weights
    constant = given.null_model == "constant" and given.resolution is not None
    if constant or given.omega not in (None, 0, math.inf):  # these are in the caller's unit
        factors = factors * caller.layer_strength.sum() / (supra.layer_strength @ factors)
    supra = scale_layers(supra, factors) if (factors != 1).any() else supra
    supra = at_omega(supra, 1.0 if given.omega is None else given.omega)
    return weighted._replace(
        supra=supra.with_null_model(given.null_model or "configuration"),
        groups=groups,
        coupled_as="unrelated" if given.omega is None else "given",
    )


def with_fitted_omega(
    candidate: Candidate, settings: Settings, near: IntArray | None, workers: Workers
) -> Candidate:
    """ω at the γ of `settings`, from where it was fitted before. Clustered views are tied.

    One misplaced point of a nearest-neighbour view has all its edges wrong, so categorical
    layers like that cannot show that a node changes community.
    """
    signal = apart(candidate.signal, candidate.groups.group)
    if candidate.coupled_as in ("given", "views") or (start := balanced_omega(signal)) is None:
        return candidate
    is_categorical, labels = signal.coupling.kind == "categorical", None
    is_first = candidate.coupled_as != "fitted"
    if is_categorical:  # whole nodes find faint groups, and a loose start lets strays leave them
        tied, start = at_omega(signal, math.inf), LOOSE * start
        labels = Probe(tied, settings, workers).first() if near is None else near.astype(np.uint32)
    fit = settled_omega(
        signal, settings, start if is_first else signal.coupling.omega, labels, workers
    )
    if is_categorical and fit.echo >= CLUSTERED:
        return candidate._replace(supra=at_omega(candidate.supra, math.inf), coupled_as="views")
    omega = fit.omega
    if is_first and not is_categorical and _hardly_changes(signal, fit.labels):
        omega /= 2  # such a fit only confirms itself, and would hide any change from the trials
    return candidate._replace(supra=at_omega(candidate.supra, omega), coupled_as="fitted")


def held(supra: Supra, labels: IntArray | Indices) -> IntArray:
    """The labels with each node in its usual community throughout."""
    usual = supra.by_node(np.where(supra.degree > 0, labels.astype(np.int64), -1))
    return np.maximum(usual, 0)[supra.node_of]


def _hardly_changes(supra: Supra, labels: Indices) -> bool:
    return bool(np.mean((held(supra, labels) != labels)[supra.degree > 0]) < 0.01)


def stated(candidate: Candidate, given: Given, may_tie: bool) -> Supra:
    """The network whose modularity the result maximises."""
    supra, group = candidate.supra, candidate.groups.group
    if supra.n_layers == 1 and candidate.coupled_as == "sum":
        return at_omega(supra, given.omega or 1.0).with_null_model(
            given.null_model or "configuration"
        )
    if supra.coupling.is_infinite and (group.any() or not may_tie):
        supra = at_omega(supra, weights.three_digits(4 * supra.degree.max()))  # outweighs any pair
    if not group.any():
        return supra
    links = (group[:, None] == group) & ~np.eye(len(group), dtype=bool)
    return supra.with_coupling(make_coupling(links, supra.coupling.omega, range(len(group))))
