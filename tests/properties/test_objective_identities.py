"""The identities of the paper, on drawn multiplexes."""

import math
from dataclasses import replace
from itertools import chain

import bct
import igraph
import leidenalg
import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import nx_multiplex_gf as mx
from nx_multiplex_gf.objective.operators import flow_operator
from tests.properties.oracle import cases, symmetric

pytestmark = pytest.mark.filterwarnings("ignore::nx_multiplex_gf.MultiplexWarning")

THOROUGH = settings(max_examples=2 * settings().max_examples)  # as there are five kinds
CONFIGURATION = st.just("configuration")


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9)


def modularity(case):
    return mx.modularity(case.graph, case.communities, **case.options)


def operator(case, method):
    gamma = np.array([case.gamma(layer) for layer in case.layers])
    return flow_operator(case.graph._supra.with_null_model(case.null_model), gamma, method)


@THOROUGH
@given(cases())
def test_the_matrices_are_those_of_the_definition(case):
    adjacency = case.dense(case.adjacency)
    assert list(case.graph.node_layers) == case.pairs
    assert case.graph.total_strength == close(abs(adjacency).sum())
    assert_allclose(case.graph.supra_adjacency().toarray(), adjacency)
    assert_allclose(case.graph.supra_laplacian().toarray(), case.laplacian(), atol=1e-10)


@THOROUGH
@given(cases())
def test_trace_form_sum_form_and_modularity_agree(case):
    U, M = case.indicator(), mx.modularity_matrix(case.graph, **case.options)
    trace_form = np.trace(U.T @ (M @ U)) / case.graph.total_strength
    sum_form = case.modularity()
    assert trace_form == close(sum_form)
    assert modularity(case) == close(sum_form)
    assert modularity(case) == close(trace_form)


@THOROUGH
@given(cases())
def test_modularity_is_one_less_total_variation_less_balance(case):
    G, communities = case.graph, case.communities
    variation = mx.total_variation(G, communities) / G.total_strength
    balance = mx.balance(G, communities, **case.options)
    assert 1 - variation - balance == close(case.modularity())


@THOROUGH
@given(cases())
def test_total_variation_is_the_laplacian_trace_and_the_sum_of_cuts(case):
    U, variation = case.indicator(), mx.total_variation(case.graph, case.communities)
    assert variation == close(np.trace(U.T @ case.graph.supra_laplacian() @ U))
    assert variation == close(case.sum_of_cuts())


@THOROUGH
@given(cases())
def test_each_operator_equals_its_dense_matrix(case):
    A, P = symmetric(case.dense(case.adjacency)), symmetric(case.dense(case.expected))
    L, K = case.laplacian(), 2 * P
    vector = np.cos(np.arange(len(A)))
    for method, dense in ("dgfm3", A - P), ("mpbtv", -(L + K)):
        assert_allclose(operator(case, method) @ np.eye(len(A)), dense, atol=1e-9)
        assert_allclose(operator(case, method) @ vector, dense @ vector, atol=1e-9)


@given(cases(["plain"], CONFIGURATION))
def test_laplacian_plus_balance_is_positive_semidefinite(case):
    matrix = -(operator(case, "mpbtv") @ np.eye(len(case.pairs)))
    assert_allclose(matrix, matrix.T, atol=1e-9)
    assert np.linalg.eigvalsh(matrix).min() > -1e-9


@given(cases(["plain", "directed", "signed"]), st.data())
def test_renaming_and_reordering_leave_modularity_alone(case, data):
    layers, name = {}, {node: repr(node) + "'" for node in case.graph.nodes}
    order = data.draw(st.permutations(list(case.layers)))
    for layer in order:
        renamed = nx.relabel_nodes(case.layers[layer], name)
        layers[layer, "new"] = nx.empty_graph(
            data.draw(st.permutations(list(renamed))), type(renamed)
        )
        layers[layer, "new"].add_edges_from(renamed.edges(data=True))
    coupling = [[case.link(one, other) for other in order] for one in order]
    G = mx.MultiplexGraph.from_networkx(
        layers, coupling=coupling, aligned=case.aligned, signed=True
    )
    membership = {
        (name[node], (layer, "new")): f"community {3 * number}"
        for number, community in enumerate(data.draw(st.permutations(case.communities)))
        for node, layer in community
    }
    resolution = {(layer, "new"): case.gamma(layer) for layer in case.layers}
    found = mx.modularity(G, membership, resolution=resolution, null_model=case.null_model)
    assert found == close(modularity(case))


