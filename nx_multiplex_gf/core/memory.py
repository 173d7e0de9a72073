"""Refusal of work that cannot fit, before its memory is taken."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from nx_multiplex_gf.core.errors import TooLargeError

_VARIABLE = "NX_MULTIPLEX_GF_MAX_GB"
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_ASSUMED_BYTES = 16e9


def require_memory(n_bytes: float, what: str, advice: str) -> None:
    """Refuse `what` if it needs more than half of the machine's memory."""
    limit = _chosen_limit() or _machine_bytes() / 2
    if n_bytes > limit:
        raise TooLargeError(
            f"{what} needs about {n_bytes / 1e9:,.1f} GB of memory, and the limit is "
            f"{limit / 1e9:,.1f} GB; {advice}, or raise the limit with {_VARIABLE}"
        )


def _chosen_limit() -> float | None:
    text = os.environ.get(_VARIABLE)
    try:
        return float(text) * 1e9 if text else None
    except ValueError:
        raise TooLargeError(f"{_VARIABLE} must be a number of gigabytes, not {text!r}") from None


@cache
def _machine_bytes() -> float:
    sizes = []
    with suppress(AttributeError, ValueError, OSError):  # Windows has no sysconf
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for path in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError):  # no container, or "max"
            sizes.append(int(Path(path).read_text()))
    return min(sizes, default=_ASSUMED_BYTES)
