"""`auto=True` in the user's labels: model selection, and the result that carries its record."""

from nx_multiplex_gf.community.partition import Partition, partition_of, with_choice
from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.graph.timeline import timeline_of
from nx_multiplex_gf.model_selection.candidates import Given, cleaned
from nx_multiplex_gf.model_selection.select import select
from nx_multiplex_gf.solvers.search.strategies import Solver
from nx_multiplex_gf.solvers.settings import Settings


def select_and_search(
    graph: MultiplexGraph,
    settings: Settings,
    solver: Solver,
    named: tuple[str, ...],
    layer_weights: FloatArray | None,
) -> Partition:
    """`named` are the parameters that the call gave. A graph's own ω holds only if infinite."""
    has_model = "null_model" in named or graph.null_model != "configuration"
    given = Given(
        settings.resolution if "resolution" in named else None,
        graph.omega if "omega" in named or graph._supra.coupling.is_infinite else None,
        settings.null_model if has_model else None,
        timeline_of(graph),
        layer_weights,
    )
    supra, settings, found, record = select(graph._supra, given, settings, solver, named)
    result = partition_of(graph._with_supra(supra), solver.strategy, settings, found, record)
    if record.decision and not (record.has_structure or record.is_too_small):
        warn(
            "the network shows no more community structure than chance: communities found on "
            "some of its edges do not predict the others, so these may mean nothing"
        )
    is_normalised = record.weighting == "normalised"
    unnormalised = cleaned(graph._supra, layer_weights)[0] if is_normalised else None
    return with_choice(result, record, settings, unnormalised)
