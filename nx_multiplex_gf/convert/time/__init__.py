"""Layers from windows of time: over events, and over the rows of a series."""
