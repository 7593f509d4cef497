"""Every use of Snakemake's internals, which any release of it may change.

None of them decides a result. If one fails, the run says so once and goes on without it.
"""

import sys
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")
DEFAULT_RATE = 100  # jobs a second: Snakemake's limit where no one sets one


def _or_else(
    fallback: Value, lost: str
) -> Callable[[Callable[Arguments, Value]], Callable[Arguments, Value]]:
    """Return a decorator that gives `fallback` if the function raises, and says what is `lost`."""

    def decorate(function: Callable[Arguments, Value]) -> Callable[Arguments, Value]:
        @wraps(function)
        def guarded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Value:
            try:
                return function(*arguments, **keywords)
            except Exception as error:
                print(f"With this Snakemake, {lost} ({error!r}).", file=sys.stderr)
                return fallback

        return guarded

    return decorate


@_or_else(Path(), "the rules are looked for beside the losam package")
def rules_folder(workflow: Any) -> Path:
    """Return the folder of the rules file that is being read."""
    return Path(str(workflow.current_basedir)).absolute()


@_or_else(list[Path](), "a config file's repeated keys go unnoticed")
def config_files(workflow: Any) -> list[Path]:
    return [Path(path) for path in workflow.configfiles]


@_or_else(True, "every job imports its own packages")
def deploys_software(workflow: Any) -> bool:
    """Return whether jobs run in an environment of their own, such as conda's."""
    return bool(workflow.deployment_settings.deployment_method)


@_or_else(False, "every job imports its own packages")
def runs_locally(workflow: Any) -> bool:
    return bool(workflow.local_exec)


@_or_else(False, "a dry run does not estimate a cluster's submissions")
def planned_a_dry_run(workflow: Any) -> bool:
    return bool(workflow.scheduler and workflow.dryrun)


@_or_else(False, "long runs may be slower")
def lift_default_rate_limit(workflow: Any) -> bool:
    """Turn off the limit on jobs a second in a local run, unless the user set one. Say if it did.

    Under any limit, each finished job leaves a timer that wakes the scheduler every second. After
    a thousand jobs these take a whole core, and no option turns the limit off.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    is_default = limit and limit.max_jobs >= DEFAULT_RATE * limit.timespan
    if not (workflow.local_exec and is_default and workflow.scheduler.job_rate_limiter):
        return False
    workflow.scheduler.job_rate_limiter = None
    return True


@_or_else(list[dict[str, Any]](), "the submissions to a cluster are not estimated")
def submissions(workflow: Any) -> list[dict[str, Any]]:
    """Return the resources of each submission of the first attempt. A local run has none."""
    from snakemake.resources import GroupResources

    if workflow.resource_settings.nodes is None:  # even on a cluster, a dry run's executor is local
        return []
    planned = workflow.dag.needrun_jobs(exclude_finished=False)  # a dry run has finished them all
    # Every rule that is submitted has a group. In a dry run, a group's own figure is a local one.
    return [
        GroupResources.basic_layered(
            toposorted_jobs=group.toposorted,
            constraints=group.global_resources,
            run_local=False,
            additive_resources=["runtime"],
            sortby=["runtime"],
        )
        for group in {workflow.dag.get_job_group(job) for job in planned} - {None}
    ]
