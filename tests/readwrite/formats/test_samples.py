"""The published networks, against plain loops over their lines."""

import pytest
import scipy.io

import nx_multiplex_gf as mx
from tests.readwrite.support import edge_weights, refusal


def lines(path):
    return [line for line in path.read_text(encoding="utf-8").splitlines() if line.strip()]


def labels(path, *, words=1):
    rows = [line.split() for line in lines(path)[1:]]
    return {row[0]: " ".join(row[1 : 1 + words]) for row in rows}


def heaviest(rows):
    found = {}
    for u, v, layer, weight in rows:
        key = layer, frozenset((u, v))
        found[key] = max(float(weight), found.get(key, 0))
    return found


@pytest.mark.parametrize(
    ("name", "n_nodes", "n_layers"),
    [
        ("london_transport", 369, 3),
        ("pierreauger", 514, 16),
        ("hepatitusC_genetic", 105, 3),
        ("celegans_genetic", 3879, 6),
        ("arabidopsis_genetic", 6980, 7),
        ("fao_trade", 183, 339),
    ],
)
def test_edge_lists(data_dir, name, n_nodes, n_layers):
    path = data_dir / "edges" / f"{name}_multiplex.edges"
    if name == "fao_trade":
        assert "symmetrize=" in refusal(path)
    graph = mx.read(path, symmetrize="max" if name == "fao_trade" else None)
    layer = labels(path.with_name(f"{name}_layers.txt"), words=9)
    node = int if name == "pierreauger" else labels(path.with_name(f"{name}_nodes.txt")).get
    rows = [(node(u), node(v), layer[at], w) for at, u, v, w in map(str.split, lines(path))]
    assert (len(graph.nodes), len(graph.layers)) == (n_nodes, n_layers)
    assert edge_weights(graph) == heaviest(rows)


@pytest.mark.parametrize(
    ("name", "n_nodes", "directed"),
    [
        ("aucs.mpx", 61, False),
        ("florentine.mpx", 15, False),
        ("book.mpx", 8, False),
        ("example1.txt", 6, False),
        ("bankwiring.mpx", 14, True),
        ("example2.txt", 3, True),
    ],
)
def test_mpx(data_dir, name, n_nodes, directed):
    path = data_dir / "mpx" / name
    assert mx.read(path).directed == directed
    graph = mx.read(path, symmetrize="max" if directed else None)
    rows = [line.split(",")[:3] for line in path.read_text().split("#EDGES")[-1].split()]
    assert len(graph.nodes) == n_nodes
    assert edge_weights(graph) == heaviest((*row, 1) for row in rows)


def test_the_groups_of_aucs(data_dir):
    groups = mx.read(data_dir / "mpx" / "aucs.mpx").node_attribute("group")
    assert (len(groups), groups["U4"], groups["U71"]) == (61, "G2/G3", "NA")


@pytest.mark.parametrize(
    "name",
    [
        "StarWars/StarWars",
        "Florentine/Florentine-Families_multiplex",
        "Florentine/Florentine-Families_aggregate",
    ],
)
def test_muxviz_with_a_file_for_each_layer(data_dir, name):
    root, summed = data_dir / "muxviz", {}
    config = root / "data" / f"{name}_config.txt"
    for edges, layer, layout in (line.split(";") for line in lines(config)):
        node = labels(root / layout)
        for u, v, weight in map(str.split, lines(root / edges)):
            key = layer, frozenset((node[u], node[v]))
            summed[key] = summed.get(key, 0) + float(weight)
    graph = mx.read(config)
    assert graph.nodes == tuple(node.values())
    assert edge_weights(graph) == summed


def test_muxviz_extended_lists(data_dir):
    root = data_dir / "muxviz" / "data"
    assert "no multiplex" in refusal(root / "general_multilayer" / "general_multilayer_config.txt")
    config = root / "multiplex6" / "multiplex6_config.txt"
    with pytest.warns(mx.MultiplexWarning, match="6 rows.*symmetrize="):
        graph = mx.read(config, coupling="categorical")
    rows = list(map(str.split, lines(config.with_name("multiplex6.edges"))))
    within = [(f"n{u}", f"n{v}", f"L{a}", w) for u, a, v, b, w in rows if a == b]
    assert edge_weights(graph) == heaviest(within)
    assert graph == mx.read(config, coupling="categorical", symmetrize="max")
    means = {}
    for u, a, _, b, w in (row for row in rows if row[1] != row[3]):
        key = f"n{u}", f"L{min(a, b)}", f"L{max(a, b)}"
        means[key] = means.get(key, 0) + float(w) / 2
    assert mx.read(config, directed=True).coupling == means
    with pytest.warns(mx.MultiplexWarning, match="6 rows|mean of its two"):
        assert mx.read(config) == graph.with_coupling(coupling=means)


def test_the_matrices_of_the_paper(data_dir):
    paths = sorted((data_dir / "paper").glob("*.mat"))
    assert len(paths) == 13
    for path in paths:
        content = scipy.io.loadmat(path)
        cells = content["A" if "A" in content else "A_single"].ravel()
        pairs = zip(mx.read(path).to_matrices(), cells, strict=True)
        assert all(abs(ours - theirs).max() == 0 for ours, theirs in pairs)
