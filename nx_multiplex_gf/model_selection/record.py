"""What model selection tried, what it skipped and why, and the scores. It is written as it runs.

All of it is plain data, so it is stored with a result and read without the solvers.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.model_selection import thresholds

ModelName = Literal["normalised aggregate", "aggregate", "multilayer"]
OmegaSource = Literal["aggregate", "given", "views", "no change", "estimated", "initial", "no data"]
"""Where a model's ω comes from. An initial one stayed because no estimate could be made."""
Weighting = Literal["unchanged", "layer mean", "normalised"]
Criterion = Literal["labels", "information", "score", "change", "pooled score", "chance"]


class Evaluation(NamedTuple):
    """One model at one γ: means over the folds, or the median for `n_communities`."""

    resolution: float
    n_communities: float
    entropy: float
    ari: float
    """The mean adjusted Rand index between the partitions of two folds."""
    information: float
    """What they gain over the null model, in bits per held-out edge."""
    z_score: float
    n_sizeable: float = 0.0
    """The communities that are not tiny."""
    n_missed: float = 0.0
    """Of `n_labels` held-out labels, those whose nodes ended in the wrong community."""
    n_labels: float = 0.0
    partitions: Sequence[IntArray] = ()
    """Each fold's labels. A record does not keep them."""

    @property
    def score(self) -> float:
        return max(self.ari, 0.0) * self.information

    @property
    def relative_error(self) -> float:
        """Two standard errors of the information, which goes by the square of its z-score."""
        return 4 / max(self.z_score, 1)

    @property
    def is_precise(self) -> bool:
        """Whether so many edges were held out that the error is within a comparison's margin."""
        return self.relative_error <= thresholds.MARGIN - 1

    def without_partitions(self) -> "Evaluation":
        return self._replace(partitions=())


class Tried(NamedTuple):
    """The cross-validation of one model."""

    n_folds: int
    resolutions: list[float]
    """Each γ that was evaluated, in turn."""
    node_share: float = 1.0
    """Below 1, it was on a sample of the nodes."""


class Comparison(NamedTuple):
    """An alternative model against the best so far, by the criterion that decided."""

    alternative: ModelName
    incumbent: ModelName
    is_preferred: bool
    criterion: Criterion
    values: tuple[float, ...]
    """That of the alternative, and then that of the incumbent; or else one z-score."""


class Decision(NamedTuple):
    """The γ that a scan led to."""

    evaluation: Evaluation
    start: float
    """Of the values that ranked as equal, that nearest to this was taken."""
    used_scores: bool = True
    """Scores that may be chance play no part."""
    in_place_of: float | None = None
    """The γ that the scores led to, if the typical one was taken as it predicts as well."""
    fitted_from: float | None = None
    fitted_entropy: float = 0.0
    """If the scale is that of a posterior fit: the γ of its start, and the entropy at its end."""


class Rejection(NamedTuple):
    """A γ at which the whole network gave another kind of partition than the folds."""

    resolution: float
    entropy: float
    entropy_of_folds: float


class Cohort(NamedTuple):
    """How one model was taken for several networks, each of which had a selection of its own."""

    n_networks: int
    n_voters: int
    is_of_change: bool
    """Whether the voters are the chains that show change, or else those that show structure."""
    n_with_model: int
    n_with_scheme: int
    """The voters that had selected the common model, and the common weighting."""
    resolutions: list[float]
    omegas: Sequence[float] = ()
    """The values that γ and ω were taken from, in rising order."""


_MODEL = "scheme keeps_total_weight negative_factor null_model omega omega_source resolution cohort"


@dataclass
class Record:
    given: tuple[str, ...] = ()
    """The arguments that the call gave."""
    n_communities: int | None = None
    has_labels: bool = False

    tried: dict[ModelName, Tried] = field(default_factory=dict)
    skipped: dict[ModelName, Literal["stable", "views", "spatial"]] = field(default_factory=dict)
    aggregate_barred_by: Literal["omega", "null model", "coupling", "constraints"] | None = None
    comparisons: list[Comparison] = field(default_factory=list)
    pooled_lead: tuple[float, float] | None = None
    """The scores of the aggregate and of the multilayer model, if the loser's was far higher."""
    similarity: FloatArray | None = None
    spatial_layers: list[int] = field(default_factory=list)
    """Their held-out edges were not scored."""

    n_loops_removed: int = 0
    """Those of a constant diagonal."""
    scheme: Literal["none", "layer mean", "normalised"] | None = None
    """How edges were weighted. A release before 0.4.0 did not record it."""
    weighting: Weighting = "unchanged"
    """What that did to this network."""
    keeps_total_weight: bool = False
    negative_factor: float = 1.0
    layer_weights: list[float] = field(default_factory=list)
    given_weights: list[float] | None = None
    """The caller's weights for the layers, which stand in place of selected ones."""
    layer_groups: list[list[int]] = field(default_factory=list)
    null_model: str = "configuration"
    omega: float = 1.0
    omega_source: OmegaSource = "no data"
    change_z: float | None = None
    """Along a chain, how much better held-out edges were predicted with change than without."""

    scanned: ModelName | None = None
    """The model whose scan gave γ."""
    scan: list[Evaluation] = field(default_factory=list)
    decision: Decision | None = None
    has_structure: bool = False
    is_too_small: bool = False
    """Whether even clear communities might not stand out from chance."""
    runner_up: Evaluation | None = None
    """At another scale, and about as good."""
    other_resolutions: tuple[float, ...] = ()

    resolution: float | None = None
    """That of the result; None where it differs by layer."""
    n_sizeable: int | None = None
    """Of the communities that were asked for, those that are not tiny."""
    rejected: list[Rejection] = field(default_factory=list)
    mismatch: Rejection | None = None
    """If the result is far coarser or finer than the partitions of the folds all the same."""

    cohort: Cohort | None = None
    is_applied: bool = False
    """Whether the scan and the comparisons belong to an earlier call, on whichever network."""

    def under(self, common: "Record") -> "Record":
        """This network's selection, ending in the model of another record."""
        n_layers, own = (
            len(self.layer_weights),
            [self.decision.evaluation.resolution] if self.decision else [],
        )
        others = [x for x in (*own, *self.other_resolutions) if x != common.resolution]
        return replace(
            self,
            **{name: getattr(common, name) for name in _MODEL.split()},
            other_resolutions=tuple(others[: thresholds.MOST_SCALES - 1]),
            layer_weights=common.layer_weights or [1.0] * n_layers,
            layer_groups=common.layer_groups or [list(range(n_layers))],
        )

    @property
    def accepted(self) -> list[Evaluation]:
        """The scan without the values that were rejected."""
        rejected = {each.resolution for each in self.rejected}
        return [each for each in self.scan if each.resolution not in rejected]
