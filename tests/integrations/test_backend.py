"""The backend, through NetworkX's dispatch. `.ci/run` also runs NetworkX's own tests on it."""

import inspect
import os
import random
import subprocess
import sys
from functools import partial
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest

NAME = "multiplex_gf"
louvain = nx.community.louvain_communities
leiden = getattr(nx.community, "leiden_communities", None)
HAS_METRICS = leiden is not None and "metric" in inspect.signature(leiden).parameters
FUNCTIONS = {"louvain": louvain}
if leiden:
    FUNCTIONS["leiden"] = partial(leiden, metric="modularity") if HAS_METRICS else leiden
each_function = pytest.mark.parametrize("detect", FUNCTIONS.values(), ids=FUNCTIONS)
needs_metrics = pytest.mark.skipif(not HAS_METRICS, reason="needs NetworkX 3.7")
DECLINED = NotImplementedError, RuntimeError  # the latter in NetworkX 3.3

pytestmark = pytest.mark.skipif(
    NAME not in nx.utils.backends.backends, reason="the entry points need `pip install -e .`"
)


def partitions(nodes):
    if not nodes:
        yield []
        return
    for rest in partitions(nodes[1:]):
        yield [{nodes[0]}, *rest]
        for at, community in enumerate(rest):
            yield [*rest[:at], community | {nodes[0]}, *rest[at + 1 :]]


def best_modularity(G, weight, resolution=1):
    return max(nx.community.modularity(G, p, weight, resolution) for p in partitions(list(G)))


