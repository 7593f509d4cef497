"""What the Snakefile does besides planning: it finds its files, and starts and ends a run."""

import atexit
import os
import subprocess
import sys
from hashlib import sha256
from pathlib import Path
from typing import Any

from losam.evaluation.plan.digest import SOURCE_ROOT
from losam.evaluation.runner import launch
from losam.evaluation.runner.outcome import summary

FOLDER_NOTE = "LOSAM_FOLDER_NOTE"  # a file in which the make targets are told where results go
DEFAULT_RATE = 100  # jobs a second: Snakemake's limit where no one sets one


def checkout(workflow: Any) -> Path:
    """From workflow/rules. Another workflow may take the rules from a URL, as a module."""
    beside = Path(str(workflow.current_basedir)).absolute().parents[1]
    for root in (beside, SOURCE_ROOT.parent):
        if (root / "workflow/schemas").is_dir():
            return root
    sys.exit("losam's workflow needs its checkout: clone it, and run `make install` there")


def begin(workflow: Any, root: Path, folder: str) -> None:
    """Check the environment and prepare the run, as the Snakefile is read."""
    # Through the environment, so that moving the checkout changes no command and reruns nothing.
    os.environ.update(
        LOSAM_JOB=str(root / "workflow/scripts/job.py"),
        PATH=os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()]),
    )
    if note := os.environ.pop(FOLDER_NOTE, None):
        Path(note).write_text(str(Path(folder).absolute()))
    if workflow.deployment_settings.deployment_method and not conda_follows_lock(root):
        sys.exit("envs/requirements.lock has changed since envs/losam.yaml: run `make stamp`")
    atexit.register(_after_a_dry_run, workflow)


def _after_a_dry_run(workflow: Any) -> None:
    """Snakemake runs no handler in a dry run, which is when a cluster's user wants to know."""
    if workflow.scheduler and workflow.dryrun:
        _announce_submissions(workflow)


def _announce_submissions(workflow: Any) -> None:
    from losam.evaluation.runner.submissions import what_is_asked  # it imports Snakemake

    on_a_cluster = workflow.resource_settings.nodes is not None  # a dry run's executor is local
    if on_a_cluster and (asked := what_is_asked(workflow.dag)):
        print(asked, file=sys.stderr, flush=True)


def conda_follows_lock(root: Path) -> bool:
    """Snakemake tells conda environments apart by their file, so it holds the lock's checksum."""
    lock = (root / "envs/requirements.lock").read_bytes()
    return sha256(lock).hexdigest() in (root / "envs/losam.yaml").read_text()


def start(workflow: Any) -> None:
    """Say what a cluster will be asked for, and compile the kernels before any job needs them."""
    _announce_submissions(workflow)
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if workflow.local_exec and limit and limit.max_jobs >= DEFAULT_RATE * limit.timespan:
        # Under any limit, each finished job leaves a timer that wakes the scheduler every second.
        # After a thousand jobs these take a whole core, and no option turns the limit off.
        workflow.scheduler.job_rate_limiter = None
    if workflow.deployment_settings.deployment_method:
        return
    if workflow.local_exec and launch.may_fork():
        from losam.evaluation.runner import warm

        warm.start()
    else:  # before any job is submitted
        subprocess.run(
            [sys.executable, "-P", "-m", "losam.evaluation.runner.compiling"], check=True
        )


def finish(folder: str) -> None:
    print(*summary(Path(folder)), sep="\n", file=sys.stderr)
