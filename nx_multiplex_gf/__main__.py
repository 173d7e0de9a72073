"""`python -m nx_multiplex_gf`, which is the command `nx-multiplex-gf`."""

import sys

from nx_multiplex_gf.cli import main

if __name__ == "__main__":
    sys.exit(main())
