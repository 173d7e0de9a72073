"""How kernels are compiled: cached where a cache can be written, and without the GIL."""

import re
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
_SOLVERS = Path(__file__).parents[1]
_COMPILED = re.compile(rb"(?m)^@(kernel|routine|loop|inlined|_intrinsic)\b")
_IMPORT = re.compile(r"(?m)^ *from nx_multiplex_gf\.([\w.]+) import ([\w, ]*)")
WIDTH = 16
"""The numbers in a row of `simd`. In single precision, a row is one cache line."""
IS_DISABLED = bool(getattr(numba.config, "DISABLE_JIT", False))
"""With `NUMBA_DISABLE_JIT=1`, as for a debugger, the kernels run as Python."""


@cache
def _digest(*folders: Path) -> int:
    """Of the kernels in these folders, and of all that they import from the package.

    Numba checks a cached function against its own file alone, though it holds the code and the
    constants of all that it uses. This digest goes into each cache's name, so none is ever stale.
    """
    sources: dict[Path, bytes] = {}
    files = (path for each in folders for path in each.rglob("*.py"))
    left = [path for path in files if _COMPILED.search(path.read_bytes())]
    while left:
        if (path := left.pop()) not in sources and path.is_file():
            sources[path] = path.read_bytes()
            for module, names in _IMPORT.findall(sources[path].decode()):
                place = _SOLVERS.parent.joinpath(*module.split("."))
                left += [place.with_suffix(".py"), *(place / f"{x}.py" for x in names.split(", "))]
    return zlib.crc32(b"".join(sources[path] for path in sorted(sources)))


def _supported(**options: Any) -> dict[str, Any]:
    """Of options that Numba does not document, and that only save time, those that it has."""
    try:
        from numba.core.cpu import CPUTargetOptions
    except ImportError:
        return {}
    return {name: value for name, value in options.items() if hasattr(CPUTargetOptions, name)}


def _compile(function: Function, *, cache: bool, **options: Any) -> Function:
    if IS_DISABLED:
        return np.errstate(all="ignore")(function)  # compiled code overflows in silence too
    options = _supported(no_cfunc_wrapper=True, **options)
    options.update(nogil=True, error_model="numpy")
    own = Path(function.__code__.co_filename).parent  # a kernel calls its neighbours, or solvers
    digest = _digest(_SOLVERS) if own.is_relative_to(_SOLVERS) else _digest(_SOLVERS, own)
    function.__qualname__ += f"_{digest:08x}"
    try:
        compiled = numba.njit(cache=cache, **options)(function)
    except RuntimeError:  # no folder can hold the cache
        return numba.njit(**options)(function)
    if hasattr(compiled, "_cache"):
        # Numba lets the error of a full disk or quota end the call, though the kernel is ready.
        compiled._cache._guard_against_spurious_io_errors = lambda: suppress(OSError)
    return compiled


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    return _compile(function, cache=True, _nrt=True)


def routine(function: Function) -> Function:
    """Compile a function that allocates, and that only kernels call."""
    return _compile(function, cache=False, _nrt=True, no_cpython_wrapper=True)


def loop(function: Function) -> Function:
    """Compile a loop that allocates nothing, so that it need not count references to arrays."""
    return _compile(function, cache=True, _nrt=False)


def inlined(function: Function) -> Function:
    """Compile a step of a loop: it allocates nothing, and becomes part of its caller."""
    return _compile(function, cache=False, _nrt=False, no_cpython_wrapper=True, forceinline=True)


def _announce_compiling() -> None:
    from numba.core import event

    class Notice(event.Listener):
        """Says once why the call waits. Loading from the cache raises no such event."""

        said = False

        def on_start(self, compilation: Any) -> None:
            function = getattr(compilation.data.get("dispatcher"), "py_func", None)
            is_ours = str(getattr(function, "__module__", "")).startswith("nx_multiplex_gf.")
            if not self.said and is_ours and sys.stderr is not None:
                self.said = True
                print(
                    "nx-multiplex-gf: compiling the solvers that this call needs; "
                    "later runs load them from Numba's cache.",
                    file=sys.stderr,
                    flush=True,
                )

        def on_end(self, compilation: Any) -> None:
            """Nothing is left to say."""

    event.register("numba:compile", Notice())


with suppress(ImportError, AttributeError):
    _announce_compiling()
