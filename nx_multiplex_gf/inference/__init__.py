"""Posterior probabilities of communities, under the planted-partition model behind modularity.

In: a `Supra`, its `Tracks`, and labels to start from. Out: a `Fit`. The communities of one node
form a hidden Markov chain, or deviate from a home community where the layers have no order. `em`
fits the model by mean-field expectation–maximisation, and docs/probabilities.md describes it.
"""
