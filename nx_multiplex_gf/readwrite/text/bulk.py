"""Large tables, in blocks, through the C parser of pandas.

It gives what `rows.collect` gives, or nothing: a table with anything unusual in it is left to
that slower reader, which can name the line. On a million rows this one is 14 times as fast.
"""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from nx_multiplex_gf.convert.columns import Numbered
from nx_multiplex_gf.convert.numbers import proven_decimal
from nx_multiplex_gf.core.checks import thread_count
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.readwrite.source import require_room
from nx_multiplex_gf.readwrite.text.columns import Layout
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.dialect import BLANKS, Record, records
from nx_multiplex_gf.readwrite.text.factorize import factorize_bytes, factorize_integers
from nx_multiplex_gf.readwrite.text.labels import label_fault
from nx_multiplex_gf.readwrite.text.numbers import may_group_thousands, weights
from nx_multiplex_gf.readwrite.text.rows import (
    BYTES_PER_LABEL,
    Rows,
    collect,
    data_rows,
    has_marked_target,
    label_groups,
    make_rows,
    numbered,
)

LARGE = 2_000_000
"""The bytes from which pandas repays the time of its import."""
BLOCK = 2**21
_SAMPLE = 300
_MOST_THREADS = 4
_WIDEST_CELL = 512
_BYTES_PER_CODE = 4
_EXACT_DIGITS = 15
_MARKS = (b"#", b"%", b"--", b"//", b"```")
_COMMENT = re.compile(rb"\n *(?:#+|--+|//+)(?: [^\n]*)?(?![^\n])")
_MARKED = re.compile(rb"\n *(?:[#%]|--|//|```)")

_Block = dict[str, np.ndarray]


class _UnusualError(MultiplexError):
    """The table needs the slower reader."""


class _NotIntegersError(Exception):
    """A column that began with plain integers goes on with something else."""


def read_rows(
    text: Text, separator: str, layout: Layout, decimal: str | None, words: Mapping[str, float]
) -> Rows:
    """The rows of a table of any size."""
    rows = read_in_bulk(text, separator, layout, decimal) if len(text.data) >= LARGE else None
    return rows or collect(text.name, records(text, separator), layout, decimal, words)


def read_in_bulk(text: Text, separator: str, layout: Layout, decimal: str | None) -> Rows | None:
    """The rows of a regular table, or None."""

    def data() -> Iterator[Record]:
        return data_rows(text.name, records(text, separator), layout)

    def line_of(row: int) -> int:
        return next(islice(data(), row, None))[0]

    sample = list(islice(data(), _SAMPLE))
    if not sample:
        return None
    parser = _Parser(text.name, separator, layout, [cells for _, cells, _ in sample], decimal)
    try:
        rows = make_rows(text.name, layout, *parser.parse(text.data, sample[0][0]), line_of)
    except (ValueError, OverflowError):  # the errors of pandas too
        return None
    is_label_first = 0 in layout.position.values() and not layout.has_ids
    if parser.saw_marks and not (is_label_first and has_marked_target(rows.table)):
        return None
    return rows


