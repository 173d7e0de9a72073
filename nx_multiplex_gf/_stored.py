"""Pickles: how graphs and results are stored, and how those of earlier releases open.

A pickle names one path of the package, `nx_multiplex_gf._stored.restore`, which must stay. All
else in it is plain data: built-in types, NumPy arrays and the user's own objects. A part of a
graph or result goes by its name in `_CLASSES`, so its class is free to move.
"""

import copyreg
import sys
from collections.abc import Callable
from dataclasses import fields
from types import ModuleType
from typing import Any

import scipy.sparse as sp

from nx_multiplex_gf.community import quality
from nx_multiplex_gf.community.partition import Choice, Partition
from nx_multiplex_gf.community.run import Run
from nx_multiplex_gf.core.attributes import EdgeValues, LayerAttributes
from nx_multiplex_gf.core.coupling import Coupling
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.explore.estimate import Estimate
from nx_multiplex_gf.explore.posterior import Posterior
from nx_multiplex_gf.explore.significance import Significance
from nx_multiplex_gf.explore.stability import Stability, stability
from nx_multiplex_gf.explore.sweeps import Region, Sweep
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.model_selection.record import (
    Cohort,
    Comparison,
    Decision,
    Evaluation,
    Record,
    Rejection,
    Tried,
)
from nx_multiplex_gf.objective.sums import Sums
from nx_multiplex_gf.segmentation import segments

VERSION = 3
"""Raise it when a field is renamed or changes its meaning, and convert older states in `restore`.

A new field needs only a default. Version 1 had no number; `_MOVED` opens it.
"""

_CLASSES: dict[str, Any] = {
    "graph": MultiplexGraph,
    "arrays": Supra,
    "coupling": Coupling,
    "attributes": LayerAttributes,
    "edge values": EdgeValues,
    "partition": Partition,
    "choice": Choice,
    "run": Run,
    "selection": Record,
    "cohort": Cohort,
    "tried": Tried,
    "evaluation": Evaluation,
    "comparison": Comparison,
    "decision": Decision,
    "rejection": Rejection,
    "sweep": Sweep,
    "region": Region,
    "sums": Sums,
    "estimate": Estimate,
    "posterior": Posterior,
    "stability": Stability,
    "significance": Significance,
}
_NAMES = {kind: name for name, kind in _CLASSES.items()}

_MOVED: dict[str, dict[str, Any]] = {
    "core.graph": {"MultiplexGraph": MultiplexGraph},
    "explore.agreement": {"Stability": Stability, "stability": stability},
    "explore.tally": {"Tally": Sums},
    "explore.image": vars(segments),
    "objective.quality": vars(quality),
}
"""The modules of 0.1.0 that are gone. Its pickles also name `MultiplexGraph._from_supra`, and the
classes above where they stand today: list a module here when one of them leaves it."""


def restore(name: str, version: int, state: dict[str, Any]) -> Any:
    """The object that `_reduce` took apart."""
    if version > VERSION:
        raise MultiplexError("this pickle is from a later release; upgrade nx-multiplex-gf")
    if name == "matrix":
        return sp.csr_array(state["arrays"], shape=state["shape"])
    if version < 3:
        state = _from_version_2(name, dict(state))
    return (MultiplexGraph._from_supra if name == "graph" else _CLASSES[name])(**state)


def _from_version_2(name: str, state: dict[str, Any]) -> dict[str, Any]:
    """A choice keeps its text as it was stored, and a record of the little that it knows."""
    if name == "partition":
        state["_unnormalised"] = state.pop("_unevened", None)
    if name == "significance":
        state |= {"statistic": state["modularity"], "null_statistics": state["null_modularities"]}
    if name == "choice":
        state["_record"] = Record(
            given=state.pop("_given", ()),
            similarity=state.pop("_agreement"),
            scan=[Evaluation(*row[:6]) for row in state.pop("_trials").tolist()],
            other_resolutions=state.pop("_other_scales"),
        )
    return state


def _reduce(value: Any) -> tuple[Callable[..., Any], tuple[Any, ...]]:
    if isinstance(value, MultiplexGraph):
        state = value._record._asdict()
    elif hasattr(value, "_asdict"):
        state = value._asdict()
    else:  # without what the object has cached
        state = {field.name: getattr(value, field.name) for field in fields(value)}
    plain = {key: _Matrix(item) if sp.issparse(item) else item for key, item in state.items()}
    return restore, (_NAMES[type(value)], VERSION, plain)


class _Matrix:
    """Stores a CSR matrix as its arrays: SciPy's own pickles name its private modules."""

    def __init__(self, matrix: sp.csr_array) -> None:
        self.state = {"arrays": (matrix.data, matrix.indices, matrix.indptr), "shape": matrix.shape}

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, ("matrix", VERSION, self.state)


def register() -> None:
    """Teach `pickle` both ways."""
    for kind in _NAMES:
        copyreg.pickle(kind, _reduce)
    for path, names in _MOVED.items():
        module = sys.modules[f"{__package__}.{path}"] = ModuleType(f"{__package__}.{path}")
        vars(module).update({name: names[name] for name in names if not name.startswith("_")})