def run_python(code, **environment):
    command, env = [sys.executable, "-W", "error", "-c", code], os.environ | environment
    return subprocess.run(command, env=env, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("weight", ["weight", "absent", None])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(("seed", "resolution"), [(0, 1), (1, 0.6), (2, 1.5)])
def test_it_maximises_networkx_own_modularity(kind, weight, seed, resolution):
    rng, G = np.random.default_rng(seed), kind()
    G.add_weighted_edges_from(rng.integers([7, 7, 6], size=(14, 3)).tolist())
    G.add_edges_from([(0, 0), (0, 1), (0, 1)])
    # One search may stop at a local optimum.
    runs = [louvain(G, weight, resolution, seed=run, backend=NAME) for run in range(3)]
    score = max(nx.community.modularity(G, found, weight, resolution) for found in runs)
    assert score == pytest.approx(best_modularity(G, weight, resolution))


@each_function
@pytest.mark.parametrize("weight", ["weight", None])
@pytest.mark.parametrize("parallel", [False, True])
def test_the_karate_club_reaches_its_optimum(detect, weight, parallel):
    """It stands in for those of NetworkX's tests that expect Louvain's own partition."""
    G = nx.MultiGraph(nx.karate_club_graph())
    G.add_weighted_edges_from([(0, 1, 9), (0, 9, 1)] * parallel)
    *ends, weights = zip(*G.edges(data=weight, default=1), strict=True)
    best = igraph.Graph(list(zip(*ends, strict=True))).community_optimal_modularity(weights)
    found = detect(G, weight=weight, seed=2, backend=NAME)
    assert nx.community.modularity(G, found, weight) == pytest.approx(best.q)


@needs_metrics
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(("seed", "resolution"), [(0, 1), (1, 0.3), (2, 1.7)])
def test_leiden_maximises_networkx_own_potts_model_by_default(kind, seed, resolution):
    rng, G = np.random.default_rng(seed), kind()
    G.add_weighted_edges_from(rng.integers([7, 7, 6], size=(16, 3)).tolist())
    score = partial(nx.community.quality.constant_potts_model, G, resolution=resolution)
    ours, theirs = (leiden(G, resolution=resolution, seed=0, backend=x) for x in (NAME, "networkx"))
    moved = [
        [
            own
            for each in [*ours, set()]
            if (own := each | {node} if each == goal else each - {node})
        ]
        for node in G
        for goal in [*ours, set()]
    ]
    assert score(ours) >= max(map(score, [theirs, *moved])) - 1e-9


@needs_metrics
def test_the_two_metrics_on_the_karate_club():
    G, score = nx.karate_club_graph(), nx.community.quality.constant_potts_model
    ours, theirs = (leiden(G, seed=0, backend=backend) for backend in (NAME, "networkx"))
    assert len(ours) > 12 and score(G, ours) >= score(G, theirs)
    assert len(leiden(G, metric="modularity", theta=0.1, seed=0, backend=NAME)) == 4
    assert leiden(nx.empty_graph(2), backend=NAME) == [{0}, {1}]
    with pytest.raises(DECLINED, match=NAME):
        leiden(G, metric="surprise", backend=NAME)


@each_function
def test_graphs_with_little_in_them(detect):
    assert detect(nx.Graph(), backend=NAME) == []
    assert detect(nx.empty_graph(3), backend=NAME) == [{0}, {1}, {2}]
    assert detect(nx.Graph([(0, 0)]), backend=NAME) == [{0}]
    assert detect(nx.Graph([(0, 1, {"weight": 0})]), backend=NAME) == [{0}, {1}]


@each_function
def test_a_hub_of_one_heavy_weight_is_not_taken_for_a_code(detect):
    G = nx.Graph([(0, leaf, {"weight": 9}) for leaf in range(1, 5)] + [(1, 2)])
    assert detect(G, backend=NAME) == [set(G)]


@each_function
def test_any_labels_and_views(detect):
    labels = [(0, "a"), (1, "a"), frozenset(), 1, "1", np.nan, "hidden"]
    G = nx.relabel_nodes(nx.barbell_graph(3, 0), dict(enumerate(labels)))
    G.add_edge(1, "hidden")
    view = nx.restricted_view(G, ["hidden"], [])
    assert detect(view, backend=NAME) == [set(labels[:3]), set(labels[3:6])]


@each_function
@pytest.mark.parametrize("make", [int, random.Random, np.random.RandomState, np.random.default_rng])
def test_each_kind_of_seed_repeats_and_matters(detect, make):
    def found(number):
        return frozenset(
            map(frozenset, detect(nx.cycle_graph(60), seed=make(number), backend=NAME))
        )

    assert found(1) == found(1)
    assert len({found(number) for number in range(4)}) > 1


@each_function
def test_a_weight_changed_in_place_is_seen_without_a_warning(detect):
    G = nx.cycle_graph(4)
    G[0][1]["weight"] = 9
    assert {0, 1} in detect(G, backend=NAME)
    G[0][1]["weight"], G[1][2]["weight"] = 1, 9
    assert {1, 2} in detect(G, backend=NAME)


@each_function
@pytest.mark.parametrize(
    "options", [{"max_level": 1}, {"resolution": -1}, {"weight": lambda u, v, data: 1}]
)
def test_arguments_that_it_cannot_honour_are_declined(detect, options):
    with pytest.raises(DECLINED, match=NAME):
        detect(nx.path_graph(4), backend=NAME, **options)


@each_function
@pytest.mark.parametrize("weight", [-1, np.nan, np.inf, "2", None])
def test_weights_that_it_cannot_honour_are_declined(detect, weight):
    G = nx.Graph([(0, 1, {"weight": weight})])
    with pytest.raises(DECLINED, match=NAME):
        detect(G, backend=NAME)
    assert detect(G, weight=None, backend=NAME) == [{0, 1}]


def test_only_a_threshold_that_stops_early_is_declined():
    assert louvain(nx.path_graph(2), threshold=0, backend=NAME) == [{0, 1}]
    with pytest.raises(DECLINED, match=NAME):
        louvain(nx.path_graph(2), "weight", 1, 0.3, backend=NAME)


def test_by_priority_it_takes_what_it_can_and_leaves_the_rest():
    code = """
import networkx as nx
G = nx.karate_club_graph()
for options in {}, {"max_level": 99}:
    found = nx.community.louvain_communities(G, weight=None, seed=2, **options)
    print(round(nx.community.modularity(G, found, weight=None), 4))
"""
    # The known optimum, and then the Q of the partition in NetworkX's own tests.
    assert run_python(code, NETWORKX_BACKEND_PRIORITY=NAME).split() == ["0.4198", "0.4188"]


def test_imports_stay_light():
    code = """
import sys, networkx
print([name for name in ("nx_multiplex_gf", "numpy", "scipy", "numba") if name in sys.modules])
print("multiplex_gf" in networkx.community.louvain_communities.backends)
import nx_multiplex_gf
print([name for name in ("anndata", "mudata", "pandas") if name in sys.modules])
"""
    assert run_python(code).split() == ["[]", "True", "[]"]


def test_the_example_of_the_manual_runs():
    page = (Path(__file__).parents[2] / "docs" / "networkx.md").read_text("utf-8")
    *setup, call = page.split("```py\n")[1].split("```")[0].splitlines()
    code = "\n".join([*setup, f"print(nx.community.is_partition(G, {call}))"])
    assert run_python(code) == "True\n"
