"""The files that give labels to the ids of an edge list: `nodeID nodeLabel …` and its kin."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from nx_multiplex_gf.convert.columns import plain_name
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import IntArray
from nx_multiplex_gf.readwrite.source import fault
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.dialect import (
    BLANKS,
    SEPARATORS,
    Kind,
    filled,
    head,
    records,
    separator_of,
)
from nx_multiplex_gf.readwrite.text.labels import clean, typed, whole
from nx_multiplex_gf.readwrite.text.numbers import attribute_values
from nx_multiplex_gf.readwrite.text.rows import Rows

# Some files of layers are headed as files of nodes are, as that of the European airlines is.
_IDS = {"node": ("nodeid", "id"), "layer": ("layerid", "id", "nodeid")}
_LABELS = {
    "node": ("nodelabel", "label"),
    "layer": ("layerlabel", "label", "nodelabel", "layername", "name"),
}


@dataclass(frozen=True)
class Names:
    """The nodes or the layers that a file lists."""

    file: str
    ids: Sequence[Hashable]
    labels: Sequence[Hashable]
    attributes: dict[Any, dict[Hashable, Any]] = field(default_factory=dict)
    has_ids: bool = True
    """False where the ids are only the numbers of the rows."""


def read_names(text: Text, noun: str) -> Names:
    """The labels are the column `nodeLabel` or `layerLabel`, unless any is missing or repeats."""
    separator, header_line, header = _find_header(text, noun)
    keys = [plain_name(name) for name in header]
    label_at = next((keys.index(key) for key in _LABELS[noun] if key in keys), None)
    lines, rows = [], []
    for line, cells, kind in records(text, separator):
        if line > header_line and kind is Kind.DATA:
            lines.append(line)
            rows.append(filled(cells))
    if not header:
        label_at = 1 if noun == "layer" else None
        width = 2 if noun == "layer" else max(map(len, rows), default=1)
        header = [f"column{at + 1}" for at in range(width)]
    for line, cells in zip(lines, rows, strict=True):
        if not _fit(cells, len(header), label_at if separator == BLANKS else None):
            raise fault(text.name, line, f"there are {len(cells)} values for {len(header)} columns")
    columns = [[cells[at] for cells in rows] for at in range(len(header))]
    id_at = next((keys.index(key) for key in _IDS[noun] if key in keys), None)
    if id_at is None and label_at == 0:  # muxViz numbers such rows itself
        names = names_of(text.name, range(1, len(rows) + 1), header, columns, {0}, label_at)
        return replace(names, has_ids=False)
    ids = checked_ids(text.name, noun, lines, columns[id_at or 0])
    return names_of(text.name, ids, header, columns, {id_at or 0}, label_at)


def named(rows: Rows, nodes: Names | None, layers: Names | None) -> Rows:
    """The rows with the labels, and in the order, of the label files."""
    table = rows.table
    if nodes is not None:
        at = _positions(rows, table.nodes, (table.source, table.target), nodes, "node")
        table = replace(table, nodes=nodes.labels, source=at[table.source], target=at[table.target])
        table = replace(table, declared_nodes=True)
    if layers is None:
        return replace(rows, table=table)
    at = _positions(rows, table.layers, (table.layer, rows.target_layer), layers, "layer")
    table = replace(table, layers=layers.labels, layer=at[table.layer], found_layers=False)
    return replace(rows, table=table, target_layer=at[rows.target_layer])


def _find_header(text: Text, noun: str) -> tuple[str, int, list[str]]:
    known = {*_IDS[noun], *_LABELS[noun]}
    found = []
    for separator in SEPARATORS:
        for line, cells, kind in head(text, separator):
            cells = [clean(cell) for cell in filled(cells)]
            if separator == BLANKS:  # a header that was pasted may have no-break spaces
                cells = [word for cell in cells for word in cell.split("\xa0") if word]
            if kind is not Kind.DATA:
                cells = [cell for cell in (cells[0].lstrip("#%/- "), *cells[1:]) if cell]
            elif cells and whole(cells[0]) is not None:
                break
            score = len(known.intersection(map(plain_name, cells)))
            if score > (kind is not Kind.DATA):
                found.append((score, separator, line, cells))
    if found:
        return max(found, key=lambda item: item[0])[1:]
    separator = separator_of(text, 2)
    data = [
        (line, filled(cells)) for line, cells, kind in head(text, separator) if kind is Kind.DATA
    ]
    if data and whole(data[0][1][0]) is None:
        return separator, *data[0]
    return separator, 0, []


def _fit(cells: list[str], width: int, label_at: int | None) -> bool:
    """Pad a short row. In a long one that was split at blanks, the label holds the blanks."""
    surplus = len(cells) - width
    if surplus > 0 and label_at is not None:
        words = slice(label_at, label_at + surplus + 1)
        cells[words] = [" ".join(cells[words])]
    cells += [""] * -surplus
    return len(cells) == width


def checked_ids(name: str, noun: str, lines: list[int], cells: list[str]) -> list[Hashable]:
    ids = typed(cells)
    first_line: dict[Hashable, int] = {}
    for line, id_ in zip(lines, ids, strict=True):
        if id_ == "":
            raise fault(name, line, f"the {noun} id is empty")
        if id_ in first_line:
            raise fault(name, line, f"the {noun} id {id_!r} is also on line {first_line[id_]}")
        first_line[id_] = line
    return ids


def names_of(
    name: str,
    ids: Sequence[Hashable],
    header: list[str],
    columns: list[list[str]],
    used: set[int],
    label_at: int | None,
) -> Names:
    if not ids:
        raise MultiplexError(f"{name} has a header and no rows")
    labels = ids
    if label_at is not None:
        given = typed(columns[label_at])
        if len(set(given) - {""}) == len(ids):
            labels, used = given, used | {label_at}
    attributes = {
        header[at]: {
            label: value
            for label, value in zip(labels, attribute_values(columns[at]), strict=True)
            if value is not None
        }
        for at in range(len(header))
        if at not in used
    }
    return Names(name, ids, labels, attributes)


def _positions(
    rows: Rows, found: Sequence[Hashable], columns: Sequence[IntArray], names: Names, noun: str
) -> IntArray:
    """Where each id stands in the label file. An edge list may also use the labels themselves."""
    wanted = [str(each) for each in found]
    index = {str(id_): at for at, id_ in enumerate(names.ids)}
    by_label = {str(label): at for at, label in enumerate(names.labels)}
    labels_first = not names.has_ids and all(each in by_label for each in wanted)
    if labels_first or not any(each in index for each in wanted):
        index = by_label
    positions = np.array([index.get(each, -1) for each in wanted], np.int32)
    for missing in np.flatnonzero(positions < 0)[:1]:
        row = int(np.argmax((columns[0] == missing) | (columns[1] == missing)))
        raise rows.fault(row, f"the {noun} {found[missing]!r} is not listed in {names.file}")
    return positions
