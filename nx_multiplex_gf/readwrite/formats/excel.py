"""Edge tables in Excel workbooks."""

import datetime
import io
import warnings
import zipfile
from functools import partial
from typing import Any

from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.table import graph_of_rows, table_layout
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import Source, parsing
from nx_multiplex_gf.readwrite.stack import or_no_edges, stack
from nx_multiplex_gf.readwrite.text.columns import find_header, role_of
from nx_multiplex_gf.readwrite.text.dialect import Kind, Record, filled
from nx_multiplex_gf.readwrite.text.rows import collect

_HEAD = 200
_MEMORY_PER_BYTE = 8


def read_workbook(source: Source, request: Request) -> MultiplexGraph:
    """The one sheet that is an edge table, or one layer from each of several."""
    sheets = _sheets(source, request.key)
    headers = {
        title: find_header(rows[:_HEAD], request.columns)[1] for title, rows in sheets.items()
    }
    tables = {title: header for title, header in headers.items() if header}
    titles = list(tables or sheets)
    if not titles:
        raise MultiplexError(f"{source.name} is empty")
    if len(titles) == 1:
        return _sheet_graph(source, titles[0], sheets, request, layer_name(source.name))
    has_layers = any(role_of(cell) == "layer" for header in tables.values() for cell in header[1])
    if has_layers or not tables or (request.columns and request.columns.roles.get("layer")):
        raise MultiplexError(
            f"{source.name} has the sheets {listing(titles)}; choose one with key="
        )
    each = request.for_a_part()
    parts = {
        title: or_no_edges(partial(_sheet_graph, source, title, sheets, each, title), title)
        for title in titles
    }
    return stack(list(parts.values()), titles, request)


def _sheet_graph(
    source: Source, title: str, sheets: dict[str, list[Record]], request: Request, only_layer: str
) -> MultiplexGraph:
    name, records = f"{source.name}, sheet {title!r}", sheets[title]
    layout = table_layout(name, records[:_HEAD], request)
    # No separator can split a cell here, so a value beyond the header is only a note.
    layout = layout._replace(width=max(layout.width, *(len(cells) for _, cells, _ in records)))
    at = layout.position.get("weight", layout.width)
    for _, cells, _ in records:
        if at < len(cells) and isinstance(cells[at], _Number):
            cells[at] = f"{float(cells[at]):.16e}".replace(".", request.decimal or ".")
    return graph_of_rows(collect(name, records, layout, request.decimal), request, only_layer)


class _Number(str):
    """A cell that the workbook holds as a number, whose decimal mark is beyond doubt."""


def _sheets(source: Source, key: str | None) -> dict[str, list[Record]]:
    with parsing(source.name, "xlsx"):
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        require_memory(_MEMORY_PER_BYTE * size, f"reading {source.name}", "save it as CSV")
        cells = _cells(source, key, results=False)
        if any(_is_formula(cell) for rows in cells.values() for row in rows for cell in row):
            _fill_in_results(cells, _cells(source, key, results=True))
    sheets = {title: _records(rows) for title, rows in cells.items()}
    return {title: records for title, records in sheets.items() if records}


def _cells(source: Source, key: str | None, *, results: bool) -> dict[str, list[list[Any]]]:
    import openpyxl

    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which we do not read
        book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=results)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        if key is not None and key not in sheets:
            raise MultiplexError(f"{source.name} has no sheet {key!r}; it has {listing(sheets)}")
        cells = {}
        for title in sheets if key is None else [key]:
            sheets[title].reset_dimensions()  # some programs state a wrong size
            cells[title] = [list(row) for row in sheets[title].iter_rows(values_only=True)]
        book.close()
    return cells


def _is_formula(cell: Any) -> bool:
    return cell.startswith("=") if isinstance(cell, str) else hasattr(cell, "ref")


def _fill_in_results(cells: dict[str, Any], results: dict[str, Any]) -> None:
    """A formula that was never calculated stays as text, so that it cannot pass for empty."""
    for title, rows in cells.items():
        for row, values in zip(rows, results[title], strict=True):
            row[:] = [
                cell if value is None else value for cell, value in zip(row, values, strict=True)
            ]


def _records(rows: list[list[Any]]) -> list[Record]:
    records = []
    for number, row in enumerate(rows, 1):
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
    return "" if cell is None else str(cell)
