"""NumPy's `.npy` and `.npz`, and SciPy's sparse `.npz`. Nothing is unpickled."""

import io
import math
import warnings
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.two_mode import TWO_MODES
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.formats.matrices.variables import (
    ABOUT_LAYERS,
    check_sparse,
    flags_in,
    labels_in,
    layers_graph,
    layers_in,
    variables_graph,
)
from nx_multiplex_gf.readwrite.request import Request
from nx_multiplex_gf.readwrite.source import Source, open_zip, parsing, require_room
from nx_multiplex_gf.readwrite.text.labels import typed


def read_npy(source: Source, request: Request) -> MultiplexGraph:
    array = _array(source.name, source.data)
    if not (matrices := layers_in(array, 0, request.two_mode)):
        raise MultiplexError(
            f"{source.name} holds {array.dtype} values in the shape {array.shape}; it must hold "
            "numbers, as n × n, L × n × n or n × n × L; for rows of edges see from_edgelist; "
            + TWO_MODES
        )
    return request.from_matrices(source.name, matrices, None, None)


def read_npz(source: Source, request: Request) -> MultiplexGraph:
    """One sparse matrix, one stack, or a matrix for each layer under its label."""
    with parsing(source.name, "npz"), open_zip(source) as archive:
        require_room(
            source.name, sum(member.file_size for member in archive.infolist()), 2, "arrays"
        )
        members = {name.removesuffix(".npy"): name for name in archive.namelist()}
        if request.key is not None and request.key not in members:
            raise MultiplexError(
                f"{source.name} has no array named {request.key!r}; it has {listing(members)}"
            )
        arrays = {
            name: _array(f"{source.name}/{member}", archive.read(member))
            for name, member in members.items()
            if request.key in (None, name) or name in (*ABOUT_LAYERS, request.node)
        }
        if {"format", "shape", "data"} <= set(arrays):
            layers, flags = (
                labels_in(source.name, arrays, "layers", 1),
                flags_in(source.name, arrays, 1),
            )
            return layers_graph(
                source.name, [_sparse(source, arrays)], arrays, layers, flags, request
            )
        shapes = {name: _header(archive.open(member))[0] for name, member in members.items()}
    fit = {
        name: shape
        for name, shape in shapes.items()
        if len(shape) > 1 and min(shape[-2:]) > 1 and (request.two_mode or shape[1] in shape[::2])
    }
    names = [name for name in fit if name not in ABOUT_LAYERS or name == request.key]
    if (
        len(names) < 2
        or {len(fit[name]) for name in names} != {2}
        or request.key not in (None, *names)
    ):
        return variables_graph(source.name, arrays, request, 0)
    return _graph_by_name(source.name, names, arrays, request)


def _graph_by_name(
    file: str, names: list[str], arrays: dict[str, np.ndarray], request: Request
) -> MultiplexGraph:
    """A matrix for each layer. `layers` puts their names in order, or else gives them new ones."""
    layers = labels_in(file, arrays, "layers", len(names))
    texts = list(map(str, layers or ()))
    if set(texts) == set(names):
        names = texts
    elif any(text in names and text != name for text, name in zip(texts, names, strict=False)):
        warn(
            f"{file}: 'layers' has {listing(texts)}, but the matrices keep their names, "
            f"{listing(names)}"
        )
        layers = None
    flags = flags_in(file, arrays, len(names))
    if request.key is not None:
        at = names.index(request.key)
        names, layers, flags = [request.key], layers and [layers[at]], [flags[at]]
    elif layers is None and names != [f"arr_{at}" for at in range(len(names))]:
        layers = typed(names)
    return layers_graph(file, [arrays[name] for name in names], arrays, layers, flags, request)


def _header(stream: Any) -> tuple[tuple[int, ...], np.dtype]:
    formats = np.lib.format
    with warnings.catch_warnings(action="ignore"):  # of headers that Python 2 wrote
        is_first = formats.read_magic(stream) == (1, 0)
        read = formats.read_array_header_1_0 if is_first else formats.read_array_header_2_0
        shape, _, dtype = read(stream)
    return shape, dtype


def _array(name: str, data: bytes) -> np.ndarray:
    """NumPy takes the memory that the header states, before it looks whether the data are there."""
    stream = io.BytesIO(data)
    with parsing(name, "npy"), warnings.catch_warnings(action="ignore"):
        shape, dtype = _header(stream)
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
    require_room(source.name, int(arrays["shape"].max()), 8, "pointers")
    matrix = sp.load_npz(io.BytesIO(source.data))
    check_sparse(matrix)
    return matrix
