"""Real data to try the package on.

`florentine_families` comes with the package. The others download their authors' own files from
GitHub on first use, check their SHA-256, and keep them in the user's cache folder. They first look
in the folder `published` under `NX_MULTIPLEX_GF_DATA`, which serves a machine with no internet.
Please cite the authors whose data you use.
"""

from nx_multiplex_gf.datasets.florence import florentine_families
from nx_multiplex_gf.datasets.published import (
    college_football,
    hosts_and_parasites,
    resting_fmri,
    school_contacts,
    starmap,
)

__all__ = [
    "college_football",
    "florentine_families",
    "hosts_and_parasites",
    "resting_fmri",
    "school_contacts",
    "starmap",
]
