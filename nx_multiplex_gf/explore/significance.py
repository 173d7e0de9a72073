"""Whether Q is higher than on null networks."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.checks import integer_seed, one_of, per_layer, whole_number
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.progress import progress_bar
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import FloatArray, Seed
from nx_multiplex_gf.explore.nulls.edges import EdgesNull, edges_null
from nx_multiplex_gf.explore.nulls.notes import on_layers, on_other_causes
from nx_multiplex_gf.explore.nulls.permutations import with_layers_permuted, with_nodes_permuted
from nx_multiplex_gf.explore.runs import Job, check_options, detect_each, require_room
from nx_multiplex_gf.graph.container import MultiplexGraph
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
_NO_CHANGE = (
    "auto=True found no node that changes community, so every order of the layers has the same Q; "
    "give find_partition a finite omega to test for weak change"
)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Significance:
    """Q beside that of null networks, as `significance` returns it.

    Attributes
    ----------
    modularity
        The Q that the test's search reached on the real network. On a large network that search
        is a quick one, so it may be below the Q of `found`.
    null_modularities
        The Q that the same search reached on each null network.
    null
        `"edges"`, `"nodes"` or `"layers"`.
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

    @property
    def p_value(self) -> float:
        """The share of all networks, the real one among them, whose Q is at least as high."""
        level = int(np.count_nonzero(self.null_modularities >= self.modularity - _TIE))
        return (1 + level) / (1 + len(self.null_modularities))

    @property
    def z_score(self) -> float:
        """By how many of the null networks' standard deviations Q is above their mean."""
        excess = self.modularity - float(self.null_modularities.mean())
        if (spread := float(self.null_modularities.std(ddof=1))) > _TIE:
            return excess / spread
        return 0.0 if abs(excess) <= _TIE else float(np.copysign(np.inf, excess))

    def __repr__(self) -> str:
        nulls = self.null_modularities
        return (
            f"<Significance: Q={self.modularity:.4f} against {nulls.mean():.4f} on {len(nulls)} "
            f"null networks ({self.null}), z={self.z_score:.1f}, p={self.p_value:.3g}"
            f"{''.join(f'; {note}' for note in self.notes)}>"
        )


def significance(
    found: Partition,
    null: Literal["edges", "nodes", "layers"] = "edges",
    *,
    n_nulls: int = 99,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Significance:
    """Repeat the search on null networks, and see whether it reaches the same Q there.

    Parameters
    ----------
    found
        What `find_partition` returned. Its graph and the null networks get one and the same
        search, with its γ, ω and null model. Where `auto=True` normalised the edges, the graph that
        it was given is rewired, and then normalised.
    null
        `"edges"` rewires each layer, and keeps its loops, its weights, and each node's strength
        and numbers of edges: are there communities at all? `"nodes"` permutes the nodes of each
        layer: do the layers share them? `"layers"` permutes the order of the layers: do they
        change gradually?
    n_nulls
        The number of null networks, at least 2. The p-value is at least 1/(`n_nulls` + 1).
    seed
        By default that of `found`. One seed gives one result, on any back end.
    n_jobs, progress
        As in `sweep`.
    **options
        Arguments of `find_partition` that `found` does not record, such as `n_communities`.
        `n_runs` sets the effort: by default it is 1, unless the network is small.

    Raises
    ------
    MultiplexError
        If the null cannot change the network, or nothing that bears on Q.

    References
    ----------
    Bassett, Porter, Wymbs, Grafton, Carlson and Mucha, Chaos 23, 013142 (2013).

    Examples
    --------
    >>> found = mx.find_partition([nx.ring_of_cliques(4, 6)] * 2, seed=0)
    >>> mx.significance(found, "nodes", n_nulls=9).z_score > 3
    True
    """
    if not isinstance(found, Partition):
        raise TypeError(f"found must be what find_partition returns, not {type(found).__name__}")
    one_of(null, "null", _WHY_UNMOVED)
    check_options(options, "significance", taken=("auto", "resolution", "omega", "null_model"))
    n_nulls, graph = whole_number(n_nulls, "n_nulls", least=2), found.graph
    seed = found.seed if seed is None else integer_seed(seed)
    if null == "layers" and _was_found_not_to_change(found):
        same = np.full(n_nulls, q := found.modularity)
        return Significance(
            modularity=q, null_modularities=same, null=null, seed=seed, notes=(_NO_CHANGE,)
        )
    _check_null(found, null)
    require_room(graph, n_nulls)
    seeds = np.random.SeedSequence(seed).generate_state(n_nulls).tolist()
    with progress_bar(progress, n_nulls + 1, "significance", steady=True) as bar:
        draw, notes = _prepared(found, null, np.random.default_rng(seed))
        job = Job(graph, _search_of(found) | options)
        (real,) = detect_each(job, [{"seed": found.seed}], 1, bar)
        job = job._replace(vary=partial(_null_network, draw))
        runs = detect_each(job, [{"seed": each} for each in seeds], n_jobs, bar)
    scores = np.array([run.modularity for run in runs])
    return Significance(
        modularity=real.modularity, null_modularities=scores, null=null, seed=seed, notes=notes
    )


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
    if null == "layers" and (coupling.all_to_all is not None or coupling.kind == "by node"):
        raise MultiplexError(
            "null='layers' needs a coupling that gives three or more layers an order, such as "
            "'ordinal'; use null='nodes' or 'edges'"
        )


def _prepared(
    found: Partition, null: str, rng: np.random.Generator
) -> tuple[_Draw, tuple[str, ...]]:
    """What draws the null networks, and the notes on it. One that changes nothing is refused."""
    graph, source = found.graph, found.graph._supra
    draw: _Draw = with_nodes_permuted if null == "nodes" else with_layers_permuted
    if null == "edges":
        source = found._unnormalised or source
        draw = edges_null(source, rng, normalised=found._unnormalised is not None)
    changed = _most_changed(graph, source, draw, rng)
    if not changed[source.layer_strength > 0].any():
        raise MultiplexError(
            f"null={null!r} could not change this network, so there is no p-value: "
            f"{_WHY_UNMOVED[null]}"
        )
    notes = list(on_other_causes(found, null, rng))
    if isinstance(draw, EdgesNull):
        stuck = np.flatnonzero(changed < _HARDLY).tolist()
        notes += on_layers(graph, list(draw.correlated), "taken for correlations")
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
