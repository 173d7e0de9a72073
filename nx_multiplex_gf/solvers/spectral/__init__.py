"""The largest eigenpairs of an operator that is sparse plus low rank.

In: a `FlowOperator`, a count and a precision. Out: `Eigenpairs`.

SciPy's `eigsh` is not used: it finds too few replicas of a repeated eigenvalue, and on an
image-sized network it alone takes longer than our whole published strategy (docs/performance.md).
"""
