"""`auto=True`: weights, coupling and resolution, chosen from the network.

In: a `Supra`, and what the caller gave. Out: `Chosen`, with the reweighted `Supra` and the
evidence. `choose.py` holds the steps in order, and docs/parameters.md explains them.
"""
