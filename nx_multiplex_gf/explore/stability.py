"""How firmly each pair belongs to its community, over repeated runs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.community.detect import find_partition
from nx_multiplex_gf.community.matching import best_partners
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.checks import whole_number
from nx_multiplex_gf.core.progress import progress_bar
from nx_multiplex_gf.core.supra import compact, with_values
from nx_multiplex_gf.core.types import (
    BoolArray,
    FloatArray,
    GraphLike,
    IntArray,
    Pair,
    PerLayer,
    Seed,
)
from nx_multiplex_gf.explore.runs import Job, check_options, detect_each, require_room
from nx_multiplex_gf.graph.coerce import as_multiplex
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.objective.terms import modularity_of

if TYPE_CHECKING:
    import pandas as pd

_JITTER = 1e-4
"""The most by which a run changes an edge's weight, as a share of it."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Stability(Mapping[Pair, float]):
    """A mapping from each `(node, layer)` pair to its agreement, as `stability` returns it.

    Attributes
    ----------
    partition
        What `find_partition` gives for the same arguments. Its seed repeats all the runs.
    agreement
        For each pair, in `node_layers` order, the share of the runs that put it in its
        community of `partition`: 1 is stable, and 0.5 is a coin toss between two.
    n_runs
        The number of runs.
    partitions
        The runs themselves, for the spread of any figure over them. Each has the graph of
        `partition` and its Q there, and numbers its communities on its own. A result that was
        pickled by a release before 0.4.0 has none.

    Examples
    --------
    >>> result = mx.stability({"work": nx.barbell_graph(3, 0)}, n_runs=5, seed=0)
    >>> result[0, "work"]
    1.0
    >>> result.agreement
    array([1., 1., 1., 1., 1., 1.])
    """

    partition: Partition
    agreement: FloatArray
    n_runs: int
    partitions: Sequence[Partition] = ()

    def to_frame(self) -> "pd.DataFrame":
        """One row for each pair, with the columns `node`, `layer`, `community` and `agreement`.

        Examples
        --------
        >>> mx.stability({"work": nx.Graph([("a", "b")])}, n_runs=5).to_frame()
          node layer  community  agreement
        0    a  work          0        1.0
        1    b  work          0        1.0
        """
        return self.partition.to_frame().assign(agreement=self.agreement.copy())

    def __getitem__(self, pair: Pair) -> float:
        return float(self.agreement[self.partition.graph._pair_index[pair]])

    def __iter__(self) -> Iterator[Pair]:
        return iter(self.partition.graph.node_layers)

    def __len__(self) -> int:
        return len(self.agreement)

    def __repr__(self) -> str:
        return (
            f"<Stability: {np.count_nonzero(self.agreement == 1)} of {len(self)} pairs agree in "
            f"all {self.n_runs} runs, mean agreement {self.agreement.mean():.3f}>"
        )


def stability(
    G: GraphLike,
    n_communities: int | None = None,
    *,
    method: Literal["mpbtv", "dgfm3"] = "mpbtv",
    resolution: PerLayer | None = None,
    omega: float | None = None,
    n_runs: int = 20,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Stability:
    """Repeat the detection with other seeds, and see how often each pair stays where it is.

    Each run changes the edge weights by up to 0.01%, so that ties fall either way. Its
    communities are matched one to one with those of `find_partition`, so as to share the most
    pairs. This measures the optimiser, and not the data: wrongly placed nodes mostly have high
    agreement too, and so does a small random network. `posterior` gives the probability that an
    assignment is right, and `significance` tests the whole partition.

    Parameters
    ----------
    G, n_communities, method, resolution, omega, seed, progress, **options
        As in `find_partition`. With `auto=True` the choice is made once, and the runs keep it.
    n_runs
        The number of further detections, at least 2.
    n_jobs
        The number of workers, as in `sweep`.

    Returns
    -------
    Stability
        For each node-layer pair, the share of the runs that agree; and the runs themselves.

    Notes
    -----
    The cost is `n_runs` + 1 searches. A statistic that is computed on each of `partitions` shows
    how much of its variation is due to the optimiser.

    See Also
    --------
    posterior : The probability that an assignment is right.
    significance : Whether the whole partition is more than chance.

    Examples
    --------
    Node 5 lies midway between two cliques.

    >>> result = mx.stability(nx.barbell_graph(5, 1), n_runs=40, seed=0)
    >>> [node for (node, layer), share in result.items() if share < 1]
    [5]
    """

    graph = as_multiplex(G, omega)
    check_options(options, "stability", taken=("n_communities", "resolution", "omega", "n_runs"))
    n_runs = whole_number(n_runs, "n_runs", least=2)
    require_room(graph, n_runs)
    options.update(n_communities=n_communities, method=method, resolution=resolution)
    found = find_partition(
        graph, omega=omega, seed=seed, n_jobs=n_jobs, progress=progress, **options
    )
    options.update(auto=False, resolution=found.resolution, layer_weights=None)
    seeds = np.random.SeedSequence(found.seed).generate_state(n_runs).tolist()
    with progress_bar(progress, n_runs, "stability") as bar:
        runs = detect_each(
            Job(found.graph, options, _jittered), [{"seed": s} for s in seeds], n_jobs, bar
        )
    agreeing = sum(_agrees(found.labels, run.labels) for run in runs)
    return Stability(
        partition=found,
        agreement=np.divide(agreeing, n_runs),
        n_runs=n_runs,
        partitions=[_as_run_of(found, run) for run in runs],
    )


def _as_run_of(found: Partition, run: Partition) -> Partition:
    """With its Q on the weights without their jitter."""
    supra = found.graph._supra.with_null_model(found.null_model)
    gamma = np.broadcast_to(found.resolution, supra.n_layers)
    context = (
        f"This search took the graph and the parameters of a run with the seed {found.seed}, and "
        f"changed the weights at random by up to {_JITTER:.2%}."
    )
    return replace(
        run,
        modularity=modularity_of(supra, run.labels, gamma) if supra.total_strength else np.nan,
        _unnormalised=found._unnormalised,
        _recorded=run._run._replace(context=context),
    )


def _jittered(graph: MultiplexGraph, seed: int) -> MultiplexGraph:
    """The graph with its ties broken at random: a search may break one the same way every time."""
    supra = graph._supra
    draws = np.random.default_rng(seed).uniform(1 - _JITTER, 1 + _JITTER, supra.intra.nnz)
    half = with_values(supra.intra, supra.intra.data * draws / 2)
    is_arc = sp.diags_array(supra.is_directed[supra.layer_of].astype(float))
    is_edge = sp.eye_array(supra.n_pairs) - is_arc
    intra = compact(2 * is_arc @ half + is_edge @ (half + half.T))
    return graph._with_supra(replace(supra, intra=intra))


def _agrees(reference: IntArray, labels: IntArray) -> BoolArray:
    """The pairs whose two communities are matched, in the matching that shares the most pairs."""
    overlap = sp.csr_array((np.ones(len(labels)), (reference, labels)))
    return best_partners(overlap)[reference] == labels
