"""How each method of the comparison is called.

A method takes a network, builds its own kind of graph, and returns `run(seed)`, which gives
labels and the seconds of the detection alone.
"""

from functools import partial
from itertools import product

import numpy as np
import scipy.sparse as sp
from common import leidenalg_run, timed
from rivals import genlouvain

_UNPLACED = -1


def ours(method, strategy, network, setting):
    import networkx as nx

    import nx_multiplex_gf as mx

    options = {"method": method, "strategy": strategy, "n_jobs": 1, "progress": False}
    # Numba loads its compiled code in the first call.
    mx.find_partition([nx.ring_of_cliques(8, 5)] * 2, 8, seed=0, **options)
    if strategy == "published":
        options.update(
            n_communities=setting.n_communities,
            n_eigenpairs=getattr(setting, f"k_{method}"),
            dt=setting.dt,
            n_runs=setting.n_runs,
        )
    graph = network.graph()

    def run(seed, **changes):
        found, seconds = timed(
            mx.find_partition, graph, resolution=network.gamma, seed=seed, **options | changes
        )
        return found.labels, seconds

    return run


def leidenalg(network, _setting):
    return partial(leidenalg_run, network)


def uunet(name, network, _setting):
    import uunet.multinet as ml

    net = ml.empty()
    layers = [str(index) for index in range(len(network.layers))]
    actors = [str(node) for node in range(network.layers[0].shape[0])]
    ml.add_layers(net, layers, [False])
    for layer, matrix in zip(layers, network.layers, strict=True):
        ml.add_vertices(net, {"actor": actors, "layer": [layer] * len(actors)})
        first, second, weights = _edges(matrix)
        edges = {
            "from_actor": list(map(str, first)),
            "from_layer": [layer] * len(first),
            "to_actor": list(map(str, second)),
            "to_layer": [layer] * len(first),
        }
        ml.add_edges(net, edges)
        ml.add_attributes(net, ["w_"], type="numeric", target="edge", layer=layer)
        ml.set_values(net, "w_", edges=edges, values=weights)
    options = {"gamma": network.gamma, "omega": network.omega} if name == "glouvain" else {}

    def run(_seed):  # uunet takes none
        found, seconds = timed(getattr(ml, name), net, **options)
        rows = zip(found["actor"], found["layer"], found["cid"], strict=True)
        return _labels(network, rows), seconds

    return run


def infomap(network, _setting):
    from infomap import Infomap

    def run(seed):
        search = Infomap(silent=True, two_level=True, flow_model="undirected", seed=seed + 1)
        for layer, matrix in enumerate(network.layers):
            for first, second, weight in zip(*_edges(matrix), strict=True):
                search.add_multilayer_intra_link(layer, first, second, weight)
        _, seconds = timed(search.run)
        rows = [(node.node_id, node.layer_id, node.module_id) for node in search.nodes]
        return _labels(network, rows), seconds

    return run


def py3plex(network, _setting):
    from py3plex.algorithms.community_detection import leiden_multilayer
    from py3plex.core.multinet import multi_layer_network

    net = multi_layer_network(directed=False)
    pairs = product(range(len(network.layers)), range(network.layers[0].shape[0]))
    net.add_nodes([{"source": str(node), "type": str(layer)} for layer, node in pairs])
    for layer, matrix in enumerate(network.layers):
        rows = zip(*_edges(matrix), strict=True)
        edges = [[str(u), str(layer), str(v), str(layer), weight] for u, v, weight in rows]
        net.add_edges(edges, input_type="list")

    def run(seed):
        # It refuses a seed of 0.
        found, seconds = timed(leiden_multilayer, net, network.omega, network.gamma, seed=seed + 1)
        rows = [(*pair, community) for pair, community in found.communities.items()]
        return _labels(network, rows), seconds

    return run


METHODS = {
    "mpbtv": partial(ours, "mpbtv", "refined"),
    "dgfm3": partial(ours, "dgfm3", "refined"),
    "mpbtv-published": partial(ours, "mpbtv", "published"),
    "dgfm3-published": partial(ours, "dgfm3", "published"),
    "leidenalg": leidenalg,
    "glouvain": partial(uunet, "glouvain"),
    "mdlp": partial(uunet, "mdlp"),
    "infomap": infomap,
    "py3plex": py3plex,
}
if genlouvain.FOLDER:
    METHODS["genlouvain"] = genlouvain.genlouvain


def _edges(matrix):
    """Each edge once: lists of its two ends and its weight. A loop of weight w stands as 2w."""
    upper = sp.triu(matrix).tocoo()
    weights = np.where(upper.row == upper.col, upper.data / 2, upper.data)
    return upper.row.tolist(), upper.col.tolist(), weights.tolist()


def _labels(network, rows):
    """Labels, layer by layer, from `(node, layer, community)` rows in any order.

    A pair that a peer leaves out, as Infomap does those with no edge, goes where it adds most
    to Q: with most of its node's other copies, or else with none but them.
    """
    labels = np.full((len(network.layers), network.layers[0].shape[0]), _UNPLACED)
    for node, layer, community in rows:
        labels[int(layer), int(node)] = community
    for copies in labels.T:
        placed = copies[copies != _UNPLACED]
        home = np.bincount(placed).argmax() if len(placed) else labels.max() + 1
        copies[copies == _UNPLACED] = home
    return labels.ravel()
