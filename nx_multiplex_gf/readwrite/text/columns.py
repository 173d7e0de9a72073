"""Which column holds what: from the header, or from the caller's `columns`."""

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from difflib import get_close_matches
from functools import lru_cache
from numbers import Integral
from typing import Any, NamedTuple

from nx_multiplex_gf.convert.columns import layer_columns
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.readwrite.source import fault
from nx_multiplex_gf.readwrite.text.dialect import Kind, Record, filled, usual_row
from nx_multiplex_gf.readwrite.text.labels import clean
from nx_multiplex_gf.readwrite.text.numbers import is_number

ROLES = ("source", "target", "layer", "weight")
# A name of an earlier group wins over one of a later group.
_NAMES = {
    "source": (
        "source",
        "from src node1 nodea sourceid sourcenode fromnode fromid nodefrom actor1 fromactor "
        "vertex1 nodeid1",
        "u i v1 n1 id1 origin sender ego",
    ),
    "target": (
        "target",
        "to dst tgt node2 nodeb targetid targetnode tonode toid nodeto actor2 toactor "
        "vertex2 nodeid2",
        "v j v2 n2 id2 destination dest receiver recipient alter",
    ),
    "layer": (
        "layer",
        "layers layerid layername layerlabel",
        "type relation relationship edgetype linktype relationtype interaction",
    ),
    "weight": ("weight", "weights edgeweight w wt", "value strength"),
}
_MEANING = {
    name: (role, rank)
    for role, groups in _NAMES.items()
    for rank, group in enumerate(groups)
    for name in group.split()
}
_SKIP = (None, "", "_", "-")
_EXAMPLE = "{'source': 'sender', 'target': 'receiver', 'layer': 'channel'}"
ASK_FOR_ORDER = (
    "give the order of the columns, such as columns='layer,source,target,weight' or "
    "'source,target,layer', or their names, such as columns='source=A,target=B,layer=C'"
)


class Columns(NamedTuple):
    """The caller's `columns`."""

    roles: Mapping[str, str | int | None]
    """The header or the position of each role; None where the role is to be left out."""
    listed: Sequence[str | None] = ()
    """The list from which `roles` came, if it came from one."""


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

    def __str__(self) -> str:
        places = (
            f"{role} = {self.header[at]!r}"
            if at < len(self.header)
            else f"{role} = column {at + 1}"
            for role, at in self.position.items()
        )
        return ", ".join(places) + ("" if "weight" in self.position else "; every weight is 1")


def parse_columns(columns: Any) -> Columns | None:
    """Check the `columns` argument."""
    if columns is None:
        return None
    if isinstance(columns, str):
        items = [item.strip() for item in (columns.split(",") if "," in columns else [columns])]
        if all("=" in item for item in items):
            return _from_mapping(_assignments(items))
        columns = items if len(items) > 1 else columns.split()
    if isinstance(columns, Mapping):
        return _from_mapping(columns)
    if isinstance(columns, bytes | Set) or not isinstance(columns, Iterable):
        raise TypeError(f"columns must be a list, or a mapping such as {_EXAMPLE}")
    return _from_list(list(columns))


def aspect_roles(roles: Iterable[str]) -> list[str]:
    """`layer`, and the roles `layer 2`, `layer 3` and so on of further aspects."""
    return [role for role in roles if role.startswith("layer")]


def role_of(name: object) -> str | None:
    """The role that a header stands for, if any."""
    return _MEANING.get(_key(name), (None,))[0] if isinstance(name, str) else None


def is_numbered_header(cells: Sequence[str]) -> bool:
    """Whether they are names such as V1, V2, V3, which a program gave and which say nothing."""
    found = re.fullmatch(r"(?i)(v|x|var|col|column)[_ .]?[01]", cells[0]) if cells else None
    if found is None:
        return False
    stem, first = found[0][:-1], int(found[0][-1])
    return list(cells) == [f"{stem}{first + at}" for at in range(len(cells))]


def best_names(role: str, names: Sequence[Any]) -> list[int]:
    """The positions of the names that stand most surely for a role."""
    ranks = {at: _MEANING[_key(name)][1] for at, name in enumerate(names) if role_of(name) == role}
    return [at for at, rank in ranks.items() if rank == min(ranks.values())]


