"""Cells as weights and as attributes, and back."""

import math
import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from nx_multiplex_gf.convert.missing import IF_NO_EDGE, is_mark
from nx_multiplex_gf.convert.numbers import is_number, number, proven_decimal
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.types import FloatArray

_MISSING = ("", "NA", "NaN")
_NOT_FINITE = ("nan", "inf", "-inf", "Inf", "-Inf")


def weights(
    cells: Sequence[str],
    decimal: str | None,
    refuse: Callable[[int, str], MultiplexError],
    words: Mapping[str, float] = {},
) -> FloatArray:
    """The weights in `cells`, with NaN for an empty one. `refuse` makes a cell's error.

    `words` has the values of some texts, in lower case.
    """
    given = [words.get(cell.strip().casefold()) for cell in cells] if words else ()
    if any(value is not None for value in given):
        rest = ["" if value is not None else x for x, value in zip(cells, given, strict=True)]
        spelled = np.array(given, float)
        return np.where(np.isnan(spelled), weights(rest, decimal, refuse), spelled)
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
    if decimal is None and may_group_thousands(cells):
        cell = next(cell.strip() for cell in cells if "." in cell)
        warn(
            f"the weight {cell!r} is read as {number(cell, '.'):g}, and could be "
            f"{number(cell, ','):g}; say which with decimal='.' or decimal=','"
        )
    return values


def may_group_thousands(cells: Sequence[str]) -> bool:
    """Whether each point has three digits after it, and some cell has none, as 950 beside 1.200."""
    has_point = {"." in cell for cell in cells if cell.strip()}
    return len(has_point) == 2 and proven_decimal(cells) is None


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
    rule = IF_NO_EDGE if is_mark(cell) else "a weight must be a finite number"
    return f"the weight is {cell[:40]!r}; {rule}"
