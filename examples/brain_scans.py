"""Which brain regions are flexible? See docs/tutorials/brain_scans.md."""

import numpy as np
import pandas as pd
from scipy.stats import wilcoxon

import nx_multiplex_gf as mx

scans = mx.datasets.resting_fmri()
graphs = {name: mx.MultiplexGraph.from_time_series(scan, 26) for name, scan in scans.items()}
print(graphs["sub-091"])

found = mx.find_partitions(graphs, auto=True, seed=0)
print({(each.resolution, each.omega) for each in found.values()})

flexibility = pd.DataFrame({name: mx.posterior(x).flexibility() for name, x in found.items()})
is_visual = flexibility.index.isin(range(43, 55))
table = flexibility.groupby(np.where(is_visual, "visual cortex", "other regions")).mean().T
test = wilcoxon(table["visual cortex"], table["other regions"])
print(table.round(2), f"p = {test.pvalue:.4f}", sep="\n")

ax = table.plot.barh(color=["silver", "#1f5fa8"], xlabel="expected flexibility", figsize=(6, 4.5))
ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
ax.figure.savefig("brain_scans.png", bbox_inches="tight")
