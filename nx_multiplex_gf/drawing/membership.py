"""The chart of each node's community in each layer."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from nx_multiplex_gf.core.checks import flag
from nx_multiplex_gf.core.types import CommunitiesLike, GraphLike, IntArray
from nx_multiplex_gf.drawing import canvas
from nx_multiplex_gf.drawing.canvas import FONT
from nx_multiplex_gf.drawing.text import as_typed, shown
from nx_multiplex_gf.drawing.times import layer_names

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_CELLS = 2_000_000
_MOST_NAMED_NODES = 80
_MOST_ROWS_ON_REQUEST = 1_000
_ROW_INCHES = 0.135


def draw_membership(
    G: GraphLike,
    communities: CommunitiesLike,
    *,
    ax: "Axes | None" = None,
    layers: Iterable[Hashable] | None = None,
    with_labels: bool | None = None,
    legend: bool = True,
) -> "Figure":
    """Draw a row for each node and a column for each layer, coloured by community.

    The rows are grouped by each node's commonest community, so a node that changes community
    stands out from its block. A cell is white where the node has no edge in the layer.

    Parameters
    ----------
    G, communities, ax, layers, legend
        As in `draw`.
    with_labels
        Whether to name the nodes; by default where there is room, which is up to 80 nodes on
        a new figure.

    Returns
    -------
    matplotlib.figure.Figure

    Raises
    ------
    TooLargeError
        Above two million cells, or 1,000 nodes with `with_labels=True`.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> figure = mx.draw_membership([nx.path_graph("abc")] * 2, [0, 1, 0, 0, 1, 0])
    >>> [text.get_text() for text in figure.axes[0].get_yticklabels()]
    ['a', 'c', 'b']
    >>> plt.close(figure)
    """
    canvas.check_axes(ax)
    legend = flag(legend, "legend")
    picture = canvas.coloured(G, communities, layers)
    n_nodes, n_layers = len(picture.graph.nodes), len(picture.graph.layers)
    advice = "choose some with layers= or G.select, or use draw_alluvial"
    canvas.require_drawable(n_nodes * n_layers, _MOST_CELLS, "cells", advice)
    if with_labels is None:
        named = n_nodes <= (canvas.room(ax)[1] / (FONT - 2) if ax else _MOST_NAMED_NODES)
    elif named := flag(with_labels, "with_labels"):
        canvas.require_drawable(n_nodes, _MOST_ROWS_ON_REQUEST, "names", "give with_labels=False")
    table = picture.table()
    commonest = picture.graph._supra.by_node(np.where(picture.present, picture.labels, -1))
    order = _row_order(table, commonest)
    rows = shown(picture.graph.nodes[node] for node in order) if named else []
    if ax is None:
        ax = _new_axes(picture, rows, legend)
    elif legend:
        canvas.leave_room_for_legend(ax, picture)
    colours = np.vstack([picture.colours, np.ones(3)])  # so that -1 is white
    ax.imshow(colours[table[order]], aspect="auto", interpolation="none", origin="upper")
    _add_frame(ax, picture, rows)
    if not rows:
        canvas.name_blocks(ax, picture, _runs(table[order, 0]), 1)
    if legend:
        canvas.add_legend(ax, picture)
    return canvas.figure_of(ax)


def _row_order(table: IntArray, commonest: IntArray) -> IntArray:
    """By commonest community; then the nodes that never leave it, and equal rows together.

    An absence counts as staying, so that it parts no rows.
    """
    filled = np.where(table < 0, commonest[:, None], table)
    deviates = (filled != commonest[:, None]).any(axis=1)
    return np.lexsort((table[:, 0] < 0, *filled.T[::-1], deviates, commonest, commonest < 0))


def _runs(column: IntArray) -> np.ndarray:
    """The stretches of one community in the first column, as `name_blocks` takes them."""
    starts = np.flatnonzero(np.diff(column, prepend=-2))
    lengths = np.diff(starts, append=len(column))
    runs = np.column_stack([column[starts], 0 * starts, starts + (lengths - 1) / 2, lengths])
    return runs[column[starts] >= 0]


def _new_axes(picture: canvas.Coloured, rows: Sequence[str], legend: bool) -> "Axes":
    columns = layer_names(picture.graph).names
    height = max(2.0, _ROW_INCHES * len(rows)) if rows else canvas.height_for(picture)
    width = float(np.clip(len(columns) * min(0.3 + canvas.inches(columns), 0.9), 2.5, 9))
    left = canvas.inches(rows) + 0.2 if rows else 0.5
    right = legend * canvas.legend_width(picture, 0.8 * height)
    return canvas.new_axes(left + width + right, height + canvas.label_height(columns, width))


def _add_frame(ax: "Axes", picture: canvas.Coloured, rows: Sequence[str]) -> None:
    """Name the rows and columns, and part them by white lines where they are wide enough."""
    n_nodes, n_layers = len(picture.graph.nodes), len(picture.graph.layers)
    width, height = canvas.room(ax)
    canvas.label_columns(ax, *layer_names(picture.graph))
    size = float(np.clip(height / n_nodes, FONT - 3, FONT))
    ax.set_yticks(range(len(rows)), rows, size=size, **as_typed(rows))
    if rows:
        ax.hlines(np.arange(0.5, n_nodes - 1), -0.5, n_layers - 0.5, colors="white", lw=0.6)
    else:
        ax.set_ylabel(f"{n_nodes:,} nodes", size=FONT + 1)
    if width / n_layers > 6:
        ax.vlines(np.arange(0.5, n_layers - 1), -0.5, n_nodes - 0.5, colors="white", lw=0.6)
    canvas.strip_frame(ax)
