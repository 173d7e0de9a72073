"""Detection over a grid of γ and ω, with the best of all partitions found at each point."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.checks import integer_seed, non_negative
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.progress import progress_bar
from nx_multiplex_gf.core.types import FloatArray, GraphLike, IntArray, Seed
from nx_multiplex_gf.core.words import counted
from nx_multiplex_gf.explore.runs import Job, check_options, detect_each, require_room
from nx_multiplex_gf.graph.coerce import as_multiplex
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.objective.null_model import typical_resolution
from nx_multiplex_gf.objective.sums import Sums, at_unit_omega, coupling_total, sums_of

if TYPE_CHECKING:
    import pandas as pd

_RESOLUTIONS = (0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 2.8, 4.0)
_DOUBLINGS = range(-6, 3)
_TIE = 1e-13
"""Two values of Q that are this close differ by rounding alone."""


@dataclass(frozen=True, kw_only=True)
class Region:
    """The points of a sweep at which one partition is the best.

    Attributes
    ----------
    partition
        The partition, scored at `resolution` and `omega`.
    index
        Its place in `Sweep.partitions`.
    resolution, omega
        The point nearest to the middle of the region: the parameters to report.
    points
        All of its `(resolution, omega)` points.

    Examples
    --------
    >>> region = mx.sweep([nx.barbell_graph(3, 0)] * 2, [0.5, 1, 1.5], [1], seed=0).widest
    >>> region.resolution, region.omega, region.points
    (1.0, 1.0, ((0.5, 1.0), (1.0, 1.0), (1.5, 1.0)))
    """

    partition: Partition
    index: int
    resolution: float
    omega: float
    points: tuple[tuple[float, float], ...]

    def __repr__(self) -> str:
        resolutions, omegas = zip(*self.points, strict=True)
        return (
            f"<Region: partition {self.index}, {self.partition._counted}, "
            f"best at {len(self.points)} of the points, resolution {min(resolutions):g} to "
            f"{max(resolutions):g}, omega {min(omegas):g} to {max(omegas):g}>"
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Sweep:
    """The best partition at each point of a grid of γ and ω, as `sweep` returns it.

    Attributes
    ----------
    resolutions, omegas
        The grid, in rising order.
    partitions
        The partitions that are best somewhere, the one with the most points first. Each has
        the parameters at which it was found, so that its seed repeats it.
    seed
        A seed that repeats the sweep.

    Examples
    --------
    >>> result = mx.sweep([nx.barbell_graph(3, 0)] * 2, [0.1, 1, 1.5], [1], seed=0)
    >>> [partition.n_communities for partition in result.partitions]
    [2, 1]
    """

    resolutions: tuple[float, ...]
    omegas: tuple[float, ...]
    partitions: tuple[Partition, ...]
    seed: int
    _tallies: tuple[Sums, ...]

    def partition_at(self, resolution: float, omega: float) -> Partition:
        """The best of `partitions` at a point on or between the grid's, scored there.

        Examples
        --------
        >>> result = mx.sweep([nx.barbell_graph(3, 0)] * 2, [0.1, 1], [1], seed=0)
        >>> round(result.partition_at(1, 1).modularity, 6)
        0.55
        """
        resolution = _within(resolution, self.resolutions, "resolution")
        omega = _within(omega, self.omegas, "omega")
        scores = _scores(self._tallies, [(resolution, omega)])
        index = int(_is_best(scores).argmax())
        found = self.partitions[index]
        graph = found.graph.with_coupling(omega=omega)
        found = found._with_context(
            f"Of the partitions from {counted(len(self.resolutions) * len(self.omegas), 'point')} "
            f"of a grid of γ and ω, this one has the highest Q at γ = {resolution:g} and "
            f"ω = {omega:g} (Weir et al., 2017), and we report its Q there."
        )
        return replace(found, graph=graph, resolution=resolution, modularity=scores.item(index))

    @cached_property
    def widest(self) -> Region:
        """The region with the most grid points in which one partition stays the best.

        One community, singletons, and others that hold no more edge weight than chance are
        passed over, unless there is nothing else: their regions grow with the grid alone.

        Examples
        --------
        >>> result = mx.sweep([nx.barbell_graph(3, 0)] * 2, [0.01, 0.1, 1], [1], seed=0)
        >>> result.widest.partition.in_layer(0)
        [{0, 1, 2}, {3, 4, 5}]
        """
        index = int(np.argmin([sums.trivial for sums in self._tallies]))
        places = np.argwhere(self._winners.reshape(len(self.resolutions), -1) == index)
        points = tuple((self.resolutions[row], self.omegas[column]) for row, column in places)
        resolution, omega = points[np.square(places - places.mean(axis=0)).sum(axis=1).argmin()]
        partition = self.partition_at(resolution, omega)
        return Region(
            partition=partition, index=index, resolution=resolution, omega=omega, points=points
        )

    def to_frame(self) -> "pd.DataFrame":
        """One row for each point, by resolution and then by omega.

        `modularity` and `n_communities` are those of the best partition, and `partition` is
        its place in `partitions`. `persistence` is the share of the couplings along which a
        node keeps its community; it is NaN where no replicas are coupled, as with one layer.
        If some communities have no edge, a last column, `n_active_communities`, leaves those out.

        Examples
        --------
        >>> mx.sweep([nx.barbell_graph(3, 0)] * 2, [0.1, 1], [1], seed=0).to_frame()
           resolution  omega  modularity  n_communities  persistence  partition
        0         0.1    1.0        0.93              1          1.0          0
        1         1.0    1.0        0.55              2          1.0          1
        """
        import pandas as pd

        rows = [
            (
                *point,
                self._tallies[index].modularity(*point),
                self.partitions[index].n_communities,
                self._tallies[index].persistence,
                index,
            )
            for point, index in zip(self._points, self._winners.tolist(), strict=True)
        ]
        columns = ["resolution", "omega", "modularity", "n_communities", "persistence", "partition"]
        table = pd.DataFrame(rows, columns=columns)
        active = [self.partitions[index].n_active_communities for index in self._winners]
        return (
            table
            if (table.n_communities == active).all()
            else table.assign(n_active_communities=active)
        )

    @property
    def _points(self) -> list[tuple[float, float]]:
        return list(product(self.resolutions, self.omegas))

    @cached_property
    def _winners(self) -> IntArray:
        """For each point, the first partition that is best there."""
        return _is_best(_scores(self._tallies, self._points)).argmax(axis=0)

    def __repr__(self) -> str:
        return (
            f"<Sweep: {len(self.resolutions)} × {len(self.omegas)} points, "
            f"{len(self.partitions)} of the partitions best somewhere, seed={self.seed}>"
        )


def sweep(
    G: GraphLike,
    resolutions: Iterable[float] | float | None = None,
    omegas: Iterable[float] | float | None = None,
    *,
    method: Literal["mpbtv", "dgfm3"] = "mpbtv",
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Sweep:
    """Detect communities at each point of a grid of γ and ω.

    For a fixed partition Q·2μ is linear in γ and ω. So every partition that is found is scored
    at every point, and each point gets the best.

    Parameters
    ----------
    G
        A MultiplexGraph, or NetworkX, igraph or pymnet layers.
    resolutions
        The values of γ; by default nine, from 0.25 to 4. Under the constant null model
        they are these times the mean weight between two nodes.
    omegas
        The values of ω; by default nine powers of two, at which the couplings weigh from
        about 1/64 to 4 times as much as the edges.
    method
        `"mpbtv"` or `"dgfm3"`.
    seed
        The seed of every point. One seed gives one result, on any back end.
    n_jobs
        The number of workers; by default that of `joblib.parallel_config`, or else all cores.
        They are threads, unless `joblib.parallel_config` names another back end.
    progress
        Whether to show a progress bar; by default for long work in a terminal or notebook.
    **options
        Further arguments of `find_partition`, such as `n_communities` or `n_runs`.

    Returns
    -------
    Sweep
        The best partition at each point, and the regions in which one partition stays the best.

    Notes
    -----
    The cost is one search for each point of the grid. On a large or noisy network, two points
    seldom give exactly the same partition, so look for plateaus in the number of communities.

    See Also
    --------
    draw_sweep : A map of the result.
    find_partition : With `auto=True`, it chooses γ and ω by cross-validation.

    References
    ----------
    Weir, Emmons, Gibson, Taylor and Mucha, Algorithms 10, 93 (2017).

    Examples
    --------
    >>> result = mx.sweep([nx.ring_of_cliques(4, 5)] * 2, [0.5, 1, 2], [0.1, 1], seed=0)
    >>> result.widest.partition.n_communities, len(result.widest.points)
    (4, 6)
    """

    graph = as_multiplex(G)
    check_options(options, "sweep", taken=("auto", "resolution", "omega", "layer_weights"))
    if resolutions is None:
        constant = (options.get("null_model") or graph.null_model) == "constant"
        unit = typical_resolution(graph._supra.with_null_model("constant")) if constant else 1
        resolutions = [unit * gamma for gamma in _RESOLUTIONS]
    gammas = _axis(resolutions, "resolutions")
    strengths = _axis(_default_omegas(graph) if omegas is None else omegas, "omegas")
    require_room(graph, len(gammas) * len(strengths))
    seed = integer_seed(seed)
    points = list(product(gammas, strengths))
    job = Job(graph, {**options, "method": method, "seed": seed})
    with progress_bar(progress, len(points), "sweep") as bar:
        runs = [{"resolution": gamma, "omega": omega} for gamma, omega in points]
        found = detect_each(job, runs, n_jobs, bar)
    partitions, sums = zip(*_best_somewhere(found, points), strict=True)
    return Sweep(
        resolutions=gammas, omegas=strengths, partitions=partitions, seed=seed, _tallies=sums
    )


def _axis(values: Any, name: str) -> tuple[float, ...]:
    """The distinct values of one side of the grid, in rising order."""
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if isinstance(values, str | bytes | Mapping):
        raise TypeError(f"{name} must be a list of numbers, not {values!r}")
    given = values if isinstance(values, Iterable) else [values]
    axis = sorted({non_negative(value, f"each of {name}") for value in given})
    if not axis:
        raise MultiplexError(f"{name} is empty; give at least one value, or None for the default")
    return tuple(axis)


def _default_omegas(graph: MultiplexGraph) -> list[float]:
    """Values that follow the scale of the weights, the degrees and the number of layers."""
    edges = float(graph._supra.layer_strength.sum())
    couplings = coupling_total(at_unit_omega(graph._supra))
    if edges == 0 or couplings == 0:
        return [1.0 if graph._supra.coupling.is_infinite else graph.omega]
    balanced = round(np.log2(edges / couplings))
    return [2.0 ** (balanced + doublings) for doublings in _DOUBLINGS]


def _within(value: float, axis: Sequence[float], name: str) -> float:
    value = non_negative(value, name)
    if not axis[0] * (1 - _TIE) <= value <= axis[-1] * (1 + _TIE):
        raise MultiplexError(
            f"{name}={value:g} is outside the sweep, which ran from {axis[0]:g} to {axis[-1]:g}; "
            "widen the sweep, or call find_partition"
        )
    return value


def _scores(sums: Sequence[Sums], points: Sequence[tuple[float, float]]) -> FloatArray:
    """Q, partitions × points."""
    resolution, omega = np.array(points).T
    return np.array([each.modularity(resolution, omega) for each in sums])


def _is_best(scores: FloatArray) -> np.ndarray:
    """Where no other partition has a higher Q. Where Q is undefined, all are best."""
    return ~(scores < scores.max(axis=0) - _TIE)


def _best_somewhere(
    found: Sequence[Partition], points: Sequence[tuple[float, float]]
) -> list[tuple[Partition, Sums]]:
    """The partitions that share out the points, the one with the most first.

    Ties are common, at ω = 0 above all. The partition with the most points takes them, so that
    they do not break up its region.
    """
    distinct = list({partition.labels.tobytes(): partition for partition in found}.values())
    unit = at_unit_omega(distinct[0].graph._supra).with_null_model(distinct[0].null_model)
    sums = [sums_of(unit, partition.labels) for partition in distinct]
    unclaimed = _is_best(_scores(sums, points))
    chosen = []
    while unclaimed.any():
        index = int(unclaimed.sum(axis=1).argmax())
        chosen.append((distinct[index], sums[index]))
        unclaimed = unclaimed[:, ~unclaimed[index]]
    return chosen
