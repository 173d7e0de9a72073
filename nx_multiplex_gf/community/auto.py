"""`auto=True` in the user's labels: model selection, and the result that carries its record."""

from dataclasses import replace

from nx_multiplex_gf.community.methods import outcome
from nx_multiplex_gf.community.partition import Choice, Partition, partition_of
from nx_multiplex_gf.community.timeline import timeline_of
from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.model_selection import text
from nx_multiplex_gf.model_selection.candidates import Given
from nx_multiplex_gf.model_selection.select import select
from nx_multiplex_gf.model_selection.weights import without_constant_diagonal
from nx_multiplex_gf.solvers.search.strategies import Solver
from nx_multiplex_gf.solvers.settings import Settings


def select_and_search(
    graph: MultiplexGraph, settings: Settings, solver: Solver, named: tuple[str, ...]
) -> Partition:
    """`named` are the parameters that the call gave. A graph's own ω holds only if infinite."""
    has_model = "null_model" in named or graph.null_model != "configuration"
    given = Given(
        settings.resolution if "resolution" in named else None,
        graph.omega if "omega" in named or graph._supra.coupling.is_infinite else None,
        settings.null_model if has_model else None,
        timeline_of(graph),
    )
    supra, settings, found, record = select(graph._supra, given, settings, solver, named)
    result = partition_of(graph._with_supra(supra), solver.strategy, settings, found, record)
    if record.weighting == "normalised":
        result = replace(result, _unnormalised=without_constant_diagonal(graph._supra))
    if record.decision and not (record.has_structure or record.is_too_small):
        warn(
            "the network shows no more community structure than chance: communities found on "
            "some of its edges do not predict the others, so these may mean nothing"
        )
    layers = graph.layers
    return Choice(
        layer_weights=dict(zip(layers, record.layer_weights, strict=True)),
        layer_groups=[[layers[layer] for layer in group] for group in record.layer_groups],
        doubts=tuple(text.doubts(record)),
        _text=" ".join([*text.describe(record, layers), outcome(result)]),
        _found=result,
        _record=record,
        _fixed=settings.fixed,
    ).partition
