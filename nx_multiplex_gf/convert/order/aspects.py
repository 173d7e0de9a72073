"""The order within each aspect, where the layers are labelled by tuples."""

from collections.abc import Hashable, Sequence
from typing import Any

from nx_multiplex_gf.convert.order.labels import own_orders
from nx_multiplex_gf.core.coupling_forms import aspect_labels, aspect_values, aspects_of


def ordinal_aspects(layers: Sequence[Hashable], coupling: Any) -> dict[int, list[Any]]:
    """The values of each aspect that the rules chain, in the order in which they chain them."""
    aspects = aspects_of(coupling)
    chained = [at for at, (rule, _) in enumerate(aspects) if rule == "ordinal"]
    return {at: aspect_values(aspect_labels(aspects, layers), at) for at in chained}


def in_own_order(values: list[Any], categories: Sequence[Hashable]) -> list[Any] | None:
    """The values as their categories or they themselves order them, if that is beyond doubt."""
    if categories:
        return sorted(values, key={label: at for at, label in enumerate(categories)}.__getitem__)
    orders = own_orders(values)
    return [values[at] for at in orders[0]] if len(orders) == 1 else None