def find_header(rows: Sequence[Record], columns: Columns | None) -> tuple[int, Record | None]:
    """The row that is most like a header, and how many roles it names."""
    scores = [(_header_score(record, columns), record) for record in rows]
    best = max(scores, key=lambda item: (item[0], item[1][2] is Kind.DATA), default=(0, None))
    return best if best[0] else (0, None)


def find_layout(name: str, rows: Sequence[Record], columns: Columns | None) -> Layout | None:
    """The layout that the header and `columns` give, or None if there is neither."""
    _, header = find_header(rows, columns)
    if header is None:
        return None if columns is None else _without_header(name, rows, columns)
    line, cells = header[0], _header_cells(header)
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
    if len(first) > 2 and is_numbered_header(first) and all(map(set(first).isdisjoint, rest)):
        return layout._replace(header_line=data[0][0], header=first)
    if len(data) < 2 or not _is_unknown_header(first, rest, layout):
        return layout
    line, cells = data[0]
    if list(map(_key, cells[:3])) != ["layerid", "nodeid", "nodeid"]:  # De Domenico's own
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


@lru_cache(maxsize=4096)
def _key(name: str) -> str:
    """A header without its letter case, its punctuation and a unit in brackets."""
    return re.sub(r"\(.*\)$|\[.*\]$|[\W_]", "", clean(name).casefold())


def _assignments(items: list[str]) -> dict[str, Any]:
    """Items such as `layer=year`. A role that repeats gets a list."""
    names: dict[str, list[str | None]] = {}
    for role, name in (item.split("=", 1) for item in items):
        names.setdefault(role.strip(), []).append(name.strip() or None)
    return {role: each if len(each) > 1 else each[0] for role, each in names.items()}


def _from_mapping(columns: Mapping[Any, Any]) -> Columns:
    if not all(map(role_of, columns)) and all(map(role_of, columns.values())):
        columns = {role: name for name, role in columns.items()}
    roles: dict[str, str | int | None] = {}
    for key, given in columns.items():
        role = role_of(key)
        if role is None or role in roles:
            raise MultiplexError(f"columns names {key!r}; name each of {listing(ROLES)} once")
        is_list = isinstance(given, list) and len(given) > 0 and None not in given
        if is_list and role != "layer":
            raise MultiplexError(f"columns gives {given!r} for the {role}; give one column")
        for aspect, name in enumerate(given if is_list else [given], 1):
            if not (name is None or isinstance(name, str | Integral)):
                raise TypeError(
                    f"columns must give a header or a position for {role}, not {name!r}"
                )
            place = int(name) if isinstance(name, Integral) else name
            roles[role if aspect == 1 else f"{role} {aspect}"] = place
    places = [name for name in roles.values() if name is not None]
    if len(set(places)) < len(places) or any(isinstance(at, int) and at < 0 for at in places):
        raise MultiplexError("columns must give each role a column of its own, counted from 0")
    if any(roles.get(role, "") is None for role in ROLES[:2]):
        raise MultiplexError("columns cannot leave out the source or the target")
    return Columns(roles)


def _from_list(items: list[Any]) -> Columns:
    """Roles in the order of the file; or else headers or positions in the order of the roles."""
    named = [(role_of(item), at) for at, item in enumerate(items) if item not in _SKIP]
    layers = layer_columns(items) or [at for role, at in named if role == "layer"]
    if len(layers) == 2:  # an extended edge list
        named = [each for each in named if each[1] not in layers]
        named += zip(("layer", "target layer"), layers, strict=True)
    roles = {role: at for role, at in named if role}
    if len(roles) == len(named) and {"source", "target"} <= set(roles):
        return Columns({**dict.fromkeys(ROLES), **roles}, items)
    if not 2 <= len(items) <= len(ROLES):
        raise MultiplexError(f"columns is {items!r}; {ASK_FOR_ORDER}")
    if any(role_of(item) not in (None, role) for item, role in zip(items, ROLES, strict=False)):
        raise MultiplexError(
            f"columns is {items!r}, which mixes roles and headers; {ASK_FOR_ORDER}"
        )
    return _from_mapping(dict.fromkeys(ROLES) | dict(zip(ROLES, items, strict=False)))


def _header_cells(record: Record) -> list[str]:
    cells = [clean(cell) for cell in record[1]]
    if record[2] is Kind.DATA:
        return cells
    first = cells[0].lstrip("#%/- ").strip('"')
    return [first, *cells[1:]] if first or record[2] is Kind.MARKED else cells[1:]


