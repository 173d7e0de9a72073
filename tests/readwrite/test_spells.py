"""Dynamic GEXF, and Pajek's time intervals. Both count the end of a spell as part of it."""

import io

import networkx as nx
import pandas as pd
import pytest

import nx_multiplex_gf as mx
from tests.readwrite.support import arcs, edge_weights, expected, refusal
from tests.readwrite.test_advice import followed

NODES = '<node id="a"/><node id="b"/><node id="c"/>'
WEIGHT = '<attribute id="weight" title="Weight" type="double"/>'


def gexf(edges, nodes=NODES, graph='timeformat="integer"'):
    return (
        f'<gexf xmlns="http://www.gexf.net/1.3"><graph mode="dynamic" {graph}>'
        f'<attributes class="edge" mode="dynamic">{WEIGHT}</attributes>'
        f"<nodes>{nodes}</nodes><edges>{edges}</edges></graph></gexf>"
    )


def edge(attributes="", content="", ends="ab"):
    return f'<edge source="{ends[0]}" target="{ends[1]}" {attributes}>{content}</edge>'


def weights(*values):
    cells = "".join(f'<attvalue for="weight" value="{value}" {when}/>' for value, when in values)
    return f"<attvalues>{cells}</attvalues>"


def of_a_and_b(text, **options):
    graph = followed(lambda **given: mx.read(io.StringIO(text), **given), **options)
    return {layer: w for (layer, ends), w in edge_weights(graph).items() if ends == {"a", "b"}}


OTHER = edge('start="1" end="4"', ends="bc")


@pytest.mark.parametrize(
    ("own", "right"),
    [
        (edge("", '<spells><spell start="1" end="1"/><spell start="3" end="3"/></spells>'), [1, 3]),
        (edge('start="2" end="3"'), [2, 3]),
        (edge('start="2" endopen="4"'), [2, 3]),
        (edge('startopen="2" end="4"'), [3, 4]),
        (edge('start="2" end="4" endopen="true"'), [2, 3]),
        (edge('start="3"'), [3, 4]),
        (edge('end="2"'), [1, 2]),
        (edge(), [1, 2, 3, 4]),
        (edge('timestamp="2"'), [2]),
        (edge('timestamps="&lt;[1, 4]&gt;"'), [1, 4]),
        (edge('intervals="&lt;[-Infinity, 1]; [3, 4]&gt;"'), [1, 3, 4]),
    ],
)
def test_the_times_of_an_edge(own, right):
    assert of_a_and_b(gexf(own + OTHER)) == dict.fromkeys(right, 1)


def test_an_edge_needs_both_its_nodes():
    nodes = NODES.replace('"a"', '"a" start="2"').replace('"b"', '"b" end="3"')
    assert of_a_and_b(gexf(edge('weight="5"') + OTHER, nodes)) == {2: 5, 3: 5}


@pytest.mark.parametrize(
    ("own", "right"),
    [
        (edge("", weights((7, 'timestamp="2011"'), (3, 'timestamp="2012"'))), {2011: 7, 2012: 3}),
        (
            edge('weight="1"', weights((7, 'start="1" end="2"'), (3, 'start="2" end="3"'))),
            {1: 7, 2: 3, 3: 3},
        ),
        (edge('start="2" end="3"', weights((7, 'start="1" end="9"'))), {2: 7, 3: 7}),
    ],
)
def test_weights_that_change(own, right):
    assert of_a_and_b(gexf(own, graph='timeformat="double"')) == right
    ignored = of_a_and_b(gexf(own, graph='timeformat="double"'), window=1, columns="weight=")
    assert ignored == dict.fromkeys(right, 1)


def test_dates_kinds_and_arcs():
    edges = edge('start="2021-01-31" end="2021-02-01" kind="call" type="directed"')
    edges += edge('timestamp="2021-02-10" kind="sms"', ends="bc")
    graph = mx.read(io.StringIO(gexf(edges, graph='timeformat="date"')), window="1M")
    one, two = pd.Timestamp("2021-01"), pd.Timestamp("2021-02")
    calls = {("a", "b", (month, "call"), 1) for month in (one, two)}
    assert arcs(graph) == calls | {("b", "c", (two, "sms"), 1), ("c", "b", (two, "sms"), 1)}
    assert graph.coupling == [("ordinal", 1), ("categorical", 1)]


def test_what_networkx_writes():
    whole = nx.Graph(mode="dynamic")
    whole.add_node("a", group="x")
    whole.add_edge("a", "b", spells=[(1, 2), (5, 5)], weight=2.5)
    graph = mx.read(io.StringIO("\n".join(nx.generate_gexf(whole))), window=1)
    assert edge_weights(graph) == expected(*(("a", "b", time, 2.5) for time in (1, 2, 5)))
    assert (graph.coupling, graph.node_attribute("group")) == ("ordinal", {"a": "x"})


