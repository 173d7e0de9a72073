"""Leiden's refinement on the multiplex objective, compiled.

In: a `Level`, which `problem` makes from a `Supra`, and labels. Out: labels of lower energy.

igraph's Leiden has no null model for each layer. leidenalg has, and is slower on all but the
tiniest networks (docs/performance.md).
"""
