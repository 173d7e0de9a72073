"""Edge tables in Parquet files, which Arrow reads. Labels keep their types."""

import io
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from nx_multiplex_gf.convert.edgelist import column_values, table_of_columns
from nx_multiplex_gf.convert.missing import IF_NO_EDGE
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.table import graph_of_rows, table_layout
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import EmptyFileError, Source, parsing, require_room
from nx_multiplex_gf.readwrite.text.columns import Layout
from nx_multiplex_gf.readwrite.text.dialect import Kind, Record
from nx_multiplex_gf.readwrite.text.roles import TIME_ROLES, aspect_roles
from nx_multiplex_gf.readwrite.text.rows import Rows
from nx_multiplex_gf.readwrite.weights import weighted_rows

_MEMORY_PER_CELL, _MEMORY_PER_BYTE = 60, 4
_ARROWS_OWN_BYTES = 2**24
_HEAD = 50
_BATCH_BYTES, _FEWEST_ROWS = 2**22, 16
_SAFE_ARROW = (14, 0, 1)
"""Before it, Arrow unpickles what a file's metadata hold."""


def read_parquet(source: Source, request: Request) -> MultiplexGraph:
    with parsing(source.name, "Parquet"):
        require_room(source.name, 1, _ARROWS_OWN_BYTES, "Arrow")
        file = _open(source)
        names, n_rows = file.schema_arrow.names, file.metadata.num_rows
        if not n_rows:
            raise EmptyFileError(f"{source.name} has a header and no rows")
        require_room(source.name, 2 * n_rows, _MEMORY_PER_CELL, "cells")
        layout = table_layout(source.name, _head(source, file), request)
        require_room(source.name, n_rows * len(layout.position), _MEMORY_PER_CELL, "cells")
        frame = _read(source, file, [names[at] for at in layout.position.values()])

        def read(own: Layout, *_: Any) -> Rows:
            columns = {role: frame[names[at]] for role, at in own.position.items()}
            return _rows(source.name, columns, bool(request.missing or layout.weight_columns))

        rows = weighted_rows(read, layout, request)
    return graph_of_rows(rows, request, layer_name(source.name))


def _open(source: Source) -> Any:
    """With text kept as a dictionary: spelled out, one long label may stand in every row."""
    opened = partial(_arrow(source.name).ParquetFile, io.BytesIO(source.data))
    file = opened()
    chunks = _chunks(file)
    by_prefix = {chunk.path_in_schema for chunk in chunks if _is_by_prefix(chunk)}
    texts = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
    kept = {field.name for field in file.schema_arrow if hasattr(field.type, "ordered")}
    return opened(read_dictionary=list(texts - by_prefix - kept))


def _chunks(file: Any) -> list[Any]:
    groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
    return [group.column(at) for group in groups for at in range(group.num_columns)]


def _is_by_prefix(chunk: Any) -> bool:
    """Such text cannot be read as a dictionary, and its size is known only once it is read."""
    return any(name.startswith("DELTA") and "BYTE" in name for name in chunk.encodings)


def _head(source: Source, file: Any) -> list[Record]:
    """The header and the first rows, with empty cells for lists and structures."""
    flat = [field.name for field in file.schema_arrow if not field.type.num_fields]
    first = _read(source, file, flat, _HEAD)
    names = file.schema_arrow.names
    rows = [first.slice(at, 1).to_pylist()[0] for at in range(len(first))]
    cells = (
        [("" if (x := row.get(name)) is None else str(x)[:200]) for name in names] for row in rows
    )
    return [(line, row, Kind.DATA) for line, row in enumerate([names, *cells])]


def _read(source: Source, file: Any, names: list[str], most: int | None = None) -> Any:
    """Some columns, in batches that are small enough to be checked as they come."""
    import pyarrow

    for name in (name for name in names if file.schema_arrow.field(name).type.num_fields):
        raise MultiplexError(f"{source.name}: the column {name!r} holds lists; give plain values")
    chunks = [chunk for chunk in _chunks(file) if chunk.path_in_schema in names]
    chunks = chunks[: len(names)] if most else chunks
    stored = sum(chunk.total_uncompressed_size for chunk in chunks)
    require_room(source.name, stored, _MEMORY_PER_BYTE, "pages")
    growing = [c for c in chunks if _is_by_prefix(c) or c.physical_type == "FIXED_LEN_BYTE_ARRAY"]
    longest = sum(chunk.total_uncompressed_size for chunk in growing) + 1
    size = min(max(_BATCH_BYTES // longest, _FEWEST_ROWS), most or file.metadata.num_rows)
    batches, n_bytes = [], 0
    for batch in file.iter_batches(size, columns=names, use_threads=False):
        batches.append(batch)
        n_bytes += batch.nbytes
        require_room(source.name, n_bytes, _MEMORY_PER_BYTE, "columns")
        if most:
            break
    return pyarrow.Table.from_batches(batches)


def _arrow(name: str) -> Any:
    advice = f"{name} is a Parquet file; to read it, run pip install --upgrade pyarrow"
    try:
        import pyarrow.parquet
    except ModuleNotFoundError:
        raise MultiplexError(advice) from None
    if tuple(map(int, pyarrow.__version__.split(".")[:3])) < _SAFE_ARROW:
        raise MultiplexError(advice)
    return pyarrow.parquet


def _rows(name: str, columns: dict[str, Any], allows_nan: bool) -> Rows:
    """A null weight is an empty cell."""
    series = {role: column.to_pandas() for role, column in columns.items()}
    blank = np.zeros(len(series["source"]), bool)
    if "weight" in series:
        blank = np.asarray(columns["weight"].is_null())
        series["weight"] = series["weight"].mask(blank, 1) if blank.any() else series["weight"]
    aspects = [series.pop(role) for role in aspect_roles(columns)]
    times = [series.pop(role) for role in TIME_ROLES if role in series]
    table = table_of_columns(series, aspects)
    for row in () if allows_nan else np.flatnonzero(np.isnan(table.weight))[:1]:
        raise MultiplexError(f"{name}: the weight of row {row} is NaN; {IF_NO_EDGE}")
    table = replace(table, weight=np.where(blank, np.nan, table.weight))
    if not aspects:
        table = replace(table, layers=[None])
    index = {layer: at for at, layer in enumerate(table.layers)}
    target_layer = table.layer
    if "target layer" in series:
        others = column_values(series["target layer"])
        others = others if isinstance(others, list) else others.tolist()
        target_layer = np.array([index.setdefault(each, len(index)) for each in others], np.int32)
    return Rows(name, replace(table, layers=list(index)), lambda row: row + 1, target_layer, times)
