import networkx as nx

from nx_multiplex_gf.datasets import florentine_families


def test_the_marriages_are_those_of_networkx():
    marriage, business = florentine_families().to_networkx()
    assert nx.utils.edges_equal(marriage.edges, nx.florentine_families_graph().edges)
    assert (list(nx.isolates(marriage)), business.number_of_edges()) == (["Pucci"], 15)


def test_both_layers_are_those_of_multinet(data_dir):
    rows = (data_dir / "mpx" / "florentine.mpx").read_text().partition("#EDGES")[2].split()
    ours = florentine_families().to_edgelist().to_numpy()[:, :3]
    assert {frozenset(row) for row in ours} == {frozenset(row.split(",")) for row in rows}
