import itertools
import math

import networkx as nx
import numpy as np
import pymnet
import pytest

from nx_multiplex_gf import MultiplexError, MultiplexGraph, mpbtv_communities

from_pymnet = MultiplexGraph.from_pymnet
CHAIN = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]


def multiplex(couplings=None, layers="xyz", **options):
    net = pymnet.MultiplexNetwork(couplings, **options)
    for layer in layers:
        net["a", "b", layer] = 2
    return net


def multilayer(ties, **options):
    net = pymnet.MultilayerNetwork(aspects=1, **options)
    for layer in "xyz":
        net["a", "b", layer] = 2
    for (one, other), weight in ties.items():
        net["a", "a", one, other] = net["b", "b", one, other] = weight
    return net


def links(G):
    return (G.omega * G.coupling_matrix).tolist()


@pytest.mark.parametrize("net", [multiplex(), multiplex("none"), multilayer({})])
def test_an_uncoupled_network_stays_so_until_coupling_is_asked_for(net):
    G = from_pymnet(net)
    assert (G.total_strength, G._supra.coupling.unchosen) == (12, True)
    assert G.to_pymnet().couplings == [("none",)]
    for coupled in from_pymnet(net, omega=2), G.with_coupling(omega=2):
        assert (coupled.coupling, coupled.omega) == ("categorical", 2)
    for chained in from_pymnet(net, coupling="ordinal"), G.with_coupling(coupling="ordinal"):
        assert links(chained) == CHAIN
    assert not from_pymnet(net, omega=0)._supra.coupling.unchosen


def test_omega_comes_from_the_network_unless_it_is_given():
    net = multiplex(("categorical", 2.5))
    assert from_pymnet(net).omega == from_pymnet(net, coupling="ordinal").omega == 2.5
    assert from_pymnet(net, omega=0).omega == 0


def test_a_coupling_network():
    coupling = pymnet.MultilayerNetwork(aspects=0)
    coupling["z", "x"], coupling["x", "x"], coupling["x", "unused"] = 3, 9, 9
    assert links(from_pymnet(multiplex(coupling))) == [[0, 0, 3], [0, 0, 0], [3, 0, 0]]


@pytest.mark.parametrize(
    ("layers", "expected"),
    [([2, 0, 1], CHAIN), ([2000, 2005, 2006], [[0, 0, 0], [0, 0, 1], [0, 1, 0]])],
)
def test_ordinal_couples_labels_that_differ_by_one(layers, expected):
    assert links(from_pymnet(multiplex("ordinal", layers))) == expected


def test_ordinal_with_text_labels():
    net = multiplex("ordinal", ["jan", "feb", "mar"])
    with pytest.raises(MultiplexError, match="needs numbers"):
        from_pymnet(net)
    assert from_pymnet(net, coupling="ordinal").layers == ("jan", "feb", "mar")


def test_an_ordinal_export_keeps_its_meaning():
    def export(layers):
        graphs = dict.fromkeys(layers, nx.path_graph(2))
        return MultiplexGraph.from_networkx(graphs, coupling="ordinal", omega=3).to_pymnet()

    assert export([1, 2, 3]).couplings == [("ordinal", 3)]
    with pytest.warns(UserWarning, match="have the order"):
        net = export([2005, 2000, 2006])
    assert (net[0, 0, 2005, 2000], net[0, 0, 2005, 2006]) == (3, 0)


def test_layers_with_their_own_nodes():
    net = multiplex("categorical", "xy", fullyInterconnected=False)
    net.add_node("c", layer="y")
    G = from_pymnet(net)
    assert G.node_layers == (("a", "x"), ("b", "x"), ("a", "y"), ("b", "y"), ("c", "y"))
    assert G.to_pymnet() == net
    assert len(from_pymnet(net, aligned=True).node_layers) == 6


def test_the_order_does_not_depend_on_hashes():
    nodes = (9, 10, "a", "b", "c", ("t", 1), ("t", "u"))
    net = multiplex(layers=set("wxyz"))
    for node in set(nodes):
        net.add_node(node)
    assert (from_pymnet(net).nodes, from_pymnet(net).layers) == (nodes, tuple("wxyz"))


def test_the_couplings_of_a_multiplex_are_never_listed(monkeypatch):
    monkeypatch.setattr(pymnet.MultiplexNetwork, "edges", None)
    assert from_pymnet(multiplex("categorical", range(300))).n_edges == 300


def test_loops_and_numpy_weights_go_out():
    net = MultiplexGraph.from_matrices([np.array([[4, 3], [3, 0]])]).to_pymnet()
    assert (net.A[0][0, 0], net[0, 1, 0]) == (2, 3)


@pytest.mark.parametrize(
    ("ties", "kind", "omega"),
    [({"xy": 2, "yz": 2, "zx": 2}, "categorical", 2), ({"xy": 3, "yz": 3}, "ordinal", 3)],
)
def test_a_multilayer_network_that_is_a_multiplex(ties, kind, omega):
    G = from_pymnet(multilayer(ties))
    assert (G.coupling, G.omega, G.n_edges) == (kind, omega, 3)


@pytest.mark.filterwarnings("ignore:the matrix subclass")
def test_a_multilayer_network_agrees_with_its_own_supra_adjacency():
    net = multilayer({"xy": 0.5, "xz": 4})
    theirs = pymnet.supra_adjacency_matrix(net)[0]
    assert np.array_equal(from_pymnet(net).supra_adjacency().toarray(), theirs)


