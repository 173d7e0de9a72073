"""Image segmentation: communities of a colour layer and a position layer."""

import math
from typing import Any

import numpy as np

from nx_multiplex_gf.community.assignment import largest_first
from nx_multiplex_gf.community.detect import find_partition
from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.community.spare import interim, would_merge
from nx_multiplex_gf.core.checks import integer_seed, whole_number
from nx_multiplex_gf.core.errors import MultiplexError
from nx_multiplex_gf.core.memory import require_memory
from nx_multiplex_gf.core.types import FloatArray, IntArray, PerLayer, Seed
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.segmentation.pixels import read_pixels

_RESOLUTIONS = (0.1, 0.2, 0.4, 0.8, 1.6)
_MOST_CHANNELS = 6
_BYTES_PER_NEIGHBOUR = 120


def segment_image(
    image: Any,
    n_segments: int | None = None,
    *,
    method: str = "mpbtv",
    resolution: PerLayer | None = None,
    omega: float = 10.0,
    colour_neighbors: int = 40,
    position_neighbors: int = 10,
    channel_axis: int = -1,
    max_pixels: int | None = 300_000,
    seed: Seed = None,
    **options: Any,
) -> IntArray:
    """Split an image into segments, as in the paper's image experiment.

    Each pixel is a node of two unweighted layers: `"colour"` joins it to the pixels nearest in
    colour, and `"position"` to those nearest in the image. Both use Euclidean distance, as the
    paper's Pearson correlation is undefined for grey, and is ±1 for two coordinates. A pixel's
    segment is its community in the position layer. A segment need not be connected.

    Parameters
    ----------
    image
        A path, a Pillow image, or an array of height × width or height × width × channels.
        More than six channels are reduced to their six principal components.
    n_segments
        The number of segments; by default modularity decides.
    method
        `"mpbtv"` or `"dgfm3"`.
    resolution
        γ; a higher one gives more segments. The default is the paper's 0.1. Where that is too
        low for `n_segments`, the default is doubled until it is not, at most four times.
    omega
        ω; a lower one gives smoother segments.
    colour_neighbors, position_neighbors
        The neighbours of a pixel in each layer; at most an eighth of the pixels are taken.
    channel_axis
        The axis of a 3-D array that holds the channels.
    max_pixels
        A larger image is segmented on a regular sample of its pixels. Each other pixel takes the
        segment of the nearest in colour of the four samples around it. `None` samples no image.
    seed
        One seed gives one result.
    **options
        Further arguments of `find_partition`, such as `strategy`, `n_runs` or `n_jobs`.

    Returns
    -------
    numpy.ndarray
        The segment of each pixel, height × width; 0 is the largest.

    Notes
    -----
    The position layer gives the result because it is the smoother one. Pearson correlation of RGB
    values would ignore brightness. With `n_segments`, γ is too low while Q would rise if the
    smallest segment joined another; the extra segments would then be single pixels. The paper
    chooses γ for that purpose by hand.

    - An array, or a `.npy` file, may have any range of values. Its channels are taken as they are.
    - A palette or CMYK file is converted to RGB. EXIF orientation is applied.
    - A file's alpha is a channel, and all fully transparent pixels are one colour.
    - A 16-bit grey file keeps its bits. Pillow reads colour at 8 bits; pass an array to keep more.
    - Several frames, NaN and masked pixels are errors.
    - Above `max_pixels`, borders stay sharp, but details between the samples can be missed.

    See Also
    --------
    MultiplexGraph.from_features : Layers of nearest neighbours from any tables of features.

    Examples
    --------
    >>> image = np.zeros((30, 30))
    >>> image[:, 20:] = 1
    >>> mx.segment_image(image, seed=0)[0, 16:24]
    array([0, 0, 0, 0, 1, 1, 1, 1])
    """
    if "n_communities" in options:
        raise TypeError("segment_image takes n_segments in place of n_communities")
    neighbours = (
        whole_number(colour_neighbors, "colour_neighbors"),
        whole_number(position_neighbors, "position_neighbors"),
    )
    pixels = read_pixels(image, channel_axis)
    step = _sampling_step(pixels, max_pixels)
    sample = pixels[::step, ::step]
    n_pixels = math.prod(sample.shape[:2])
    if n_segments is not None and whole_number(n_segments, "n_segments") > n_pixels:
        raise MultiplexError(
            f"n_segments is {n_segments}, but there are {n_pixels} pixels to split"
        )
    if n_pixels == 1:
        return np.zeros(pixels.shape[:2], np.int64)
    options.update(method=method, omega=omega, seed=integer_seed(seed))
    found = _detect(_pixel_graph(sample, neighbours), n_segments, resolution, options)
    by_colour, by_position = found.labels.reshape(2, -1)
    segments = by_position if n_segments is None else _keeping_all(by_position, by_colour)
    segments = _spread(segments.reshape(sample.shape[:2]), pixels, step)
    return largest_first(segments.ravel()).reshape(segments.shape)


