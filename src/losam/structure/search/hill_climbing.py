"""Hill climbing: by turns, find the best order among the families scored, and score more nearby."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from losam.base.constraints import Constraints
from losam.base.progress import report_progress
from losam.numerics.threads import each
from losam.structure import tuning
from losam.structure.local_score.family import Family, LocalScore
from losam.structure.search.cache import FamilyCache
from losam.structure.search.elimination import Elimination
from losam.structure.search.initial import least_families, single_parents
from losam.structure.search.linear_optimum import LinearOptimum
from losam.structure.search.neighbourhood import (
    Neighbourhood,
    Proposal,
    edges_of,
    removals,
    reversals,
)
from losam.structure.search.order_search import MIN_GAIN, after_reversals, best_order
from losam.structure.search.screening import Screen
from losam.structure.search.wider_moves import wider_moves
from losam.structure.search.work_queue import Task, WorkQueue

FITS_AN_EDGE = 10  # that a climb usually takes, for telling how far it is
DAG = list[Family]  # one for each variable


class HillClimbSearch:
    """One table's search. Its cache of families is kept from one climb to the next."""

    def __init__(
        self, local_score: LocalScore, seed: int, constraints: Constraints, pairs: bool = True
    ) -> None:
        """With `pairs`, it starts by scoring the likely lone parents of every variable."""
        self._local_score = local_score
        self._screen = Screen(local_score)
        self._rng = np.random.default_rng(seed)
        self.cache = FamilyCache(local_score)
        self.cache.store(least := least_families(local_score, constraints))
        if pairs:
            self.cache.store(single_parents(local_score, least, self._screen, constraints))
        self._queue = WorkQueue(self.cache, local_score.n)
        self._linear = LinearOptimum(self._screen.correlation, local_score.n)
        self._elimination = Elimination(self._screen.correlation, local_score.n)

    def best_start(self, starts: Sequence[list[int]], constraints: Constraints) -> list[int]:
        """The best order near any of these, once each has had its linear parents scored."""
        for order in starts:
            self.score(self._elimination.proposals(order, None, constraints), constraints)
        options = self.cache.options()
        near = [best_order(options, order, constraints.before, 0, self._rng) for order in starts]
        return min(near, key=self.cache.score)

    def hill_climb(
        self, order: Sequence[int], constraints: Constraints, budget: int = tuning.BUDGET
    ) -> tuple[list[int], DAG]:
        """Climb from `order` to a DAG that no proposal improves, and an order of that DAG.

        After `budget` proposals for each variable, edges are only removed or reversed. So neither
        move improves the result, and an edge's score differences can be read from the cache.
        """
        order = list(order)
        d = len(order)
        total = 0  # families fitted in this climb
        new = d  # and in its last step
        last_score = np.inf
        settled = order, DAG()
        while True:
            # Few new families can change little, so they get few perturbations.
            perturbations = tuning.PERTURBATIONS * (min(new, d) or d)
            order, dag = self._order_search(order, constraints, perturbations)
            if not new and self.cache.score(order) > last_score - MIN_GAIN:
                order, dag = settled
                edges = edges_of(dag)
                turned = after_reversals(self.cache.options(), order, constraints.before, edges)
                if self.cache.score(turned) > last_score - MIN_GAIN:
                    return settled
                order, dag = self._order_search(turned, constraints, 0)
            _report(dag, total, budget)
            last_score = self.cache.score(order)
            settled = order, dag
            within_budget = total < budget * d
            rounds = self._rounds(order, dag, constraints) if within_budget else ()
            last_round = chain(removals(dag), reversals(dag, constraints))
            new = self._step(chain(rounds, [last_round]), constraints, d)
            total += new

    def score(self, proposals: Iterable[Proposal], constraints: Constraints) -> int:
        """Fit and cache those that are allowed and new. Returns their number."""
        tasks = self._queue.tasks(proposals, constraints)
        self.cache.store(each(self._attempt, tasks))
        return len(tasks)

    def _step(self, rounds: Iterable[Iterable[Proposal]], constraints: Constraints, d: int) -> int:
        """Score rounds of proposals until enough are new. Returns how many were."""
        # A step costs as much as the table is wide, so on a wide one it must earn that.
        enough = d * tuning.STEP_SIZE if d > tuning.NARROW else 0
        new = 0
        for proposals in rounds:
            new += self.score(proposals, constraints)
            if new > enough:
                break
        return new

    def _rounds(
        self, order: list[int], dag: DAG, constraints: Constraints
    ) -> Iterator[Iterable[Proposal]]:
        """Proposals, the likeliest first. A step ends after a round with enough news."""
        if max(len(family.parents) for family in dag) > tuning.SMALL_FAMILY:
            yield self._elimination.proposals(order, dag, constraints)
        around = Neighbourhood(dag, self.cache, self._screen, constraints, self._local_score.n)
        yield chain(removals(dag), around.additions())
        yield chain(around.exchanges(), self._elimination.proposals(order, dag, constraints))
        if not constraints.fixes_order():
            linear = [self._local_score.is_linear(family) for family in dag if family.parents]
            if 2 * sum(linear) >= len(linear):
                yield self._linear.proposals(order, dag, constraints, self._rng)
            yield wider_moves(dag, self._screen, constraints)

    def _order_search(
        self, order: list[int], constraints: Constraints, perturbations: int
    ) -> tuple[list[int], DAG]:
        """The best DAG in the cache. Its fits are trained on, and it is chosen anew each time."""
        free = not constraints.fixes_order()
        while True:
            if free:
                options = self.cache.options()
                order = best_order(options, order, constraints.before, perturbations, self._rng)
            dag = self.cache.best_dag(order)
            untrained = [family for family in dag if family.gain_bound > 0]
            if not untrained:
                return order, dag
            self.cache.store(each(self._local_score.continue_training, untrained))
            perturbations = 0

    def _attempt(self, task: Task) -> Family:
        child, parents, warm_start = task
        local_score = self._local_score
        family = self.cache.get(child, parents)
        if not family:
            (family,) = local_score.initial_fits(
                [child], parents, self.cache.nearest(child, parents)
            )
        return local_score.trained_if_promising(family, warm_start)


def _report(dag: DAG, fitted: int, budget: int) -> None:
    """Report how far a climb is, after so many families were fitted."""
    edges = sum(len(family.parents) for family in dag)
    expected = min(FITS_AN_EDGE * edges + len(dag), 2 * budget * len(dag))
    report_progress(f"searching, {edges:,} edges", fitted / max(expected, 1.2 * fitted))
