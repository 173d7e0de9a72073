"""muxViz configuration files, whose lines point to the edge lists and label files."""

import re
from collections.abc import Hashable
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.edges import edge_list_graph
from nx_multiplex_gf.readwrite.formats.extended import EXTENDED
from nx_multiplex_gf.readwrite.names import Names, read_names
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import Source, fault
from nx_multiplex_gf.readwrite.stack import or_no_edges, stack
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.dialect import Kind, filled, head, records
from nx_multiplex_gf.readwrite.text.labels import typed

_MOST_TITLE_LINES = 6
_FILE_NAME = re.compile(r"\.(edges|txt|csv|tsv|gz)$", re.IGNORECASE)
_FORM = "each line must be edges;label;layout, or the only line edges;layers;layout"


class _Entry(NamedTuple):
    line: int
    edges: str
    label: str = ""
    layout: str = ""


def is_config(text: Text, request: Request) -> bool:
    """Whether an early row names an edge file, and then a label."""
    return _start(text, request) is not None


def read_config(source: Source, request: Request) -> MultiplexGraph:
    text = request.text(source)
    separator, first_line = _start(text, request) or (";", 0)
    entries = []
    for line, cells, kind in records(text, separator):
        if kind is Kind.DATA and (line >= first_line or _FILE_NAME.search(cells[0].strip())):
            cells = filled(cells)
            if len(cells) > 3 or not cells[0]:
                raise fault(text.name, line, _FORM)
            entries.append(_Entry(line, *cells))
    if not entries:
        raise MultiplexError(f"{text.name} names no files; {_FORM}")
    files = _Files(text, request)
    line, edges, label, layout = entries[0]
    if len(entries) == 1 and (_locate(text, label, request) or label.lower().endswith(".txt")):
        nodes, layers = files.names(line, layout, "node"), files.names(line, label, "layer")
        return edge_list_graph(files.text(line, edges), request, nodes, layers, order=EXTENDED)
    return _one_file_per_layer(entries, files, request)


def _start(text: Text, request: Request) -> tuple[str, int] | None:
    """The separator, which a spreadsheet may have changed, and the first line below any title."""
    for separator in ";\t,":
        rows = [(line, cells) for line, cells, kind in head(text, separator) if kind is Kind.DATA]
        for line, cells in rows[:_MOST_TITLE_LINES]:
            name = cells[0].strip()
            if len(cells) > 1 and (".edges" in name.lower() or _locate(text, name, request)):
                return separator, line
    return None


def _one_file_per_layer(entries: list[_Entry], files: "_Files", request: Request) -> MultiplexGraph:
    labels = typed([label or str(number) for number, (_, _, label, _) in enumerate(entries, 1)])
    parts = []
    for index, (line, edges, _, layout) in enumerate(entries):
        if labels[index] in labels[:index]:
            raise fault(files.config.name, line, f"the layer label {labels[index]!r} repeats")
        nodes = files.names(line, layout, "node")
        parts.append(or_no_edges(partial(files.layer, line, edges, nodes, labels[index]), edges))
        if len(parts[-1].layers) > 1:
            raise fault(files.config.name, line, f"{edges} has several layers; {_FORM}")
    return stack(parts, labels, request)


class _Files:
    """The files that a configuration names. Most name one layout many times."""

    def __init__(self, config: Text, request: Request) -> None:
        self.config, self.request = config, request
        self._names: dict[str, Names] = {}

    def text(self, line: int, name: str) -> Text:
        path = _locate(self.config, name, self.request)
        if path is None:
            cause = f"there is no file {name}, neither beside this one nor from a folder above it"
            raise fault(self.config.name, line, cause)
        return self.request.text(self.request.load(path))

    def layer(self, line: int, name: str, nodes: Names | None, label: Hashable) -> MultiplexGraph:
        text, request = self.text(line, name), self.request.for_a_part(label)
        return edge_list_graph(text, request, nodes, None, order=("source", "target", "weight"))

    def names(self, line: int, name: str, noun: str) -> Names | None:
        if name and name not in self._names:
            self._names[name] = read_names(self.text(line, name), noun)
        return self._names.get(name)


def _locate(config: Text, name: str, request: Request) -> Path | None:
    """muxViz resolves paths from the folder in which it runs, which the file does not say."""
    if not name:
        return None
    folder, written = Path(config.name).absolute().parent, PureWindowsPath(name)
    relative = Path(written.as_posix())
    candidates = [base / relative for base in (folder, *folder.parents)]
    # The last resort is for a folder that was renamed, or came from another machine.
    return next(filter(request.has_file, [*candidates, folder / written.name]), None)
