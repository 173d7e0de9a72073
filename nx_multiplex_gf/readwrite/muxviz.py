"""muxViz configuration files, whose lines point to the edge lists and label files."""

import os
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.graph import MultiplexGraph
from nx_multiplex_gf.readwrite.edges import edge_list_graph
from nx_multiplex_gf.readwrite.extended import EXTENDED
from nx_multiplex_gf.readwrite.names import Names, read_names
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import Source, fault
from nx_multiplex_gf.readwrite.stack import stack
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.dialect import Kind, filled, head, records
from nx_multiplex_gf.readwrite.text.labels import typed

_FORM = "each line must be edges;label;layout, or the only line edges;layers;layout"


class _Entry(NamedTuple):
    line: int
    edges: str
    label: str = ""
    layout: str = ""


def is_config(text: Text) -> bool:
    """Whether the first row names an edge file, and then at most a label and a layout."""
    rows = [filled(cells) for _, cells, kind in head(text, ";") if kind is Kind.DATA]
    if not rows or len(rows[0]) > 3 or b";" not in text.data[:10_000]:
        return False
    return ".edges" in rows[0][0].lower() or _locate(text, rows[0][0]) is not None


def read_config(source: Source, request: Request) -> MultiplexGraph:
    text = request.text(source)
    entries = []
    for line, cells, kind in records(text, ";"):
        if kind is Kind.DATA:
            cells = filled(cells)
            if len(cells) > 3 or not cells[0]:
                raise fault(text.name, line, _FORM)
            entries.append(_Entry(line, *cells))
    if not entries:
        raise MultiplexError(f"{text.name} names no files; {_FORM}")
    files = _Files(text, request)
    line, edges, label, layout = entries[0]
    if len(entries) == 1 and (_locate(text, label) or label.lower().endswith(".txt")):
        nodes, layers = files.names(line, layout, "node"), files.names(line, label, "layer")
        return edge_list_graph(files.text(line, edges), request, nodes, layers, order=EXTENDED)
    return _one_file_per_layer(entries, files, request)


def _one_file_per_layer(entries: list[_Entry], files: "_Files", request: Request) -> MultiplexGraph:
    labels = typed([label or str(number) for number, (_, _, label, _) in enumerate(entries, 1)])
    parts, each = [], request.for_a_part()
    for index, (line, edges, _, layout) in enumerate(entries):
        if labels[index] in labels[:index]:
            raise fault(files.config.name, line, f"the layer label {labels[index]!r} repeats")
        nodes, text = files.names(line, layout, "node"), files.text(line, edges)
        parts.append(edge_list_graph(text, each, nodes, None, order=("source", "target", "weight")))
        if len(parts[-1].layers) > 1:
            raise fault(files.config.name, line, f"{edges} has several layers; {_FORM}")
    return stack(parts, labels, request)


class _Files:
    """The files that a configuration names. Most name one layout many times."""

    def __init__(self, config: Text, request: Request) -> None:
        self.config, self.request = config, request
        self._names: dict[str, Names] = {}

    def text(self, line: int, name: str) -> Text:
        path = _locate(self.config, name)
        if path is None:
            cause = f"there is no file {name}, neither beside this one nor from a folder above it"
            raise fault(self.config.name, line, cause)
        return self.request.text(self.request.load(path))

    def names(self, line: int, name: str, noun: str) -> Names | None:
        if name and name not in self._names:
            self._names[name] = read_names(self.text(line, name), noun)
        return self._names.get(name)


def _locate(config: Text, name: str) -> Path | None:
    """muxViz resolves paths from the folder in which it runs, which the file does not say."""
    if not name:
        return None
    folder, written = Path(config.name).absolute().parent, PureWindowsPath(name)
    relative = Path(written.as_posix())
    candidates = [base / relative for base in (folder, *folder.parents)]
    # The last resort is for a folder that was renamed, or came from another machine.
    return next(filter(os.path.isfile, [*candidates, folder / written.name]), None)
