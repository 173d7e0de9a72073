"""`auto=True`: the edge weights, the coupling ω and the resolution γ, selected by cross-validation.

In: a `Supra`, and what the caller gave. Out: the reweighted `Supra`, its partition, and a `Record`
of each step. `select.py` is the pipeline, `thresholds.py` holds its constants, and `text.py` turns
the record into sentences. docs/selection.md specifies the method.
"""
