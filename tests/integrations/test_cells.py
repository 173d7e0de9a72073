"""`tl.communities` and `from_anndata`, on real objects whose graphs scanpy made."""

import math
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import nx_multiplex_gf as mx
from tests.model_selection.test_auto import nested

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    ad, md, sc = (pytest.importorskip(name) for name in ("anndata", "mudata", "scanpy"))

pytestmark = [
    pytest.mark.cells,
    pytest.mark.filterwarnings("ignore::UserWarning:(anndata|mudata|zarr)"),
    pytest.mark.filterwarnings("ignore::anndata.ImplicitModificationWarning"),
]

SIZES = 60, 50, 40, 30
TYPE = pd.Series(np.repeat(list("0123"), SIZES), [f"cell{at}" for at in range(sum(SIZES))])
from_anndata = mx.MultiplexGraph.from_anndata


def assay(name, centre_of_type, seed):
    """Cells around one centre for each type, and their neighbours."""
    rng = np.random.default_rng(seed)
    centres = 12 * np.eye(20)[np.repeat(centre_of_type, SIZES)]
    features = pd.DataFrame(index=[f"{name}{at}" for at in range(20)])
    cells = ad.AnnData(centres + rng.normal(size=centres.shape), TYPE.to_frame()[[]], features)
    neighbours(cells)
    return cells


def neighbours(cells, **options):
    # The method "umap" would compile for half a minute.
    sc.pp.neighbors(cells, n_neighbors=15, method="gauss", **{"use_rep": "X"} | options)


@pytest.fixture
def rna():
    return assay("gene", [0, 1, 2, 3], seed=0)


@pytest.fixture
def protein():
    return assay("protein", [0, 1, 2, 3], seed=1)


@pytest.fixture
def both(rna, protein):
    return md.MuData({"rna": rna, "protein": protein})


def shuffled(cells):
    return cells[np.random.default_rng(2).permutation(cells.n_obs)].copy()


def groups(column):
    return {frozenset(cells) for cells in column.groupby(column, observed=True).groups.values()}


def assert_types_found(data, key="community"):
    assert groups(data.obs[key]) == groups(TYPE[data.obs_names])


def as_networkx(cells, key="connectivities"):
    graph = nx.from_scipy_sparse_array(cells.obsp[key].astype(float))
    return nx.relabel_nodes(graph, dict(enumerate(cells.obs_names)))


@pytest.mark.parametrize("auto", [True, False])
def test_it_writes_in_place_as_scanpy_does(both, auto):
    before = both["rna"].obsp["connectivities"].copy()
    assert mx.tl.communities(both, auto=auto) is None
    assert both.obs["community"].tolist() == TYPE.tolist()
    assert both.obs["community"].cat.categories.tolist() == ["0", "1", "2", "3"]
    assert ("choice" in both.uns["community"]) == auto
    assert (both["rna"].obsp["connectivities"] != before).nnz == 0
    assert "community" not in both["rna"].obs


def test_two_modalities_tell_apart_what_neither_does():
    rna, protein = assay("gene", [0, 0, 1, 2], seed=0), assay("protein", [0, 1, 2, 2], seed=1)
    data = md.MuData({"rna": rna, "protein": shuffled(protein)})
    mx.tl.communities(data, n_communities=4)
    assert_types_found(data)


def test_the_stored_modularity_is_that_of_the_column(both):
    mx.tl.communities(both, auto=False, resolution={"rna": 0.5, "protein": 1.5})
    layers = [as_networkx(both[name]) for name in ("rna", "protein")]
    found = groups(both.obs["community"])
    scores = [
        nx.community.modularity(layer, found, resolution=gamma)
        for layer, gamma in zip(layers, (0.5, 1.5), strict=True)
    ]
    expected = np.average(scores, weights=[layer.size("weight") for layer in layers])
    assert both.uns["community"]["modularity"] == pytest.approx(expected)


def test_cells_are_matched_by_name(rna, protein):
    data = md.MuData({"rna": rna[:-5].copy(), "protein": shuffled(protein[5:])})
    layers = {name: as_networkx(cells) for name, cells in data.mod.items()}
    graph = from_anndata(data)
    assert graph == mx.MultiplexGraph.from_networkx(layers, aligned=False)
    assert graph.nodes == tuple(data.obs_names)


def test_cells_that_one_modality_lacks_get_their_type_from_the_other(rna, protein):
    data = md.MuData({"rna": shuffled(rna[5:]), "protein": protein[:-5].copy()})
    mx.tl.communities(data)
    assert_types_found(data)


