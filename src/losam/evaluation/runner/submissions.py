"""What a run will ask of a cluster."""

from math import ceil
from typing import Any


def what_is_asked(asked: list[dict[str, Any]]) -> str:
    """Return a sentence on the submissions that have these resources."""
    cores = [resources["_cores"] for resources in asked]
    minutes = [resources["runtime"] for resources in asked]
    gigabytes = [resources["mem_mb"] / 1024 for resources in asked]
    core_hours = sum(count * time for count, time in zip(cores, minutes, strict=True)) / 60
    return (
        f"On a cluster, this makes {len(asked):,} submissions, whose time limits add up to"
        f" {ceil(core_hours):,} core-hours. Each asks for at most {max(cores)} cores and"
        f" {max(minutes):,} minutes, and for {min(gigabytes):.1f} to {max(gigabytes):.1f} GB. A"
        " retry asks for twice the time and memory."
    )
