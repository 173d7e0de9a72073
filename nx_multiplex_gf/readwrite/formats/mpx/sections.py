"""The sections of a multinet file, checked row by row."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.readwrite.source import fault
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.dialect import Kind, filled, records
from nx_multiplex_gf.readwrite.text.labels import clean, label_fault

SECTION = re.compile(
    r"#\s*(LAYERS|ACTORS|VERTICES|NODES|EDGES|(?:ACTOR|VERTEX|NODE|EDGE)[ _]+ATTRIBUTES)"
    r"\s*(?:--.*)?"
    r"|#\s*(TYPE|VERSION)(?:\s+(multiplex|multilayer|[0-9.]+))?\s*(?:--.*)?",
    re.IGNORECASE,
)
_SYNONYMS = {"NODES": "VERTICES", "NODE ATTRIBUTES": "VERTEX ATTRIBUTES"}
_NUMERIC = ("NUMERIC", "DOUBLE", "INTEGER")
_TYPES = (*_NUMERIC, "STRING", "TEXT", "TIME", "DOUBLESET", "INTEGERSET", "STRINGSET", "TIMESET")
_LABELS = {"ACTOR": ("actor",), "VERTEX": ("actor", "layer"), "EDGE": ("source", "target", "layer")}

_Row = tuple[int, list[str]]


class Entry(NamedTuple):
    """An actor, a vertex or an edge, with a value for each declared attribute."""

    line: int
    labels: tuple[str, ...]
    values: tuple[str, ...]


@dataclass
class Sections:
    """What a file holds, still as text."""

    name: str
    nodes: dict[str, bool] = field(default_factory=dict)
    layers: dict[str, bool] = field(default_factory=dict)
    directed: dict[str, bool] = field(default_factory=dict)
    """For the layers that say so either way."""
    attributes: dict[tuple[str, str | None], dict[str, bool]] = field(default_factory=dict)
    """By kind and layer (None for all layers): whether each attribute is numeric."""
    actors: list[Entry] = field(default_factory=list)
    vertices: list[Entry] = field(default_factory=list)
    edges: list[Entry] = field(default_factory=list)

    def declared(self, kind: str, layer: str | None) -> dict[str, bool]:
        """The attributes in the order of their values: the layer's own, then the global ones."""
        return self.attributes.get((kind, layer), {}) | self.attributes.get((kind, None), {})


def read_sections(text: Text) -> Sections:
    rows, sections = _rows_by_section(text), Sections(text.name)
    for line, cells in rows["TYPE"]:
        if cells[0].casefold() != "multiplex":
            cause = "only the type multiplex can be read, whose edges stay within their layers"
            raise fault(text.name, line, f"the type is {cells[0]!r}; {cause}")
    for line, cells in rows["VERSION"][1:]:
        raise fault(text.name, line, f"{cells[0]!r} follows the version; is a heading missing?")
    for row in rows["LAYERS"]:
        _declare_layer(sections, *row)
    for kind in _LABELS:
        for row in rows[f"{kind} ATTRIBUTES"]:
            _declare_attribute(sections, kind, *row)
    sections.actors = [_entry(sections, "ACTOR", *row) for row in rows["ACTORS"]]
    sections.vertices = [_entry(sections, "VERTEX", *row) for row in rows["VERTICES"]]
    sections.edges = [_entry(sections, "EDGE", *row) for row in rows["EDGES"]]
    if rows["LAYERS"] and len(sections.layers) > (
        declared := len({c[0] for _, c in rows["LAYERS"]})
    ):
        extra = list(sections.layers)[declared]
        warn(f"{text.name} uses the layer {extra!r}, which #LAYERS lacks; it declares no direction")
    return sections


def _rows_by_section(text: Text) -> dict[str, list[_Row]]:
    rows: dict[str, list[_Row]] = defaultdict(list)
    section, separator = "EDGES", _separator(text)
    for line, cells, kind in records(text, separator):
        cells = filled([clean(cell) for cell in cells])
        heading = None if kind is Kind.DATA else SECTION.fullmatch(separator.join(cells))
        # "# edges" is a comment, as multinet's headings have no blank and are in capitals.
        if heading and (kind is Kind.MARKED or heading[0].isupper()):
            section = re.sub(r"[ _]+", " ", (heading[1] or heading[2]).upper())
            section = _SYNONYMS.get(section, section)
            if heading[3]:
                rows[section].append((line, [heading[3]]))
        elif kind is Kind.MARKED and len(cells) == 1 and re.fullmatch(r"#[A-Z ]+", cells[0]):
            raise fault(text.name, line, f"there is no section {cells[0]} in this format")
        elif cells and (kind is Kind.DATA or (kind is Kind.MARKED and _is_hashtag_row(cells))):
            rows[section].append((line, cells))
    return rows


def _separator(text: Text) -> str:
    """A comma, unless a spreadsheet has saved the file with another separator."""
    unquoted = re.sub(rb'"[^"]*"', b"", text.data)
    lines = [line.strip() for line in unquoted[-100_000:].split(b"\n")]
    return max(",;\t", key=lambda mark: sum(mark.encode() in line for line in lines))


def _is_hashtag_row(cells: list[str]) -> bool:
    return len(cells) > 1 and not cells[0].startswith("--") and " " not in cells[0]


def _declare_layer(sections: Sections, line: int, cells: list[str]) -> None:
    words = {re.sub(r"[ _]", "", cell.upper()) for cell in cells[1:]} - {"LOOPS", "NOLOOPS"}
    if not cells[0] or words not in (set(), {"DIRECTED"}, {"UNDIRECTED"}):
        raise fault(sections.name, line, "a layer must be name,UNDIRECTED or name,DIRECTED")
    sections.layers[cells[0]] = False
    if words:
        sections.directed[cells[0]] = "DIRECTED" in words


def _declare_attribute(sections: Sections, kind: str, line: int, cells: list[str]) -> None:
    if len(cells) not in ((2,) if kind == "ACTOR" else (2, 3)) or cells[-1].upper() not in _TYPES:
        form = "name,TYPE" if kind == "ACTOR" else "layer,name,TYPE or name,TYPE"
        raise fault(sections.name, line, f"an attribute must be {form}, with STRING or NUMERIC")
    layer = cells[0] if len(cells) == 3 else None
    sections.attributes.setdefault((kind, layer), {})[cells[-2]] = cells[-1].upper() in _NUMERIC


def _entry(sections: Sections, kind: str, line: int, cells: list[str]) -> Entry:
    roles = _LABELS[kind]
    labels = (*cells, "", "")[: len(roles)]
    for role, label in zip(roles, labels, strict=True):
        known = sections.layers if role == "layer" else sections.nodes
        if label not in known:
            if cause := label_fault(label):
                raise fault(sections.name, line, f"the {role} {cause}; give {','.join(roles)}")
            known[label] = False
    values = cells[len(roles) :]
    missing = len(sections.declared(kind, None if kind == "ACTOR" else labels[-1])) - len(values)
    if missing < 0:
        raise fault(
            sections.name,
            line,
            f"the value {values[missing]!r} belongs to no attribute; declare one under "
            f"#{kind} ATTRIBUTES, as in weight,NUMERIC",
        )
    return Entry(line, labels, (*values, *[""] * missing))
