"""Who changes community, who stays together, and what each community holds."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.community.matching import best_partners
from nx_multiplex_gf.community.timeline import steps
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.supra import Supra, sum_by
from nx_multiplex_gf.core.types import FloatArray, IntArray, Pair, Timeline
from nx_multiplex_gf.objective.null_model import null_factors
from nx_multiplex_gf.objective.sums import at_unit_omega

_BYTES_PER_CELL = 40


def kept_coupling(supra: Supra, labels: IntArray) -> FloatArray:
    """For each pair, the weight of its couplings that stay within its community."""
    if (weight := supra.coupling.all_to_all) is None:
        return _inside(supra.inter(), labels)
    cell = cells_of(supra.node_of, labels)
    return weight * (np.bincount(cell)[cell] - 1.0)


def active_part(supra: Supra, labels: IntArray) -> tuple[Supra, IntArray]:
    """The pairs that have an edge, and their labels without gaps. All nodes keep their numbers."""
    pairs = np.flatnonzero(supra.degree > 0)
    part = replace(
        supra,
        intra=supra.intra[pairs][:, pairs],
        node_of=supra.node_of[pairs],
        layer_start=np.searchsorted(pairs, supra.layer_start),
        coupling=supra.coupling.among(np.arange(supra.n_layers), pairs),
    )
    return part, np.unique(labels[pairs], return_inverse=True)[1]


def flexibility(supra: Supra, labels: IntArray, bridged: Timeline | None = None) -> FloatArray:
    """By node; NaN for a node with no coupling.

    Along `bridged`, a step across layers that lack the node counts as its mean coupling does.
    """
    unit = at_unit_omega(supra)
    total = sum_by(unit.node_of, unit.couple(np.ones(unit.n_pairs)), unit.n_nodes)
    kept = sum_by(unit.node_of, kept_coupling(unit, labels), unit.n_nodes)
    if bridged is not None:
        links, (before, after) = unit.inter(), _gaps(unit, bridged)
        n_links, node = (
            sum_by(unit.node_of, np.diff(links.indptr), unit.n_nodes),
            unit.node_of[after],
        )
        weight = 2 * np.divide(total, n_links, out=np.ones(unit.n_nodes), where=n_links > 0)[node]
        total += sum_by(node, weight, unit.n_nodes)
        kept += sum_by(node, weight * (labels[before] == labels[after]), unit.n_nodes)
    return np.clip((total - kept) / np.where(total > 0, total, np.nan), 0, 1)


def _gaps(supra: Supra, timeline: Timeline) -> tuple[IntArray, IntArray]:
    """The steps that pass over a layer."""
    before, after = steps(supra, timeline)
    time = timeline.time[supra.layer_of]
    is_gap = time[after] - time[before] > 1
    return before[is_gap], after[is_gap]


def allegiance(supra: Supra, labels: IntArray) -> FloatArray:
    """Nodes × nodes; NaN for two that share no layer."""
    require_memory(
        _BYTES_PER_CELL * float(supra.n_nodes) ** 2,
        f"a table of {supra.n_nodes:,} × {supra.n_nodes:,} nodes",
        "use by_node or flexibility",
    )

    def shared(groups: IntArray) -> FloatArray:
        members = _members(supra, groups)
        return (members @ members.T).toarray()

    together = shared(cells_of(supra.layer_of, labels))
    with np.errstate(invalid="ignore"):
        together /= supra.n_layers if supra.aligned else shared(supra.layer_of)
    return together


def mean_allegiance(supra: Supra, labels: IntArray, group: IntArray, *, own: bool) -> FloatArray:
    """By node, over the other nodes of its `own` group or else of the other groups.

    Nodes of one group that are in the same layers count as one kind, so no table of nodes is made.
    """
    layers = _members(supra, supra.layer_of)
    rows = np.column_stack([group, np.packbits(layers.astype(bool).toarray(), axis=1)])
    _, example, kind = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    kind, n_kinds = kind.ravel(), len(example)
    require_memory(
        _BYTES_PER_CELL * float(supra.n_nodes) * n_kinds,
        f"a table of {supra.n_nodes:,} nodes × {n_kinds:,} sets of group and layers",
        "use fewer groups, or a graph with aligned=True",
    )
    cells = _members(supra, cells_of(supra.layer_of, labels))
    itself = sp.csr_array((np.ones(supra.n_nodes), (np.arange(supra.n_nodes), kind)))
    shared = (layers @ layers[example].T).toarray()
    together = (cells @ (cells.T @ itself)).toarray()
    counts = (shared > 0) & ((group[:, None] == group[example]) == own) & (group[example] >= 0)
    total = (counts * together / np.maximum(shared, 1)).sum(axis=1) - own
    n_others = counts @ np.bincount(kind) - own
    return total / np.where((n_others > 0) & (group >= 0), n_others, np.nan)


def promiscuity(supra: Supra, labels: IntArray) -> FloatArray:
    """By node; 0 where there is one community, and NaN for a node that has no pair."""
    n_visited = np.diff(_members(supra, labels).indptr)
    return np.where(n_visited > 0, n_visited - 1, np.nan) / max(int(labels.max(initial=0)), 1)


def parts_of_modularity(supra: Supra, labels: IntArray, resolution: FloatArray) -> FloatArray:
    """Each community's part of Q·2μ."""
    null, n_communities = null_factors(supra, resolution), int(labels.max()) + 1
    members = sp.csr_array((np.ones(supra.n_pairs), (labels, np.arange(supra.n_pairs))))
    by_pair = _inside(supra.intra, labels) + kept_coupling(supra, labels) - null.diagonal
    return sum_by(labels, by_pair, n_communities) - (members @ null.factors).power(2) @ null.signs


