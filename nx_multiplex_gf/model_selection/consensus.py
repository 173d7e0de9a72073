"""One model, γ and ω for several networks, from the selections that were made on each.

No step depends on the order of the networks.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from statistics import median_high
from typing import Any

import numpy as np

from nx_multiplex_gf.core.progress import NoBar
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import Timeline
from nx_multiplex_gf.model_selection import candidates, coupling
from nx_multiplex_gf.model_selection.layer_groups import LayerGroups
from nx_multiplex_gf.model_selection.record import Cohort, Record
from nx_multiplex_gf.model_selection.weights import three_digits
from nx_multiplex_gf.solvers.runtime.workers import open_workers
from nx_multiplex_gf.solvers.settings import Settings


def voters_among(records: Sequence[Record], is_chain: bool) -> Sequence[Record]:
    """Those with structure; and of chains, those with change, which must not be erased."""
    voters = _those(_those(records, lambda x: x.decision), lambda x: x.has_structure)
    return _those(voters, _shows_change) if is_chain else voters


def agree(voters: Sequence[Record], n_networks: int, has_same_layers: bool) -> Record:
    """The most common model and the median γ. An estimated ω is still to be fitted under those."""
    alike = _commonest(voters, lambda x: _model(x, has_same_layers))
    weighted = _commonest(voters, lambda x: x.scheme)
    gammas = [x.resolution for x in voters if x.resolution is not None]
    common = replace(
        max(alike, key=lambda x: x.omega),
        scheme=weighted[0].scheme,
        negative_factor=median_high(x.negative_factor for x in weighted),
        resolution=median_high(gammas) if gammas else None,
        cohort=Cohort(
            n_networks,
            len(voters),
            all(map(_shows_change, voters)),
            len(alike),
            len(weighted),
            sorted(gammas),
        ),
    )
    return common if has_same_layers else replace(common, layer_weights=[], layer_groups=[])


def _shows_change(record: Record) -> bool:
    return record.change_z is not None and record.omega_source == "estimated"


def _those(records: Sequence[Record], holds: Callable[[Record], Any]) -> Sequence[Record]:
    """All of them, if it holds for none."""
    return [each for each in records if holds(each)] or records


def _model(record: Record, with_layers: bool) -> Hashable:
    layers = (record.layer_weights, record.layer_groups) if with_layers else ()
    return record.omega_source, record.null_model, str(layers)


def _commonest(records: Sequence[Record], key: Callable[[Record], Any]) -> list[Record]:
    """A tie goes by the alphabet, and so to the aggregate, and to the plainer weights."""
    counts = Counter(map(key, records))
    winner = max(sorted(counts), key=counts.__getitem__)
    return [each for each in records if key(each) == winner]


def estimate_omega(
    original: Supra, timeline: Timeline | None, record: Record, settings: Settings
) -> float | None:
    """For one network under the common model; None if it gives no estimate."""
    supra = candidates.as_recorded(candidates.cleaned(original, record.given_weights)[0], record)
    groups = LayerGroups(np.zeros(supra.n_layers, int), np.array(record.layer_weights) < 1)
    with open_workers(0, NoBar()) as workers:
        start = candidates.Model(supra, groups, "no data")
        model = coupling.estimate_omega(start, timeline, settings, None, workers)
    return model.supra.coupling.omega if model.omega_source == "estimated" else None


def with_omegas(common: Record, estimates: Sequence[float | None]) -> Record:
    """The lower quartile of those that exist.

    Too high an ω erases the moves of the most flexible networks, and a lower one invents few. Of 25
    simulated cohorts, the median left a flexibility more than 0.025 off in 7, and this in 3.
    """
    assert common.cohort is not None
    if not (omegas := sorted(each for each in estimates if each is not None)):
        return common
    cohort = common.cohort._replace(omegas=omegas)
    return replace(common, omega=three_digits(float(np.quantile(omegas, 0.25))), cohort=cohort)
