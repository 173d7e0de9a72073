"""Node pairs split into folds, and the network with one fold held out."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.reshape import arc_ends, density, positive_part, with_entries
from nx_multiplex_gf.core.supra import Supra, compact, row_blocks, with_values
from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray
from nx_multiplex_gf.model_selection import thresholds


def training_share() -> float:
    return 1 - 1 / thresholds.N_FOLDS


def fold_of(supra: Supra, seed: int) -> IntArray:
    """The fold of each entry, or -1 for a loop.

    Two nodes have one fold in all layers, so no repeat gives it away.
    """
    draws, intra, folds = _draws(supra, seed), supra.intra, np.empty(supra.intra.nnz, np.int8)
    for rows, entries, lengths in row_blocks(intra):
        own, others = np.repeat(draws[rows], lengths), draws.take(intra.indices[entries])
        is_loop = intra.indices[entries] == np.repeat(np.arange(rows.start, rows.stop), lengths)
        folds[entries] = np.where(is_loop, -1, _fold(own, others))
    return folds


def _draws(supra: Supra, seed: int) -> np.ndarray:
    by_node = np.random.default_rng(seed).integers(2**32, size=supra.n_nodes, dtype=np.uint32)
    return by_node[supra.node_of] | 1


def _fold(first: np.ndarray, second: np.ndarray) -> IntArray:
    return (((first * second) >> 12) % thresholds.N_FOLDS).astype(np.int8)


def is_dense(supra: Supra) -> bool:
    """Whether a held-out node pair that passed for a non-edge would mislead the search."""
    return density(supra) > thresholds.DENSE


class TestEdges(NamedTuple):
    """The edges of one sign that a fold holds out, in absolute weights and without loops."""

    sign: int
    edges: Supra
    expected: Supra | None
    """In a dense network, the weight that the null model gives each held-out node pair."""

    @property
    def total(self) -> float:
        return float(self.edges.layer_strength.sum())

    @property
    def residual(self) -> sp.csr_array:
        """Each entry's weight beyond chance, which in a sparse network is about all of it."""
        return self.edges.intra if self.expected is None else self.edges.intra - self.expected.intra


class Fold(NamedTuple):
    training: Supra
    test: list[TestEdges]
    """By sign."""


def split(supra: Supra, seed: int, index: int) -> Fold:
    """The network without one fold of its edges, and those edges.

    In a dense network, the held-out node pairs are imputed from the degrees of the training edges.
    They are scored against their own degrees: a node with little training weight has more there.
    """
    is_held_out = fold_of(supra, seed) == index
    coupling = supra.coupling.with_omega(supra.coupling.omega * training_share())
    training = with_entries(supra, ~is_held_out).with_coupling(coupling)
    held_out, test, imputed = with_entries(supra, is_held_out), [], training.intra
    for sign in (part.sign for part in supra.parts):
        edges, expected = _of_sign(held_out, sign), None
        if is_dense(supra):
            fill, expected = _null_weights(
                _of_sign(training, sign), edges, arc_ends(supra), seed, index
            )
            if sign > 0 or supra.null_model != "constant":  # which expects no negative edges
                imputed = imputed + sign * fill.intra
        test.append(TestEdges(sign, edges, expected))
    if imputed is not training.intra:
        training = replace(training, intra=compact(imputed))
    return Fold(training, test)


def _of_sign(supra: Supra, sign: int) -> Supra:
    if sign < 0:
        supra = replace(supra, intra=with_values(supra.intra, -supra.intra.data))
    return positive_part(supra)


def _null_weights(
    training: Supra, test: Supra, ends: tuple[BoolArray, BoolArray], seed: int, index: int
) -> list[Supra]:
    """On the held-out pairs of each layer, a matrix of rank one that fits each set of edges."""
    draws, rows, columns = _draws(training, seed), [], []
    values: tuple[list[FloatArray], ...] = [], []
    for layer, weight in enumerate(test.layer_strength):
        own = training.pairs_in(layer)
        senders, receivers = (own.start + np.flatnonzero(each[own]) for each in ends)
        distinct = senders[:, None] != receivers
        is_held_out = (_fold(draws[senders, None], draws[receivers]) == index) & distinct
        row, column = np.nonzero(is_held_out)
        rows.append(senders[row])
        columns.append(receivers[column])
        masks = distinct & ~is_held_out, is_held_out
        for edges, mask, fitted in zip((training, test), masks, values, strict=True):
            degrees = edges.parts[0]
            out, into = _fit_rank_one(degrees.sent[senders], degrees.received[receivers], mask)
            if not training.is_directed[layer]:
                out = into = np.sqrt(out * into)
            chance = out[row] * into[column]
            fitted.append(chance * (weight / (chance.sum() or 1.0)))
    places, shape = (np.concatenate(rows), np.concatenate(columns)), training.intra.shape
    return [
        replace(test, intra=compact(sp.csr_array((np.concatenate(x), places), shape)))
        for x in values
    ]


def _fit_rank_one(sent: FloatArray, received: FloatArray, mask: BoolArray) -> tuple[Any, Any]:
    """Factors whose products on `mask` add up to the degrees, by proportional fitting."""
    counted, into = mask.astype(float), np.ones(len(received))
    for _ in range(thresholds.FITTING_ROUNDS):
        # The mean factor is added once, so that a node with few training pairs stays in bounds.
        out = sent / (counted @ into + into.sum() / (1 + len(into)) + 1e-300)
        into = received / (out @ counted + out.sum() / (1 + len(out)) + 1e-300)
    return out, into
