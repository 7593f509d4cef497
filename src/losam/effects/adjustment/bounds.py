"""Bounds on the effect, over the roles that the columns of unknown timing could have."""

from collections.abc import Callable
from functools import cached_property
from itertools import combinations

import numpy as np

from losam.base.progress import report_progress, reported_to
from losam.effects.adjustment.linear_surrogate import LinearSurrogate
from losam.effects.adjustment.roles import AdjustmentSet, Roles
from losam.effects.estimators.inference import Interval

MAX_FULLY_ENUMERATED = 4  # open columns, up to which every set is estimated if the table is short


class Bounds:
    """The estimates under many adjustment sets. Those of a ratio are of its log.

    Beyond a few columns, the sets are the linear surrogate's extremes, and those with all and none.
    """

    def __init__(
        self,
        roles: Roles,
        guess: AdjustmentSet,
        surrogate: LinearSurrogate,
        estimate: Callable[[AdjustmentSet], Interval],
        is_long: bool,
    ) -> None:
        self.roles = roles
        self.guess = guess
        self.surrogate = surrogate
        self.is_long = is_long
        self._estimate = estimate
        self.estimates = {guess: estimate(guess)}
        self.explore(roles.before, roles.open)

    def explore(self, before: AdjustmentSet, open_columns: frozenset[int]) -> None:
        """Estimate under the sets that give the bounds of these roles."""
        start = before | (self.guess & open_columns)
        sets = [self.surrogate.furthest(start, open_columns, sign) for sign in (-1, 1)]
        sets += [before, before | open_columns]
        if len(open_columns) <= MAX_FULLY_ENUMERATED and not self.is_long:
            for size in range(1, len(open_columns)):
                sets += map(before.union, combinations(sorted(open_columns), size))
        for adjusted in sets:
            self.estimated(adjusted)

    def narrowing(self, k: int) -> float:
        """Return how much a reply on column k narrows the surrogate's bounds, on average."""
        free = self.roles.open - {k}
        replies = [
            self._surrogate_width(start, free) for start in (self.guess | {k}, self.guess - {k})
        ]
        return self._whole_width - float(np.mean(replies))

    @cached_property
    def _whole_width(self) -> float:
        return self._surrogate_width(self.guess, self.roles.open)

    def _surrogate_width(self, start: AdjustmentSet, free: frozenset[int]) -> float:
        low, high = (
            self.surrogate.effect(self.surrogate.furthest(start, free, sign)) for sign in (-1, 1)
        )
        return high[0] - low[0] + 2 * (high[1] + low[1])

    @property
    def range(self) -> tuple[float, float]:
        """The lowest and the highest limit of any of the confidence intervals."""
        intervals = self.estimates.values()
        return min(each.low for each in intervals), max(each.high for each in intervals)

    def estimated(self, adjusted: AdjustmentSet) -> Interval:
        """Return the effect under this set, as a run with those roles gives it."""
        if adjusted not in self.estimates:
            report_progress(f"trying other roles: set {len(self.estimates)}")
            with reported_to(None):
                self.estimates[adjusted] = self._estimate(adjusted)
        return self.estimates[adjusted]
