"""Adjacency matrices as text or on a sheet, with or without labels."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from nx_multiplex_gf.convert.missing import Missing, is_mark
from nx_multiplex_gf.convert.numbers import any_number, is_number
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import fault, require_room
from nx_multiplex_gf.readwrite.text.columns import is_numbered_header
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.dialect import BLANKS, SEPARATORS, Kind, Record, filled, records
from nx_multiplex_gf.readwrite.text.labels import label_fault, typed, whole
from nx_multiplex_gf.readwrite.text.numbers import weights
from nx_multiplex_gf.readwrite.text.roles import role_of

_MOST_TITLES = 6
_TOO_WIDE_FOR_EDGES = 8
_MEMORY_PER_CELL = 100
_TOTAL = re.compile(r"(?i)(grand |row |column )?(totals?|sum)")
_WORDS = {"true": "1", "false": "0"}
_NO_LOOP = ("-", "–", "—", "x", "na", "nan", "n/a")

Row = tuple[int, list[str]]


class Grid(NamedTuple):
    """The cells of a matrix, and the lines on which its rows stand."""

    rows: list[Row]
    labels: Sequence[str] = ()
    """Of the columns, in whose order the rows are."""
    sure: bool | None = True
    """True if the cells are no list of edges, False if they are likely one, None if either."""
    columns: Sequence[str] = ()
    """Of two modes, the labels of the columns; `labels` are then those of the rows."""
    doubt: str = ""


def grid_of_text(text: Text, missing: Missing | None) -> Grid | None:
    for separator in SEPARATORS:
        with suppress(MultiplexError):
            if grid := find_grid(
                with_commented_header(records(text, separator), separator), missing
            ):
                return grid
    return None


def find_grid(found: Iterable[Record], missing: Missing | None) -> Grid | None:
    """The matrix below any title. A long table is given up after a few rows."""
    rows: list[Row] = []
    widest = 0
    for line, cells, kind in found:
        cells = filled(cells)
        if cells and (
            kind is Kind.DATA
            or (kind is Kind.MARKED and (rows or is_mark(cells[0])) and is_entry(cells[-1]))
        ):
            rows.append((line, cells))
            widest = max(widest, len(cells))
            if len(rows) > widest + _MOST_TITLES:
                return None
    for skipped in range(min(_MOST_TITLES, len(rows) - 1)):
        if grid := _square(unindented(rows[skipped:]), missing):
            titles = [[cell for cell in cells if cell] for _, cells in rows[:skipped]]
            if all(_is_title(cells, len(grid.rows)) for cells in titles):
                return grid
    return None


def grid_graph(name: str, grid: Grid, request: Request, layer: str) -> MultiplexGraph:
    size, labels = len(grid.columns or grid.rows), [*grid.labels, *grid.columns]
    require_room(name, size * len(grid.rows), _MEMORY_PER_CELL, "cells")
    for line, cells in (row for row in grid.rows if len(row[1]) > size):
        raise fault(name, line, f"there are {len(cells)} values for {size} columns")
    if grid.doubt:
        warn(f"in {name}, {grid.doubt}")
    for label in [label for label in labels if _TOTAL.fullmatch(label)][:1]:
        warn(f"in {name}, {label!r} is read as a node; if it adds up the others, remove it")
    index: dict[str, int] = {}
    codes = np.array(
        [
            [
                index.setdefault(cell, len(index))
                for cell in _numbers(cells, None if grid.columns else at, size)
            ]
            for at, (_, cells) in enumerate(grid.rows)
        ],
        np.int32,
    )

    def refuse(code: int, cause: str) -> MultiplexError:
        row, column = np.argwhere(codes == code)[0]
        return fault(name, grid.rows[row][0], f"in column {column + 1} of the matrix, {cause}")

    words = request.missing.words if request.missing else {}
    matrix = weights(list(index), request.decimal, refuse, words)[codes]
    for cause in filter(None, map(label_fault, labels)):
        raise MultiplexError(f"{name}: a label of the matrix {cause}")
    return request.from_matrices(name, [matrix], typed(labels) or None, [layer])


def with_commented_header(found: Iterable[Record], separator: str) -> Iterable[Record]:
    """`numpy.savetxt` writes its header as `# a,b,c`. Between blanks that could be prose."""
    for at, (line, cells, kind) in enumerate(found):
        is_first = at == 0 and kind is Kind.COMMENT and separator != BLANKS
        if is_first and len(cells) > 2 and not any(" " in cell.strip() for cell in cells[1:]):
            cells, kind = [cells[0].lstrip("#/- "), *cells[1:]], Kind.DATA
        yield line, cells, kind


def _is_title(cells: list[str], size: int) -> bool:
    is_edge = len(cells) in (2, 3) and size <= 3 and is_number(cells[-1])
    return not (is_edge or len(cells) in (size, size + 1) or all(map(is_number, cells)))


def unindented(rows: list[Row]) -> list[Row]:
    indent = min(next((at for at, cell in enumerate(cells) if cell), 0) for _, cells in rows)
    return [(line, cells[indent:]) for line, cells in rows] if indent else rows


def _square(rows: list[Row], missing: Missing | None) -> Grid | None:
    """Labels on both sides, on top, on the left, or none."""
    top, size = rows[0][1], len(rows) - 1
    has_corner = len(top) == size + 1 and not (is_number(top[0]) or _is_bare(rows))
    if size > 1 and (has_corner or len(top) == size):
        if {len(cells) for _, cells in rows[1:]} == {size} == {len(top)}:
            return _judged(Grid(rows[1:], top), top, missing)
        if grid := _labelled(top[-size:], rows[1:], missing):
            return grid
    if size > 1 and (grid := _with_ids_and_names(rows)):
        return grid
    widths, side = {len(cells) for _, cells in rows}, [cells[0] for _, cells in rows]
    if widths == {len(rows) + 1} and not all(map(is_entry, side)):
        return (
            _judged(Grid(without_side(rows), side), (), missing)
            if len(set(side)) == len(side)
            else None
        )
    if not top[0]:  # the diagonal is empty, so the last row may be short
        widths = {len(cells) for _, cells in rows[:-1]} | {max(len(rows[-1][1]), len(rows))}
    return _judged(Grid(rows), (), missing) if widths == {len(rows)} else None


def _with_ids_and_names(rows: list[Row]) -> Grid | None:
    """Two columns of labels, of which one stands on top again. The nodes go by the names."""
    top, below = rows[0][1][1 - len(rows) :], rows[1:]
    corner = rows[0][1][: -len(top)]
    if len(corner) not in (0, 2) or any(map(is_entry, corner)) or min(len(r[1]) for r in below) < 2:
        return None
    sides = [[cells[at] for _, cells in below] for at in (0, 1)]
    names = [side for side in sides if not any(map(is_entry, side)) and all(side)]
    orders = [order for side in sides if (order := _row_order(top, side)) is not None]
    body = without_side(without_side(below))
    if not (names and orders and len(top) - 1 <= max(len(cells) for _, cells in body) <= len(top)):
        return None
    labels = next((side for side in names[::-1] if len(set(side)) == len(side)), top)
    return Grid(
        [body[at] for at in orders[0]], top if labels is top else [labels[at] for at in orders[0]]
    )


def _is_bare(rows: list[Row]) -> bool:
    """Whether the first row holds weights. If symmetric, they too come again on the left."""
    corner, *top = rows[0][1]
    if not all(is_number(cell) or is_mark(cell) for cell in top):
        return False
    if len(set(top)) < len(top) or None in map(whole, top):
        return True
    is_gap = corner.lower() in ("", *_NO_LOOP) and rows[1][1][1:2] == [corner]
    return is_gap and not _counts_up(top)


def _labelled(top: list[str], rows: list[Row], missing: Missing | None) -> Grid | None:
    side, body = [cells[0] for _, cells in rows], without_side(rows)
    if not len(top) - 1 <= max(len(cells) for _, cells in body) <= len(top):
        return None
    if (order := _row_order(top, side)) is not None:
        cells = [cell for _, some in body[:_TOO_WIDE_FOR_EDGES] for cell in some if cell]
        is_numeric = 2 * sum(map(is_entry, cells)) >= len(cells)
        return Grid([body[at] for at in order], [side[at] for at in order]) if is_numeric else None
    if _counts_up(side):
        return _judged(Grid(body, top), top, missing)
    return (
        _judged(Grid(body, side), (), missing)
        if _counts_up(top) or is_numbered_header(top)
        else None
    )


def _row_order(top: list[str], side: list[str]) -> Sequence[int] | None:
    """The row of each column, if both have the same labels."""
    for spelling in (typed, _as_r_spells):
        across, down = list(map(str, spelling(top))), list(map(str, spelling(side)))
        if across == down:
            return range(len(top))
        row_of = {label: at for at, label in enumerate(down)}
        if sorted(across) == sorted(row_of) and len(down) == len(across):
            return [row_of[label] for label in across]
    return None


def _judged(grid: Grid, header: Sequence[str], missing: Missing | None) -> Grid | None:
    """A few rows of numbers may be edges. A matrix is as a rule symmetric, or has no loops."""
    size = len(grid.rows)
    shown = min(size, _TOO_WIDE_FOR_EDGES)
    corner = [_numbers(grid.rows[at][1], at, size)[:shown] for at in range(shown)]
    known = missing or Missing()
    values = np.array([list(map(any_number, cells)) for cells in corner], float)
    is_gap = np.isin(np.char.lower(corner), list(known.words)) | np.isin(values, known.numbers)
    bad = ~np.isfinite(values) & ~is_gap
    if bad.sum() > (size > 3) * values.size / 8:  # a few are left for the error that names them
        return None
    values[bad | bad.T | is_gap | is_gap.T] = 0
    symmetric, hollow = np.allclose(values, values.T, atol=0), not values.diagonal().any()
    if {"source", "target"} <= set(map(role_of, header)) and not is_numbered_header(header):
        is_letters = max(map(len, header)) <= 2  # as the nodes u, v and w are
        return grid._replace(sure=symmetric and hollow and size > 2 and is_letters)
    if header and all(map(is_number, header)):  # it could be one more row
        return grid._replace(
            sure=size >= _TOO_WIDE_FOR_EDGES or (size > 2 and symmetric and hollow)
        )
    if not grid.labels and size > 3 and symmetric and _counts_up(grid.rows[0][1]):
        return grid._replace(sure=None)  # the first row and column could be labels
    fractions = any(is_number(x) and whole(x) is None for cells in corner for x in cells[:2])
    if size > 3 or fractions or (grid.labels and size > 2 and not is_numbered_header(header)):
        return grid._replace(sure=symmetric or hollow or size >= _TOO_WIDE_FOR_EDGES)
    if symmetric and hollow:
        return grid._replace(sure=True if size > 2 or grid.labels or values.max() == 1 else None)
    return grid._replace(sure=None if size > 2 and (symmetric or hollow) else False)


def without_side(rows: list[Row]) -> list[Row]:
    return [(line, cells[1:]) for line, cells in rows]


def _numbers(cells: list[str], diagonal: int | None, size: int) -> list[str]:
    """A whole row, with 0 for an empty cell and for a dash on the diagonal."""
    cells = [_WORDS.get(cell.lower(), cell) or "0" for cell in cells] + ["0"] * (size - len(cells))
    if diagonal is not None and cells[diagonal].lower() in _NO_LOOP:
        cells[diagonal] = "0"
    return cells


def is_entry(cell: str) -> bool:
    return is_number(cell) or cell.lower() in _WORDS or is_mark(cell)


def _counts_up(cells: Sequence[str]) -> bool:
    numbers = list(map(whole, cells))
    return numbers in (list(range(len(cells))), list(range(1, len(cells) + 1)))


def _as_r_spells(labels: Sequence[str]) -> list[str]:
    """R turns the header `Dan Wu` into `Dan.Wu`, and `7` into `X7`. Letter case may differ too."""
    return [re.sub(r"^X(?=\d)", "", re.sub(r"\W", ".", label)).casefold() for label in labels]
