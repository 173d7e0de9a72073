"""The result of detection, and what `auto=True` chose. Each of the two refers to the other."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_multiplex_gf.community import carried, methods
from nx_multiplex_gf.community.arguments import community_count, require_whole_nodes
from nx_multiplex_gf.community.assignment import Assignment, largest_first
from nx_multiplex_gf.community.notebook import summary_html
from nx_multiplex_gf.community.roles import roles
from nx_multiplex_gf.community.run import Run
from nx_multiplex_gf.core.checks import integer_seed, thread_count
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import GraphLike, IntArray, Seed
from nx_multiplex_gf.core.version import __version__
from nx_multiplex_gf.graph.coerce import as_multiplex
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.model_selection.doubts import doubts
from nx_multiplex_gf.model_selection.record import Record
from nx_multiplex_gf.model_selection.text import describe
from nx_multiplex_gf.objective.terms import modularity_of
from nx_multiplex_gf.solvers.settings import Found, Settings

if TYPE_CHECKING:
    import pandas as pd

_NOT_CARRIED = "constant", "configuration"
"""Released programs name the constant model in each call, and expect the default without it."""
_ARGUMENTS = (
    "resolution",
    "omega",
    "null_model",
    "method",
    "strategy",
    "dt",
    "max_iter",
    "tol",
    "seed",
)
_COLUMNS = "resolution", "n_communities", "entropy", "recurrence", "information", "z_score", "merit"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Partition(Assignment):
    """The communities that `find_partition` found, their Q, and how they were found.

    Iterating gives the communities, largest first. Two partitions are equal when they have
    the same communities.

    Attributes
    ----------
    graph
        The graph, with the ω that was used; under `auto=True`, as it was weighted and coupled.
    labels
        Each pair's community, in `node_layers` order; 0 is the largest. Read-only.
    modularity
        Q. It is NaN for a graph with no edges and no coupling.
    seed
        A seed that repeats the run.
    method, strategy, null_model, resolution, n_eigenpairs, dt, n_runs, max_iter, tol
        The parameters used. `resolution` is one number, or a tuple with one for each layer.
    start
        The kind of start that the winner came from, such as `"tied flow"` or `"singletons"`.
    choice
        What `auto=True` chose, and why; otherwise None.

    Examples
    --------
    >>> found = mx.find_partition([nx.barbell_graph(3, 0)] * 2, seed=0)
    >>> found.n_communities, round(found.modularity, 6)
    (2, 0.55)
    >>> found.in_layer(0)
    [{0, 1, 2}, {3, 4, 5}]
    """

    seed: int
    method: str
    strategy: str
    n_eigenpairs: int | None
    dt: float
    n_runs: int
    max_iter: int
    tol: float
    start: str
    choice: "Choice | None" = None
    _unnormalised: Supra | None = None
    """The caller's network, if `auto=True` degree-normalised its edges."""
    _recorded: Run | None = None

    @property
    def _run(self) -> Run:
        """The record of the search, or as much of one as an older pickle has."""
        if self._recorded is not None:
            return self._recorded
        return Run(
            {name: getattr(self, name) for name in _ARGUMENTS}, self.start, self.n_eigenpairs
        )

    def _with_context(self, sentence: str) -> "Partition":
        return replace(self, _recorded=self._run._replace(context=sentence))

    def methods(self) -> str:
        """A paragraph for the methods section of a paper, followed by its references.

        It is written from the record of this run: the objective, what `auto=True` tried and
        selected, and the starts that the search made. A result that was pickled by a release
        before 0.4.0 has no such record, and says only what it knows.

        Returns
        -------
        str
            The paragraph, a blank line, and then one reference on each line.

        Examples
        --------
        >>> found = mx.find_partition([nx.ring_of_cliques(4, 5)] * 2, n_runs=1, seed=0)
        >>> print(found.methods())  # doctest: +ELLIPSIS
        The network has 20 nodes and 88 edges in 2 layers. We found communities by ...
        <BLANKLINE>
        P. J. Mucha, ...
        """
        paragraph = methods.paragraph(self, self._run)
        return "\n".join([paragraph, "", *methods.references(paragraph)])

    def roles(self) -> "pd.DataFrame":
        """The role of each node in each layer in which it has an edge (Guimerà and Amaral, 2005).

        Returns
        -------
        DataFrame
            The columns `node`, `layer`, `community`, `z` and `participation`. `z` is the node's
            strength within its community, as a z-score among the members that have an edge in that
            layer; it is 0 where all are alike. `participation` is 1 − Σ s², over the shares s of
            the node's strength that go to each community. Hubs have a high `z`, and connectors a
            high `participation`.

        Notes
        -----
        Arcs count at both ends, so both sides of a two-mode layer have roles. Negative edges and
        couplings do not count. The weights are the caller's, even if `auto=True` normalised them.

        References
        ----------
        Guimerà and Amaral, Nature 433, 895 (2005).

        Examples
        --------
        >>> roles = mx.find_partition(nx.barbell_graph(3, 0)).roles()
        >>> roles["participation"].round(2).tolist()
        [0.0, 0.0, 0.44, 0.44, 0.0, 0.0]
        """
        pairs, z, participation = roles(self._unnormalised or self.graph._supra, self.labels)
        table = self.to_frame().iloc[pairs].reset_index(drop=True)
        return table.assign(z=z, participation=participation)

    def _repr_html_(self) -> str:
        gamma = "by layer" if isinstance(self.resolution, tuple) else f"= {self.resolution:g}"
        run = f"γ {gamma}, ω = {self.omega:g}, {self.method} ({self.strategy}), seed {self.seed}"
        return summary_html(self, run)

    def __repr__(self) -> str:
        return (
            f"<Partition: {self._counted} of {len(self.labels)} pairs, "
            f"Q={self.modularity:.5f}, {self.method} ({self.strategy}), seed={self.seed}>"
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Choice:
    """What `auto=True` chose, and why. Printed, it is a few sentences for a methods section.

    Attributes
    ----------
    layer_weights
        How much each layer counts, by label, once the layers are in one unit: 1, or 0.1 for a
        layer that agrees with no other and has no structure of its own; or as the call gave it.
    layer_groups
        Lists of the layers that belong together. Layers of different groups are not coupled.
    doubts
        Sentences on what is unsure, such as that another scale is about as good. It is empty
        when there is nothing to doubt.

    Examples
    --------
    >>> choice = mx.find_partition([nx.ring_of_cliques(30, 5)] * 2, auto=True, seed=0).choice
    >>> choice.layer_weights, choice.layer_groups
    ({0: 1.0, 1: 1.0}, [[0, 1]])
    """

    layer_weights: dict[Hashable, float]
    layer_groups: list[list[Hashable]]
    doubts: tuple[str, ...] = ()
    _text: str
    _found: Partition
    """The result without its choice, so that no pickle goes round in a circle."""
    _record: Record
    _fixed: IntArray | None
    _initial: IntArray | None = None

    @cached_property
    def partition(self) -> Partition:
        """The partition that was chosen."""
        return replace(self._found, choice=self)

    @cached_property
    def scales(self) -> list[Partition]:
        """At most five partitions, coarse to fine, that span the scales which the network supports.

        The chosen one is among them. The others are detected when this is first read, each by
        one search on `partition.graph`. One that then differs in kind from the partitions of the
        folds, such as a single community, is left out.
        """
        from nx_multiplex_gf.model_selection.cross_validation import entropy_of  # loads Numba
        from nx_multiplex_gf.model_selection.final_search import is_like

        by_count = {self.partition.n_communities: self.partition}
        for folds in self._record.scan:
            if folds.resolution in self._record.other_resolutions:
                other = self._search_at(folds.resolution)
                if is_like(folds, entropy_of(other.graph._supra, other.labels)):
                    by_count.setdefault(other.n_communities, other)
        return [by_count[count] for count in sorted(by_count)]

    def apply(self, G: GraphLike, seed: Seed = None) -> Partition:
        """The communities of another graph, with the same preprocessing, null model, γ and ω.

        A result's γ and ω refer to rescaled weights, so `find_partition(G, omega=found.omega)` is
        another model. This call rescales `G` by the same rules first, and selects nothing.

        Parameters
        ----------
        G
            A graph whose layers are ordered if those of the first were. It may have other nodes. It
            may have other layers too, unless the choice treats some layers differently.
        seed
            By default that of the first call, so that the first graph gives the first result.

        Returns
        -------
        Partition
            The other arguments of the first call hold too, such as `n_communities`. Its `fixed` and
            `initial` labels go to the pairs that both graphs have.

        See Also
        --------
        find_partitions : One choice from several graphs.

        Examples
        --------
        >>> found = mx.find_partition([nx.ring_of_cliques(30, 5)] * 2, auto=True, seed=0)
        >>> found.choice.apply([nx.ring_of_cliques(20, 5)] * 3).n_communities
        20
        """
        graph, first = as_multiplex(G), self._found
        record = carried.record_for(graph, self._record, first.graph)
        gamma = carried.by_layer(first.resolution, first.graph, graph, "resolution")
        fixed, initial = (
            carried.labels(x, first.graph, graph) for x in (self._fixed, self._initial)
        )
        settings = self._settings(gamma, len(graph.layers))._replace(fixed=fixed, initial=initial)
        settings = settings if seed is None else settings._replace(seed=integer_seed(seed))
        return self._search(graph, record, settings, is_task=False)

    def _settings(self, gamma: Any, n_layers: int) -> Settings:
        """Those of the final search, at another γ unless that is None."""
        own, given = self._found, self._found._run.arguments
        return Settings(
            own.method,
            np.full(n_layers, own.resolution if gamma is None else gamma, float),
            given.get("n_communities"),
            given.get("n_eigenpairs"),
            own.dt,
            given.get("n_runs"),
            own.max_iter,
            own.tol,
            own.seed,
            self._initial,
            self._fixed,
            own.null_model,
        )

    def _search(
        self, graph: MultiplexGraph, record: Record, settings: Settings, *, is_task: bool
    ) -> Partition:
        """One search of a graph under the model that `record` ends in. A task has one thread."""
        from nx_multiplex_gf.model_selection import candidates  # loads Numba
        from nx_multiplex_gf.model_selection.final_search import on_whole_nodes
        from nx_multiplex_gf.solvers.search.strategies import Solver

        original, n_removed = candidates.cleaned(graph._supra, record.given_weights)
        supra, strategy = candidates.as_recorded(original, record), self._found.strategy
        weighting = candidates.weighting_of(supra, original, record.scheme)
        record = replace(record, n_loops_removed=n_removed, weighting=weighting)
        graph = graph._with_supra(supra)
        if settings.fixed is not None:
            require_whole_nodes(graph, settings.fixed)
        community_count(graph, settings.n_communities, settings.fixed)
        settings = on_whole_nodes(supra, settings._replace(null_model=supra.null_model))
        solver = (
            Solver(strategy, 1, False) if is_task else Solver(strategy, thread_count(None), None)
        )
        result = partition_of(graph, strategy, settings, solver.solve(supra, settings), record)
        return with_choice(
            result, record, settings, original if weighting == "normalised" else None
        )

    def _search_at(self, gamma: float) -> Partition:
        from nx_multiplex_gf.solvers.search.strategies import Solver

        own, supra = self._found, self._found.graph._supra
        settings = self._settings(gamma, supra.n_layers)
        settings = settings._replace(
            n_communities=None, n_eigenpairs=None, n_runs=None, initial=None
        )
        found = Solver(own.strategy, thread_count(None), None).solve(supra, settings)
        other = partition_of(own.graph, own.strategy, settings, found, own._run.selection)
        return replace(other, _unnormalised=own._unnormalised)._with_context(
            f"We report the partition at γ = {gamma:g}, another of the scales that the "
            "cross-validation supported."
        )

    @property
    def agreement(self) -> "pd.DataFrame | None":
        """Layers × layers: how far the edges of one join nodes that the other keeps close.

        0 is chance, and 1 is as far as a layer's own edges do. The diagonal scores edges that
        were left out. It is None with one layer, with more than 400, or with no edges.
        """
        import pandas as pd

        if self._record.similarity is None:
            return None
        layers = pd.Index(self._found.graph.layers, tupleize_cols=False)
        return pd.DataFrame(self._record.similarity, layers, layers, copy=True)

    def to_frame(self) -> "pd.DataFrame":
        """One row for each γ of the scan that gave the resolution, with means over the folds.

        `n_communities` (a median) and `entropy` describe the partitions of the folds, on the nodes
        that have edges. A fold lacks a quarter of the edges, so it often has more communities than
        the whole network has at that γ. `recurrence` is the mean adjusted Rand index between the
        folds. `information` is the gain over the null model in bits per held-out edge, and
        `z_score` sets it against chance. `merit`, the cross-validation score, is `recurrence`
        times `information`.

        After `find_partitions` it is the scan of this graph, and after `apply` that of the first.
        """
        import pandas as pd

        rows = [(*each[: len(_COLUMNS) - 1], each.score) for each in self._record.scan]
        return pd.DataFrame(rows, columns=list(_COLUMNS), dtype=float)

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Choice: {self._text}>"


def with_choice(
    result: Partition, record: Record, settings: Settings, unnormalised: Supra | None
) -> Partition:
    """The result of the search that ended a selection, with the account of that selection."""
    layers, result = result.graph.layers, replace(result, _unnormalised=unnormalised)
    return Choice(
        layer_weights=dict(zip(layers, record.given_weights or record.layer_weights, strict=True)),
        layer_groups=[[layers[layer] for layer in group] for group in record.layer_groups],
        doubts=tuple(doubts(record)),
        _text=" ".join([*describe(record, layers), methods.outcome(result)]),
        _found=result,
        _record=record,
        _fixed=settings.fixed,
        _initial=settings.initial,
    ).partition


def partition_of(
    graph: MultiplexGraph,
    strategy: str,
    settings: Settings,
    found: Found,
    selection: Record | None = None,
) -> Partition:
    """What a search found, with the record of that search."""
    supra = graph._supra.with_null_model(settings.null_model)
    if supra is not graph._supra and (supra.null_model, graph.null_model) != _NOT_CARRIED:
        graph = graph._with_supra(supra)
    labels = largest_first(found.labels)  # so that Q is summed as `modularity` will sum it
    gamma, defined = settings.resolution, graph.total_strength > 0
    resolution = float(gamma[0]) if np.ptp(gamma) == 0 else tuple(gamma.tolist())
    called = settings._asdict() | {"resolution": resolution, "strategy": strategy}
    used: dict[str, Any] = {name: called[name] for name in _ARGUMENTS if name != "omega"}
    counts = {x: called[x] for x in ("n_communities", "n_runs", "n_eigenpairs") if called[x]}
    run = Run(
        {"resolution": resolution, "omega": graph.omega} | counts | used,
        found.start,
        found.n_eigenpairs,
        __version__,
        _count_labels(settings.initial),
        _count_labels(settings.fixed),
        found.starts,
        found.n_iterations,
        found.n_crossovers,
        selection,
    )
    return Partition(
        graph=graph,
        labels=labels,
        modularity=modularity_of(supra, labels, gamma) if defined else np.nan,
        n_eigenpairs=found.n_eigenpairs,
        n_runs=found.n_runs,
        start=found.start,
        _recorded=run,
        **used,
    )


def _count_labels(labels: IntArray | None) -> int:
    return 0 if labels is None else int(np.count_nonzero(labels >= 0))
