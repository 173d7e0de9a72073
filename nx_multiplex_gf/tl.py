"""Tools for AnnData and MuData, in the manner of `scanpy.tl` and `muon.tl`."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from inspect import signature
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from nx_multiplex_gf.community.assignment import largest_first
from nx_multiplex_gf.community.detect import find_partition
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.convert.libraries.anndata import graphs_by_neighbors_key, require_cells
from nx_multiplex_gf.core.checks import flag, listing, per_layer
from nx_multiplex_gf.core.errors import MultiplexError, warn
from nx_multiplex_gf.core.types import BoolArray, FloatArray, PerLayer, Seed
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
    neighbors_key: str | None = None,
    mod_weights: PerLayer | None = None,
    restrict_to: tuple[str, Sequence[str]] | None = None,
    scales: bool = False,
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
    neighbors_key
        As in scanpy and muon: the `key_added` that `pp.neighbors` was given. In a MuData it picks
        the graph of each modality, or else the joint graph if no modality has that key.
    mod_weights
        As in muon: how much each layer counts, as a list, or as a dict by modality in which the
        others have 1. These are the `layer_weights` of `find_partition`.
    restrict_to
        As in scanpy: a column of `obs` and some of its categories, such as `("community", ["0"])`.
        Only those cells are divided, into `"0,0"`, `"0,1"` and so on, and the others keep their
        category. The default key is then `"community_R"`.
    scales
        Whether to add a column for each of `choice.scales`, such as `"community_12"` for that with
        12 communities. `uns[key_added]["scales"]` lists them from coarse to fine.
    **options
        `random_state` is scanpy's name for `seed`. The others are those of `find_partition`, such
        as `resolution` or `n_communities`. `omega` is infinite by default; under a finite one, a
        cell gets the community that it has in most layers. `signed=True` allows negative weights.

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
    if flag(scales, "scales") and not auto:
        raise MultiplexError("scales=True needs auto=True, which finds the scales")
    if "random_state" in options and seed != 0:
        raise TypeError("random_state is another name for seed; give only one")
    seed, signed = options.pop("random_state", seed), options.pop("signed", False)
    _check_options(options)
    require_cells(data)
    if neighbors_key is not None:
        graphs = graphs_by_neighbors_key(data, graphs, neighbors_key)
    graph = MultiplexGraph.from_anndata(data, graphs, omega=math.inf, signed=signed)
    if mod_weights is not None:
        options["layer_weights"] = _by_layer(mod_weights, graph.layers)
    part = None if restrict_to is None else _restriction(data, restrict_to)
    cells = data.obs_names if part is None else data.obs_names[part.is_chosen]
    if part is not None:
        graph = graph.select(nodes=set(cells).intersection(graph.nodes))
        key_added += "_R" * (key_added == "community")
    target = _target(data, flag(copy, "copy"))
    found = find_partition(graph, auto=auto, seed=seed, **options)
    columns = {key_added: _column(found, cells)}
    _warn_of_left_out(columns[key_added], graph)
    account = _account(found, len(columns[key_added].cat.categories))
    if scales and found.choice:
        others = (_column(each, cells) for each in found.choice.scales)
        columns |= {f"{key_added}_{len(each.cat.categories)}": each for each in others}
        account["scales"] = list(columns)[1:]
    for key, column in columns.items():
        target.obs[key] = column if part is None else part.among_the_rest(column)
    target.uns[key_added] = account
    return target if copy else None


def _check_options(options: Mapping[str, Any]) -> None:
    known = [name for name in signature(find_partition).parameters if name != "G"]
    if unknown := [name for name in options if name not in known]:
        raise TypeError(
            f"tl.communities takes no argument {listing(unknown)}; name a key of obsp in graphs, "
            f"and beside its own arguments give any of {listing(known, 20)}"
        )


def _by_layer(weights: Any, layers: Sequence[Hashable]) -> FloatArray:
    """A modality's weight goes to each of its layers, such as "rna:connectivities"."""
    if hasattr(weights, "items"):
        given, modality = dict(weights.items()), {x: str(x).rpartition(":")[0] for x in layers}
        own = {layer: given.get(modality[layer], 1.0) for layer in layers}
        weights = own | {x: w for x, w in given.items() if x in own or x not in modality.values()}
    return per_layer(weights, layers, "mod_weights")


class _Restriction(NamedTuple):
    before: "pd.Series"
    is_chosen: BoolArray
    prefix: str

    def among_the_rest(self, column: "pd.Series") -> "pd.Series":
        """The new categories stand where the first of those that they replace stood."""
        import pandas as pd

        new = column.cat.rename_categories(lambda name: f"{self.prefix},{name}")
        values = self.before.astype(object).to_numpy(copy=True)
        values[self.is_chosen] = new.astype(object).to_numpy()
        replaced = set(self.before[self.is_chosen])
        groups = (new.cat.categories if x in replaced else [x] for x in self.before.cat.categories)
        names = pd.Index(list({name: 0 for group in groups for name in group}), dtype=object)
        return pd.Series(pd.Categorical(values, names), self.before.index)


def _restriction(data: Any, given: Any) -> _Restriction:
    if isinstance(given, str) or not isinstance(given, Sequence) or len(given) != 2:
        raise TypeError(f"restrict_to must be (a column of obs, some categories), not {given!r}")
    key, names = given
    if key not in data.obs:
        raise MultiplexError(f"obs has no column {key!r}; it has {listing(data.obs.columns)}")
    before = data.obs[key].astype("category").cat.remove_unused_categories()
    before = before.cat.rename_categories(str)
    names = [
        str(x) for x in ([names] if np.ndim(names) == 0 and not isinstance(names, Set) else names)
    ]
    unknown = [name for name in names if name not in before.cat.categories]
    if unknown or not names:
        raise MultiplexError(
            f"restrict_to names {listing(unknown) or 'no category'}, but obs[{key!r}] has "
            f"{listing(before.cat.categories)}"
        )
    return _Restriction(before, before.isin(names).to_numpy(), "-".join(names))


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
    names = pd.Index([str(label) for label in range(labels.max() + 1)], dtype=object)
    return pd.Series(pd.Categorical.from_codes(codes, names), cells)


def _warn_of_left_out(column: "pd.Series", graph: MultiplexGraph) -> None:
    if left_out := column.index[column.isna()].tolist():
        warn(
            f"{len(left_out):,} of the cells are in none of the layers {listing(graph.layers)}, "
            f"and get no community: {listing(left_out, 3)}"
        )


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