def inside_weights(supra: Supra, labels: IntArray) -> FloatArray:
    """The weight of the edges within each community, each edge or arc once."""
    first, second, weight = supra.edges()
    inside = labels[first] == labels[second]
    return sum_by(labels[first[inside]], weight[inside], int(labels.max()) + 1)


def matched(membership: Mapping[Pair, int], earlier: Mapping[Any, Hashable]) -> dict[Pair, Any]:
    """`membership` under the labels of `earlier`, by the pairs they share, or else the nodes."""
    shared = [(label, earlier[pair]) for pair, label in membership.items() if pair in earlier]
    if not shared:
        by_node: dict[Hashable, list[Hashable]] = {}
        for key, label in earlier.items():
            is_pair = isinstance(key, tuple) and len(key) == 2
            by_node.setdefault(key[0] if is_pair else key, []).append(label)
        shared = [
            (new, old) for (node, _), new in membership.items() for old in by_node.get(node, ())
        ]
    if not shared:
        raise MultiplexError("the earlier result has no node in common with this one")
    names = list(dict.fromkeys(earlier.values()))
    column = {name: position for position, name in enumerate(names)}
    ends = [new for new, _ in shared], [column[old] for _, old in shared]
    shape = max(membership.values()) + 1, len(names)
    partners = best_partners(sp.csr_array((np.ones(len(shared)), ends), shape=shape))
    unused = count(max((int(x) for x in names if isinstance(x, int | np.integer)), default=-1) + 1)
    renamed = [names[partner] if partner < len(names) else next(unused) for partner in partners]
    return {pair: renamed[label] for pair, label in membership.items()}


def cells_of(groups: IntArray, labels: IntArray) -> IntArray:
    """A number for each group and community that occur together."""
    return np.unique(groups * (np.int64(labels.max(initial=0)) + 1) + labels, return_inverse=True)[
        1
    ]


def _members(supra: Supra, groups: IntArray) -> sp.csr_array:
    """Nodes × groups: how many of a node's pairs are in each."""
    shape = supra.n_nodes, int(groups.max(initial=0)) + 1
    return sp.csr_array((np.ones(supra.n_pairs), (supra.node_of, groups)), shape)


def _inside(matrix: sp.csr_array, labels: IntArray) -> FloatArray:
    entries = matrix.tocoo()
    same = labels[entries.row] == labels[entries.col]
    return sum_by(entries.row[same], entries.data[same], len(labels))
