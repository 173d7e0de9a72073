"""Writing `.mpx` so that multinet itself reads it."""

import re
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path

from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.text import output
from nx_multiplex_gf.readwrite.text.dialect import quoted
from nx_multiplex_gf.readwrite.text.labels import as_cells

# multinet refuses an empty cell.
_NO_VALUE = {"NUMERIC": "NaN", "STRING": " "}


def write_mpx(graph: MultiplexGraph, path: Path) -> dict[Path, Iterator[bytes]]:
    return {path: _mpx_lines(graph)}


def _mpx_lines(graph: MultiplexGraph) -> Iterator[bytes]:
    nodes, layers = as_cells(graph.nodes, "node"), as_cells(graph.layers, "layer")
    edges, attributes = output.edges_of(graph), output.node_attribute_cells(graph)
    kinds = {name: _kind(graph, name) for name in attributes}
    columns = [[cell or _NO_VALUE[kinds[name]] for cell in attributes[name]] for name in kinds]
    _warn_of_changes([*graph.nodes, *graph.layers, *kinds], [*nodes, *layers, *kinds])
    _warn_of_values(attributes, kinds)
    weighted = bool((edges.weight != 1).any())
    looped = set(edges.layer[edges.source == edges.target].tolist())
    yield b"#TYPE\nmultiplex\n\n#LAYERS\n"
    for index, layer in enumerate(layers):
        direction = "DIRECTED" if graph._supra.is_directed[index] else "UNDIRECTED"
        yield output.line([layer, direction, *["LOOPS"] * (index in looped)], ",")
    if attributes:
        yield b"\n#ACTOR ATTRIBUTES\n"
    yield from (output.line(declared, ",") for declared in kinds.items())
    if weighted:
        yield b"\n#EDGE ATTRIBUTES\nweight,NUMERIC\n"
    yield b"\n#ACTORS\n"
    yield from (output.line(cells, ",") for cells in zip(nodes, *columns, strict=True))
    yield b"\n#VERTICES\n"
    pairs = (nodes, graph._supra.node_of), (layers, graph._supra.layer_of)
    yield from output.lines(pairs, None, ",")
    yield b"\n#EDGES\n"
    ends = (nodes, edges.source), (nodes, edges.target), (layers, edges.layer)
    yield from output.lines(ends, edges.weight if weighted else None, ",")


def _kind(graph: MultiplexGraph, name: str) -> str:
    is_text = any(isinstance(value, str) for value in graph.node_attribute(name).values())
    return "STRING" if is_text else "NUMERIC"


def _warn_of_changes(labels: Sequence[Hashable], cells: Sequence[str]) -> None:
    """multinet drops the blanks of a label, keeps its quotes, and knows only ASCII."""
    changed = [
        label
        for label, cell in zip(labels, cells, strict=True)
        if quoted(cell, ",") != str(label) or not re.fullmatch(r"[!-~]+", cell)
    ]
    if changed:
        warn(
            f"multinet would change or refuse the label {listing(changed, 3)}, though read takes "
            "it back whole; for multinet, keep to ASCII with no blanks, commas or quotes"
        )


def _warn_of_values(attributes: dict[str, list[str]], kinds: dict[str, str]) -> None:
    for name, cells in attributes.items():
        refused = r"inf" if kinds[name] == "NUMERIC" else r'[^ -~]|"'
        if odd := next((cell for cell in cells if re.search(refused, cell)), None):
            warn(f"multinet would refuse the value {odd!r} of {name!r}, though read takes it")
