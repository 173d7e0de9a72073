"""Leiden's refinement on the multiplex objective, compiled.

In: a `Level`, which `problem` makes from a `Supra`, and labels. Out: labels of lower energy.
"""
