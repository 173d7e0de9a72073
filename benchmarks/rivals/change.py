"""The peers that can show change along a chain. Each takes a case and a seed, and gives labels."""

import numpy as np
import scipy.sparse as sp


def leidenalg(case, seed):
    """Multilayer modularity at γ = ω = 1, with signs and arcs, in the default two iterations."""
    import igraph
    import leidenalg

    n, n_layers = case.layers[0].shape[0], len(case.layers)
    directed = any((layer != layer.T).nnz for layer in case.layers)

    def graph(matrix, offset=0):
        edges = sp.coo_array(matrix if directed else sp.triu(matrix), copy=True)
        edges.eliminate_zeros()
        ends = (np.column_stack([edges.row, edges.col]) + offset).tolist()
        return igraph.Graph(
            n * n_layers, ends, directed, edge_attrs={"weight": edges.data.tolist()}
        )

    forward = sp.eye_array(n * n_layers, k=n)
    coupling = graph(forward + forward.T)
    partitions = [leidenalg.CPMVertexPartition(coupling, weights="weight", resolution_parameter=0)]
    signs = [1]
    for index, layer in enumerate(case.layers):
        for sign in (1, -1):
            if (part := (sign * layer).maximum(0)).sum() > 0:
                own = graph(part, index * n)
                partitions.append(leidenalg.RBConfigurationVertexPartition(own, weights="weight"))
                signs.append(sign)
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(seed + 1)
    if -1 in signs:  # a node may do best where it has no edge
        optimiser.consider_comms = leidenalg.ALL_COMMS
    optimiser.optimise_partition_multiplex(partitions, signs)
    return np.array(partitions[0].membership)


def infomap(case, seed):
    """Multilayer Infomap in two levels, on the positive edges, relaxing to the next layers only."""
    from infomap import Infomap

    n = case.layers[0].shape[0]
    peer = Infomap(two_level=True, silent=True, seed=seed + 1, multilayer_relax_limit=1)
    for index, layer in enumerate(case.plain().layers):
        edges = sp.triu(layer).tocoo()
        for u, v, weight in zip(
            edges.row.tolist(), edges.col.tolist(), edges.data.tolist(), strict=True
        ):
            if weight > 0:
                peer.add_multilayer_intra_link(index, u, v, weight)
    peer.run()
    labels = np.zeros(n * len(case.layers), int)
    for node in peer.nodes:
        labels[node.layer_id * n + node.node_id] = node.module_id
    return labels


PEERS = {"leidenalg": leidenalg, "Infomap": infomap}
