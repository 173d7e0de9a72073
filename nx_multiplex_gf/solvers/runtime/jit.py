"""How kernels are compiled: cached where a cache can be written, and without the GIL."""

import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba.core import event
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])
_SOLVERS = Path(__file__).parents[1]


def _holds_kernels(source: bytes) -> bool:
    return b"runtime.jit" in source or b"numba" in source


@cache
def _digest(*folders: Path) -> int:
    """Of the kernels in these folders.

    Numba checks a cached function against its own file alone, though it holds the code of all that
    it calls. This digest goes into each cache's name, so no stale kernel is ever loaded.
    """
    sources = (path.read_bytes() for each in folders for path in sorted(each.rglob("*.py")))
    return zlib.crc32(b"".join(source for source in sources if _holds_kernels(source)))


def _compile(function: Function, *, cache: bool, **options: Any) -> Function:
    options.update(nogil=True, error_model="numpy", no_cfunc_wrapper=True)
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


def phase(function: Function) -> Function:
    """Leave a function to Python, and let kernels call it too, with None for its `workers`.

    Numba drops the branches that `workers is None` rules out, so those may hold any Python.
    """
    return register_jitable(_nrt=True)(function)


class _CompileNotice(event.Listener):
    """Says once why the call waits. Loading from the cache raises no such event."""

    said = False

    def on_start(self, compilation: Any) -> None:
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if not self.said and module.startswith("nx_multiplex_gf.") and sys.stderr is not None:
            self.said = True
            print(
                "nx-multiplex-gf: compiling the solvers that this call needs; "
                "later runs load them from Numba's cache.",
                file=sys.stderr,
                flush=True,
            )

    def on_end(self, compilation: Any) -> None:
        """Nothing is left to say."""


event.register("numba:compile", _CompileNotice())
