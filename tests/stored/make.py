"""Store a pickle of this release, which all later ones must open: python tests/stored/make.py"""

import pickle
from pathlib import Path

import networkx as nx

import nx_multiplex_gf as mx


def results():
    triangles = nx.relabel_nodes(nx.barbell_graph(3, 0), dict(enumerate("abcdef")))
    triangles.nodes["a"]["group"] = "staff"
    G = mx.MultiplexGraph.from_networkx({"x": triangles, "y": triangles})
    before, after = nx.caveman_graph(2, 12), nx.complete_graph(13)
    after.update(nx.complete_graph(range(13, 24)))  # node 12 has moved
    chain = mx.MultiplexGraph.from_networkx([before] * 3 + [after] * 3, coupling="ordinal")
    moved = mx.find_partition(chain, auto=True, seed=0)
    return {
        "graph": G,
        "partition": mx.find_partition(G, seed=7),
        "sweep": mx.sweep(G, [1, 2], [0.5, 1], seed=0),
        "estimate": mx.estimate_parameters(G, seed=0),
        "stability": mx.stability(G, n_runs=3, seed=0),
        "auto": moved,
        "methods": moved.methods(),
        "posterior": mx.posterior(moved),
        "cohort": mx.find_partitions({"one": chain, "two": chain}, auto=True, seed=0),
        "significance": mx.significance(moved, "nodes", statistic=len, n_nulls=3),
    }


if __name__ == "__main__":
    Path(__file__).with_name(f"{mx.__version__}.pickle").write_bytes(pickle.dumps(results(), 4))
