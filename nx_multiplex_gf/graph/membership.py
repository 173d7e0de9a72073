"""From the forms in which users give communities to an array of labels."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, Protocol, TypeGuard

import numpy as np

from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError, NotAPartitionError
from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import CommunitiesLike, IntArray, Pair

UNLABELLED = -1


class Pairs(Protocol):
    """What this file needs of a MultiplexGraph, whose exports call it in turn."""

    _supra: Supra

    @property
    def node_layers(self) -> tuple[Pair, ...]: ...
    @property
    def _node_index(self) -> dict[Hashable, int]: ...
    @property
    def _pair_index(self) -> dict[Pair, int]: ...


def label_array(graph: Pairs, communities: CommunitiesLike) -> IntArray:
    """A label in `0..K-1` for each pair of `graph`, in `node_layers` order.

    A list of sets and a Partition keep their numbering; other labels are numbered by `encode`.
    """
    if hasattr(communities, "labels") and hasattr(communities, "membership"):  # a Partition
        if communities.graph is graph or communities.graph.node_layers == graph.node_layers:
            return communities.labels
        communities = communities.communities
    is_table = hasattr(communities, "columns")
    if isinstance(communities, str | bytes) or is_table or not isinstance(communities, Iterable):
        raise TypeError(
            "communities must be a list of sets, a mapping by pair, a label array or a Partition, "
            f"not {type(communities).__name__}"
        )
    if is_mapping(communities):
        return _from_mapping(graph, dict(communities.items()))
    if not isinstance(communities, np.ndarray):
        communities = list(communities)
        if all(_is_community(graph, item) for item in communities):
            return _from_sets(graph, communities)
    return _from_labels(graph, communities)


def is_mapping(given: Any) -> TypeGuard[Mapping[Any, Hashable]]:
    """Whether labels go by key. A pandas Series that is numbered in order is a label array."""
    is_column = hasattr(given, "iloc") and list(given.index) == list(range(len(given)))
    return hasattr(given, "items") and not is_column


def partial_labels(graph: Pairs, given: CommunitiesLike, name: str) -> IntArray:
    """Labels from a mapping by pair or node, with UNLABELLED where it gives none.

    A pair's own entry goes before its node's. A whole partition, in any form, is taken too.
    `initial` may be one of an earlier graph, with more pairs or fewer.
    """
    if name == "initial":
        given = _as_far_as_it_applies(graph, given)
    if not hasattr(given, "items"):
        return label_array(graph, given)
    given = dict(given.items())
    by_node = np.full(graph._supra.n_nodes, UNLABELLED)
    by_pair = {}
    for key, label in zip(given, encode(list(given.values())), strict=True):
        is_node = key in graph._node_index
        is_pair = isinstance(key, tuple) and key in graph._pair_index
        if is_node and is_pair:
            raise MultiplexError(f"{name} names {key!r}, which is both a node and a pair")
        if is_node:
            by_node[graph._node_index[key]] = label
        elif is_pair:
            by_pair[graph._pair_index[key]] = label
        else:
            raise MultiplexError(f"{name} names {key!r}, which is no node or (node, layer) pair")
    labels = by_node[graph._supra.node_of]
    labels[list(by_pair)] = list(by_pair.values())
    labelled = labels != UNLABELLED
    labels[labelled] = encode(labels[labelled])
    return labels


def _as_far_as_it_applies(graph: Pairs, given: CommunitiesLike) -> CommunitiesLike:
    """A partition of other pairs as a mapping of those that the graph has; anything else as is."""
    sets = getattr(given, "communities", given)
    if isinstance(sets, Mapping):
        labels = dict(sets)
    elif isinstance(sets, list | tuple) and all(isinstance(each, Set) for each in sets):
        labels = {pair: number for number, each in enumerate(sets) for pair in each}
        if len(labels) < sum(map(len, sets)) or labels.keys() == graph._pair_index.keys():
            return given
    else:
        return given
    if not all(isinstance(key, tuple) and key not in graph._node_index for key in labels):
        return given
    return {pair: label for pair, label in labels.items() if pair in graph._pair_index} or given


def encode(labels: Sequence[Hashable] | np.ndarray) -> IntArray:
    """Hashable labels as `0..K-1`: integers in their order, others by first appearance."""
    if isinstance(labels, np.ndarray) and labels.dtype.kind in "biu":
        return np.unique(labels, return_inverse=True)[1]
    values = labels.tolist() if isinstance(labels, np.ndarray) else labels
    distinct: list[Any] = list(dict.fromkeys(values))
    if any(map(_is_missing, distinct)):
        raise NotAPartitionError("a community label is NaN; give every pair a label")
    if all(isinstance(label, int | np.integer) for label in distinct):
        distinct.sort()
    code = {label: index for index, label in enumerate(distinct)}
    return np.fromiter(map(code.__getitem__, values), np.int64, len(values))


def _is_missing(label: Any) -> bool:
    """NaN and pandas' NA are the labels that are not equal to themselves."""
    same = label == label
    return not (isinstance(same, bool | np.bool_) and same)


def _is_community(graph: Pairs, item: Any) -> bool:
    if isinstance(item, tuple):  # a tuple of pairs, or a label that is a tuple
        return all(isinstance(part, tuple) and part in graph._pair_index for part in item)
    return isinstance(item, Set | list)


def _from_labels(graph: Pairs, labels: Any) -> IntArray:
    shape = labels.shape if isinstance(labels, np.ndarray) else (len(labels),)
    if shape != (graph._supra.n_pairs,):
        raise NotAPartitionError(
            f"the labels have shape {shape}, and the graph has {graph._supra.n_pairs} pairs; "
            "give one label for each pair, in node_layers order"
        )
    return encode(labels)


def _from_mapping(graph: Pairs, membership: Mapping[Any, Hashable]) -> IntArray:
    return _scatter(graph, list(membership), encode(list(membership.values())))


def _from_sets(graph: Pairs, communities: Sequence[Any]) -> IntArray:
    sizes = [len(community) for community in communities if len(community)]
    pairs = [pair for community in communities for pair in community]
    return _scatter(graph, pairs, np.repeat(np.arange(len(sizes)), sizes))


def _scatter(graph: Pairs, pairs: list[Any], labels: IntArray) -> IntArray:
    """The labels of `pairs` in `node_layers` order, if they are each pair exactly once."""
    try:
        positions = np.fromiter(map(graph._pair_index.__getitem__, pairs), np.int64, len(pairs))
    except KeyError as error:
        raise NotAPartitionError(
            f"the communities hold {error.args[0]!r}, which is no (node, layer) pair of the "
            f"graph; its pairs are {listing(graph.node_layers, 3)}"
        ) from None
    times = np.bincount(positions, minlength=graph._supra.n_pairs)
    for faulty, fault in ((times > 1, "more than one community"), (times == 0, "no community")):
        if faulty.any():
            names = listing([graph.node_layers[pair] for pair in np.flatnonzero(faulty)], 3)
            raise NotAPartitionError(f"not a partition: {fault} holds {names}")
    ordered = np.empty(len(positions), np.int64)
    ordered[positions] = labels
    return ordered
