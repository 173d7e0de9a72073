"""Warnings of what a table says of its edges, and the reading leaves out."""

import re

from nx_multiplex_gf.core.errors import warn
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.text.columns import Layout
from nx_multiplex_gf.readwrite.text.dialect import Kind, Record

_ARCS = re.compile(r"% ?asym\b|# Directed (graph|network)\b")
"""How the files of KONECT and of SNAP open. SNAP's say so also where each edge is mirrored."""
_TWO_KINDS = re.compile(r"% ?bip\b")


def warn_of_unread(name: str, layout: Layout, rows: list[Record], request: Request) -> None:
    opening = " ".join(rows[0][1]).strip() if rows and rows[0][2] is not Kind.DATA else ""
    if not (request.directed or request.options.symmetrize):
        if _type_says_directed(layout, rows):
            warn(
                f"{name} is read as edges, though its column Type says Directed; give directed=True"
            )
        elif _ARCS.match(opening):
            warn(f"{name} is read as edges, though its first line says arcs; give directed=True")
    if _TWO_KINDS.match(opening):
        warn(
            f"{name} says that it is bipartite, so one id may stand for two nodes, which are read "
            "as one; give the two columns different labels, and remove the first line"
        )
    if (sign := _unread_sign(layout, rows)) and not request.ignores("weight"):
        warn(
            f"{name} is read without its column {sign!r}; multiply the weights by it, or give "
            f"columns='weight={sign}', with signed=True"
        )


def _cells(rows: list[Record], at: int | None) -> list[str]:
    return [row[at].strip() for _, row, _ in rows if at is not None and at < len(row)]


def _type_says_directed(layout: Layout, rows: list[Record]) -> bool:
    """Gephi writes that by default, whatever the ties are, so it is no declaration."""
    places = [at for at, cell in enumerate(layout.header) if cell.casefold() == "type"]
    return any(cell.casefold() == "directed" for at in places for cell in _cells(rows, at))


def _unread_sign(layout: Layout, rows: list[Record]) -> str | None:
    """The header of a column of signs that has no role, unless the weights have their own."""
    if any(cell.startswith(("-", "−")) for cell in _cells(rows, layout.position.get("weight"))):
        return None
    unread = (cell for at, cell in enumerate(layout.header) if at not in layout.position.values())
    return next((cell for cell in unread if cell.casefold() == "sign"), None)
