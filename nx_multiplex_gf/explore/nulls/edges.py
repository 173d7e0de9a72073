"""The null of `"edges"`: each layer drawn anew, in the way that suits its kind."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.coupling import ROUNDING
from nx_multiplex_gf.core.progress import NoBar
from nx_multiplex_gf.core.reshape import scale_layers, scale_negative_edges, with_entries
from nx_multiplex_gf.core.supra import Supra, compact
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.explore.nulls import correlations
from nx_multiplex_gf.explore.nulls.correlations import Correlations
from nx_multiplex_gf.explore.nulls.rewiring import Rewiring, rewiring_of
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.model_selection.weights import normalise
from nx_multiplex_gf.solvers.runtime.workers import open_workers


@dataclass(frozen=True, eq=False)
class EdgesNull:
    """Draws the null networks of one graph. Loops stay where they are."""

    loops: sp.csr_array
    rewiring: Rewiring
    correlated: dict[int, tuple[IntArray, Correlations]]
    """For each layer of correlations, its pairs that have edges, and its model."""
    unnormalised: Supra | None

    def __call__(self, graph: MultiplexGraph, rng: np.random.Generator) -> MultiplexGraph:
        intra = self.arcs(rng)
        if self.unnormalised is not None:
            intra = _normalise_like(replace(self.unnormalised, intra=intra), graph._supra).intra
        return graph._with_supra(replace(graph._supra, intra=intra))

    def arcs(self, rng: np.random.Generator) -> sp.csr_array:
        """The layers of one null network, before any normalising."""
        arcs = self.loops + self.rewiring.draw(rng)
        if self.correlated:
            with open_workers(0, NoBar()):
                layers = [
                    (*pairs[np.array(np.triu_indices(len(pairs), 1))], model.draw(rng))
                    for pairs, model in self.correlated.values()
                ]
            rows, columns, weights = map(np.concatenate, zip(*layers, strict=True))
            upper = sp.csr_array((weights, (rows, columns)), arcs.shape)
            arcs = arcs + upper + upper.T
        return compact(arcs)


def edges_null(supra: Supra, rng: np.random.Generator, *, normalised: bool = False) -> EdgesNull:
    """With `normalised`, each null network is weighted as the graph that it is drawn for."""
    with open_workers(0, NoBar()):
        models = {layer: _correlations_in(supra, layer) for layer in range(supra.n_layers)}
    correlated = {layer: model for layer, model in models.items() if model}
    is_rewired = ~np.isin(supra.layer_of[supra.intra.indices], list(correlated))
    return EdgesNull(
        compact(sp.diags_array(supra.intra.diagonal())),
        rewiring_of(with_entries(supra, is_rewired), rng),
        correlated,
        supra if normalised else None,
    )


def _correlations_in(supra: Supra, layer: int) -> tuple[IntArray, Correlations] | None:
    block = supra.layer_matrix(layer)
    n_neighbours = np.diff(block.indptr) - (block.diagonal() != 0)
    linked = np.flatnonzero(n_neighbours)
    if len(linked) < correlations.FEWEST_SERIES or (
        n_neighbours[linked].mean() < correlations.LEAST_DENSITY * (len(linked) - 1)
    ):
        return None
    if abs(block - block.T).max() > ROUNDING * abs(block).max():
        return None
    matrix = block[linked][:, linked].toarray()
    np.fill_diagonal(matrix, 0)
    model = correlations.as_correlations(matrix)
    return model and (supra.layer_start[layer] + linked, model)


def _normalise_like(null: Supra, real: Supra) -> Supra:
    """`null` normalised, and with the weight that `real` has in each layer and sign.

    Normalising gives the heavy edges to pairs that have little else, which raises Q. Rewiring the
    normalised network would lose that, and any network would look significant.
    """
    null = normalise(null)
    positive, *negative = (
        _ratios(wanted.strength, drawn.strength)
        for wanted, drawn in zip(real.parts, null.parts, strict=True)
    )
    null = scale_layers(null, positive)
    return scale_negative_edges(null, negative[0] / positive) if negative else null


def _ratios(wanted: FloatArray, drawn: FloatArray) -> FloatArray:
    return np.divide(wanted, drawn, out=np.ones(len(drawn)), where=drawn > 0)
