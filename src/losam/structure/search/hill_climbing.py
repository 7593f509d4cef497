"""The search: by turns, pick the best order from the families scored, and score more around it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from losam.base.constraints import Constraints
from losam.numerics.threads import each
from losam.structure import tuning
from losam.structure.local_score.family import Family, LocalScore
from losam.structure.search.cache import FamilyCache
from losam.structure.search.elimination import Elimination
from losam.structure.search.initial import initial_families
from losam.structure.search.neighbourhood import Neighbourhood, Proposal, removals
from losam.structure.search.order_search import best_order
from losam.structure.search.screening import Screen
from losam.structure.search.wider_moves import wider_moves
from losam.structure.search.work_queue import Task, WorkQueue

DAG = list[Family]


class HillClimbSearch:
    def __init__(
        self, local_score: LocalScore, seed: int, constraints: Constraints, thorough: bool = True
    ) -> None:
        """`thorough` adds parents that matter only together, and longer shots at the end."""
        self._local_score, self._screen = local_score, Screen(local_score)
        self._rng = np.random.default_rng(seed)
        self.cache = FamilyCache(local_score)
        self.cache.store(initial_families(local_score, self._screen, constraints))
        self._queue = WorkQueue(self.cache, local_score.n)
        self._elimination = Elimination(local_score.predictors) if thorough else None

    def best_start(self, starts: Sequence[list[int]], constraints: Constraints) -> list[int]:
        """The cheapest order near any of these, once each has had some parents scored."""
        self.score(chain(*(self._joint(order, constraints) for order in starts)), constraints)
        if any(family.warm_startable for family in self.cache.best_dag(starts[0])):
            # Lines are not enough here, so the first start gets its own best graph.
            self.hill_climb(starts[0], constraints.pinned(starts[0]))
        options = self.cache.options()
        near = [best_order(options, order, constraints.before, 0, self._rng) for order in starts]
        return min(near, key=self.cache.score)

    def hill_climb(
        self, order: Sequence[int], constraints: Constraints, each_variable: int = tuning.BUDGET
    ) -> tuple[list[int], DAG]:
        """From `order` to a graph that no proposal improves, and an order of that graph."""
        order, budget = list(order), each_variable * len(order)
        while True:
            order, dag = self.order_search(order, constraints)
            rounds = self._rounds(order, dag, constraints) if budget > 0 else [removals(dag)]
            spent = next(filter(None, (self.score(some, constraints) for some in rounds)), 0)
            if not spent:
                return order, dag
            budget -= spent

    def _rounds(
        self, order: list[int], dag: DAG, constraints: Constraints
    ) -> Iterator[Iterable[Proposal]]:
        """Proposals, the likeliest first. Only the first round with any news is scored."""
        thorough = bool(self._elimination)
        around = Neighbourhood(dag, self.cache, self._screen, constraints, thorough)
        if thorough and max(len(family.parents) for family in dag) > tuning.SMALL_FAMILY:
            yield self._joint(order, constraints)
        yield chain(removals(dag), around, self._joint(order, constraints))
        if thorough and not constraints.fixes_order():
            yield wider_moves(dag, self._screen, constraints)

    def order_search(
        self,
        order: list[int],
        constraints: Constraints,
        last_perturbations: int = tuning.PERTURBATIONS,
    ) -> tuple[list[int], DAG]:
        """The best graph in the table. Its unfinished fits are worked on, and it is chosen anew."""
        free, perturbations = not constraints.fixes_order(), 0
        while True:
            if free:
                order = best_order(
                    self.cache.options(), order, constraints.before, perturbations, self._rng
                )
            dag = self.cache.best_dag(order)
            unfinished = [family for family in dag if family.gain_bound > 0]
            if not unfinished and (perturbations == last_perturbations or not free):
                return order, dag
            self.cache.store(each(self._local_score.continue_training, unfinished))
            perturbations = 0 if unfinished else last_perturbations

    def _joint(self, order: list[int], constraints: Constraints) -> Iterable[Proposal]:
        return self._elimination.proposals(order, constraints) if self._elimination else ()

    def score(self, proposals: Iterable[Proposal], constraints: Constraints) -> int:
        tasks = self._queue.tasks(proposals, constraints)
        self.cache.store(each(self._attempt, tasks))
        return len(tasks)

    def _attempt(self, task: Task) -> Family:
        child, parents, warm_start = task
        family = (
            self.cache.get(child, parents) or self._local_score.initial_fits([child], parents)[0]
        )
        return self._local_score.continue_training(family, warm_start)
