"""A small evaluation through the real sbatch. `make slurm-test` runs this on a cluster."""

import os
import re
import subprocess
import time

import pandas as pd
from checkout import Checkout

CONFIG = {
    "seeds": 3,
    "experiments": {
        "small": {
            "data": {"d": 5, "n": 200, "linear": [0, 1]},
            "methods": ["losam", "losam-refined", "cam"],
            "figures": {"picture": {"kind": "curves", "x": "linear"}},
        }
    },
}
WITHOUT_ACCOUNTING = ["--slurm-status-command", "squeue", "--slurm-no-account"]


def queue(states):
    """Each job's id, state, memory and time limit."""
    command = ["squeue", "--noheader", f"--states={states}", "--format=%i %T %m %l"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return [line.split() for line in lines]


def most_at_once(logs):
    """In one submission. A log is born when its job starts, and last written when it ends."""
    most = 0
    for submission in logs.iterdir():
        command = ["stat", "--format=%.3W %.3Y", *submission.rglob("*.log")]
        lines = subprocess.run(
            command, capture_output=True, text=True, check=True
        ).stdout.splitlines()
        spans = [tuple(map(float, line.split())) for line in lines]
        assert all(start > 0 for start, _ in spans), "this file system keeps no birth times"
        most = max(most, *(sum(a <= start < b for a, b in spans) for start, _ in spans))
    return most


def test_slurm_retries_a_cancelled_job_and_gives_the_local_scores(tmp_path):
    checkout = Checkout(tmp_path)
    checkout.config = CONFIG | {"name": "local"}
    checkout.run()

    checkout.config = CONFIG | {"name": "cluster"}
    profile = ["--profile", "profiles/slurm", "--slurm-init-seconds-before-status-checks", "2"]
    profile += ["--default-resources", "slurm_partition=only"]
    foretold = checkout.run(*profile, *WITHOUT_ACCOUNTING, "--dry-run", cores=4)
    (asked,) = re.findall("On a cluster, .*", foretold)
    process = checkout.start(*profile, *WITHOUT_ACCOUNTING, cores=4)
    while not (running := queue("RUNNING")):
        assert process.poll() is None, process.stdout.read()
        time.sleep(0.2)
    victim, _, memory, _ = running[0]
    subprocess.run(["scancel", victim], check=True)
    output = process.communicate(timeout=1500)[0]
    print(output, *queue("all"), sep="\n")

    assert process.returncode == 0
    pd.testing.assert_frame_equal(checkout.scores("cluster"), checkout.scores("local"))
    assert checkout.result("figures/picture.png", "cluster").exists()
    assert [job[0] for job in queue("CANCELLED")] == [victim]
    completed = queue("COMPLETED")
    assert asked in output and f"makes {len(completed)} submissions" in asked
    assert f"{int(memory.rstrip('M')) / 1024:.1f} " in asked
    # The node claims four cores, but a submission uses those that are really there.
    cores = len(os.sched_getaffinity(0))
    assert most_at_once(checkout.result("logs/order", "cluster")) == min(3, cores) > 1
    assert len(completed) <= 6 < len(list(checkout.result("logs", "cluster").rglob("*.log"))) / 3
    assert f"{2 * int(memory.rstrip('M'))}M" in [job[2] for job in completed]
