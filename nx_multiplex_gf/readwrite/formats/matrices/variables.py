"""Named arrays, as MATLAB and NumPy keep them: which are the layers, and which their labels."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.matrices import slices
from nx_multiplex_gf.convert.two_mode import TWO_MODES
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite.request import Request

ABOUT_LAYERS = ("nodes", "layers", "directed")


def variables_graph(
    file: str, variables: Mapping[str, Any], request: Request, usual_axis: int
) -> MultiplexGraph:
    """The graph of the one variable that holds layers, or of the one that `key` names."""
    found = {
        name: each
        for name, value in variables.items()
        if (each := layers_in(value, usual_axis, request.two_mode))
    }
    name = _chosen(file, found, variables, request.key)
    request.note(f"the layers are in the variable {name!r}")
    layers = labels_in(file, variables, "layers", len(found[name]))
    flags = flags_in(file, variables, len(found[name]))
    return layers_graph(file, found[name], variables, layers, flags, request)


def layers_graph(
    file: str,
    matrices: list[Any],
    variables: Mapping[str, Any],
    layers: list[Hashable] | None,
    flags: list[bool],
    request: Request,
) -> MultiplexGraph:
    n_nodes = sum(matrices[0].shape) if request.two_mode else matrices[0].shape[0]
    nodes = labels_in(file, variables, request.node or "nodes", n_nodes)
    if nodes is None and request.node is not None:
        raise MultiplexError(
            f"{file} has no list {request.node!r} of {n_nodes:,} distinct labels; its variables "
            f"are {listing(variables)}"
        )
    for name, value in variables.items() if nodes is None else ():
        if name not in ABOUT_LAYERS and _are_names(value, n_nodes):
            warn(
                f"{file} is read without {name!r}, which could label the nodes; give node={name!r}"
            )
    return request.from_matrices(file, matrices, nodes, layers, flags)


def flags_in(file: str, variables: Mapping[str, Any], count: int) -> list[bool]:
    """The variable `directed`, which is true or false for all layers, or for each."""
    value = variables.get("directed", np.zeros(1))
    is_plain = isinstance(value, np.ndarray) and value.dtype.kind in "biuf"
    if is_plain and value.size in (1, count) and np.isin(value, (0, 1)).all():
        return np.broadcast_to(value.ravel() == 1, count).tolist()
    if not layers_in(value, 0):
        warn(f"{file}: 'directed' is neither one flag nor {count:,} of them, so it is not read")
    return [False] * count


def layers_in(value: Any, usual_axis: int, two_mode: bool = False) -> list[Any]:
    """The layers that a variable holds: a cell array, a stack or one matrix."""

    def is_matrix(item: Any) -> bool:
        return getattr(item, "ndim", 0) == 2 and item.dtype.kind in "biufc"

    if is_matrix(value):
        return [value] if min(value.shape) > 1 and (two_mode or len(set(value.shape)) == 1) else []
    if not isinstance(value, np.ndarray) or not value.size:
        return []
    if value.dtype == object:
        cells = list(value.ravel(order="F"))
        square = all(map(is_matrix, cells)) and any(
            two_mode or c.shape[0] == c.shape[1] for c in cells
        )
        return cells if square else []
    is_stack = value.ndim == 3 and value.dtype.kind in "biuf"
    if is_stack and two_mode:
        return list(np.moveaxis(value, usual_axis, 0))
    return slices(value, usual_axis) if is_stack and value.shape[1] in value.shape[::2] else []


def labels_in(
    file: str, variables: Mapping[str, Any], name: str, count: int
) -> list[Hashable] | None:
    """The labels in a variable, if it is a list of as many distinct texts or whole numbers."""
    value = variables.get(name)
    if not isinstance(value, np.ndarray):
        return None
    labels = _plain_values(value) if value.size == count else []
    if all(isinstance(label, str | int) for label in labels) and len(set(labels)) == count:
        return labels
    if name in ABOUT_LAYERS and value.dtype.kind in "OSU" and not layers_in(value, 0):
        warn(
            f"{file}: {name!r} is no list of {count:,} distinct labels, so the {name} count from 0"
        )
    return None


def check_sparse(matrix: Any) -> None:
    """SciPy's compiled code trusts the indices of a sparse matrix."""
    if sp.issparse(matrix) and hasattr(matrix, "indptr"):
        matrix.check_format(full_check=True)
        if (np.diff(matrix.indptr) < 0).any():  # which SciPy overlooks if the last pointer is 0
            raise ValueError("the columns of a sparse matrix overlap")


def _are_names(value: Any, count: int) -> bool:
    if not isinstance(value, np.ndarray) or value.size != count or value.dtype.kind not in "OSU":
        return False
    return len({label for label in _plain_values(value) if isinstance(label, str)}) == count


def _plain_values(value: np.ndarray) -> list[Any]:
    if value.dtype.kind == "S":
        value = np.char.decode(value, "utf-8", "replace")
    labels = (value.astype(str) if value.dtype.kind == "M" else value).ravel().tolist()
    if value.dtype == object:
        labels = [
            cell.item() if np.shape(cell) in ((), (1,), (1, 1)) and hasattr(cell, "item") else None
            for cell in labels
        ]
    elif value.dtype.kind == "U":  # a character matrix is padded with blanks
        labels = [label.rstrip() for label in labels]
    return [int(each) if isinstance(each, float) and each.is_integer() else each for each in labels]


def _chosen(
    file: str, found: dict[str, list[Any]], variables: Mapping[str, Any], key: str | None
) -> str:
    if key is not None and key in found:
        return key
    if key is not None or not found:
        raise MultiplexError(
            f"{file} has no cell array or stack of square matrices"
            f"{f' named {key!r}' if key else ''}; its variables are "
            f"{listing(variables) or 'none'}; {TWO_MODES}"
        )
    names = [name for name in found if len(found[name]) > 1] or list(found)
    names = [name for name in names if name not in ABOUT_LAYERS] or names
    if len(names) > 1:
        raise MultiplexError(f"{file} has matrices in {listing(names)}; choose one with key=")
    size = found[names[0]][0].shape
    if others := [
        x for x in found if x not in (*names, *ABOUT_LAYERS) and found[x][0].shape == size
    ]:
        warn(
            f"{file} is read from {names[0]!r}, without the matrix in {listing(others)}; "
            "choose with key="
        )
    return names[0]
