"""What is dropped or assumed is said, and the advice in the message works when it is followed."""

import ast
import io
import re
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp

import nx_multiplex_gf as mx
from nx_multiplex_gf import MultiplexGraph, MultiplexWarning
from nx_multiplex_gf.readwrite.text import bulk
from tests.readwrite.support import arcs, edge_weights, expected, saved

ARGUMENT = re.compile(r"""(\w+)=(True|None|\d+|'[^']*'|"[^"]*"|\{.*?\}|\[.*?\])""")


def followed(build, **options):
    """The graph after doing as the first advice of each message says, until none comes."""
    for _ in range(4):
        try:
            with warnings.catch_warnings(action="error"):
                return build(**options)
        except (mx.MultiplexError, MultiplexWarning) as said:
            first = re.split(r", or |; if ", str(said).split("; ", 1)[1])
            advice = next(found for part in first if (found := ARGUMENT.findall(part)))
            options |= {name: ast.literal_eval(value) for name, value in advice}
    raise AssertionError(f"the advice leads nowhere: {options}")


def test_advice_that_leads_nowhere_is_noticed():
    def build(**_):
        raise mx.MultiplexError("no; give window=1")

    with pytest.raises(AssertionError, match="nowhere"):
        followed(build)


RATINGS = "SOURCE,TARGET,RATING,TIME\nann,bob,8,100\nbob,cat,-9,150\ncat,ann,-3,1100\n"
RATED = [("ann", "bob", 0, 8), ("bob", "cat", 0, -9), ("cat", "ann", 1000, -3)]
SIGNS = "source,target,sign,time\nann,bob,1,100\nbob,cat,-1,150\n"
SIGNED = [("ann", "bob", 0, 1), ("bob", "cat", 0, -1)]
INTERVALS = "source,target,start,end\nann,bob,0,29\nbob,cat,12,14\n"
LASTING = [*(("ann", "bob", start, 1) for start in (0, 10, 20)), ("bob", "cat", 10, 1)]
GEPHI = (
    "Source,Target,Type,Id,Label,weight,year\na,b,Undirected,0,,2,2001\nb,c,Undirected,1,,1,2002"
)
YEARS = [("a", "b", 2001, 2), ("b", "c", 2002, 1)]


@pytest.mark.parametrize(
    ("text", "options", "rows"),
    [
        (RATINGS, {"window": 1000, "signed": True}, RATED),
        (RATINGS, {"window": 1000}, RATED),
        (RATINGS, {"window": 1000, "signed": True, "columns": "source,target,_,time"}, RATED),
        (RATINGS.replace("RATING", '"trust, in points"'), {"window": 1000}, RATED),
        (RATINGS[26:], {"window": 1000, "signed": True, "columns": "source,target,_,time"}, RATED),
        (SIGNS, {"window": 1000}, SIGNED),
        (INTERVALS, {"window": 10, "columns": {"time": "start"}}, LASTING),
        (INTERVALS, {"window": 10}, LASTING),
        (INTERVALS, {"window": 10, "columns": "source,target,start,end"}, LASTING),
        (
            INTERVALS.replace("start,end", "A,valid_to"),
            {"window": 10, "columns": "time=A"},
            LASTING,
        ),
        ("# source, target, time\n0,1,20\n1,2,140", {"window": 60}, [(0, 1, 0, 1), (1, 2, 120, 1)]),
        ("# from to calls t\n0 1 3 20", {"window": 60}, [(0, 1, 0, 3)]),
        ("from,to,t,layer\na,b,0,x\na,b,0,y", {"window": 1}, [("a", "b", (0, k), 1) for k in "xy"]),
        (GEPHI, {}, YEARS),
        ("Source,Target,Type,weight,year\na,b,Undirected,2,2001\nb,c,Undirected,1,2002", {}, YEARS),
        ("A,B,n,year\na,b,2,2001\nb,c,1,2002", {"columns": "source=A,target=B,layer=year"}, YEARS),
        ("A,B,w,year\na,b,2,2001\nb,c,1,2002", {"columns": "source=A,target=B"}, YEARS),
    ],
)
def test_tables(text, options, rows):
    graph = followed(lambda **given: mx.read(io.StringIO(text), **given), **options)
    assert edge_weights(graph) == expected(*rows)


