"""The call that repeats a result, from the record of its run."""

import math
from inspect import signature
from typing import Any, NamedTuple

from nx_multiplex_gf.community.detect import find_partition
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.solvers.settings import DEFAULT_DT

_SELECTED = "resolution", "omega", "null_model"


class Recipe(NamedTuple):
    call: str
    note: str
    before_scale: str
    """The lines that come before one that picks another scale."""

    def for_scale(self, index: int) -> str:
        return f"{self.before_scale}\nscale = found.choice.scales[{index}]"


def python_recipe(found: Partition) -> Recipe:
    run = found._run
    labels = ["initial"] * bool(run.n_initial) + ["fixed"] * bool(run.n_fixed)
    code = {x: "float('inf')" if v == math.inf else repr(v) for x, v in _arguments(found).items()}
    parts = ["G", *(f"{name}={value}" for name, value in (code | {x: x for x in labels}).items())]
    listed = ", ".join(parts) if len(parts) <= 3 else "".join(f"\n    {x}," for x in parts) + "\n"
    call = f"import nx_multiplex_gf as mx\n\nfound = mx.find_partition({listed})"
    network = (
        "as the first call got it" if _selects(found) else "that the result keeps as its graph"
    )
    notes = [f"G is the network {network}."]
    if labels:
        notes.append(f"Give {' and '.join(labels)} as that call did.")
    if run.version:
        notes.append(f"Use release {run.version}, as another may find other communities.")
    else:
        notes.append(
            "The earlier release that found this result did not record its call. Use that release, "
            "and add n_communities, n_runs, n_eigenpairs, initial or fixed if the call gave them."
        )
    if found.choice and not _selects(found):  # the scales belong to a choice, which the call lacks
        return Recipe(
            call, " ".join(notes), "# found is the result of find_partitions, or of apply"
        )
    return Recipe(call, " ".join(notes), call)


def command_recipe(found: Partition, command: str) -> Recipe:
    """The command has no option for another scale, so that takes Python."""
    note = "The command gives the chosen scale. For another, G is the network as mx.read reads it."
    if found.choice is None or len(found.choice.scales) == 1:
        return Recipe(command, "", "")
    return Recipe(command, note, python_recipe(found).call)


def _selects(found: Partition) -> bool:
    """Whether `auto=True` on this graph alone gave the result."""
    record = found.choice._record if found.choice else None
    return record is not None and not (record.cohort or record.is_applied)


def _arguments(found: Partition) -> dict[str, Any]:
    """Those that are not the defaults, and not for `auto=True` to select."""
    defaults = {name: each.default for name, each in signature(find_partition).parameters.items()}
    defaults["dt"] = DEFAULT_DT[found.strategy]
    given = {name: x for name, x in found._run.arguments.items() if x != defaults[name]}
    if found.choice is None or not _selects(found):
        return given
    record = found.choice._record
    selected = set(_SELECTED) - set(record.given)
    if record.given_weights:
        given["layer_weights"] = record.given_weights
    return {"auto": True} | {name: x for name, x in given.items() if name not in selected}
