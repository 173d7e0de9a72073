"""`from_time_series` of a dict of tables, against NumPy's correlations."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import nx_multiplex_gf as mx

from_time_series = mx.MultiplexGraph.from_time_series
REST, TASK = np.random.default_rng(0).normal(size=(2, 30, 4))


def assert_correlations(G, parts):
    for layer, part in zip(G.to_matrices(), parts, strict=True):
        np.testing.assert_allclose(layer.toarray(), np.corrcoef(part.T) - np.eye(4), atol=1e-12)


@pytest.mark.parametrize(
    "form",
    [np.asarray, np.ndarray.tolist, pd.DataFrame, pl.DataFrame, lambda x: dict(enumerate(x.T))],
)
def test_each_series_is_a_layer(form):
    G = from_time_series({"rest": form(REST), "task": form(TASK[:20])})
    assert (G.layers, G.coupling) == (("rest", "task"), "categorical")
    assert_correlations(G, [REST, TASK[:20]])


def test_one_series_without_a_window_is_one_layer():
    assert_correlations(from_time_series(REST), [REST])


def test_windows_are_chained_within_a_series_and_coupled_across():
    G = from_time_series({"rest": REST, "task": TASK[:20]}, 10)
    assert G.layers == (("rest", 0), ("rest", 10), ("rest", 20), ("task", 0), ("task", 10))
    assert_correlations(G, np.split(np.vstack([REST, TASK[:20]]), 5))
    assert np.argwhere(np.triu(G.coupling_matrix)).tolist() == [
        [0, 1],
        [0, 3],
        [1, 2],
        [1, 4],
        [3, 4],
    ]
    changes = mx.find_partition(G, omega=0, seed=0).changes()
    assert set(changes.layer) == {("rest", 10), ("rest", 20), ("task", 10)}


def test_columns_are_matched_by_label():
    rest, task = pd.DataFrame(REST, columns=list("abcd")), pd.DataFrame(TASK, columns=list("dbea"))
    G = from_time_series({"rest": rest, "task": task}, aligned=False)
    assert G.nodes == tuple("abcde") and ("c", "task") not in G.node_layers
    assert G.to_networkx()[1]["a"]["e"]["weight"] == pytest.approx(task.a.corr(task.e))


@pytest.mark.parametrize(
    "task, options, message",
    [
        (TASK.T, {}, "have 4, 30 columns"),
        (TASK[:5], {"window": 10}, "series 'task': window is 10 rows"),
        (TASK[:, 0], {}, "series 'task': .*a column for each node"),
        (TASK * [1, 1, 0, 1], {}, "node 2 is constant in the window 'task'"),
        (TASK, {"step": 5}, "give window="),
    ],
)
def test_a_fault_names_its_series(task, options, message):
    with pytest.raises(mx.MultiplexError, match=message):
        from_time_series({"rest": REST, "task": task}, **options)


def test_series_that_would_not_be_coupled_give_a_warning():
    with pytest.warns(mx.MultiplexWarning, match="'task' start at other times"):
        from_time_series({"rest": REST, "task": pd.DataFrame(TASK, range(5, 35))}, 10)
    with pytest.warns(mx.MultiplexWarning, match="shares no column label"):
        from_time_series({"rest": REST, "task": pd.DataFrame(TASK, columns=list("abcd"))})
