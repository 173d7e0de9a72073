"""Eigenpairs, the MBO flow and refinement: arrays in, arrays out, no labels."""
