"""Edge tables. Every test runs on the row-by-row reader and on the one for large files."""

import bz2
import gzip
import io
import lzma
import unicodedata

import pytest

import nx_multiplex_gf as mx
from nx_multiplex_gf.readwrite.text import bulk
from tests.readwrite.support import edge_weights, expected, refusal, saved

HEADER = "source,target,layer,weight\n"
BODY = "Anna,Björn,work,1.5\nBjörn,Dan Wu,work,2\n007,NA,work,1200\nAnna,null,lunch,0.25\n"
CLEAN = HEADER + BODY
EDGES = expected(
    ("Anna", "Björn", "work", 1.5),
    ("Björn", "Dan Wu", "work", 2),
    ("007", "NA", "work", 1200),
    ("Anna", "null", "lunch", 0.25),
)
ROWS = [line.split(",") for line in CLEAN.splitlines()]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
SAVED_AS = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "crlf written in text mode": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "aligned by blanks": CLEAN.replace(",", " \t ").replace("Dan Wu", '"Dan Wu"'),
    "decimal commas": GERMAN,
    "thousands points": GERMAN.replace("1200", "1.200,0"),
    "thousands spaces": GERMAN.replace("1200", "1\u202f200"),
    "thousands commas": CLEAN.replace("1200", '"1,200"'),
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"').replace("0.25", '"0,25"'),
    "quoted": "".join(",".join(f'"{cell}"' for cell in row) + "\n" for row in ROWS),
    "blanks": CLEAN.replace(",", " , ").replace("work", "\xa0work", 1),
    "other header": "From,TO,Relation,Value\n" + BODY,
    "header with units": "Node 1,Node_2,Edge type,Weight (kg)\n" + BODY,
    "commented header": "# " + CLEAN,
    "reversed": "".join(",".join(row[::-1]) + "\n" for row in ROWS),
    "index and notes": "".join(
        f'{at or ""},{",".join(row)},"a, b"\n' for at, row in enumerate(ROWS)
    ),
    "type beside layer": CLEAN.replace("\n", ",type\n"),
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n  \n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "comments": "# from, to\n" + CLEAN.replace("2\n", "2\n# a,b,work,1\n#note\n% it's \"so\n"),
    "an open quote in a comment": CLEAN.replace("2\n", '2\n# see,"the notes\n'),
    "title": "Ties from A to B\nExported on,2024-01-02\n\n" + CLEAN,
    "sep line": "sep=;\n" + GERMAN,
    "joined files": CLEAN.replace("2\n", "2\n\ufeff" + HEADER),
    "decomposed once": CLEAN.replace("Björn", unicodedata.normalize("NFD", "Björn"), 1),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
}


@pytest.fixture(autouse=True, params=["by row", "in bulk"])
def _reader(request, monkeypatch):
    if request.param == "in bulk":
        monkeypatch.setattr(bulk, "LARGE", 0)
        monkeypatch.setattr(bulk, "_SAMPLE", 1)


@pytest.fixture
def table(tmp_path):
    return lambda content: saved(tmp_path, "ties.csv", content)


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_table_as_people_save_it_gives_the_clean_graph(table, form):
    graph = mx.read(table(SAVED_AS[form]))
    assert edge_weights(graph) == EDGES
    assert graph.nodes == ("Anna", "Björn", "Dan Wu", "007", "NA", "null")
    assert graph.layers == ("work", "lunch")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("a,b,work,heavy", "the weight is 'heavy'"),
        ("a,b,work,-1", "the weight -1.0; give signed=True"),
        ("a,b,work,NaN", "the weight is 'NaN'"),
        ("a,b,work,inf", "the weight is 'inf'"),
        ("a,b,work,1e999", "the weight is '1e999'"),
        ("a,b,work,1_0", "the weight is '1_0'"),
        ("a,b,work,True", "the weight is 'True'"),
        ("a,b,work,1,5", "5 values for 4 columns"),
        ('a,b,work,"1,5"', "decimal mark"),
        ("a,b", "the layer is empty"),
        ("Total,,,1203.75", "the target is empty"),
        ("a,#N/A,work,1", "spreadsheet error"),
        ('a,"b,work,1', "quote"),
        ('a,"b,work,1\nc,"d",work,1', "quote"),
        ('a,"b,work,1\nc,5",work,1', "stray quote"),
        ("a,b\0,work,1", "NUL"),
    ],
)
def test_a_broken_row_is_refused_with_its_file_line_and_cause(table, row, cause):
    message = refusal(table(f"Title\n\n{CLEAN}{row}\nx,y,work,1\n"))
    assert "ties.csv, line 8: " in message
    assert cause in message


