"""Communities in multiplex networks, by gradient flows of modularity.

The supported interface is the names in `__all__`, and the module `nx_multiplex_gf.testing`.
"""

from nx_multiplex_gf.community.partition import Partition
from nx_multiplex_gf.core.errors import (
    ConvergenceError,
    MultiplexError,
    MultiplexWarning,
    NotAPartitionError,
    TooLargeError,
)
from nx_multiplex_gf.core.graph import MultiplexGraph
from nx_multiplex_gf.objective.quality import (
    balance,
    modularity,
    modularity_matrix,
    total_variation,
)

__version__ = "0.1.0"

__all__ = [
    "ConvergenceError",
    "MultiplexError",
    "MultiplexGraph",
    "MultiplexWarning",
    "NotAPartitionError",
    "Partition",
    "TooLargeError",
    "balance",
    "modularity",
    "modularity_matrix",
    "total_variation",
]
