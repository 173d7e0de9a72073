"""Cortical layers from expression and space. Data: Wang et al. (2018), Li and Zhou (2022)."""

import os
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import rdata
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale

import nx_multiplex_gf as mx

folder = Path(os.environ["NX_MULTIPLEX_GF_DATA"], "published", "zhengli09")
data = rdata.read_rda(next(folder.rglob("starmap_mpfc.RData")), default_encoding="utf-8")
counts, cells = (data[name]["20180417_BZ5_control"] for name in ("starmap_cnts", "starmap_info"))
counts = counts.to_numpy().T
expression = scale(np.log1p(counts / counts.sum(axis=1, keepdims=True) * 100))
views = {
    "genes": PCA(30, random_state=0).fit_transform(expression),
    "space": cells[["x", "y"]].to_numpy(),
}
G = mx.MultiplexGraph.from_features(views, [15, 10], metric="euclidean", weighted=False)

found = mx.find_partition(G, auto=True, seed=0)
layer = dict(enumerate(cells["z"].astype(int)))  # as the authors labelled the cells
print(found, found.choice, mx.nmi(layer, found), sep="\n")

# Do expression and space share their communities, or would any tiling do as well?
test = mx.significance(found, "nodes", n_nulls=19)
print(test)

matched = [label for (_, view), label in found.matched_to(layer).items() if view == "space"]
figure, axes = plt.subplots(2, figsize=(6, 6), layout="constrained")
for ax, title, labels in zip(axes, ("Found", "Labelled"), (matched, layer.values()), strict=True):
    ax.scatter(cells["x"], cells["y"], c=list(labels), s=12, cmap="tab10", vmin=0, vmax=9)
    ax.set(title=title, aspect="equal", xticks=[], yticks=[])
figure.savefig("starmap.png")
