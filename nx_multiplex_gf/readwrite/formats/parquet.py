"""Edge tables in Parquet files, which Arrow reads. Labels keep their types."""

import io
from dataclasses import replace
from typing import Any

import numpy as np

from nx_multiplex_gf.convert.edgelist import table_of_columns
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.table import graph_of_rows, table_layout
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import EmptyFileError, Source, parsing, require_room
from nx_multiplex_gf.readwrite.text.dialect import Kind, Record
from nx_multiplex_gf.readwrite.text.roles import aspect_roles
from nx_multiplex_gf.readwrite.text.rows import Rows, without_blanks

_MEMORY_PER_ROW = 200
_SAFE_ARROW = (14, 0, 1)
"""Before it, Arrow unpickles what a file's metadata hold."""


def read_parquet(source: Source, request: Request) -> MultiplexGraph:
    with parsing(source.name, "Parquet"):
        file = _arrow(source.name).ParquetFile(io.BytesIO(source.data))
        names, n_rows = file.schema_arrow.names, file.metadata.num_rows
        if not n_rows:
            raise EmptyFileError(f"{source.name} has a header and no rows")
        require_room(source.name, n_rows, _MEMORY_PER_ROW)
        first = next(file.iter_batches(1)).to_pylist()[0]
        head: list[Record] = [(0, names, Kind.DATA), (1, list(map(str, first.values())), Kind.DATA)]
        layout = table_layout(source.name, head, request)
        chosen = {role: names[at] for role, at in layout.position.items()}
        frame = file.read(list(chosen.values()), use_threads=False)
        rows = _rows(source.name, {role: frame[name] for role, name in chosen.items()})
    return graph_of_rows(without_blanks(rows), request, layer_name(source.name))


def _arrow(name: str) -> Any:
    advice = f"{name} is a Parquet file; to read it, run pip install --upgrade pyarrow"
    try:
        import pyarrow.parquet
    except ModuleNotFoundError:
        raise MultiplexError(advice) from None
    if tuple(map(int, pyarrow.__version__.split(".")[:3])) < _SAFE_ARROW:
        raise MultiplexError(advice)
    return pyarrow.parquet


def _rows(name: str, columns: dict[str, Any]) -> Rows:
    """A null weight is an empty cell, and a NaN is a fault."""
    series = {role: column.to_pandas() for role, column in columns.items()}
    blank = np.zeros(len(series["source"]), bool)
    if "weight" in series:
        blank = np.asarray(columns["weight"].is_null())
        series["weight"] = series["weight"].mask(blank, 1) if blank.any() else series["weight"]
    aspects = [series.pop(role) for role in aspect_roles(columns)]
    table = table_of_columns(series, aspects)
    for row in np.flatnonzero(np.isnan(table.weight))[:1]:
        raise MultiplexError(f"{name}: the weight of row {row} is NaN; give a number")
    table = replace(table, weight=np.where(blank, np.nan, table.weight))
    if not aspects:
        table = replace(table, layers=[None])
    index = {layer: at for at, layer in enumerate(table.layers)}
    target_layer = table.layer
    if "target layer" in series:
        others = series["target layer"].to_list()
        target_layer = np.array([index.setdefault(each, len(index)) for each in others], np.int32)
    return Rows(name, replace(table, layers=list(index)), lambda row: row + 1, target_layer)
