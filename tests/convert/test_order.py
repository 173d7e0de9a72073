"""Ordinal coupling follows time, in every constructor and reader."""

import datetime
import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pymnet
import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf import MultiplexGraph, MultiplexWarning
from tests.readwrite.support import edge_weights, expected, saved

DAYS = [datetime.datetime(2020, 12, 28, 9), datetime.datetime(2021, 1, 5, 14)]
DAYS += [datetime.datetime(2021, 2, 3, 8), datetime.datetime(2021, 10, 1, 23)]
SPELLINGS = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y"]
SPELLINGS += [
    "%m/%d/%y",
    "%d %b %Y",
    "%B %d, %Y",
    "%Y.%m.%d",
    "%Y-%j",
    "%G-W%V-%u",
    "%c",
    "%Y年%m月%d日",
]
SPELLINGS += ["%Y-%m", "%m/%Y", "%m.%Y", "%b %Y", "%Y %B", "%G-W%V", "%a, %d %b %Y"]
SPELLINGS += ["%Y-%m-%dT%H:%M:%SZ", "%m/%d/%Y %I:%M %p", "contacts_%d-%m-%Y", "%d%b%Y", "%d%m%Y"]
IN_ORDER = [
    *([day.strftime(spelling) for day in DAYS] for spelling in SPELLINGS),
    DAYS,
    [day.date() for day in DAYS],
    list(pd.to_datetime(DAYS).to_period("M")),
    list(pd.interval_range(0, 4)),
    [-3, 2, 10, 2001],
    [0.5, 1, 2.25, 10],
    [(2020, 12), (2021, 1), (2021, 2), (2021, 10)],
    ["-2", "-1", "0.25", "0.5"],
    ["t=0.25", "t=0.5", "t=1", "t=10"],
    ["day1", "day2", "day10", "Day 11"],
    ["1st wave", "2nd wave", "3rd wave", "10th wave"],
    ["wave II", "wave IV", "wave V", "wave IX"],
    ["first", "second", "third", "fourth"],
    ["day_one", "day_two", "day_three", "day_ten"],
    ["second half 2020", "first half 2021", "second half 2021", "first half 2022"],
    ["after 30 min", "after 12h", "after 2 days", "after 1 week"],
    ["3 days", "2 weeks", "6 months", "1 year"],
    ["s1e2", "s1e10", "s2e1", "s10e1"],
    ["Q4 2020", "Q1 2021", "Q2 2021", "Q1 2022"],
    ["1990-94", "1995-99", "2000-04", "2005-09"],
    ["2021.1", "2021.2", "2021.10", "2022.1"],
    ["Jan", "February", "May", "Sept"],
    ["v1.2", "v1.9", "v1.10", "v2"],
    ["release 1.9.3", "release 1.10.0", "release 1.10.2", "release 2.0.1"],
    ["900", "1,000", "20,000", "1,000,000"],
    ["T-2", "T-1", "T0", "T+1"],
    ["day-1", "day-2", "day-9", "day-10"],
    ["FY19", "FY20", "FY21", "FY22"],
    ["1998/99", "1999/00", "2000/01", "2001/02"],
    ["week 1", "week 4", "week 12", "week 52"],
    ["wave2_2020-12-28", "wave2_2021-01-05", "wave2_2021-02-03", "wave2_2021-10-01"],
    ["Mon", "Tue", "Wed", "Fri"],
    ["Dez 2020", "März 2021", "Mai 2021", "Okt 2021"],
    ["9am", "11:30 AM", "12 pm", "1 p.m."],
    ["8:00", "9:30", "10:00", "13:00"],
    ["March 2nd, 2021", "March 10th, 2021", "April 1st, 2021", "May 3rd, 2021"],
    ["2021-03-01", "2021-03-01 12:00:00", "2021-03-02", "2021-03-10"],
    [f"2021-03-01T{time}" for time in ("12:00+05:00", "08:00Z", "05:00:00-04:00", "10:00+00:00")],
]
ROWS = [("a", "b", 2003), ("a", "c", 2001), ("b", "c", 2002)]
COLUMNS = ["source", "target", "layer"]
TEXT = "source,target,layer\na,b,2003\na,c,2001\nb,c,2002\n"


def chain(labels):
    return MultiplexGraph.from_edgelist([(1, 2, label) for label in labels], coupling="ordinal")


@pytest.mark.parametrize("labels", IN_ORDER, ids=lambda labels: str(labels[0]))
def test_labels_from_a_column_go_in_their_own_order(labels):
    assert chain([labels[at] for at in (2, 0, 3, 1)]).layers == tuple(labels)
    assert chain(labels).layers == tuple(labels)


