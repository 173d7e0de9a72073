"""Who changed conference? See docs/tutorials/football.md."""

import matplotlib.pyplot as plt

import nx_multiplex_gf as mx

games = mx.datasets.college_football(2005, 2024)
G = mx.MultiplexGraph.from_edgelist(games, layer="season", coupling="ordinal")
print(G)

found = mx.find_partition(G, auto=True, seed=0)
print(found)

post = mx.posterior(found)
sure = post.changes().query("probability >= 0.9 and layer == 2024")
print(sure.round(2).to_string(index=False))


def flexibility(partition):
    return partition.flexibility(active=True).mean()


test = mx.significance(found, "layers", statistic=flexibility, alternative="less", n_nulls=19)
print(test)

figure, (top, bottom) = plt.subplots(2, figsize=(9, 6), height_ratios=(3, 1), layout="constrained")
mx.draw_alluvial(G, found, ax=top)
post.change_rate().plot.bar(ax=bottom, color="grey", xlabel="season", ylabel="share that moves")
figure.savefig("football.png")
mx.report(found, "football.html")
