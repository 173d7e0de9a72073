"""From the forms in which users give a coupling to a checked `Coupling`, and back."""

import datetime
import numbers
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.checks import listing, non_negative, one_of
from nx_multiplex_gf.core.coupling import ROUNDING, Coupling, checked_omega
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.supra import Supra, compact, with_values
from nx_multiplex_gf.core.types import CouplingLike, FloatArray, IntArray

_FORMS = (
    "'categorical', 'ordinal', a matrix of numbers, a rule for each aspect, or a mapping from "
    "(node, layer, layer) to a weight"
)


class Pairs(NamedTuple):
    """The node labels, and the layout of the pairs as `Supra` has it."""

    nodes: Sequence[Hashable]
    node_of: IntArray
    layer_start: IntArray


def make_coupling(
    coupling: CouplingLike, omega: float, layers: Sequence[Hashable], pairs: Pairs | None = None
) -> Coupling:
    """Check the `coupling` and `omega` arguments of a builder. A mapping needs the `pairs`."""
    omega, size = checked_omega(omega), len(layers)
    if is_by_node(coupling):
        assert pairs is not None
        return Coupling("by node", omega, size, by_pair=_by_pair(coupling, layers, pairs))
    if aspects := aspects_of(coupling):
        return Coupling("custom", omega, size, aspect_links(aspects, layers), aspects=aspects)
    if not isinstance(coupling, str):
        return Coupling("custom", omega, size, _checked_matrix(coupling, layers))
    if coupling not in ("categorical", "ordinal"):
        raise MultiplexError(f"coupling must be {_FORMS}, not {coupling!r}")
    return Coupling("ordinal" if coupling == "ordinal" else "categorical", omega, size)


def as_given(supra: Supra, nodes: Sequence[Hashable], layers: Sequence[Hashable]) -> Any:
    """The coupling in the form that `make_coupling` takes."""
    coupling = supra.coupling
    if coupling.by_pair is None:
        named = coupling.kind != "custom"
        return coupling.kind if named else list(coupling.aspects) or coupling.matrix()
    links = sp.triu(coupling.by_pair).tocoo()
    ends = supra.node_of[links.row], supra.layer_of[links.row], supra.layer_of[links.col]
    return {
        (nodes[node], layers[one], layers[other]): weight
        for node, one, other, weight in zip(*ends, links.data.tolist(), strict=True)
    }


def is_by_node(coupling: Any) -> bool:
    return isinstance(coupling, Mapping) and not sp.issparse(coupling)  # a DOK matrix is a dict


def _by_pair(coupling: Any, layers: Sequence[Hashable], pairs: Pairs) -> sp.csr_array:
    starts = pairs.layer_start.tolist()
    position = {
        (pairs.nodes[node], layer): pair
        for layer, (start, end) in zip(layers, pairwise(starts), strict=True)
        for pair, node in enumerate(pairs.node_of[start:end].tolist(), start)
    }
    weights: dict[tuple[int, int], float] = {}
    for key, given in coupling.items():
        if not isinstance(key, tuple) or len(key) != 3 or key[1] == key[2]:
            raise MultiplexError(f"coupling has the key {key!r}; give (node, layer, other layer)")
        if absent := [(key[0], layer) for layer in key[1:] if (key[0], layer) not in position]:
            raise MultiplexError(
                f"coupling names {key!r}, but the graph has no pair {listing(absent)}"
            )
        one, other = (position[key[0], layer] for layer in key[1:])
        weight = non_negative(given, f"the coupling {key!r}")
        if abs(weights.get((one, other), weight) - weight) > ROUNDING * weight:
            raise MultiplexError(
                f"the coupling {key!r} is {weight}, and {weights[one, other]} the other way; "
                "a coupling has no direction, so give it once"
            )
        weights[one, other] = weights[other, one] = weight
    ends = np.array(list(weights), int).reshape(-1, 2).T
    return compact(sp.coo_array((list(weights.values()), tuple(ends)), shape=(starts[-1],) * 2))


def aspects_of(coupling: Any) -> tuple[tuple[str, float], ...]:
    """The rules in a list such as `[("ordinal", 2.0), "categorical"]`; none for another form."""
    if not isinstance(coupling, list | tuple):
        return ()
    if (
        len(coupling) == 2
        and isinstance(coupling[0], str)
        and isinstance(coupling[1], numbers.Real)
    ):
        coupling = [coupling]
    rules = [tuple(rule) if isinstance(rule, list | tuple) else (rule,) for rule in coupling]
    if not all(len(rule) in (1, 2) and isinstance(rule[0], str) for rule in rules):
        return ()
    for rule in rules:
        one_of(rule[0], "the rule of an aspect", ("categorical", "ordinal", "none"))
    return tuple(
        (rule[0], non_negative((*rule, 1.0)[1], "the weight of an aspect")) for rule in rules
    )


