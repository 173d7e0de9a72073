"""Which column holds what: from the header, or from the caller's `columns`."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from nx_multiplex_gf.convert.columns import layer_columns
from nx_multiplex_gf.convert.numbers import is_number
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.readwrite.source import fault
from nx_multiplex_gf.readwrite.text.dialect import Kind, Record, filled, first_row, usual_row
from nx_multiplex_gf.readwrite.text.header import find_header, header_cells, matches
from nx_multiplex_gf.readwrite.text.roles import (
    ASK_FOR_ORDER,
    ASK_FOR_TIME,
    ROLES,
    Columns,
    aspect_roles,
    best_names,
    header_key,
    listed_weights,
    time_names,
)


class Layout(NamedTuple):
    """Where the table stands in a file."""

    position: Mapping[str, int]
    width: int
    header_line: int = 0
    header: Sequence[str] = ()
    has_ids: bool = False
    """The rows hold ids, so a line that starts like a comment is one."""

    @property
    def aspects(self) -> list[str]:
        """The roles whose values together label a row's layer."""
        return aspect_roles(self.position)

    @property
    def weight_columns(self) -> list[int]:
        """Those that each hold the weights of one layer."""
        return [self.position[role] for role in listed_weights(self.position)]

    def __str__(self) -> str:
        places = (
            f"{role} = {self.header[at]!r}"
            if at < len(self.header)
            else f"{role} = column {at + 1}"
            for role, at in self.position.items()
        )
        is_weighted = "weight" in self.position or self.weight_columns
        return ", ".join(places) + ("" if is_weighted else "; every weight is 1")


def is_numbered_header(cells: Sequence[str]) -> bool:
    """Whether they are names such as V1, V2, V3, which a program gave and which say nothing."""
    found = re.fullmatch(r"(?i)(v|x|var|col|column)[_ .]?[01]", cells[0]) if cells else None
    if found is None:
        return False
    stem, first = found[0][:-1], int(found[0][-1])
    return list(cells) == [f"{stem}{first + at}" for at in range(len(cells))]


def find_layout(name: str, rows: Sequence[Record], columns: Columns | None) -> Layout | None:
    """The layout that the header and `columns` give, or None if there is neither."""
    header = find_header(rows, columns)
    if header is None:
        return None if columns is None else _without_header(name, rows, columns)
    line, cells = header[0], header_cells(header)
    below = usual_row([record for record in rows if record[0] > line])
    position = _positions(name, line, cells, below, columns)
    layout = Layout(position, max(len(cells), max(position.values()) + 1), line, cells)
    for above, values, kind in rows:
        if above < line and kind is Kind.DATA and fits(values, layout) and all(values):
            warn(f"{name}, line {above} is above the header, so it is not read as an edge")
    return layout


def by_position(roles: Sequence[str]) -> Layout:
    """The layout of a file with no header whose format fixes the order."""
    return Layout({role: index for index, role in enumerate(roles)}, len(roles), has_ids=True)


def below_unknown_header(name: str, rows: Sequence[Record], layout: Layout) -> Layout:
    """The layout without a first row that has words where all the others have numbers."""
    data = [(line, filled(cells)) for line, cells, kind in rows if kind is Kind.DATA]
    first, *rest = [cells for _, cells in data] or [[]]
    if len(first) > 2 and is_numbered_header(first) and _never_recurs(first, rest, layout):
        return layout._replace(header_line=data[0][0], header=first)
    if len(data) < 2 or not _is_unknown_header(first, rest, layout):
        return layout
    line, cells = data[0]
    if list(map(header_key, cells[:3])) != ["layerid", "nodeid", "nodeid"]:  # De Domenico's own
        warn(f"{name}, line {line} is taken as a header: {listing(cells)}")
    return layout._replace(header_line=line, header=cells)


def fits(cells: list[str], layout: Layout) -> bool:
    """Whether the cells make a whole row of this table."""
    cells = filled(cells)
    weight = layout.position.get("weight")
    if not max(layout.position.values()) < len(cells) <= layout.width:
        return False
    if weight is not None and not is_number(cells[weight]):
        return False
    return all(cells[position] for position in layout.position.values())


