"""A run that crashes or hangs leaves no process and no file behind."""

import os
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import pytest

from losam.evaluation.external import from_command
from losam.evaluation.runner.isolation import run_seeds


def is_gone(pid):
    try:
        for _ in range(100):
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
            time.sleep(0.05)
    except psutil.NoSuchProcess:
        return True
    return False


def with_a_pool(folder, crash):
    def task(seed):
        pool = ProcessPoolExecutor(1)
        task.pools.append(pool)
        (folder / str(pool.submit(os.getpid).result())).touch()
        return crash() if seed == 0 else {}

    task.pools = []
    return task


@pytest.mark.parametrize(
    ("crash", "reason"), [(partial(os._exit, 7), "exit code 7"), (partial(divmod, 1, 0), "Zero")]
)
def test_a_crash_with_a_pool_open_fails_one_run_and_leaves_no_orphan(tmp_path, crash, reason):
    first, second = run_seeds(partial(with_a_pool, tmp_path, crash), [0, 1], 60)
    assert reason in first["reason"] and second["status"] == "ok"
    pids = [int(path.name) for path in tmp_path.iterdir()]
    assert len(pids) == 2 and all(map(is_gone, pids))


def stuck_command(note):
    method = from_command(["sh", "-c", f'echo "$0" > "{note}"; sleep 600', "{data}"], {})
    return partial(method, np.zeros((5, 3)))


def test_a_command_that_times_out_leaves_no_folder(tmp_path):
    (record,) = run_seeds(partial(stuck_command, tmp_path / "note"), [0], 1)
    assert record["status"] == "timeout"
    assert not Path((tmp_path / "note").read_text().strip()).parent.exists()


def spin(seconds):
    stop = time.process_time() + seconds
    while time.process_time() < stop:
        pass
    return {}


def queued():
    """A task that gets a tenth of a core, as if nine others shared it."""

    def task(seed):
        for _ in range(20):
            spin(0.01)
            time.sleep(0.09)
        return {}

    return task


def test_waiting_for_a_core_is_neither_timed_nor_timed_out():
    (record,) = run_seeds(queued, [0], 0.5)
    assert record["status"] == "ok" and 0.2 <= record["seconds"] < 0.5


def spinning():
    return spin


def test_the_limit_holds_for_each_runs_own_cpu_time():
    statuses = [record["status"] for record in run_seeds(spinning, [0.2, 0.2, 0.2, 600, 0], 0.5)]
    assert statuses == ["ok", "ok", "ok", "timeout", "ok"]


def spinning_in_a_pool():
    pool = ProcessPoolExecutor(1)
    return lambda seconds: pool.submit(spin, seconds).result()


def test_the_work_of_a_pool_that_stays_open_is_timed():
    records = run_seeds(spinning_in_a_pool, [0.2, 0.2], 60, may_spawn=True)
    assert all(record["seconds"] > 0.15 for record in records)
