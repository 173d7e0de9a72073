"""Is the visual cortex less flexible than the rest of the brain? Data: Schirmer et al. (2021)."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import wilcoxon

import nx_multiplex_gf as mx

folder = Path(os.environ["NX_MULTIPLEX_GF_DATA"], "published", "mdschirmer")
files = sorted(folder.rglob("timeseries_aal.csv"))
scans = {file.parent.name: np.loadtxt(file, delimiter=",").T for file in files}
graphs = {name: mx.MultiplexGraph.from_time_series(scan, 26) for name, scan in scans.items()}

found = mx.find_partitions(graphs, auto=True, seed=0)  # one γ and one ω for all subjects
print(found["sub-091"].choice)

flexibility = pd.DataFrame({name: mx.posterior(x).flexibility() for name, x in found.items()})
is_visual = np.isin(flexibility.index + 1, range(43, 55))  # the occipital regions of the AAL atlas
table = flexibility.groupby(np.where(is_visual, "visual cortex", "other regions")).mean().T
test = wilcoxon(table["visual cortex"], table["other regions"])
print(table.round(3), test, sep="\n")

ax = table.plot.barh(color=["silver", "#1f5fa8"], xlabel="expected flexibility", figsize=(6, 4.5))
ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, frameon=False)
ax.figure.savefig("brain_scans.png", bbox_inches="tight")
