"""What a run will ask of a cluster, read from the jobs that Snakemake has planned."""

from math import ceil
from typing import Any

from snakemake.resources import GroupResources


def what_is_asked(dag: Any) -> str:
    """A sentence on the submissions of the first attempt, or nothing if there are none."""
    planned = dag.needrun_jobs(exclude_finished=False)  # a dry run has finished them all
    # Every rule that is submitted has a group.
    submissions = {dag.get_job_group(job) for job in planned} - {None}
    if not submissions:
        return ""
    asked = [_on_a_cluster(group) for group in submissions]
    cores = [resources["_cores"] for resources in asked]
    minutes = [resources["runtime"] for resources in asked]
    gigabytes = [resources["mem_mb"] / 1024 for resources in asked]
    core_hours = sum(count * time for count, time in zip(cores, minutes, strict=True)) / 60
    return (
        f"On a cluster, this makes {len(submissions):,} submissions, whose time limits add up to"
        f" {ceil(core_hours):,} core-hours. Each asks for at most {max(cores)} cores and"
        f" {max(minutes):,} minutes, and for {min(gigabytes):.1f} to {max(gigabytes):.1f} GB. A"
        " retry asks for twice the time and memory."
    )


def _on_a_cluster(group: Any) -> dict[str, Any]:
    """A group's resources. In a dry run, its own figure adds up steps that run in turn."""
    return GroupResources.basic_layered(
        toposorted_jobs=group.toposorted,
        constraints=group.global_resources,
        run_local=False,
        additive_resources=["runtime"],
        sortby=["runtime"],
    )
