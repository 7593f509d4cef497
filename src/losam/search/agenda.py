"""Which proposals are worth a fit: those that are allowed, and have not had that fit yet."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from losam.search.constraints import Constraints
from losam.search.family import Family, Parents
from losam.search.proposals import Proposal
from losam.search.table import FamilyTable

MOST_PARENTS = 20


class Task(NamedTuple):
    child: int
    parents: Parents
    like: Family | None


class Agenda:
    def __init__(self, table: FamilyTable, n: int) -> None:
        self._table, self._most = table, min(MOST_PARENTS, n // 6)
        self._carried: set[Any] = set()

    def tasks(self, proposals: Iterable[Proposal], constraints: Constraints) -> list[Task]:
        allowed = constraints.allowed()
        required = [set(np.flatnonzero(into).tolist()) for into in constraints.required.T]
        work: dict[tuple[int, Parents], Family | None] = {}
        for j, wanted, like in proposals:
            free = {i for i in wanted if allowed[i, j]} - required[j]
            task = Task(
                j, tuple(sorted(free | required[j])), like if like and like.laboured else None
            )
            if task.parents and len(free) <= self._most and self._admit(task):
                work[task[:2]] = task.like or work.get(task[:2])
        return [Task(*key, like) for key, like in work.items()]

    def _admit(self, task: Task) -> bool:
        child, parents, like = task
        scored = self._table.get(child, parents)
        if not like:
            return not scored
        # A larger set may lead only by a luckier fit, so a subset gets that fit too, once.
        carry = child, parents, like.parents, like.cost
        if scored and (len(parents) >= len(like.parents) or carry in self._carried):
            return False
        self._carried.add(carry)
        return True
