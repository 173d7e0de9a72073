"""A multiplex as plain data: what every converter gives and takes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from nx_multiplex_gf.convert.order.layers import arranged
from nx_multiplex_gf.core.assemble import EdgeTable, Options, assemble
from nx_multiplex_gf.core.attributes import EdgeValues, LayerAttributes
from nx_multiplex_gf.core.supra import Supra


class MultiplexRecord(NamedTuple):
    """The arrays, and the labels and attributes that go with them."""

    nodes: Sequence[Hashable]
    layers: Sequence[Hashable]
    supra: Supra
    attributes: Mapping[Hashable, LayerAttributes]


def from_table(
    table: EdgeTable, options: Options, attributes: Mapping[Hashable, LayerAttributes] | None = None
) -> MultiplexRecord:
    """The record of numbered edges, once they have passed the checks."""
    table, coupling = arranged(table, options.coupling)
    supra, attributes = assemble(table, options._replace(coupling=coupling)), dict(attributes or {})
    for layer in attributes.keys() & {table.layers[layer] for layer in supra.directed}:
        edge = {
            name: replace(values, directed=True) if isinstance(values, EdgeValues) else values
            for name, values in attributes[layer].edge.items()
        }
        attributes[layer] = replace(attributes[layer], edge=edge)
    return MultiplexRecord(table.nodes, table.layers, supra, attributes)
