"""To and from a table with one row for each edge."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import networkx as nx
import numpy as np

from nx_multiplex_gf.convert.columns import (
    as_weights,
    aspect_names,
    checked_numbering,
    combined,
    label_column,
    layer_columns,
    plain_name,
    positions,
    take,
)
from nx_multiplex_gf.convert.frames import as_pandas, is_frame, ordered_categories
from nx_multiplex_gf.convert.plain import rows_by_layer, to_plain, type_name
from nx_multiplex_gf.convert.record import MultiplexRecord, from_table
from nx_multiplex_gf.convert.unread import if_layers, tie_columns, warn_of_periods, warn_of_unread
from nx_multiplex_gf.core.assemble import EdgeTable, Options, as_arcs, bad_weight
from nx_multiplex_gf.core.attributes import EdgeValues, LayerAttributes, detached
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.types import FloatArray, IntArray, LayerColumns

if TYPE_CHECKING:
    import pandas as pd

_SAMPLE = 1000
_FEWEST_MIRRORED_ROWS = 6
"""Fewer rows may all be mirrored by chance."""


class ColumnNames(NamedTuple):
    """The column that holds each part of an edge."""

    source: Hashable = "source"
    target: Hashable = "target"
    layer: LayerColumns = "layer"
    weight: Any = "weight"


def from_edgelist(edges: Any, names: ColumnNames, options: Options) -> MultiplexRecord:
    """See `MultiplexGraph.from_edgelist`."""
    if is_frame(edges):
        table, others = _read_frame(*_melted(as_pandas(edges), names))
    else:
        parts = row_columns(
            edges, names, ["source", "target", *["layer"] * (names.layer is not None)]
        )
        table, others = table_of_parts(parts, [parts["layer"]] if "layer" in parts else []), {}
    if options.symmetrize is not None:
        table = as_arcs(table)
    record = from_table(table, options, _attributes(table, others))
    if options.symmetrize is None and not record.supra.directed and _is_mirrored(table):
        warn(
            "every edge is listed in both directions, and the two rows add up as parallel edges; "
            "give symmetrize='max' to count each edge once, 'sum' to add them, or "
            "directed=True to keep them as arcs"
        )
    return record


def to_edgelist(record: MultiplexRecord) -> "pd.DataFrame":
    """See `MultiplexGraph.to_edgelist`."""
    import pandas as pd

    supra = record.supra
    first, second, weight = supra.edges()
    columns = {
        "source": label_column(record.nodes, supra.node_of[first]),
        "target": label_column(record.nodes, supra.node_of[second]),
        "layer": label_column(record.layers, supra.layer_of[first]),
        "weight": weight,
    }
    names = dict.fromkeys(name for each in record.attributes.values() for name in each.edge)
    extra = [name for name in names if name not in columns]
    layers = list(to_plain(record)) if extra else []
    for name in extra:
        values = [x for each in layers for x in each.edge.get(name, [None] * len(each.source))]
        columns[name] = label_column(values, np.arange(len(values)))
    return pd.DataFrame(columns)


def table_of_columns(columns: Mapping[str, Any], aspects: Sequence[Any]) -> EdgeTable:
    """The edges in columns of pandas: by role, and those that give the layer."""
    parts = {role: column_values(column) for role, column in columns.items()}
    table = table_of_parts(parts, list(map(column_values, aspects)))
    return replace(table, categories=list(map(ordered_categories, aspects)))


def frame_columns(
    frame: Any, names: ColumnNames, **more: Hashable
) -> tuple[dict[str, Any], list[Any]]:
    """The columns by role, and those that give the layer."""
    headers = list(frame.columns)
    if len(set(headers)) < len(headers):
        raise MultiplexError(f"the columns {listing(headers, 20)} repeat a name; rename one")
    _refuse_rows_across_layers(frame, names.layer)
    roles = {"source": names.source, "target": names.target, "weight": names.weight, **more}
    found = {role: _header(headers, role, name) for role, name in roles.items()}
    wanted = [] if names.layer is None else aspect_names(names.layer)
    if wanted == ["layer"] and "layer" not in (str(x).strip().lower() for x in headers):
        unread = {x: frame[x].iloc[:_SAMPLE].to_list() for x in headers if x not in found.values()}
        if len(tie_columns(unread)) > 1 and not more:
            raise MultiplexError(
                f"there is no column 'layer'; {if_layers(unread, '{}={!r}'.format)}"
            )
    aspects = [frame[_header(headers, "layer", name)] for name in wanted]
    columns = {role: frame[header] for role, header in found.items() if header is not None}
    _warn_of_unread(frame, names, columns, aspects)
    return columns, aspects


def _warn_of_unread(
    frame: Any, names: ColumnNames, columns: Mapping[str, Any], aspects: Sequence[Any]
) -> None:
    used = {column.name for column in (*columns.values(), *aspects)}
    sample = frame.iloc[:: len(frame) // _SAMPLE + 1]
    unread = {name: sample[name].to_list() for name in frame.columns if name not in used}
    roles = set() if names.weight is None else {"weight"} - set(columns)
    if "time" in columns:  # elsewhere the signs stay, as an attribute
        roles |= {"end", *["layer"] * (not aspects)} - set(columns)
        is_signed = (
            "weight" in columns
            and columns["weight"].dtype.kind in "if"
            and columns["weight"].min() < 0
        )
        roles |= set() if names.weight is None or is_signed else {"sign"}
    else:
        roles.add("layers")
        unread = {name: own for name, own in unread.items() if str(name).casefold() != "sign"}
    warn_of_unread("the table", unread, roles, "{}={!r}".format)


def _read_frame(frame: Any, names: ColumnNames) -> tuple[EdgeTable, dict[Any, list[Any]]]:
    """The edges, and the other columns by name."""
    columns, aspects = frame_columns(frame, names)
    used = {"weight", *(column.name for column in (*columns.values(), *aspects))}
    others = {name: frame[name].to_list() for name in frame.columns if name not in used}
    return table_of_columns(columns, aspects), others


def _melted(frame: Any, names: ColumnNames) -> tuple[Any, ColumnNames]:
    """For a list of weights, a row for each, whose name is the last aspect of its layer."""
    if not isinstance(names.weight, list):
        return frame, names
    headers = list(frame.columns)
    weights = [_header(headers, "weight", name) for name in names.weight]
    has_layers = names.layer != "layer" or any(plain_name(str(x)) == "layer" for x in headers)
    aspects = aspect_names(names.layer) if has_layers and names.layer is not None else []
    if not aspects and names.layer is not None:
        warn_of_periods("the table", None, headers, "{}={!r}".format)
    layer, weight = "layer of the weight", "weight in the layer"
    long = frame.melt([name for name in headers if name not in weights], weights, layer, weight)
    long[weight] = long[weight].where(long[weight].notna(), 0)
    return long, names._replace(layer=[*aspects, layer] if aspects else layer, weight=weight)


def _refuse_rows_across_layers(frame: Any, layer: LayerColumns) -> None:
    """Under one of its two layers, a coupling would pass for a loop."""
    both = [frame.columns[at] for at in layer_columns(list(frame.columns)) or ()]
    if both and layer in both and frame[both[0]].to_list() != frame[both[1]].to_list():
        raise MultiplexError(
            f"the columns {both[0]!r} and {both[1]!r} differ, so some rows join two layers; leave "
            "those out and give coupling=, or save the table and let read take its couplings"
        )


def _header(headers: list[Any], role: str, name: Hashable | None) -> Hashable | None:
    if name in headers or (name is None and role == "weight"):
        return name
    alike = [header for header in headers if str(header).strip().lower() == name]
    if len(alike) == 1:
        return alike[0]
    if role == name == "weight":
        return None
    raise MultiplexError(
        f"there is no column {name!r}; give {role}= one of the columns {listing(headers, 20)}"
    )


def column_values(column: Any) -> Any:
    """An array for plain numbers, which need no Python object each; otherwise a list."""
    if hasattr(column.dtype, "categories"):  # its own list would spell out each row's text anew
        return take([*column.dtype.categories.tolist(), np.nan], column.cat.codes.to_numpy())
    plain = isinstance(column.dtype, np.dtype) and column.dtype.kind in "iuf"
    return column.to_numpy() if plain else column.to_list()


def row_columns(edges: Any, names: ColumnNames, roles: list[str]) -> dict[str, Any]:
    """A list for each role, from rows that have those and may end in a weight."""
    if isinstance(edges, str | bytes | Mapping | nx.Graph) or not isinstance(edges, Iterable):
        raise TypeError(
            f"edges must be a DataFrame or rows ({', '.join(roles)}), not {type_name(edges)}; "
            "for a file see read"
        )
    if any(name not in (role, None) for role, name in names._asdict().items()):
        raise MultiplexError("source=, target=, layer= and weight= name columns of a DataFrame")
    rows = edges.tolist() if isinstance(edges, np.ndarray) else list(edges)
    _check_rows(rows, roles)
    parts = {role: [row[at] for row in rows] for at, role in enumerate(roles)}
    if names.weight is not None:
        parts["weight"] = [row[-1] if len(row) > len(roles) else None for row in rows]
    return parts


def _check_rows(rows: list[Any], roles: list[str]) -> None:
    def is_row(kind: type) -> bool:
        return issubclass(kind, Sequence | np.ndarray) and not issubclass(kind, str | bytes | Set)

    lengths = {len(roles), len(roles) + 1}
    if all(map(is_row, set(map(type, rows)))) and lengths.issuperset(map(len, rows)):
        return
    at = next(at for at, row in enumerate(rows) if not is_row(type(row)) or len(row) not in lengths)
    raise MultiplexError(
        f"row {at} is {rows[at]!r}; a row must be ({', '.join(roles)}), with or without a weight "
        "at its end"
    )


def table_of_parts(parts: Mapping[str, Any], aspects: Sequence[Any]) -> EdgeTable:
    """The edges in lists or arrays: by role, and those that give the layer."""
    n_rows = len(parts["source"])
    nodes, ends = _numbered(
        _interleaved(parts["source"], parts["target"]),
        lambda at: f"the {'target' if at % 2 else 'source'} of row {at // 2}",
    )
    columns = aspects or [np.zeros(n_rows, int)]
    layers, layer = combined([_numbered(own, "the layer of row {}".format) for own in columns])
    values = parts.get("weight", np.ones(n_rows))

    def refusal(row: int) -> MultiplexError:
        edge = nodes[ends[2 * row]], nodes[ends[2 * row + 1]]
        return bad_weight(edge, layers[layer[row]], values[row])

    weight: FloatArray = (
        values.astype(float) if isinstance(values, np.ndarray) else as_weights(values, refusal)
    )
    return EdgeTable(nodes, layers, ends[::2], ends[1::2], layer, weight, found_layers=True)


def _interleaved(source: Any, target: Any) -> Any:
    """The two ends of each row in turn, so that nodes are numbered in reading order."""
    if (
        all(isinstance(end, np.ndarray) for end in (source, target))
        and source.dtype == target.dtype
    ):
        return np.column_stack([source, target]).ravel()
    ends = [None] * (2 * len(source))
    ends[::2], ends[1::2] = _as_list(source), _as_list(target)
    return ends


def _as_list(values: Any) -> list[Any]:
    return values.tolist() if isinstance(values, np.ndarray) else values


def _numbered(values: Any, place: Callable[[int], str]) -> tuple[list[Hashable], IntArray]:
    """The distinct labels in order of first appearance, and each value's position among them."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "iu":
        import pandas as pd

        codes, labels = pd.factorize(values)
        return labels.tolist(), codes.astype(np.int32)
    values = _as_list(values)
    index = checked_numbering(values, place)
    return list(index), positions(values, index, len(values))


def _attributes(
    table: EdgeTable, columns: Mapping[Any, list[Any]]
) -> dict[Hashable, LayerAttributes]:
    if not columns:
        return {}
    attributes = {}
    for layer, rows in zip(table.layers, rows_by_layer(table.layer), strict=True):
        ends = table.source[rows], table.target[rows]
        edge = {
            name: EdgeValues(table.nodes, *ends, detached(take(column, rows)))
            for name, column in columns.items()
        }
        attributes[layer] = LayerAttributes(edge=edge)
    return attributes


def _is_mirrored(table: EdgeTable) -> bool:
    """Whether the rows `u v` with u < v are those with u > v, turned round."""
    forward, backward = table.source < table.target, table.source > table.target
    if not _FEWEST_MIRRORED_ROWS <= 2 * forward.sum() == 2 * backward.sum():
        return False

    def in_order(rows: np.ndarray, low: IntArray, high: IntArray) -> np.ndarray:
        keys = np.array([table.layer[rows], low[rows], high[rows], table.weight[rows]])
        return keys[:, np.lexsort(keys)]

    return np.array_equal(
        in_order(forward, table.source, table.target),
        in_order(backward, table.target, table.source),
    )
