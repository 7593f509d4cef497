"""What the Snakefile does besides planning: it finds its files, and starts and ends a run."""

import atexit
import os
import subprocess
import sys
from hashlib import sha256
from pathlib import Path
from typing import Any

from losam.evaluation.plan.digest import SOURCE_ROOT
from losam.evaluation.plan.experiments import Plan
from losam.evaluation.plan.fingerprints import fingerprints
from losam.evaluation.runner import events, launch, stamps
from losam.evaluation.runner import snakemake_internals as internals
from losam.evaluation.runner.outcome import summary
from losam.evaluation.runner.submissions import what_is_asked


def checkout(workflow: Any) -> Path:
    """Return the checkout. Another workflow may take the rules from a URL, as a module."""
    for root in (internals.rules_folder(workflow).parent.parent, SOURCE_ROOT.parent):
        if (root / "workflow/schemas").is_dir():
            return root.absolute()
    sys.exit("losam's workflow needs its checkout: clone it, and run `make install` there")


def begin(workflow: Any, root: Path, folder: str) -> None:
    """Check the environment and prepare the run, as the Snakefile is read."""
    # Through the environment, so that moving the checkout changes no command and reruns nothing.
    os.environ.update(
        LOSAM_JOB=str(root / "workflow/scripts/job.py"),
        PATH=os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()]),
    )
    events.send(folder=str(Path(folder).absolute()))
    if internals.deploys_software(workflow) and not conda_follows_lock(root):
        sys.exit("envs/jobs.lock has changed since envs/losam.yaml: run `make stamp`")
    atexit.register(_after_a_dry_run, workflow)


def _after_a_dry_run(workflow: Any) -> None:
    """Snakemake runs no handler in a dry run, which is when a cluster's user wants to know."""
    if internals.planned_a_dry_run(workflow):
        _announce_submissions(workflow)


def _announce_submissions(workflow: Any) -> None:
    if asked := internals.submissions(workflow):
        print(what_is_asked(asked), file=sys.stderr, flush=True)


def conda_follows_lock(root: Path) -> bool:
    """Snakemake tells conda environments apart by their file, so it holds the lock's checksum."""
    lock = (root / "envs/jobs.lock").read_bytes()
    return sha256(lock).hexdigest() in (root / "envs/losam.yaml").read_text()


def start(workflow: Any) -> None:
    """Say what a cluster will be asked for, and compile the kernels before any job needs them."""
    _announce_submissions(workflow)
    internals.lift_default_rate_limit(workflow)
    if internals.deploys_software(workflow):
        return
    if internals.runs_locally(workflow) and launch.may_fork():
        from losam.evaluation.runner import warm

        warm.start()
    else:  # before any job is submitted
        subprocess.run(
            [sys.executable, "-P", "-m", "losam.evaluation.runner.compiling"], check=True
        )


def tidy(plan: Plan) -> None:
    """Set aside the figures, scores and pages that an earlier config made."""
    stamps.set_aside_outdated(Path(plan.folder), fingerprints(plan))


def finish(plan: Plan) -> None:
    tidy(plan)
    print(*summary(Path(plan.folder)), sep="\n", file=sys.stderr)
