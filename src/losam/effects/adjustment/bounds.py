"""Bounds on the effect, over the roles that the columns of unknown timing could have."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from losam.base.progress import report_progress, reported_to
from losam.effects.adjustment.linear_surrogate import LinearSurrogate
from losam.effects.adjustment.roles import AdjustmentSet, Roles
from losam.effects.estimators.inference import Interval

MAX_FULLY_ENUMERATED = (  # such columns, up to which every adjustment set is estimated
    4  # open columns up to which every set of them is estimated, if the table is not long
)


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
        sets = [surrogate.furthest(guess, roles.open, sign) for sign in (-1, 1)]
        sets += [roles.before, roles.before | roles.open]
        if len(roles.open) <= MAX_FULLY_ENUMERATED and not is_long:
            for size in range(1, len(roles.open)):
                sets += map(roles.before.union, combinations(sorted(roles.open), size))
        for adjusted in sets:
            self.estimated(adjusted)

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

    def approximated(self, adjusted: AdjustmentSet) -> Interval:
        """Return the nearest other estimate, shifted and scaled as the surrogate is."""
        known = [other for other in self.estimates if other != adjusted]
        nearest = min(known, key=lambda other: len(other ^ adjusted))
        there, other_standard_error = self.surrogate.effect(nearest)
        here, standard_error = self.surrogate.effect(adjusted)
        anchor = self.estimates[nearest]
        value = anchor.value + here - there
        stretch = standard_error / other_standard_error
        low, high = (value + stretch * (end - anchor.value) for end in (anchor.low, anchor.high))
        return Interval(value, stretch * anchor.standard_error, low, high)

    def approximation_error(self) -> float:
        """Return the mean leave-one-out error of an approximated limit, in interval widths."""
        errors = []
        for adjusted, true in self.estimates.items():
            guessed = self.approximated(adjusted)
            apart = max(abs(guessed.low - true.low), abs(guessed.high - true.high))
            errors.append(apart / (max(true.high - true.low, guessed.high - guessed.low) or 1.0))
        return float(np.mean(errors))
