"""How probable each assignment and each move of a partition is, in the user's labels."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from nx_multiplex_gf.community import timeline
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.convert.columns import label_column
from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.core.memory import within_memory
from nx_multiplex_gf.core.supra import sum_by
from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray
from nx_multiplex_gf.graph.timeline import require_timeline, timeline_of

if TYPE_CHECKING:
    import pandas as pd

PROBABLE = 0.5


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Posterior:
    """The probabilities that `posterior` gives to a partition's assignments and moves.

    A step leads from one layer in which a node has an edge to the next such layer of its chain.

    Attributes
    ----------
    partition
        The partition that the probabilities are for.
    confidence
        For each node-layer pair, in `node_layers` order, the probability that it belongs to its
        community in `partition`. It is 0 in a community that has no edge. Read-only.
    """

    partition: Partition
    confidence: FloatArray
    _runner_up: IntArray
    _change: FloatArray
    """By pair, the probability of a change at the step that arrives there."""
    _change_nearby: FloatArray
    _before: IntArray
    _after: IntArray
    """The two communities of the likeliest change at that step."""
    _is_chance: bool

    def __post_init__(self) -> None:
        self.confidence.flags.writeable = False

    def to_frame(self) -> "pd.DataFrame":
        """A row for each node-layer pair: `node`, `layer`, `community`, `confidence`, `runner_up`.

        `runner_up` is the most probable of the other communities, or NA if the pair has none.
        """
        import pandas as pd

        runner_up = pd.arrays.IntegerArray(self._runner_up.copy(), self._runner_up < 0)
        return self.partition.to_frame().assign(
            confidence=self.confidence.copy(), runner_up=runner_up
        )

    def changes(self) -> "pd.DataFrame":
        """The rows of `partition.changes()` with their `probability`, and other probable moves.

        `probability` is that of a change at this step or one step to either side, since the data
        often show that a node moved better than they show when. A move that the partition lacks
        is listed if that probability is at least a half, at its likeliest step.

        Raises
        ------
        MultiplexError
            If there are several layers, and they have no order.
        """
        import pandas as pd

        graph, labels, (before, after) = self.partition.graph, self.partition.labels, self._steps
        is_own = labels[before] != labels[after]
        rows = {
            "node": graph._supra.node_of[after],
            "layer": graph._supra.layer_of[after],
            "before": np.where(is_own, labels[before], self._before[after]),
            "after": np.where(is_own, labels[after], self._after[after]),
            "probability": self._change_nearby[after],
        }
        listed = np.flatnonzero(is_own | self._is_missing_move(is_own, rows["after"]))
        time = require_timeline(graph).time[rows["layer"][listed]]
        rows = {
            name: values[listed[np.lexsort((after[listed], time))]] for name, values in rows.items()
        }
        named = {"node": graph.nodes, "layer": graph.layers}
        return pd.DataFrame(rows | {x: label_column(named[x], rows[x]) for x in named})

    def _is_missing_move(self, is_own: BoolArray, target: IntArray) -> BoolArray:
        """The probable changes that are not the same move as one at the step before or after."""
        before, after = self._steps
        change = self._change[after]
        is_move = (self._change_nearby[after] >= PROBABLE) & (self._before != self._after)[after]
        earlier = np.flatnonzero(after[:-1] == before[1:])
        for own, other in (earlier, earlier + 1), (earlier + 1, earlier):
            is_likelier = (change[other] > change[own]) | (
                (change[other] == change[own]) & (other < own)
            )
            is_same = (change[own] < PROBABLE) | (target[own] == target[other])
            is_move[own] &= ~(is_same & (is_own[other] | is_likelier))
        return is_move

    def flexibility(self) -> "pd.Series":
        """By node, the expected share of its steps at which it changes community.

        It is NaN for a node that has edges in fewer than two layers. Unlike the flexibility of a
        partition, it does not grow with the noise.

        Raises
        ------
        MultiplexError
            If there are several layers, and they have no order.
        """
        supra = self.partition.graph._supra
        return self.partition._by_node(
            self._mean_change(supra.node_of, supra.n_nodes), "flexibility"
        )

    def change_rate(self) -> "pd.Series":
        """By layer, the expected share of the nodes that arrive there in another community.

        Its peaks are change points. It is NaN where no step arrives, as in the first layer.

        Raises
        ------
        MultiplexError
            If there are several layers, and they have no order.
        """
        import pandas as pd

        graph = self.partition.graph
        layers = label_column(graph.layers, np.arange(len(graph.layers)))
        rates = self._mean_change(graph._supra.layer_of, len(graph.layers))
        return pd.Series(rates, pd.Index(layers, name="layer"), name="change_rate")

    def _mean_change(self, group_of: IntArray, n_groups: int) -> FloatArray:
        after = self._steps[1]
        n_steps = np.bincount(group_of[after], minlength=n_groups)
        total = sum_by(group_of[after], self._change[after], n_groups)
        return total / np.where(n_steps > 0, n_steps, np.nan)

    @cached_property
    def _steps(self) -> tuple[IntArray, IntArray]:
        graph = self.partition.graph
        return timeline.steps(graph._supra, require_timeline(graph))

    def __repr__(self) -> str:
        return (
            f"<Posterior of {len(self.confidence):,} node-layer pairs, "
            f"mean confidence {self.confidence.mean():.3f}>"
        )


@within_memory
def posterior(found: Partition) -> Posterior:
    """The probability of each assignment of a partition, and of each move along a chain.

    One best partition cannot tell a move from noise. This call fits the planted-partition model
    that modularity stands for, starting from `found`, and gives marginal probabilities in place of
    labels. Under ordinal coupling, each node's communities form a hidden Markov chain, whose rate
    of change is fitted for each layer. Under other couplings, each replica of a node may deviate
    from its home community. Under ω = ∞ a node has one community, so nothing changes.

    Parameters
    ----------
    found
        The result of `find_partition`. The fit takes the edges of `found.graph`, and does not use
        γ or a finite ω. It needs no seed.

    Returns
    -------
    Posterior
        The confidence of each assignment, and on a chain the probability of each move.

    Notes
    -----
    The fit can empty a community, but cannot split one or add one. The probabilities therefore hold
    given that `found` has all the groups. They are calibrated on planted networks. They are too
    sure on real ones, and on networks with little or no structure, which `significance` detects.
    [Probabilities](probabilities.md) has the model and the figures. Time and memory are linear in
    the size of the network, whatever the number of communities.

    See Also
    --------
    stability : How often the optimiser repeats an assignment, which says nothing about the noise.
    significance : Whether the whole partition is more than chance.

    References
    ----------
    Pamfil, Howison, Lambiotte and Porter, SIAM J. Math. Data Sci. 1, 667 (2019).

    Ghasemian, Zhang, Clauset, Moore and Peel, Physical Review X 6, 031005 (2016).

    Examples
    --------
    Nobody moves in this network, but a partition at a low ω says that some do.

    >>> G, _ = mx.generators.planted_multiplex(
    ...     200, 10, 4, mixing=0.5, persistence=1, coupling="ordinal", seed=0
    ... )
    >>> moves = mx.posterior(mx.find_partition(G, omega=0.5, seed=0)).changes()
    >>> len(moves) > 20, bool((moves["probability"] > 0.9).any())
    (True, False)
    """
    if not isinstance(found, Partition):
        raise TypeError(
            f"found must be the Partition that find_partition returns, not {type(found).__name__}"
        )
    result = fit_posterior(found)
    if result._is_chance:
        warn(
            "the network shows no more community structure than chance, so these probabilities "
            "may mean nothing"
        )
    return result


def fit_posterior(found: Partition) -> Posterior:
    from nx_multiplex_gf.inference.marginals import marginals_of  # loads Numba
    from nx_multiplex_gf.model_selection.coupling import has_outliers

    supra = found.graph._supra.with_null_model(found.null_model)
    line = timeline_of(found.graph)
    outliers = has_outliers(supra, line, found.labels)
    marginals, is_informed = marginals_of(supra, line, found.labels, outliers)
    selection = found._run.selection
    is_informed &= selection is None or selection.has_structure or selection.is_too_small
    return Posterior(
        partition=found,
        confidence=marginals.confidence,
        _runner_up=marginals.runner_up,
        _change=marginals.change,
        _change_nearby=marginals.change_nearby,
        _before=marginals.before,
        _after=marginals.after,
        _is_chance=not is_informed and found.n_communities > 1,
    )