@pytest.mark.parametrize(
    ("text", "options", "rows"),
    [
        (SIGNS, {"window": 1000, "signed": True}, SIGNED),
        (RATINGS, {"window": 1000}, RATED),
        (
            SIGNS.replace("sign", "count").replace("-1", "4"),
            {"window": 1000},
            [SIGNED[0], ("bob", "cat", 0, 4)],
        ),
        (INTERVALS, {"window": 10, "time": "start"}, LASTING),
    ],
)
def test_frames_of_events(text, options, rows):
    frame = pd.read_csv(io.StringIO(text))
    graph = followed(lambda **given: MultiplexGraph.from_events(frame, **given), **options)
    assert edge_weights(graph) == expected(*rows)


def test_numbers_beside_no_weight_at_the_other_doors(tmp_path):
    frame = pd.DataFrame({"source": ["a"], "target": "b", "layer": "x", "calls": 3, "edge_id": 7})
    frame.to_parquet(tmp_path / "x.parquet")
    nx.write_graphml(nx.from_pandas_edgelist(frame, edge_attr=True), tmp_path / "x.graphml")
    mpx = saved(tmp_path, "x.mpx", "#EDGE ATTRIBUTES\ncalls,NUMERIC\n#EDGES\na,b,x,3\n")
    for path in (tmp_path / "x.parquet", tmp_path / "x.graphml", mpx):
        graph = followed(lambda path=path, **given: mx.read(path, **given))
        assert edge_weights(graph) == expected(("a", "b", "x", 3))
        assert edge_weights(mx.read(path, columns="weight=")) == expected(("a", "b", "x", 1))
    graph = followed(lambda **given: MultiplexGraph.from_edgelist(frame, **given))
    assert edge_weights(graph) == expected(("a", "b", "x", 3))
    whole = nx.from_pandas_edgelist(frame.assign(calls=-3), edge_attr=True)
    graph = followed(lambda **given: MultiplexGraph.from_networkx(whole, **given), signed=True)
    assert edge_weights(graph) == expected(("a", "b", 0, -3))
    assert MultiplexGraph.from_edgelist(frame, weight=None).n_edges == 1
    assert MultiplexGraph.from_edgelist(frame.drop(columns="calls")).n_edges == 1


@pytest.mark.parametrize("large", [0, 10**6])
def test_points_that_could_group_thousands(monkeypatch, large):
    monkeypatch.setattr(bulk, "LARGE", large)
    text = "source;target;layer;weight\na;b;x;950\nb;c;x;1.200\n"
    with pytest.warns(MultiplexWarning, match="read as 1.2, and could be 1200.*decimal=','"):
        mx.read(io.StringIO(text))
    assert mx.read(io.StringIO(text), decimal=",").to_edgelist()["weight"].tolist() == [950, 1200]


def workbook(path, sheets, **options):
    with pd.ExcelWriter(path) as book:
        for title, frame in sheets.items():
            frame.to_excel(book, sheet_name=title, **options)
    return path


@pytest.mark.parametrize("odd", [["source", "traget"], ["who", "whom"]])
def test_a_sheet_that_is_passed_over_is_named(tmp_path, odd):
    wave = pd.DataFrame([("ann", "bob"), ("bob", "cat")], columns=["source", "target"])
    sheets = {"2019": wave, "2020": wave.set_axis(odd, axis=1), "2021": wave}
    with pytest.warns(MultiplexWarning, match="without its sheet '2020'.*name it 'notes'"):
        mx.read(workbook(tmp_path / "x.xlsx", sheets, index=False), coupling="ordinal")
    sheets["notes"] = sheets.pop("2020")
    assert mx.read(workbook(tmp_path / "x.xlsx", sheets, index=False)).layers == ("2019", "2021")


def test_a_workbook_of_two_modes(tmp_path):
    may = pd.DataFrame([[3, 0, 1], [0, 2, 0], [0, 1, 4]]).rename(index=lambda at: f"plant{at}")
    may = may.add_prefix("bee")
    path = workbook(tmp_path / "x.xlsx", {"may": may, "june": may[:2]})
    for build in (
        lambda **given: mx.read(path, **given),
        lambda **given: MultiplexGraph.from_matrices({"may": may, "june": may[:2]}, **given),
    ):
        graph = followed(build)
        assert (graph.nodes, graph.layers) == ((*may.index, *may.columns), ("may", "june"))
        assert graph.n_edges == 8 and ("plant2", "bee1", "may", 1) in arcs(graph)


