"""Run seeds where an error, a crash or a hang costs one run and not the batch."""

import os
import signal
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import get_context, parent_process
from typing import Any

import psutil

from losam.evaluation.runner.cpu_time import Deadline, own_seconds, seconds_with_descendants
from losam.evaluation.runner.launch import may_fork

Record = dict[str, Any]
Prepare = Callable[[], Callable[[int], Record]]
Clock = Callable[[], float]
MIN_PREPARE_SECONDS = 120  # allowed for imports, however short the time limit
POLL_SECONDS = 0.1


def run_seeds(
    prepare: Prepare, seeds: Iterable[int], time_limit: float, may_spawn: bool = False
) -> list[Record]:
    """Return a record for each seed: its `status`, `seconds`, and the task's fields or a `reason`.

    `seconds` is CPU time, or elapsed time where several cores make that shorter. With `may_spawn`,
    it covers processes that the task leaves running. `prepare` returns the task. It runs in the
    worker, and its time is not the first seed's. It must pickle, for systems without fork.
    """
    clock = seconds_with_descendants if may_spawn else own_seconds
    waiting = list(seeds)
    records = []
    while waiting:  # a new worker takes over from one that died or hung
        with _worker(prepare, waiting[:], clock) as (worker, receiver):
            record, used = _next_record(worker, receiver, 0, max(time_limit, MIN_PREPARE_SECONDS))
            while waiting:
                if not record:
                    record, used = _next_record(worker, receiver, used, time_limit)
                is_lost = "seconds" not in record
                records.append({"seed": waiting.pop(0), **record})
                summary = record.get("reason") or f"{record['seconds']:.3f} s"
                print(f"seed {records[-1]['seed']}: {record['status']}, {summary}", file=sys.stderr)
                if is_lost:
                    break
                record = {}
    return records


def kill_tree(pid: int | None) -> None:
    """Kill a process and all its descendants."""
    with suppress(psutil.NoSuchProcess):
        root = psutil.Process(pid)
        for process in [root, *root.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.kill()


@contextmanager
def _worker(prepare: Prepare, seeds: list[int], clock: Clock) -> Iterator[tuple[Any, Any]]:
    """Start a worker. At the end, none of its processes or temporary files is left."""
    context: Any = get_context("fork" if may_fork() else "spawn")
    receiver, sender = context.Pipe(duplex=False)
    with receiver, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        worker = context.Process(target=_work, args=(prepare, seeds, clock, sender, scratch))
        worker.start()
        sender.close()
        try:
            yield worker, receiver
        finally:
            if worker.is_alive():
                kill_tree(worker.pid)
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(worker.pid, signal.SIGKILL)  # those whose parent has died
            worker.join()


def _next_record(
    worker: Any, receiver: Any, used: float, time_limit: float
) -> tuple[Record, float]:
    """Return the worker's next record, or that of its death or time-out, and its CPU time so far.

    The processes of a pool keep the pipe open after a crash, so the worker itself is watched.
    """
    deadline = Deadline(worker.pid, used, time_limit)
    while not deadline.has_passed():
        was_alive = worker.is_alive()
        if receiver.poll(min(time_limit, POLL_SECONDS)):
            with suppress(EOFError):
                return receiver.recv()
        if not was_alive:
            reason = f"the process died with exit code {worker.exitcode}"
            return {"status": "failed", "reason": reason}, used
    return {"status": "timeout", "reason": f"over the limit of {time_limit:g} s"}, used


def _work(prepare: Prepare, seeds: list[int], clock: Clock, out: Any, scratch: str) -> None:
    os.setpgid(0, 0)  # so that all that it starts can be killed together
    threading.Thread(target=_die_with_parent, daemon=True).start()
    os.environ["TMPDIR"] = tempfile.tempdir = scratch
    task = None
    with suppress(Exception, SystemExit):  # tried again below, where it fails each seed
        task = prepare()
    out.send(({}, clock()))  # says that `prepare` is done
    for seed in seeds:
        used_before, start = clock(), time.perf_counter()
        try:
            record = {"status": "ok", **(task or prepare())(seed)}
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            reason = " ".join(f"{type(error).__name__}: {error}".split())
            record = {"status": "failed", "reason": reason[:500]}
        elapsed, used = time.perf_counter() - start, clock()
        sys.stdout.flush()  # it may be killed once this is sent
        out.send(({**record, "seconds": min(elapsed, max(used - used_before, 0.0))}, used))


def _die_with_parent() -> None:
    """Exit with the parent: in its own process group, a worker misses the job's signal."""
    if parent := parent_process():
        parent.join()
        os.killpg(0, signal.SIGKILL)
