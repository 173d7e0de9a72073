"""Large tables through the C parser of pandas.

It gives what `rows.collect` gives, or nothing: a table with anything unusual in it is left to
that slower reader, which can name the line.
"""

import io
import re
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

import numpy as np

from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.readwrite.text.columns import Layout
from nx_multiplex_gf.readwrite.text.decoding import Text
from nx_multiplex_gf.readwrite.text.dialect import BLANKS, records
from nx_multiplex_gf.readwrite.text.labels import clean, label_fault
from nx_multiplex_gf.readwrite.text.numbers import proven_decimal, weights
from nx_multiplex_gf.readwrite.text.rows import (
    LAYER_ROLES,
    NODE_ROLES,
    Numbered,
    Rows,
    collect,
    data_rows,
    has_marked_target,
    make_rows,
    numbered,
)

LARGE = 2_000_000
"""The bytes from which pandas repays the time of its import."""
_SAMPLE = 1000
_CHUNK_ROWS = 2**18
_SCAN_BYTES = 2**18
_EXACT_DIGITS = 15
_COMMENT = re.compile(rb"\n *(?:#+|--+|//+)(?: [^\n]*)?(?![^\n])")
_MARKED = re.compile(rb"\n *(?:[#%]|--|//|```)")


class _UnusualError(ValueError):
    """The table needs the slower reader."""


class _NotIntegersError(Exception):
    """A column that began with integers goes on with something else."""


def read_rows(text: Text, separator: str, layout: Layout, decimal: str | None) -> Rows:
    """The rows of a table of any size."""
    rows = read_in_bulk(text, separator, layout, decimal) if len(text.data) >= LARGE else None
    return rows or collect(text.name, records(text, separator), layout, decimal)


def read_in_bulk(text: Text, separator: str, layout: Layout, decimal: str | None) -> Rows | None:
    """The rows of a regular table, or None."""

    def data() -> Any:
        return data_rows(text.name, records(text, separator), layout)

    sample = list(islice(data(), _SAMPLE))
    if not sample:
        return None
    try:
        body, marked = _without_comments(text.data, sample[0][0])
        parser = _Parser(body, separator, layout, [cells for _, cells, _ in sample], decimal)
        nodes, layers, weight = parser.parse()
    except (ValueError, OverflowError):  # the errors of pandas too
        return None
    rows = make_rows(
        text.name, nodes, layers, weight, lambda row: next(islice(data(), row, None))[0]
    )
    return None if marked and (layout.has_ids or not has_marked_target(rows.table)) else rows


def _without_comments(data: bytes, first_line: int) -> tuple[io.BytesIO, bool]:
    """A stream at the first row, and whether a line still starts as a comment does."""
    stream = io.BytesIO(data)
    for _ in range(first_line - 1):
        stream.readline()
    start = stream.tell()
    # A search for one byte is many times faster than one for two.
    marks = (b"#", b"%", b"--", b"//", b"```")
    if not any(data.find(mark[:1], start) >= 0 and data.find(mark, start) >= 0 for mark in marks):
        return stream, False
    body = _COMMENT.sub(b"", b"\n" + data[start:])
    return io.BytesIO(body[1:]), _MARKED.search(body) is not None


