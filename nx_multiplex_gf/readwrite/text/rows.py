"""From the rows of an edge table to numbered edges, one row at a time.

The `csv` module splits the rows. pandas cannot serve here: it gives no line for a bad cell, takes
`#topic` for a comment or every comment for a row, and its import alone takes as long as 50,000
rows do this way. `bulk` hands it the large, regular tables.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from nx_multiplex_gf.convert.columns import Numbered, combined, distinct
from nx_multiplex_gf.convert.numbers import is_number
from nx_multiplex_gf.core.assemble import EdgeTable
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.readwrite.source import fault, require_room
from nx_multiplex_gf.readwrite.text.columns import Layout, fits
from nx_multiplex_gf.readwrite.text.dialect import COMMENT_MARKS, Kind, Record, filled
from nx_multiplex_gf.readwrite.text.labels import clean, label_fault, typed
from nx_multiplex_gf.readwrite.text.numbers import weights
from nx_multiplex_gf.readwrite.text.roles import TIME_ROLES

LAYER_ROLES = ["layer", "target layer"]
_BYTES_PER_CELL, BYTES_PER_LABEL = 20, 300
_CHECKED_ROWS = 10_000


@dataclass(frozen=True)
class Rows:
    """The edges of a file as it lists them, and the way back to their lines."""

    name: str
    table: EdgeTable
    line_of: Callable[[int], int]
    target_layer: IntArray
    """The layer of each row's second end, which only an extended edge list gives apart."""
    times: Sequence[Any] = ()
    """Of events, the time and any end: each a column of pandas, or the `Numbered` cells of one."""

    def fault(self, row: int, cause: str) -> MultiplexError:
        return fault(self.name, self.line_of(int(row)), cause)


def label_groups(layout: Layout) -> list[list[str]]:
    """The roles whose cells are numbered together: the two ends, each aspect, and each time."""
    aspects = (
        [LAYER_ROLES] if "target layer" in layout.position else [[role] for role in layout.aspects]
    )
    return [
        ["source", "target"],
        *aspects,
        *([role] for role in TIME_ROLES if role in layout.position),
    ]


def make_rows(
    name: str,
    layout: Layout,
    groups: Sequence[Numbered],
    weight: FloatArray,
    line_of: Callable[[int], int],
) -> Rows:
    """Join the columns. Without a layer column, all rows are in one layer, labelled None."""
    n_labels = len(groups) - len(layout.position.keys() & TIME_ROLES)
    (nodes, ends), *aspects = groups[:n_labels]
    aspects = aspects or [([None], np.zeros((len(weight), 1), np.int32))]
    labels, layer = combined([(own, codes[:, 0]) for own, codes in aspects])
    source, target = np.ascontiguousarray(ends.T)
    table = EdgeTable(nodes, labels, source, target, layer, weight, found_layers=True)
    target_layer = aspects[0][1][:, -1] if len(aspects) == 1 else layer
    return Rows(name, table, line_of, target_layer, groups[n_labels:])


def numbered(cells: Sequence[str], codes: IntArray) -> Numbered:
    """Labels from distinct cells, of which several may stand for one."""
    labels, position = distinct(typed(cells))
    return labels, codes if len(labels) == len(cells) else position[codes]


def data_rows(name: str, records: Iterable[Record], layout: Layout) -> Iterator[Record]:
    """The rows below the header, without comments, each with a cell for every column."""
    header = list(layout.header)
    target = layout.position["target"]
    sign = "".join(header[target : target + 1]) or "\0"
    for line, cells, kind in records:
        if line <= layout.header_line:
            continue
        if kind is not Kind.DATA and not _is_marked_row(cells, kind, layout):
            continue
        if len(cells) != layout.width:
            cells = filled(cells)
            if len(cells) > layout.width:
                raise fault(
                    name,
                    line,
                    f"there are {len(cells)} values for {layout.width} columns; "
                    "put quotes around a value that holds the separator, or name every column, "
                    "with _ for one to skip",
                )
            cells += [""] * (layout.width - len(cells))
        if sign in cells[target] and list(map(clean, cells)) == header:
            continue  # files that were joined, each with its header
        yield line, cells, kind