@pytest.mark.parametrize("weight", [0, 5])
def test_couplings_that_differ_by_node(weight):
    net = multilayer({"xy": 1})
    net["a", "a", "x", "y"] = weight
    assert from_pymnet(net).coupling == {("b", "x", "y"): 1} | (
        {("a", "x", "y"): 5} if weight else {}
    )
    assert from_pymnet(net).to_pymnet() == net
    assert links(from_pymnet(net, coupling="ordinal")) == CHAIN


def test_what_is_no_multiplex():
    net = multilayer({})
    net["a", "b", "x", "y"] = 1
    with pytest.raises(MultiplexError, match="no multiplex"):
        from_pymnet(net)
    with pytest.raises(TypeError, match="pymnet network"):
        from_pymnet(nx.Graph())


def test_a_network_with_no_aspect_is_one_layer():
    net = pymnet.MultilayerNetwork(aspects=0)
    net["a", "b"] = 2
    assert from_pymnet(net).to_matrices()[0].toarray().tolist() == [[0, 2], [2, 0]]
    assert mpbtv_communities(net) == [{("a", 0), ("b", 0)}]  # with no warning about coupling


def test_directed_networks():
    forward = multilayer({"xy": 1, "yz": 1}, directed=True)
    for net in multiplex("ordinal", range(3), directed=True), forward:
        G = from_pymnet(net, symmetrize="max")
        assert (links(G), G.total_strength) == (CHAIN, 12 + 8)
    with pytest.warns(UserWarning, match="mean of its two"):
        G = from_pymnet(forward)
    assert (G.directed, G.coupling, G.omega) == (True, "ordinal", 0.5)


def test_a_label_that_pymnet_cannot_hold():
    G = MultiplexGraph.from_edgelist([(1, 2, (0, 0)), (2, 3, "x")], aligned=False)
    with pytest.raises(MultiplexError, match="cannot hold the layer label"):
        G.to_pymnet()


def assert_same_links(G, net):
    """Each entry of our matrix is what pymnet gives for those two pairs."""
    pairs = [(node, *layer) if net.aspects > 1 else (node, layer) for node, layer in G.node_layers]
    theirs = [[net[one][other] for other in pairs] for one in pairs]
    assert G.supra_adjacency().toarray().tolist() == theirs


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("full", [False, True])
@pytest.mark.parametrize("years", [(1, 2, 3), (1, 2, 5)])
def test_two_aspects_mean_what_pymnet_means(years, full, directed):
    rules = [("ordinal", 2.0), ("categorical", 0.5)]
    net = pymnet.MultiplexNetwork(rules, directed, fullyInterconnected=full)
    for year, good in list(itertools.product(years, "xy"))[1:]:
        net["b", "a", year, good] = -year
    G = from_pymnet(net, signed=True)
    assert (len(G.layers), G.directed) == (5 + full, directed)
    assert_same_links(G, net)
    if years == (1, 2, 3):
        assert G.coupling == rules
        assert not full or G.to_pymnet() == net


GRID = list(itertools.product((1, 2), "xy"))
RULES = [("ordinal", 2.0), "categorical"]


@pytest.mark.parametrize("omega", [3, math.inf])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("aligned", [False, True])
@pytest.mark.parametrize(
    ("layers", "coupling"),
    [
        (GRID, RULES),
        (GRID[1:], RULES),
        (GRID[:1], RULES),
        (GRID, "categorical"),
        ([("Jan", 0), ("Feb", 0), ("Mar", 0)], RULES),
        (GRID, {("a", (1, "x"), (2, "y")): 2}),
        ("xyz", {("a", "x", "z"): 2, ("b", "x", "z"): 1}),
    ],
)
def test_there_and_back(layers, coupling, aligned, directed, omega):
    rows = [("b", "a", layer, -2) for layer in layers] + [("b", "c", layers[0], 4)]
    options = {"coupling": coupling, "omega": omega, "aligned": aligned, "directed": directed}
    G = MultiplexGraph.from_edgelist(rows, signed=True, **options)
    net = G.to_pymnet()
    assert from_pymnet(net, signed=True) == G
    if omega < math.inf:
        assert_same_links(G, net)
        assert sum(abs(link[-1]) for link in net.edges) * (2 - directed) == G.total_strength
        assert pymnet.aggregate(net, tuple(range(1, net.aspects + 1)))["b", "c"] == 4


def test_an_undirected_layer_beside_a_directed_one_becomes_arcs():
    G = MultiplexGraph.from_networkx([nx.DiGraph(["ab"]), nx.Graph(["ab", "aa"])])
    with pytest.warns(UserWarning, match="each edge of 1 becomes two arcs"):
        net = G.to_pymnet()
    assert (from_pymnet(net).supra_adjacency() != G.supra_adjacency()).nnz == 0


def test_a_coupling_that_the_model_cannot_hold():
    with pytest.raises(MultiplexError, match="at least 0"):
        from_pymnet(multilayer({"xy": -1}), signed=True)
    with pytest.raises(MultiplexError, match="only some layers"):
        from_pymnet(multilayer({"xy": math.inf, "yz": 1}))


def test_a_supra_graph_with_couplings_by_node():
    pairs = nx.Graph([(("a", layer), ("b", layer)) for layer in "xy"])
    pairs.add_edge(("a", "x"), ("a", "y"), weight=2)
    G = MultiplexGraph.from_supra_graph(pairs, omega=3)
    assert (G.coupling, G.omega) == ({("a", "x", "y"): 2}, 3)
