"""Tools for AnnData and MuData, in the manner of `scanpy.tl` and `muon.tl`."""

import math
from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_multiplex_gf.community.assignment import largest_first
from nx_multiplex_gf.community.detect import find_partition
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.checks import flag, listing
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.types import Seed
from nx_multiplex_gf.graph.container import MultiplexGraph

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["communities"]


def communities(
    data: Any,
    *,
    graphs: str | Iterable[str] | Mapping[Hashable, Any] | None = None,
    key_added: str = "community",
    auto: bool = True,
    seed: Seed = 0,
    copy: bool = False,
    **options: Any,
) -> Any:
    """Give each cell one community, from several neighbour graphs at once.

    It writes a categorical column `obs[key_added]`, in which `"0"` is the largest community.
    A cell that none of the chosen modalities has gets a missing value, with a warning.

    It also writes `uns[key_added]`, with `params`, `layers`, `modularity` and `n_communities`.
    `auto=True` adds `choice` and `doubts`, in words, and `layer_weights` in the order of `layers`.

    Parameters
    ----------
    data
        A MuData or an AnnData.
    graphs
        The graphs that are the layers, as in `MultiplexGraph.from_anndata`.
    key_added
        The key in `obs` and in `uns`.
    auto, seed
        As in `find_partition`.
    copy
        Whether to write to a copy, and leave `data` as it is.
    **options
        Those of `find_partition`, such as `resolution` or `n_communities`. `omega` is infinite by
        default; under a finite one, a cell gets the community that it has in most layers.
        `signed=True` allows negative weights.

    Returns
    -------
    MuData, AnnData or None
        The copy, if `copy=True`.

    Examples
    --------
    >>> from anndata import AnnData
    >>> triangles = nx.to_scipy_sparse_array(nx.barbell_graph(3, 0))
    >>> cells = AnnData(np.zeros((6, 1)), obsp={"genes": triangles, "space": triangles})
    >>> mx.tl.communities(cells, graphs=["genes", "space"])
    >>> cells.obs["community"].tolist()
    ['0', '0', '0', '1', '1', '1']
    """
    if not isinstance(key_added, str):
        raise TypeError(f"key_added must be a string, not {key_added!r}")
    signed = options.pop("signed", False)
    graph = MultiplexGraph.from_anndata(data, graphs, omega=math.inf, signed=signed)
    target = _target(data, flag(copy, "copy"))
    found = find_partition(graph, auto=auto, seed=seed, **options)
    column = _column(found, data.obs_names)
    target.obs[key_added] = column
    target.uns[key_added] = _account(found, len(column.cat.categories))
    return target if copy else None


def _target(data: Any, copy: bool) -> Any:
    """The object to write to. It is settled first, so that no search ends in a refusal."""
    if not data.isbacked:
        return data.copy() if copy else data
    if not (copy or data.is_view):
        return data
    if hasattr(data, "mod"):
        raise MultiplexError(
            "a backed MuData can be written to only in place and as a whole; read it without "
            "backed= to use a view or copy=True"
        )
    if not copy:
        raise MultiplexError("a view of a backed AnnData cannot be written to; give copy=True")
    return data.to_memory(copy=True)


def _column(found: Partition, cells: "pd.Index") -> "pd.Series":
    """Labelled by name, since a view of a MuData may reorder its cells when it is written to."""
    import pandas as pd

    by_cell = found.by_node()
    labels = largest_first(np.unique(list(by_cell.values()), return_inverse=True)[1])
    codes = np.full(len(cells), -1)
    codes[cells.get_indexer(list(by_cell))] = labels
    if left_out := cells[codes < 0].tolist():
        warn(
            f"{len(left_out):,} of the cells are in none of the layers "
            f"{listing(found.graph.layers)}, and get no community: {listing(left_out, 3)}"
        )
    names = pd.Index([str(label) for label in range(labels.max() + 1)], dtype=object)
    return pd.Series(pd.Categorical.from_codes(codes, names), cells)


def _account(found: Partition, n_communities: int) -> dict[str, Any]:
    """Only what HDF5 and Zarr can hold: no None, no tuple, and no user's label as a key."""
    resolution, choice = found.resolution, found.choice
    account = {
        "params": {
            "auto": choice is not None,
            "resolution": np.array(resolution) if isinstance(resolution, tuple) else resolution,
            "omega": found.omega,
            "null_model": found.null_model,
            "method": found.method,
            "strategy": found.strategy,
            "seed": found.seed if found.seed < 2**63 else str(found.seed),
        },
        "layers": [str(layer) for layer in found.graph.layers],
        "modularity": float(found.modularity),
        "n_communities": n_communities,
    }
    if choice is not None:
        weights = np.array([choice.layer_weights[layer] for layer in found.graph.layers])
        account |= {"choice": str(choice), "doubts": list(choice.doubts), "layer_weights": weights}
    return account
