"""Segmentation: accuracy on made images as the noise grows, and the time for a photograph."""

import argparse

import numpy as np
from common import print_header, print_row, timed
from PIL import Image, ImageOps
from sklearn.datasets import load_sample_image

import nx_multiplex_gf as mx

COLOURS = {
    "grey": np.linspace(0.1, 0.9, 4),
    "RGB": 0.2 + 0.6 * np.vstack([np.eye(3), [1, 1, 0]]),
    "50 bands": np.random.default_rng(0).random((4, 50)),
}
NOISE = {"grey": (0.05, 0.08), "RGB": (0.1, 0.15, 0.2), "50 bands": (0.4,)}


def made_images(side, n_seeds):
    truth = np.kron([[0, 1], [2, 3]], np.ones((side // 2, side // 2), int))
    print_header("Four squares", "Noise σ", "Least accuracy", "With `n_segments=4`")
    for kind, levels in NOISE.items():
        for noise in levels:
            scores = []
            for seed in range(n_seeds):
                image = np.random.default_rng(seed).normal(COLOURS[kind][truth], noise)
                found = (mx.segment_image(image, count, seed=seed) for count in (None, 4))
                scores.append([mx.accuracy(truth.ravel(), labels.ravel()) for labels in found])
            print_row(kind, noise, *(f"{score:.3f}" for score in np.min(scores, axis=0)))


def photographs(height, width):
    print_header("Photograph", "Pixels", "Segments", "Seconds")
    for name in ("china.jpg", "flower.jpg"):
        image = ImageOps.fit(Image.fromarray(load_sample_image(name)), (width, height))
        labels, seconds = timed(mx.segment_image, image, seed=0)
        print_row(name, f"{height} × {width}", labels.max() + 1, f"{seconds:.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--small", action="store_true", help="check that the script runs")
    small = parser.parse_args().small
    made_images(*((20, 1) if small else (80, 5)))
    photographs(*((37, 65) if small else (293, 520)))