def test_a_cell_in_no_chosen_modality_has_no_community(rna, protein):
    data = md.MuData({"rna": rna[2:].copy(), "protein": protein})
    with pytest.warns(mx.MultiplexWarning, match="2 of the cells .* 'cell0', 'cell1'"):
        mx.tl.communities(data, graphs="rna")
    assert set(data.obs_names[data.obs["community"].isna()]) == {"cell0", "cell1"}


def test_a_cell_without_neighbours_is_alone(rna):
    kept = sp.diags_array(np.arange(rna.n_obs) > 0, dtype=float)
    rna.obsp["connectivities"] = sp.csr_matrix(kept @ rna.obsp["connectivities"] @ kept)
    mx.tl.communities(rna)
    assert {"cell0"} in groups(rna.obs["community"])


@pytest.mark.parametrize("copy", [False, True])
@pytest.mark.parametrize("rows", [slice(10, 170), np.arange(180)[::-1], np.arange(180) % 9 > 0])
def test_a_view_is_labelled_and_its_parent_is_not(rna, protein, rows, copy):
    data = md.MuData({"rna": rna[5:].copy(), "protein": shuffled(protein)})
    view = data[rows]
    result = mx.tl.communities(view, copy=copy)
    assert_types_found(result if copy else view)
    assert ("community" in view.uns) != copy
    assert "community" not in data.obs
    assert "community" not in data.uns


def test_a_spatial_graph_beside_an_expression_graph():
    rna = assay("gene", [0, 0, 1, 2], seed=0)
    places = np.repeat([[0, 0], [12, 0], [0, 12], [12, 12]], SIZES, axis=0)
    rna.obsm["spatial"] = np.random.default_rng(1).normal(places)
    with pytest.raises(mx.MultiplexError, match="key_added='spatial', use_rep='spatial'"):
        from_anndata(rna, "spatial_connectivities")
    neighbours(rna, key_added="spatial", use_rep="spatial")
    view = rna[10:]
    graphs = ["connectivities", "spatial_connectivities"]
    mx.tl.communities(view, graphs=graphs, key_added="niche", n_communities=4)
    assert_types_found(view, "niche")
    assert "niche" not in rna.obs


def test_each_form_of_graphs(both):
    rna = both["rna"]
    rna.obsp["other"] = both["protein"].obsp["connectivities"]
    assert from_anndata(rna).layers == ("connectivities",)
    assert from_anndata(rna, "other").layers == ("other",)
    assert from_anndata(rna, {"rna": "connectivities", "protein": "other"}) == from_anndata(both)
    assert from_anndata(both, ["protein", "rna"]).layers == ("protein", "rna")
    assert from_anndata(both, "rna") == from_anndata(rna, {"rna": "connectivities"})
    assert from_anndata(both, {"rna": "other"}) == from_anndata(rna, {"rna": "other"})
    several = from_anndata(both, {"rna": ["connectivities", "other"]})
    assert several.layers == ("rna:connectivities", "rna:other")


@pytest.mark.parametrize("form", [np.asarray, sp.csr_matrix, sp.csc_matrix])
@pytest.mark.parametrize("dtype", [bool, np.uint8, np.float32])
def test_matrices_are_taken_as_they_are(form, dtype):
    arcs = np.array([[2, 1, 0], [0, 0, 3], [1, 0, 0]])
    matrices = {"arcs": arcs.astype(dtype), "edges": (arcs + arcs.T).astype(dtype)}
    cells = ad.AnnData(np.zeros((3, 1)), obsp={key: form(m) for key, m in matrices.items()})
    graph = from_anndata(cells, list(matrices))
    assert graph.directed_layers == ("arcs",)
    for ours, given in zip(graph.to_matrices(), matrices.values(), strict=True):
        assert np.array_equal(ours.toarray(), given)


@pytest.mark.parametrize("options", [{}, {"auto": False, "resolution": [1, 1.1], "seed": 2**70}])
@pytest.mark.parametrize("suffix", ["h5ad", "h5mu", "ad.zarr", "mu.zarr"])
def test_the_result_is_saved_and_loaded(both, tmp_path, suffix, options):
    data, library, path = both, md, tmp_path / f"cells.{suffix}"
    if "ad" in suffix:
        data, library = both["rna"], ad
        data.obsp["other"] = both["protein"].obsp["connectivities"]
        options = options | {"graphs": {"a/b": "connectivities", 7: "other"}}
    mx.tl.communities(data, **options)
    kind = suffix.split(".")[-1]
    getattr(data, f"write_{kind}")(path)
    loaded = getattr(library, f"read_{kind}")(path)
    assert loaded.obs["community"].tolist() == TYPE.tolist()
    assert loaded.obs["community"].dtype == "category"
    np.testing.assert_equal(dict(loaded.uns["community"]), data.uns["community"])
    assert loaded.uns["community"]["params"]["omega"] == math.inf


