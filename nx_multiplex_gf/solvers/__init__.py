"""Maximising modularity, on arrays alone.

In: a `Supra` and `Settings`. Out: `Found`, with a label for each pair. The entry is
`search.strategies.Solver`, and the paper's Algorithm 1 is `mbo/algorithm1.py`.
"""
