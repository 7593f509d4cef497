"""Which proposals are worth a fit: those that are allowed, and have not had that fit yet."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from losam.base.constraints import Constraints
from losam.structure import tuning
from losam.structure.local_score.family import Family, Parents
from losam.structure.search.cache import FamilyCache
from losam.structure.search.neighbourhood import Proposal


class Task(NamedTuple):
    """One family to fit, or to train for another round."""

    child: int
    parents: Parents
    warm_start: Family | None


class WorkQueue:
    """Turns proposals into tasks, and remembers which warm starts have been tried."""

    def __init__(self, cache: FamilyCache, n: int) -> None:
        self._cache = cache
        self._most = min(tuning.MAX_PARENTS, n // 6)
        self._carried: set[Any] = set()

    def tasks(self, proposals: Iterable[Proposal], constraints: Constraints) -> list[Task]:
        allowed = constraints.allowed()
        required = [set(np.flatnonzero(into).tolist()) for into in constraints.required.T]
        work: dict[tuple[int, Parents], Family | None] = {}
        for j, wanted, warm_start in proposals:
            free = {i for i in wanted if allowed[i, j]} - required[j]
            parents = tuple(sorted(free | required[j]))
            if warm_start and not warm_start.warm_startable:
                warm_start = None
            if parents and len(free) <= self._most and self._admit(Task(j, parents, warm_start)):
                work[j, parents] = warm_start or work.get((j, parents))
        return [Task(*key, warm_start) for key, warm_start in work.items()]

    def _admit(self, task: Task) -> bool:
        child, parents, warm_start = task
        scored = self._cache.get(child, parents)
        if not warm_start:
            return not scored
        # A larger set may lead only by a luckier fit, so a subset gets that fit too, once.
        carry = child, parents, warm_start.parents, warm_start.score
        if scored and (len(parents) >= len(warm_start.parents) or carry in self._carried):
            return False
        self._carried.add(carry)
        return True
