"""Maximising modularity, on arrays alone.

In: a `Supra` and `Settings`. Out: `Found`, with a label for each pair. The door is
`search.strategies.solve`, and the paper's Algorithm 1 is `flow/algorithm1.py`.
"""