@pytest.mark.parametrize(
    "labels",
    [
        ("before", "during", "after"),
        ("Nov", "Dec", "Jan", "Feb"),
        ("Dec 30", "Dec 31", "Jan 1", "Jan 10"),
        ("Oct", "Jan", "Apr", "Jul"),
        ("second aid", "first class", "third party"),
        ("x", "c", "v"),
    ],
)
def test_labels_with_no_order_of_their_own_stay(labels):
    assert chain(labels).layers == labels


@pytest.mark.parametrize(
    "labels",
    [
        "Q3-20 Q4-20 Q1-21",
        "3Q20 4Q20 1Q21",
        "FY98 FY99 FY00",
        "500 1,000 2,000",
        "21/03/30 21/03/31 21/04/01",
        "W51 W52 W01",
        "Q3 Q4 Q1",
        "3.9 3.11 3.12",
        "98/99 99/00 00/01",
        "3/13/67 3/13/68 3/13/69",
        "day3_week1 day1_week2 day2_week2",
        "b2 a3 c1",
        "500 1k 2k",
    ],
)
def test_text_with_no_certain_reading_stays_and_the_warning_shows_the_order(labels):
    labels = tuple(labels.split())
    with pytest.warns(MultiplexWarning, match="G.select") as caught:
        G = chain(labels)
    assert G.layers == labels
    assert f"as {', '.join(map(repr, labels))}," in str(caught[0].message)
    wanted = [labels[at] for at in (1, 0, 2)]
    assert list(G.select(layers=wanted).layers) == wanted
    assert G.select(layers=wanted).coupling_matrix[0].tolist() == [0, 1, 0]
    # In a mapping, the caller has set the order.
    assert MultiplexGraph.from_matrices(dict.fromkeys(labels, np.eye(2)), coupling="ordinal")


@pytest.mark.parametrize("spelling", ["%d/%m/%y", "%d.%m.%y", "%d-%b-%y", "%b-%y"])
def test_a_short_year_is_taken_to_be_last_with_a_warning(spelling):
    labels = [day.strftime(spelling) for day in DAYS]
    with pytest.warns(MultiplexWarning, match="could also be"):
        assert chain([labels[at] for at in (2, 0, 3, 1)]).layers == tuple(labels)


def test_words_whose_rows_are_mixed_have_only_the_order_of_chance():
    with pytest.warns(MultiplexWarning, match="only how they first appear"):
        chain(["during", "before", "during", "after"])


def test_day_and_month_that_cannot_be_told_apart():
    labels = ("03/01/2021", "01/02/2021", "02/03/2021")
    with pytest.warns(MultiplexWarning, match="day and month cannot be told apart"):
        assert chain(labels).layers == labels
    assert chain(["01/03/2021", "01/01/2021", "01/02/2021"]).layers[0] == "01/01/2021"


def test_years_out_of_order_beside_a_word_warn():
    assert chain(["baseline", 2001, 2002, 2003]).layers[0] == "baseline"
    with pytest.warns(MultiplexWarning, match="have the order 2001, 2002, 2003"):
        chain(["baseline", 2003, 2001, 2002])
    with pytest.warns(MultiplexWarning, match="have the order '3 months', '6 months'"):
        chain(["3 months", "baseline", "6 months"])


def whole():
    return nx.MultiGraph([(u, v, {"layer": layer}) for u, v, layer in ROWS])


BUILDERS = {
    "frame": lambda **o: MultiplexGraph.from_edgelist(pd.DataFrame(ROWS, columns=COLUMNS), **o),
    "networkx": lambda **o: MultiplexGraph.from_networkx(whole(), layer="layer", **o),
    "igraph": lambda **o: MultiplexGraph.from_igraph(
        igraph.Graph.TupleList(ROWS, edge_attrs="year"), layer="year", **o
    ),
    "pairs": lambda **o: MultiplexGraph.from_supra_graph(
        nx.Graph([((u, layer), (v, layer)) for u, v, layer in ROWS]), **o
    ),
    "csv": lambda **o: mx.read(io.StringIO(TEXT), **o),
    "edges": lambda **o: mx.read(io.StringIO("2003 a b\n2001 a c\n2002 b c"), format="edges", **o),
    "mpx": lambda **o: mx.read(io.StringIO("#EDGES\n" + TEXT.partition("\n")[2]), **o),
    "graphml": lambda **o: mx.read(io.StringIO("\n".join(nx.generate_graphml(whole()))), **o),
    "parquet": lambda **o: mx.read(
        io.BytesIO(pd.DataFrame(ROWS, columns=COLUMNS).to_parquet()), **o
    ),
}


@pytest.mark.parametrize("builder", BUILDERS)
def test_every_constructor_chains_the_years_with_their_edges(builder):
    graph = BUILDERS[builder](coupling="ordinal", aligned=False)
    assert graph.layers == (2001, 2002, 2003)
    assert edge_weights(graph) == expected(*((*row, 1) for row in ROWS))
    assert set(graph.node_layers) == {(end, row[2]) for row in ROWS for end in row[:2]}
    assert BUILDERS[builder]().layers == (2003, 2001, 2002)  # a coupling matrix would go by these


