"""From an image file, a Pillow image or an array to checked pixels."""

import io
import os
from typing import Any

import numpy as np

from nx_multiplex_gf.core.checks import whole_number
from nx_multiplex_gf.core.errors import MultiplexError, TooLargeError, warn
from nx_multiplex_gf.readwrite.source import Source, load

_NPY = np.lib.format.MAGIC_PREFIX
_NUMERIC_MODES = ("L", "I", "F", "I;16", "I;16B", "I;16L", "I;16N")


def read_pixels(image: Any, channel_axis: int) -> np.ndarray:
    """Finite numbers as height × width × channels. It may be a view of the caller's array."""
    from PIL import Image

    if whole_number(channel_axis, "channel_axis", least=-3) > 2:
        raise MultiplexError(f"channel_axis must be 0, 1 or 2, not {channel_axis}")
    if isinstance(image, str | os.PathLike):
        source = load(image)
        image = _from_file(source)
        channel_axis = channel_axis if source.data.startswith(_NPY) else 2
    elif isinstance(image, Image.Image):
        image, channel_axis = _from_pillow(image), 2
    pixels = _channels_last(_numbers(image), channel_axis)
    for row, column, _ in np.argwhere(~np.isfinite(pixels))[:1]:
        raise MultiplexError(
            f"the pixel in row {row} and column {column} is NaN, infinite or masked; fill such "
            "pixels in, as numpy.nan_to_num does, or crop them away"
        )
    return pixels


def _numbers(image: Any) -> np.ndarray:
    try:
        pixels = np.asarray(image)
    except ValueError:
        raise MultiplexError("the rows of the image differ in length") from None
    if pixels.dtype.kind not in "biuf":
        found = f"{pixels.dtype} values" if pixels.ndim else type(image).__name__
        raise TypeError(f"image must be a path, a Pillow image or real numbers, not {found}")
    return np.where(image.mask, np.nan, pixels) if np.ma.is_masked(image) else pixels


def _channels_last(pixels: np.ndarray, channel_axis: int) -> np.ndarray:
    if pixels.ndim not in (2, 3) or pixels.size == 0:
        raise MultiplexError(
            f"the image has the shape {pixels.shape}; it must be height × width, or "
            "height × width × channels, with at least one pixel"
        )
    if pixels.ndim == 2:
        return pixels[:, :, None]
    if channel_axis == -1 and pixels.shape[0] <= 4 < min(pixels.shape[1:]):
        warn(
            f"the image of shape {pixels.shape} is taken to have {pixels.shape[2]} channels; give "
            "channel_axis=0 if the channels come first, or channel_axis=2 if this is right"
        )
    return np.moveaxis(pixels, channel_axis, 2)


def _from_file(source: Source) -> np.ndarray:
    from PIL import Image

    name, file = source.name, io.BytesIO(source.data)
    try:
        if source.data.startswith(_NPY):
            return np.load(file, allow_pickle=False)
        with Image.open(file) as image:
            # Cameras append previews to a JPEG, which makes it an MPO.
            if image.format == "MPO" or getattr(image, "n_frames", 1) == 1:
                return _from_pillow(image)
    except Image.DecompressionBombError as error:
        raise TooLargeError(f"{name} is too large to open: {error}") from None
    except Image.UnidentifiedImageError:
        raise MultiplexError(f"{name} is no image; give a file such as a PNG or JPEG") from None
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        raise MultiplexError(f"{name} cannot be read as an image: {error}") from None
    raise MultiplexError(f"{name} has several frames; give one, or stack them as channels")


def _from_pillow(image: Any) -> np.ndarray:
    """The pixels as a viewer shows them: upright, in true colour, with hidden colours gone."""
    from PIL import ImageOps

    image = ImageOps.exif_transpose(image)
    if image.mode in _NUMERIC_MODES:
        return np.asarray(image)
    if image.has_transparency_data:
        return np.asarray(image.convert("RGBA").convert("RGBa"))
    return np.asarray(image.convert("RGB"))
