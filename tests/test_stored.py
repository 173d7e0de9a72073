"""What a release has pickled opens in every later one. Add a file when the classes change."""

import pickle
from pathlib import Path

import networkx as nx
import pytest

import nx_multiplex_gf as mx

STORED = sorted((Path(__file__).parent / "stored").glob("*.pickle"))


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_results_on_two_triangles_open_whole(path):
    stored = pickle.loads(path.read_bytes())
    triangles = nx.relabel_nodes(nx.barbell_graph(3, 0), dict(enumerate("abcdef")))
    assert stored["graph"] == mx.MultiplexGraph.from_networkx({"x": triangles, "y": triangles})
    assert stored["graph"].node_attribute("group") == {"a": "staff"}
    for found in (
        stored["partition"],
        stored["sweep"].partition_at(1, 0.5),
        stored["estimate"].partition,
        stored["stability"].partition,
        mx.find_partition(stored["graph"]),
    ):
        assert found.in_layer("x") == [set("abc"), set("def")]
    assert (stored["partition"].modularity, stored["partition"].seed) == (pytest.approx(0.55), 7)
