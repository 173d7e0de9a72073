"""From the neighbour graphs of an AnnData or a MuData. Neither library is imported."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_multiplex_gf.convert.plain import type_name
from nx_multiplex_gf.convert.record import MultiplexRecord, from_table
from nx_multiplex_gf.core.assemble import EdgeTable, Options
from nx_multiplex_gf.core.checks import listing
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.types import IntArray

_USUAL_KEY = "connectivities"
_IN_EACH = "run obs_names_make_unique() on each modality that repeats them, and then data.update()"
_AS_SAMPLES = (
    "with axis=1 each sample has its own cells, so run `for name, sample in data.mod.items(): "
    "sample.obs_names = name + ':' + sample.obs_names`, and then data.update()"
)
_ROUNDING = 16 * float(np.finfo(np.float32).eps)
"""scanpy computes its weights in single precision."""


class _Source(NamedTuple):
    """Where a layer is kept."""

    layer: Hashable
    owner: Any
    owner_name: str
    """How a message spells the owner."""
    key: str


def from_anndata(data: Any, graphs: Any, options: Options) -> MultiplexRecord:
    """See `MultiplexGraph.from_anndata`."""
    require_cells(data)
    find = _in_modalities if hasattr(data, "mod") else _in_obsp
    sources = list(find(data, graphs))
    _check_layers([source.layer for source in sources])
    for source in sources:
        _check_names(source, data)
    cells = [_positions(source, data) for source in sources]
    return from_table(_table(data.obs_names.tolist(), sources, cells), options)


def require_cells(data: Any) -> None:
    if not (hasattr(data, "obsp") and hasattr(data, "obs_names")):
        raise TypeError(
            f"data must be an AnnData or a MuData, not {type_name(data)}; for other input see "
            "find_partition and MultiplexGraph.from_matrices"
        )


def graphs_by_neighbors_key(data: Any, graphs: Any, neighbors_key: Any) -> Any:
    """`graphs` for what `scanpy.pp.neighbors(key_added=neighbors_key)` left, as `uns` names it."""
    if not isinstance(neighbors_key, str):
        raise TypeError(f"neighbors_key must be a string, not {neighbors_key!r}")
    modalities = getattr(data, "mod", {})
    if isinstance(graphs, Mapping) or not (modalities or graphs is None):
        raise MultiplexError("graphs and neighbors_key both name keys of obsp; give only one")
    if graphs is None and not any(neighbors_key in each.uns for each in modalities.values()):
        return [_key_in_uns(data, "data", neighbors_key)]
    return {
        name: _key_in_uns(modalities[name], f"data.mod[{name!r}]", neighbors_key)
        if name in modalities
        else name
        for name in _names(modalities if graphs is None else graphs)
    }


def _key_in_uns(owner: Any, owner_name: str, neighbors_key: str) -> str:
    if not isinstance(about := owner.uns.get(neighbors_key), Mapping):
        raise MultiplexError(
            f"{owner_name} has no uns[{neighbors_key!r}]; run "
            f"scanpy.pp.neighbors({owner_name}, key_added={neighbors_key!r})"
        )
    return str(about.get("connectivities_key", _USUAL_KEY))


def _in_obsp(data: Any, graphs: Any) -> Iterator[_Source]:
    if isinstance(graphs, Mapping):
        named = list(graphs.items())
    else:
        named = [(key, key) for key in _names(_USUAL_KEY if graphs is None else graphs)]
    for layer, key in named:
        if not isinstance(key, str):
            raise TypeError(f"graphs[{layer!r}] must be a key of obsp, not {type_name(key)}")
        yield _Source(layer, data, "data", key)


def _in_modalities(data: Any, graphs: Any) -> Iterator[_Source]:
    if isinstance(graphs, Mapping):
        named = list(graphs.items())
    else:
        named = [(name, _USUAL_KEY) for name in _names(data.mod if graphs is None else graphs)]
    for name, given in named:
        own = given if isinstance(graphs, Mapping) else name
        if name not in data.mod and isinstance(own, str) and own in data.obsp:
            yield _Source(name, data, "data", own)
            continue
        if name not in data.mod:
            joint = f", and data.obsp has {listing(data.obsp)}" * bool(len(data.obsp))
            raise MultiplexError(
                f"graphs names {name!r}, but the modalities are {listing(data.mod)}{joint}; to "
                "pick keys of their obsp, give graphs={modality: key}"
            )
        if not (keys := _names(given)):
            raise MultiplexError(f"graphs[{name!r}] is empty; give a key of obsp, or leave it out")
        for key in keys:
            layer = name if len(keys) == 1 else f"{name}:{key}"
            yield _Source(layer, data.mod[name], f"data.mod[{name!r}]", key)


def _names(given: Any) -> list[str]:
    """One name or several, as a list. A plain set is sorted, as its order differs by process."""
    is_list = isinstance(given, Iterable) and not isinstance(given, str) and not sp.issparse(given)
    names = list(given) if is_list else [given]
    for name in names:
        if not isinstance(name, str):
            raise TypeError(
                f"graphs must hold names, not {type_name(name)}; put a matrix in obsp, and give "
                "its key"
            )
    return sorted(names) if isinstance(given, set | frozenset) else list(map(str, names))


def _check_layers(layers: list[Hashable]) -> None:
    if not layers:
        raise MultiplexError("there is no graph to read; name at least one in graphs")
    if repeated := {layer for layer in layers if layers.count(layer) > 1}:
        raise MultiplexError(f"graphs names {listing(repeated)} more than once")


def _check_names(source: _Source, data: Any) -> None:
    names = source.owner.obs_names
    if not names.is_unique:
        update = "" if source.owner is data else ", and then data.update()"
        raise MultiplexError(
            f"cells go by name, and {source.owner_name} has more than one named "
            f"{listing(names[names.duplicated()].unique().tolist(), 3)}; "
            f"run {source.owner_name}.obs_names_make_unique(){update}"
        )


def _positions(source: _Source, data: Any) -> IntArray:
    """Where the owner's cells are in `data`."""
    names = source.owner.obs_names
    if not data.obs_names.is_unique:
        raise MultiplexError(
            "cells go by name, and data.obs_names repeats some; "
            + (_AS_SAMPLES if data.axis == 1 else _IN_EACH)
        )
    positions = data.obs_names.get_indexer(names)
    if (positions < 0).any():
        raise MultiplexError(
            f"{source.owner_name} has cells that data.obs_names lacks, such as "
            f"{names[positions < 0][0]!r}; run data.update()"
        )
    return positions.astype(np.int32)


