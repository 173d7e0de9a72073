import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from sklearn.metrics import normalized_mutual_info_score

import nx_multiplex_gf as mx

labellings = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), min_size=1, max_size=40)
G = mx.MultiplexGraph.from_edgelist([(u, v, layer) for layer in "xy" for u, v in ("ab", "cd")])


def as_partition(labels):
    names = "modularity seed method strategy resolution n_eigenpairs dt n_runs max_iter tol start"
    return mx.Partition(graph=G, labels=np.array(labels), **dict.fromkeys(names.split()))


def forms(labels):
    found = as_partition(labels)
    mapping = dict(reversed(found.membership.items()))
    return [found, found.communities, mapping, pd.Series(mapping)]


def test_greedy_serves_the_largest_first_and_uses_no_true_community_twice():
    # Overlaps: the large community has 3 and 2, the small one 2 and 0.
    truth, found = list("aaabbaa"), [9, 9, 9, 9, 9, 1, 1]
    assert mx.accuracy(truth, found) == 3 / 7
    assert mx.accuracy(truth, found, matching="optimal") == 4 / 7
    assert mx.accuracy(list("aaaaab"), [0, 0, 0, 1, 1, 2]) == 4 / 6


@given(labellings)
def test_optimal_accuracy_is_that_of_the_dense_assignment(rows):
    truth, found = np.array(rows).T
    overlap = pd.crosstab(truth, found).to_numpy()
    best = overlap[linear_sum_assignment(overlap, maximize=True)].sum() / len(rows)
    assert mx.accuracy(truth, found, matching="optimal") == best
    assert 0 < mx.accuracy(truth, found) <= best


@given(labellings)
@pytest.mark.filterwarnings("ignore:The number of unique classes")
def test_nmi_is_scikit_learns_with_the_geometric_mean(rows):
    truth, found = np.array(rows).T
    theirs = normalized_mutual_info_score(truth, found, average_method="geometric")
    assert mx.nmi(truth, found) == pytest.approx(theirs, abs=1e-9)


def test_all_forms_mix():
    truth, found = [0, 0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 0, 0, 1, 1]
    by_node = [{"a": 1, "b": 1, "c": 5, "d": 5}, [{"a", "b"}, {"c", "d"}]]
    for first in forms(truth) + by_node:
        for second in forms(found):
            assert mx.accuracy(first, second) == mx.accuracy(second, first) == 7 / 8
            assert mx.nmi(first, second) == pytest.approx(mx.nmi(truth, found))
    assert mx.accuracy(pd.Series(truth), as_partition(found)) == 7 / 8
    assert mx.accuracy([0, 1, 1], [{2, 1}, {0}]) == 1


@pytest.mark.parametrize(
    ("truth", "found", "message"),
    [
        ([0, 1], [0, 1, 1], "2 labels and found has 3"),
        ([0, 1], [{("a", "x")}, {("b", "x")}], r"dict\(zip\(G.node_layers"),
        ([{"a", "b"}], [{"a", "c"}], "only truth has 'b', and only found has 'c'"),
        ([{"a", "b"}], [{"a", "b"}, {"b"}], "found is no partition: it holds 'b' twice"),
        ([], [], "empty"),
        (np.zeros((2, 1)), [0, 0], "flat array"),
        ([0, np.nan], [0, 0], "NaN"),
    ],
)
def test_what_cannot_be_compared(truth, found, message):
    for metric in mx.accuracy, mx.nmi:
        with pytest.raises(mx.MultiplexError, match=message):
            metric(truth, found)


def test_more_communities_than_a_dense_table_could_hold():
    truth, found = np.arange(200_000) // 4, np.arange(200_000) // 2
    assert mx.accuracy(truth, found) == 0.5
    assert mx.accuracy(truth[:20_000], found[:20_000], matching="optimal") == 0.5
    assert mx.nmi(truth, found) == pytest.approx(np.sqrt(np.log(50_000) / np.log(100_000)))
