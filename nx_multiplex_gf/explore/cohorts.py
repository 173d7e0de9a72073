"""The communities of several graphs, such as the subjects of a study, under one model."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from nx_multiplex_gf.community.carried import order_of
from nx_multiplex_gf.community.detect import find_partition
from nx_multiplex_gf.community.partition import Choice, Partition
from nx_multiplex_gf.convert.plain import type_name
from nx_multiplex_gf.core.checks import flag, integer_seed, listing
from nx_multiplex_gf.core.errors import MultiplexError, concerning, held_warnings, warn
from nx_multiplex_gf.core.progress import Bar, progress_bar
from nx_multiplex_gf.core.types import GraphLike, Seed
from nx_multiplex_gf.explore.runs import call_each, check_options, without_graph
from nx_multiplex_gf.graph.coerce import as_multiplex
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.graph.timeline import timeline_of
from nx_multiplex_gf.model_selection.record import Record

T = TypeVar("T")


def find_partitions(
    graphs: Mapping[Hashable, GraphLike],
    n_communities: int | None = None,
    *,
    auto: bool = False,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> dict[Hashable, Partition]:
    """Find the communities of each of several graphs, with the same parameters for all.

    Figures such as flexibility depend on γ and ω, so subjects can be compared only if they share
    those. With `auto=True` one selection is made from all the graphs.

    Parameters
    ----------
    graphs
        A dict from any key, such as a subject's name, to a graph. Their nodes may differ.
    n_communities, auto, progress, **options
        As in `find_partition`.
    seed
        As in `find_partition`. Every graph gets the same seed, and one seed gives one result on any
        back end and in any order of the graphs.
    n_jobs
        The number of workers, as in `sweep`. Each works on one graph at a time.

    Returns
    -------
    dict
        A Partition for each key. With `auto=True`, all have the same weighting, null model, γ and
        ω, and the `choice.apply` of any of them takes those to a further graph.

    Raises
    ------
    MultiplexError
        If a graph cannot be searched. The message, like any warning, names its key.

    Notes
    -----
    `auto=True` first selects on each graph alone. It then takes the most common model and the
    median γ, estimates ω on each graph under those, and takes the lower quartile. If the nodes of
    some chains change community, only those decide, so all get a finite ω. Each result numbers its
    communities on its own; `matched_to` aligns two.

    See Also
    --------
    Choice.apply : The parameters of one result on another graph.

    Examples
    --------
    >>> groups = {size: [nx.ring_of_cliques(size, 5)] * 2 for size in (6, 8)}
    >>> found = mx.find_partitions(groups, auto=True, seed=0)
    >>> found[6].n_communities, found[8].n_communities, found[6].resolution == found[8].resolution
    (6, 8, True)
    """
    method = options.pop("method", "mpbtv")
    check_options(options, "find_partitions", taken=("auto", "n_communities"))
    options |= {"n_communities": n_communities, "method": method}
    options |= {"auto": flag(auto, "auto"), "seed": integer_seed(seed)}
    cohort = _as_graphs(graphs)
    is_shared = auto and len(cohort) > 1
    if is_shared:
        _check_alike(cohort)
    elif options.get("omega") is None and len(omegas := {x.omega for x in cohort.values()}) > 1:
        warn(f"the graphs keep their own omega, which is {listing(sorted(omegas))}; give omega=")
    with progress_bar(progress, len(cohort) * (1 + 2 * is_shared), "graphs") as bar:
        calls = {key: (graph, options) for key, graph in cohort.items()}
        if not is_shared:
            return _for_each(_find, calls, n_jobs, bar)
        choices = _for_each(_choose, calls, n_jobs, bar)
        return _under_one_model(cohort, choices, n_jobs, bar)


def _as_graphs(graphs: Any) -> dict[Hashable, MultiplexGraph]:
    if not isinstance(graphs, Mapping):
        raise TypeError(
            f"graphs must be a dict from keys to graphs, not {type_name(graphs)}; for a list give "
            "dict(enumerate(graphs)), and for one graph call find_partition"
        )
    if not graphs:
        raise MultiplexError("graphs is empty; give at least one graph")
    cohort = {}
    for key, graph in graphs.items():
        with concerning(f"graph {key!r}"):
            cohort[key] = as_multiplex(graph)
    return cohort


def _check_alike(cohort: Mapping[Hashable, MultiplexGraph]) -> None:
    examples = {order_of(graph): key for key, graph in reversed(list(cohort.items()))}
    if len(examples) > 1:
        kinds = ", and ".join(f"graph {key!r} has {kind}" for kind, key in examples.items())
        raise MultiplexError(f"no one model suits all the graphs: {kinds}")


def _under_one_model(
    cohort: Mapping[Hashable, MultiplexGraph],
    choices: Mapping[Hashable, Choice],
    n_jobs: int | None,
    bar: Bar,
) -> dict[Hashable, Partition]:
    from nx_multiplex_gf.model_selection import consensus  # loads Numba

    first, own = next(iter(cohort.values())), [choice._record for choice in choices.values()]
    has_same_layers = all(graph.layers == first.layers for graph in cohort.values())
    voters = consensus.voters_among(own, timeline_of(first) is not None)
    common, has_voted = consensus.agree(voters, len(own), has_same_layers), set(map(id, voters))

    def calls() -> dict[Hashable, tuple]:
        return {key: (cohort[key], x, x._record.under(common)) for key, x in choices.items()}

    if common.omega_source == "estimated":
        fits = {key: x for key, x in calls().items() if id(choices[key]._record) in has_voted}
        estimates = _for_each(_estimate_omega, fits, n_jobs, bar)
        common = consensus.with_omegas(common, list(estimates.values()))
    return _for_each(_search, calls(), n_jobs, bar)


def _for_each(
    function: Callable[..., T], calls: Mapping[Hashable, tuple], n_jobs: int | None, bar: Bar
) -> dict[Hashable, T]:
    """A warning that several graphs give is given once."""
    tasks = [(function, key, *given) for key, given in calls.items()]
    results, keys_of = {}, dict[str, list[Hashable]]()
    for key, (results[key], messages) in zip(
        calls, call_each(_task, tasks, n_jobs, bar), strict=True
    ):
        for message in dict.fromkeys(messages):
            keys_of.setdefault(message, []).append(key)
    for message, keys in keys_of.items():
        warn(f"graph{'s' * (len(keys) > 1)} {listing(keys)}: {message}")
    return results


def _task(function: Callable[..., T], key: Hashable, *given: Any) -> tuple[T, list[str]]:
    with concerning(f"graph {key!r}"), held_warnings() as messages:
        return function(*given), messages


def _find(graph: MultiplexGraph, options: Mapping[str, Any]) -> Partition:
    return find_partition(graph, **options, n_jobs=1, progress=False)


def _choose(graph: MultiplexGraph, options: Mapping[str, Any]) -> Choice:
    """Without its networks, which would double the memory of a large cohort."""
    choice = _find(graph, options).choice
    assert choice is not None
    return replace(choice, _found=without_graph(choice._found))


def _estimate_omega(graph: MultiplexGraph, choice: Choice, record: Record) -> float | None:
    from nx_multiplex_gf.model_selection import consensus

    settings = choice._settings(record.resolution, len(graph.layers))
    return consensus.estimate_omega(graph._supra, timeline_of(graph), record, settings)


def _search(graph: MultiplexGraph, choice: Choice, record: Record) -> Partition:
    settings = choice._settings(record.resolution, len(graph.layers))
    return choice._search(graph, record, settings, is_task=True)
