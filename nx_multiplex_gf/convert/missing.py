"""Cells that hold no weight: NaN, marks such as `n/a`, and the codes of a survey."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.numbers import number
from nx_multiplex_gf.core.errors import MultiplexError, warn

IF_NO_EDGE = "give missing='zero' if such a cell is no edge, or else a number in its place"
_MARKS = frozenset({"na", "n/a", "#n/a", "<na>", "nan", "null", "none", ".", "?", "-", "–", "—"})
_FEWEST_COLUMNS = 4


class Missing(NamedTuple):
    """The argument `missing`. NaN and the usual marks count beside any codes."""

    numbers: tuple[float, ...] = ()
    texts: frozenset[str] = frozenset()
    is_declined: bool = False
    """An empty list says that no number is a code."""

    @property
    def words(self) -> dict[str, float]:
        return dict.fromkeys(_MARKS | self.texts, 0.0)

    def zeroed(self, values: np.ndarray) -> np.ndarray:
        """A copy with 0 for each missing value."""
        codes = np.array(self.numbers, values.dtype if values.dtype.kind == "f" else float)
        return np.where(np.isnan(values) | np.isin(values, codes), values.dtype.type(0), values)


def checked_missing(missing: Any) -> Missing | None:
    if missing is None or (isinstance(missing, str) and missing == "zero"):
        return None if missing is None else Missing()
    if isinstance(missing, str | bytes | Mapping | bool) or not isinstance(
        missing, Iterable | Real
    ):
        raise MultiplexError(f"missing must be 'zero' or a list such as [9, 10], not {missing!r}")
    codes = list(missing) if isinstance(missing, Iterable) else [missing]
    for code in (code for code in codes if not isinstance(code, str | Real | None)):
        raise TypeError(f"a code in missing must be a number or text, not {code!r}")
    values = [number(code, ".") if isinstance(code, str) else code for code in codes]
    texts = frozenset(code.strip().casefold() for code in codes if isinstance(code, str))
    return Missing(tuple(float(x) for x in values if x is not None), texts, not codes)


def is_mark(cell: str) -> bool:
    return cell.strip().casefold() in _MARKS


def gaps_as_nan(cells: np.ndarray, missing: Missing | None) -> np.ndarray:
    """An array of objects with NaN for None, for pandas' NA, and for marks and codes in text."""
    words = (missing or Missing()).words

    def value(cell: Any) -> Any:
        is_gap = cell is None or type(cell).__name__ == "NAType"
        return (
            np.nan
            if is_gap or (isinstance(cell, str) and cell.strip().casefold() in words)
            else cell
        )

    return np.frompyfunc(value, 1, 1)(cells) if cells.ndim else cells


def without_missing(matrix: Any, layer: Hashable, missing: Missing | None) -> Any:
    """A sparse or dense matrix with 0 in its missing cells. It is checked for further codes."""
    if matrix.dtype.kind not in "iuf":
        return matrix
    if sp.issparse(matrix) and matrix.format not in ("csr", "csc", "coo"):
        matrix = matrix.tocsr()
    if missing is None:
        _warn_of_codes(matrix, layer, ())
        return matrix
    if not missing.is_declined:
        _warn_of_codes(_zeroed(matrix, Missing()), layer, missing.numbers)
    return _zeroed(matrix, missing)


def _zeroed(matrix: Any, missing: Missing) -> Any:
    if not sp.issparse(matrix):
        return missing.zeroed(matrix)
    matrix = matrix.copy()
    matrix.data = missing.zeroed(matrix.data)
    return matrix


def _warn_of_codes(matrix: Any, layer: Hashable, known: Sequence[float]) -> None:
    values, width = matrix.data if sp.issparse(matrix) else matrix, matrix.shape[1]
    extreme = max(float(values.max(initial=0)), float(values.min(initial=0)), key=abs)
    if width < _FEWEST_COLUMNS or not (abs(extreme) > 2 and extreme.is_integer()):
        return
    fills_a_row = np.count_nonzero(values == extreme) >= width - 1
    if fills_a_row and (codes := [code for code in _codes(matrix) if code not in known]):
        given = [int(code) if code % 1 == 0 else code for code in sorted([*known, *codes])]
        warn(
            f"layer {layer!r} has whole rows of {' and of '.join(f'{x:g}' for x in codes)}, which "
            f"are read as weights though they could mark missing answers; give missing={given}, "
            "or missing=[] if all is well"
        )


def _codes(matrix: Any) -> list[float]:
    """The largest values, if each fills a row and they stand apart from the other weights.

    A row's own cell may differ, and so may those in the columns of nodes that were absent.
    """
    entries = sp.coo_array(matrix, dtype=float)
    is_square = matrix.shape[0] == matrix.shape[1]
    counts = (entries.data != 0) & ((entries.row != entries.col) | (not is_square))
    row, data = entries.row[counts], entries.data[counts]
    values = sorted(np.unique(data).tolist(), key=abs, reverse=True)
    coded, found = np.zeros(matrix.shape[0]), []
    for at, value in enumerate(values[:-1]):
        own = np.bincount(row[data == value], minlength=len(coded))
        coded += own
        if not ((coded == matrix.shape[1] - is_square) & (own > 1)).any():
            break
        if abs(value) > abs(values[at + 1]) + 1:
            found = values[: at + 1]
    return sorted(found)
