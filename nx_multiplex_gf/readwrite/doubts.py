"""Warnings of what a table says of its edges, and the reading leaves out."""

import re
from functools import partial
from typing import Any

from nx_multiplex_gf.convert.unread import if_layers, is_period, tie_columns, warn_of_periods
from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import fault
from nx_multiplex_gf.readwrite.text.columns import Layout, is_direction
from nx_multiplex_gf.readwrite.text.dialect import Kind, Record, filled
from nx_multiplex_gf.readwrite.text.roles import header_key, with_role

_ARCS = re.compile(r"% ?asym\b|# Directed (graph|network)\b")
"""How the files of KONECT and of SNAP open. SNAP's say so also where each edge is mirrored."""
_IDS = ("id", "label")
_TWO_KINDS = re.compile(r"% ?bip\b")


def warn_of_doubts(name: str, layout: Layout, rows: list[Record], request: Request) -> None:
    if not (request.directed or request.options.symmetrize or request.two_mode):
        if _type_says_directed(layout, rows):
            warn(
                f"{name} is read as edges, though its column Type says Directed; give directed=True"
            )
        elif _ARCS.match(_opening(rows)):
            warn(f"{name} is read as edges, though its first line says arcs; give directed=True")
    if says_bipartite(rows) and not request.two_mode:
        warn(
            f"{name} says that it is bipartite, so one id may stand for two nodes, which are read "
            "as one; give two_mode=True"
        )
    unread = unread_columns(layout, rows)
    layer = dict(enumerate(layout.header)).get(layout.position.get("layer", -1))
    is_unsure = "layer" not in header_key(layer) if layer else bool(layout.weight_columns)
    if is_unsure and not (request.names("layer") or request.windows):
        warn_of_periods(name, layer, unread, partial(with_role, request.columns, layout.header))
    if request.options.signed and not layout.header:  # then negative numbers tell a weight
        data = [row for row in rows if row[2] is Kind.DATA]
        others = {
            at: _cells(data, at) for at in range(layout.width) if at not in layout.position.values()
        }
        unread = {at: own for at, own in others.items() if _has_negative(own)}
    request.warn_of_unread(name, unread, _open_roles(layout, rows, request), layout.header)


def doubt_one_layer(name: str, layout: Layout, rows: list[Record], request: Request) -> None:
    """Refuse a table in which some column could be the layer, or hold one, and say how to."""
    unread = unread_columns(layout, rows)
    if not unread and (layout.header or layout.width == len(layout.position)):
        warn(f"{name} has no layer column, so all its rows are read as one layer")
        return
    advice = partial(with_role, request.columns, layout.header)
    ties = tie_columns(unread)
    ties = [] if "weight" in layout.position and len(ties) == 1 else ties
    is_binary = len(ties) > 1 or any(len(set(unread[name]) - {""}) <= 2 for name in ties)
    fit = {
        header: (len(set(x)) == 1, not is_period(header), header_key(header) in _IDS, len(set(x)))
        for header, x in unread.items()
        if all(x) and not (is_binary and header in ties)
        if not any(is_direction(header, cell) for cell in x)
    }
    best = min(fit, key=fit.__getitem__, default=None)
    ways = [f"give {advice('layer', best)} if that column names the layers"] * (best is not None)
    if ties:
        ways.insert(0 if is_binary and not is_period(best) else 1, if_layers(unread, advice))
    if len(ties) < 2:
        ways.append(f"give {advice('layer', None)} to read all as one layer")
    cause = f"no column is headed 'layer'; {', or '.join(ways)}"
    raise fault(name, layout.header_line or rows[0][0], cause)


def says_bipartite(rows: list[Record]) -> bool:
    return _TWO_KINDS.match(_opening(rows)) is not None


def _opening(rows: list[Record]) -> str:
    return " ".join(rows[0][1]).strip() if rows and rows[0][2] is not Kind.DATA else ""


def unread_columns(layout: Layout, rows: list[Record]) -> dict[Any, list[str]]:
    """The first cells of each column that has a header and no role."""
    below = [row for row in rows if row[0] > layout.header_line and row[2] is Kind.DATA]
    below = [row for row in below if filled(row[1]) != list(layout.header)]
    used = set(layout.position.values())
    return {
        cell: _cells(below, at) for at, cell in enumerate(layout.header) if cell and at not in used
    }


def _open_roles(layout: Layout, rows: list[Record], request: Request) -> set[str]:
    """A list of roles declines those that it lacks; but then signed=True asks for a weight."""
    roles = {"weight", *(("end", "layer") if request.windows else ())} - set(layout.position)
    if layout.weight_columns:
        return {role for role in roles if role == "end" and not request.ignores(role)}
    if not _has_negative(_cells(rows, layout.position.get("weight"))):
        roles.add("sign")
    if request.ignores("weight") and not (
        request.columns and request.columns.listed and request.options.signed
    ):
        roles -= {"weight", "sign"}
    roles = {role for role in roles if role in ("weight", "sign") or not request.ignores(role)}
    return roles | {"layers"}


def _has_negative(cells: list[str]) -> bool:
    return any(cell.startswith(("-", "−")) for cell in cells)


def _cells(rows: list[Record], at: int | None) -> list[str]:
    return [] if at is None else ["".join(row[at : at + 1]).strip() for _, row, _ in rows]


def _type_says_directed(layout: Layout, rows: list[Record]) -> bool:
    """Gephi writes that by default, whatever the ties are, so it is no declaration."""
    places = [at for at, cell in enumerate(layout.header) if cell.casefold() == "type"]
    return any(cell.casefold() == "directed" for at in places for cell in _cells(rows, at))
