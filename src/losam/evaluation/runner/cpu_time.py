"""A run's time in CPU seconds, which does not grow while it waits for a core."""

import resource
import time
from contextlib import suppress

import psutil

WINDOW_SECONDS = 1.0
MIN_SHARE = 0.015  # of a core, under which a run is taken to be stuck, and not queued


def own_seconds() -> float:
    """Return the CPU time of this process, and of the children that it has waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def seconds_with_descendants() -> float:
    """Return `own_seconds` with those of any living descendants, which take a while to find."""
    return own_seconds() + _seconds_of(psutil.Process().children(recursive=True))


class Deadline:
    """A process's time limit, which is extended for as long as it only waits for a core."""

    def __init__(self, pid: int, used_before: float, limit: float) -> None:
        self._pid = pid
        self._allowed = used_before + limit
        self._next_look = time.monotonic() + limit
        self._used = -float("inf")

    def has_passed(self) -> bool:
        if time.monotonic() < self._next_look:
            return False
        before, self._used = self._used, _tree_seconds(self._pid)
        self._next_look = time.monotonic() + WINDOW_SECONDS
        return self._used >= self._allowed or self._used - before < MIN_SHARE * WINDOW_SECONDS


def _tree_seconds(pid: int) -> float:
    try:
        root = psutil.Process(pid)
        return _seconds_of([root, *root.children(recursive=True)])
    except psutil.NoSuchProcess:
        return 0.0


def _seconds_of(processes: list[psutil.Process]) -> float:
    total = 0.0
    for process in processes:
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])  # its own, and its finished children's
    return total
