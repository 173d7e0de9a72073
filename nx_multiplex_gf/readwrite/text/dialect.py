"""From lines to cells: separators, quotes and comments."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from enum import Enum
from itertools import chain
from typing import TypeAlias

from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.readwrite.source import fault
from nx_multiplex_gf.readwrite.text.decoding import Text

BLANKS = " "
"""The separator that stands for any run of spaces and tabs."""
SEPARATORS = ("\t", ";", ",", "|", BLANKS)
COMMENT_MARKS = ("#", "%", "//", "--", "```")

_HEAD = 200
_LONGEST_CELL = 2**24
"""The `csv` module's own limit is less than the body of a long mail."""
_PLAIN_COMMENT = re.compile(r"(#+|--+|//+)( |$)|```\w*$")
_OPEN_QUOTE = 'a quote is opened and not closed; write a quote within a quoted value as ""'


class Kind(Enum):
    """What a line's first characters say of it."""

    DATA = 0
    MARKED = 1
    """It starts as a comment does, but so does a row of hashtags."""
    COMMENT = 2


Record: TypeAlias = tuple[int, list[str], Kind]
"""The line on which a row starts, its untrimmed cells, and its kind."""


def records(text: Text, separator: str) -> Iterator[Record]:
    """The rows that hold anything."""
    lines = _lines(text)
    filler = separator + " \t\n\xa0"
    while (numbered := next(lines, None)) is not None:
        number, line = numbered
        if not line.strip(filler):
            continue
        marked = line.lstrip(" ").startswith(COMMENT_MARKS)
        kind = _kind_of_marked(line.strip(), separator) if marked else Kind.DATA
        if '"' in line and not (kind is Kind.COMMENT and separator == BLANKS):
            further: list[tuple[int, str]] = []
            may_go_on = kind is Kind.DATA or (separator != BLANKS and f'{separator}"' in line)
            try:
                cells = _quoted_cells(line, lines if may_go_on else None, separator, further)
            except csv.Error:
                if kind is Kind.DATA:
                    raise fault(text.name, number, _OPEN_QUOTE) from None
                cells, lines = line.rstrip("\n").split(separator), chain(further, lines)
            if not filled(cells):
                continue
        elif separator == BLANKS:
            cells = list(filter(None, line.rstrip("\n").replace("\t", " ").split(" ")))
        else:
            cells = line.rstrip("\n").split(separator)
        yield number, cells, kind


def numbered_lines(text: Text) -> Iterator[tuple[int, str]]:
    """The trimmed lines that hold anything, for a format that has no separator to find."""
    return ((number, trimmed) for number, line in _lines(text) if (trimmed := line.strip()))


def _lines(text: Text) -> Iterator[tuple[int, str]]:
    return enumerate(io.TextIOWrapper(io.BytesIO(text.data), "utf-8", newline="\n"), 1)


def head(text: Text, separator: str) -> list[Record]:
    """The first rows, as far as they can be split with this separator."""
    found: list[Record] = []
    with suppress(MultiplexError):
        for record in records(text, separator):
            found.append(record)
            # A long preamble of comments must not hide the table.
            if len(found) >= _HEAD and found[-_HEAD // 2][2] is not Kind.COMMENT:
                break
    return found


def likely_separator(heads: Mapping[str, Sequence[Record]], width: int) -> str:
    """The separator that most evenly splits the first rows into about `width` cells."""

    def evenness(separator: str) -> tuple[float, int, int]:
        rows = [cells for _, cells, kind in heads[separator] if kind is Kind.DATA]
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        usual = max(widths, key=widths.__getitem__, default=0)
        n_split = widths[usual] if separator == BLANKS else widths.total()  # blanks split prose too
        return n_split / max(len(rows), 1), min(usual, width), widths[usual]

    return max(heads, key=evenness)


def separator_of(text: Text, width: int) -> str:
    return likely_separator({each: head(text, each) for each in SEPARATORS}, width)


def first_row(rows: Sequence[Record]) -> Record | None:
    """Where the table begins: the first line that is as long as its rows usually are."""
    width = len(usual_row(rows))
    return next((row for row in rows if row[2] is Kind.DATA and len(filled(row[1])) >= width), None)


def usual_row(rows: Sequence[Record]) -> list[str]:
    """The first row of the commonest length, trimmed and without empty cells at its end."""
    trimmed = [filled(cells) for _, cells, kind in rows if kind is Kind.DATA]
    widths = Counter(map(len, trimmed))
    return max(trimmed, key=lambda cells: (widths[len(cells)], len(cells)), default=[])


def filled(cells: list[str]) -> list[str]:
    """The trimmed cells, up to the last that holds anything."""
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def quoted(cell: str, separator: str) -> str:
    """`cell` as it is written, so that no reader splits it or takes it for a comment."""
    if separator in cell or re.search(r'[",;|\t\n\r]', cell) or cell.startswith(COMMENT_MARKS):
        return '"' + cell.replace('"', '""') + '"'
    return cell


def _kind_of_marked(line: str, separator: str) -> Kind:
    alone = separator == BLANKS and line.split()[0] in COMMENT_MARKS
    return Kind.COMMENT if alone or _PLAIN_COMMENT.match(line) else Kind.MARKED


def _quoted_cells(
    first: str,
    rest: Iterator[tuple[int, str]] | None,
    separator: str,
    further: list[tuple[int, str]],
) -> list[str]:
    """The cells of a row with quotes, which takes `further` lines while a quote is open."""
    taken = [first.replace("\t", " ").strip(" \n") + "\n" if separator == BLANKS else first]

    def lines() -> Iterator[str]:
        yield taken[0]
        if rest is None:
            return
        for number, line in rest:
            further.append((number, line))
            taken.append(line)
            yield line
        raise csv.Error

    limit = csv.field_size_limit(_LONGEST_CELL)
    try:
        cells = next(csv.reader(lines(), delimiter=separator, skipinitialspace=True))
        if len(taken) > 1:  # a stray quote would swallow rows, so be strict here
            next(csv.reader(taken, delimiter=separator, skipinitialspace=True, strict=True))
    finally:
        csv.field_size_limit(limit)
    return cells
