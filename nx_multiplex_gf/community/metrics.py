"""How well found communities agree with true ones.

scikit-learn has no accuracy under a matching, and importing it for NMI takes longer than most
detections; both scores come from one table of overlaps.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Set
from typing import Any, Literal, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.community.matching import best_partners
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.checks import listing, one_of
from nx_multiplex_gf.core.errors import NotAPartitionError
from nx_multiplex_gf.core.types import CommunitiesLike, IntArray
from nx_multiplex_gf.graph.membership import encode, is_mapping


def accuracy(
    truth: CommunitiesLike,
    found: CommunitiesLike,
    *,
    matching: Literal["greedy", "optimal"] = "greedy",
) -> float:
    """The share of pairs in the right community, once communities are matched one to one.

    Parameters
    ----------
    truth, found
        Each a list of sets, a mapping, a label array or a Partition. One of them may go by
        node where the other goes by `(node, layer)` pair; a node's community then holds in all
        of its layers. A label array goes with another, or with a Partition, which knows the
        order of the pairs.
    matching
        `"greedy"` is the paper's: the found communities, largest first, each take the free true
        community that they overlap most, if they overlap any. A tie goes to the earlier
        community. `"optimal"` takes the matching with the highest accuracy.

    Returns
    -------
    float
        Between 0 and 1.

    Notes
    -----
    The matching is one to one, so a community that unites two true groups gets credit for only one.

    See Also
    --------
    nmi : A measure that needs no matching.

    Examples
    --------
    >>> truth, found = [0, 0, 0, 1, 1, 0, 0], [0, 0, 0, 0, 0, 1, 1]
    >>> round(mx.accuracy(truth, found), 3), round(mx.accuracy(truth, found, matching="optimal"), 3)
    (0.429, 0.571)
    """
    one_of(matching, "matching", ("greedy", "optimal"))
    overlap = _overlap(truth, found)
    matched = _greedy(overlap) if matching == "greedy" else _optimal(overlap)
    return matched / int(overlap.sum())


def nmi(truth: CommunitiesLike, found: CommunitiesLike) -> float:
    """Normalised mutual information, I / √(H₁H₂). It takes the partitions as `accuracy` does.

    It is 1 for equal partitions, and 0 for independent ones or where just one is a single
    community. The geometric mean is the paper's; scikit-learn's default is the arithmetic one.

    Returns
    -------
    float
        Between 0 and 1.

    Notes
    -----
    It is not adjusted for chance, so it favours partitions with many small communities.

    See Also
    --------
    accuracy : The share of node-layer pairs in the right community.

    References
    ----------
    Strehl and Ghosh, Journal of Machine Learning Research 3, 583 (2002).

    Examples
    --------
    >>> mx.nmi([{"a", "b"}, {"c", "d"}], {"a": "x", "b": "x", "c": "y", "d": "y"})
    1.0
    >>> round(mx.nmi([0, 0, 1, 1], [0, 1, 2, 3]), 4)
    0.7071
    """
    overlap = _overlap(truth, found)
    if overlap.nnz == overlap.shape[0] == overlap.shape[1]:
        return 1.0
    if min(overlap.shape) == 1:
        return 0.0
    first, second = _entropy(overlap.sum(axis=0)), _entropy(overlap.sum(axis=1))
    return max(first + second - _entropy(overlap.data), 0.0) / (first * second) ** 0.5


def _entropy(counts: IntArray) -> float:
    shares = counts / counts.sum()
    return -float(shares @ np.log(shares))


def _greedy(overlap: sp.csr_array) -> int:
    starts, columns, counts = (x.tolist() for x in (overlap.indptr, overlap.indices, overlap.data))
    matched: dict[int, int] = {}
    for row in np.argsort(-overlap.sum(axis=1), kind="stable").tolist():
        free = [at for at in range(starts[row], starts[row + 1]) if columns[at] not in matched]
        if free:
            best = max(free, key=counts.__getitem__)
            matched[columns[best]] = counts[best]
    return sum(matched.values())


def _optimal(overlap: sp.csr_array) -> int:
    wide = sp.csr_array(overlap.T) if overlap.shape[0] > overlap.shape[1] else overlap
    entries = wide.tocoo()
    return int(entries.data[best_partners(wide)[entries.row] == entries.col].sum())


class _Labelling(NamedTuple):
    labels: IntArray
    """In `0..K-1`, with no gaps."""
    members: list[Hashable] | None = None
    """What each label is the label of. A label array does not say."""


def _overlap(truth: CommunitiesLike, found: CommunitiesLike) -> sp.csr_array:
    """The members that each found community (row) shares with each true one (column)."""
    first, second = _labelling(truth, "truth"), _labelling(found, "found")
    if _in_one_order(truth, found, first, second):
        if len(first.labels) != len(second.labels):
            raise NotAPartitionError(
                f"truth has {len(first.labels):,} labels and found has {len(second.labels):,}; "
                "give one label for each pair, in node_layers order"
            )
        columns, rows = first.labels, second.labels
    else:
        members = _membership(truth, first, second), _membership(found, second, first)
        columns, rows = map(np.array, _matched(*members))
    return sp.csr_array((np.ones(len(rows), np.int64), (rows, columns)))


def _in_one_order(truth: Any, found: Any, first: _Labelling, second: _Labelling) -> bool:
    if isinstance(truth, Partition) and isinstance(found, Partition):
        return truth.graph is found.graph
    return first.members is None and second.members is None


def _labelling(given: CommunitiesLike, name: str) -> _Labelling:
    if isinstance(given, Partition):
        return _Labelling(given.labels)
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise TypeError(
            f"{name} must be a list of sets, a mapping, a label array or a Partition, "
            f"not {type(given).__name__}"
        )
    if len(shape := getattr(given, "shape", [0])) != 1:
        raise NotAPartitionError(f"{name} has the shape {shape}; give a flat array of labels")
    labelling = _Labelling(encode(given)) if isinstance(given, np.ndarray) else _collected(given)
    if len(labelling.labels) == 0:
        raise NotAPartitionError(f"{name} is empty")
    if labelling.members is not None and len(set(labelling.members)) < len(labelling.members):
        twice = [member for member, times in Counter(labelling.members).items() if times > 1]
        raise NotAPartitionError(f"{name} is no partition: it holds {listing(twice, 3)} twice")
    return labelling


def _collected(given: Any) -> _Labelling:
    if is_mapping(given):
        entries = list(given.items())
        return _Labelling(encode([label for _, label in entries]), [key for key, _ in entries])
    items = list(given)
    if not all(isinstance(item, Set | list) for item in items):
        return _Labelling(encode(items))
    sizes = [len(community) for community in items if community]
    members = [member for community in items for member in community]
    return _Labelling(np.repeat(np.arange(len(sizes)), sizes), members)


def _membership(given: CommunitiesLike, own: _Labelling, other: _Labelling) -> dict[Any, int]:
    """The label of each member. Those of a label array can only be its positions."""
    if isinstance(given, Partition):
        return given.membership
    members = own.members or range(len(own.labels))
    if own.members is None and set(other.members or ()) != set(members):
        raise NotAPartitionError(
            "a label array does not say which pair each label is for; give it as "
            "dict(zip(G.node_layers, labels)), or compare it with a Partition"
        )
    return dict(zip(members, own.labels.tolist(), strict=True))


def _matched(truth: dict[Any, int], found: dict[Any, int]) -> tuple[list[int], list[int]]:
    """The two labels of each member."""
    if truth.keys() == found.keys():
        return list(truth.values()), [found[member] for member in truth]
    if _nodes_of(found) == truth.keys():
        return [truth[node] for node, _ in found], list(found.values())
    if _nodes_of(truth) == found.keys():
        return list(truth.values()), [found[node] for node, _ in truth]
    only_true, only_found = (
        listing([member for member in one if member not in other], 3) or "nothing"
        for one, other in ((truth, found), (found, truth))
    )
    raise NotAPartitionError(
        f"truth and found must hold the same members, but only truth has {only_true}, and only "
        f"found has {only_found}"
    )


def _nodes_of(members: Iterable[Any]) -> set[Hashable] | None:
    """The nodes, if the members are all pairs."""
    if all(isinstance(member, tuple) and len(member) == 2 for member in members):
        return {node for node, _ in members}
    return None
