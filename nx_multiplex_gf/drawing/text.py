"""The user's labels as text that Matplotlib draws as typed."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache
from typing import Any

import numpy as np

from nx_multiplex_gf.core.types import FloatArray

_SIDES = ((0, 1), (0, -1), (1, 0), (-1, 0), (0.8, 0.9), (-0.8, 0.9), (0.8, -0.9), (-0.8, -0.9))
_PLACEHOLDER_FONT = "Last Resort"


def shown(labels: Iterable[Any], longest: int = 48) -> list[str]:
    """Each label on one line; a very long one loses its middle."""
    texts = (x if x.isprintable() else "".join(map(_visible, x)) for x in map(_text, labels))
    return [_shortened(text, longest) for text in texts]


def _text(label: Any) -> str:
    """A tuple as its parts, and a timestamp without the zeros at its end."""
    if isinstance(label, tuple) and label:
        return ", ".join(f"({_text(x)})" if isinstance(x, tuple) else _text(x) for x in label)
    if isinstance(label, datetime):
        return re.sub(r" 00:00:00([+-][\d:]+)?$|(?<=\d\d:\d\d):00(?=$|[+-])", "", str(label))
    return str(label)


def _visible(character: str) -> str:
    is_control = unicodedata.category(character) in ("Cc", "Cs")
    return ascii(character)[1:-1] if is_control else character


def _shortened(text: str, longest: int) -> str:
    half = longest // 2
    return text if len(text) <= longest else f"{text[:half]}…{text[half + 1 - longest :]}"


def as_typed(texts: Sequence[str]) -> dict[str, Any]:
    """Text properties that turn off math and TeX, and add fonts for letters the usual one lacks."""
    from matplotlib import font_manager, rcParams

    families = list(rcParams["font.family"])
    usual = font_manager.findfont(font_manager.FontProperties())
    missing = set(map(ord, "".join(texts))) - _characters(usual)
    for name, path in _upright_fonts() if missing else ():
        if missing and missing & _characters(path):
            families.append(name)
            missing -= _characters(path)
    return {"parse_math": False, "usetex": False, "fontfamily": families}


def _upright_fonts() -> list[tuple[str, str]]:
    """The installed fonts, sans-serif first, and last the one that has only placeholder boxes."""
    from matplotlib.font_manager import fontManager

    plain = ("normal", "normal", 400)
    fonts = {
        f.name: f.fname for f in fontManager.ttflist if (f.style, f.stretch, f.weight) == plain
    }
    return sorted(fonts.items(), key=lambda f: (_PLACEHOLDER_FONT in f[0], "Sans" not in f[0], f))


@cache
def _characters(path: str) -> frozenset[int]:
    from matplotlib.ft2font import FT2Font

    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):  # Matplotlib's list may name a font that has been removed
        return frozenset()
    return frozenset(font.get_charmap() if font.scalable else ())


def label_offsets(
    centres: FloatArray, names: Sequence[str], font: float, diameter: float, lines: FloatArray
) -> FloatArray:
    """For each node, the offset at which its name covers least of other names, nodes and lines.

    `lines` holds points along the edges. All lengths are in points.
    """
    halves = np.array([(0.3 * font * len(name) + 1, 0.6 * font) for name in names])
    boxes = np.vstack([centres, centres, lines])
    sizes = np.vstack([0 * halves, np.full_like(halves, diameter / 2), np.full_like(lines, 0.7)])
    low, high = centres.min(axis=0) - 3 * font, centres.max(axis=0) + 3 * font
    for node in [*range(len(names))] * 2:  # in the second round, early names make way for late ones
        sizes[node] = 0
        options = centres[node] + np.array(_SIDES) * (halves[node] + diameter / 2)
        starts, ends = options - halves[node], options + halves[node]
        common = np.minimum(ends[:, None], boxes + sizes)
        common -= np.maximum(starts[:, None], boxes - sizes)
        outside = np.maximum(low - starts, 0) + np.maximum(ends - high, 0)
        cost = np.maximum(common, 0).prod(axis=2).sum(axis=1) + font * outside.sum(axis=1)
        boxes[node], sizes[node] = options[cost.round(3).argmin()], halves[node]
    return boxes[: len(names)] - centres
