"""The first line that can head the rows is the header, whatever prose follows."""

import csv
import io
import warnings

import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import nx_multiplex_gf as mx
from nx_multiplex_gf.readwrite.text import bulk
from tests.readwrite.support import edge_weights, expected, refusal, saved

ROWS = [("Ash", "Birch", 1), ("Birch", "Cedar", 1), ("Cedar", "Ash", 2), ("Ash", "Elm", 2)]
EDGES = expected(*((*row, 1) for row in ROWS))
CHAT = """author,mentioned,week,text
Ash,Birch,1,hello there
Birch,Cedar,1,we moved from Monday to Friday
Cedar,Ash,2,see you at the gate
Ash,Elm,2,that is fine by me
"""
WORDS = [
    *(
        "from",
        "to",
        "source",
        "target",
        "layer",
        "type",
        "value",
        "weight",
        "Ash",
        "text",
        "1",
        "0",
    ),
    *(" ", " ", " ", ",", ";", "|", "\t", "\n", "\r\n", '"', "'", "#", "# ", "-- ", "%", "//"),
    *("graph [", "*Vertices 3", "#EDGES", "{}", "<graphml>", "NA", "1,5", "é"),
]
ANY_TEXT = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=20)
PROSE = st.lists(st.sampled_from(WORDS), max_size=12).map("".join) | ANY_TEXT
PROSE |= st.lists(st.sampled_from(WORDS[:12]), max_size=8).map(" ".join)


def table(header, texts, places, separator=","):
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=separator)
    rows = [(header, ["text", "note"])] * bool(header) + list(zip(ROWS, texts, strict=True))
    for row, own in rows:
        row = list(row)
        for place, text in zip(places, own, strict=False):
            row.insert(place, text)
        writer.writerow(row)
    return stream.getvalue()


@settings(max_examples=300, deadline=None)
@given(
    texts=st.lists(st.tuples(PROSE, PROSE), min_size=len(ROWS), max_size=len(ROWS)),
    places=st.lists(st.integers(0, 3), min_size=1, max_size=2),
    separator=st.sampled_from(",;\t|"),
    is_named=st.booleans(),
    name=st.sampled_from(["x.csv", "x.txt"]),
    large=st.sampled_from([0, bulk.LARGE]),
)
@example([("the value of this type went from ten to twelve", "")] * 4, [3], ",", False, "x.csv", 0)
@example([("from", "to")] * 4, [3, 3], ",", True, "x.csv", 0)
@example([("# a heading", "two\nlines")] * 4, [0, 4], ",", False, "x.csv", 0)
def test_no_text_in_an_unused_column_changes_what_is_read(
    tmp_path_factory, texts, places, separator, is_named, name, large
):
    header = ("author", "mentioned", "week") if is_named else ("source", "target", "layer")
    columns = dict(zip(("source", "target", "layer"), header, strict=True)) if is_named else None
    path = saved(tmp_path_factory.getbasetemp(), name, table(header, texts, places, separator))
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(action="ignore"):
        patch.setattr(bulk, "LARGE", large)
        graph = mx.read(path, columns=columns)
    assert (edge_weights(graph), graph.nodes) == (EDGES, ("Ash", "Birch", "Cedar", "Elm"))


@pytest.mark.parametrize(
    "text", ["from here to there", "a;b", "source target layer", "x" * 200_000]
)
@pytest.mark.parametrize("title", ["", "Ties from A to B\n", "Mails from us to them,,,\n\n"])
def test_a_title_above_and_prose_below(title, text):
    content = title + table(("source", "target", "layer"), [[text + ","]] * 4, [3])
    assert edge_weights(mx.read(io.StringIO(content))) == EDGES


def test_prose_in_a_table_with_no_header():
    content = table((), [["from Monday to Friday"]] * 4, [3])
    assert edge_weights(mx.read(io.StringIO(content), columns="source,target,layer,_")) == EDGES


