"""The command `nx-multiplex-gf`."""

from nx_multiplex_gf.cli.run import main

__all__ = ["main"]
