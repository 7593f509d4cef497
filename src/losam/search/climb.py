"""The search: by turns, pick the best order from the families scored, and score more around it."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from losam.numerics.arrays import Floats, Ints
from losam.numerics.threads import each
from losam.search.constraints import Constraints
from losam.search.families import Family, Parents, Scorer
from losam.search.orders import best_order
from losam.search.proposals import Neighbourhood, Proposal, adjacency_of, removals
from losam.search.screening import Screen

PAIR_SIGNAL = 2.5  # needed to score one variable as another's only parent
KICKS = 60
MOST_PARENTS = 20
BUDGET = 100  # proposals for each variable in one climb; past it, edges are only removed


class Search:
    def __init__(self, X: Floats, seed: int, constraints: Constraints) -> None:
        self._scorer = Scorer(X, seed)
        self._screen = Screen(self._scorer)
        self._rng = np.random.default_rng(seed)
        self._required = [set(np.flatnonzero(into).tolist()) for into in constraints.required.T]
        self._carried: set[Any] = set()
        self._table: list[dict[Parents, Family]] = [{} for _ in self._required]
        least = each(
            lambda j: self._scorer.smooth([j], tuple(sorted(self._required[j])))[0],
            range(X.shape[1]),
        )
        self._store(least)

        single = np.array(each(self._screen.signals, least)).T > PAIR_SIGNAL
        single &= constraints.allowed() & ~constraints.required.any(axis=0)
        for families in each(
            lambda i: self._scorer.smooth(np.flatnonzero(single[i]).tolist(), (i,)),
            np.flatnonzero(single.any(axis=1)).tolist(),
        ):
            self._store(families)

    def climb(self, order: Sequence[int], constraints: Constraints) -> tuple[list[int], Ints]:
        """From `order` to a graph that no proposal improves, and an order of that graph."""
        order, allowed = list(order), constraints.allowed()
        budget = BUDGET * len(order)
        while True:
            order, graph = self._settle(order, constraints)
            proposals: Iterable[Proposal] = removals(graph)
            if budget > 0:
                each(self._screen.signals, graph)
                nearby = Neighbourhood(graph, self._table, self._screen, allowed)
                proposals = chain(proposals, nearby)
            work = self._new_work(proposals, constraints)
            if not work:
                return order, adjacency_of(graph)
            self._store(each(self._attempt, work.items()))
            budget -= len(work)

    def _settle(self, order: list[int], constraints: Constraints) -> tuple[list[int], list[Family]]:
        """The best graph in the table, with effort spent only on families that might be in it.

        Unfinished fits compete at the cost that they hope to reach. Those chosen are worked on, and
        the choice is made again, until all that are chosen are finished.
        """
        free = 2 * constraints.before.sum() < len(order) * (len(order) - 1)
        kicks = 0
        while True:
            options = [[(f.cost - f.hope, p) for p, f in row.items()] for row in self._table]
            if free:
                order = best_order(options, order, constraints.before, kicks, self._rng)
            place = np.argsort(order).tolist()
            graph = [
                self._table[j][min(o for o in row if all(place[i] < place[j] for i in o[1]))[1]]
                for j, row in enumerate(options)
            ]
            unfinished = [family for family in graph if family.hope > 0]
            if not unfinished and (kicks or not free):
                return order, graph
            self._store(each(self._scorer.improve, unfinished))
            kicks = 0 if unfinished else KICKS

    def _new_work(
        self, proposals: Iterable[Proposal], constraints: Constraints
    ) -> dict[tuple[int, Parents], Family | None]:
        allowed, most = constraints.allowed(), min(MOST_PARENTS, self._scorer.n // 6)
        work: dict[tuple[int, Parents], Family | None] = {}
        for j, wanted, like in proposals:
            free = {i for i in wanted if allowed[i, j]} - self._required[j]
            parents = tuple(sorted(free | self._required[j]))
            if not parents or len(free) > most:
                continue
            if like and like.basis is not None:
                like = None  # no pursuit worth starting from
            if parents in self._table[j]:
                # A larger set may lead only by a luckier fit, so a subset gets that fit too, once.
                if not like or len(parents) >= len(like.parents):
                    continue
                if (j, parents, like.parents, like.cost) in self._carried:
                    continue
            if like:
                self._carried.add((j, parents, like.parents, like.cost))
            work[j, parents] = like or work.get((j, parents))
        return work

    def _attempt(self, item: tuple[tuple[int, Parents], Family | None]) -> Family:
        (j, parents), like = item
        family = self._table[j].get(parents) or self._scorer.smooth([j], parents)[0]
        return self._scorer.improve(family, like)

    def _store(self, families: Iterable[Family]) -> None:
        for family in families:
            self._table[family.child][family.parents] = family
