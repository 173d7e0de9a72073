"""Time from_networkx and from_igraph against each library's own sparse export.

python benchmarks/speed.py convert
"""

from functools import partial

import igraph
import networkx as nx
import numpy as np
import scipy.sparse as sp
from common import planted, print_header, print_row, timed

import nx_multiplex_gf as mx

N_LAYERS = 3
EDGES_PER_NODE = 5.9


def both_libraries(n_edges, weighted):
    """The same planted layers, with names for nodes, in NetworkX and in igraph."""
    n = round(n_edges / N_LAYERS / EDGES_PER_NODE)
    names, rng = [f"n{node}" for node in range(n)], np.random.default_rng(0)
    in_networkx, in_igraph = [], []
    for layer in planted(n, N_LAYERS, 8, 0.4, 0.9).layers:
        edges = np.column_stack(sp.triu(layer).nonzero()).tolist()
        in_igraph.append(igraph.Graph(n, edges, vertex_attrs={"name": names}))
        in_networkx.append(nx.empty_graph(names))
        in_networkx[-1].add_edges_from((names[u], names[v]) for u, v in edges)
        if weighted:
            in_igraph[-1].es["weight"] = weights = rng.uniform(1, 2, len(edges)).tolist()
            by_edge = {(names[u], names[v]): w for (u, v), w in zip(edges, weights, strict=True)}
            nx.set_edge_attributes(in_networkx[-1], by_edge, "weight")
    return in_networkx, in_igraph


def compare(build, export, layers, kind, repeats):
    """Print the best of some runs of each, taken in turn."""
    ours, theirs = [], []
    for _ in range(repeats):
        graph, seconds = timed(build, layers)
        ours.append(seconds)
        theirs.append(timed(lambda: [export(layer) for layer in layers])[1])
    times = f"{min(ours):.2f}", f"{min(theirs):.2f}", f"{min(ours) / min(theirs):.2f}"
    print_row(f"`{build.__name__}`", f"{graph.n_edges:,}, {kind}", *times)


def main(n_edges=1_000_000, repeats=3):
    print_header("Call", "Edges", "Ours (s)", "The library's export (s)", "Ratio (at most 1)")
    for kind, weight in ("unweighted", None), ("weighted", "weight"):
        in_networkx, in_igraph = both_libraries(n_edges, weight is not None)
        sparse = partial(igraph.Graph.get_adjacency_sparse, attribute=weight)
        build = mx.MultiplexGraph
        compare(build.from_networkx, nx.to_scipy_sparse_array, in_networkx, kind, repeats)
        compare(build.from_igraph, sparse, in_igraph, kind, repeats)
