import numpy as np
import pandas as pd
import pytest

from nx_multiplex_gf import MultiplexError, MultiplexGraph, MultiplexWarning

from_edgelist = MultiplexGraph.from_edgelist
ROWS = [(30, 10, 2021, 0.5), (10, 20, 2020, 2.0)]


def frame(columns=("source", "target", "layer", "weight")):
    return pd.DataFrame(ROWS, columns=list(columns), index=[7, 7])


@pytest.mark.parametrize("dtype", ["int64", "uint16", "Int64", "category", object])
def test_columns_give_python_labels_in_reading_order(dtype):
    G = from_edgelist(frame().astype({"source": dtype, "target": dtype, "layer": dtype}))
    assert repr((G.nodes, G.layers)) == "((30, 10, 20), (2021, 2020))"
    assert G == from_edgelist(ROWS) == from_edgelist(np.array(ROWS)) == from_edgelist(iter(ROWS))


def test_columns_by_name():
    names = {"source": "u", "target": "v", "layer": "year", "weight": "calls"}
    assert from_edgelist(frame(names.values()), **names) == from_edgelist(ROWS)
    assert from_edgelist(frame(["Source", "Target", "Layer", "Weight"])) == from_edgelist(ROWS)
    assert from_edgelist(frame().drop(columns="weight")) == from_edgelist(ROWS, weight=None)
    with pytest.raises(MultiplexError, match=r"no column 'source'; give source= .*'u', 'v'"):
        from_edgelist(frame(names.values()))


def test_one_layer():
    expected = from_edgelist([(30, 10, 0, 0.5), (10, 20, 0, 2)])
    assert from_edgelist(frame().drop(columns="layer"), layer=None) == expected
    assert from_edgelist([(30, 10, 0.5), (10, 20, 2)], layer=None) == expected


@pytest.mark.parametrize("column", ["source", "target", "layer"])
@pytest.mark.parametrize("dtype", [float, "Int64", object])
def test_a_missing_label_names_its_row(column, dtype):
    table = frame().assign(**{column: pd.array([1, None], dtype)})
    with pytest.raises(MultiplexError, match=f"the {column} of row 1 is"):
        from_edgelist(table)


@pytest.mark.parametrize("row", ["abx", (1, 2), (1, 2, 3, 4, 5), {1, 2, 3}, 5])
def test_a_bad_row(row):
    with pytest.raises(MultiplexError, match="row 1 is"):
        from_edgelist([(1, 2, 3), row])


def test_other_columns_are_edge_attributes():
    table = frame().assign(note=["first", "second"])
    G = from_edgelist(table)
    assert G.to_networkx()[1].edges[10, 20] == {"note": "second", "weight": 2}
    pd.testing.assert_frame_equal(G.to_edgelist(), table.reset_index(drop=True))


def test_a_table_that_lists_both_directions_warns():
    rows = [(u, v, "x") for u in range(3) for v in range(3) if u != v]
    with pytest.warns(MultiplexWarning, match="both directions.*symmetrize='max'"):
        assert from_edgelist(rows).total_strength == 12
    assert from_edgelist(rows, symmetrize="max").total_strength == 6
