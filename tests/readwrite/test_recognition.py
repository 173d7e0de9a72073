"""No format is taken for another, and a guess is made only where nothing else fits."""

import pickle
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xlsxwriter

import nx_multiplex_gf as mx
from nx_multiplex_gf.cli import main
from tests.readwrite.support import edge_weights, expected, refusal, saved

EDGES = expected(("a", "b", "bus", 1.5), ("b", "c", "tram", 1))
TOWN = {
    "town_multiplex.edges": "1 1 2 1.5\n2 2 3 1\n",
    "town_nodes.txt": "nodeID nodeLabel\n1 a\n2 b\n3 c\n",
    "town_layers.txt": "nodeID nodeLabel\n1 bus\n2 tram\n",
}
CONTACTS = [(1, 2), (2, 3), (1, 2), (3, 4), (1, 4), (2, 4), (1, 3), (4, 1)]


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("content", "order"),
    [
        ("36000 11 12\n36020 11 12\n36040 12 13", "_,source,target"),
        ("122400 11 13\n122420 12 13", "_,source,target"),
        ("20 1157 1232\n40 1157 1191", "_,source,target"),
        ("2021-03-01 1 2\n2021-03-02 2 3", "_,source,target"),
        (lines((5 + at // 3, *pair) for at, pair in enumerate(CONTACTS)), "_,source,target"),
        ("1 1 2\n1 2 3\n2 1 3\n2 3 4", "_,source,target"),
        ("1 2 1082040961\n3 4 1082155839", "source,target,_"),
        ("a b 2001\nb c 1999", "source,target,_"),
        (lines((*pair, 20 * at) for at, pair in enumerate(CONTACTS[:-1])), "source,target,_"),
    ],
)
def test_a_column_of_times_is_noticed(tmp_path, content, order):
    files = [saved(tmp_path, "x.dat", content)]
    with pytest.warns(mx.MultiplexWarning, match=f"columns='{order}'"):
        mx.read(files)
    ends = slice(1, 3) if order[0] == "_" else slice(2)
    nodes = {node for line in content.splitlines() for node in line.split()[ends]}
    assert set(map(str, mx.read(files, columns=order).nodes)) == nodes


@pytest.mark.parametrize(
    "graph",
    [
        nx.karate_club_graph(),
        nx.les_miserables_graph(),
        nx.star_graph(9),
        nx.complete_bipartite_graph(4, 30),
    ],
)
def test_ordinary_weighted_lists_stay_quiet(tmp_path, graph):
    rows = [
        (u, v, data.get("weight", 1 + hash((u, v)) % 5)) for u, v, data in graph.edges(data=True)
    ]
    found = mx.read([saved(tmp_path, "x.txt", lines(rows))])
    assert edge_weights(found) == expected(*((u, v, "x", w) for u, v, w in rows))


@pytest.mark.parametrize("size", [4, 500])
@pytest.mark.parametrize("weight", [(), (1,)])
def test_a_first_row_of_sizes_is_noticed(tmp_path, size, weight):
    rows = [(*[size] * (1 + len(weight)), size - 1), *((u, u + 1, *weight) for u in range(1, size))]
    with pytest.warns(mx.MultiplexWarning, match="could count the nodes and edges"):
        mx.read([saved(tmp_path, "x.txt", lines(rows))])


def test_a_first_row_of_words(tmp_path):
    def read(content):
        return edge_weights(mx.read([saved(tmp_path, "x.txt", content)]))

    assert read("ant bee\ncat dog") == expected(("ant", "bee", "x", 1), ("cat", "dog", "x", 1))
    with pytest.warns(mx.MultiplexWarning, match="if it is a header"):
        assert len(read("ant bee\ncat dog\ndog eel")) == 3
    for header in ("person friend", "fly1 fly2", "Predator Prey", "0 1"):
        assert "columns=" in refusal([saved(tmp_path, "x.txt", f"{header}\ncat dog\nant bee")])


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("node_from,layer_from,node_to,layer_to,weight", None),
        ("node_from,layer_from,node_to,layer_to,weight", "layer=layer_from"),
        ("Source,Source Layer,Target,Target Layer,Weight", None),
        ("node1,layer1,node2,layer2,w", None),
        ("source,layer,target,target_layer,weight", None),
        ("", "source,layer,target,layer,weight"),
    ],
)
def test_a_layer_for_each_end_gives_couplings(tmp_path, header, columns):
    rows = "\na,x,b,x,1\na,y,b,y,1\na,x,a,y,5\nb,x,b,y,5\n"
    graph = mx.read(saved(tmp_path, "x.csv", header + rows), columns=columns)
    assert edge_weights(graph) == expected(("a", "b", "x", 1), ("a", "b", "y", 1))
    assert (graph.omega * graph.coupling_matrix).tolist() == [[0, 5], [5, 0]]


