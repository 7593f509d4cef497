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
