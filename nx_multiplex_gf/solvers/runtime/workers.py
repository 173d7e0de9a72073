"""Threads for the kernels, which stop promptly on Ctrl-C and keep BLAS out of their way."""

import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from itertools import pairwise
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from nx_multiplex_gf.core.progress import Bar, NoBar

Item = TypeVar("Item")
Result = TypeVar("Result")

_POLL_SECONDS = 0.2
_QUEUED_PER_THREAD = 8
_ENTRIES_PER_THREAD = 5_000
_ENTRIES_PER_RANGE = 200_000


class Workers:
    """Runs tasks on threads, while the calling thread waits where a signal can reach it."""

    def __init__(self, n_threads: int, bar: Bar, pool: ThreadPoolExecutor | None) -> None:
        self.n_threads = n_threads
        self.bar = bar
        self.stop = np.zeros(1, np.bool_)
        """Set when the work is given up. Kernels poll it, and return early."""
        self._pool = self._helpers = pool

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

    def fork_join(self, task: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """As `map`, for short tasks: the caller does them, and idle threads join in.

        It never waits for a thread that has other work, so a task may call it.
        """
        if self._helpers is None or min(self.n_threads, len(items)) <= 1:
            return [task(item) for item in items]
        n_helpers, results = min(self.n_threads, len(items)) - 1, {}
        left = deque([*enumerate(items), *[None] * (n_helpers + 1)])  # an end for each thread

        def work() -> None:
            while (taken := left.popleft()) is not None:
                results[taken[0]] = task(taken[1])

        helpers = [self._helpers.submit(work) for _ in range(n_helpers)]
        work()
        for helper in helpers:
            if not helper.cancel():
                self._wait(helper)
        return [results[index] for index in range(len(items))]

    def team_for(self, n_entries: float) -> range:
        """A number for each thread that so many entries of a matrix can keep busy."""
        from nx_multiplex_gf.solvers.runtime.simd import HAS_INTRINSICS  # loads Numba

        most = self.n_threads if HAS_INTRINSICS else 1
        return range(int(np.clip(n_entries // _ENTRIES_PER_THREAD, 1, most)))

    def inner(self) -> "Workers":
        """Workers for use within a task: they `map` in its thread, and stop with these."""
        inner = Workers(self.n_threads, NoBar(), None)
        inner.stop, inner._helpers = self.stop, self._helpers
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


def ranges(work: np.ndarray, workers: Workers) -> list[tuple[int, int]]:
    """Ranges of rows with about equal work, where `work` is that before each row and in all."""
    # Several for each thread, as some miss the cache more.
    most = 1 if workers.n_threads == 1 else 4 * workers.n_threads
    count = min(most, 1 + int(work[-1]) // _ENTRIES_PER_RANGE)
    cuts = np.searchsorted(work, np.arange(1, count) * (int(work[-1]) // count))
    return list(pairwise([0, *cuts.tolist(), len(work) - 1]))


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
