"""How many cores this process may use. joblib knows too, but is slow to import."""

import math
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

CGROUPS = Path("/sys/fs/cgroup")
OWN_CGROUPS = Path("/proc/self/cgroup")
_VARIABLES = ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS", "SLURM_CPUS_PER_TASK")


def usable_cores() -> int:
    """The least of all limits. Threads beyond a quota would only burn it, as idle ones spin."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    return 1 if _shares_cores_with_workers() else min([cores, *_stated_limits(), *_quotas()])


def _stated_limits() -> Iterator[int]:
    for name in _VARIABLES:
        outermost = os.environ.get(name, "").split(",")[0].strip()  # OpenMP takes a list
        if outermost.isdecimal() and int(outermost):
            yield int(outermost)


def _shares_cores_with_workers() -> bool:
    """Whether this is a task of joblib that has not been told its share, as a loky process is."""
    joblib = sys.modules.get("joblib.parallel")
    if joblib is None or not joblib.get_active_backend()[0].nesting_level:
        return False
    is_process = threading.current_thread() is threading.main_thread()
    return not (is_process and "OMP_NUM_THREADS" in os.environ)


def _quotas() -> Iterator[int]:
    """Those of the process's control groups and of all above them, in versions 2 and 1."""
    own = {""}
    with suppress(OSError):
        lines = (line.split(":", 2) for line in OWN_CGROUPS.read_text().splitlines())
        own |= {path.lstrip("/") for _, kinds, path in lines if {"", "cpu"} & {*kinds.split(",")}}
    for group in {folder for path in map(Path, own) for folder in (path, *path.parents)}:
        first_version = CGROUPS / "cpu" / group
        for files in (
            [CGROUPS / group / "cpu.max"],
            [first_version / "cpu.cfs_quota_us", first_version / "cpu.cfs_period_us"],
        ):
            with suppress(OSError, ValueError):  # "max" and -1 stand for no limit
                allowed, period = map(int, " ".join(map(Path.read_text, files)).split())
                if allowed > 0:
                    yield math.ceil(allowed / period)