def test_backed_objects(both, tmp_path):
    both.write_h5mu(tmp_path / "cells.h5mu")
    data = md.read_h5mu(tmp_path / "cells.h5mu", backed=True)
    with pytest.raises(mx.MultiplexError, match="without backed="):
        mx.tl.communities(data, copy=True)
    mx.tl.communities(data)
    assert_types_found(data)

    both["rna"].write_h5ad(tmp_path / "cells.h5ad")
    cells = ad.read_h5ad(tmp_path / "cells.h5ad", backed="r")
    with pytest.raises(mx.MultiplexError, match="give copy=True"):
        mx.tl.communities(cells[110:])
    assert_types_found(mx.tl.communities(cells[110:], copy=True))
    assert "community" not in cells.obs
    mx.tl.communities(cells)
    assert_types_found(cells)


def test_a_finite_omega_still_gives_each_cell_one_community(both):
    mx.tl.communities(both, auto=False, omega=0.01)
    counts = both.obs["community"].value_counts(sort=False)
    assert counts.sum() == both.n_obs
    assert counts.min() > 0
    assert counts.is_monotonic_decreasing


def test_fixed_goes_by_the_names_of_cells(both):
    mx.tl.communities(both, auto=False, fixed={"cell0": "x", "cell179": "x"})
    assert both.obs["community"]["cell0"] == both.obs["community"]["cell179"]


def test_the_advice_for_a_missing_graph_works(both):
    del both["protein"].obsp["connectivities"]
    advice = r"run scanpy.pp.neighbors\(data.mod\['protein'\]\)"
    with pytest.raises(mx.MultiplexError, match=advice):
        mx.tl.communities(both)
    assert "community" not in both.obs
    neighbours(both.mod["protein"])
    mx.tl.communities(both)
    assert_types_found(both)


@pytest.mark.filterwarnings("ignore:.*(not unique|[Dd]uplicated)")
def test_the_advice_for_repeated_names_works(rna, protein):
    rna.obs_names = ["cell1", *rna.obs_names[1:]]
    data = md.MuData({"rna": rna, "protein": protein})
    with pytest.raises(mx.MultiplexError, match=r"'cell1'; run data.mod\['rna'\].obs_names_make"):
        mx.tl.communities(data)
    data.mod["rna"].obs_names_make_unique()
    data.update()
    mx.tl.communities(data)
    assert data.obs["community"].notna().all()


def test_the_advice_for_stale_names_works(both):
    both["rna"].obs_names = ["new", *both["rna"].obs_names[1:]]
    with pytest.raises(mx.MultiplexError, match=r"'new'; run data.update\(\)"):
        from_anndata(both)
    both.update()
    assert "new" in from_anndata(both).nodes


def test_the_advice_for_negative_weights_works():
    signs = np.kron([[1, -1], [-1, 1]], np.ones((3, 3))) - np.eye(6)
    cells = ad.AnnData(np.zeros((6, 1)), obsp={"connectivities": signs})
    with pytest.raises(mx.MultiplexError, match="give signed=True"):
        mx.tl.communities(cells)
    mx.tl.communities(cells, signed=True)
    assert "".join(cells.obs["community"]) == "000111"


def test_a_gap_below_the_diagonal_is_refused():
    cells = ad.AnnData(np.zeros((2, 1)), obsp={"connectivities": np.array([[0, 1], [np.nan, 0]])})
    with pytest.raises(mx.MultiplexError, match="weight nan"):
        from_anndata(cells)


def test_likely_mistakes_warn(rna, protein):
    with pytest.warns(mx.MultiplexWarning, match="far cells count most"):
        from_anndata(rna, "distances")
    protein.obs_names = protein.obs_names + "-1"
    with pytest.warns(mx.MultiplexWarning, match="shares no node"):
        from_anndata(md.MuData({"rna": rna, "protein": protein}))


@pytest.mark.parametrize(
    ("graphs", "error", "message"),
    [
        ("atac", mx.MultiplexError, "the modalities are 'rna', 'protein'"),
        ({"rna": "spatial"}, mx.MultiplexError, "name one of .*'connectivities'"),
        ({"rna": []}, mx.MultiplexError, "is empty"),
        ([], mx.MultiplexError, "at least one"),
        (["rna", "rna"], mx.MultiplexError, "more than once"),
        ([np.eye(2)], TypeError, "put a matrix in obsp"),
    ],
)
def test_bad_graphs_are_named(both, graphs, error, message):
    with pytest.raises(error, match=message):
        mx.tl.communities(both, graphs=graphs)


