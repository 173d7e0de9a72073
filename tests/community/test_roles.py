"""`roles` against bctpy, and what passes over the pairs that have no edge."""

import bct
import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import nx_multiplex_gf as mx
from nx_multiplex_gf.cli import main
from tests.community.test_dynamics import labelled, partition_of
from tests.model_selection.test_statements import views
from tests.properties.oracle import cases

pytestmark = pytest.mark.filterwarnings("ignore::nx_multiplex_gf.MultiplexWarning")
from_matrices = mx.MultiplexGraph.from_matrices


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("kind", ["undirected", "directed", "two modes", "signed"])
def test_roles_are_those_of_bctpy(kind):
    rng = np.random.default_rng(0)
    layers = rng.lognormal(size=(3, 30, 30)) * (rng.random((3, 30, 30)) < 0.2) * (1 - np.eye(30))
    layers[1, :4] = layers[1, :, :4] = 0
    if kind == "two modes":
        layers[:, 12:] = layers[:, :, :12] = 0
    if kind in ("undirected", "signed"):
        layers = np.triu(layers * rng.choice([1, 1, -1 if kind == "signed" else 1], (30, 30)))
        layers += layers.transpose(0, 2, 1)
    G = from_matrices(list(layers), directed=kind in ("directed", "two modes"), signed=True)
    found = labelled(G, rng.integers(4, size=90))
    for layer, own in found.roles().groupby("layer"):
        both = layers[layer] + layers[layer].T
        assert own.node.tolist() == np.flatnonzero(both.any(axis=0)).tolist()
        weights, groups = both.clip(0)[np.ix_(own.node, own.node)], own.community.to_numpy()
        assert groups.tolist() == [found.membership[node, layer] for node in own.node]
        assert own.z.tolist() == pytest.approx(bct.module_degree_zscore(weights, groups))
        assert own.participation.tolist() == pytest.approx(bct.participation_coef(weights, groups))


def test_equal_members_have_a_z_of_zero_despite_rounding():
    weights = np.array([[0, 1, 2, 3], [1, 0, 3, 2], [2, 3, 0, 1], [3, 2, 1, 0]]) / 10
    assert labelled(from_matrices([weights]), [0] * 4).roles().z.tolist() == [0] * 4


def test_roles_go_by_the_callers_weights_where_auto_normalises_them():
    G = views()
    found = mx.find_partition(G, auto=True, seed=0)
    assert "geometric mean" in found.methods()
    assert found.roles().equals(labelled(G, found.labels).roles())


def visitors(**options):
    """Node c is with a and b, then absent, and then with d and e. Node f never has an edge."""
    years = [nx.Graph(edges) for edges in (["ab", "bc", "de"], ["ab", "de"], ["ab", "cd", "de"])]
    years[0].add_node("f")
    G = mx.MultiplexGraph.from_networkx(years, **options)
    own = {("c", 0): 0, ("c", 1): 2, ("c", 2): 1}
    usual = dict(zip("abdef", [0, 0, 1, 1, 3], strict=True))
    return labelled(G, [own.get(pair, usual.get(pair[0])) for pair in G.node_layers])


@pytest.mark.parametrize("aligned", [True, False])
@pytest.mark.parametrize("coupling", ["ordinal", "categorical"])
def test_active_passes_over_layers_without_an_edge(coupling, aligned):
    found, expected = visitors(coupling=coupling, aligned=aligned), [0, 0, 1, 0, 0, np.nan]
    np.testing.assert_array_equal(found.flexibility(active=True), expected)
    np.testing.assert_array_equal(found.promiscuity(active=True), expected)
    np.testing.assert_array_equal(
        found.allegiance(active=True)["c"], [0.5, 0.5, 1, 0.5, 0.5, np.nan]
    )
    teams = dict(zip("abcdef", "xxxyyy", strict=True))
    assert found.recruitment(teams, active=True)[["c", "d"]].tolist() == [0.5, 1]
    assert found.integration(teams, active=True)[["c", "f"]].fillna(-1).tolist() == [0.5, -1]


@given(cases())
def test_active_changes_nothing_where_all_have_edges_and_counts_the_changes_of_a_chain(case):
    found = partition_of(case)
    table = found.roles()
    if len(table) == len(found.labels) and found.graph.aligned:
        for figure in found.flexibility, found.promiscuity, found.allegiance:
            np.testing.assert_allclose(figure(active=True), figure())
    chain = labelled(found.graph.with_coupling(coupling="ordinal"), found.labels)
    for node, share in chain.flexibility(active=True).items():
        n_steps, n_moves = (sum(x == node for x in each.node) for each in (table, chain.changes()))
        assert share == pytest.approx(
            n_moves / (n_steps - 1) if n_steps > 1 else np.nan, nan_ok=True
        )


def test_communities_without_edges_are_counted_apart(tmp_path, capsys):
    found = visitors(coupling="ordinal")
    assert (found.n_communities, len(found), found.n_active_communities) == (4, 4, 2)
    assert found.summary()["active"].tolist() == [True, True, False, False]
    swept = mx.sweep(found.graph, [1], [1], seed=0)
    assert swept.to_frame().iloc[0][["n_communities", "n_active_communities"]].tolist() == [3, 2]
    mx.write(found.graph, path := tmp_path / "years.csv")
    assert main(["detect", str(path), "--coupling", "ordinal", "--seed", "0"]) == 0
    for text in repr(found), found._repr_html_(), repr(swept.widest), capsys.readouterr().err:
        assert "2 communities (and " in text


def test_two_mode_arcs_at_half_omega_are_the_objective_of_pilosof_et_al(data_dir):
    folder = next((data_dir / "published" / "shainova").rglob("Data"))
    years = [np.loadtxt(x, delimiter=",") for x in sorted(folder.glob("host_parasite_*.csv"))]
    links = np.loadtxt(folder / "interlayer_relative_abundance_matrix.csv", delimiter=",")
    coupling = {(i % 78, i // 78, j // 78): links[i, j] for i, j in np.argwhere(np.triu(links))}
    found = mx.find_partition(
        from_matrices(years, two_mode=True, coupling=coupling, omega=0.5), seed=0
    )
    matrix = links.copy()
    for year, counts in enumerate(years):
        excess = counts - np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
        hosts, parasites = slice(78 * year, 78 * year + 22), slice(78 * year + 22, 78 * year + 78)
        matrix[hosts, parasites], matrix[parasites, hosts] = excess, excess.T
    inside = matrix[found.labels[:, None] == found.labels].sum()
    assert found.modularity == pytest.approx(inside / (2 * np.sum(years) + links.sum()))
    assert found.n_communities - found.n_active_communities == np.count_nonzero(~matrix.any(axis=0))
