"""A multiplex as plain data: what every converter gives and takes."""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from nx_multiplex_gf.convert.order.layers import arranged
from nx_multiplex_gf.core.assemble import EdgeTable, Options, assemble
from nx_multiplex_gf.core.attributes import LayerAttributes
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
    table = arranged(table, options.coupling)
    return MultiplexRecord(table.nodes, table.layers, assemble(table, options), attributes or {})
