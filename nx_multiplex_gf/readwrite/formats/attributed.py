"""NetworkX's edge lists, `u v {'weight': 2.5}`.

`networkx.parse_edgelist` names no line, cuts a label at `#`, and cannot read the `np.float64(2.5)`
that its own writer gives.
"""

import ast
import re
import warnings
from dataclasses import replace
from functools import partial
from typing import Any

from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.table import graph_of_rows, table_layout
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import EmptyFileError, Source, fault, require_room
from nx_multiplex_gf.readwrite.text.dialect import SEPARATORS, Kind, Record, numbered_lines
from nx_multiplex_gf.readwrite.text.roles import role_of
from nx_multiplex_gf.readwrite.text.rows import collect
from nx_multiplex_gf.readwrite.weights import weighted_rows

OPENING = re.compile(rb"(?:[ \t]*(?:#[^{\n]*)?\n)*+[^{\n]+[ \t,;|]\{(?:'[^\n]*)?\}[ \t]*(?:\n|\Z)")
_NUMPY_SCALAR = re.compile(r"\b(?:np|numpy)\.(?:\w+\(([^()]*)\)|(True|False)_)")
_MEMORY_PER_BYTE = 40


def read_attributed(source: Source, request: Request) -> MultiplexGraph:
    text = request.text(source)
    require_room(text.name, len(text.data), _MEMORY_PER_BYTE, "parsing")
    edges = {
        at: _edge(text.name, at, line)
        for at, line in numbered_lines(text)
        if not line.startswith("#") or (line.endswith("}") and not line.startswith("# "))
    }
    if not edges:
        raise EmptyFileError(f"{text.name} has no edges")
    keys = {key: 0 for _, data in edges.values() for key in data}
    names = [key for key in keys if role_of(key) not in ("source", "target")]
    rows: list[Record] = [
        (at, [*ends, *(_cell(data.get(name)) for name in names)], Kind.DATA)
        for at, (ends, data) in edges.items()
    ]
    header: Record = (0, ["source", "target", *map(str, names)], Kind.DATA)
    layout = table_layout(text.name, [header, rows[0]], request)
    for _, cells, _ in rows if "weight" in layout.position else ():
        cells[layout.position["weight"]] = cells[layout.position["weight"]] or "1"
    edges_read = weighted_rows(
        partial(collect, text.name, rows), layout, replace(request, decimal=".")
    )
    return graph_of_rows(edges_read, request, layer_name(text.name))


def _edge(name: str, at: int, line: str) -> tuple[list[str], dict[Any, Any]]:
    start, brace, rest = line.partition("{")
    separator = next((mark for mark in SEPARATORS[:-1] if start.rstrip(" ").endswith(mark)), None)
    ends = start.rstrip(" ").removesuffix(separator or "").split(separator)
    if len(ends) != 2:
        raise fault(name, at, f"{start!r} is not two labels; write the file with delimiter='\\t'")
    try:
        with warnings.catch_warnings(action="ignore"):  # of a stray backslash
            data = ast.literal_eval(_NUMPY_SCALAR.sub(r"\1\2", brace + rest))
    except (ValueError, SyntaxError, TypeError, RecursionError):
        data = None
    if not isinstance(data, dict):
        raise fault(name, at, "a row must end in plain attributes, such as {'weight': 2.5} or {}")
    return ends, data


def _cell(value: Any) -> str:
    return "" if value is None else str(value)
