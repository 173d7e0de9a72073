import numpy as np
import pytest
from PIL import Image

import nx_multiplex_gf as mx
from nx_multiplex_gf.segmentation.pixels import read_pixels

ROW, COLUMN = np.indices((36, 44))
QUARTERS = 2 * (ROW >= 18) + (COLUMN >= 22)
SHAPES = np.where(np.hypot(ROW - 18, COLUMN - 20) < 10, 3, (ROW + COLUMN) // 27)
PALETTES = {
    "grey": np.linspace(0.1, 0.9, 4),
    "rgb": np.array([[0.8, 0.2, 0.2], [0.2, 0.8, 0.2], [0.2, 0.2, 0.8], [0.8, 0.8, 0.2]]),
    "bands": np.random.default_rng(0).random((4, 50)),
}
FLAT = (255 * PALETTES["rgb"][QUARTERS]).astype(np.uint8)


def noisy(truth, kind, noise, seed=0):
    clean = PALETTES[kind][truth]
    return clean + noise * np.random.default_rng(seed).normal(size=clean.shape)


def accuracy(truth, found):
    assert found.shape == truth.shape
    return mx.accuracy(truth.ravel(), found.ravel())


@pytest.mark.parametrize(("truth", "seed"), [(QUARTERS, 0), (QUARTERS, 1), (SHAPES, 2)])
@pytest.mark.parametrize("n_segments", [None, 4])
@pytest.mark.parametrize(("kind", "noise"), [("grey", 0.04), ("rgb", 0.08), ("bands", 0.2)])
def test_four_noisy_regions(kind, noise, n_segments, truth, seed):
    found = mx.segment_image(noisy(truth, kind, noise, seed), n_segments, seed=seed)
    assert accuracy(truth, found) >= 0.97


def test_the_resolution_rises_to_support_the_number_asked_for():
    image = noisy(QUARTERS, "rgb", 0.17)
    assert accuracy(QUARTERS, mx.segment_image(image, 4, seed=0)) >= 0.97
    assert accuracy(QUARTERS, mx.segment_image(image, 4, resolution=0.01, seed=0)) < 0.8


def test_flat_colours_are_not_split():
    assert accuracy(QUARTERS, mx.segment_image(FLAT, seed=0)) == 1
    assert not mx.segment_image(np.zeros((40, 40), bool), seed=0).any()


def test_a_seed_repeats_and_the_largest_segment_is_first():
    image = noisy(SHAPES, "rgb", 0.15)
    image.flags.writeable = False
    found = mx.segment_image(image, seed=3, method="dgfm3")
    np.testing.assert_array_equal(mx.segment_image(image, seed=3, method="dgfm3"), found)
    assert (np.diff(np.bincount(found.ravel())) <= 0).all()


def test_a_sampled_image_keeps_its_sharp_borders():
    truth = np.kron(QUARTERS, np.ones((3, 3), int))[1:, 2:]
    found = mx.segment_image(noisy(truth, "rgb", 0.03), max_pixels=1000, seed=0)
    assert accuracy(truth, found) == 1


@pytest.mark.parametrize("shape", [(1, 1), (1, 2), (2, 2, 3), (7, 1), (5, 5, 9)])
def test_tiny_images_give_as_many_segments_as_asked_for(shape):
    image = np.random.default_rng(0).random(shape)
    n_pixels = shape[0] * shape[1]
    assert mx.segment_image(image, seed=0).shape == shape[:2]
    for count in {min(2, n_pixels), n_pixels}:
        assert np.unique(mx.segment_image(image, count, seed=0)).tolist() == list(range(count))


def test_channels_first():
    planes = np.moveaxis(FLAT, 2, 0)
    np.testing.assert_array_equal(read_pixels(planes, 0), FLAT)
    with pytest.warns(mx.MultiplexWarning, match="channel_axis=0"):
        read_pixels(planes, -1)


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P", "CMYK"])
def test_files_give_their_true_colours(tmp_path, mode):
    image = Image.fromarray(FLAT).convert(mode, palette=Image.Palette.ADAPTIVE)
    image.save(tmp_path / "image.tiff")
    np.testing.assert_array_equal(read_pixels(tmp_path / "image.tiff", -1)[..., :3], FLAT)
    np.testing.assert_array_equal(read_pixels(image, -1)[..., :3], FLAT)


def test_sixteen_bits_are_kept(tmp_path):
    Image.fromarray((40_000 + QUARTERS).astype(np.uint16)).save(tmp_path / "deep.png")
    assert accuracy(QUARTERS, mx.segment_image(str(tmp_path / "deep.png"), seed=0)) == 1


def test_transparent_pixels_are_one_colour_and_not_black(tmp_path):
    pixels = np.array([[[9, 8, 7, 0], [200, 0, 0, 0], [0, 0, 0, 255]]], np.uint8)
    Image.fromarray(pixels).save(tmp_path / "cut.png")
    assert read_pixels(tmp_path / "cut.png", -1).tolist() == [[[0] * 4, [0] * 4, [0, 0, 0, 255]]]


def test_a_photograph_is_turned_upright(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6  # to be shown a quarter turn clockwise
    Image.fromarray(FLAT).save(tmp_path / "turned.png", exif=exif)
    np.testing.assert_array_equal(read_pixels(tmp_path / "turned.png", -1), np.rot90(FLAT, -1))


def test_an_npy_file(tmp_path):
    cube = noisy(QUARTERS, "bands", 0.1)
    np.save(tmp_path / "cube.npy", np.moveaxis(cube, 2, 0))
    np.testing.assert_array_equal(read_pixels(tmp_path / "cube.npy", 0), cube)


def test_bad_files(tmp_path):
    image = Image.fromarray(FLAT)
    image.save(tmp_path / "film.gif", save_all=True, append_images=[image.rotate(180)])
    image.save(tmp_path / "cut.png")
    (tmp_path / "cut.png").write_bytes((tmp_path / "cut.png").read_bytes()[:70])
    (tmp_path / "text.png").write_text("a,b")
    causes = {
        "film.gif": "frames",
        "cut.png": "be read",
        "text.png": "no image",
        "no.png": "no such",
    }
    for name, cause in causes.items():
        with pytest.raises(mx.MultiplexError, match=f"{name}.*{cause}"):
            mx.segment_image(tmp_path / name)


@pytest.mark.parametrize(
    ("image", "options", "message"),
    [
        (np.where((ROW == 2) & (COLUMN == 5), np.nan, 0), {}, "row 2 and column 5"),
        (np.ma.masked_equal(QUARTERS, 1), {}, "row 0 and column 22"),
        (np.zeros(5), {}, "shape"),
        (np.zeros((0, 5)), {}, "shape"),
        (np.zeros((2, 2, 2, 2)), {}, "shape"),
        ([[1, 2], [3]], {}, "differ in length"),
        (np.zeros((2, 2)), {"n_segments": 5}, "4 pixels"),
        (FLAT, {"n_segments": 0}, "n_segments"),
        (FLAT, {"channel_axis": 3}, "channel_axis"),
        (FLAT, {"omega": -1}, "omega"),
    ],
)
def test_bad_input_is_named(image, options, message):
    with pytest.raises(mx.MultiplexError, match=message):
        mx.segment_image(image, **options)


@pytest.mark.parametrize("image", [None, [["a"]], np.ones((2, 2), complex)])
def test_a_wrong_type(image):
    with pytest.raises(TypeError, match="image must be"):
        mx.segment_image(image)


def test_too_large_for_memory(monkeypatch):
    monkeypatch.setenv("NX_MULTIPLEX_GF_MAX_GB", "0.001")
    with pytest.raises(mx.TooLargeError, match="max_pixels"):
        mx.segment_image(FLAT)