def _table(names: list[str], sources: list[_Source], cells: list[IntArray]) -> EdgeTable:
    edges, is_directed = zip(*(_edges(_matrix(source)) for source in sources), strict=True)
    numbers = np.arange(len(sources), dtype=np.int32)
    return EdgeTable(
        nodes=names,
        layers=[source.layer for source in sources],
        source=np.concatenate([own[each.row] for own, each in zip(cells, edges, strict=True)]),
        target=np.concatenate([own[each.col] for own, each in zip(cells, edges, strict=True)]),
        layer=numbers.repeat([each.nnz for each in edges]),
        weight=np.concatenate([each.data for each in edges]),
        directed=np.flatnonzero(is_directed).tolist(),
        listed_node=np.concatenate(cells),
        listed_layer=numbers.repeat([len(own) for own in cells]),
        declared_nodes=True,
    )


def _matrix(source: _Source) -> sp.csr_array:
    """A copy of the source's matrix, which may be sparse, dense, on disk or a Dask array."""
    if source.key not in source.owner.obsp:
        raise _no_graph(source)
    place, matrix = f"{source.owner_name}.obsp[{source.key!r}]", source.owner.obsp[source.key]
    if source.key.endswith("distances"):
        warn(f"{place} is read as weights, so far cells count most; give the connectivities")
    for load in "to_memory", "compute":
        matrix = getattr(matrix, load)() if hasattr(matrix, load) else matrix
    matrix = matrix if sp.issparse(matrix) else np.asarray(matrix)
    if matrix.ndim != 2 or matrix.dtype.kind not in "biuf":
        raise MultiplexError(
            f"{place} must be a matrix of real numbers, but it holds {matrix.dtype} values in "
            f"the shape {matrix.shape}"
        )
    return sp.csr_array(matrix, dtype=float, copy=True)


def _no_graph(source: _Source) -> MultiplexError:
    owner, keys = source.owner_name, list(source.owner.obsp)
    prefix = source.key.removesuffix(f"_{_USUAL_KEY}")
    argument = "" if prefix == source.key else f", key_added={prefix!r}"
    if argument and prefix in source.owner.obsm:  # else scanpy would go by expression
        argument += f", use_rep={prefix!r}"
    remedies = []
    if argument or source.key == _USUAL_KEY or not keys:
        remedies.append(f"run scanpy.pp.neighbors({owner}{argument})")
    if keys:
        remedies.append(f"name one of {listing(keys)} in graphs")
    if owner != "data":
        remedies.append("leave the modality out of graphs=[...]")
    return MultiplexError(f"{owner} has no graph obsp[{source.key!r}]; {', or '.join(remedies)}")


def _edges(matrix: sp.csr_array) -> tuple[sp.coo_array, bool]:
    """Each edge once, and False; or each arc, and True, if the matrix is not symmetric."""
    matrix.sum_duplicates()
    if not _is_symmetric(matrix):
        return matrix.tocoo(), True
    upper = sp.triu(matrix, format="coo")
    upper.data[upper.row == upper.col] /= 2  # a diagonal 2w is a loop of w
    return upper, False


def _is_symmetric(matrix: sp.csr_array) -> bool:
    if not np.isfinite(matrix.data).all():
        return False  # so that every entry reaches the check of the weights
    return not (abs(matrix - matrix.T) > _ROUNDING * abs(matrix)).nnz
