"""Run seeds where an error, a crash or a hang costs one run and not the batch."""

import sys
import time
import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from multiprocessing import get_context
from typing import Any

import psutil

from losam.evaluation.runner.launch import may_fork

Record = dict[str, Any]


def run_seeds(
    prepare: Callable[[], Callable[[int], Record]], seeds: Iterable[int], time_limit: float
) -> list[Record]:
    """A record for each seed: its `status`, `seconds`, and the task's fields or a `reason`.

    `prepare` returns the task. It runs in the worker, and its time is not the first seed's. It must
    pickle, for systems where the worker is not a fork.
    """
    waiting = list(seeds)
    records = []
    context: Any = get_context("fork" if may_fork() else "spawn")
    while waiting:
        receiver, sender = context.Pipe(duplex=False)
        worker = context.Process(target=_work, args=(prepare, waiting[:], sender))
        worker.start()
        sender.close()
        alive = receiver.poll(max(time_limit, 120))
        while waiting:
            record: Record = {"status": "timeout", "reason": f"over the limit of {time_limit:g} s"}
            try:
                if alive := alive and receiver.poll(time_limit):
                    record = receiver.recv()
            except EOFError:
                worker.join()
                alive = False
                reason = f"the process died with exit code {worker.exitcode}"
                record = {"status": "failed", "reason": reason}
            if record:  # the empty one only says that `prepare` is done
                records.append({"seed": waiting.pop(0), **record})
                summary = record.get("reason") or f"{record['seconds']:.3f} s"
                print(f"seed {records[-1]['seed']}: {record['status']}, {summary}", file=sys.stderr)
            if not alive:
                kill_tree(worker.pid)
                break
        worker.join(5)
        worker.kill()
        receiver.close()
    return records


def kill_tree(pid: int | None) -> None:
    """Kill a process and all its descendants."""
    with suppress(psutil.NoSuchProcess):
        root = psutil.Process(pid)
        for process in [root, *root.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.kill()


def _work(prepare: Callable[[], Callable[[int], Record]], seeds: list[int], out: Any) -> None:
    task = None
    with suppress(Exception, SystemExit):  # tried again below, where it fails each seed
        task = prepare()
    out.send({})
    for seed in seeds:
        start = time.perf_counter()
        try:
            record = {"status": "ok", **(task or prepare())(seed)}
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            reason = " ".join(f"{type(error).__name__}: {error}".split())
            record = {"status": "failed", "reason": reason[:500]}
        out.send({**record, "seconds": time.perf_counter() - start})
