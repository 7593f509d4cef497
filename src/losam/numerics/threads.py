"""Threads for one fit. Kernels release the GIL, and results never depend on the count."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from numbers import Integral
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

Item = TypeVar("Item")
Result = TypeVar("Result")

_local = threading.local()


def thread_count(n_jobs: int | None) -> int:
    """scikit-learn's convention: None is one thread, -1 all cores, -2 all but one."""
    if n_jobs is None:
        return 1
    if not isinstance(n_jobs, Integral) or n_jobs == 0:
        raise ValueError(f"n_jobs must be a non-zero integer or None, not {n_jobs!r}")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return int(n_jobs) if n_jobs > 0 else max(1, (cores or 1) + 1 + int(n_jobs))


@contextmanager
def threads(n_jobs: int | None) -> Iterator[None]:
    """Let `each` use `n_jobs` threads. BLAS gets one, as its rounding varies with the count."""
    count = thread_count(n_jobs)

    def join() -> None:
        _local.pool = pool
        _local.is_worker = True

    pool = ThreadPoolExecutor(count, initializer=join) if count > 1 else None
    with threadpool_limits(1), _using(pool):
        try:
            yield
        finally:
            if pool:
                pool.shutdown(cancel_futures=True)


def serially() -> AbstractContextManager[None]:
    """Keep `each` on the calling thread, within a `threads` block."""
    return _using(None)


@contextmanager
def _using(pool: ThreadPoolExecutor | None) -> Iterator[None]:
    outer = getattr(_local, "pool", None)
    _local.pool = pool
    try:
        yield
    finally:
        _local.pool = outer


def each(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`map`, on the threads of the enclosing `threads` block if there is one. May be nested."""
    items = list(items)
    pool = getattr(_local, "pool", None)
    if pool is None or len(items) < 2:
        return [function(item) for item in items]
    futures = [pool.submit(function, item) for item in items]
    done = {}
    if getattr(_local, "is_worker", False):
        # A worker that only waited could deadlock the pool: it takes back what nobody started.
        for k in reversed(range(len(items))):
            if not futures[k].cancelled() and futures[k].cancel():  # or the pool is being shut
                done[k] = function(items[k])
    return [done[k] if k in done else future.result() for k, future in enumerate(futures)]


def together(*works: Callable[[], Any]) -> list[Any]:
    """The results of the calls, run on the threads at hand."""
    return each(lambda work: work(), works)
