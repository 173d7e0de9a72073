"""Do hosts and parasites keep their modules? See docs/tutorials/hosts_and_parasites.md."""

import numpy as np

import nx_multiplex_gf as mx

animals = mx.datasets.hosts_and_parasites().groupby(["year", "host"])
layers = {year: animals.mean().loc[year] for year in range(1982, 1988)}
G = mx.MultiplexGraph.from_matrices(layers, two_mode=True)
print(G)

hosts, parasites = animals.size().unstack(), animals.sum().groupby(level=0).sum()
abundance = hosts.join(parasites).replace(0, np.nan)
ratio = (abundance.shift(-1) / abundance).stack().dropna()
coupling = {(species, year, year + 1): value for (year, species), value in ratio.items()}

found = mx.find_partition(G.with_coupling(coupling=coupling, omega=0.5), seed=0)
print(found.n_active_communities, "modules")


def flexibility(partition):
    return partition.flexibility(active=True).mean()


test = mx.significance(found, "nodes", statistic=flexibility, alternative="less")
print(test)

roles = found.roles().groupby("node")[["participation", "z"]].mean()
colour = np.where(roles.index.isin(hosts.columns), "#b5482a", "#1f5fa8")
ax = roles.plot.scatter("participation", "z", c=colour, title="Hosts (red) and parasites (blue)")
ax.figure.savefig("hosts_and_parasites.png")
