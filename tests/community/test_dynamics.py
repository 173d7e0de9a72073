"""Flexibility, allegiance, the summary and matching, against plain loops and hand values."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import nx_multiplex_gf as mx
from tests.properties.oracle import cases

pytestmark = pytest.mark.filterwarnings("ignore::nx_multiplex_gf.MultiplexWarning")


def labelled(G, labels, **options):
    return replace(mx.find_partition(G, n_runs=1, seed=0, **options), labels=np.array(labels))


def partition_of(case):
    return labelled(case.graph, case.indicator().argmax(axis=1), **case.options)


def test_by_hand():
    layers = [nx.path_graph("abc")] * 4
    labels = [0, 0, 1, 0, 1, 1, 0, 0, 1, 0, 0, 1]
    chain = labelled(mx.MultiplexGraph.from_networkx(layers, coupling="ordinal", omega=0), labels)
    assert chain.flexibility().to_dict() == {"a": 0, "b": 2 / 3, "c": 0}
    assert labelled(layers, labels).flexibility()["b"] == 3 / 6
    assert chain.allegiance().loc["b"].to_dict() == {"a": 0.75, "b": 1, "c": 0.25}
    first = chain.summary().loc[0]
    assert (first["size"], first.n_nodes, first.layers) == (7, 2, (0, 1, 2, 3))
    assert first.inside_weight == 3


@given(cases())
def test_flexibility_and_allegiance_are_their_definitions(case):
    found, unit = partition_of(case), replace(case, omega=1)
    label, nodes = found.membership, case.graph.nodes
    for place, node in enumerate(nodes):
        copies = [pair for pair in case.pairs if pair[0] == node]
        links = [
            (unit.adjacency(a, b), label[a] != label[b]) for a in copies for b in copies if a != b
        ]
        total = sum(weight for weight, _ in links) or np.nan
        expected = sum(weight * changes for weight, changes in links) / total
        assert found.flexibility().iloc[place] == pytest.approx(expected, nan_ok=True, abs=1e-12)
    table = found.allegiance()
    assert list(table.index) == list(table.columns) == list(nodes)
    for (row, column), share in np.ndenumerate(table.to_numpy()):
        both = [((nodes[row], layer), (nodes[column], layer)) for layer in case.layers]
        same = [label[a] == label[b] for a, b in both if a in label and b in label]
        assert share == pytest.approx(sum(same) / (len(same) or np.nan), nan_ok=True)


@given(cases())
def test_each_part_of_q_is_the_sum_over_its_community(case):
    found = partition_of(case)
    parts = [replace(case, communities=[community]).modularity() for community in found]
    assert found.summary()["modularity"].tolist() == pytest.approx(parts, abs=1e-9)


@given(cases())
def test_recruitment_and_integration_are_means_of_allegiance(case):
    found, nodes = partition_of(case), case.graph.nodes
    group = np.array([0, 1, 0, np.nan] * len(nodes))[: len(nodes)]
    groups, table = dict(zip(nodes, group, strict=True)), found.allegiance()
    own = (group[:, None] == group) & ~np.eye(len(nodes), dtype=bool)
    other = abs(group[:, None] - group) > 0
    np.testing.assert_allclose(found.recruitment(groups), table.where(own).mean(axis=1), atol=1e-12)
    np.testing.assert_allclose(found.integration(groups), table.where(other).mean(axis=1))


@pytest.mark.parametrize(
    "groups",
    [
        "side",
        {"a": "x", "b": "x", "c": "y", "d": "y", "nobody": "z"},
        pd.Series(list("yyxx"), list("dcba")),
        np.array([5, 5, 2, 2]),
        [{"a", "b"}, {"c", "d"}],
    ],
)
def test_recruitment_integration_and_promiscuity_by_hand(groups):
    g = nx.path_graph("abcd")
    nx.set_node_attributes(g, dict(zip("abcd", "xxyy", strict=True)), "side")
    found = labelled([g] * 3, [0, 0, 1, 1, 0, 1, 1, 1, 0, 2, 2, 1])
    assert found.recruitment(groups).tolist() == pytest.approx([1 / 3, 1 / 3, 2 / 3, 2 / 3])
    assert found.integration(groups).tolist() == pytest.approx([0, 1 / 2, 1 / 3, 1 / 6])
    assert found.promiscuity().to_dict() == {"a": 0, "b": 1, "c": 0.5, "d": 0}


def test_one_community_is_no_promiscuity():
    assert mx.find_partition([nx.complete_graph(3)] * 2).promiscuity().tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("groups", "error", "cause"),
    [
        ({"0": "x"}, mx.MultiplexError, "its keys are '0', and the nodes are 0, 1"),
        ({(0, 0): "x", (0, 1): "y"}, mx.MultiplexError, "group of 0 differs by layer"),
        ("class", mx.MultiplexError, "no node has the attribute 'class'"),
        (["x"], mx.MultiplexError, "1 labels for 2 nodes"),
        ({0: ["x"]}, TypeError, "must be a label"),
        (3, TypeError, "not int"),
    ],
)
def test_bad_groups(groups, error, cause):
    with pytest.raises(error, match=cause):
        mx.find_partition([nx.path_graph(2)] * 2).recruitment(groups)


def test_a_table_that_cannot_fit_is_refused(monkeypatch):
    found = mx.find_partition(nx.path_graph(3000), n_runs=1)
    monkeypatch.setenv("NX_MULTIPLEX_GF_MAX_GB", "0.1")
    with pytest.raises(mx.TooLargeError, match="3,000 × 3,000"):
        found.allegiance()


def cliques(*groups, layer="x"):
    return mx.find_partition({layer: nx.compose_all(map(nx.complete_graph, groups))}, seed=0)


def test_matching_keeps_numbers_and_gives_no_old_one_to_a_new_community():
    before = cliques("abcde", "fghi", "jkl")
    after = cliques("vwxyz", "jklm", "abc").matched_to(before)
    assert [after[node, "x"] for node in "vja"] == [3, 2, 0]
    later = cliques("abcn", "vwx", "opqrs", layer="y").matched_to(after)
    assert [later[node, "y"] for node in "avo"] == [0, 3, 4]
    assert cliques("fgh").matched_to(before.communities)["f", "x"] == 1
    with pytest.raises(mx.MultiplexError, match="no node in common"):
        cliques("123").matched_to(before)


@pytest.mark.parametrize("form", [pd.Categorical, pd.Index, pd.array, np.array])
def test_groups_in_any_kind_of_array(form):
    found, groups = mx.find_partition([nx.barbell_graph(3, 0)] * 2, seed=0), list("aabbbb")
    assert found.recruitment(form(groups)).equals(found.recruitment(groups))
