"""Do classes mix at school? See docs/tutorials/school.md."""

import matplotlib.pyplot as plt
import pandas as pd

import nx_multiplex_gf as mx

contacts = mx.datasets.school_contacts()
G = mx.MultiplexGraph.from_events(contacts, window="1h")
print(G)

found = mx.find_partition(G, auto=True, seed=0)
print(found.choice)
print(len(found.changes()), "moves")

classes = {}
for end in "source", "target":
    classes |= dict(zip(contacts[end], contacts[f"{end}_class"], strict=True))
community = found.by_node()
print(pd.crosstab(pd.Series(community, name="community"), pd.Series(classes, name="class")))
print(f"accuracy {mx.accuracy(classes, found):.3f}")

edges = G.to_edgelist()
edges["between"] = edges["source"].map(community) != edges["target"].map(community)
share = edges.groupby("layer")["between"].mean()

figure, (top, bottom) = plt.subplots(2, figsize=(8, 5), height_ratios=(2, 1), layout="constrained")
mx.draw_membership(G, found, ax=top)
bottom.bar(range(len(share)), share, color="grey")
bottom.set(xlabel="hour of school", ylabel="edges between\ncommunities", xlim=(-0.5, 40.5))
figure.savefig("school.png")
