"""Memory and time to ask a cluster for: measured costs, with room, doubled on a retry."""

from math import ceil
from typing import Any

from losam.ordering.registry import METHODS, Method
from losam.workflow.batches import seeds_of
from losam.workflow.plan import Plan

BASE_MB = 800  # the interpreter, the compiler and the imports
BASE_MINUTES = 5  # start-up, and compilation on a cold cache
MARGIN = 4
STAGES = {
    "data": Method("", 0.2),
    "cam": Method("", 0.012, (0.3, 2.7)),
    "likelihood": METHODS["random-refined"],
    "own": Method("", 0.0),
}


def mem_mb(plan: Plan, stage: str, wildcards: Any, attempt: int) -> int:
    needed = 0.0
    if stage != "summary":
        n, d, seeds = _size(plan, wildcards)
        method = _cost(plan, stage, wildcards) or METHODS["nhts"]
        needed = (1.5 * method.estimated_bytes(n, d) + 16 * n * d * seeds) / 2**20
    return ceil(BASE_MB + needed) * 2 ** (attempt - 1)


def runtime(plan: Plan, stage: str, wildcards: Any, attempt: int) -> int:
    """In minutes. A method from elsewhere gets its whole time limit for every seed."""
    seconds = 0.0
    if stage != "summary":
        n, d, seeds = _size(plan, wildcards)
        if method := _cost(plan, stage, wildcards):
            seconds = seeds * MARGIN * method.estimated_seconds(n, d)
        else:
            seconds = seeds * plan.setting(wildcards.method, "time_limit")
    return ceil(BASE_MINUTES + seconds / 60) * 2 ** (attempt - 1)


def _size(plan: Plan, wildcards: Any) -> tuple[int, int, int]:
    settings = plan.datasets[wildcards.dataset].settings
    return settings["n"] or 5000, settings.get("d", 20), len(seeds_of(wildcards.batch))


def _cost(plan: Plan, stage: str, wildcards: Any) -> Method | None:
    if stage != "order":
        return STAGES[plan.edges(wildcards.method) if stage == "graph" else stage]
    built_in = plan.built_in(wildcards.method)
    if not built_in or not plan.entry(wildcards.method).get("params"):
        return METHODS[built_in] if built_in else None
    return Method("", 20.0, (2, 2), matrices=6)  # the libraries, or some other regressor