@given(cases(["plain", "directed"], CONFIGURATION, max_layers=1))
def test_one_layer_has_the_modularity_of_networkx_and_igraph(case):
    ((layer, graph),) = case.layers.items()
    groups, gamma = [{node for node, _ in each} for each in case.communities], case.gamma(layer)
    assert modularity(case) == close(nx.community.modularity(graph, groups, resolution=gamma))
    labels = case.indicator().argmax(axis=1).tolist()
    theirs = igraph.Graph.from_networkx(graph).modularity(labels, "weight", resolution=gamma)
    assert modularity(case) == close(theirs)


@given(cases(null_models=CONFIGURATION), st.sampled_from([1e-12, 1e12, 1e-200, 1e200]))
def test_scaling_weights_and_omega_leaves_modularity_alone(case, scale):
    scaled = case.graph.with_layer_weights(scale).with_coupling(omega=case.omega * scale)
    found = mx.modularity(scaled, case.communities, **case.options)
    assert found == close(case.modularity())


@given(cases(["signed"], CONFIGURATION, max_layers=1, loops=False))
def test_a_signed_layer_has_the_modularity_of_bctpy(case):
    A, labels = case.dense(case.adjacency), case.indicator().argmax(axis=1) + 1
    assert mx.modularity(case.graph, labels) == close(bct.modularity_und_sign(A, labels, "gja")[1])
    if (positive := A.clip(0).sum()) > 0:
        asymmetric = case.graph.with_negative_weight("asymmetric")
        ours = mx.modularity(asymmetric, labels) * asymmetric.total_strength / positive
        assert ours == close(bct.modularity_und_sign(A, labels, "sta")[1])


@given(cases(["plain", "directed", "signed"], st.just("constant"), max_layers=1, loops=False))
def test_the_constant_null_model_is_the_cpm_of_leidenalg(case):
    ((layer, graph),) = case.layers.items()
    theirs = leidenalg.CPMVertexPartition(
        igraph.Graph.from_networkx(graph),
        case.indicator().argmax(axis=1).tolist(),
        weights="weight",
        resolution_parameter=case.gamma(layer),
    )
    assert modularity(case) * case.strength() == close(theirs.quality())


@given(cases(["plain", "signed"], loops=False))
def test_arcs_in_both_directions_have_the_modularity_of_the_edges(case):
    arcs = replace(case, layers={layer: g.to_directed() for layer, g in case.layers.items()})
    assert arcs.graph.directed
    assert modularity(arcs) == close(modularity(case))


@given(cases(["plain", "directed"], st.just("pooled")), st.data())
def test_tied_and_pooled_layers_have_the_modularity_of_their_sum(case, data):
    G = replace(case, omega=math.inf).graph
    total = nx.MultiDiGraph()
    total.add_nodes_from(G.nodes)
    total.add_weighted_edges_from(chain.from_iterable(case.arcs.values()))
    assume(total.size())
    label = {node: data.draw(st.integers(0, 2)) for node in G.nodes}
    groups = [{node for node in label if label[node] == number} for number in set(label.values())]
    ours = mx.modularity(G, [label[node] for node, _ in G.node_layers], null_model="pooled")
    assert ours == close(nx.community.modularity(total, groups))


@given(cases(null_models=st.just("pooled")))
def test_tied_and_pooled_nodes_meet_the_null_model_of_the_definition(case):
    case = replace(case, aligned=True, omega=math.inf)
    copies, M = (
        case.graph._supra.replicas.toarray(),
        mx.modularity_matrix(case.graph, **case.options),
    )
    untied = replace(case, omega=0.0)
    expected = symmetric(untied.dense(untied.adjacency) - untied.dense(untied.expected))
    assert_allclose(copies @ (M @ copies.T), copies @ expected @ copies.T, atol=1e-9)
    whole = np.arange(len(case.graph.nodes)) % 2 @ copies
    inside = expected[whole[:, None] == whole].sum()
    assume(untied.strength())
    found = mx.modularity(case.graph, whole.astype(int), **case.options)
    assert found == close(inside / untied.strength())
