import pickle
import warnings

import networkx as nx
import numpy as np
import pytest

import nx_multiplex_gf as mx

planted = mx.generators.planted_multiplex


def test_p_and_z_by_hand():
    nulls = np.array([0.1, 0.2, 0.3, 0.6])
    result = mx.Significance(modularity=0.3, null_modularities=nulls - 0.1, null="edges", seed=0)
    assert result.p_value == 2 / 5
    assert result.z_score == pytest.approx(0.1 / (0.14 / 3) ** 0.5)
    assert repr(pickle.loads(pickle.dumps(result))) == repr(result)


@pytest.mark.parametrize("null", ["edges", "nodes", "layers"])
def test_finds_planted_structure(null):
    G, _ = planted(40, 8, 3, persistence=0.8, mean_degree=8, coupling="ordinal", seed=0)
    result = mx.significance(mx.find_partition(G, seed=0), null=null, n_nulls=9)
    assert result.p_value == 0.1
    assert result.z_score > 2


@pytest.mark.parametrize(
    ("null", "options"),
    [("edges", {"mixing": 1}), ("nodes", {"persistence": 0}), ("layers", {"persistence": 0.7})],
)
def test_p_values_are_not_too_small_without_that_structure(null, options):
    """Of 16 uniform p-values, the mean is below 0.35, or 6 are 0.1, in under 1% of draws."""
    values = []
    for seed in range(16):
        G, _ = planted(20, 4, 2, mean_degree=4, seed=seed, **options)
        found = mx.find_partition(G.with_coupling(coupling="ordinal"), seed=seed)
        values.append(mx.significance(found, null, n_nulls=9, n_jobs=1).p_value)
    assert np.mean(values) > 0.35
    assert values.count(0.1) < 6


def with_heavy_tailed_weights(G, seed, signs=(1,)):
    rng, layers = np.random.default_rng(seed), G.to_networkx()
    for layer in layers:
        for edge in layer.edges.values():
            edge["weight"] = rng.lognormal(sigma=1.5) * rng.choice(signs)
    return mx.MultiplexGraph.from_networkx(layers, signed=True)


@pytest.mark.parametrize("signs", [(1,), (1, 1, 1, -1)])
def test_evened_edges_do_not_pass_for_structure(signs):
    """The bounds are those above."""
    values = []
    for seed in range(16):
        noise, _ = planted(60, 2, 2, mixing=1, mean_degree=5, seed=seed)
        with warnings.catch_warnings(action="ignore", category=mx.MultiplexWarning):
            found = mx.find_partition(
                with_heavy_tailed_weights(noise, seed, signs), auto=True, seed=0
            )
        values.append(mx.significance(found, n_nulls=9, n_jobs=1).p_value)
    assert np.mean(values) > 0.35
    assert values.count(0.1) < 6


def test_evened_edges_still_show_structure_after_a_pickle():
    G, _ = planted(90, 2, 3, mixing=0.1, mean_degree=10, seed=0)
    found = mx.find_partition(with_heavy_tailed_weights(G, 0), auto=True, seed=0)
    here, there = (
        mx.significance(x, n_nulls=9) for x in (found, pickle.loads(pickle.dumps(found)))
    )
    assert here.z_score > 3
    assert there.null_modularities.tolist() == here.null_modularities.tolist()


def test_layers_keep_their_own_resolution_under_any_pattern():
    layers = {"a": nx.barbell_graph(4, 0), "b": nx.barbell_graph(4, 0), "c": nx.path_graph(8)}
    for coupling in ("ordinal", [[0, 1, 0], [1, 0, 2], [0, 2, 0]]):
        G = mx.MultiplexGraph.from_networkx(layers, coupling=coupling, omega=3)
        found = mx.find_partition(G, resolution=[1, 1, 0.2], seed=0)
        scores = mx.significance(found, "layers", n_nulls=6).null_modularities
        assert scores == pytest.approx(found.modularity)  # two tied halves, in any order


@pytest.mark.parametrize(
    ("n_layers", "null", "message"), [(1, "nodes", "coupled layers"), (3, "layers", "an order")]
)
def test_a_null_that_changes_nothing_is_refused(n_layers, null, message):
    with pytest.raises(mx.MultiplexError, match=message):
        mx.significance(mx.find_partition([nx.path_graph(4)] * n_layers), null)