def test_the_advice_of_a_refusal_works(tmp_path):
    file = saved(tmp_path, "x.txt", "a x b x 1\nb y c y 1\n")
    assert "format='edges'" in refusal(file)
    assert mx.read(file, format="edges").layers == ("x", "y")
    file = saved(tmp_path, "x.tsv", "20\t1\t2\tA\tA\n40\t2\t3\tA\tB\n")
    assert "columns='layer,source,target,_,_'" in refusal(file, columns="layer,source,target")
    assert mx.read(file, columns="layer,source,target,_,_").layers == (20, 40)


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("DL N=3 NM=2\nLABELS:\na,b,c\nDATA:\n0 1 0\n", "UCINET"),
        ("dl\nn = 2\nformat = edgelist1\ndata:\n1 2\n", "UCINET"),
        ('{"nodes": [], "links": []}', "JSON"),
        ("graph G {\na -- b\n}", "DOT"),
        ("c note\np edge 2 1\ne 1 2\n", "DIMACS"),
        ("#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n0 1 2\n1 2\n2\n", "adjacency list"),
        (pickle.dumps([1]), "pickle"),
    ],
)
def test_other_formats_are_refused_by_name(tmp_path, content, name):
    assert name in refusal([saved(tmp_path, "x.txt", content)])


@pytest.mark.parametrize("delimiter", [" ", "\t", ","])
def test_edge_lists_of_networkx(tmp_path, delimiter):
    layer = nx.Graph([("a", "b#1", {"weight": np.float64(2.5), "note": "{x, y}"}), ("b#1", "c")])
    nx.write_edgelist(layer, tmp_path / "x.txt", delimiter=delimiter)
    right = expected(("a", "b#1", "x", 2.5), ("b#1", "c", "x", 1))
    assert edge_weights(mx.read([tmp_path / "x.txt"])) == right
    whole = nx.MultiGraph([("a", "b", {"layer": "bus", "n": 1.5}), ("b", "c", {"layer": "tram"})])
    nx.write_edgelist(whole, tmp_path / "x.edgelist", delimiter=delimiter)
    assert edge_weights(mx.read(tmp_path / "x.edgelist", columns="weight=n")) == EDGES


@pytest.mark.parametrize(
    "row", ["New York b {}", "a b {'weight': 1,5}", "a b {'weight': open('x')}"]
)
def test_a_broken_row_of_networkx(tmp_path, row):
    assert "line 2" in refusal([saved(tmp_path, "x.txt", f"a b {{}}\n{row}")])


