"""What is done about the order and the spelling of the layers, at every door."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any
from unicodedata import normalize

import numpy as np

from nx_multiplex_gf.convert.columns import numbering
from nx_multiplex_gf.convert.order.aspects import in_own_order, ordinal_aspects
from nx_multiplex_gf.convert.order.labels import own_orders
from nx_multiplex_gf.core.assemble import EdgeTable
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.coupling_forms import aspect_labels, aspect_links, aspects_of
from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.core.types import CouplingLike


def arranged(table: EdgeTable, coupling: CouplingLike) -> tuple[EdgeTable, CouplingLike]:
    """The table with the layers that it found in their own order, if ordinal coupling needs one.

    Under any other coupling they stay, as a matrix or a list of resolutions goes by position.
    """
    if table.found_layers:
        _warn_of_spellings(table.layers)
    if len(table.layers) > 1 and (table.found_layers or table.categories):
        if aspects := aspects_of(coupling):
            return _by_aspect(table, aspects)
        if is_ordinal(coupling) and (order := _chain(table)):
            return _reordered(table, order), coupling
    warn_of_order(table.layers, coupling)
    return table, coupling


def _chain(table: EdgeTable) -> list[int]:
    layers = list(table.layers)
    ordered = in_own_order(layers, table.categories[0] if len(table.categories) == 1 else ())
    return list(map(numbering(layers).__getitem__, ordered or ()))


def _by_aspect(table: EdgeTable, aspects: Sequence[Any]) -> tuple[EdgeTable, CouplingLike]:
    """The layers sorted by their ordinal aspects, which the rules chain as they come."""
    labels, ranks = aspect_labels(aspects, table.layers), {}
    for at, values in ordinal_aspects(table.layers, aspects).items():
        categories = table.categories[at] if len(table.categories) == len(aspects) else ()
        if (ordered := in_own_order(values, categories)) is None:
            warn_of_order(values, "ordinal")
        ranks[at] = numbering(ordered or values)
    order = sorted(range(len(labels)), key=lambda at: [ranks[a][labels[at][a]] for a in ranks])
    table = _reordered(table, order)
    if ordinal_aspects(table.layers, aspects) == {at: list(rank) for at, rank in ranks.items()}:
        return table, aspects
    # Where combinations are missing, no one order of the layers may serve two aspects.
    ranked = [
        tuple(ranks[a][value] if a in ranks else value for a, value in enumerate(labels[at]))
        for at in order
    ]
    return table, aspect_links(aspects, ranked if len(aspects) > 1 else [at for (at,) in ranked])


def warn_of_order(layers: Sequence[Hashable], coupling: CouplingLike) -> None:
    """Say so if ordinal coupling chains the layers against the order of their labels."""
    for values in ordinal_aspects(layers, coupling).values():
        warn_of_order(values, "ordinal")
    if not is_ordinal(coupling) or len(layers) < 2:
        return
    dated, orders = list(layers), own_orders(layers)
    if not orders:  # a layer such as "baseline" may stand among the years
        dated = [layer for layer in layers if re.search(r"\d", str(layer))]
        orders = own_orders(dated) if 2 < len(dated) < len(layers) else []
    chains = [[dated[at] for at in order] for order in orders]
    chained = f"ordinal coupling chains the layers as they come: {listing(layers)}"
    if len(chains) > 1:
        warn(
            f"{chained}, since day and month cannot be told apart, or it is unclear where a year "
            "turns; write the dates as 2021-03-01, or give their order with G.select(layers=...)"
        )
    elif chains and dated not in (chains[0], chains[0][::-1]):
        warn(
            f"{chained}, though their labels have the order {listing(chains[0])}; give them in "
            "that order, or use G.select(layers=...)"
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


def _warn_of_spellings(layers: Sequence[Hashable]) -> None:
    seen: dict[str, Hashable] = {}
    for layer in layers:
        plain = re.sub(r"\s", "", normalize("NFKC", str(layer))).casefold().rstrip(".")
        if len(plain) > 1 and seen.setdefault(plain, layer) != layer:
            warn(f"there are the layers {seen[plain]!r} and {layer!r}, which are kept apart")
            return
