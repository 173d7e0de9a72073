"""Which college football teams changed conference, and when? Data: Hume and Balzano (2024)."""

import os
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

import nx_multiplex_gf as mx

folder = Path(os.environ["NX_MULTIPLEX_GF_DATA"], "published", "JacobH140")
games = pd.read_csv(next(folder.rglob("all_cfb_games_1924_2024.csv")))
games["season"] = (pd.to_datetime(games["timestamp"], unit="s") - pd.DateOffset(months=6)).dt.year
games = games[games["season"] >= 2005].rename(columns={"Team1": "source", "Team2": "target"})
played = games.melt("season", ["source", "target"]).value_counts(["value", "season"])
regular = played[played >= 4].index  # the others are guests from a lower division
for team in "source", "target":
    games = games[games.set_index([team, "season"]).index.isin(regular)]
G = mx.MultiplexGraph.from_edgelist(games, layer="season", coupling="ordinal")

found = mx.find_partition(G, auto=True, seed=0)
post = mx.posterior(found)
print(found, post.changes().query("probability >= 0.9 and layer == 2024"), sep="\n")


def flexibility(partition):
    return partition.flexibility(active=True).mean()


# Teams change conference less often from season to season than between shuffled seasons.
test = mx.significance(found, "layers", statistic=flexibility, alternative="less", n_nulls=19)
print(test)

figure, (top, bottom) = plt.subplots(2, figsize=(9, 6), height_ratios=(3, 1), layout="constrained")
mx.draw_alluvial(G, found, ax=top)
post.change_rate().plot.bar(ax=bottom, color="grey", xlabel="season", ylabel="share that moves")
figure.savefig("football.png")
mx.write(G, "football.gexf", communities=found)
