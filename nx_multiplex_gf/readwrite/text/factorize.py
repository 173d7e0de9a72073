"""Numbering millions of cells by first appearance, without a Python object for each.

`pandas.factorize` does the hashing, but needs objects for text: reading a million rows as strings
takes longer than our whole `read`.
"""

from collections.abc import Sequence

import numpy as np

from nx_multiplex_gf.core.types import IntArray

_ODD = np.uint64(0x9E3779B97F4A7C15)


def factorize_integers(parts: Sequence[IntArray]) -> tuple[list[int], IntArray]:
    """The distinct values, and the position of each value among them."""
    import pandas as pd

    parts = [part for part in parts if len(part)]
    top = max(int(part.max()) for part in parts)
    if top > 4 * sum(map(len, parts)) or min(part.min() for part in parts) < 0:
        codes, values = pd.factorize(np.concatenate(parts))
        return values.tolist(), codes.astype(np.int32)
    # Ids are dense as a rule, and a plain table is several times faster than hashing.
    position, coded = np.full(top + 1, -1, np.int32), []
    found: list[int] = []
    for part in parts:
        codes = position.take(part)
        unseen = np.flatnonzero(codes < 0)
        new = pd.unique(part[unseen])
        position[new] = np.arange(len(found), len(found) + len(new))
        codes[unseen] = position[part[unseen]]
        found += new.tolist()
        coded.append(codes)
    return found, np.concatenate(coded)


def factorize_bytes(parts: Sequence[np.ndarray]) -> tuple[list[str], IntArray]:
    """The same for arrays of UTF-8 whose widths are multiples of eight bytes."""
    import pandas as pd

    codes, hashes = pd.factorize(np.concatenate([_hashes(part) for part in parts]))
    codes = codes.astype(np.int32)
    by_part = np.split(codes, np.cumsum([len(part) for part in parts])[:-1])
    cells = np.zeros(len(hashes), np.result_type(*{part.dtype for part in parts}))
    n_seen = 0
    for part, some in zip(parts, by_part, strict=True):
        new = some >= n_seen
        cells[some[new]] = part[new]
        n_seen = max(n_seen, some.max(initial=-1) + 1)
        if not np.array_equal(_words(cells[some]), _words(part.astype(cells.dtype, copy=False))):
            raise ValueError("two cells have one hash")
    return [cell.decode() for cell in cells.tolist()], codes


def _words(cells: np.ndarray) -> np.ndarray:
    return cells.view(np.uint64).reshape(len(cells), cells.itemsize // 8)


def _hashes(cells: np.ndarray) -> np.ndarray:
    """From the last word to the first, so that padding changes nothing."""
    hashes = np.zeros(len(cells), np.uint64)
    for word in _words(cells).T[::-1]:
        hashes ^= word
        hashes *= _ODD
        hashes ^= hashes >> np.uint64(32)
    return hashes
