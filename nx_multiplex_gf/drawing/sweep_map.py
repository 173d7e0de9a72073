"""A sweep as a map over γ and ω."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from nx_multiplex_gf.core.checks import flag, one_of
from nx_multiplex_gf.core.types import FloatArray
from nx_multiplex_gf.core.words import communities
from nx_multiplex_gf.drawing import canvas
from nx_multiplex_gf.drawing.canvas import FONT, INK
from nx_multiplex_gf.explore.sweeps import Sweep

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.image import AxesImage

_TITLES = {
    "n_communities": "communities",
    "modularity": "modularity Q",
    "persistence": "persistence",
}
_HIGHLIGHT = "#d62728"


def draw_sweep(
    sweep: Sweep,
    *,
    ax: "Axes | None" = None,
    value: Literal["n_communities", "modularity", "persistence"] = "n_communities",
    legend: bool = True,
) -> "Figure":
    """Draw a sweep as a map, with a cell for each point of its grid of γ and ω.

    Lines part the regions in which one partition stays the best. The widest is outlined in red,
    with a ring at the point to report.

    Parameters
    ----------
    sweep
        What `sweep` returned.
    ax
        The Axes to draw in; by default a new figure.
    value
        The column of `sweep.to_frame()` that shades the cells, and is written where it fits.
        Communities without edges are not counted.
    legend
        Whether to add the colour bar and the line that describes the widest region.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> figure = mx.draw_sweep(mx.sweep([nx.barbell_graph(3, 0)] * 2, [0.1, 1], [1], seed=0))
    >>> [text.get_text() for text in figure.axes[0].texts]
    ['1', '2']
    >>> plt.close(figure)
    """
    if not isinstance(sweep, Sweep):
        raise TypeError(f"draw_sweep takes what sweep returns, not {type(sweep).__name__}")
    canvas.check_axes(ax)
    one_of(value, "value", _TITLES)
    legend = flag(legend, "legend")
    frame, shape = sweep.to_frame(), (len(sweep.resolutions), len(sweep.omegas))
    frame["n_communities"] = frame.get("n_active_communities", frame["n_communities"])
    values, regions = (frame[name].to_numpy().reshape(shape).T for name in (value, "partition"))
    width, height = np.clip(0.55 * shape[0], 3.4, 8), np.clip(0.42 * shape[1], 1.5, 6)
    ax = ax or canvas.new_axes(width + 1.6, height + 0.9)
    image = _add_cells(ax, values, value)
    _add_borders(ax, regions, color="white", lw=1.5)
    _add_axes(ax, sweep)
    _mark_widest(ax, sweep, regions, legend)
    if legend and np.isfinite(values).any():
        _add_colour_bar(ax, image, value)
    return canvas.figure_of(ax)


def _add_cells(ax: "Axes", values: FloatArray, value: str) -> "AxesImage":
    from matplotlib import colormaps
    from matplotlib.colors import ListedColormap, LogNorm, Normalize

    counts = value == "n_communities"
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if len(known) else (0, 1)
    if low == high:
        low, high = (low, low + 1) if counts else (low - 0.05, high + 0.05)
    norm = LogNorm(low, high) if counts and high > 10 * low else Normalize(low, high)
    shades = ListedColormap(colormaps["Blues"](np.linspace(0.12, 0.95, 256)))
    image = ax.imshow(values, shades, norm, aspect="auto", origin="lower", interpolation="none")
    texts = [f"{number:.{0 if counts else 2}f}" for number in values.ravel()]
    cell_width, cell_height = np.divide(canvas.room(ax), values.T.shape)
    if 72 * canvas.inches(texts) < 0.7 * cell_width and cell_height > 1.4 * FONT:
        dark = np.ma.filled(norm(values), 0).ravel() > 0.55
        for (row, column), text, is_dark in zip(np.ndindex(values.shape), texts, dark, strict=True):
            style: dict[str, Any] = {"size": FONT, "color": "white" if is_dark else INK}
            ax.text(column, row, text.replace("nan", "–"), ha="center", va="center", **style)
    return image


def _add_borders(ax: "Axes", regions: np.ndarray, corner: float = -0.5, **style: Any) -> None:
    """Lines between unequal cells; `corner` is the lower left corner of the first cell."""
    from matplotlib.collections import LineCollection

    upright = np.argwhere(regions[:, 1:] != regions[:, :-1])[:, None, ::-1] + [(1, 0), (1, 1)]
    level = np.argwhere(regions[1:] != regions[:-1])[:, None, ::-1] + [(0, 1), (1, 1)]
    lines = list(np.concatenate([upright, level]) + corner)
    ax.add_collection(LineCollection(lines, capstyle="projecting", **style), autolim=False)


def _ticks(axis: Sequence[float]) -> list[str]:
    """The values with as few digits as tell them apart, and at least three."""
    versions = ([f"{value:.{digits}g}" for value in axis] for digits in range(3, 18))
    return next(texts for texts in versions if len(set(texts)) == len(texts))


def _add_axes(ax: "Axes", sweep: Sweep) -> None:
    canvas.label_columns(ax, _ticks(sweep.resolutions))
    step = math.ceil(1.4 * FONT * len(sweep.omegas) / canvas.room(ax)[1])
    ax.set_yticks(range(0, len(sweep.omegas), step), _ticks(sweep.omegas)[::step], size=FONT)
    ax.set_xlabel("resolution γ", size=FONT + 1, usetex=False)
    ax.set_ylabel("coupling ω", size=FONT + 1, usetex=False)
    canvas.strip_frame(ax)


def _mark_widest(ax: "Axes", sweep: Sweep, regions: np.ndarray, legend: bool) -> None:
    widest = sweep.widest
    inside = np.pad(regions == widest.index, 1)
    _add_borders(ax, inside, -1.5, color=_HIGHLIGHT, lw=2, clip_on=False, zorder=3)
    place = sweep.resolutions.index(widest.resolution), sweep.omegas.index(widest.omega)
    size = min(21, 0.85 * np.min(np.divide(canvas.room(ax), regions.T.shape)))
    ax.plot(*place, "o", ms=size, mfc="none", mec=_HIGHLIGHT, mew=1.2, scalex=False, scaley=False)
    if legend:
        title = (
            f"widest region: {communities(widest.partition.n_active_communities)}, "
            f"at γ = {widest.resolution:.3g} and ω = {widest.omega:.3g}"
        )
        ax.set_title(title, loc="left", size=FONT + 1, color=_HIGHLIGHT, usetex=False)


def _add_colour_bar(ax: "Axes", image: "AxesImage", value: str) -> None:
    from matplotlib.colors import LogNorm
    from matplotlib.ticker import LogLocator, MaxNLocator

    bar = ax.figure.colorbar(image, ax=ax, pad=0.03, format="{x:g}")
    if value == "n_communities":
        wide = isinstance(image.norm, LogNorm)
        bar.set_ticks(LogLocator(subs=(1, 2, 5)) if wide else MaxNLocator(6, integer=True))
    bar.minorticks_off()
    bar.set_label(_TITLES[value], size=FONT + 1)
    bar.ax.tick_params(labelsize=FONT, length=2)
    bar.ax.spines[:].set_visible(False)
