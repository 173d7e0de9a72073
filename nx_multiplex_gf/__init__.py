"""Communities in multiplex networks, by gradient flows of modularity.

The supported interface is the names in `__all__`, and the module `nx_multiplex_gf.testing`.
"""

from nx_multiplex_gf import _stored, datasets, generators, tl
from nx_multiplex_gf.community.detect import dgfm3_communities, find_partition, mpbtv_communities
from nx_multiplex_gf.community.metrics import accuracy, nmi
from nx_multiplex_gf.community.partition import Choice, Partition
from nx_multiplex_gf.community.quality import (
    balance,
    modularity,
    modularity_matrix,
    total_variation,
)
from nx_multiplex_gf.core.errors import (
    ConvergenceError,
    MultiplexError,
    MultiplexWarning,
    NotAPartitionError,
    TooLargeError,
)
from nx_multiplex_gf.core.version import __version__ as __version__
from nx_multiplex_gf.drawing import draw, draw_alluvial, draw_choice, draw_membership, draw_sweep
from nx_multiplex_gf.explore.cohorts import find_partitions
from nx_multiplex_gf.explore.estimate import Estimate, estimate_parameters
from nx_multiplex_gf.explore.posterior import Posterior, posterior
from nx_multiplex_gf.explore.significance import Significance, significance
from nx_multiplex_gf.explore.stability import Stability, stability
from nx_multiplex_gf.explore.sweeps import Region, Sweep, sweep
from nx_multiplex_gf.graph.container import MultiplexGraph
from nx_multiplex_gf.readwrite import read, write
from nx_multiplex_gf.reporting.page import report
from nx_multiplex_gf.segmentation.segments import segment_image

_stored.register()

__all__ = [
    "Choice",
    "ConvergenceError",
    "Estimate",
    "MultiplexError",
    "MultiplexGraph",
    "MultiplexWarning",
    "NotAPartitionError",
    "Partition",
    "Posterior",
    "Region",
    "Significance",
    "Stability",
    "Sweep",
    "TooLargeError",
    "accuracy",
    "balance",
    "datasets",
    "dgfm3_communities",
    "draw",
    "draw_alluvial",
    "draw_choice",
    "draw_membership",
    "draw_sweep",
    "estimate_parameters",
    "find_partition",
    "find_partitions",
    "generators",
    "modularity",
    "modularity_matrix",
    "mpbtv_communities",
    "nmi",
    "posterior",
    "read",
    "report",
    "segment_image",
    "significance",
    "stability",
    "sweep",
    "tl",
    "total_variation",
    "write",
]