def _positions(
    name: str, line: int, cells: list[str], below: list[str], columns: Columns | None
) -> dict[str, int]:
    given = dict(columns.roles) if columns else {}
    if "target layer" in given:
        return {role: at for role, at in given.items() if isinstance(at, int)}
    if columns and columns.listed:
        headers = {role: columns.listed[at] for role, at in given.items() if isinstance(at, int)}
        if all(matches(cells, str(header)) for header in headers.values()):
            given |= headers
    position: dict[str, int] = {}
    timed = ["time"] if columns and columns.timed else []
    if timed:
        given.setdefault("layer", None)
    if listed_weights(given):
        given["weight"] = None
    for role in sorted(dict.fromkeys([*ROLES, *timed, *given]), key=lambda role: role not in given):
        wanted = given.get(role)
        if role not in given:
            found = _candidates(role, cells, below, position.values())
        elif isinstance(wanted, str):
            found = matches(cells, wanted)
        else:
            found = [] if wanted is None else [wanted]
        if len(found) > 1:
            names = listing([cells[at] for at in found])
            raise fault(name, line, f"each of {names} could be the {role}; choose with columns=")
        if found and found[0] not in position.values():
            position[role] = found[0]
        elif wanted is not None or role in (*ROLES[:2], *timed):
            cause = (
                f"there is no column {wanted or role!r} for the {role} among {listing(cells, 20)}"
            )
            raise fault(name, line, f"{cause}; choose one with columns=")
    both = layer_columns(cells)
    if (
        both
        and given.get("layer", "") is not None
        and len(aspect_roles(position)) < 2
        and not timed
    ):
        unsure = (
            "layer" not in given and header_key(cells[position.get("layer", both[0])]) != "layer"
        )
        if unsure or position.get("layer") in both:
            position["layer"], position["target layer"] = both
    return position


def _candidates(role: str, cells: list[str], below: list[str], taken: Collection[int]) -> list[int]:
    """The columns with the best name for a role."""
    if role == "time":
        return time_names(["" if at in taken else cell for at, cell in enumerate(cells)])
    unfit = {at for at, pair in enumerate(zip(cells, below, strict=False)) if is_direction(*pair)}
    unfit.update(taken)
    return best_names(role, ["" if at in unfit else cell for at, cell in enumerate(cells)])


def is_direction(header: str, cell: str) -> bool:
    """Gephi's column "Type" holds the direction."""
    return header_key(header) == "type" and header_key(cell) in ("directed", "undirected", "mixed")


def _without_header(name: str, rows: Sequence[Record], columns: Columns) -> Layout:
    position = {role: at for role, at in columns.roles.items() if isinstance(at, int)}
    headers = [at for at in columns.roles.values() if isinstance(at, str)]
    usual = usual_row(rows)
    if headers or not {"source", "target", *["time"] * columns.timed} <= set(position):
        advice = ASK_FOR_TIME if columns.timed else ASK_FOR_ORDER
        line, cells, _ = first_row(rows) or (1, usual, None)
        absent = [header for header in headers if not matches(cells, header)]
        lacking = f"has no column {listing(absent)}" if absent else "names no source or no target"
        cause = f"{listing(filled(cells), 20)} is no header, as it {lacking}"
        raise fault(name, line, f"{cause}; {advice}")
    width = len(columns.listed) or max(len(usual), max(position.values()) + 1)
    if columns.timed:  # lists of contacts go on with the classes or roles of the two
        width = max([width, *(len(filled(cells)) for _, cells, kind in rows if kind is Kind.DATA)])
    if len(usual) > width:
        padded = [str(item or "_") for item in columns.listed] + ["_"] * (len(usual) - width)
        raise MultiplexError(
            f"{name} has {len(usual)} values for {width} columns; add _ for each column to skip, "
            f"as in columns='{','.join(padded)}'"
        )
    return below_unknown_header(name, rows, Layout(position, width))


def _is_unknown_header(first: list[str], rest: list[list[str]], layout: Layout) -> bool:
    numeric = [
        at
        for at in layout.position.values()
        if at < len(first) and all(at < len(cells) and is_number(cells[at]) for cells in rest)
    ]
    if not numeric or any(not first[at] or is_number(first[at]) for at in numeric):
        return False
    return _never_recurs(first, rest, layout)


def _never_recurs(first: list[str], rest: list[list[str]], layout: Layout) -> bool:
    def used(cells: list[str]) -> set[str]:
        return {cells[at] for at in layout.position.values() if at < len(cells)}

    return all(map(used(first).isdisjoint, map(used, rest)))