PAJEK = '*Vertices 3\n1 "a" [1-4, 7]\n2 "b" 0.1 0.2 [2-*]\n3 "c [1]"\n*Edges\n'


@pytest.mark.parametrize(
    ("link", "right"),
    [
        ("1 2 2 [3]", {3: 2}),
        ("1 2 [1-3]", {2: 1, 3: 1}),
        ("1 2 1 c Blue [4-*]", {4: 1, 7: 1}),
        ("1 2", dict.fromkeys([2, 3, 4, 7], 1)),
    ],
)
def test_pajek(link, right):
    assert of_a_and_b(PAJEK + link) == right


def test_pajek_relations_are_kinds():
    text = '*Vertices 2\n*Arcs :1 "call"\n1 2 1 [1,3]\n*Edges :2 "sms"\n1 2 1 [2]'
    graph = mx.read(io.StringIO(text), window=1)
    assert graph.layers == ((1, "call"), (2, "sms"), (3, "call"))
    assert graph.directed_layers == graph.layers[::2] and graph.coupling_matrix[0, 2] == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PAJEK + "1 2 1 [5-3]", "ends at 3, before its start 5"),
        (PAJEK + "1 2 1 [5-x]", "line 6: '5-x' is no time interval"),
        (PAJEK + "1 2 1 [5]", "no edge at a time at which both its nodes exist"),
        (gexf(edge()), "gives its edges no times"),
        (gexf(edge('start="soon"'), graph='timeformat="date"'), "'soon'"),
    ],
)
def test_refusals(text, cause):
    assert cause in refusal(io.StringIO(text), window=1)


def spells(*bounds):
    return "<spells>" + "".join(f'<spell start="{a}" end="{b}"/>' for a, b in bounds) + "</spells>"


@pytest.mark.parametrize("life", ["1-6", "1-3,4-6", "1,2,3,4,5,6", "1-4,2-6"])
def test_an_edge_counts_once_in_a_window_however_its_life_is_spelt(life):
    text = f'*Vertices 2\n1 "a"\n2 "b"\n*Edges\n1 2 1 [{life}]\n'
    assert of_a_and_b(text, window=10) == {0: 1}
    assert of_a_and_b(text, window=4, step=2) == dict.fromkeys([-2, 0, 2, 4, 6], 1)
    assert of_a_and_b(text + "1 2 1 [2]\n", window=10) == {0: 2}  # a parallel edge


def test_spells_that_touch_and_a_weight_in_three_pieces():
    life = spells((1, 2), (2, 3))
    nodes = f'<node id="a">{life}</node><node id="b">{life}</node>'
    assert of_a_and_b(gexf(edge("", life), nodes), window=1) == {1: 1, 2: 1, 3: 1}
    for values, right in ((5, 5, 5), 5), ((2, 7, 3), 7):
        pieces = [(value, f'start="{at}" end="{at + 1}"') for at, value in enumerate(values)]
        assert of_a_and_b(gexf(edge("", weights(*pieces))), window=10) == {0: right}


@pytest.mark.parametrize(
    ("graph", "times", "window"),
    [
        ('timetype="float"', [1, 4], 1),
        ('timetype="date"', ["2009-03-01", "2009-03-04"], "1D"),
        ("", ["2009-03-01", "2009-03-04"], "1D"),
    ],
)
def test_the_slices_of_version_1_1(graph, times, window):
    slices = spells(*zip(times, times, strict=True)).replace("spell", "slice")
    other = edge('start="{}" end="{}"'.format(*times), ends="bc")
    text = gexf(edge("", slices) + other, graph=graph).replace("1.3", "1.1draft")
    right = times if window == 1 else map(pd.Timestamp, times)
    assert of_a_and_b(text, window=window) == dict.fromkeys(right, 1)


def test_the_time_zone_of_version_1_3():
    own = edge('start="2021-03-01T23:00:00" end="2021-03-02T16:00:00Z"')
    text = gexf(own, graph='timeformat="dateTime" timezone="Asia/Tokyo"')
    days = pd.date_range("2021-03-01", periods=3, tz="Asia/Tokyo")
    assert of_a_and_b(text, window="1D") == dict.fromkeys(days, 1)
    assert "zone 'Mars'" in refusal(io.StringIO(text.replace("Asia/Tokyo", "Mars")), window="1D")


def test_the_default_of_a_weight_holds_where_it_has_no_value():
    edges = edge('start="1" end="4"', weights((2, 'start="2" end="3"'))) + OTHER
    text = gexf(edges).replace(WEIGHT, WEIGHT[:-2] + "><default>7</default></attribute>")
    assert of_a_and_b(text, window=1) == {1: 7, 2: 2, 3: 2, 4: 7}
