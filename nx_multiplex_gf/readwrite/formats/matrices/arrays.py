"""NumPy's `.npy` and `.npz`, and SciPy's sparse `.npz`. Nothing is unpickled."""

import io
import math
import warnings
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.matrices.variables import (
    check_sparse,
    labels_in,
    layers_in,
    variables_graph,
)
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import Source, open_zip, parsing, require_room
from nx_multiplex_gf.readwrite.text.labels import typed


def read_npy(source: Source, request: Request) -> MultiplexGraph:
    array = _array(source.name, source.data)
    if not (matrices := layers_in(array, 0)):
        raise MultiplexError(
            f"{source.name} holds {array.dtype} values in the shape {array.shape}; it must hold "
            "numbers, as n × n, L × n × n or n × n × L; for rows of edges see from_edgelist"
        )
    return request.from_matrices(source.name, matrices, None, None)


def read_npz(source: Source, request: Request) -> MultiplexGraph:
    """One sparse matrix, one stack, or a matrix for each layer under its label."""
    with parsing(source.name, "npz"), open_zip(source) as archive:
        require_room(source.name, sum(member.file_size for member in archive.infolist()), 2)
        arrays = {
            name.removesuffix(".npy"): _array(f"{source.name}/{name}", archive.read(name))
            for name in archive.namelist()
            if request.key is None or name.removesuffix(".npy") in (request.key, "nodes", "layers")
        }
        if request.key is not None and request.key not in arrays:
            arrays = dict.fromkeys(
                (name.removesuffix(".npy") for name in archive.namelist()), np.zeros(0)
            )
        if {"format", "shape", "data"} <= set(arrays):
            return request.from_matrices(source.name, [_sparse(source, arrays)], None, None)
    found = {name: array for name, array in arrays.items() if layers_in(array, 0)}
    if len(found) < 2 or {array.ndim for array in found.values()} != {2}:
        return variables_graph(source.name, arrays, request, 0)
    matrices = list(found.values())
    nodes = labels_in(source.name, arrays, "nodes", len(matrices[0]))
    layers = labels_in(source.name, arrays, "layers", len(matrices))
    unnamed = list(found) == [f"arr_{at}" for at in range(len(found))]
    layers = layers or (None if unnamed else typed(list(found)))
    return request.from_matrices(source.name, matrices, nodes, layers)


def _array(name: str, data: bytes) -> np.ndarray:
    """NumPy takes the memory that the header states, before it looks whether the data are there."""
    stream, formats = io.BytesIO(data), np.lib.format
    with parsing(name, "npy"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of headers that Python 2 wrote
        is_first = formats.read_magic(stream) == (1, 0)
        read = formats.read_array_header_1_0 if is_first else formats.read_array_header_2_0
        shape, _, dtype = read(stream)
        if dtype.hasobject:
            raise MultiplexError(
                f"{name} holds pickled objects, which are never loaded, as they can run code; "
                "save arrays of numbers or text, or sparse matrices with scipy.sparse.save_npz"
            )
        if math.prod(shape) * max(dtype.itemsize, 1) > len(data) - stream.tell():
            raise ValueError("it ends too early")
        if len(data) - stream.tell() > math.prod(shape) * dtype.itemsize:
            raise ValueError("more follows its array")
        array = np.load(io.BytesIO(data), allow_pickle=False)
    return array.astype(dtype.newbyteorder("="), copy=False)


def _sparse(source: Source, arrays: dict[str, np.ndarray]) -> Any:
    require_room(source.name, int(arrays["shape"].max()), 8)
    matrix = sp.load_npz(io.BytesIO(source.data))
    check_sparse(matrix)
    return matrix