def n_aspects(layers: Sequence[Any]) -> int:
    """The length of the labels, if all are tuples of one length; otherwise 1."""
    lengths = {len(layer) if isinstance(layer, tuple) else 1 for layer in layers}
    return max(*lengths, 1) if len(lengths) == 1 else 1


def aspect_labels(aspects: Sequence[tuple[str, float]], layers: Sequence[Any]) -> Sequence[Any]:
    """Each layer as a tuple with a value for each rule."""
    labels = [(layer,) for layer in layers] if len(aspects) == 1 else layers
    for label in labels:
        if not isinstance(label, tuple) or len(label) != len(aspects):
            raise MultiplexError(
                f"coupling has rules for {len(aspects)} aspects, so each layer's label must be a "
                f"tuple of {len(aspects)} values, and {label!r} is not"
            )
    return labels


def aspect_links(
    aspects: Sequence[tuple[str, float]], layers: Sequence[Any], bridged: int | None = None
) -> sp.csr_array:
    """Ã, in which layers that differ in one aspect alone are coupled by its rule.

    A missing layer breaks a chain, except in the aspect `bridged`.
    """
    labels = aspect_labels(aspects, layers)
    links = sp.dok_array((len(labels), len(labels)))
    for at, (rule, weight) in enumerate(aspects):
        rank = {value: rank for rank, value in enumerate(aspect_values(labels, at))}
        lines = defaultdict(list)
        for layer, label in enumerate(labels):
            lines[label[:at] + label[at + 1 :]].append((rank[label[at]], layer))
        for line in lines.values() if rule != "none" else ():
            layer_pairs = pairwise(sorted(line)) if rule == "ordinal" else combinations(line, 2)
            for (rank_one, one), (rank_other, other) in layer_pairs:
                if rule == "categorical" or at == bridged or rank_other == rank_one + 1:
                    links[one, other] = links[other, one] = weight
    return compact(links)


def aspect_values(labels: Sequence[Any], at: int) -> list[Any]:
    """The values of one aspect: numbers and dates in their order, and others as they come."""
    values = list(dict.fromkeys(label[at] for label in labels))
    for kind in (numbers.Real, datetime.datetime, datetime.date, np.datetime64):
        if all(isinstance(value, kind) for value in values):
            return sorted(values)
    return values


def _checked_matrix(coupling: Any, layers: Sequence[Hashable]) -> sp.csr_array:
    matrix = coupling if sp.issparse(coupling) else _as_array(coupling, layers)
    if matrix.shape != (len(layers), len(layers)):
        raise MultiplexError(
            f"the coupling matrix has shape {matrix.shape}; "
            f"it must be {len(layers)} × {len(layers)}, with a row and a column for each layer"
        )
    matrix = compact(sp.csr_array(matrix, copy=True))

    def refuse(faults: Any, rule: str) -> None:
        for row, column in np.transpose(faults.nonzero())[:1]:
            raise MultiplexError(
                f"the coupling of layer {layers[row]!r} to layer {layers[column]!r} is "
                f"{matrix[row, column]}; the coupling matrix must {rule}"
            )

    faulty = ~np.isfinite(matrix.data) | (matrix.data < 0)
    refuse(with_values(matrix, 1.0 * faulty), "be finite and not negative")
    refuse(sp.diags_array(matrix.diagonal()), "have a zero diagonal")
    larger = matrix.maximum(matrix.T)
    refuse(abs(matrix - matrix.T) > ROUNDING * larger, "be symmetric")
    return compact(larger)


def _as_array(coupling: Any, layers: Sequence[Hashable]) -> FloatArray:
    if hasattr(coupling, "loc") and set(coupling.index) == set(layers):
        # A DataFrame that is labelled by layer is matched by label.
        coupling = coupling.reindex(index=list(layers))
        if set(getattr(coupling, "columns", ())) == set(layers):
            coupling = coupling.reindex(columns=list(layers))
    try:
        matrix = np.asarray(coupling)
    except ValueError:
        raise MultiplexError("the rows of the coupling matrix differ in length") from None
    if matrix.ndim == 0 or matrix.dtype.kind not in "biuf":
        raise TypeError(f"coupling must be {_FORMS}, not {coupling!r}")
    return matrix.astype(float)
