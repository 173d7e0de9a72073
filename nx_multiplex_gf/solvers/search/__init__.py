"""The two strategies: which starts to make, how to recombine them, and when to stop.

In: a `Supra` and `Settings`. Out: `Found`, with a label for each pair.
"""
