"""The Leiden algorithm on the multiplex objective, with compiled phases. `driver` runs them.

In: an `AggregateGraph`, which `problem` makes from a `Supra`, and labels. Out: labels of lower
energy. The number of threads changes no result.

igraph's Leiden has no null model for each layer. leidenalg has, and is slower on all but the
tiniest networks (docs/performance.md).
"""
