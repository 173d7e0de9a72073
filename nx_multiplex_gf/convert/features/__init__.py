"""Nearest-neighbour layers from feature matrices."""
