"""The one place where a public function's `G` becomes a MultiplexGraph."""

from nx_multiplex_gf.core.graph import MultiplexGraph
from nx_multiplex_gf.core.types import GraphLike


def as_multiplex(G: GraphLike, omega: float | None = None) -> MultiplexGraph:
    """`G` as a MultiplexGraph, with `omega` in place of its own where that is given."""
    graph = G if isinstance(G, MultiplexGraph) else MultiplexGraph._from_any(G)
    return graph.with_coupling(omega=omega)
