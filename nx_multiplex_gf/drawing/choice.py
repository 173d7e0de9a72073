"""What `auto=True` saw: the cross-validation score against γ, and how well the layers agree."""

import math
from typing import TYPE_CHECKING

import numpy as np

from nx_multiplex_gf.community.partition import Choice, Partition
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.words import communities
from nx_multiplex_gf.drawing import canvas
from nx_multiplex_gf.drawing.canvas import FONT, INK
from nx_multiplex_gf.drawing.text import as_typed, shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_CHOSEN = "#d62728"


def draw_choice(choice: Choice | Partition) -> "Figure":
    """Draw the evidence for what `auto=True` chose.

    The left panel has the cross-validation score of each γ that was tried, with the chosen scale
    and the others marked. The right one, where there are several layers, has `choice.agreement`.

    Parameters
    ----------
    choice
        A result of `find_partition(..., auto=True)`, or its `choice`.

    Returns
    -------
    matplotlib.figure.Figure

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> figure = mx.draw_choice(mx.find_partition([nx.ring_of_cliques(30, 5)] * 2, auto=True))
    >>> figure.axes[0].get_xlabel()
    'resolution γ'
    >>> plt.close(figure)
    """
    import matplotlib.pyplot as plt

    own = choice.choice if isinstance(choice, Partition) else choice
    if own is None:
        raise MultiplexError("this partition has no choice to draw; find it with auto=True")
    if not isinstance(own, Choice):
        raise TypeError(f"draw_choice takes a Partition or its choice, not {type(own).__name__}")
    n_panels = 1 if own._record.similarity is None else 2
    figure = plt.figure(figsize=(4.6 * n_panels, 3.6), layout="constrained")
    _add_scores(figure.add_subplot(1, n_panels, 1), own)
    if own._record.similarity is not None:
        _add_agreement(figure.add_subplot(1, 2, 2), own, own._record.similarity)
    return figure


def _add_scores(ax: "Axes", choice: Choice) -> None:
    scan = choice.to_frame()
    ax.plot(scan["resolution"], scan["merit"], "o-", color=INK, ms=3, lw=1.2)
    for scale in choice.scales:
        colour = _CHOSEN if scale is choice.partition else "#777777"
        if (gamma := float(np.mean(scale.resolution))) > 0:
            ax.axvline(gamma, color=colour, lw=1, ls="--")
            ax.annotate(
                communities(scale.n_active_communities),
                (gamma, 0.03),
                (-2, 0),
                ax.get_xaxis_transform(),
                "offset points",
                color=colour,
                size=FONT,
                rotation=90,
                ha="right",
                va="bottom",
            )
    ax.set_xscale("log", base=2)
    ax.xaxis.set_major_formatter("{x:.3g}")
    ax.set_ylim(bottom=0)
    ax.set_xlabel("resolution γ", size=FONT + 1, usetex=False)
    ax.set_ylabel("score: mean ARI × bits per held-out edge", size=FONT + 1, usetex=False)
    title = "Scales, with the chosen one in red"
    if choice._record.is_applied:
        title = "Scores of the earlier selection, and this graph's scales"
    ax.set_title(title, loc="left", size=FONT + 1)
    ax.tick_params(labelsize=FONT)
    ax.spines[["top", "right"]].set_visible(False)


def _add_agreement(ax: "Axes", choice: Choice, agreement: np.ndarray) -> None:
    top = float(np.clip(agreement.max(), 0.05, 1))
    image = ax.imshow(agreement, "Blues", vmin=0, vmax=top, interpolation="none")
    names = shown(choice.layer_weights)
    canvas.label_columns(ax, names)
    rows = [
        name if weight == 1 else f"{name} × {weight:g}"
        for name, weight in zip(names, choice.layer_weights.values(), strict=True)
    ]
    step = math.ceil(1.4 * FONT * len(rows) / canvas.room(ax)[1])
    ax.set_yticks(range(0, len(rows), step), rows[::step], size=FONT, **as_typed(rows))
    ax.set_title("Agreement between layers; 0 is chance", loc="left", size=FONT + 1)
    canvas.strip_frame(ax)
    bar = ax.figure.colorbar(image, ax=ax, pad=0.03)
    bar.ax.tick_params(labelsize=FONT, length=2)
    bar.ax.spines[:].set_visible(False)
