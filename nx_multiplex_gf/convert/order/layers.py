"""What is done about the order of the layers, in every constructor and reader."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nx_multiplex_gf.convert.columns import numbering
from nx_multiplex_gf.convert.order.labels import own_orders
from nx_multiplex_gf.core.assemble import EdgeTable
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.coupling_forms import (
    aspect_labels,
    aspect_links,
    aspect_values,
    aspects_of,
)
from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.core.types import CouplingLike

_DOUBTS = (
    "day and month cannot be told apart, or it is unclear where a year turns, or how the numbers "
    "are meant"
)
_TO_SET = "to set it, use G.select(layers=[...]), or label the layers as 2021-03-01 or 1, 2, 3"


def arranged(table: EdgeTable, coupling: CouplingLike) -> tuple[EdgeTable, CouplingLike]:
    """The table with the layers that it found in their own order, if ordinal coupling needs one.

    Under any other coupling they stay, as a matrix or a list of resolutions goes by position.
    """
    aspects, layers = aspects_of(coupling), list(table.layers)
    if table.of_windows and len(aspects) > 1:
        links = aspect_links(aspects, layers, bridged=0)
        return table, links if (links != aspect_links(aspects, layers)).nnz else coupling
    if len(layers) > 1 and (table.found_layers or table.categories):
        if aspects:
            return _by_aspect(table, aspects)
        if is_ordinal(coupling):
            categories = table.categories[0] if len(table.categories) == 1 else ()
            is_mixed = int(np.count_nonzero(np.diff(table.layer))) >= len(layers)
            ordered = _in_own_order(layers, categories, is_mixed)
            return _reordered(table, list(map(numbering(layers).__getitem__, ordered))), coupling
    warn_of_order(layers, coupling)
    return table, coupling


def _in_own_order(values: list[Any], categories: Sequence[Hashable], is_mixed: bool) -> list[Any]:
    """The values of a column as they are chained, with a warning unless that is beyond doubt.

    Words such as `before` and `after` stay as they come, which means little if their rows mix.
    """
    if categories:
        return sorted(values, key=numbering(categories).__getitem__)
    best, possible, unknown = own_orders(values)
    ordered, counted = [values[at] for at in best], _with_digits(values)
    if len(possible) > 1:
        other = [values[at] for at in next(order for order in possible if order != best)]
        cause = f"they could also be {listing(other)}, as {_DOUBTS}"
    elif unknown and ordered != values:
        ordered = values if ordered == values[::-1] else ordered
        cause = f"they could run the other way, as the word {unknown!r} is not understood"
    elif possible or len(values) < 3:
        return ordered
    elif 1 < len(counted) < len(values) and len((own := own_orders(counted)).possible) == 1:
        chain, first = [counted[at] for at in own.best], values.index(counted[0])
        if values[first : first + len(chain)] == chain:
            return ordered
        cause = f"those with numbers have the order {listing(chain)}"
    elif len(counted) > 1 or is_mixed:
        cause = "that is only how they first appear, as their labels have no order that is known"
    else:
        return ordered
    warn(f"ordinal coupling chains the layers as {listing(ordered)}, but {cause}; {_TO_SET}")
    return ordered


def _with_digits(layers: Sequence[Hashable]) -> list[Hashable]:
    """A layer such as "baseline" may stand among the years."""
    return [layer for layer in layers if re.search(r"\d", str(layer))]


def _ordinal_aspects(layers: Sequence[Hashable], coupling: Any) -> dict[int, list[Any]]:
    """The values of each aspect that the rules chain, in the order in which they chain them."""
    aspects = aspects_of(coupling)
    chained = [at for at, (rule, _) in enumerate(aspects) if rule == "ordinal"]
    return {at: aspect_values(aspect_labels(aspects, layers), at) for at in chained}


def _by_aspect(table: EdgeTable, aspects: Sequence[Any]) -> tuple[EdgeTable, CouplingLike]:
    """The layers sorted by their ordinal aspects, which the rules chain as they come."""
    labels, ranks = aspect_labels(aspects, table.layers), {}
    for at, values in _ordinal_aspects(table.layers, aspects).items():
        categories = table.categories[at] if len(table.categories) == len(aspects) else ()
        ranks[at] = numbering(_in_own_order(values, categories, is_mixed=False))
    order = sorted(range(len(labels)), key=lambda at: [ranks[a][labels[at][a]] for a in ranks])
    table = _reordered(table, order)
    if _ordinal_aspects(table.layers, aspects) == {at: list(rank) for at, rank in ranks.items()}:
        return table, aspects
    # Where combinations are missing, no one order of the layers may serve two aspects.
    ranked = [
        tuple(ranks[a][value] if a in ranks else value for a, value in enumerate(labels[at]))
        for at in order
    ]
    return table, aspect_links(aspects, ranked if len(aspects) > 1 else [at for (at,) in ranked])


def warn_of_order(layers: Sequence[Hashable], coupling: CouplingLike) -> None:
    """Say so if ordinal coupling chains the layers against every reading of their labels."""
    for values in _ordinal_aspects(layers, coupling).values():
        warn_of_order(values, "ordinal")
    if not is_ordinal(coupling) or len(layers) < 3:
        return
    dated, orders = list(layers), own_orders(layers).possible
    if not orders and 2 < len(dated := _with_digits(layers)) < len(layers):
        orders = own_orders(dated).possible
    chains = [[dated[at] for at in order] for order in orders]
    if chains and dated not in chains and dated[::-1] not in chains:
        warn(
            f"ordinal coupling chains the layers as they come: {listing(layers)}, though their "
            f"labels have the order {listing(chains[0])}; give them in that order, or use "
            "G.select(layers=[...])"
        )


def is_ordinal(coupling: CouplingLike | None) -> bool:
    return isinstance(coupling, str) and coupling == "ordinal"


def _reordered(table: EdgeTable, order: Sequence[int]) -> EdgeTable:
    position = np.argsort(order).astype(np.int32)
    return replace(
        table,
        layers=[table.layers[at] for at in order],
        layer=position[table.layer],
        directed=position[list(table.directed)].tolist(),
        listed_layer=position[table.listed_layer],
    )
