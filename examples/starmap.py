"""Where are the layers of the cortex? See docs/tutorials/starmap.md."""

import matplotlib.pyplot as plt
import numpy as np
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale

import nx_multiplex_gf as mx

counts, cells = mx.datasets.starmap()
expression = scale(np.log1p(100 * counts.div(counts.sum(axis=1), axis=0)))
views = {"genes": PCA(30, random_state=0).fit_transform(expression), "space": cells[["x", "y"]]}
G = mx.MultiplexGraph.from_features(views, [15, 10], metric="euclidean", weighted=False)
print(G)

found = mx.find_partition(G, auto=True, seed=0)
labelled = cells["cortical_layer"].to_dict()
print(found.n_communities, f"communities, NMI {mx.nmi(labelled, found):.2f}")

test = mx.significance(found, "nodes", n_nulls=19)
print(test)

number = cells["cortical_layer"].rank(method="dense").astype(int)
matched = found.matched_to(number.to_dict())
panels = {"Found": [matched[cell, "space"] for cell in cells.index], "Labelled": number}

figure, axes = plt.subplots(2, figsize=(6, 6), layout="constrained")
for ax, (title, labels) in zip(axes, panels.items(), strict=True):
    ax.scatter(cells["x"], cells["y"], c=labels, s=12, cmap="tab10", vmin=0, vmax=9)
    ax.set(title=title, aspect="equal", xticks=[], yticks=[])
figure.savefig("starmap.png")
