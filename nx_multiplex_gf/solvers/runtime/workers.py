"""Threads for the kernels, which stop promptly on Ctrl-C and keep BLAS out of their way."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from nx_multiplex_gf.core.progress import Bar, NoBar

Item = TypeVar("Item")
Result = TypeVar("Result")

_POLL_SECONDS = 0.2
_QUEUED_PER_THREAD = 8


class Workers:
    """Runs tasks on threads, while the calling thread waits where a signal can reach it."""

    def __init__(self, n_threads: int, bar: Bar, pool: ThreadPoolExecutor | None) -> None:
        self.n_threads = n_threads
        self.bar = bar
        self.stop = np.zeros(1, np.bool_)
        """Set when the work is given up. Kernels poll it, and return early."""
        self._pool = pool

    def map(
        self, task: Callable[[Item], Result], items: Iterable[Item], steps: int = 0
    ) -> list[Result]:
        """The results of `task` in order. Each moves the bar by `steps`."""
        return list(self.each(task, items, steps))

    def each(
        self, task: Callable[[Item], Result], items: Iterable[Item], steps: int = 0
    ) -> Iterator[Result]:
        """As `map`, but a result is held only until it has been taken."""
        results = map(task, items) if self._pool is None else self._on(self._pool, task, items)
        for result in results:
            self.bar.update(steps)
            yield result

    def run(self, task: Callable[..., Result], *args: Any) -> Result:
        """One long task, which a signal can interrupt."""
        return self.map(lambda _: task(*args), [None])[0]

    def serial(self) -> "Workers":
        """Workers for use within a task: they run all in its thread, and stop with these."""
        inner = Workers(1, NoBar(), None)
        inner.stop = self.stop
        return inner

    def _on(
        self, pool: ThreadPoolExecutor, task: Callable[[Item], Result], items: Iterable[Item]
    ) -> Iterator[Result]:
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(pool.submit(task, item))
            if len(pending) > _QUEUED_PER_THREAD * self.n_threads:
                yield self._wait(pending.popleft())
        while pending:
            yield self._wait(pending.popleft())

    def _wait(self, future: Future[Result]) -> Result:
        while not future.done():
            try:
                future.exception(_POLL_SECONDS)
            except TimeoutError:
                self.bar.update(0)
        return future.result()


@contextmanager
def open_workers(n_threads: int, bar: Bar) -> Iterator[Workers]:
    """Workers for one call. With no threads, tasks run in the caller's, as suits short ones."""
    pool = ThreadPoolExecutor(n_threads, "nx-multiplex-gf") if n_threads else None
    workers = Workers(max(n_threads, 1), bar, pool)
    with _serial_blas:
        try:
            yield workers
        finally:
            workers.stop[0] = True
            if pool is not None:
                # After Ctrl-C a thread may be compiling, which cannot be stopped: do not wait.
                pool.shutdown(wait=False, cancel_futures=True)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


class _SerialBlas:
    """Holds BLAS to one thread while any call runs, which also fixes the order of its sums."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._calls = 0

    def __enter__(self) -> None:
        with self._lock:
            if self._calls == 0:
                self._limit = _blas().limit(limits=1)
            self._calls += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._calls -= 1
            if self._calls == 0:
                self._limit.restore_original_limits()


_serial_blas = _SerialBlas()