def test_a_directed_layer_stays_the_directed_one():
    text = "#LAYERS\n3,DIRECTED\n1,UNDIRECTED\n2,UNDIRECTED\n#EDGES\na,b,3\na,b,1\na,b,2\n"
    graph = mx.read(io.StringIO(text), coupling="ordinal", symmetrize="mean")
    assert [matrix[0, 1] for matrix in graph.to_matrices()] == [1, 1, 0.5]


def test_workbook_dates(tmp_path):
    rows = [("a", "b", DAYS[at]) for at in (2, 0, 1)]
    pd.DataFrame(rows, columns=COLUMNS).to_excel(tmp_path / "x.xlsx")
    assert mx.read(tmp_path / "x.xlsx", coupling="ordinal").layers == tuple(map(str, DAYS[:3]))


@pytest.mark.parametrize("order", [("low", "mid", "high"), ("Sep", "Mar", "Jun")])
def test_ordered_categories_go_before_all_else(order):
    columns = {"source": [1] * 3, "target": [2] * 3, "layer": [order[at] for at in (2, 0, 1)]}
    frame = pd.DataFrame(columns).astype({"layer": pd.CategoricalDtype(["x", *order], True)})
    for table in frame, pl.DataFrame(columns).cast({"layer": pl.Enum(order)}):
        assert MultiplexGraph.from_edgelist(table, coupling="ordinal").layers == order
    assert mx.read(io.BytesIO(frame.to_parquet()), coupling="ordinal").layers == order


def test_a_list_or_mapping_keeps_its_order_with_a_warning(tmp_path):
    days = ("day1", "day10", "day2")
    files = [saved(tmp_path, f"{day}.txt", "1 2\n2 3\n") for day in days]
    points = dict.fromkeys(days, np.arange(3.0)[:, None])
    for build in (
        lambda **o: mx.read(files, **o),
        lambda **o: MultiplexGraph.from_networkx(dict.fromkeys(days, nx.path_graph(2)), **o),
        lambda **o: MultiplexGraph.from_matrices(dict.fromkeys(days, np.eye(2)), **o),
        lambda **o: MultiplexGraph.from_features(points, 1, metric="euclidean", **o),
        lambda **o: mx.read(files).with_coupling(**o),
    ):
        with pytest.warns(MultiplexWarning, match="order 'day1', 'day2', 'day10'") as caught:
            assert build(coupling="ordinal").layers == days
        assert [warning.filename for warning in caught] == [__file__]
    backwards = dict.fromkeys((3, 2, 1), np.eye(2))
    assert MultiplexGraph.from_matrices(backwards, coupling="ordinal").layers == (3, 2, 1)


def test_pymnet_has_no_order_so_the_labels_give_it():
    net = pymnet.MultilayerNetwork(aspects=1)
    for day in ("day10", "day1", "day2"):
        net[1, 2, day] = 1
    assert MultiplexGraph.from_pymnet(net, coupling="ordinal").layers == ("day1", "day2", "day10")


def chained(labels):
    return MultiplexGraph.from_edgelist(
        [(0, 1, label) for label in labels], coupling="ordinal"
    ).layers


def test_seasons():
    seasons = ("Fall 2020", "Spring 2021", "Summer 2021", "Fall 2021")
    assert chained(sorted(seasons)) == seasons
    assert chained(["Fall 2020", "Winter 2020", "Spring 2021"])[1] == "Winter 2020"


@pytest.mark.parametrize(
    ("labels", "taken"),
    [
        ("Fall-2021 Spring-2021 Winter-2021", "Fall-2021 Spring-2021 Winter-2021"),
        ("Dec Jan Nov Feb", "Nov Dec Jan Feb"),
        ("Apr Dec Feb Jan Jun Mar May Nov Oct Sep", "Jan Feb Mar Apr May Jun Sep Oct Nov Dec"),
    ],
)
def test_an_unclear_turn_of_the_year_warns(labels, taken):
    with pytest.warns(MultiplexWarning, match="where a year turns"):
        assert chained(labels.split()) == tuple(taken.split())


@pytest.mark.parametrize("form", ["{} BC", "{} B.C.", "{} years ago", "lag {}", "{} Ma"])
def test_a_word_that_is_not_understood_makes_the_order_unsure(form):
    def chained(*numbers):
        rows = [("a", "b", form.format(number)) for number in numbers]
        return mx.MultiplexGraph.from_edgelist(rows, coupling="ordinal").layers

    for numbers, kept in ((30, 20, 10), (30, 20, 10)), ((200, 300, 100), (100, 200, 300)):
        with pytest.warns(mx.MultiplexWarning, match="could run the other way"):
            assert chained(*numbers) == tuple(map(form.format, kept))
    assert chained(1, 2, 3) == tuple(map(form.format, (1, 2, 3)))