class _Parser:
    """One table, read with the cheapest column types that lose nothing."""

    def __init__(
        self,
        body: io.BytesIO,
        separator: str,
        layout: Layout,
        sample: Sequence[list[str]],
        decimal: str | None,
    ) -> None:
        self.data, self.start = body.getvalue(), body.tell()
        self.separator, self.layout, self.decimal = separator, layout, decimal
        self.sample = {
            role: [cells[at] for cells in sample] for role, at in layout.position.items()
        }
        self.groups = [
            [role for role in roles if role in layout.position]
            for roles in (NODE_ROLES, LAYER_ROLES)
        ]

    def parse(self) -> tuple[Numbered, Numbered, FloatArray]:
        integers = [
            role for group in self.groups if self._begins_with_digits(group) for role in group
        ]
        if integers and _may_pad_integers(self.data, self.start, self.separator):
            integers = []
        try:
            columns = self._columns(integers)
        except _NotIntegersError:
            columns = self._columns([])
        n_rows = len(columns["source"])
        if self.data.find(b'"', self.start) >= 0 and n_rows != self._count_lines():
            raise _UnusualError  # a quoted line break, or a stray quote
        nodes, layers = (self._numbered(columns, group, n_rows) for group in self.groups)
        return (
            nodes,
            layers,
            self._weights(columns["weight"]) if "weight" in columns else np.ones(n_rows),
        )

    def _begins_with_digits(self, roles: Sequence[str]) -> bool:
        return all(cell.strip().isdigit() for role in roles for cell in self.sample[role])

    def _count_lines(self) -> int:
        blank = len(re.findall(rb"\n(?=\n)", memoryview(self.data)[self.start :]))
        return self.data.count(b"\n", self.start) + (not self.data.endswith(b"\n")) - blank

    def _settings(self, integers: Sequence[str]) -> dict[str, Any]:
        position, cells = self.layout.position, self.sample.get("weight", [])
        types: dict[int, Any] = {
            at: object for role, at in position.items() if role not in integers
        }
        decimal = self.decimal or proven_decimal(cells)
        mark = decimal or "."
        plain = re.compile(rf" *[0-9{mark}eE+-]* *")
        if cells and mark != self.separator and all(map(plain.fullmatch, cells)):
            types[position["weight"]] = float
        long = any(len(cell) > _EXACT_DIGITS or "e" in cell.lower() for cell in cells)
        return {
            "sep": r"\s+" if self.separator == BLANKS else self.separator,
            "dtype": types,
            "decimal": "." if mark == self.separator else mark,
            "na_values": {position["weight"]: [""]} if cells else {},
            **({"float_precision": "round_trip"} if long else {}),
        }

    def _columns(self, integers: Sequence[str]) -> dict[str, np.ndarray]:
        import pandas as pd

        stream = io.BytesIO(self.data)
        stream.seek(self.start)
        parts: dict[str, list[np.ndarray]] = {role: [] for role in self.layout.position}
        with pd.read_csv(
            stream,
            header=None,
            keep_default_na=False,
            skipinitialspace=True,
            low_memory=False,
            chunksize=_CHUNK_ROWS,
            **self._settings(integers),
        ) as chunks:
            for chunk in chunks:
                self._check_width(chunk)
                for role, at in self.layout.position.items():
                    parts[role].append(chunk[at].to_numpy())
                    if role in integers and parts[role][-1].dtype != np.int64:
                        raise _NotIntegersError
        return {role: np.concatenate(parts.pop(role)) for role in list(parts)}

    def _check_width(self, chunk: Any) -> None:
        if chunk.shape[1] <= max(self.layout.position.values()):
            raise _UnusualError
        if not (chunk.iloc[:, self.layout.width :].to_numpy() == "").all():
            raise _UnusualError

    def _numbered(
        self, columns: dict[str, np.ndarray], roles: Sequence[str], n_rows: int
    ) -> Numbered:
        import pandas as pd

        if not roles:
            return [], np.zeros((n_rows, 0), np.int32)
        codes, found = pd.factorize(np.column_stack([columns.pop(role) for role in roles]).ravel())
        codes, cells = codes.astype(np.int32).reshape(n_rows, len(roles)), found.tolist()
        if found.dtype != object:
            return cells, codes
        if codes.min() < 0 or any(map(label_fault, cells)) or self._repeats_header(roles, cells):
            raise _UnusualError
        return numbered(cells, codes)

    def _repeats_header(self, roles: Sequence[str], cells: Sequence[str]) -> bool:
        header: Mapping[int, str] = dict(enumerate(self.layout.header))
        names = {header.get(self.layout.position[role]) for role in roles}
        return "source" in roles and names <= set(map(clean, cells))

    def _weights(self, column: np.ndarray) -> FloatArray:
        import pandas as pd

        if column.dtype == object:
            codes, cells = pd.factorize(column)
            values = weights(cells.tolist(), self.decimal, _give_up)
            return np.append(values, 1.0)[codes]  # an empty cell has the code -1
        column[np.isnan(column)] = 1
        if column.min() < 0 or column.max() == np.inf:
            raise _UnusualError
        return column


def _give_up(position: int, cause: str) -> Any:
    return _UnusualError(cause)


def _may_pad_integers(data: bytes, start: int, separator: str) -> bool:
    """Whether a cell starts as `007`, `+7` or `-0` do, which the parser would read as numbers."""
    everything = np.frombuffer(data, np.uint8)
    if re.match(rb"0[0-9]|[+-]", data[start : start + 2]):
        return True
    signed = data.find(b"+", start) >= 0 or data.find(b"-", start) >= 0
    for begin in range(start, len(data), _SCAN_BYTES):
        block = everything[begin : begin + _SCAN_BYTES + 2]
        before, first, second = block[:-2], block[1:-1], block[2:]
        padded = (first == ord("0")) & (second - np.uint8(ord("0")) < 10)
        if signed:
            padded |= (first == ord("+")) | ((first == ord("-")) & (second == ord("0")))
        if (padded & ((before <= ord('"')) | (before == ord(separator)))).any():
            return True
    return False
