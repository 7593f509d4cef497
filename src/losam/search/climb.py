"""The search: by turns, pick the best order from the families scored, and score more around it."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from losam.numerics.threads import each
from losam.search.agenda import Agenda, Task
from losam.search.constraints import Constraints
from losam.search.elimination import Elimination
from losam.search.family import Family, Scorer
from losam.search.orders import best_order
from losam.search.proposals import SMALL_FAMILY, Neighbourhood, Proposal, removals
from losam.search.reaches import reaches
from losam.search.screening import Screen
from losam.search.starts import first_families
from losam.search.table import FamilyTable

KICKS = 60
BUDGET = 100  # proposals for each variable in one climb; past it, edges are only removed

Graph = list[Family]


class Search:
    def __init__(
        self, scorer: Scorer, seed: int, constraints: Constraints, thorough: bool = True
    ) -> None:
        """`thorough` adds parents that matter only together, and longer shots at the end."""
        self._scorer, self._screen = scorer, Screen(scorer)
        self._rng = np.random.default_rng(seed)
        self.table = FamilyTable(scorer)
        self.table.store(first_families(scorer, self._screen, constraints))
        self._agenda = Agenda(self.table, scorer.n)
        self._elimination = Elimination(scorer.predictors) if thorough else None

    def best_start(self, starts: Sequence[list[int]], constraints: Constraints) -> list[int]:
        """The cheapest order near any of these, once each has had some parents scored."""
        self.score(chain(*(self._joint(order, constraints) for order in starts)), constraints)
        if any(family.laboured for family in self.table.cheapest(starts[0])):
            # Lines are not enough here, so the first start gets its own best graph.
            self.climb(starts[0], constraints.pinned(starts[0]))
        options = self.table.options()
        near = [best_order(options, order, constraints.before, 0, self._rng) for order in starts]
        return min(near, key=self.table.cost)

    def climb(
        self, order: Sequence[int], constraints: Constraints, each_variable: int = BUDGET
    ) -> tuple[list[int], Graph]:
        """From `order` to a graph that no proposal improves, and an order of that graph."""
        order, budget = list(order), each_variable * len(order)
        while True:
            order, graph = self.settle(order, constraints)
            rounds = self._rounds(order, graph, constraints) if budget > 0 else [removals(graph)]
            spent = next(filter(None, (self.score(some, constraints) for some in rounds)), 0)
            if not spent:
                return order, graph
            budget -= spent

    def _rounds(
        self, order: list[int], graph: Graph, constraints: Constraints
    ) -> Iterator[Iterable[Proposal]]:
        """Proposals, the likeliest first. Only the first round with any news is scored."""
        thorough = bool(self._elimination)
        around = Neighbourhood(graph, self.table, self._screen, constraints, thorough)
        if thorough and max(len(family.parents) for family in graph) > SMALL_FAMILY:
            yield self._joint(order, constraints)
        yield chain(removals(graph), around, self._joint(order, constraints))
        if thorough and not constraints.fixes_order():
            yield reaches(graph, self._screen, constraints)

    def settle(
        self, order: list[int], constraints: Constraints, last_kicks: int = KICKS
    ) -> tuple[list[int], Graph]:
        """The best graph in the table. Its unfinished fits are worked on, and it is chosen anew."""
        free, kicks = not constraints.fixes_order(), 0
        while True:
            if free:
                order = best_order(
                    self.table.options(), order, constraints.before, kicks, self._rng
                )
            graph = self.table.cheapest(order)
            unfinished = [family for family in graph if family.hope > 0]
            if not unfinished and (kicks == last_kicks or not free):
                return order, graph
            self.table.store(each(self._scorer.improve, unfinished))
            kicks = 0 if unfinished else last_kicks

    def _joint(self, order: list[int], constraints: Constraints) -> Iterable[Proposal]:
        return self._elimination.proposals(order, constraints) if self._elimination else ()

    def score(self, proposals: Iterable[Proposal], constraints: Constraints) -> int:
        tasks = self._agenda.tasks(proposals, constraints)
        self.table.store(each(self._attempt, tasks))
        return len(tasks)

    def _attempt(self, task: Task) -> Family:
        child, parents, like = task
        family = self.table.get(child, parents) or self._scorer.sketch([child], parents)[0]
        return self._scorer.improve(family, like)
