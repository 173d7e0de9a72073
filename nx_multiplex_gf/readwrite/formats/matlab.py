"""MATLAB files with a cell array of adjacency matrices, as GenLouvain takes them."""

import io
import struct
import warnings
import zlib
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.request import Request, layer_name
from nx_multiplex_gf.readwrite.source import Source, parsing
from nx_multiplex_gf.readwrite.text.labels import all_integers, cannot_hold

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_DATA_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CELL, _CHAR, _SPARSE, _LAST_NUMERIC = 1, 4, 5, 15
_COMPLEX = 0x800


def read_mat(source: Source, request: Request) -> MultiplexGraph:
    """Labels come from the variables `nodes` and `layers`, where the file has them."""
    variables = _load(source)
    found = {name: each for name, value in variables.items() if (each := _matrices(value))}
    name = _chosen(source.name, found, variables, request.key)
    matrices = found[name]
    with parsing(source.name, "MATLAB"):
        for matrix in filter(sp.issparse, matrices):
            _check_sparse(matrix)
        nodes = _labels(variables.get("nodes"), matrices[0].shape[0])
        layers = _labels(variables.get("layers"), len(matrices))
    if layers is None and request.one_layer and len(matrices) == 1:
        layers = [layer_name(source.name)]
    options = request.options._asdict()
    return MultiplexGraph.from_matrices(matrices, nodes=nodes, layers=layers, **options)


def write_mat(graph: MultiplexGraph, path: Path) -> dict[Path, Iterator[bytes]]:
    import scipy.io

    supra = graph._supra
    for pair in np.flatnonzero(supra.degree == 0)[: int(not graph.aligned)]:
        raise MultiplexError(
            f"the format cannot hold the pair {graph.node_layers[pair]!r}, as a matrix does not "
            "tell an isolated node from an absent one; write .mpx, .edges or .csv"
        )
    content = {
        "A": _cell_array([sp.csc_matrix(matrix) for matrix in graph.to_matrices()]),
        "nodes": _label_array(graph.nodes, "node"),
        "layers": _label_array(graph.layers, "layer"),
    }
    stream = io.BytesIO()
    scipy.io.savemat(stream, content, do_compression=True, oned_as="column")
    return {path: iter([stream.getvalue()])}


def _load(source: Source) -> dict[str, Any]:
    import scipy.io

    if source.data.startswith((b"MATLAB 7.3", b"\x89HDF", b"# Created by Octave")):
        raise MultiplexError(
            f"{source.name} is in a format that SciPy cannot read; save it with the option -v7"
        )
    with parsing(source.name, "MATLAB"), warnings.catch_warnings():
        warnings.simplefilter("error")  # SciPy warns of a variable that it cannot read
        warnings.simplefilter("ignore", DeprecationWarning)
        order = {b"IM": "<", b"MI": ">"}.get(source.data[_HEADER_BYTES - 2 : _HEADER_BYTES])
        if order is None:
            raise ValueError("it lacks the header of versions 5 to 7")
        _check_elements(memoryview(source.data)[_HEADER_BYTES:], order)
        content = scipy.io.loadmat(io.BytesIO(source.data))
    return {name: value for name, value in content.items() if not name.startswith("__")}


def _check_elements(data: memoryview, order: str) -> list[tuple[int, memoryview]]:
    """Walk the tags, which SciPy trusts: a damaged one can crash the interpreter."""
    elements = []
    while len(data):
        kind, size = struct.unpack_from(f"{order}II", data)
        if kind >> 16:  # a small element, whose data lies in its tag
            kind, body, end = kind & 0xFFFF, data[4 : 4 + (kind >> 16)], 8
        else:
            body, end = data[8 : 8 + size], 8 + size + (-size % 8) * (kind != _COMPRESSED)
            if len(body) < size:
                raise ValueError("it ends too early")
        if kind == _COMPRESSED:
            _check_elements(memoryview(zlib.decompress(body)), order)
        elif kind == _MATRIX:
            _check_matrix(_check_elements(body, order), order)
        elif kind not in _DATA_TYPES:
            raise ValueError(f"there is no data type {kind}")
        elements.append((kind, body))
        data = data[end:]
    return elements