class _Parser:
    """One table, read as integers and fixed-width bytes: Python strings cost four times as much."""

    def __init__(
        self,
        name: str,
        separator: str,
        layout: Layout,
        sample: Sequence[list[str]],
        decimal: str | None,
    ) -> None:
        self.name, self.separator, self.layout = name, separator, layout
        self.saw_marks = self.lenient = False
        cells = {role: [row[at] for row in sample] for role, at in layout.position.items()}
        self.widths = {role: _width_for(column) for role, column in cells.items()}
        self.groups = label_groups(layout)
        self.integers = {
            role
            for group in self.groups
            if all(cell.strip().isdigit() for role in group for cell in cells[role])
            for role in group
        }
        given = cells.get("weight", [])
        self.given_decimal, self.decimal = decimal, decimal or proven_decimal(given) or "."
        plain = re.compile(rf" *[0-9{self.decimal}eE+-]* *")
        self.floats = self.decimal != separator and all(map(plain.fullmatch, given))
        self.floats &= decimal is not None or not may_group_thousands(given)

    def parse(self, data: bytes, first_line: int) -> tuple[list[Numbered], FloatArray]:
        try:
            blocks = self._blocks(data, first_line)
        except _NotIntegersError:
            self.integers = set()
            blocks = self._blocks(data, first_line)
        n_rows = sum(len(block[self.groups[0][0]]) for block in blocks) // len(self.groups[0])
        labels = [self._numbered(blocks, roles, n_rows) for roles in self.groups]
        if "weight" not in self.widths:
            return labels, np.ones(n_rows)
        return labels, self._weights([block["weight"] for block in blocks])

    def _blocks(self, data: bytes, first_line: int) -> list[_Block]:
        self.n_lines = data.count(b"\n") + 1
        self._require_room(self.widths)
        pool = ThreadPoolExecutor(min(thread_count(None), _MOST_THREADS))
        try:
            return list(pool.map(self._block, _whole_lines(data, first_line)))
        finally:
            pool.shutdown(cancel_futures=True)

    def _require_room(self, widths: dict[str, int]) -> None:
        """A column is as wide as its longest cell."""
        per_line = _BYTES_PER_CODE * self.layout.width + sum(widths.values())
        require_room(self.name, self.n_lines, per_line, "cells")

    def _block(self, lines: memoryview) -> _Block:
        """Allow for empty weights and a trailing separator only once needed, as that is slower."""
        if not self.lenient:
            with suppress(ValueError):
                return self._parse_block(lines, lenient=False)
            self.lenient = True
        return self._parse_block(lines, lenient=True)

    def _parse_block(self, lines: memoryview, *, lenient: bool) -> _Block:
        # A first row of our own fixes the number of columns.
        data = self.separator.join("0" * (self.layout.width + lenient)).encode() + b"\n" + lines
        # A search for one byte is many times faster than one for two.
        if any(mark[:1] in data and mark in data for mark in _MARKS):
            if 0 in self.layout.position.values():  # else the prose of a row may start so
                data = _COMMENT.sub(b"", data)
            self.saw_marks |= _MARKED.search(data) is not None
        if self.integers and _may_pad_integers(data, self.separator):
            raise _NotIntegersError
        widths = {role: width for role, width in self.widths.items() if role not in self.integers}
        if self.floats:
            widths.pop("weight", None)
        while max(widths.values(), default=0) <= _WIDEST_CELL:
            block = self._columns(data, widths, lenient)
            cut = [role for role in widths if block[role].view(np.uint8)[:: -widths[role]].any()]
            if not cut:
                return self._interleaved(block)
            widths |= {role: 2 * widths[role] for role in cut}
            self._require_room(widths)
        raise _UnusualError

    def _interleaved(self, block: _Block) -> _Block:
        """Each group's cells in reading order, under its first role, while they are in cache."""
        for roles in self.groups:
            block[roles[0]] = np.column_stack([block.pop(role) for role in roles]).ravel()
        return block

    def _columns(self, data: bytes, widths: dict[str, int], lenient: bool) -> _Block:
        import pandas as pd

        position, spare = self.layout.position, self.layout.width
        types = {at: "S1" for at in range(spare + lenient) if at not in position.values()}
        types |= {position[role]: f"S{width}" for role, width in widths.items()}
        numbers = [position["weight"]] if "weight" in position and self.floats else []
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=r"\s+" if self.separator == BLANKS else self.separator,
            header=None,
            dtype=types | dict.fromkeys(numbers, "float64"),
            keep_default_na=False,
            na_values={at: [""] for at in numbers},
            na_filter=lenient,
            skipinitialspace=b" " in data,
            low_memory=False,
            **(self._number_format() if numbers else {}),
        )
        columns = {at: np.ascontiguousarray(frame[at], types.get(at))[1:] for at in frame}
        if lenient and columns[spare].view(np.uint8).any():
            raise _UnusualError
        if any(np.isnan(columns[at]).any() for at in numbers) and b"nan" in data.lower():
            raise _UnusualError  # only an empty cell may stand for 1
        if b'"' in data and len(frame) != len(list(filter(None, data.split(b"\n")))):
            raise _UnusualError  # a quoted line break, or a stray quote
        if any(columns[position[role]].dtype != np.int64 for role in self.integers):
            raise _NotIntegersError
        return {role: columns[at] for role, at in position.items()}

    def _number_format(self) -> dict[str, Any]:
        """Before version 3.1, pandas may by default be off in the last bit of a long number."""
        import pandas as pd

        version = tuple(map(int, pd.__version__.split(".")[:2]))
        inexact = version < (3, 1) and self.widths["weight"] > _EXACT_DIGITS
        return {"decimal": self.decimal, **({"float_precision": "round_trip"} if inexact else {})}

    def _numbered(self, blocks: list[_Block], roles: Sequence[str], n_rows: int) -> Numbered:
        parts = [block.pop(roles[0]) for block in blocks]
        if roles[0] in self.integers:
            integers, codes = factorize_integers(parts)
            require_room(self.name, len(integers), BYTES_PER_LABEL // 3, roles[0])
            return integers, codes.reshape(n_rows, len(roles))
        cells, codes = factorize_bytes(parts)
        require_room(self.name, len(cells), BYTES_PER_LABEL, roles[0])
        if any(label_fault(cell) for cell in cells if cell or roles != ["end"]):
            raise _UnusualError
        labels, codes = numbered(cells, codes.reshape(n_rows, len(roles)))
        header = dict(enumerate(self.layout.header))
        if all(header.get(self.layout.position[role]) in labels for role in roles):
            raise _UnusualError  # perhaps the header comes again
        return labels, codes

    def _weights(self, parts: list[np.ndarray]) -> FloatArray:
        if not self.floats:
            cells, codes = factorize_bytes(parts)
            return weights(cells, self.given_decimal, lambda _, cause: _UnusualError(cause))[codes]
        weight = np.concatenate(parts)
        if np.isinf(weight).any():
            raise _UnusualError
        return weight


def _width_for(cells: Sequence[str]) -> int:
    """Whole 8-byte words, with room for the NUL which shows that nothing was cut off."""
    return 8 * (max(len(cell.encode()) for cell in cells) // 8 + 1)


def _whole_lines(data: bytes, first_line: int) -> Iterator[memoryview]:
    start = 0
    for _ in range(first_line - 1):
        start = data.index(b"\n", start) + 1
    while start < len(data):
        end = data.find(b"\n", start + BLOCK) + 1 or len(data)
        yield memoryview(data)[start:end]
        start = end


def _may_pad_integers(data: bytes, separator: str) -> bool:
    """Whether a cell starts as `007`, `+7` or `-0` do, which the parser would read as numbers."""
    codes = np.frombuffer(data, np.uint8)
    before, first, second = codes[:-2], codes[1:-1], codes[2:]
    padded = (first == ord("0")) & (second - np.uint8(ord("0")) < 10)
    if b"+" in data or b"-" in data:
        fraction = np.append(codes[3:] == ord("."), False)  # the weight -0.5
        padded |= (first == ord("+")) | ((first == ord("-")) & (second == ord("0")) & ~fraction)
    return bool((padded & ((before <= ord('"')) | (before == ord(separator)))).any())
