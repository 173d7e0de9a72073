"""Which line of a table is its header, and which separator splits it.

The header is the first line that names a source and a target, and that the rows under it fit. Once
the rows have begun, a line that only mentions those words is a row like any other.
"""

from collections.abc import Sequence
from itertools import zip_longest

from nx_multiplex_gf.convert.numbers import is_number
from nx_multiplex_gf.convert.unread import is_end
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.dialect import (
    BLANKS,
    SEPARATORS,
    Kind,
    Record,
    filled,
    first_row,
    head,
    likely_separator,
    usual_row,
)
from nx_multiplex_gf.readwrite.text.labels import clean
from nx_multiplex_gf.readwrite.text.roles import ROLES, Columns, header_key, role_of, time_names

_MOST_CELLS = 1000
_ENDS = {"source", "target"}


def find_dialect(
    text: Text, columns: Columns | None, *, width: int = 4
) -> tuple[str, list[Record]]:
    """The separator that reveals the earliest header, or else the likeliest; and the first rows."""
    heads = {separator: head(text, separator) for separator in SEPARATORS}
    n_listed = len(columns.listed) if columns else 0
    likely = likely_separator(heads, n_listed or width)
    start, ranks = first_row(heads[likely]), {}
    for separator, rows in heads.items():
        header = find_header(rows, columns)
        if header is None or not (separator == likely or _heads(header, rows, columns)):
            continue
        # Blanks split any prose, and the caller's list of columns says how wide the rows are.
        is_ruled_out = separator == BLANKS or len(usual_row(heads[likely])) == n_listed
        if separator == likely or start is None or header[0] < start[0] or not is_ruled_out:
            ranks[separator] = header[0], -len(named_roles(header, columns))
    separator = min(ranks, key=ranks.__getitem__, default=likely)
    return separator, heads[separator]


def find_header(rows: Sequence[Record], columns: Columns | None) -> Record | None:
    start = first_row(rows)

    def is_unmistakable(record: Record) -> bool:
        return _is_plain(record, columns) or set(map(header_key, header_cells(record))) >= _ENDS

    found = [
        record
        for record in rows
        if named_roles(record, columns).keys() >= _ENDS
        and (start is None or record[0] <= start[0] or is_unmistakable(record))
    ]
    found = [record for record in found if _has_names(record, columns)] or found
    for record, following in zip_longest(found, found[1:]):
        if record[2] is Kind.DATA and _is_plain(record, columns):
            return record
        is_next = following and not any(
            record[0] < line < following[0] for line, _, kind in rows if kind is Kind.DATA
        )
        is_title = is_next and is_unmistakable(following)
        if _heads(record, rows, columns) and not is_title:
            return record
    return next(iter(found), None)


def header_cells(record: Record) -> list[str]:
    """Without the mark of a comment."""
    cells = [clean(cell) for cell in record[1]]
    if record[2] is Kind.DATA:
        return cells
    first = cells[0].lstrip("#%/- ").strip('"')
    return [first, *cells[1:]] if first or record[2] is Kind.MARKED else cells[1:]


def matches(cells: Sequence[str], name: str) -> list[int]:
    """The cells that spell a name most closely."""
    for spelling in (clean, lambda text: clean(text).casefold(), header_key):
        wanted = spelling(name)
        if found := [at for at, cell in enumerate(cells) if spelling(cell) == wanted != ""]:
            return found
    return []


def named_roles(record: Record, columns: Columns | None) -> dict[str, int]:
    """The roles that a line would give as a header, and the first column of each."""
    cells = header_cells(record)[:_MOST_CELLS]
    roles = {role: at for at, cell in list(enumerate(cells))[::-1] if (role := role_of(cell))}
    n_known = len(roles) + len(time_names(cells)) + sum(map(is_end, cells))
    is_list = len(cells) == len(record[1]) and not any(" " in cell for cell in cells)  # "# a, b"
    if record[2] is Kind.COMMENT and not is_list and len(cells) > n_known + (n_known > 2):
        return {}  # prose, such as "# flights from here to there"
    if len(cells) == 3 and is_number(cells[2]) and max(map(len, cells[:2])) <= 2:
        return {}  # an edge, such as "u v 1.5"
    given = {} if columns is None else columns.roles
    placed = {role for role, at in given.items() if isinstance(at, int)} & {*ROLES, "target layer"}
    if "layer" not in roles and not placed <= roles.keys():
        roles = {}  # `u,v,work` is an edge, where the caller has said which column is the layer
    for role, name in given.items():
        if isinstance(name, str) and (found := matches(cells, name)):
            roles[role] = found[0]
    return roles


def _has_names(record: Record, columns: Columns | None) -> bool:
    """Whether the caller has named columns, and the line has them all."""
    names = [name for name in columns.roles.values() if isinstance(name, str)] if columns else []
    return bool(names) and all(matches(header_cells(record), name) for name in names)


def _is_plain(record: Record, columns: Columns | None) -> bool:
    """Whether it is a header even amid rows: it has the caller's names, or enough of ours."""
    cells = filled(header_cells(record))
    known = {*named_roles(record, columns).values(), *time_names(cells)}
    n_known = sum(len(cells[at]) > 1 for at in known)  # u and v may be nodes
    is_little_else = n_known >= max(len(cells) - 1, 2) and not any(map(is_number, cells))
    return n_known >= 3 or is_little_else or _has_names(record, columns)


def _heads(header: Record, rows: Sequence[Record], columns: Columns | None) -> bool:
    """Whether each row under it reaches its source and its target, and has no further cells."""
    roles, width = named_roles(header, columns), len(header_cells(header))
    below = [len(filled(cells)) for at, cells, kind in rows if at > header[0] and kind is Kind.DATA]
    return bool(below) and max(roles[end] for end in _ENDS) < min(below) <= max(below) <= width