def collect(
    name: str,
    records: Iterable[Record],
    layout: Layout,
    decimal: str | None,
    words: Mapping[str, float] = {},
) -> Rows:
    """Number the labels of all rows, and read their weights as `weights` does."""
    groups = [_Group(roles, layout) for roles in (*label_groups(layout), ["weight"])]
    steps = [(at, group.index, group.codes) for group in groups for at in group.positions]
    lines, marked = array("q"), []
    for line, cells, kind in data_rows(name, records, layout):
        lines.append(line)
        for at, index, codes in steps:
            codes.append(index.setdefault(cells[at], len(index)))
        if kind is not Kind.DATA:
            marked.append(line)
        if len(lines) % _CHECKED_ROWS == 0:
            _require_room(name, groups)
    _require_room(name, groups)
    *labels, weight = groups

    def refuse(group: _Group, code: int, cause: str) -> MultiplexError:
        row, column = divmod(group.codes.index(code), len(group.roles))
        subject = "" if group is weight else f"the {group.roles[column]} "
        return fault(name, lines[row], subject + cause)

    for group in labels:
        for code, cell in enumerate(group.index):
            if (cause := label_fault(cell)) and (clean(cell) or group.roles != ["end"]):
                raise refuse(group, code, cause)
    values = weights(list(weight.index), decimal, partial(refuse, weight), words)
    values = values[np.asarray(weight.codes)] if weight.roles else np.ones(len(lines))
    rows = make_rows(
        name, layout, [each.numbered(len(lines)) for each in labels], values, lines.__getitem__
    )
    if marked and not has_marked_target(rows.table):
        warn(
            f"{name}, line {marked[0]} starts like a comment but is a whole row, and is read as "
            "an edge; if it is none, remove it"
        )
    return rows


def without_blanks(rows: Rows) -> Rows:
    """The rows with 1 for an empty weight, which may be far off if the others have one."""
    blank = np.isnan(rows.table.weight)
    if not blank.any():
        return rows
    if not blank.all():
        warn(
            f"{rows.name}: {blank.sum():,} of {len(blank):,} rows have no weight, and weigh 1; "
            f"the first is on line {rows.line_of(int(blank.argmax()))}"
        )
    return replace(rows, table=replace(rows.table, weight=np.where(blank, 1, rows.table.weight)))


def has_marked_target(table: EdgeTable) -> bool:
    """Whether labels such as `#topic` also stand where they cannot start a comment."""
    marked = np.array([str(node).startswith(COMMENT_MARKS) for node in table.nodes], bool)
    return bool(marked[table.target].any() and marked[table.source].any())


class _Group:
    """Columns whose cells are numbered together, in order of first appearance."""

    def __init__(self, roles: Sequence[str], layout: Layout) -> None:
        self.roles = [role for role in roles if role in layout.position]
        self.positions = [layout.position[role] for role in self.roles]
        self.index: dict[str, int] = {}
        self.codes = array("i")

    def numbered(self, n_rows: int) -> Numbered:
        return numbered(list(self.index), np.asarray(self.codes).reshape(n_rows, len(self.roles)))


def _require_room(name: str, groups: list[_Group]) -> None:
    require_room(name, sum(len(group.codes) for group in groups), _BYTES_PER_CELL, "cells")
    require_room(name, sum(len(group.index) for group in groups), BYTES_PER_LABEL, "labels")


def _is_marked_row(cells: list[str], kind: Kind, layout: Layout) -> bool:
    """Whether a line such as `#a,#b,work` is a row. One with a bad weight is, and is refused."""
    if layout.has_ids:
        return False
    if kind is Kind.COMMENT:  # prose may start so, but a row that is commented out has an id there
        is_prose = any(layout.header[:1]) and not is_number(cells[0].lstrip("#-/ "))
        return is_prose and 0 not in layout.position.values() and fits(cells, layout)
    labels = {role: at for role, at in layout.position.items() if role != "weight"}
    prose = any(" " in cell.strip() for cell in cells)
    return fits(cells, layout if prose else layout._replace(position=labels))
