"""Memory and time to ask a cluster for: measured costs, with room, doubled on a retry."""

from math import ceil, inf
from types import SimpleNamespace
from typing import Any

from losam.evaluation.plan.batches import seeds_of
from losam.evaluation.plan.experiments import Plan
from losam.methods.pruning.registry import RULES
from losam.methods.registry import METHODS, PARTS, Method

BASE_MB = 800  # the interpreter, the compiler and the imports
BASE_MINUTES = 5  # start-up, and compilation on a cold cache
MARGIN = 4  # times the estimate: fewer jobs are killed, but they queue longer
LONGEST = 230  # minutes at the first attempt, as many partitions refuse four hours
ALONE = 20  # minutes from which a method has submissions of its own
THEOREM_SECONDS = 10.0  # for one seed of the slowest study
UNSIZED = ("summary", "theorems")  # the stages that run on no data set of the config
STAGES = {"data": Method("", 0.2), "own": Method("", 0.0)} | {
    name: rule.cost for name, rule in RULES.items()
}


def group(plan: Plan, wildcards: Any) -> str:
    """One submission holds a batch's quick methods. A slow one would keep their cores idle."""
    owner = SimpleNamespace(
        **{**dict(wildcards.items()), "method": plan.methods.owner(wildcards.method)}
    )
    slow = not plan.methods.built_in(owner.method) or runtime(plan, "order", owner, 1) > ALONE
    return f"alone-{owner.method}" if slow else "fits"


def mem_mb(plan: Plan, stage: str, wildcards: Any, attempt: int) -> int:
    needed = 0.0
    if stage not in UNSIZED:
        n, d, seeds = _size(plan, wildcards)
        method = _cost(plan, stage, wildcards) or METHODS["nhts"]
        needed = (1.5 * method.estimated_bytes(n, d) + 16 * n * d * seeds) / 2**20
    return ceil(BASE_MB + needed) * 2 ** (attempt - 1)


def runtime(plan: Plan, stage: str, wildcards: Any, attempt: int) -> int:
    """Return the minutes to ask for. An external method gets its limit a seed, up to `LONGEST`."""
    seconds = 0.0
    longest = float(LONGEST - 2 * BASE_MINUTES)  # its edges are chosen in the same job
    if stage == "theorems":
        seconds = MARGIN * THEOREM_SECONDS * plan.config["theorems"]["seeds"]
    elif stage not in UNSIZED:
        n, d, seeds = _size(plan, wildcards)
        limit = plan.methods.setting(wildcards.method, "time_limit") if stage == "order" else inf
        method = _cost(plan, stage, wildcards)
        each = min(MARGIN * method.estimated_seconds(n, d), limit) if method else limit
        seconds = seeds * each
        longest = max(longest, BASE_MINUTES + each / 60)
    return ceil(min(BASE_MINUTES + seconds / 60, longest)) * 2 ** (attempt - 1)


def _size(plan: Plan, wildcards: Any) -> tuple[int, int, int]:
    return *plan.datasets[wildcards.dataset].size, len(seeds_of(wildcards.batch))


def _cost(plan: Plan, stage: str, wildcards: Any) -> Method | None:
    if stage != "order":
        return STAGES[plan.methods.edges(wildcards.method) if stage == "graph" else stage]
    built_in = plan.methods.built_in(wildcards.method)
    if not built_in and not plan.methods.entry(wildcards.method):  # the true order
        return STAGES["own"]
    if not built_in or not plan.methods.entry(wildcards.method).get("params", {}).keys() & {
        "backend",
        *PARTS,
    }:
        return METHODS[built_in] if built_in else None
    return Method("", 20.0, (2, 2), matrices=36)  # the libraries, or some other regressor
