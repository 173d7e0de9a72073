"""How many cores this process may use. joblib knows too, but is slow to import."""

import math
import os
from contextlib import suppress
from pathlib import Path

QUOTA = Path("/sys/fs/cgroup/cpu.max")
"""A container's CPU time and its period, or "max" for no limit."""


def usable_cores() -> int:
    """Threads beyond a container's quota would only burn it, as idle ones spin for a while."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        allowed, period = map(int, QUOTA.read_text().split())
        cores = min(cores, math.ceil(allowed / period))
    return cores