def _sampling_step(pixels: np.ndarray, max_pixels: int | None) -> int:
    most = math.inf if max_pixels is None else whole_number(max_pixels, "max_pixels")
    step = 1
    while math.prod(pixels[::step, ::step].shape[:2]) > most:
        step += 1
    return step


def _pixel_graph(pixels: np.ndarray, neighbours: tuple[int, int]) -> MultiplexGraph:
    height, width, n_channels = pixels.shape
    counts = [min(count, max(1, height * width // 8)) for count in neighbours]
    require_memory(
        height * width * (_BYTES_PER_NEIGHBOUR * sum(counts) + 16 * n_channels),
        f"segmenting {height:,} × {width:,} pixels",
        "give a lower max_pixels",
    )
    views = {
        "colour": _colours(pixels.reshape(-1, n_channels).astype(float)),
        "position": np.indices((height, width)).reshape(2, -1).T,
    }
    return MultiplexGraph.from_features(views, counts, metric="euclidean", weighted=False)


def _colours(values: FloatArray) -> FloatArray:
    """The channels, or their leading principal components: few enough to search with a tree."""
    if values.shape[1] <= _MOST_CHANNELS:
        return values
    values = values / (np.abs(values).max() or 1)
    values -= values.mean(axis=0)
    axes = np.linalg.eigh(values.T @ values)[1][:, -_MOST_CHANNELS:]
    return (values @ axes).round(12)  # equal pixels must stay equal


def _detect(
    graph: MultiplexGraph, n_segments: int | None, resolution: PerLayer | None, options: Any
) -> Partition:
    """The communities at `resolution`, or at the lowest of ours that supports `n_segments`.

    Below that, the best way to reach the number is to split off single pixels.
    """
    for gamma in _RESOLUTIONS if resolution is None else [resolution]:
        with interim():
            found = find_partition(graph, n_segments, resolution=gamma, **options)
        if n_segments is None or not would_merge(found):
            break
    return found


def _keeping_all(by_position: IntArray, by_colour: IntArray) -> IntArray:
    """The position layer's labels, with pixels for each community that is only one of colours."""
    segments = by_position.copy()
    for community in np.setdiff1d(by_colour, by_position):
        spare = np.ones(len(segments), bool)
        spare[np.unique(segments, return_index=True)[1]] = False  # no segment loses its last pixel
        own = spare & (by_colour == community)
        segments[own if own.any() else spare.argmax()] = community
    return segments


def _spread(segments: IntArray, pixels: np.ndarray, step: int) -> IntArray:
    """From the segments of every `step`th pixel to those of all pixels."""
    if step == 1:
        return segments
    height, width = pixels.shape[:2]
    rows = np.minimum(np.arange(height) // step + [[0], [0], [1], [1]], len(segments) - 1)
    columns = np.minimum(np.arange(width) // step + [[0], [1], [0], [1]], segments.shape[1] - 1)
    spread = np.empty((height, width), np.int64)
    for row, around in enumerate(rows.T[:, :, None]):
        difference = pixels[around * step, columns * step].astype(float) - pixels[row]
        closest = np.hypot.reduce(difference, axis=2, initial=0).argmin(axis=0)
        spread[row] = segments[around, columns][closest, np.arange(width)]
    return spread
