"""The two strategies: which starts to make, how to recombine them, and when to stop.

In: a `Supra` and `Settings`. Out: `Found`, with a label for each node-layer pair and a count of
what ran. `scheduler` runs the refined strategy, and `published` the paper's.
"""
