"""Reading and writing multiplex networks: one file for each format."""

from nx_multiplex_gf.readwrite.reading import read
from nx_multiplex_gf.readwrite.writing import write

__all__ = ["read", "write"]