def test_other_data_is_refused():
    with pytest.raises(TypeError, match=r"an AnnData or a MuData, not networkx\.Graph"):
        mx.tl.communities(nx.Graph())


def test_samples_that_share_barcodes_get_advice_that_works():
    with warnings.catch_warnings(action="ignore"):
        samples = {name: assay("gene", [0, 1, 2, 3], seed) for seed, name in enumerate("xy")}
        data = md.MuData(samples, axis=1)
        with pytest.raises(mx.MultiplexError, match="each sample has its own cells") as said:
            from_anndata(data)
        exec(str(said.value).split("`")[1], {"data": data})
        data.update()
        graph = from_anndata(data)
    assert len(graph.nodes) == 2 * sum(SIZES) and {"x:cell0", "y:cell0"} <= set(graph.nodes)


def test_neighbors_key_and_random_state_are_scanpys(rna, protein):
    for cells in rna, protein:
        neighbours(cells, key_added="other")
        del cells.obsp["connectivities"]
    data = md.MuData({"rna": rna, "protein": protein})
    for each, layers in (rna, ["other_connectivities"]), (data, ["rna", "protein"]):
        mx.tl.communities(each, neighbors_key="other", random_state=5)
        account = each.uns["community"]
        assert (account["layers"], account["params"]["seed"]) == (layers, 5)
        assert each.obs["community"].tolist() == TYPE.tolist()
    with pytest.raises(mx.MultiplexError, match=r"no uns\['umap'\]"):
        mx.tl.communities(rna, neighbors_key="umap")
    with pytest.raises(TypeError, match="takes no argument 'flavor'"):
        mx.tl.communities(rna, flavor="igraph")


def test_a_graph_of_the_mudata_itself_can_be_named(rna, protein):
    data = md.MuData({"rna": rna, "protein": protein})
    data.obsp["wnn_connectivities"] = rna.obsp["connectivities"]
    data.uns["wnn"] = {"connectivities_key": "wnn_connectivities"}
    assert from_anndata(data, ["protein", "wnn_connectivities"]).layers[1] == "wnn_connectivities"
    assert from_anndata(data, {"rna": "connectivities", "joint": "wnn_connectivities"}).aligned
    mx.tl.communities(data, neighbors_key="wnn")
    assert data.uns["community"]["layers"] == ["wnn_connectivities"]


@pytest.mark.parametrize("auto", [True, False])
def test_mod_weights_decide_between_modalities_that_disagree(auto):
    halves = {"a": [0, 0, 1, 1], "b": [0, 1, 1, 0]}
    data = md.MuData({name: assay(name, centres, 0) for name, centres in halves.items()})
    for name, weights in ("a", [20, 1]), ("b", {"b": 20}):
        mx.tl.communities(data, mod_weights=weights, n_communities=2, auto=auto)
        assert mx.nmi(
            np.repeat(halves[name], SIZES), data.obs["community"].cat.codes.to_numpy()
        ) == pytest.approx(1)
    with pytest.raises(mx.MultiplexError, match="mod_weights names 'c'"):
        mx.tl.communities(data, mod_weights={"c": 2})


def test_restrict_to_divides_some_cells_as_scanpy_does(rna):
    rna.obs["coarse"] = pd.Categorical(np.repeat(["T", "B", "B", "NK"], SIZES))
    mx.tl.communities(rna, restrict_to=("coarse", ["B"]))
    sc.tl.leiden(rna, 0.1, restrict_to=("coarse", ["B"]), flavor="igraph", n_iterations=2)
    assert rna.obs["community_R"].tolist() == rna.obs["leiden_R"].tolist()
    assert rna.obs["community_R"].cat.categories.tolist() == ["B,0", "B,1", "NK", "T"]
    with pytest.raises(mx.MultiplexError, match="restrict_to names 'X'"):
        mx.tl.communities(rna, restrict_to=("coarse", ["X"]))


def test_scales_add_a_column_each():
    (layer, *_), n_cells = nested().to_matrices(), 320
    cells = ad.AnnData(np.zeros((n_cells, 1)), obsp={"connectivities": sp.csr_matrix(layer)})
    mx.tl.communities(cells, scales=True)
    keys = cells.uns["community"]["scales"]
    assert len(keys) > 1 and keys == [f"community_{cells.obs[key].nunique()}" for key in keys]
    assert any(cells.obs[key].equals(cells.obs["community"]) for key in keys)
    with pytest.raises(mx.MultiplexError, match="needs auto=True"):
        mx.tl.communities(cells, scales=True, auto=False)
