"""Layers as lists of links, the form in which they are rewired.

A link is all that joins two different pairs: an edge, an arc, or an arc with its return. Its kind
is the sign in each direction, and in a bipartite layer the side of each end.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.supra import Supra, compact, sum_by
from nx_multiplex_gf.core.types import BoolArray, FloatArray, IntArray
from nx_multiplex_gf.explore.nulls.accounts import Accounts, accounts_of, far

CROWDING_FORCE = 2.0
"""The pull on the links among hubs. At 1 it would give just those of an expected-degree graph."""
_N_KINDS = 18
_FEWEST_CYCLES = 10
"""Each independent cycle is even by chance half of the time."""


class Links(NamedTuple):
    """What no move changes. Links go by layer, then in runs of one kind, then by weight."""

    layer_start: IntArray
    run: IntArray
    run_start: IntArray
    kind: IntArray
    """For each half, as is `sent`."""
    sent: FloatArray
    """The weight of the arc that leaves this end."""
    accounts: Accounts
    reach: FloatArray
    """For each account. The product of two is the number of links that their degrees expect."""


class State(NamedTuple):
    """Where each half is, and how far each sum is above its target."""

    pair: IntArray
    account: IntArray
    excess: FloatArray
    assortment: FloatArray
    crowding: FloatArray
    """For each run, that of the sum that tells how far hubs are linked to hubs."""

    def copy(self) -> "State":
        arrays: list[Any] = [array.copy() for array in self]
        return State(*arrays)


def links_of(supra: Supra, rng: np.random.Generator) -> tuple[Links, State]:
    """The network without its loops. Links of equal weight come in a random order."""
    ends, sent = _listed(supra)
    signs = 3 * np.sign(sent) + np.sign(sent[:, ::-1]) + 4
    kind = (2 * signs + sides_of(supra, ends[sent.any(axis=1)])[ends]).astype(np.int8)
    layer = supra.layer_of[ends[:, 0]]
    key = (layer * np.int64(_N_KINDS) + kind.max(axis=1)) * _N_KINDS + kind.min(axis=1)
    order = np.lexsort((rng.random(len(key)), abs(sent).sum(axis=1), key))
    pair, sent, kind = ends[order].ravel(), sent[order].ravel(), kind[order].ravel()
    _, run, sizes = np.unique(key[order], return_inverse=True, return_counts=True)
    account = np.unique(pair * np.int64(_N_KINDS) + kind, return_inverse=True)[1]
    links = Links(
        np.searchsorted(layer[order], np.arange(supra.n_layers + 1)),
        run,
        np.append(0, np.cumsum(sizes)),
        kind,
        sent,
        accounts_of(abs(sent), account, np.repeat(run, 2), bool(supra.directed)),
        _reach(account, np.repeat(sizes[run], 2) * (1 + (kind == far(kind))), sent),
    )
    return links, State(pair.astype(np.int32), account.astype(np.int32), *_excesses(links, rng))


def _reach(account: IntArray, n_alike: IntArray, sent: FloatArray) -> FloatArray:
    """An account's share of the halves that are like its own, times the root of their number."""
    return sum_by(account, ((sent != 0) | (far(sent) != 0)) / np.sqrt(n_alike), 0)


def _excesses(links: Links, rng: np.random.Generator) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Null networks scatter about the targets, so the real one must not sit right on them."""
    return (
        rng.normal(0, links.accounts.stiffness**-0.5),
        rng.normal(0, links.accounts.assortment_stiffness**-0.5),
        rng.laplace(0, 1 / CROWDING_FORCE, len(links.run_start) - 1),
    )


def matrix_of(links: Links, state: State, n_pairs: int) -> sp.csr_array:
    """The arcs of the links, pairs × pairs."""
    return compact(sp.coo_array((links.sent, (state.pair, far(state.pair))), (n_pairs, n_pairs)))


def _listed(supra: Supra) -> tuple[IntArray, FloatArray]:
    """Each link's two pairs, and the weight that each sends."""
    both = sp.coo_array(sp.triu(supra.intra, 1) + 1j * sp.tril(supra.intra, -1).T)
    ends = np.column_stack([both.row, both.col])
    holes = _holes(supra, ends)
    sent = np.column_stack([both.data.real, both.data.imag])
    return np.vstack([ends, holes]), np.vstack([sent, np.zeros(holes.shape)])


def _holes(supra: Supra, ends: IntArray) -> IntArray:
    """The missing links of layers that are more than half full.

    Listed as links of no weight, they move as readily as the edges of a sparse layer.
    """
    linked, holes = np.unique(ends), [np.zeros((0, 2), ends.dtype)]
    sizes = np.bincount(supra.layer_of[linked], minlength=supra.n_layers)
    counts = np.bincount(supra.layer_of[ends[:, 0]], minlength=supra.n_layers)
    for layer in np.flatnonzero(4 * counts > sizes * (sizes - 1)):
        pairs = linked[supra.layer_of[linked] == layer]
        is_free = supra.intra[pairs][:, pairs].toarray() == 0
        holes.append(pairs[np.argwhere(np.triu(is_free & is_free.T, 1))])
    return np.vstack(holes)


def sides_of(supra: Supra, ends: IntArray) -> BoolArray:
    """Each pair's side, in the layers that are bipartite beyond chance. Elsewhere it is False."""
    from scipy.sparse.csgraph import connected_components

    n_pairs, layer_of, n_layers = supra.n_pairs, supra.layer_of, supra.n_layers
    joined = sp.csr_array((np.ones(len(ends)), tuple(ends.T)), (n_pairs, n_pairs))
    # With two copies of each pair and links across, an odd cycle connects a pair's copies.
    cover = sp.block_array([[None, joined], [joined, None]])
    own, other = connected_components(cover, directed=False)[1].reshape(2, -1)
    roots = np.unique(np.minimum(own, other), return_index=True)[1]
    n_links, n_parts, n_odd = (
        np.bincount(layer_of[pairs], minlength=n_layers)
        for pairs in (ends[:, 0], roots, own == other)
    )
    n_cycles = n_links + n_parts - np.diff(supra.layer_start)
    return (own > other) & ((n_odd == 0) & (n_cycles >= _FEWEST_CYCLES))[layer_of]
