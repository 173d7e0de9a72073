"""Make the pictures of the README and the user guide: python docs/images/make.py"""

import io
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

import nx_multiplex_gf as mx


def save(figure, name):
    file = io.BytesIO()
    figure.savefig(file, format="png", dpi=130)
    plt.close(figure)
    save_small(file, name)


def save_small(file, name):
    """Write a PNG with a palette, which is a third of the size."""
    image = Image.open(file).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    image.save(Path(__file__).with_name(f"{name}.png"), optimize=True)


def florentine():
    G = mx.datasets.florentine_families()
    return mx.draw(G, mx.find_partition(G, seed=0))


def changing_network():
    options = {"mixing": 0.1, "persistence": 0.85, "coupling": "ordinal", "seed": 0}
    return mx.generators.planted_multiplex(120, 6, 5, **options)[0]


def charts(G):
    found = mx.find_partition(G, seed=0)
    figure, (left, right) = plt.subplots(
        1, 2, figsize=(9, 3.6), width_ratios=(1, 2), layout="constrained"
    )
    mx.draw_membership(G, found, ax=left, legend=False)
    mx.draw_alluvial(G, found, ax=right)
    return figure


def segments():
    row, column = np.indices((60, 90))
    regions = np.where(np.hypot(row - 25, column - 60) < 16, 3, (row + column // 4) // 28)
    colours = np.array([[0.5, 0.7, 0.9], [0.1, 0.3, 0.6], [0.2, 0.6, 0.2], [0.9, 0.7, 0.2]])
    image = colours[regions] + np.random.default_rng(0).normal(0, 0.08, (60, 90, 3))
    figure, axes = plt.subplots(1, 2, figsize=(6, 2.1), layout="constrained")
    axes[0].imshow(image.clip(0, 1), interpolation="nearest")
    axes[1].imshow(mx.segment_image(image, seed=0), interpolation="nearest")
    for ax in axes:
        ax.set_axis_off()
    return figure


def choice():
    """Two layers with four groups of four smaller ones, and two layers of noise."""
    rng, node = np.random.default_rng(0), np.arange(320)
    groups = sum(p * (node // n == node[:, None] // n) for n, p in ((80, 0.08), (20, 0.4))) + 0.01
    layers = {}
    for name, chance in ("work", groups), ("lunch", groups), ("spam", 0.03), ("ads", 0.03):
        upper = np.triu(rng.random((320, 320)) < chance, 1)
        layers[name] = upper + upper.T
    G = mx.MultiplexGraph.from_matrices(layers)
    return mx.draw_choice(mx.find_partition(G, auto=True, seed=0))


def report():
    """The report on the football seasons, after a search. It needs Chromium."""
    games = mx.datasets.college_football(2005, 2024)
    G = mx.MultiplexGraph.from_edgelist(games, layer="season", coupling="ordinal")
    groups = games.groupby(["source", "season"])["source_conference"].first()
    html = mx.report(mx.find_partition(G, auto=True, seed=0), groups=groups).html
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1120, "height": 910}, offline=True)
        page.set_content(html)
        page.wait_for_selector("summary")
        page.fill("#search", "Nebraska")
        return io.BytesIO(page.screenshot())


if __name__ == "__main__":
    plt.switch_backend("Agg")
    save(choice(), "choice")
    save(florentine(), "florentine")
    save(charts(changing_network()), "charts")
    save(mx.draw_sweep(mx.sweep(changing_network(), seed=0)), "sweep")
    save(segments(), "segments")
    save_small(report(), "report")
