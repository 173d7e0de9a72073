"""Modularity, total variation, balance, and the operators of the two flows."""
