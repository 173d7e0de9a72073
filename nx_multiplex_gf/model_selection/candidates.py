"""The three models that `auto=True` compares: two aggregate networks, and the multilayer model."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components

from nx_multiplex_gf.core.coupling_forms import make_coupling
from nx_multiplex_gf.core.reshape import at_omega, scale_layers, summed, with_entries
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import FloatArray, IntArray, Timeline
from nx_multiplex_gf.model_selection import thresholds, weights
from nx_multiplex_gf.model_selection.layer_groups import LayerGroups, one_group
from nx_multiplex_gf.model_selection.record import ModelName, OmegaSource, Record, Weighting


class Given(NamedTuple):
    """What the caller has settled. None is left to select."""

    resolution: FloatArray | None
    omega: float | None
    null_model: str | None
    timeline: Timeline | None = None
    """The order of the layers, if the coupling gives them one."""
    layer_weights: FloatArray | None = None


class Model(NamedTuple):
    supra: Supra
    """The weighted edges, under the model's null model and ω."""
    groups: LayerGroups
    omega_source: OmegaSource = "aggregate"
    normalised: bool = False
    negative_factor: float = 1.0
    keeps_total_weight: bool = False

    @property
    def is_aggregate(self) -> bool:
        return self.omega_source == "aggregate"

    @property
    def name(self) -> ModelName:
        if not self.is_aggregate:
            return "multilayer"
        return "normalised aggregate" if self.normalised else "aggregate"

    def signal(self, without: Sequence[int] = ()) -> Supra:
        """What the evidence is taken from: the sum of the layers, or those that are no noise."""
        supra, is_kept = self.supra, ~self.groups.is_noise
        is_kept[list(without)] = False
        if not is_kept.all():
            supra = with_entries(supra, np.repeat(is_kept, weights.entries_by_layer(supra)))
        return summed(supra) if self.is_aggregate else supra


def aggregate(supra: Supra, factors: FloatArray | None = None) -> Model:
    """The layers added up, each in the unit of its own mean weight."""
    supra = _weighted(weights.divide_by_layer_mean(_as_aggregate(supra)), factors)
    return Model(supra, one_group(supra.n_layers))


def normalised_aggregate(
    supra: Supra, factors: FloatArray | None = None, negative_factor: float | None = None
) -> Model:
    """The layers added up once each is degree-normalised, and negative edges are scaled down."""
    values = weights.normalised_values(supra)
    factor = weights.scale_negative_values(values, negative_factor) if supra.signed else 1.0
    supra = _weighted(_as_aggregate(weights.with_weights(supra, values)), factors)
    return Model(supra, one_group(supra.n_layers), normalised=True, negative_factor=factor)


def _weighted(supra: Supra, factors: FloatArray | None) -> Supra:
    return supra if factors is None or (factors == 1).all() else scale_layers(supra, factors)


def _as_aggregate(supra: Supra) -> Supra:
    """With one label per node and pooled degrees, Q is that of the aggregate network."""
    return at_omega(supra, math.inf).with_null_model("pooled")


def aggregate_barred_by(
    supra: Supra, given: Given, allows_whole_nodes: bool
) -> Literal["omega", "null model", "coupling", "constraints"] | None:
    """What the caller has said that an aggregate network would not respect."""
    if given.omega not in (None, math.inf):
        return "omega"
    if supra.n_layers == 1:
        return "null model" if given.null_model == "constant" else None
    if given.null_model not in (None, "pooled"):
        return "null model"
    if not allows_whole_nodes:
        return "constraints"
    coupling = supra.coupling
    is_split = coupling.kind == "custom" and connected_components(coupling.links())[0] > 1
    return "coupling" if given.omega is None and (is_split or coupling.kind == "by node") else None


def multilayer(weighted: Model, groups: LayerGroups, original: Supra, given: Given) -> Model:
    """The same weights on layers that keep their own degrees. ω is to be estimated unless given."""
    is_constant = given.null_model == "constant" and given.resolution is not None
    keeps_total = is_constant or given.omega not in (None, 0, math.inf)  # these have a unit
    supra = _with_layer_weights(weighted.supra, groups.weights, original if keeps_total else None)
    supra = at_omega(supra, 1.0 if given.omega is None else given.omega)
    return weighted._replace(
        supra=supra.with_null_model(given.null_model or "configuration"),
        groups=groups,
        omega_source="no data" if given.omega is None else "given",
        keeps_total_weight=keeps_total,
    )


def _with_layer_weights(supra: Supra, factors: FloatArray, total_of: Supra | None) -> Supra:
    if total_of is not None:
        factors = factors * total_of.layer_strength.sum() / (supra.layer_strength @ factors or 1.0)
    return _weighted(supra, factors)


def objective(model: Model, given: Given, allows_whole_nodes: bool) -> Supra:
    """The network whose modularity the result maximises."""
    supra, group = model.supra, model.groups.group
    if supra.n_layers == 1 and model.is_aggregate:
        supra = at_omega(supra, given.omega or 1.0)
        return supra.with_null_model(given.null_model or "configuration")
    if supra.coupling.is_infinite and (group.any() or not allows_whole_nodes):
        supra = at_omega(supra, weights.three_digits(thresholds.BINDING_OMEGA * supra.degree.max()))
    return _with_groups(supra, group)


def cleaned(supra: Supra, factors: Sequence[float] | FloatArray | None) -> tuple[Supra, int]:
    """Without the layers of weight 0 and any constant diagonal, and how many loops that had."""
    supra = _weighted(supra, None if factors is None else np.sign(factors))
    rest = weights.without_constant_diagonal(supra)
    return rest, supra.intra.nnz - rest.intra.nnz


def weighting_of(supra: Supra, original: Supra, scheme: str | None) -> Weighting:
    if scheme == "normalised":
        return "normalised"
    return "unchanged" if np.array_equal(supra.intra.data, original.intra.data) else "layer mean"


def as_recorded(original: Supra, record: Record) -> Supra:
    """Any cleaned network with the weighting, coupling and null model of a selection."""
    supra, given = original, record.given_weights
    factors = None if given is None else np.array(given)
    if record.scheme == "none" or not supra.intra.nnz:
        supra = _weighted(supra, factors)
    elif record.scheme == "normalised":
        supra = normalised_aggregate(supra, factors, record.negative_factor).supra
    else:
        supra = aggregate(supra, factors).supra
    total_of = original if record.keeps_total_weight else None
    supra = _with_layer_weights(supra, np.array(record.layer_weights), total_of)
    group = np.zeros(supra.n_layers, int)
    for number, layers in enumerate(record.layer_groups):
        group[layers] = number
    return _with_groups(at_omega(supra, record.omega), group).with_null_model(record.null_model)


def _with_groups(supra: Supra, group: IntArray) -> Supra:
    if not group.any():
        return supra
    links = (group[:, None] == group) & ~np.eye(len(group), dtype=bool)
    return supra.with_coupling(make_coupling(links, supra.coupling.omega, range(len(group))))