def _check_matrix(elements: list[tuple[int, memoryview]], order: str) -> None:
    """An array must have as many parts as its class and its shape promise."""
    if not elements:
        return
    flags = struct.unpack_from(f"{order}I", elements[0][1])[0]
    kind, n_parts = flags & 0xFF, len(elements) - 3  # after the flags, the shape and the name
    if kind > _LAST_NUMERIC:
        return
    if kind >= _CHAR and not _DATA_TYPES.issuperset(part for part, _ in elements):
        raise ValueError("an array holds something other than numbers")
    shape = np.frombuffer(elements[1][1], f"{order}i4").astype(float)
    if kind == _CELL:
        expected = shape.prod()
    elif kind >= _CHAR:
        expected = (3 if kind == _SPARSE else 1) + bool(flags & _COMPLEX)
    else:
        expected = max(n_parts, 2)
    if n_parts != expected or len(shape) < 2 or shape.min() < 0:
        raise ValueError("an array lacks parts")
    size = shape.sum() if kind == _SPARSE else shape.prod()
    require_memory(8 * size, "an array of this file", "check that the file is whole")


def _check_sparse(matrix: Any) -> None:
    matrix.check_format(full_check=True)
    if (np.diff(matrix.indptr) < 0).any():  # which SciPy overlooks if the last pointer is 0
        raise ValueError("the columns of a sparse matrix overlap")


def _matrices(value: Any) -> list[Any]:
    """The layers that a variable holds: a cell array, a stack or one square matrix."""

    def is_matrix(item: Any) -> bool:
        return getattr(item, "ndim", 0) == 2 and item.dtype.kind in "biufc"

    if is_matrix(value):
        return [value] if value.shape[0] == value.shape[1] > 1 else []
    if not isinstance(value, np.ndarray):
        return []
    if value.dtype == object:
        cells = list(value.ravel(order="F"))
        square = all(map(is_matrix, cells)) and any(c.shape[0] == c.shape[1] for c in cells)
        return cells if square else []
    if value.ndim == 3 and value.dtype.kind in "biuf":
        if value.shape[0] == value.shape[1]:
            return list(np.moveaxis(value, 2, 0))
        return list(value) if value.shape[1] == value.shape[2] else []
    return []


def _chosen(
    file: str, found: dict[str, list[Any]], variables: dict[str, Any], key: str | None
) -> str:
    if key is not None and key in found:
        return key
    if key is not None or not found:
        raise MultiplexError(
            f"{file} has no cell array of square matrices{f' named {key!r}' if key else ''}; "
            f"its variables are {listing(variables) or 'none'}"
        )
    names = [name for name in found if len(found[name]) > 1] or list(found)
    names = [name for name in names if name not in ("nodes", "layers")] or names
    if len(names) > 1:
        raise MultiplexError(f"{file} has matrices in {listing(names)}; choose one with key=")
    return names[0]


def _labels(value: Any, count: int) -> list[Hashable] | None:
    """The labels in a variable, if it is a list of as many distinct texts or whole numbers."""
    if not isinstance(value, np.ndarray) or value.size != count:
        return None
    labels = value.ravel().tolist()
    if value.dtype == object:
        labels = [cell.item() if getattr(cell, "size", 0) == 1 else None for cell in labels]
    elif value.dtype.kind == "U":  # a character matrix is padded with blanks
        labels = [label.rstrip() for label in labels]
    labels = [
        int(each) if isinstance(each, float) and each.is_integer() else each for each in labels
    ]
    if all(isinstance(label, str | int) for label in labels) and len(set(labels)) == count:
        return labels
    return None


def _cell_array(items: Sequence[Any]) -> np.ndarray:
    return np.fromiter(items, object, len(items)).reshape(-1, 1)


def _label_array(labels: Sequence[Any], noun: str) -> np.ndarray:
    for label in labels:
        is_text = isinstance(label, str) and label.strip() and label.isprintable()
        if not (is_text or (all_integers([label]) and abs(int(label)) < 2**63)):
            raise cannot_hold(noun, label, "a label must be printable text or a 64-bit integer")
    if all_integers(labels):
        return np.array(labels, np.int64)
    return _cell_array([label if isinstance(label, str) else np.int64(label) for label in labels])
