"""Edge tables and adjacency matrices in Excel workbooks."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.matrices.grid import Grid, find_grid, grid_graph
from nx_multiplex_gf.readwrite.formats.matrices.text import find_two_modes
from nx_multiplex_gf.readwrite.formats.table import (
    graph_of_rows,
    is_edge_table,
    no_header,
    table_layout,
)
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import Source, fault, open_zip, parsing
from nx_multiplex_gf.readwrite.stack import or_no_edges, stack
from nx_multiplex_gf.readwrite.text.columns import Layout
from nx_multiplex_gf.readwrite.text.dialect import Kind, Record, filled
from nx_multiplex_gf.readwrite.text.header import find_header
from nx_multiplex_gf.readwrite.text.roles import role_of
from nx_multiplex_gf.readwrite.text.rows import collect
from nx_multiplex_gf.readwrite.weights import weighted_rows

_HEAD = 200
_WIDE = 50
_MEMORY_PER_BYTE = 8
_ASIDE = re.compile(
    r"(?i)(node|vertex|vertices|actor|attribute|note|read ?me|about|info|meta|legend)\D*"
)
_CALCULATE = "open it in a spreadsheet, calculate it and save it"


def read_workbook(source: Source, request: Request) -> MultiplexGraph:
    """The one sheet that is an edge table, or one layer from each of several."""
    sheets = _sheets(source, request.key)
    grids = {} if request.columns else _grids(sheets, request)
    headers = {title: find_header(rows[:_HEAD], request.columns) for title, rows in sheets.items()}
    tables = {title: header for title, header in headers.items() if header and title not in grids}
    titles = list(tables or grids or sheets)
    if not titles:
        raise MultiplexError(f"{source.name} is empty")
    request.note(f"sheets: {listing(titles)}")
    _warn_of_others(source.name, {key: rows for key, rows in sheets.items() if key not in titles})
    contents: dict[str, list[Record] | Grid] = {**sheets, **grids}
    if len(titles) == 1:
        return _sheet_graph(
            source, titles[0], contents[titles[0]], request, layer_name(source.name)
        )
    if not (tables or grids or request.columns):
        title = max(sheets, key=lambda title: sum(len(row[1]) > 1 for row in sheets[title]))
        raise no_header(f"{source.name}, sheet {title!r}", sheets[title][:_HEAD])
    has_layers = any(role_of(cell) == "layer" for header in tables.values() for cell in header[1])
    if (
        has_layers
        or request.windows
        or not (tables or grids)
        or (request.columns and request.columns.roles.get("layer"))
    ):
        raise MultiplexError(
            f"{source.name} has the sheets {listing(titles)}; choose one with key="
        )
    parts = {
        title: or_no_edges(
            partial(_sheet_graph, source, title, contents[title], request.for_a_part(title), title),
            title,
        )
        for title in titles
    }
    return stack(list(parts.values()), titles, request)


def _grids(sheets: dict[str, list[Record]], request: Request) -> dict[str, Grid]:
    if request.two_mode:
        sheets = {
            key: rows for key, rows in sheets.items() if not is_edge_table(rows[:_HEAD], request)
        }
    find = find_two_modes if request.two_mode else partial(find_grid, missing=request.missing)
    return {title: grid for title, rows in sheets.items() if (grid := find(rows)) and grid.sure}


def _warn_of_others(file: str, sheets: dict[str, list[Record]]) -> None:
    """Of the sheets that are not read, those that hold a table, unless it is of nodes or notes."""
    if titles := [
        title
        for title, rows in sheets.items()
        if any(len(cells) > 1 for _, cells, _ in rows) and not _ASIDE.fullmatch(title.strip())
    ]:
        warn(
            f"{file} is read without its sheet {listing(titles)}, which is not like the others; if "
            "it is a layer, give it their form and their header, and otherwise name it 'notes'"
        )


def _sheet_graph(
    source: Source, title: str, records: list[Record] | Grid, request: Request, only_layer: str
) -> MultiplexGraph:
    name = f"{source.name}, sheet {title!r}"
    if isinstance(records, Grid):
        return grid_graph(name, records, replace(request, decimal=None), only_layer)
    layout = table_layout(name, records[:_HEAD], request)
    # No separator can split a cell here, so a value beyond the header is only a note.
    layout = layout._replace(width=max(layout.width, *(len(cells) for _, cells, _ in records)))
    _check_formulas(name, records, layout)
    for at in (at for role, at in layout.position.items() if role.startswith("weight")):
        for _, cells, _ in records:
            if at < len(cells) and isinstance(cells[at], _Number):
                cells[at] = f"{float(cells[at]):.16e}".replace(".", request.decimal or ".")
    rows = weighted_rows(partial(collect, name, records), layout, request)
    return graph_of_rows(rows, request, only_layer)


class _Number(str):
    """A cell that the workbook holds as a number, whose decimal mark is beyond doubt."""


class _Formula(str):
    """A formula that was never calculated."""


class _SavedZero(str):
    """The result 0 of a formula, which some programs save without calculating."""


def _check_formulas(name: str, records: list[Record], layout: Layout) -> None:
    zeros = []
    for line, cells, _ in records:
        for role, at in layout.position.items():
            cell = cells[at] if at < len(cells) and line > layout.header_line else None
            if isinstance(cell, _Formula):
                cause = f"the {role} is {cell[:40]!r}, a formula with no saved result"
                raise fault(name, line, f"{cause}; {_CALCULATE}")
            if isinstance(cell, _SavedZero):
                zeros.append((line, role))
    if zeros:
        warn(
            f"{name}, line {zeros[0][0]}: the {zeros[0][1]} is a formula saved as 0, as are "
            f"{len(zeros):,} cells in all; if a program wrote the workbook, {_CALCULATE}"
        )


def _sheets(source: Source, key: str | None) -> dict[str, list[Record]]:
    with parsing(source.name, "xlsx"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which we do not read
        with open_zip(source) as archive:
            size = sum(member.file_size for member in archive.infolist())
        _require_room(source, size)
        sheets = _open(source, results=False)
        if key is not None and key not in sheets:
            raise MultiplexError(f"{source.name} has no sheet {key!r}; it has {listing(sheets)}")
        found, results = {}, None
        for title in sheets if key is None else [key]:
            rows = {}
            for number, row in _filled_rows(sheets[title]):
                rows[number], size = row, size + 2 * len(row)
                if len(row) > _WIDE:  # the file has no bytes for the cells between
                    _require_room(source, size)
            if any(_is_formula(cell) for row in rows.values() for cell in row):
                results = results or _open(source, results=True)
                _fill_in_results(rows, results[title])
            found[title] = _records(rows)
    return {title: records for title, records in found.items() if records}


def _require_room(source: Source, n_bytes: int) -> None:
    require_memory(_MEMORY_PER_BYTE * n_bytes, f"reading {source.name}", "save it as CSV")


def _open(source: Source, *, results: bool) -> dict[str, Any]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=results)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state a wrong size
    return {sheet.title: sheet for sheet in book.worksheets}


def _filled_rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    """Each row up to its last value. openpyxl pads it to its last formatted cell."""
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        if n_values := len(row) - row.count(None):
            places = (at for at, cell in enumerate(row) if cell is not None)
            yield number, list(row[: next(islice(places, n_values - 1, None)) + 1])


def _is_formula(cell: Any) -> bool:
    return cell.startswith("=") if isinstance(cell, str) else hasattr(cell, "ref")


def _fill_in_results(rows: dict[int, list[Any]], sheet: Any) -> None:
    width = max(map(len, rows.values()))
    for number, saved in enumerate(sheet.iter_rows(max_col=width), 1):
        row: Sequence[Any] = rows.get(number, ())
        if any(map(_is_formula, row)):
            pairs = zip(row, saved, strict=False)
            rows[number] = [_result(own, cell) if _is_formula(own) else own for own, cell in pairs]


def _result(formula: Any, saved: Any) -> Any:
    if saved.value is None:  # empty text has a type, and a result that is missing has none
        return "" if saved.data_type == "str" else _Formula(getattr(formula, "text", formula))
    return _SavedZero("0") if saved.value == 0 and saved.data_type == "n" else saved.value


def _records(rows: dict[int, list[Any]]) -> list[Record]:
    records = []
    for number, row in rows.items():
        cells = [_text(cell) for cell in row]
        if width := len(filled(cells)):
            is_note = width == 1 and cells[0].startswith("#")
            records.append((number, cells[:width], Kind.COMMENT if is_note else Kind.DATA))
    return records


def _text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    if isinstance(cell, float):
        return _Number(repr(cell).removesuffix(".0"))
    return cell if isinstance(cell, str) else "" if cell is None else str(cell)
