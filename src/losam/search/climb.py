"""The search: by turns, pick the best order from the families scored, and score more around it."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from losam.numerics.threads import each
from losam.search.agenda import Agenda, Task
from losam.search.constraints import Constraints
from losam.search.family import Family, Scorer
from losam.search.orders import best_order
from losam.search.proposals import Neighbourhood, removals
from losam.search.screening import Screen
from losam.search.starts import first_families
from losam.search.table import FamilyTable

KICKS = 60
BUDGET = 100  # proposals for each variable in one climb; past it, edges are only removed

Graph = list[Family]


class Search:
    def __init__(self, scorer: Scorer, seed: int, constraints: Constraints) -> None:
        self._scorer, self._screen = scorer, Screen(scorer)
        self._rng = np.random.default_rng(seed)
        self._table = FamilyTable(len(scorer.predictors))
        self._table.store(first_families(scorer, self._screen, constraints))
        self._agenda = Agenda(self._table, scorer.n)

    def climb(self, order: Sequence[int], constraints: Constraints) -> tuple[list[int], Graph]:
        """From `order` to a graph that no proposal improves, and an order of that graph."""
        order, budget = list(order), BUDGET * len(order)
        while True:
            order, graph = self._settle(order, constraints)
            nearby = (
                Neighbourhood(graph, self._table, self._screen, constraints) if budget > 0 else ()
            )
            tasks = self._agenda.tasks(chain(removals(graph), nearby), constraints)
            if not tasks:
                return order, graph
            self._table.store(each(self._attempt, tasks))
            budget -= len(tasks)

    def _settle(self, order: list[int], constraints: Constraints) -> tuple[list[int], Graph]:
        """The best graph in the table. Its unfinished fits are worked on, and it is chosen anew."""
        free, kicks = not constraints.fixes_order(), 0
        while True:
            if free:
                order = best_order(
                    self._table.options(), order, constraints.before, kicks, self._rng
                )
            graph = self._table.cheapest(order)
            unfinished = [family for family in graph if family.hope > 0]
            if not unfinished and (kicks or not free):
                return order, graph
            self._table.store(each(self._scorer.improve, unfinished))
            kicks = 0 if unfinished else KICKS

    def _attempt(self, task: Task) -> Family:
        child, parents, like = task
        family = self._table.get(child, parents) or self._scorer.sketch([child], parents)[0]
        return self._scorer.improve(family, like)
