"""Matrix Market. SciPy parses it, but takes `1,5` for 1 and passes over the rest of a row."""

import inspect
import io
import re

import numpy as np

from nx_multiplex_gf.convert.two_mode import TWO_MODES
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import Source, fault, parsing, require_room
from nx_multiplex_gf.readwrite.text.decoding import Text

BANNER = re.compile(rb"(?i)\s*%%?MatrixMarket")
_HEADER = re.compile(
    BANNER.pattern
    + rb"[ \t]+matrix[ \t]+(coordinate|array)[ \t]+(real|double|(?:unsigned-)?integer|pattern)"
    rb"[ \t]+(general|(?:skew-)?symmetric)[ \t]*\n(?:[ \t]*(?:%.*)?\n)*+"
    rb"[ \t]*(\d{1,18})[ \t]+(\d{1,18})(?:[ \t]+(\d{1,18}))?[ \t]*(?:\n|\Z)"
)
_REAL = rb"-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_VALUES = {b"real": [_REAL], b"double": [_REAL], b"integer": [rb"-?\d+"], b"pattern": []}
_VALUES[b"unsigned-integer"] = [rb"\d+"]
_BYTES_PER_ENTRY = 40


def read_market(source: Source, request: Request) -> MultiplexGraph:
    import scipy.io

    text = request.text(source)
    header = _HEADER.match(text.data)
    if header is None or (header[1].lower() == b"array") != (header[6] is None):
        raise MultiplexError(
            f"{text.name} must start as '%%MatrixMarket matrix coordinate real symmetric' does, "
            "with real, integer or pattern values, general or symmetric, and then give its size"
        )
    form, field, symmetry = (word.lower() for word in header.groups()[:3])
    size = [int(count) for count in header.groups()[3:] if count]
    if not all(size[:2]) or (
        size[0] != size[1] and not (request.two_mode and symmetry == b"general")
    ):
        raise MultiplexError(
            f"{text.name} is {size[0]} × {size[1]}; a layer is a square matrix; {TWO_MODES}"
        )
    cells = [rb"\d+", rb"\d+"] * (form == b"coordinate") + _VALUES[field]
    rows = _checked_rows(text, header.end(), cells)
    triangle = size[0] * (size[0] + (1 if symmetry == b"symmetric" else -1)) // 2
    n_stated = size[2] if size[2:] else size[0] * size[1] if symmetry == b"general" else triangle
    if (n_rows := rows.count(b"\n")) != n_stated:
        raise MultiplexError(f"{text.name} has {n_rows:,} entries, and states {n_stated:,}")
    require_room(text.name, n_rows, _BYTES_PER_ENTRY, "entries")
    field = b"pattern" if field == b"pattern" else b"real"  # no integer can then overflow
    banner = b" ".join([b"%%MatrixMarket matrix", form, field, symmetry])
    plain = b"\n".join([banner, " ".join(map(str, size)).encode(), rows])
    has_choice = "spmatrix" in inspect.signature(scipy.io.mmread).parameters  # from SciPy 1.15
    as_array = {"spmatrix": False} if has_choice else {}
    with parsing(text.name, "Matrix Market"):
        matrix = scipy.io.mmread(io.BytesIO(plain), **as_array)
    if form == b"coordinate" and symmetry != b"general":
        _refuse_both_triangles(text.name, matrix.row.astype(np.int64) * size[0] + matrix.col)
    return request.from_matrices(text.name, [matrix], None, None, symmetry == b"skew-symmetric")


def _checked_rows(text: Text, start: int, cells: list[bytes]) -> bytes:
    """The rows of entries, without comments and empty lines."""
    row = rb"[ \t]+".join(cells)
    if odd := re.compile(rb"(?m)^(?![ \t]*(?:%%.*|%b[ \t]*)?$).*" % row).search(text.data, start):
        cause = f"{odd[0].decode()[:40]!r} is not {len(cells)} plain numbers with blanks between"
        line = text.data.count(b"\n", 0, odd.start()) + 1
        raise fault(text.name, line, f"{cause}, as the first line promises")
    return re.sub(rb"(?m)^[ \t]*(?:%.*)?\n", b"", text.data[start:] + b"\n")


def _refuse_both_triangles(name: str, entries: np.ndarray) -> None:
    if not np.diff(np.sort(entries)).all():
        raise MultiplexError(
            f"{name} says 'symmetric' and has an entry twice, which would double its weight; "
            "keep one triangle, or write 'general' in the first line"
        )
