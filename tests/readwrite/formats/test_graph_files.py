"""GraphML, GML and GEXF, where NetworkX alone would drop or change something."""

import igraph
import networkx as nx
import pytest

import nx_multiplex_gf as mx
from tests.readwrite.support import edge_weights, expected, refusal, saved

EDGES = expected(("a", "b", "x", 2), ("a", "b", "y", 1))
KEYS = """<key id="l" for="edge" attr.name="layer" attr.type="string"/>
<key id="w" for="edge" attr.name="weight" attr.type="double"/>"""
IN_X = '<edge source="a" target="b"><data key="l">x</data><data key="w">2</data></edge>'
IN_Y = '<edge source="a" target="b"><data key="l">y</data></edge>'


def graphml(body, keys=KEYS, root='xmlns="http://graphml.graphdrawing.org/xmlns"'):
    return f'<graphml {root}>{keys}<graph edgedefault="undirected">{body}</graph></graphml>'


def gexf(edges, namespace="http://gexf.net/1.3", attributes=""):
    nodes = '<nodes><node id="a"/><node id="b"/></nodes>'
    graph = f'<graph defaultedgetype="undirected">{attributes}{nodes}<edges>{edges}</edges></graph>'
    return f'<gexf xmlns="{namespace}">{graph}</gexf>'


WITH_DEFAULT = '<key id="l" {} attr.name="layer"><default>y</default></key>' + KEYS.split("\n")[1]
KINDS = '<edge id="0" source="a" target="b" kind="x" weight="2"/>'
KINDS += '<edge id="0" source="a" target="b" kind="y"/>'
SOUND = {
    "one id twice": graphml((IN_X + IN_Y).replace("<edge", '<edge id="e"')),
    "nested": graphml(f'<node id="a"><graph><node id="b"/>{IN_X}</graph></node>{IN_Y}'),
    **{
        f"default {scope}": graphml(
            IN_X + '<edge source="a" target="b"/>', WITH_DEFAULT.format(scope)
        )
        for scope in ('for="all"', 'for="edge"', "")
    },
    "no namespace": graphml(IN_X + IN_Y, root='id="g"'),
    "an unknown type": graphml(IN_X + IN_Y, KEYS + '<key id="p" attr.type="vector_float"/>'),
    "an empty weight": graphml(IN_X + IN_Y.replace("</edge>", '<data key="w"/></edge>')),
    **{
        namespace: gexf(KINDS, f"http://{namespace}")
        for namespace in ("gexf.net/1.3", "gexf.net/1.2", "www.gexf.net/1.1draft")
    },
    "defaults in two groups": gexf(
        '<edge source="a" target="b" weight="2"><attvalues><attvalue for="0" value="x"/>'
        '<attvalue for="1" value="7"/></attvalues></edge><edge source="a" target="b"/>',
        attributes='<attributes class="edge"><attribute id="0" title="layer" type="string">'
        '<default>y</default></attribute></attributes><attributes class="edge" mode="dynamic">'
        '<attribute id="1" title="size" type="short"/></attributes>',
    ),
}


@pytest.mark.parametrize("form", SOUND)
def test_sound_files_are_read_whole(tmp_path, form):
    assert edge_weights(mx.read(saved(tmp_path, "x.xml", SOUND[form]))) == EDGES


@pytest.mark.parametrize("suffix", ["graphml", "gml"])
def test_small_weights_and_an_attribute_named_key_from_igraph(tmp_path, suffix):
    rows = [("a", "b", "x", 3e-5, 0), ("a", "b", "y", 2e20, 0)]
    whole = igraph.Graph.TupleList(rows, edge_attrs=["layer", "weight", "key"])
    whole.write(str(tmp_path / f"x.{suffix}"))
    graph = mx.read(tmp_path / f"x.{suffix}")
    assert edge_weights(graph) == expected(*(row[:4] for row in rows))
    assert graph.to_edgelist()["key"].tolist() == [0, 0]


def test_gml_numbers_are_whole_or_refused(tmp_path):
    text = 'graph [ node [ id 0 label "1e5 key" ] node [ id 1 label "b" ] '
    text += "edge [ source 0 target 1 weight {} ] ]"
    graph = mx.read(saved(tmp_path, "x.gml", text.format("1E+3")))
    assert edge_weights(graph) == expected(("1e5 key", "b", "x", 1000))
    assert "weight inf" in refusal(saved(tmp_path, "x.gml", text.format("Inf")))
    assert "1D-3" in refusal(saved(tmp_path, "x.gml", text.format("1D-3")))


@pytest.mark.parametrize(
    "content",
    [
        graphml(IN_X.replace("<edge", '<edge directed="true"') + IN_Y),
        gexf(KINDS.replace('kind="x"', 'kind="x" type="directed"')),
    ],
)
def test_arcs_beside_edges(tmp_path, content):
    file = saved(tmp_path, "x.xml", content)
    assert mx.read(file).directed_layers == ("x",)
    assert edge_weights(mx.read(file, symmetrize="mean")) == dict.fromkeys(EDGES, 1)
    merged = mx.read(file, symmetrize="mean", columns="layer=")
    assert edge_weights(merged) == expected(("a", "b", "x", 2))  # (2 + 1) one way and 1 back


def test_a_hyperedge_is_refused_by_name(tmp_path):
    assert "a hyperedge" in refusal(saved(tmp_path, "x.graphml", graphml("<hyperedge/>")))


@pytest.mark.parametrize("suffix", ["graphml", "gexf"])
@pytest.mark.parametrize("ids", [["n0", "n1", "n2"], ["0", "1", "2"], ["v7", "v8", "v9"]])
def test_files_that_disagree_about_an_id(tmp_path, suffix, ids):
    files = [tmp_path / f"{name}.{suffix}" for name in ("one", "two")]
    for file, labels in zip(files, (["ant", "bee", "cat"], ["cat", "ant", "bee"]), strict=True):
        layer = nx.Graph([ids[:2]])
        layer.add_nodes_from(
            (id_, {"label": label}) for id_, label in zip(ids, labels, strict=True)
        )
        getattr(nx, f"write_{suffix}")(layer, file)
    with pytest.warns(mx.MultiplexWarning, match="'ant' in layer 'one' and 'cat' in 'two'.*node="):
        mx.read(files)
    right = expected(("ant", "bee", "one", 1), ("cat", "ant", "two", 1))
    assert edge_weights(mx.read(files, node="label")) == right
    assert len(mx.read({"x": files[0], "y": files[0]}).nodes) == 3
