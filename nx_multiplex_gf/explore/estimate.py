"""γ and ω from the network itself, by turns of detection and of fitting a block model."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from math import isclose
from typing import Any, Literal, NamedTuple

from nx_multiplex_gf.community.detect import find_partition
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.checks import integer_seed, whole_number
from nx_multiplex_gf.core.errors import ConvergenceError, MultiplexError
from nx_multiplex_gf.core.progress import Bar, progress_bar
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import GraphLike, Seed
from nx_multiplex_gf.explore.blockmodel import BlockModel, Fit
from nx_multiplex_gf.explore.chance import beats_chance
from nx_multiplex_gf.explore.runs import check_options
from nx_multiplex_gf.graph.coerce import as_multiplex
from nx_multiplex_gf.model_selection.weights import three_digits

_STARTS = ((1.0, 1), (1.0, 1 / 8), (1.0, 1 / 64), (0.7, 1))
"""γ, and ω as a share of that at which couplings and edges weigh the same.

Two equal communities have an estimate below γ = 1, where noise may already split them.
"""
_RESOLUTION_TOL = 0.01
_OMEGA_TOL = 0.05
_FINER = 0.1
"""A rise in entropy that shows split communities, and not just a few pairs that moved."""
_LOWER = 2**-0.5
"""The share of the estimated γ at which its communities must still be found."""
_FEWEST_EDGES = 50
"""With fewer edges, even plain structure does not stand out from shuffled copies."""


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """The parameters that `estimate_parameters` chose, and their partition.

    Attributes
    ----------
    resolution, omega
        γ and ω.
    partition
        What `find_partition` gives at those, with `partition.seed`.
    converged
        Whether fitting the model to `partition` gives them back, to 1% in γ and 5% in ω.
    message
        How the iteration ended, and what else to know about the result.

    Examples
    --------
    >>> estimate = mx.estimate_parameters([nx.ring_of_cliques(4, 6)] * 2, seed=0)
    >>> print(estimate.message)
    converged; no node changes community, so omega is a finite value that ties the layers
    """

    resolution: float
    omega: float
    partition: Partition
    converged: bool
    message: str

    def __repr__(self) -> str:
        return (
            f"<Estimate: resolution={self.resolution:g}, omega={self.omega:g}, "
            f"{self.partition._counted}, {self.message}>"
        )


class _Step(NamedTuple):
    """One detection, and the model fitted to it."""

    resolution: float
    omega: float
    partition: Partition
    fit: Fit

    @property
    def omega_settled(self) -> bool:
        return isclose(self.fit.omega, self.omega, rel_tol=_OMEGA_TOL)

    @property
    def resolution_settled(self) -> bool:
        return isclose(self.fit.resolution, self.resolution, rel_tol=_RESOLUTION_TOL)


_Visit = Callable[[float, float], _Step]
_Outcome = tuple[_Step, str]


def estimate_parameters(
    G: GraphLike,
    n_communities: int | None = None,
    *,
    method: Literal["mpbtv", "dgfm3"] = "mpbtv",
    seed: Seed = None,
    max_steps: int = 20,
    n_jobs: int | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Estimate:
    """Estimate γ and ω from the network, for categorical or ordinal coupling and no negative edge.

    Modularity is the posterior of a planted-partition model when γ = (θin − θout)/ln(θin/θout)
    and ω matches how often nodes keep their community. So detection and fitting take turns until
    they agree. Of four starts, from strong to weak coupling, the most probable result
    is returned. A rise in γ is refused if it splits communities into less probable ones, or
    into ones that a slightly lower γ would merge again.

    Parameters
    ----------
    G
        A MultiplexGraph, or NetworkX, igraph or pymnet layers. Its own ω is kept only where no
        node has edges in two coupled layers.
    n_communities
        The number of communities, if it is known.
    max_steps
        The most values of γ to try from each start, and of ω at each γ.
    method, seed, n_jobs, progress, **options
        As in `find_partition`.

    Returns
    -------
    Estimate
        γ and ω, the partition at those values, whether they converged, and a message that says why.

    Raises
    ------
    ConvergenceError
        If rewired copies of the network reach about the same Q, or if no edge joins two
        communities, so that the estimate diverges. Below 50 edges the first test has no power, and
        the message has a caution instead.
    MultiplexError
        For negative edges, the constant null model, or a coupling that is neither ordinal nor all
        to all. `auto=True` and `sweep` accept those.

    Notes
    -----
    With one layer, only γ is estimated. If no node changes community, the formula gives an infinite
    ω. Half a change is then counted, which gives a finite ω at which still no node changes.

    `converged` is False in two cases. If the fitted γ would split the communities into less
    probable or indistinct ones, the result is that from before the split. This is usual in
    networks of nearest neighbours, which have structure at every scale. If the values go in a
    cycle or `max_steps` is reached, the result is the most probable step.
    [The user guide](parameters.md#the-formulas) derives the formulas.

    See Also
    --------
    find_partition : With `auto=True`, it chooses γ and ω by cross-validation.

    References
    ----------
    Pamfil, Howison, Lambiotte and Porter, SIAM J. Math. Data Sci. 1, 667 (2019).

    Examples
    --------
    At γ = 1, modularity would merge these 30 cliques in twos.

    >>> estimate = mx.estimate_parameters([nx.ring_of_cliques(30, 5)] * 2, seed=0)
    >>> estimate.resolution, estimate.partition.n_communities, estimate.converged
    (4.79, 30, True)
    """
    graph = as_multiplex(G)
    taken = "auto", "n_communities", "resolution", "omega", "layer_weights"
    check_options(options, "estimate_parameters", taken)
    max_steps = whole_number(max_steps, "max_steps")
    model = _model_of(graph._supra.with_null_model(options.get("null_model")))
    options.update(n_communities=n_communities, method=method, seed=integer_seed(seed))
    detect: Callable[..., Partition] = partial(
        find_partition, n_jobs=n_jobs, progress=False, **options
    )

    @cache  # paths from different starts often meet
    def visit(resolution: float, omega: float) -> _Step:
        found = detect(graph, resolution=resolution, omega=omega)
        return _Step(resolution, omega, found, model.fit(found.labels))

    balanced = model.balanced_omega
    starts = [
        (gamma, three_digits(balanced * s) if balanced else graph.omega) for gamma, s in _STARTS
    ]
    with progress_bar(progress, len(starts), "estimate") as bar:
        step, ending = _best_outcome(visit, starts, max_steps, bar)
    notes = [ending, *_cautions(step, model, partial(detect, resolution=step.resolution))]
    converged = step.resolution_settled and step.omega_settled
    context = (
        "The parameters come from alternating this search with fits of a planted-partition model "
        f"(Pamfil et al., 2019), which {'converged' if converged else 'did not converge'}."
    )
    return Estimate(
        resolution=step.resolution,
        omega=step.omega,
        partition=step.partition._with_context(context),
        converged=converged,
        message="; ".join(notes),
    )


def _model_of(supra: Supra) -> BlockModel:
    if supra.signed or supra.null_model == "constant":
        lacking = "negative edges" if supra.signed else "constant null model"
        raise MultiplexError(
            f"the model behind the estimate has no {lacking}; "
            "use find_partition with auto=True, or sweep"
        )
    coupling = supra.coupling.with_omega(1.0)
    if coupling.kind in ("custom", "by node") and coupling.all_to_all is None:
        raise MultiplexError(
            "ω can be estimated for categorical and ordinal coupling, and this graph has a "
            "coupling of its own; choose one with G.with_coupling(coupling=...), or use auto=True "
            "or sweep"
        )
    if supra.n_edges == 0:
        raise ConvergenceError("the network has no edges, so it has no community structure")
    return BlockModel(supra)


def _best_outcome(
    visit: _Visit, starts: list[tuple[float, float]], max_steps: int, bar: Bar
) -> _Outcome:
    """The most probable of the ends that the starts lead to."""
    endings, failures = [], []
    for start in starts:
        try:
            endings.append(_outcome(visit, visit(*start), max_steps))
        except ConvergenceError as failure:
            failures.append(failure)
        bar.update()
    if not endings:
        raise failures[0]
    # A stop below γ = 1 that is no fixed point tells more of the start than of the network.
    steps = [step for step, _ in endings]
    best = _most_probable([s for s in steps if s.resolution >= 1 or s.resolution_settled] or steps)
    return next(outcome for outcome in endings if outcome[0] is best)


def _outcome(visit: _Visit, start: _Step, max_steps: int) -> _Outcome:
    """Where one start leads, unless that has finer communities which are not distinct.

    The model's communities stay the best from θout to θin, far to either side of γ. Where a
    slightly lower γ merges them, they are just one cut through structure at every scale.
    """
    first = _settle_omega(visit, start, max_steps)
    last, ending = _iterate(visit, first, max_steps)
    if _is_finer(first.fit, last.fit):
        lower = visit(three_digits(max(last.resolution * _LOWER, first.resolution)), last.omega)
        if _is_finer(lower.fit, last.fit):
            return first, (
                f"not converged: the estimate drifts to resolution={last.resolution:g}, where "
                "the communities are not distinct, as there is structure at many scales"
            )
    return last, ending


def _iterate(visit: _Visit, first: _Step, max_steps: int) -> _Outcome:
    """Follow the estimates of γ. ω settles in between, so that a step in γ is judged alone."""
    path = [first]
    while not (step := path[-1]).resolution_settled:
        if len(path) == max_steps:
            return _most_probable(path), f"not converged within max_steps={max_steps}"
        after = visit(three_digits(step.fit.resolution), step.omega)
        if _overfits(step.fit, after.fit):
            return step, (
                f"not converged: the model asks for resolution={after.resolution:g}, which "
                "splits the communities into less probable ones"
            )
        after = _settle_omega(visit, after, max_steps)
        if after in path:
            return _most_probable(path[path.index(after) :]), "not converged: resolution cycles"
        path.append(after)
    return step, "converged" if step.omega_settled else "not converged: omega does not settle"


def _settle_omega(visit: _Visit, step: _Step, max_steps: int) -> _Step:
    """Follow the estimates of ω at one γ. If they do not settle, take the most probable."""
    path = [step]
    while not step.omega_settled:
        if len(path) == max_steps:
            return _most_probable(path)
        step = visit(step.resolution, three_digits(step.fit.omega))
        if step in path:
            return _most_probable(path[path.index(step) :])
        path.append(step)
    return step


def _overfits(before: Fit, after: Fit) -> bool:
    """Whether a step split communities, and the edges do not bear that out."""
    less_probable = after.evidence(before.dispersion) < before.evidence(before.dispersion)
    return less_probable and _is_finer(before, after)


def _is_finer(before: Fit, after: Fit) -> bool:
    return after.entropy > before.entropy + _FINER


def _most_probable(steps: list[_Step]) -> _Step:
    """The step with the highest posterior. Posteriors compare only at one dispersion."""
    dispersion = min(step.fit.dispersion for step in steps)
    return max(steps, key=lambda step: step.fit.evidence(dispersion))


def _cautions(step: _Step, model: BlockModel, detect: Callable[..., Partition]) -> list[str]:
    """What the user should know of a result. One that chance would match is refused."""
    notes = []
    if model.balanced_omega is None:
        notes.append("omega is the graph's own, as no node has edges in two coupled layers")
    elif step.fit.tied:
        notes.append("no node changes community, so omega is a finite value that ties the layers")
    if step.fit.evidence(model.edge_unit) > 0:
        return notes
    if model.supra.n_edges < _FEWEST_EDGES:
        notes.append("there are too few edges to tell these communities from chance")
    elif not beats_chance(step.partition, detect):
        raise ConvergenceError(
            "the network shows no community structure: random networks with the same degrees "
            f"reach about the same modularity ({step.partition.modularity:.3f}), so there is "
            "nothing to estimate γ and ω from; sweep and stability show what there is"
        )
    return notes
