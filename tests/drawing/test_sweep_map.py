import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest

import nx_multiplex_gf as mx


@pytest.fixture(scope="module")
def result():
    return mx.sweep([nx.barbell_graph(3, 0)] * 2, [0.1, 1, 1.5], [1, 2], seed=0)


def test_resolution_runs_across_and_omega_up(result):
    ax = mx.draw_sweep(result).axes[0]
    assert [text.get_text() for text in ax.get_xticklabels()] == ["0.1", "1", "1.5"]
    assert [text.get_text() for text in ax.get_yticklabels()] == ["1", "2"]
    assert ax.images[0].get_array().tolist() == [[1, 2, 2]] * 2
    assert "2 communities" in ax.get_title("left")


def test_the_widest_region_is_outlined(result):
    corners = np.vstack(mx.draw_sweep(result).axes[0].collections[-1].get_segments())
    assert (corners.min(axis=0).tolist(), corners.max(axis=0).tolist()) == ([0.5, -0.5], [2.5, 1.5])


def test_modularity_in_given_axes(result):
    figure, ax = plt.subplots()
    assert mx.draw_sweep(result, ax=ax, value="modularity", legend=False) is figure
    assert figure.axes == [ax]
    assert ax.images[0].get_array()[0, 1] == pytest.approx(0.55)


@pytest.mark.parametrize(("value", "text"), [("n_communities", "2"), ("persistence", "–")])
def test_one_point_of_one_layer(value, text):
    figure = mx.draw_sweep(mx.sweep([nx.barbell_graph(3, 0)], [1], [0], seed=0), value=value)
    figure.canvas.draw()
    assert [cell.get_text() for cell in figure.axes[0].texts] == [text]


def test_bad_arguments(result):
    with pytest.raises(TypeError, match="what sweep returns"):
        mx.draw_sweep(result.to_frame())
    with pytest.raises(mx.MultiplexError, match="'persistence'"):
        mx.draw_sweep(result, value="Q")