@pytest.mark.parametrize(
    ("cells", "labels"),
    [
        ("1 2 30", (1, 2, 30)),
        ("1 2.0 -3", (1, 2, -3)),
        ("1 2 3.000000000000000000e+01", (1, 2, 30)),
        ("1 2 123456789012345678901234", (1, 2, 123456789012345678901234)),
        ("7 8 007", ("7", "8", "007")),
        ("7 8 +7", ("7", "8", "+7")),
        ("7 8 7e2", ("7", "8", "7e2")),
        ("7 8 1.10", ("7", "8", "1.10")),
        ("'=A1 't '7", ("=A1", "'t", "7")),
        ("Тугу 痴莲 a-label-that-is-longer-than-those-before", None),
    ],
)
def test_labels_are_integers_only_if_all_of_them_are(table, cells, labels):
    a, b, c = cells.split()
    assert mx.read(table(f"{HEADER}{a},{b},x,1\n{b},{c},x,1")).nodes == (labels or (a, b, c))


def test_hashtags_are_labels_and_not_comments(table):
    assert mx.read(table(HEADER + "#a,#b,x,1\n#b,#,x,1\n#,c,x,1")).n_edges == 3


def test_a_whole_row_that_starts_like_a_comment_is_read_with_a_warning(table):
    with pytest.warns(mx.MultiplexWarning, match="line 3 starts like a comment"):
        assert mx.read(table(HEADER + "a,b,x,1\n#a,c,x,1")).n_edges == 2


@pytest.mark.parametrize(
    ("rows", "symmetrize", "weight"),
    [
        ("a,b,x,2\nb,a,x,2", None, 2),
        ("a,b,x,2\na,b,x,2", None, 4),
        ("a,b,x,2\na,b,x,2\nb,a,x,4", None, 4),
        ("a,b,x,2\nb,a,x,6", "max", 6),
        ("a,b,x,2\nb,a,x,6", "sum", 8),
        ("a,b,x,2\nb,a,x,6", "mean", 4),
    ],
)
def test_repeated_and_reversed_rows(table, rows, symmetrize, weight):
    graph = mx.read(table(f"{HEADER}{rows}\na,a,x,3"), symmetrize=symmetrize)
    assert edge_weights(graph) == expected(("a", "b", "x", weight), ("a", "a", "x", 3))


def test_directions_of_different_weight_are_refused_with_both_lines(table):
    message = refusal(table(HEADER + "a,b,x,2\n\nb,a,y,9\nb,a,x,6"))
    assert all(part in message for part in ("line 2", "line 5", "symmetrize="))


def test_a_comma_before_three_digits_needs_the_decimal_mark(table):
    path = table("source;target;layer;weight\na;b;x;1,200")
    assert "could be 1200 or 1.2" in refusal(path)
    assert mx.read(path, decimal=",").total_strength == 2.4
    assert mx.read(path, decimal=".").total_strength == 2400


@pytest.mark.parametrize(("name", "encoding"), [("Тугу", "cp1251"), ("山田太郎", "shift_jis")])
def test_another_code_page_is_asked_for_and_not_guessed(table, name, encoding):
    path = table(f"{HEADER}{name},b,x,1".encode(encoding))
    assert "line 2" in refusal(path)
    assert mx.read(path, encoding=encoding).nodes == (name, "b")


