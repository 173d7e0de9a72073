"""Community detection: `find_partition`, and its two adapters in the style of NetworkX."""

from collections.abc import Hashable, Mapping
from typing import Any, Literal

from nx_multiplex_gf.community import arguments
from nx_multiplex_gf.community.partition import Partition, partition_of
from nx_multiplex_gf.community.spare import warn_of_spare_communities
from nx_multiplex_gf.core import checks
from nx_multiplex_gf.core.memory import within_memory
from nx_multiplex_gf.core.types import CommunitiesLike, GraphLike, NullModel, Pair, PerLayer, Seed
from nx_multiplex_gf.graph.coerce import as_multiplex
from nx_multiplex_gf.model_selection.text import multiplied_by
from nx_multiplex_gf.objective.operators import METHODS
from nx_multiplex_gf.solvers.settings import DEFAULT_DT, Settings


@within_memory
def find_partition(
    G: GraphLike,
    n_communities: int | None = None,
    *,
    auto: bool = False,
    method: Literal["mpbtv", "dgfm3"] = "mpbtv",
    resolution: PerLayer | None = None,
    omega: float | None = None,
    null_model: NullModel | None = None,
    layer_weights: PerLayer | None = None,
    seed: Seed = None,
    strategy: Literal["refined", "published"] = "refined",
    n_eigenpairs: int | None = None,
    dt: float | None = None,
    n_runs: int | None = None,
    max_iter: int = 300,
    tol: float = 1e-8,
    initial: CommunitiesLike | None = None,
    fixed: Mapping[Any, Hashable] | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Partition:
    """Find communities of node-layer pairs that maximise multiplex modularity.

    Under the default strategy, no move of one pair and no merge of two communities raises
    the returned Q, and every community is connected, unless `n_communities` or `fixed`
    forbids it.

    Parameters
    ----------
    G
        A MultiplexGraph, or NetworkX, igraph or pymnet layers.
    n_communities
        The number of communities K. The result has exactly so many under the default strategy, and
        at most so many under `"published"`. By default it is that with the highest modularity.
    auto
        Whether to choose by cross-validation whatever the call does not give: γ, ω, how much each
        layer and edge counts, and which layers belong together. The result's `choice` says what
        was chosen, and its `graph` is the network as it was weighted and coupled.
    method
        The gradient flow: multiplex balanced total variation (`"mpbtv"`), or direct gradient flow
        multiplex modularity maximisation (`"dgfm3"`). The default strategy does not always run a
        flow; the result's `methods()` says whether it did.
    resolution
        The resolution γ: one number, one for each layer, or a mapping by layer. A higher one gives
        smaller communities. Without `auto` it is 1 by default.
    omega
        The coupling strength ω, in place of the graph's own. A higher one keeps a node in one
        community across more layers, and `math.inf` gives it one community in all of them.
    null_model
        `"configuration"` expects edges by the degrees in their layer, and `"pooled"` by the
        degrees over all layers. `"constant"` expects γ between any two nodes of a layer: the
        constant Potts model, which has no resolution limit. By default it is the graph's own.
    layer_weights
        A factor for each layer's edges: a list, or a mapping by layer. `auto=True` first brings the
        layers to one unit, which would undo `G.with_layer_weights`, and then applies these.
    seed
        An int, or a NumPy or `random` generator. One seed gives one result for any `n_jobs`.
    strategy
        `"refined"` starts from degree-weighted flows and from singleton communities, and improves
        the starts by the Leiden algorithm and by crossover.
        `"published"` is Algorithm 1 of the paper, with a grid search over K and k where they
        are not given.
    n_eigenpairs
        k, the number of eigenpairs that a flow moves in. It is capped at the number of pairs.
    dt
        Δt, the flow's time step: by default 5 under `"refined"` and 1 under `"published"`.
    n_runs
        The number of starts. More take longer, and may reach a higher Q. By default, `"refined"`
        stops when more are unlikely to help, and `"published"` makes 20 at each point of its grid.
    max_iter, tol
        A flow stops after `max_iter` steps, or when a step changes U by less than `tol`.
    initial
        A partition to start from, which the result is never worse than: a mapping from pairs
        or nodes to labels, or any form that `modularity` takes. Pairs that it leaves out start
        alone. It joins the other starts; with `n_runs=1` it is the only one.
    fixed
        A mapping from pairs or nodes to labels that must hold: pairs with one label end
        together, and pairs with different labels end apart.
    n_jobs
        The number of threads; by default, or with -1, one for each core that may be used. That
        respects `OMP_NUM_THREADS`, a container's quota, and the other workers of joblib.
    progress
        Whether to show a progress bar; by default only for long work in a terminal or notebook.

    Returns
    -------
    Partition
        The community of each node-layer pair, the modularity, and a record of the run.

    Raises
    ------
    ConvergenceError
        If the eigenpairs of the published strategy do not converge.
    TooLargeError
        If the eigenpairs would not fit in memory.

    Notes
    -----
    [Multilayer modularity](model.md) defines the objective, [The search](search.md) describes the
    optimiser, and [How auto=True selects](selection.md) specifies the cross-validation. The result
    is a local optimum, and any network has one, so it is no evidence of structure by itself.

    See Also
    --------
    posterior : The probability of each assignment and of each move.
    significance : A test of the result against randomised networks.
    find_partitions : The same parameters for several graphs.

    References
    ----------
    Bergermann and Stoll, Gradient flow-based modularity maximization for community detection
    in multiplex networks, arXiv:2408.15003 (2024).

    Mucha, Richardson, Macon, Porter and Onnela, Science 328, 876 (2010).

    Examples
    --------
    >>> triangles = nx.barbell_graph(3, 0)
    >>> mx.find_partition({"work": triangles, "lunch": triangles}, seed=0)
    <Partition: 2 communities of 12 pairs, Q=0.55000, mpbtv (refined), seed=0>
    >>> mx.find_partition([nx.ring_of_cliques(30, 5)] * 2, auto=True, seed=0).n_communities
    30
    """
    checks.one_of(method, "method", METHODS)
    checks.one_of(strategy, "strategy", DEFAULT_DT)
    graph = as_multiplex(G, omega)
    factors = arguments.layer_factors(graph, layer_weights)
    held = arguments.given_labels(graph, fixed, "fixed", strategy)
    gamma = checks.per_layer(1.0 if resolution is None else resolution, graph.layers, "resolution")
    settings = Settings(
        method=method,
        resolution=gamma,
        n_communities=arguments.community_count(graph, n_communities, held),
        n_eigenpairs=arguments.optional_count(n_eigenpairs, "n_eigenpairs"),
        dt=DEFAULT_DT[strategy] if dt is None else checks.positive(dt, "dt"),
        n_runs=arguments.optional_count(n_runs, "n_runs"),
        max_iter=checks.whole_number(max_iter, "max_iter"),
        tol=checks.non_negative(tol, "tol"),
        seed=checks.integer_seed(seed),
        initial=arguments.given_labels(graph, initial, "initial", strategy),
        fixed=held,
        null_model=arguments.null_model_of(graph, null_model),
    )
    from nx_multiplex_gf.solvers.search.strategies import Solver  # loads Numba, which is slow

    solver = Solver(strategy, checks.thread_count(n_jobs), progress)
    if checks.flag(auto, "auto"):
        from nx_multiplex_gf.community.auto import select_and_search

        named: dict[str, Any] = {"resolution": resolution, "omega": omega, "null_model": null_model}
        given = tuple(name for name, value in named.items() if value is not None)
        return select_and_search(graph, settings, solver, given, factors)
    if factors is not None:
        graph = graph.with_layer_weights(factors)
    arguments.warn_if_uncoupled(graph)
    found = solver.solve(graph._supra.with_null_model(settings.null_model), settings)
    result = partition_of(graph, strategy, settings, found)
    if settings.n_communities and strategy == "refined" and held is None:
        warn_of_spare_communities(result)
    if factors is not None:
        return result._with_context(f"The layers had first been {multiplied_by(factors.tolist())}.")
    return result


def mpbtv_communities(
    G: GraphLike,
    n_communities: int | None = None,
    *,
    auto: bool = False,
    resolution: PerLayer | None = None,
    omega: float | None = None,
    null_model: NullModel | None = None,
    layer_weights: PerLayer | None = None,
    seed: Seed = None,
    strategy: Literal["refined", "published"] = "refined",
    n_eigenpairs: int | None = None,
    dt: float | None = None,
    n_runs: int | None = None,
    max_iter: int = 300,
    tol: float = 1e-8,
    initial: CommunitiesLike | None = None,
    fixed: Mapping[Any, Hashable] | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> list[set[Pair]]:
    """Communities by multiplex balanced total variation (MPBTV).

    This gradient flow lowers the total variation plus the balance, and so raises modularity.

    The arguments are those of `find_partition`.

    Returns
    -------
    list of sets
        Sets of `(node, layer)` pairs, largest first.

    Notes
    -----
    Under the default strategy the flow gives only some of the starts, and the others begin from
    singleton communities. A large network, or a call with `n_runs=1`, often runs no flow at all,
    and then this function and `dgfm3_communities` do the same. `find_partition(G).methods()` says
    what ran, and `strategy="published"` always runs the flow.

    See Also
    --------
    find_partition : The same search, with a result that has tables and a record of the run.
    dgfm3_communities : The other gradient flow.

    Examples
    --------
    >>> ties = nx.Graph([("a", "b"), ("c", "d")])
    >>> sorted(mx.mpbtv_communities({"work": ties, "lunch": ties}, seed=0)[0])
    [('a', 'lunch'), ('a', 'work'), ('b', 'lunch'), ('b', 'work')]
    """
    return find_partition(method="mpbtv", **locals()).communities


def dgfm3_communities(
    G: GraphLike,
    n_communities: int | None = None,
    *,
    auto: bool = False,
    resolution: PerLayer | None = None,
    omega: float | None = None,
    null_model: NullModel | None = None,
    layer_weights: PerLayer | None = None,
    seed: Seed = None,
    strategy: Literal["refined", "published"] = "refined",
    n_eigenpairs: int | None = None,
    dt: float | None = None,
    n_runs: int | None = None,
    max_iter: int = 300,
    tol: float = 1e-8,
    initial: CommunitiesLike | None = None,
    fixed: Mapping[Any, Hashable] | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> list[set[Pair]]:
    """Communities by direct gradient flow multiplex modularity maximisation (DGFM3).

    The flow is that of the modularity matrix M.

    The arguments are those of `find_partition`.

    Returns
    -------
    list of sets
        Sets of `(node, layer)` pairs, largest first.

    Notes
    -----
    Under the default strategy the flow gives only some of the starts, and the others begin from
    singleton communities. A large network, or a call with `n_runs=1`, often runs no flow at all,
    and then this function and `mpbtv_communities` do the same. `find_partition(G).methods()` says
    what ran, and `strategy="published"` always runs the flow.

    See Also
    --------
    find_partition : The same search, with a result that has tables and a record of the run.
    mpbtv_communities : The other gradient flow.

    Examples
    --------
    >>> ties = nx.Graph([("a", "b"), ("c", "d")])
    >>> sorted(mx.dgfm3_communities({"work": ties, "lunch": ties}, seed=0)[0])
    [('a', 'lunch'), ('a', 'work'), ('b', 'lunch'), ('b', 'work')]
    """
    return find_partition(method="dgfm3", **locals()).communities