def _matches(cells: Sequence[str], name: str) -> list[int]:
    for spelling in (clean, lambda text: clean(text).casefold(), _key):
        found = [at for at, cell in enumerate(cells) if spelling(cell) == spelling(name) != ""]
        if found:
            return found
    return []


def _header_score(record: Record, columns: Columns | None) -> int:
    cells = _header_cells(record)[:1000]
    roles = {role for cell in cells if (role := role_of(cell))}
    if record[2] is Kind.COMMENT and len(cells) > len(roles) + (len(roles) > 2):
        return 0  # prose, such as "# flights from here to there"
    if len(cells) == 3 and is_number(cells[2]) and max(map(len, cells[:2])) <= 2:
        return 0  # an edge, such as "u v 1.5"
    given = {} if columns is None else columns.roles
    if any(isinstance(at, int) for at in given.values()) and "layer" not in roles:
        # `u,v,work` is an edge, where the caller has said that the third column is the layer.
        needed = {role for role, at in given.items() if isinstance(at, int)} & {
            *ROLES,
            "target layer",
        }
        roles = roles if needed <= roles else set()
    roles |= {role for role, at in given.items() if isinstance(at, str) and _matches(cells, at)}
    return len(roles) if {"source", "target"} <= roles else 0


def _positions(
    name: str, line: int, cells: list[str], below: list[str], columns: Columns | None
) -> dict[str, int]:
    given = dict(columns.roles) if columns else {}
    if "target layer" in given:
        return {role: at for role, at in given.items() if isinstance(at, int)}
    if columns and columns.listed:
        headers = {role: columns.listed[at] for role, at in given.items() if isinstance(at, int)}
        if all(_matches(cells, str(header)) for header in headers.values()):
            given |= headers
    position: dict[str, int] = {}
    for role in sorted(dict.fromkeys([*ROLES, *given]), key=lambda role: role not in given):
        wanted = given.get(role)
        if role not in given:
            found = _candidates(role, cells, below, position.values())
        elif isinstance(wanted, str):
            found = _matches(cells, wanted)
        else:
            found = [] if wanted is None else [wanted]
        if len(found) > 1:
            names = listing([cells[at] for at in found])
            raise fault(name, line, f"each of {names} could be the {role}; choose with columns=")
        if found and found[0] not in position.values():
            position[role] = found[0]
        elif wanted is not None or role in ROLES[:2]:
            cause = f"there is no column {wanted or role!r} for the {role} among {listing(cells)}"
            raise fault(name, line, f"{cause}; choose one with columns=")
    both = layer_columns(cells)
    if both and given.get("layer", "") is not None and len(aspect_roles(given)) < 2:
        unsure = "layer" not in given and _key(cells[position.get("layer", both[0])]) != "layer"
        if unsure or position.get("layer") in both:
            position["layer"], position["target layer"] = both
    if "weight" not in position and "weight" not in given:
        for near in get_close_matches("weight", [cell.casefold() for cell in cells], 1, 0.6):
            warn(f"{name} is read without weights; to use {near!r}, give columns='weight={near}'")
    return position


def _candidates(role: str, cells: list[str], below: list[str], taken: Iterable[int]) -> list[int]:
    """The columns with the best name for a role."""
    # Gephi's column "Type" holds the direction.
    unfit = {at for at, cell in enumerate(below) if _key(cell) in ("directed", "undirected")}
    unfit = {at for at in unfit if at < len(cells) and _key(cells[at]) == "type"}.union(taken)
    return best_names(role, ["" if at in unfit else cell for at, cell in enumerate(cells)])


def _without_header(name: str, rows: Sequence[Record], columns: Columns) -> Layout:
    position = {role: at for role, at in columns.roles.items() if isinstance(at, int)}
    headers = [at for at in columns.roles.values() if isinstance(at, str)]
    usual = usual_row(list(rows))
    if headers or not {"source", "target"} <= set(position):
        raise MultiplexError(
            f"{name} has no header with a source, a target and the columns "
            f"{listing(headers) or 'given'}; it starts with {listing(usual)}; {ASK_FOR_ORDER}"
        )
    width = len(columns.listed) or max(len(usual), max(position.values()) + 1)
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
    return all(set(first).isdisjoint(cells) for cells in rest)
