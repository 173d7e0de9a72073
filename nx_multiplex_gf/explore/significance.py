"""Whether Q, or any statistic of a partition, stands out from that of null networks."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.convert.plain import type_name
from nx_multiplex_gf.core.checks import integer_seed, one_of, per_layer, whole_number
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.progress import progress_bar
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import FloatArray, Seed
from nx_multiplex_gf.explore.nulls.edges import EdgesNull, edges_null
from nx_multiplex_gf.explore.nulls.notes import on_layers, on_other_causes
from nx_multiplex_gf.explore.nulls.permutations import (
    modes_of,
    with_layers_permuted,
    with_nodes_permuted,
)
from nx_multiplex_gf.explore.runs import Job, check_options, measure_each, require_room
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.graph.timeline import timeline_of
from nx_multiplex_gf.objective.terms import defined_strength

_Draw: TypeAlias = Callable[[MultiplexGraph, np.random.Generator], MultiplexGraph]
_WHY_UNMOVED = {
    "edges": "no other arrangement was found that keeps each node's edges and strengths, as in "
    "a star, or a complete layer of equal weights",
    "nodes": "all the nodes of a layer have the same edges",
    "layers": "the layers are all the same",
}
_TIE = 1e-12
_FEW_ENTRIES = 10_000
"""Up to this size the full search is cheap enough for each null network."""
_HARDLY = 0.1
_MOST_DRAWS = 20
"""A layer is stuck if so many null networks all change less than that share of it."""
_SELECTED_HERE = "auto=True selected the parameters on these correlations, so p may be too small"
_NO_CHANGE = (
    "auto=True found no node that changes community, so every order of the layers has the same Q; "
    "give find_partition a finite omega to test for weak change"
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Significance:
    """Q or another statistic beside that of null networks, as `significance` returns it.

    Attributes
    ----------
    modularity
        The Q that the test's search reached on the real network. On a large network that search
        is a quick one, so it may be below the Q of `found`.
    null_modularities
        The Q that the same search reached on each null network.
    statistic, null_statistics
        The number that was tested, from the same searches. Without `statistic=`, these are
        `modularity` and `null_modularities`.
    null
        `"edges"`, `"nodes"` or `"layers"`.
    alternative
        `"greater"`, `"less"` or `"two-sided"`.
    seed
        A seed that repeats the test.
    notes
        Sentences to read before quoting the p-value: what else could have made it small, which
        layers were taken for correlations, and which could hardly be changed.

    Examples
    --------
    >>> found = mx.find_partition([nx.ring_of_cliques(4, 6)] * 2, seed=0)
    >>> mx.significance(found, n_nulls=19).p_value
    0.05
    """

    modularity: float
    null_modularities: FloatArray
    null: str
    seed: int
    notes: tuple[str, ...] = ()
    statistic: float = math.nan
    null_statistics: FloatArray = field(default_factory=lambda: np.empty(0))
    alternative: str = "greater"

    def __post_init__(self) -> None:
        if not len(self.null_statistics):  # as in the pickles of earlier releases
            vars(self).update(statistic=self.modularity, null_statistics=self.null_modularities)

    @property
    def p_value(self) -> float:
        """The share of all networks, the real one among them, whose statistic is as extreme.

        That is at least as high, or under `"less"` at least as low. Under `"two-sided"`, it is
        twice the smaller of these two shares.
        """
        excess = self.null_statistics - self.statistic
        greater, less = (
            (1 + int(np.count_nonzero(side >= -self._tie))) / (1 + len(side))
            for side in (excess, -excess)
        )
        if self.alternative == "two-sided":
            return min(2 * greater, 2 * less, 1.0)
        return less if self.alternative == "less" else greater

    @property
    def z_score(self) -> float:
        """The statistic less the mean of the null networks, in their standard deviations."""
        excess = self.statistic - float(self.null_statistics.mean())
        if (spread := float(self.null_statistics.std(ddof=1))) > self._tie:
            return excess / spread
        return 0.0 if abs(excess) <= self._tie else float(np.copysign(np.inf, excess))

    @property
    def _is_modularity(self) -> bool:
        return np.array_equal(self.null_statistics, self.null_modularities)

    @property
    def _tie(self) -> float:
        """A smaller difference is rounding. A statistic other than Q may have any unit."""
        return _TIE * (1.0 if self._is_modularity else float(abs(self.null_statistics).max()))

    def __repr__(self) -> str:
        nulls = self.null_statistics
        name, form = ("Q", ".4f") if self._is_modularity else ("statistic", ".4g")
        side = f" ({self.alternative})" * (self.alternative != "greater")
        return (
            f"<Significance: {name}={self.statistic:{form}} against {nulls.mean():{form}} on "
            f"{len(nulls)} null networks ({self.null}), z={self.z_score:.1f}, "
            f"p={self.p_value:.3g}{side}{''.join(f'; {note}' for note in self.notes)}>"
        )


def significance(
    found: Partition,
    null: Literal["edges", "nodes", "layers"] = "edges",
    *,
    statistic: Callable[[Partition], float] | None = None,
    alternative: Literal["greater", "less", "two-sided"] = "greater",
    n_nulls: int = 99,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Significance:
    """Repeat the search on null networks, and see whether it gives the same Q, or statistic, there.

    Parameters
    ----------
    found
        What `find_partition` returned. Its graph and the null networks get one and the same
        search, with its γ, ω and null model. Where `auto=True` normalised the edges, the graph that
        it was given is rewired, and then normalised.
    null
        `"edges"` rewires each layer, and keeps its loops, its weights, and each node's strength
        and numbers of edges: are there communities at all? `"nodes"` permutes the nodes of each
        layer, within each side if it has two modes: do the layers share them? `"layers"` permutes
        the order of the layers: do they change gradually?
    statistic
        A function from a Partition to the number to test in place of Q, such as
        `lambda found: found.flexibility().mean()`. It runs on the workers, and the `graph` of each
        partition is the network that was searched.
    alternative
        As in SciPy: whether a small p-value says that the statistic is higher than on the null
        networks, lower, or either.
    n_nulls
        The number of null networks, at least 2. The p-value is at least 1/(`n_nulls` + 1).
    seed
        By default that of `found`. One seed gives one result, on any back end.
    n_jobs, progress
        As in `sweep`.
    **options
        Arguments of `find_partition` that `found` does not record, such as `n_communities`.
        `n_runs` sets the effort: by default it is 1, unless the network is small.

    Returns
    -------
    Significance
        The statistic on the real and the null networks, its z-score, its p-value, and notes.

    Raises
    ------
    MultiplexError
        If the null cannot change the network, or nothing that bears on Q.

    Notes
    -----
    A small p-value can have other causes than communities, such as layers that repeat each other's
    edges. The result's `notes` name those that were noticed. [Testing against
    chance](significance.md) says what each null keeps, and how often the test errs.

    See Also
    --------
    posterior : The probability of each assignment and of each move.

    References
    ----------
    Bassett, Porter, Wymbs, Grafton, Carlson and Mucha, Chaos 23, 013142 (2013).

    Examples
    --------
    >>> found = mx.find_partition([nx.ring_of_cliques(4, 6)] * 2, seed=0)
    >>> mx.significance(found, "nodes", n_nulls=9).z_score > 3
    True
    >>> def flexibility(partition):
    ...     return partition.flexibility().mean()
    >>> mx.significance(found, "nodes", statistic=flexibility, alternative="less").p_value
    0.01
    """
    if not isinstance(found, Partition):
        raise TypeError(f"found must be what find_partition returns, not {type(found).__name__}")
    one_of(null, "null", _WHY_UNMOVED)
    one_of(alternative, "alternative", ("greater", "less", "two-sided"))
    if not (statistic is None or callable(statistic)):
        raise TypeError(f"statistic must be a function of a Partition, not {statistic!r}")
    taken = "auto", "resolution", "omega", "null_model", "layer_weights"
    check_options(options, "significance", taken)
    n_nulls = whole_number(n_nulls, "n_nulls", least=2)
    seed = found.seed if seed is None else integer_seed(seed)
    measure = partial(_measure, statistic)
    require_room(found.graph, n_nulls)
    seeds = np.random.SeedSequence(seed).generate_state(n_nulls).tolist()
    notes: tuple[str, ...]
    if null == "layers" and _was_found_not_to_change(found):
        real, notes = measure(found), (_NO_CHANGE,)
        nulls = [measure(_in_another_order(found, each)) if statistic else real for each in seeds]
    else:
        _check_null(found, null)
        with progress_bar(progress, n_nulls + 1, "significance", steady=True) as bar:
            draw, notes = _prepared(found, null, np.random.default_rng(seed))
            job = Job(found.graph, _search_of(found) | options)
            (real,) = measure_each(job, [{"seed": found.seed}], measure, 1, bar)
            job = job._replace(vary=partial(_null_network, draw))
            nulls = measure_each(job, [{"seed": each} for each in seeds], measure, n_jobs, bar)
    modularities, statistics = np.transpose(nulls).copy()
    return Significance(
        modularity=real[0],
        null_modularities=modularities,
        statistic=real[1],
        null_statistics=statistics,
        null=null,
        alternative=alternative,
        seed=seed,
        notes=notes,
    )


def _measure(statistic: Callable[[Partition], Any] | None, found: Partition) -> tuple[float, float]:
    """Q, and the number to test."""
    if statistic is None:
        return found.modularity, found.modularity
    value = statistic(found)
    if np.ndim(value) or np.asarray(value).dtype.kind not in "biuf":
        raise TypeError(
            f"statistic must return one number, not {type_name(value)}; for a figure by node, "
            "return its .mean()"
        )
    if not np.isfinite(value):
        raise MultiplexError(
            f"statistic returned {value} for {found!r}; it must be finite on the real network and "
            "on every null network"
        )
    return found.modularity, float(value)


def _in_another_order(found: Partition, seed: int) -> Partition:
    """Where each node has one community, the order of the layers leaves no search to repeat."""
    graph = _null_network(with_layers_permuted, found.graph, seed)
    by_node = found.graph._supra.by_node(found.labels)
    return replace(found, graph=graph, labels=by_node[graph._supra.node_of], _unnormalised=None)


def _null_network(draw: _Draw, graph: MultiplexGraph, seed: int) -> MultiplexGraph:
    return draw(graph, np.random.default_rng(seed))


def _was_found_not_to_change(found: Partition) -> bool:
    """That is a finding of `auto=True`, which the caller could not foresee, and no mistake."""
    coupling = found.graph._supra.coupling
    is_chosen = found.choice is not None and "omega" not in found.choice._record.given
    return is_chosen and coupling.is_infinite and coupling.kind == "ordinal"


def _check_null(found: Partition, null: str) -> None:
    """Refuse a null network that is bound to have the same Q."""
    supra, chosen = found.graph._supra, " that auto=True made" * (found.choice is not None)
    defined_strength(supra)
    coupling = supra.coupling
    uncoupled = supra.n_layers == 1 or (coupling.all_to_all == 0 and not coupling.is_infinite)
    if null != "edges" and uncoupled:
        raise MultiplexError(
            f"null={null!r} needs coupled layers, and the graph{chosen} has none; use null='edges'"
        )
    if (
        null == "layers"
        and coupling.is_infinite
        and coupling.kind == "ordinal"
        and supra.n_layers > 2
    ):
        raise MultiplexError(
            "omega is infinite in the graph: no node changes community, so the order of "
            "the layers has no bearing on Q; use null='nodes' to test that they share communities, "
            "or give find_partition a finite omega to test for gradual change"
        )
    has_no_chain = coupling.kind == "by node" and timeline_of(found.graph) is None
    if null == "layers" and (coupling.all_to_all is not None or has_no_chain):
        raise MultiplexError(
            "null='layers' needs a coupling that gives three or more layers an order, such as "
            "'ordinal', or couplings by node from each layer to the next; use null='nodes' "
            "or 'edges'"
        )


def _prepared(
    found: Partition, null: str, rng: np.random.Generator
) -> tuple[_Draw, tuple[str, ...]]:
    """What draws the null networks, and the notes on it. One that changes nothing is refused."""
    graph, source = found.graph, found.graph._supra
    draw: _Draw = with_layers_permuted
    notes: list[str] = []
    if null == "nodes":
        side = modes_of(source)
        draw, two_modes = partial(with_nodes_permuted, side), np.unique(source.layer_of[side])
        notes += on_layers(graph, two_modes.tolist(), "read as two-mode, so nodes kept their side")
    elif null == "edges":
        source = found._unnormalised or source
        draw = edges_null(source, rng, normalised=found._unnormalised is not None)
    changed = _most_changed(graph, source, draw, rng)
    if not changed[source.layer_strength > 0].any():
        raise MultiplexError(
            f"null={null!r} could not change this network, so there is no p-value: "
            f"{_WHY_UNMOVED[null]}"
        )
    notes += on_other_causes(found, null, rng)
    if isinstance(draw, EdgesNull):
        stuck = np.flatnonzero(changed < _HARDLY).tolist()
        notes += on_layers(graph, list(draw.correlated), "taken for correlations")
        if draw.correlated and found.choice and not found.choice._record.is_applied:
            notes.append(_SELECTED_HERE)
        notes += on_layers(graph, stuck, "hardly changed, for want of other arrangements")
    return draw, tuple(notes)


def _most_changed(
    graph: MultiplexGraph, source: Supra, draw: _Draw, rng: np.random.Generator
) -> FloatArray:
    """For each layer, about the most entries that a null network changes, over those it has."""
    entries = np.diff(source.intra.indptr[source.layer_start])
    most = np.where(entries, 0.0, 1.0)
    for _ in range(_MOST_DRAWS):
        arcs = draw.arcs(rng) if isinstance(draw, EdgesNull) else draw(graph, rng)._supra.intra
        changed = np.diff((source.intra != arcs).indptr[source.layer_start])
        most = np.maximum(most, changed / np.maximum(entries, 1))
        if (most >= _HARDLY).all():
            break
    return most


def _search_of(found: Partition) -> dict[str, Any]:
    layers, supra = found.graph.layers, found.graph._supra
    gamma = per_layer(found.resolution, layers, "resolution")
    recorded = "method", "strategy", "null_model", "dt", "max_iter", "tol"
    is_quick = found.strategy == "refined" and supra.intra.nnz + supra.n_pairs > _FEW_ENTRIES
    return {name: getattr(found, name) for name in recorded} | {
        "resolution": dict(zip(layers, gamma.tolist(), strict=True)),
        "n_runs": 1 if is_quick else found.n_runs,
    }
