"""Tests of any statistic, the nulls of two modes and of couplings by node, and kept runs."""

import math
import pickle

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import nx_multiplex_gf as mx

planted, from_matrices = mx.generators.planted_multiplex, mx.MultiplexGraph.from_matrices


def flexibility(found):
    return found.flexibility().mean()


def null_networks(found, null, n_nulls=5):
    seen = []
    mx.significance(
        found, null, statistic=lambda x: seen.append(x.graph) or 0, n_nulls=n_nulls, n_jobs=1
    )
    return seen[1:]


@pytest.fixture(scope="module")
def chain():
    G, _ = planted(40, 8, 3, persistence=0.8, mean_degree=8, coupling="ordinal", seed=0)
    return mx.find_partition(G, seed=0)


@pytest.mark.parametrize("unit", [1, 1e-20])
@pytest.mark.parametrize("alternative, p", [("greater", 0.4), ("less", 0.8), ("two-sided", 0.8)])
def test_p_by_hand(alternative, p, unit):
    given = {"modularity": 0, "null_modularities": np.zeros(4), "null": "edges", "seed": 0}
    nulls = unit * np.array([1.0, 2, 2, 3])
    result = mx.Significance(
        **given, statistic=2.5 * unit, null_statistics=nulls, alternative=alternative
    )
    assert result.p_value == p and result.z_score == pytest.approx(0.5 / (2 / 3) ** 0.5)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


def test_a_statistic_meets_the_same_null_networks_as_q(chain):
    plain = mx.significance(chain, "layers", n_nulls=9)
    result = mx.significance(chain, "layers", statistic=flexibility, alternative="less", n_nulls=9)
    assert plain.statistic == plain.modularity == result.modularity
    assert plain.null_statistics.tolist() == result.null_modularities.tolist()
    assert result.statistic == flexibility(chain) and result.p_value == 0.1 and result.z_score < -2
    own = mx.significance(chain, "layers", statistic=lambda x: mx.modularity(x.graph, x), n_nulls=9)
    assert own.null_statistics == pytest.approx(plain.null_modularities)


@pytest.mark.parametrize(
    "statistic, message",
    [
        ("flexibility", "must be a function"),
        (mx.Partition.flexibility, "one number, not .*Series"),
        (lambda found: None, "one number"),
        (lambda found: math.nan, "must be finite"),
    ],
)
def test_what_is_no_number_is_refused(chain, statistic, message):
    with pytest.raises((TypeError, mx.MultiplexError), match=message):
        mx.significance(chain, statistic=statistic, n_nulls=2)


def test_a_chain_without_change_has_the_same_statistic_in_any_order():
    G = mx.MultiplexGraph.from_networkx([nx.ring_of_cliques(8, 6)] * 4, coupling="ordinal")
    result = mx.significance(mx.find_partition(G, auto=True, seed=0), "layers", statistic=len)
    assert (result.statistic, result.p_value, set(result.null_statistics)) == (8, 1, {8})


@pytest.mark.parametrize("has_arcs", [True, False])
@pytest.mark.parametrize("density", [0.06, 0.4])
def test_nodes_are_permuted_within_their_mode(has_arcs, density):
    visits = np.random.default_rng(0).random((6, 15, 25)) < density
    G = from_matrices(list(1.0 * visits), two_mode=True, symmetrize=None if has_arcs else "max")
    found = mx.find_partition(G, seed=0)
    assert "read as two-mode" in mx.significance(found, "nodes", n_nulls=2).notes[0]
    for null in null_networks(found, "nodes"):
        assert null != G
        for own, real in zip(null.to_matrices(), visits, strict=True):
            assert own[:15, :15].nnz == own[15:, 15:].nnz == 0
            assert sorted(own[:15].sum(axis=1)) == sorted(real.sum(axis=1))


@pytest.mark.parametrize("aligned", [True, False])
def test_couplings_by_node_that_spell_a_chain_give_its_test(chain, aligned):
    present = np.random.default_rng(0).random((8, 40)) < 0.8
    layers = [a * np.outer(x, x) for a, x in zip(chain.graph.to_matrices(), present, strict=True)]
    G = from_matrices(layers, coupling="ordinal", aligned=aligned)
    pairs = set(G.node_layers)
    by_node = {(v, t, t + 1): 1 for v, t in pairs if (v, t + 1) in pairs}
    named, spelt = (
        null_networks(mx.find_partition(each, seed=0), "layers")
        for each in (G, G.with_coupling(coupling=by_node))
    )
    assert named == spelt


def test_couplings_of_species_that_are_present_follow_the_new_order():
    visits = 1.0 * (np.random.default_rng(0).random((5, 8, 12)) < 0.15)
    G = from_matrices(list(visits), two_mode=True)
    present = np.hstack([visits.any(axis=2), visits.any(axis=1)])
    steps = np.argwhere(present[:-1] & present[1:]).tolist()
    found = mx.find_partition(
        G.with_coupling(coupling={(v, t, t + 1): 1 + v for t, v in steps}), seed=0
    )
    coupled = {v for _, v in steps}
    for null in null_networks(found, "layers"):
        pairs = list(zip(null.layers, null.layers[1:], strict=False))
        expected = {(v, *x) for x in pairs for v in np.flatnonzero(present[list(x)].all(axis=0))}
        assert set(null.coupling) == expected
        assert all(w == 1 + key[0] for key, w in null.coupling.items() if key[0] in coupled)
    with pytest.raises(mx.MultiplexError, match="from each layer to the next"):
        mx.significance(mx.find_partition(G.with_coupling(coupling={(0, 0, 4): 1})), "layers")


def test_stability_keeps_its_runs():
    G = from_matrices([sp.csr_array(nx.to_numpy_array(nx.cycle_graph(12)))] * 2)
    result = pickle.loads(pickle.dumps(mx.stability(G, n_runs=8, seed=0)))
    assert len(result.partitions) == 8 and len(set(result.partitions)) > 1
    assert all(
        run.graph == G and run.modularity == mx.modularity(G, run) for run in result.partitions
    )
    matched = [list(run.matched_to(result.partition).values()) for run in result.partitions]
    assert np.mean(matched == result.partition.labels) == pytest.approx(result.agreement.mean())
    assert "at random by up to 0.01%" in result.partitions[0].methods()


def test_independent_two_mode_layers_are_not_said_to_repeat_each_other():
    for seed in range(0, 18, 3):
        layers = [nx.bipartite.random_graph(20, 30, 0.3, seed + at) for at in range(3)]
        notes = mx.significance(mx.find_partition(layers, seed=0), "nodes", n_nulls=2).notes
        assert notes == ("all layers were read as two-mode, so nodes kept their side",)


@pytest.mark.filterwarnings("ignore::nx_multiplex_gf.MultiplexWarning")
def test_parameters_that_were_selected_on_the_same_correlations_get_a_note():
    one, other = map(
        mx.MultiplexGraph.from_time_series, np.random.default_rng(0).normal(size=(2, 40, 30))
    )
    found = mx.find_partition(one, auto=True, seed=0)
    own, applied = (mx.significance(x, n_nulls=2).notes for x in (found, found.choice.apply(other)))
    assert "may be too small" in own[-1] and applied == own[:-1]
