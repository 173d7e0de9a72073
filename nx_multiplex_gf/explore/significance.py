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
from nx_multiplex_gf.core.types import FloatArray, Seed
from nx_multiplex_gf.explore import chance
from nx_multiplex_gf.explore.runs import Job, check_options, detect_each, require_room
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.objective.terms import defined_strength

_Draw: TypeAlias = Callable[[MultiplexGraph, np.random.Generator], MultiplexGraph]
_NULLS: dict[str, _Draw] = {
    "edges": chance.shuffled,
    "nodes": chance.with_nodes_permuted,
    "layers": chance.with_layers_permuted,
}
_TIE = 1e-12
_MOST_LEAN_RUNS = 4
"""A result with no more starts than this is matched by the default search, which has as many."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Significance:
    """Q beside that of null networks, as `significance` returns it.

    Attributes
    ----------
    modularity
        The Q that was found.
    null_modularities
        The Q that the same search reached on each null network.
    null
        `"edges"`, `"nodes"` or `"layers"`.
    seed
        A seed that repeats the test.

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
            f"null networks ({self.null}), z={self.z_score:.1f}, p={self.p_value:.3g}>"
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
        What `find_partition` returned. The null networks come from its graph, and are searched
        with its parameters. Where `auto=True` evened the edges, the graph that it was given is
        rewired, and then evened.
    null
        `"edges"` rewires each layer, so that every node keeps its numbers of edges, and deals the
        weights out anew: are there communities at all? `"nodes"` permutes the nodes of each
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
    one_of(null, "null", _NULLS)
    check_options(options, "significance", taken=("auto", "resolution", "omega", "null_model"))
    n_nulls, graph = whole_number(n_nulls, "n_nulls", least=2), found.graph
    _check_null(graph, null)
    require_room(graph, n_nulls)
    seed = found.seed if seed is None else integer_seed(seed)
    seeds = np.random.SeedSequence(seed).generate_state(n_nulls).tolist()
    draw = _NULLS[null]
    if null == "edges" and found._unevened is not None:
        draw = partial(chance.shuffled_and_evened, found._unevened)
    job = Job(graph, _search_of(found) | options, partial(_null_network, draw))
    with progress_bar(progress, n_nulls, "significance") as bar:
        runs = detect_each(job, [{"seed": each} for each in seeds], n_jobs, bar)
    scores = np.array([run.modularity for run in runs])
    return Significance(modularity=found.modularity, null_modularities=scores, null=null, seed=seed)


def _null_network(draw: _Draw, graph: MultiplexGraph, seed: int) -> MultiplexGraph:
    return draw(graph, np.random.default_rng(seed))


def _check_null(graph: MultiplexGraph, null: str) -> None:
    """Refuse a null network that is bound to have the same Q."""
    defined_strength(graph._supra)
    coupling = graph._supra.coupling
    uncoupled = len(graph.layers) == 1 or (coupling.all_to_all == 0 and not coupling.ties)
    if null != "edges" and uncoupled:
        raise MultiplexError(f"null={null!r} needs coupled layers; use null='edges'")
    if null == "layers" and (coupling.all_to_all is not None or coupling.kind == "by node"):
        raise MultiplexError(
            "null='layers' needs a coupling that gives the layers an order, such as 'ordinal' "
            "with a finite omega; use null='nodes' or 'edges'"
        )


def _search_of(found: Partition) -> dict[str, Any]:
    layers = found.graph.layers
    gamma = per_layer(found.resolution, layers, "resolution")
    recorded = "method", "strategy", "null_model", "dt", "max_iter", "tol"
    is_lean = found.strategy == "refined" and found.n_runs <= _MOST_LEAN_RUNS
    return {name: getattr(found, name) for name in recorded} | {
        "resolution": dict(zip(layers, gamma.tolist(), strict=True)),
        "n_runs": None if is_lean else found.n_runs,
    }