def test_frames_over_different_nodes_or_with_headers_as_text():
    work = pd.DataFrame([[0, 2], [2, 0]], ["a", "b"], ["a", "b"])
    layers = [work, work.rename(index={"b": "c"}, columns={"b": "c"})]
    graph = MultiplexGraph.from_matrices(layers)
    assert edge_weights(graph) == expected(("a", "b", 0, 2), ("a", "c", 1, 2))
    assert graph == mx.read({at: io.StringIO(each.to_csv()) for at, each in enumerate(layers)})
    assert len(MultiplexGraph.from_matrices(layers, aligned=False).node_layers) == 4
    assert MultiplexGraph.from_matrices(layers, nodes=list("dcba")).n_edges == 2
    with pytest.raises(mx.MultiplexError, match="has 'c', which nodes lacks; add them"):
        MultiplexGraph.from_matrices(layers, nodes=["a", "b"])
    assert MultiplexGraph.from_matrices(pd.DataFrame(work.values, [7, 9], ["7", "9"])).nodes == (
        7,
        9,
    )


@pytest.mark.parametrize("second", [[(0, 1), (1, 3)], [(0, 1), (1, 2), (2, 3)], [(1, 2), (2, 3)]])
def test_frames_whose_members_are_numbered(second):
    graphs = [nx.path_graph(3), nx.Graph(second)]
    frames = [
        pd.DataFrame(nx.to_numpy_array(each), np.array(each.nodes), np.array(each.nodes))
        for each in graphs
    ]
    assert edge_weights(MultiplexGraph.from_matrices(frames)) == edge_weights(
        MultiplexGraph.from_networkx(graphs)
    )


def test_a_frame_with_rows_only_for_those_who_answered():
    frame = pd.DataFrame([[0, 1, 0], [0, 0, 1]], list("ab"), list("abc"))
    with pytest.raises(mx.MultiplexError, match="with nodes = ") as said:
        MultiplexGraph.from_matrices(frame, directed=True)
    setup, whole = str(said.value).split("; with ")[1].split(", give ")
    exec(f"{setup}; whole = {whole}", names := {"frame": frame})
    graph = MultiplexGraph.from_matrices(names["whole"], directed=True)
    assert arcs(graph) == {("a", "b", 0, 1), ("b", "c", 0, 1)}


def test_frames_that_share_no_node():
    frames = [pd.DataFrame([[0, 1], [1, 0]], own, own) for own in ([1, 2], ["1", "2"])]
    with pytest.warns(MultiplexWarning, match="shares no node.*as 1, '1'"):
        assert len(MultiplexGraph.from_matrices(frames).nodes) == 4


@pytest.mark.parametrize("save", [scipy.io.savemat, lambda path, own: np.savez(path, **own)])
def test_a_variable_that_could_name_the_nodes(tmp_path, save):
    path = tmp_path / ("x.mat" if save is scipy.io.savemat else "x.npz")
    save(path, {"A": np.ones((2, 2)), "names": np.array(["Ash", "Birch"]), "age": [30, 40]})
    assert followed(lambda **given: mx.read(path, **given)).nodes == ("Ash", "Birch")
    with pytest.raises(mx.MultiplexError, match="no list 'nams' of 2"):
        mx.read(path, node="nams")


@pytest.mark.parametrize("other", ["ANNA", "Ａｎｎａ", "anna ", "Anna."])
def test_nodes_that_are_nearly_alike_stay_apart_and_it_is_said(other):
    with pytest.warns(MultiplexWarning, match=f"nodes 'Anna' and {other!r}"):
        assert len(MultiplexGraph.from_edgelist([("Anna", "Bo", 0), (other, "Bo", 0)]).nodes) == 3
    with pytest.warns(MultiplexWarning, match="nodes 'Anna' and"):
        mx.read(io.StringIO(f"source,target,layer\nAnna,Bo,x\n{other},Bo,x"))
    assert len(MultiplexGraph.from_edgelist([("x", "X", 0)]).nodes) == 2


