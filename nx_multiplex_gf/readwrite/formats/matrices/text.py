"""A matrix as text, which is square or has two modes."""

import re
from collections.abc import Iterable, Sequence
from itertools import dropwhile

from nx_multiplex_gf.convert.two_mode import TWO_MODES
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.matrices.grid import (
    Grid,
    Row,
    grid_graph,
    grid_of_text,
    is_entry,
    unindented,
    with_commented_header,
    without_side,
)
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import Source
from nx_multiplex_gf.readwrite.text.dialect import Kind, Record, filled, records, separator_of
from nx_multiplex_gf.readwrite.text.labels import whole

_SAMPLE = 8


def read_matrix(source: Source, request: Request) -> MultiplexGraph:
    text = request.text(source)
    if request.two_mode:
        separator = separator_of(text, 2)
        grid = find_two_modes(with_commented_header(records(text, separator), separator))
        cause = "no matrix of numbers, with or without labels"
    else:
        grid = grid_of_text(text, request.missing)
        cause = "no square matrix of numbers with the same labels, or none, on its rows and columns"
        cause += f"; {TWO_MODES}"
    if grid is None:
        raise MultiplexError(f"{text.name} is {cause}")
    return grid_graph(text.name, grid, request, layer_name(text.name))


def find_two_modes(found: Iterable[Record]) -> Grid | None:
    """The matrix below any title, with labels on top, on the left, on both, or none."""
    rows = [(line, filled(cells)) for line, cells, kind in found if kind is not Kind.COMMENT]
    rows = list(dropwhile(lambda row: len(row[1]) < 2, rows))
    if not rows:
        return None
    rows = unindented(rows)
    top, has_side, doubt = _margins(rows)
    body = rows[1:] if top else rows
    labels = [cells[0] for _, cells in body] if has_side else list(map(str, range(len(body))))
    body = without_side(body) if has_side else body
    cells = [cell for _, some in body if some for cell in some[:_SAMPLE] if cell][: _SAMPLE**2]
    if not cells or 2 * sum(map(is_entry, cells)) < len(cells):
        return None
    width = max(len(cells) for _, cells in body)
    if width < len(top) and not doubt:
        doubt = f"the column {top[-1]!r} has no values; if a label holds a blank, put it in quotes"
    if not body[-1][1] and all(len(cells) == width and all(cells) for _, cells in body[:-1]):
        doubt = (
            doubt or f"{labels[-1]!r} is read as a node with no values; if it is a note, remove it"
        )
    return Grid(body, labels, columns=top or list(map(str, range(width))), doubt=doubt)


def _margins(rows: list[Row]) -> tuple[list[str], bool, str]:
    """The labels on top, whether the first column has labels, and any doubt of either."""
    (corner, *top), side = rows[0][1], [cells[0] for _, cells in rows[1:]]
    doubt = "the numbers of the first {} are read as labels; to be sure, empty the first cell"
    if not _has_words(top):
        if not corner and _are_ids(top) and (_has_words(side) or _are_ids(side)):
            return top, True, ""
        has_side = _has_words([corner, *side])
        return (
            (top, True, doubt.format("row")) if has_side and _are_ids(top) else ([], has_side, "")
        )
    if {len(cells) for _, cells in rows[1:]} == {len(top) + 2}:  # R writes no corner
        return [corner, *top], True, ""
    if _has_words(side) or re.fullmatch(r"(?i)|(.*[\W_])?id", corner):
        return top, True, ""
    return (top, True, doubt.format("column")) if _are_ids(side) else ([corner, *top], False, "")


def _has_words(cells: Sequence[str]) -> bool:
    return not all(map(is_entry, filter(None, cells)))


def _are_ids(cells: Sequence[str]) -> bool:
    """Numbers that all differ, as weights seldom do; they are whole, or have leading zeros."""
    is_whole = all(cell.isdigit() or whole(cell) is not None for cell in cells)
    return is_whole and len(set(cells)) == len(cells)