@pytest.mark.parametrize(
    "title", ["From Rome to Paris\n", "Ties from source to target\n", "From 1 To two\n#"]
)
def test_a_title_in_a_table_that_blanks_separate(title):
    content = title + "from to layer value\n1 2 a 3\n2 3 a 4\n"
    assert edge_weights(mx.read(io.StringIO(content))) == expected((1, 2, "a", 3), (2, 3, "a", 4))


@pytest.mark.parametrize("columns", [None, "layer=", "layer=week"])
@pytest.mark.parametrize("rows", ["", "Elm,Ash,from,to\nElm,Birch,3,bye\n"])
def test_a_header_that_is_not_understood_is_shown(tmp_path, columns, rows):
    message = refusal(saved(tmp_path, "chat.csv", CHAT + rows), columns=columns)
    assert "line 1: 'author', 'mentioned', 'week', 'text'" in message
    named = "source=author,target=mentioned,layer=week"
    assert edge_weights(mx.read(io.StringIO(CHAT), columns=named)) == EDGES


@pytest.mark.parametrize("columns", [None, "layer=year"])
@pytest.mark.parametrize("name", ["x.csv", "x.xlsx"])
def test_empty_last_columns_do_not_hide_the_header(tmp_path, columns, name):
    text = "year,giver,taker,points,phone,jury\n2001,Ash,Birch,3,,\n2001,Birch,Elm,5,,\n"
    path = saved(tmp_path, name, text)
    if name == "x.xlsx":
        pd.read_csv(io.StringIO(text)).to_excel(path, index=False)
    message = refusal(path, columns=columns)
    assert "line 1: 'year', 'giver', 'taker', 'points', 'phone', 'jury'" in message
    assert "no column 'year'" not in message


def test_prose_that_starts_like_a_comment_is_a_row_but_a_row_with_an_id_is_not():
    text = "id,source,target,layer\n1,a,b,x\n{},b,c,x\n"
    assert mx.read(io.StringIO(text.format("# 2"))).n_edges == 1
    with pytest.warns(mx.MultiplexWarning, match="line 3 starts like a comment"):
        assert mx.read(io.StringIO(text.format("-- sent from my phone"))).n_edges == 2


def test_mail_with_quoted_prose():
    text = """source,target,layer,text
Ash,Birch,1,"hello there"
Birch,Cedar,1,"the value of this type went from ten to twelve"
Cedar,Ash,2,"see you all at the north gate after lunch today"
Ash,Cedar,2,"that is fine by me and I will bring cake"
"""
    graph = mx.read(io.StringIO(text), directed=True)
    assert (graph.n_edges, graph.layers, graph.nodes) == (4, (1, 2), ("Ash", "Birch", "Cedar"))


@pytest.mark.parametrize(
    ("first", "separator"), [("switch from this type to that", ","), ("from, to, type", "\t")]
)
def test_prose_in_the_first_row_of_a_table_with_no_header(first, separator):
    content = table((), [[first], *[["thanks a lot, my dear, friend"]] * 3], [0], separator)
    assert edge_weights(mx.read(io.StringIO(content), columns="_,source,target,layer")) == EDGES


@pytest.mark.parametrize(
    "opening",
    [
        "From:,2019-01-01,To:,2019-12-31\n\nsender,receiver,date,subject\n",
        "Exported by,J Smith,today\nProject,Village,Wave 1\n\nfrom,to,note\n",
        "Study,Village,v2,final\nWave,1,of,3\nsource,target,note,remark\n",
        "Study,Village,v2\nWave,1,2020\n#source,target,note\n",
        "Friendship ties in a village school\n# source target\n",
    ],
)
def test_a_preamble_as_wide_as_the_table(opening):
    header = opening.splitlines()[-1]
    row = "a{0}b" + ",x" * (header.count(",") - 1)
    text = opening + row.format("," if "," in header else " ")
    with warnings.catch_warnings(action="ignore"):  # that the preamble is not read
        graph = mx.read({0: io.StringIO(text)})
    assert edge_weights(graph) == expected(("a", "b", 0, 1))
