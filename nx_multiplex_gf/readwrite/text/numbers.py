"""Numbers as people write them: with a decimal point or comma, and with grouped thousands."""

import math
import re
import unicodedata
from collections.abc import Callable, Sequence

import numpy as np

from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.types import FloatArray


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    digits = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+)"
    return re.compile(
        rf"[+-]?(?:{digits}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)([eE][+-]?[0-9]+)?"
    )


_PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_TO_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_MISSING = ("", "NA", "NaN")
_NOT_FINITE = ("nan", "inf", "-inf", "Inf", "-Inf")


def number(cell: str, decimal: str) -> float | None:
    """The value of a cell under one decimal mark, if it has any."""
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    cell = cell.strip()
    return float(cell.translate(_TO_PLAIN[decimal])) if _PATTERNS[decimal].fullmatch(cell) else None


def is_number(cell: str) -> bool:
    return number(cell, ".") is not None or number(cell, ",") is not None


def proven_decimal(cells: Sequence[str]) -> str | None:
    """The decimal mark of the first cell that can be read in one way only."""
    for cell in cells:
        if "." in cell or "," in cell:
            point, comma = number(cell, "."), number(cell, ",")
            if (point is None) != (comma is None):
                return "." if comma is None else ","
    return None


def weights(
    cells: Sequence[str], decimal: str | None, refuse: Callable[[int, str], MultiplexError]
) -> FloatArray:
    """The weights in `cells`, with NaN for an empty one. `refuse` makes a cell's error."""
    decimal = decimal or proven_decimal(cells)
    values = np.full(len(cells), np.nan)
    for position, cell in enumerate(map(str.strip, cells)):
        if not cell:
            continue
        value = number(cell, decimal or ".")
        if value is None or not math.isfinite(value):
            raise refuse(position, _cause(cell, decimal, value))
        if decimal is None and "," in cell:
            raise refuse(
                position,
                f"the weight {cell!r} could be {value:g} or {number(cell, ','):g}; "
                "say which with decimal='.' or decimal=','",
            )
        values[position] = value
    return values


def attribute_values(cells: Sequence[str]) -> list[object]:
    """One column of attributes: numbers if it holds nothing else, and None for an empty cell."""
    given = [cell for cell in cells if cell not in _MISSING]
    for kind, pattern in ((int, r"0|-?[1-9][0-9]{0,17}"), (float, r"(?!0[0-9])[-+0-9.eE]+")):
        special = _NOT_FINITE if kind is float else ()
        if given and all(
            cell in special or (re.fullmatch(pattern, cell) and number(cell, ".") is not None)
            for cell in given
        ):
            return [None if cell in _MISSING else kind(cell) for cell in cells]
    return [cell or None for cell in cells]


def weight_cells(values: FloatArray) -> list[str]:
    """The shortest text that reads back as each value."""
    return [repr(value).removesuffix(".0") for value in values.tolist()]


def _cause(cell: str, decimal: str | None, value: float | None) -> str:
    if value is None and is_number(cell):
        return f"the weight {cell!r} does not fit the file's decimal mark {decimal!r}; use one mark"
    return f"the weight is {cell[:40]!r}; a weight must be a finite number"
