"""Leiden's refinement on the multiplex objective, compiled.

In: a `Level`, which `problem` makes from a `Supra`, and labels. Out: labels of lower energy.

igraph's Leiden has no null model for each layer. leidenalg has, and is three to 260 times slower
wherever it takes 0.2 s or more (docs/performance.md).
"""
