"""Do hosts and their parasites keep their modules for six years? Data: Pilosof et al. (2017)."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

import nx_multiplex_gf as mx

folder = next(Path(os.environ["NX_MULTIPLEX_GF_DATA"], "published", "shainova").rglob("Data"))
samples = pd.read_csv(folder / "SupplementaryData1.csv").groupby(["YearCollected", "Host"])
layers = {year: own.droplevel(0) for year, own in samples.mean().groupby(level=0)}
G = mx.MultiplexGraph.from_matrices(layers, two_mode=True)

# The paper couples each species to itself in the next year by the ratio of its abundances.
hosts, parasites = samples.size().unstack(), samples.sum().groupby(level=0).sum()
abundance = hosts.join(parasites).replace(0, np.nan)
ratio = (abundance.shift(-1) / abundance).stack().dropna()
coupling = {(species, year, year + 1): value for (year, species), value in ratio.items()}
found = mx.find_partition(G.with_coupling(coupling=coupling, omega=0.5), seed=0)


def flexibility(partition):
    return partition.flexibility(active=True).mean()


test = mx.significance(found, "nodes", statistic=flexibility, alternative="less")
print(found, test, sep="\n")

roles = found.roles().groupby("node")[["participation", "z"]].mean()
colour = np.where(roles.index.isin(hosts.columns), "#b5482a", "#1f5fa8")
ax = roles.plot.scatter("participation", "z", c=colour, title="Hosts (red) and parasites (blue)")
ax.figure.savefig("hosts_and_parasites.png")