def test_a_mix_of_encodings_is_refused(table):
    assert "line 6" in refusal(table(CLEAN.encode() + "Björn,x,work,1".encode("cp1252")))


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        ("1 2 3 4", ["layer", "source", "target", "weight"]),
        ("1 2 3 4", "layer,u,v,w"),
        ("1,9,2,3,4", ["layer", None, "source", "target", "weight"]),
        ("1;2;3;4;9", {"layer": 0, "source": 1, "target": 2, "weight": 3}),
        ("K,A,B,n\n1,2,3,4", {"source": "a", "target": "B", "layer": "K", "weight": "n"}),
        ("K,A,B,n\n1,2,3,4", ["A", "B", "K", "n"]),
        ("K,from,to,value\n1,2,3,4", "layer=K"),
        ("layer,from,to,value\n1,2,3,4", ["from", "to", "layer", "value"]),
    ],
)
def test_columns_by_order_or_by_header(table, content, columns):
    assert edge_weights(mx.read(table(content), columns=columns)) == expected((2, 3, 1, 4))


def test_a_first_edge_between_u_and_v_is_no_header(table):
    assert mx.read(table("u,v,work\nv,w,work"), columns="source,target,layer").n_edges == 2


@pytest.mark.parametrize(
    ("content", "columns", "cause"),
    [
        ("1 2 3 1\n1 3 4 1", None, "columns="),
        ("a,b,work\nb,c,work", None, "columns="),
        ("source,target,channel\na,b,c", None, "columns='layer=channel'"),
        ("Source,Target,Type\na,b,Undirected", None, "no column is headed 'layer'"),
        ("source,target,type,relation\na,b,c,d", None, "'type', 'relation' could be the layer"),
        (CLEAN, {"weight": "wieght"}, "no column 'wieght'"),
        (CLEAN, {"colour": "x"}, "columns names 'colour'"),
        ("1 2 3 4", "source,target,layer", "4 values for 3 columns"),
        (HEADER, None, "no rows"),
        ("", None, "empty"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], None, "damaged"),
    ],
)
def test_an_unclear_table_is_never_guessed_at(table, content, columns, cause):
    assert cause in refusal(table(content), columns=columns)


@pytest.mark.parametrize(
    ("content", "columns", "doubt", "n_edges"),
    [
        ("source,target\na,b", None, "no layer column", 1),
        (HEADER + "a,b,work,1\na,b,Work,1", None, "'work' and 'Work'", 2),
        ("source,target,layer,wieght\na,b,x,2", None, "without weights", 1),
        ("c,d,x,1\n" + HEADER + "a,b,x,1", None, "line 1 is above the header", 1),
        ("A,B,K,N\na,b,x,1", "source,target,layer,weight", "line 1 is taken as a header", 1),
    ],
)
def test_what_may_be_a_slip_is_read_with_a_warning(table, content, columns, doubt, n_edges):
    with pytest.warns(mx.MultiplexWarning, match=doubt):
        assert mx.read(table(content), columns=columns).n_edges == n_edges


def test_the_builders_options_apply():
    stream = io.StringIO(CLEAN)
    graph = mx.read(stream, coupling="ordinal", omega=3, aligned=False, columns={"weight": None})
    assert (graph.coupling, graph.omega, len(graph.node_layers)) == ("ordinal", 3, 7)
    assert set(edge_weights(graph).values()) == {1}


def test_ordinal_coupling_chains_years_in_their_order(table):
    graph = mx.read(table(HEADER + "a,b,2001\na,c,1999\nb,c,2000"), coupling="ordinal")
    assert graph.layers == (1999, 2000, 2001)
    assert edge_weights(graph) == expected(
        ("a", "b", 2001, 1), ("a", "c", 1999, 1), ("b", "c", 2000, 1)
    )


def test_blank_weights_are_one_and_are_counted(table):
    with pytest.warns(mx.MultiplexWarning, match="2 of 3 rows have no weight.*line 3") as caught:
        graph = mx.read(table(HEADER + "a,c,x,5200\na,b,x,\na,b,x"))
    assert len(caught) == 1
    assert edge_weights(graph) == expected(("a", "c", "x", 5200), ("a", "b", "x", 2))
