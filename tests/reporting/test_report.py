"""What a report says, and the call and the command that write it. These need no browser."""

import json
import math
import re
import shlex
from pathlib import Path

import networkx as nx
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf.cli import main
from nx_multiplex_gf.solvers.search.strategies import Solver
from tests.reporting.networks import BLUE, RED, cliques, club

pytestmark = pytest.mark.filterwarnings("ignore::nx_multiplex_gf.MultiplexWarning")


def data_of(html):
    return json.loads(re.search(r'application/json">(.*?)</script>', html)[1])


def told(found, **options):
    data = data_of(mx.report(found, **options).html)
    return data | data["scales"][data["chosen"]]


def test_the_summary_by_hand():
    sizes, moves, groups = told(club(), groups=[set(RED), set(BLUE)])["sentences"]
    assert sizes.startswith("8 nodes form 2 communities of 5 members, counting all who ever belong")
    assert "They hold 100% of the edges' weight" in sizes
    assert moves.startswith(
        "2 nodes probably change community (25%), in 2 moves. The data support each"
    )
    assert "90% of the members are in their community's main group" in groups  # 28 of 31 pairs


def test_nodes_with_no_edge_are_counted_apart():
    g = cliques("abc", "def", "x", "y")
    assert told(mx.find_partition(g, seed=0))["sentences"] == [
        "6 nodes form 2 communities of 3 members. They hold 100% of the edges' weight. This "
        "leaves out 2 nodes with no edge in any layer. The table to download also numbers 2 "
        "communities with no edge at all."
    ]


def test_guesses_and_limits_are_said():
    G = mx.MultiplexGraph.from_events([(0, 1, 10**9), (0, 1, 10**9 + 60)], 60, omega=math.inf)
    said = told(mx.find_partition(G))
    assert said["layers"] == ["2001-09-09 01:46", "2001-09-09 01:47"]
    for words in ("not chosen by auto=True", "no node could change", "read as Unix times"):
        assert words in " ".join(said["doubts"])
    for coupling, is_said in ("categorical", True), ("ordinal", False):
        assert ("look like times" in " ".join(told(club(coupling))["doubts"])) == is_said


def test_attributes_that_are_groups_are_compared_unless_groups_are_given():
    g = nx.karate_club_graph()
    for name, value in ("email", str), ("tags", lambda node: [node]), ("kind", lambda node: "x"):
        nx.set_node_attributes(g, {node: value(node) for node in g}, name)
    found = mx.find_partition(g, seed=0)
    assert [each["title"] for each in told(found)["groupings"]] == ["club"]
    assert [each["title"] for each in told(found, groups="email")["groupings"]] == ["email"]
    assert "Officer" not in mx.report(found, groups={}).html


NOISY = mx.generators.planted_multiplex(60, 2, 4, mixing=0.6, mean_degree=6, seed=1)[0]


@pytest.mark.parametrize("auto", [False, True])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"resolution": [1, 1.7], "omega": math.inf, "method": "dgfm3"},
        {"n_communities": 3, "n_runs": 1, "omega": 0.3},
        {"n_runs": 3, "null_model": "constant", "resolution": 0.2, "max_iter": 5},
        {"strategy": "published", "n_communities": 4, "n_eigenpairs": 5, "dt": 0.5, "n_runs": 2},
    ],
)
def test_the_call_repeats_the_result(options, auto):
    found = mx.find_partition(NOISY, auto=auto, seed=2**40, **options)
    said, names = told(found), {"G": NOISY}
    exec(said["call"], names)
    assert names["found"] == found


@pytest.mark.parametrize("auto", [False, True])
def test_labels_that_the_call_lacks_are_named(auto):
    labels = {"fixed": dict.fromkeys(range(0, 60, 2), "even"), "initial": {1: "a", 3: "a"}}
    found, names = mx.find_partition(NOISY, auto=auto, seed=0, **labels), {"G": NOISY, **labels}
    assert "Give initial and fixed as that call did" in told(found)["callNote"]
    exec(told(found)["call"], names)
    assert names["found"] == found


def test_the_call_repeats_results_that_other_calls_picked():
    swept = mx.sweep(NOISY, [0.5, 1, 2], [0.1, 2], seed=3, n_runs=2).partition_at(0.7, 1)
    for found in swept, *mx.find_partition(NOISY, auto=True, seed=1).choice.scales:
        names = {"G": NOISY if found.choice else found.graph}
        exec(told(found)["call"], names)
        assert names["found"] == found


def test_a_report_runs_no_search_and_has_the_paragraph_of_the_result(monkeypatch):
    found = mx.find_partition(NOISY, 3, n_runs=2, seed=0)
    monkeypatch.delattr(Solver, "solve")
    said = told(found)
    assert [said["methods"], "", *said["references"]] == found.methods().split("\n")


def test_bad_arguments_write_nothing(tmp_path):
    found, path = club(), tmp_path / "out.html"
    with pytest.raises(TypeError, match="find_partition returns, not list"):
        mx.report(found.communities, path)
    with pytest.raises(mx.MultiplexError, match=r"must end in \.html"):
        mx.report(found, tmp_path / "edges.csv")
    with pytest.raises(mx.MultiplexError, match="no folder"):
        mx.report(found, tmp_path / "no" / "out.html")
    with pytest.raises(mx.MultiplexError, match="gives no node of the graph a group"):
        mx.report(found, path, groups={"nobody": 1})
    assert list(tmp_path.iterdir()) == []


def test_the_command_in_a_report_repeats_it(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mx.write(NOISY, "my ties.csv")
    assert main(["detect", "my ties.csv", "-o", "out.csv", "--report", "out.html"]) == 0
    html, table = Path("out.html").read_text("utf-8"), Path("out.csv").read_bytes()
    assert "<h1>Communities in my ties.csv</h1>" in html
    program, *arguments = shlex.split(data_of(html)["scales"][0]["call"])
    Path("out.csv").unlink()
    assert (program, main(arguments)) == ("nx-multiplex-gf", 0)
    assert "--seed" in arguments and Path("out.csv").read_bytes() == table


def test_the_demo_writes_a_report(tmp_path):
    assert main(["demo", "--report", str(tmp_path / "out.html")]) == 0
    assert "Medici" in data_of((tmp_path / "out.html").read_text("utf-8"))["nodes"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--report out.pdf", "must end in .html"),
        ("--report ties.html", "part of the input"),
        ("--groups class", "add --report"),
        ("--report out.html --groups class", "no node has the attribute 'class'"),
    ],
)
def test_the_command_refuses_before_it_searches(options, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("ties.html").write_text("source,target\na,b\n")
    assert main(f"detect ties.html --format csv {options}".split()) == 2
    out, err = capsys.readouterr()
    assert out == "" and cause in err
