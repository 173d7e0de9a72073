"""Leiden's refinement on the multiplex objective, compiled.

In: a `Level`, which `problem` makes from a `Supra`, and labels. Out: labels of lower energy.

igraph's Leiden has no null model for each layer. leidenalg has, and is four times slower on the
median real network, and up to 300 times (docs/performance.md).
"""
