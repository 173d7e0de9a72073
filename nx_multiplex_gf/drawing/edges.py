"""The lines of the edges: coloured within a community, dashed if negative, with heads if arcs."""

from typing import TYPE_CHECKING, Any

import numpy as np

from nx_multiplex_gf.core.supra import Supra
from nx_multiplex_gf.core.types import FloatArray, IntArray
from nx_multiplex_gf.drawing.canvas import MOST_VECTOR_MARKS, Coloured

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GREY, _BLACK = 0.55, 0.1
_DASHES = (0, (2.5, 1.8))


def add_edges(
    ax: "Axes", picture: Coloured, places: FloatArray, scale: float, diameter: float
) -> None:
    """`scale` is the points in a unit of `places`, and `diameter` those across a node."""
    from matplotlib.collections import LineCollection, PolyCollection

    supra = picture.graph._supra
    first, second, weight = _drawn_edges(picture)
    if not len(weight):
        return
    layer = supra.layer_of[first]
    colours = _colours(picture, first, second, weight, scale)
    widths = max(0.5, diameter / 8) * _relative(abs(weight), layer)
    lines, is_arc = np.stack([places[first], places[second]], axis=1), supra.is_directed[layer]
    style: dict[str, Any] = {"zorder": 1, "rasterized": len(weight) > MOST_VECTOR_MARKS}
    if is_arc.any():
        mutual = supra.intra[second[is_arc], first[is_arc]] != 0
        sizes = widths[is_arc] / scale, diameter / scale
        lines[is_arc], heads = _arrows(lines[is_arc], mutual, *sizes)
        filled = PolyCollection(list(heads), facecolors=colours[is_arc], linewidths=0, **style)
        ax.add_collection(filled, autolim=False)
    for rows, dashes in ((weight < 0, _DASHES), (weight > 0, "solid")):
        if rows.any():
            look: Any = style | {
                "colors": colours[rows],
                "linewidths": widths[rows],
                "linestyles": dashes,
            }
            ax.add_collection(LineCollection(list(lines[rows]), **look), autolim=False)


def edge_key(supra: Supra) -> list[Any]:
    """What the legend says of the edges."""
    from matplotlib.lines import Line2D

    dashed = Line2D([], [], color=str(_BLACK), linewidth=1, linestyle=_DASHES, label="negative")
    return [dashed] * supra.signed


def _drawn_edges(picture: Coloured) -> tuple[IntArray, IntArray, FloatArray]:
    """All but the loops, with those inside a community last, and so on top."""
    first, second, weight = picture.graph._supra.edges()
    order = np.argsort(picture.labels[first] == picture.labels[second], kind="stable")
    order = order[(first != second)[order]]
    return first[order], second[order], weight[order]


def _colours(
    picture: Coloured, first: IntArray, second: IntArray, weight: FloatArray, scale: float
) -> FloatArray:
    inside = picture.labels[first] == picture.labels[second]
    layer = picture.graph._supra.layer_of[first]
    opacity = np.clip(scale / 22 / np.sqrt(np.bincount(layer)[layer]), 0.05, 0.9)
    colours = np.where(inside[:, None], picture.colours[picture.labels[first]], _GREY)
    colours[weight < 0] = _BLACK
    return np.column_stack([colours, opacity * np.where(inside, 1, 0.65)])


def _relative(weight: FloatArray, layer: IntArray) -> FloatArray:
    """How much wider each edge is than a typical one of its layer."""
    weight = weight / weight.max()
    typical = np.bincount(layer, weight)[layer] / np.bincount(layer)[layer]
    return np.sqrt(np.clip(weight / np.maximum(typical, np.finfo(float).tiny), 0.25, 6))


def _arrows(
    lines: FloatArray, mutual: np.ndarray, widths: FloatArray, diameter: float
) -> tuple[FloatArray, FloatArray]:
    """Shafts, and heads that touch the rim of their node. Two opposite arcs run side by side."""
    step = lines[:, 1] - lines[:, 0]
    length = np.hypot(*step.T)[:, None]
    along = step / np.maximum(length, np.finfo(float).tiny)
    across, widths = along[:, ::-1] * [1, -1], widths[:, None]
    start, end = np.moveaxis(lines, 1, 0) + across * mutual[:, None] * (widths / 2 + diameter / 12)
    tip = end - along * np.minimum(diameter / 2, length / 3)
    head = np.minimum(0.4 * diameter + 2.5 * widths, length / 2)
    base, wing = tip - along * head, across * 0.36 * head
    return np.stack([start, base], axis=1), np.stack([tip, base + wing, base - wing], axis=1)
