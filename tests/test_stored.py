"""What a release has pickled opens in every later one. Add a file when the classes change."""

import copy
import io
import pickle
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf import _stored

FOLDER = Path(__file__).parent / "stored"
STORED = sorted(FOLDER.glob("*.pickle"))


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


def test_the_wider_model_and_a_choice_of_0_2_0_open_whole():
    stored = pickle.loads((FOLDER / "0.2.0.pickle").read_bytes())
    G = stored["wide"]
    assert (G.directed_layers, G.signed, G.coupling) == (("x",), True, {("a", "x", "y"): 2})
    assert G.to_networkx()[0].edges["a", "b"] == {"weight": -1, "since": 1999}
    assert stored["auto"] in stored["auto"].choice.scales
    assert stored["auto"].choice.layer_weights == {"x": 1, "y": 1}
    assert len(stored["significance"].null_modularities) == 3
    assert stored["significance"].notes == ()
    assert len(mx.significance(stored["evened"], n_nulls=2).null_modularities) == 2
    assert (
        stored["evened"]._unnormalised.intra.sum() == 2 * 2 * 8
    )  # as given: six 1s and a 2, twice


def test_the_pooled_model_and_the_doubts_of_0_3_0_open_whole():
    stored = pickle.loads((FOLDER / "0.3.0.pickle").read_bytes())
    assert stored["pooled"].graph.null_model == "pooled"
    assert mx.modularity(stored["pooled"].graph, stored["pooled"]) == pytest.approx(5 / 14)
    assert "too few edges" in stored["auto"].choice.doubts[0]
    assert stored["auto"] in stored["auto"].choice.scales


def test_the_records_and_probabilities_of_0_4_0_open_whole():
    stored = pickle.loads((FOLDER / "0.4.0.pickle").read_bytes())
    found, moves = stored["auto"], stored["posterior"].changes()
    figures = re.compile(r"\d+(?:\.\d+)*").findall  # a later release may word them otherwise
    assert figures(found.methods()) == figures(stored["methods"])
    assert "nx-multiplex-gf 0.4.0" in found.methods()
    assert moves.query("probability > 0.9")[["node", "layer"]].to_numpy().tolist() == [[12, 3]]
    assert stored["cohort"]["two"].choice.apply(found.graph) == found
    assert len(stored["stability"].partitions) == len(stored["significance"].null_statistics) == 3


def test_this_release_has_its_pickle_its_citation_and_its_changes():
    root = FOLDER.parents[1]
    assert (FOLDER / f"{mx.__version__}.pickle").exists()
    assert f"\nversion: {mx.__version__}\n" in (root / "CITATION.cff").read_text("utf-8")
    assert f"\n## {mx.__version__}\n" in (root / "CHANGELOG.md").read_text("utf-8")


def test_attributes_couplings_and_functions_of_0_1_0_open_in_a_new_process():
    code = f"""
import pickle
stored = pickle.loads(open({str(FOLDER / "0.1.0-details.pkl")!r}, "rb").read())
import nx_multiplex_gf as mx
G = stored["graph"]
assert G.node_layers == (("a", "x"), ("b", "x"), ("b", "y"), ("c", "y"))
assert (G.coupling.tolist(), G.omega) == ([[0, 2], [2, 0]], 0.5)
assert G.to_networkx()[0].edges["a", "b"] == dict(weight=3, since=1999)
assert stored["region"].points == ((1, 1),)
assert stored["functions"] == [mx.modularity, mx.segment_image, mx.sweep, mx.MultiplexGraph]
"""
    subprocess.run([sys.executable, "-W", "error", "-c", code], check=True)


@pytest.mark.parametrize("path", [*STORED, FOLDER / "0.1.0-details.pkl"], ids=lambda p: p.stem)
def test_new_pickles_name_one_path_of_ours_and_none_of_scipy(path):
    named = set()

    class Spy(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(f"{module}.{name}")
            return super().find_class(module, name)

    stored = pickle.loads(path.read_bytes())
    stored.pop("functions", None)
    again = Spy(io.BytesIO(pickle.dumps(stored))).load()
    assert {name for name in named if not name.startswith(("numpy", "builtins"))} == {
        "nx_multiplex_gf._stored.restore"
    }
    assert repr(again) == repr(stored)
    assert again["graph"] == stored["graph"] == copy.deepcopy(stored["graph"])


def test_a_pickle_of_a_later_release_is_refused(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(_stored, "VERSION", _stored.VERSION + 1)
        data = pickle.dumps(mx.datasets.florentine_families())
    with pytest.raises(mx.MultiplexError, match="later release"):
        pickle.loads(data)


@pytest.mark.parametrize("path", STORED[:3], ids=lambda path: path.stem)
def test_an_older_result_says_only_what_it_knows(path):
    stored = pickle.loads(path.read_bytes())
    for found in stored["partition"], stored.get("auto", stored["partition"]):
        text = found.methods()
        assert "before 0.4.0" in text and f"(random seed {found.seed})" in text
        assert ("gradient flow (" in text) == ("flow" in found.start)
        assert not re.search("search made|crossover|cross-validation|Leiden", text)
        assert "did not record its call" in mx.report(found).html


def test_a_new_result_keeps_its_record():
    found = mx.find_partition([nx.ring_of_cliques(12, 5)] * 2, auto=True, seed=0)
    again = pickle.loads(pickle.dumps(found))
    assert (again.methods(), str(again.choice)) == (found.methods(), str(found.choice))
    assert again.choice.to_frame().equals(found.choice.to_frame())
    assert set(re.findall(rb"nx_multiplex_gf[\w.]*", pickle.dumps(found, 0))) == {
        b"nx_multiplex_gf._stored"
    }