def zipped(folder, members):
    with zipfile.ZipFile(folder / "x.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return folder / "x.zip"


def test_a_zip_of_a_published_set(tmp_path):
    members = {f"Town/Dataset/{name}": content for name, content in TOWN.items()}
    members |= {"Town/README.txt": "About", "__MACOSX/Town/._town_multiplex.edges": "\0"}
    assert edge_weights(mx.read(zipped(tmp_path, members))) == EDGES
    file = zipped(tmp_path, members | {"old_multiplex.edges": "1 1 2 1"})
    assert "key=" in refusal(file)
    assert edge_weights(mx.read(file, key="town_multiplex.edges")) == EDGES
    assert mx.read(zipped(tmp_path, {"a.txt": "7 1 2 1"}), format="edges").layers == (7,)
    assert "no network" in refusal(zipped(tmp_path, {"README": "About"}))
    assert "within a zip" in refusal(zipped(tmp_path, {"y.zip": file.read_bytes()}))
    assert [path.name for path in tmp_path.iterdir()] == ["x.zip"]


def test_a_zip_names_only_its_own_files(tmp_path):
    members = {"config.txt": "bus.edges;bus;\n", "bus.edges": "a b 2"}
    assert edge_weights(mx.read(zipped(tmp_path, members))) == expected(("a", "b", "bus", 2))
    saved(tmp_path, "bus.edges", members.pop("bus.edges"))
    assert "there is no file bus.edges" in refusal(zipped(tmp_path, members))


def test_parquet_keeps_types_and_counts_null_weights(tmp_path):
    frame = pd.DataFrame({"From": ["1", "2"], "To": ["2", "3"], "year": 2001, "weight": [2, None]})
    frame.to_parquet(tmp_path / "x.pq")
    assert "columns='layer=year'" in refusal(tmp_path / "x.pq")
    with pytest.warns(mx.MultiplexWarning, match="1 of 2 rows have no weight"):
        graph = mx.read(tmp_path / "x.pq", columns="layer=year")
    assert edge_weights(graph) == expected(("1", "2", 2001, 2), ("2", "3", 2001, 1))


def test_labels_come_first_in_a_layout_with_no_ids(tmp_path):
    saved(tmp_path, "x.edges", "1 2 1\n3 4 5\n")
    config = saved(tmp_path, "config.txt", "x.edges;A;layout.txt\n")
    for labels, (a, b, c, d) in ("3 1 2 4", (1, 2, 3, 4)), ("30 10 20 40", (30, 10, 20, 40)):
        saved(tmp_path, "layout.txt", "\n".join(["nodeLabel", *labels.split()]))
        assert edge_weights(mx.read(config)) == expected((a, b, "A", 1), (c, d, "A", 5))


def with_formulas(folder, *cells):
    with xlsxwriter.Workbook(folder / "x.xlsx") as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([["source", "target", "layer", "weight"], ["a", "b", "x", 2]]):
            sheet.write_row(at, 0, row)
        for at, cell in enumerate(cells):
            sheet.write_formula(2, at, "=Z1", None, cell)
    return folder / "x.xlsx"


def test_formulas_by_their_saved_results(tmp_path):
    assert mx.read(with_formulas(tmp_path, "b", "c", "x", 3)).total_strength == 10
    with pytest.warns(mx.MultiplexWarning, match="line 3: the weight is a formula saved as 0"):
        mx.read(with_formulas(tmp_path, "b", "c", "x", 0))
    file = with_formulas(tmp_path, "", "", "")
    assert "line 3: the source is '=Z1', a formula with no saved result" in refusal(file)
    with zipfile.ZipFile(file) as book:  # as Excel saves a result that is empty text
        members = {
            name: book.read(name).replace(b'3"><f>', b'3" t="str"><f>') for name in book.namelist()
        }
    assert edge_weights(mx.read(zipped(tmp_path, members))) == expected(("a", "b", "x", 2))


def test_info_says_how_a_file_was_read(tmp_path, capsys):
    content = "From;To;Type\né;b;x\nb;é;x\n".encode("cp1252")
    assert main(["info", str(saved(tmp_path, "x.txt", content))]) == 0
    shown = capsys.readouterr().out
    columns = "source = 'From', target = 'To', layer = 'Type'; every weight is 1"
    for part in ("format: csv", columns, "separator: ';'", "encoding: cp1252", "1 rows mirror"):
        assert part in shown