EDGE, ARC = np.array([[0, 1], [1, 0]]), np.array([[0, 1], [0, 0]])


def test_matrices_keep_their_names_and_their_flags(tmp_path):
    path = tmp_path / "x.npz"
    np.savez(path, work=EDGE, lunch=10 * ARC, layers=["lunch", "work"], directed=[True, False])
    graph = mx.read(path)
    assert (graph.layers, graph.directed_layers) == (("lunch", "work"), ("lunch",))
    assert arcs(graph) == {(0, 1, "lunch", 10), (0, 1, "work", 1), (1, 0, "work", 1)}
    assert mx.read(path, key="lunch").directed_layers == ("lunch",)
    assert not mx.read(path, key="work").directed
    for arrays in ({"a": EDGE, "b": EDGE}, {"a": np.array([EDGE] * 3)}, {"a": EDGE}):
        np.savez(path, **arrays, directed=True)
        assert mx.read(path).directed_layers == mx.read(path).layers
        assert mx.read(path, key="a").directed
    np.savez(path, work=EDGE, lunch=10 * EDGE, layers=["lunch", "play"])
    with pytest.warns(MultiplexWarning, match="keep their names"):
        assert (0, 1, "lunch", 10) in arcs(mx.read(path))
    np.savez(path, a=EDGE, directed=[1, 0, 1])
    with pytest.warns(MultiplexWarning, match="'directed' is neither"):
        mx.read(path)


def test_a_cube_whose_layers_could_lie_either_way():
    with pytest.warns(MultiplexWarning, match="either end could count the layers"):
        MultiplexGraph.from_matrices(np.arange(27).reshape(3, 3, 3), directed=True)


@pytest.mark.parametrize(
    "text",
    [
        "\t\t1\t2\t3\n1\tsnail\t0\t1\t0\n2\tcrab\t0\t0\t1\n3\talga\t0\t0\t0\n",
        "id,name,crab,snail,alga\n7,snail,1,0,0\n8,crab,0,0,1\n9,alga,0,0,0\n",
        "1 2 3\n1 snail 0 1 0\n2 crab 0 0 1\n3 alga 0 0 0\n",
    ],
)
def test_a_matrix_with_ids_and_names(text):
    graph = mx.read({"web": io.StringIO(text)}, directed=True)
    assert arcs(graph) == {("snail", "crab", "web", 1), ("crab", "alga", "web", 1)}


@pytest.mark.parametrize("form", [np.asarray, sp.coo_array])
@pytest.mark.parametrize("matrix", [EDGE.astype(np.uint8), EDGE.astype(np.uint64), ARC - ARC.T])
def test_all_that_mmwrite_gives_of_real_numbers(tmp_path, form, matrix):
    scipy.io.mmwrite(tmp_path / "x.mtx", form(matrix))
    assert (mx.read(tmp_path / "x.mtx", signed=True).to_matrices()[0].toarray() == matrix).all()


@pytest.mark.parametrize("name", ["x.csv", "x.edges", "x.mpx", "x.net", "x.mat"])
@pytest.mark.parametrize(
    ("times", "window"),
    [
        (
            pd.to_datetime(
                ["2021-10-31 01:00Z", "2021-10-31 00:00Z", "2021-11-02 00:00Z"]
            ).tz_convert("Europe/Berlin"),
            "1h",
        ),
        (pd.to_datetime(["2021-02-01", "2021-01-02", "2021-10-01"]), "1D"),
        (pd.to_timedelta([10, 9, 240], "h"), "1h"),
        ([0.5, 0.1, 10.15], 0.05),
    ],
)
def test_windows_are_written_and_read_back_in_order(tmp_path, name, times, window):
    graph = MultiplexGraph.from_events(zip("aaa", "bbb", times, [2, 1, 3], strict=True), window)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        mx.write(graph, tmp_path / name)
    assert "give coupling='ordinal'" in str(caught[-1].message)
    back = mx.read(tmp_path / name, coupling="ordinal")
    assert back.layers == tuple(map(str, graph.layers))
    assert back.to_edgelist()["weight"].tolist() == [1, 2, 3]
