"""How far the effect moves over the roles that the open columns could have, and what to ask."""

from collections.abc import Callable, Iterable
from itertools import compress, product
from typing import NamedTuple

from losam.effects.additive import AdditiveModel
from losam.effects.inference import Interval
from losam.effects.roles import Roles

Adjusted = frozenset[int]
EXHAUSTIVE = 8  # open columns up to which every set of them is tried
ESTIMATED = 4  # questions whose two answers are estimated in full; the rest are approximated
REPLIED = 6  # questions for which the page holds the answer to every set of replies


class OpenQuestion(NamedTuple):
    """The effect if the cause cannot have changed a column, and if it can."""

    column: int
    if_before: float
    if_after: float
    supposing: Adjusted  # other open columns that are then taken against the best guess


class Bounds:
    """The estimates under the adjustment sets that the additive model finds most different."""

    def __init__(
        self, roles: Roles, guide: AdditiveModel, estimate: Callable[[Adjusted], Interval]
    ) -> None:
        self._roles, self._guide, self._estimate = roles, guide, estimate
        self.guess = roles.before | roles.guessed_before
        self._estimates = {self.guess: estimate(self.guess)}
        self.best = self._estimates[self.guess]
        extremes = [self._extreme(sign) for sign in (-1, 1)] if roles.open else []
        self._estimate_all(extremes)
        contexts = [self.guess, roles.before, roles.before | roles.open, *extremes]
        self.questions = self._questions(contexts)
        for own in self.questions[:ESTIMATED]:
            context = self.guess ^ own.supposing
            self._estimate_all([context | {own.column}, context - {own.column}])
        self.questions = self._questions(contexts)

    @property
    def range(self) -> tuple[float, float]:
        """The lowest and the highest end of any of the 95% intervals."""
        ends = [end for own in self._estimates.values() for end in (own.low, own.high)]
        for own in self.questions:
            context = self.guess ^ own.supposing
            for adjusted in {context | {own.column}, context - {own.column}} - set(self._estimates):
                effect, error = self._effect(adjusted)
                ends += [effect - 1.96 * error, effect + 1.96 * error]
        return min(ends), max(ends)

    def replies(self) -> list[tuple[tuple[bool, ...], float, float]]:
        """Each set of replies to the first questions (True is before), its effect and its error."""
        columns = [own.column for own in self.questions[:REPLIED]]
        return [
            (before, *self._effect(self.guess - set(columns) | set(compress(columns, before))))
            for before in product([True, False], repeat=len(columns))
        ]

    def _estimate_all(self, sets: Iterable[Adjusted]) -> None:
        for adjusted in sets:
            if adjusted not in self._estimates:
                self._estimates[adjusted] = self._estimate(adjusted)

    def _effect(self, adjusted: Adjusted) -> tuple[float, float]:
        """The effect and its error: those of the nearest estimate, moved as the guide moves."""
        nearest = min(self._estimates, key=lambda other: len(other ^ adjusted))
        (there, its_error), (here, error) = map(self._guide.effect, (nearest, adjusted))
        known = self._estimates[nearest]
        return known.value + here - there, known.error * error / (its_error or 1.0)

    def _extreme(self, sign: int) -> Adjusted:
        """The set whose interval reaches furthest in one direction."""
        fixed, columns = self._roles.before, sorted(self._roles.open)

        def reach(adjusted: Adjusted) -> float:
            effect, error = self._guide.effect(adjusted)
            return sign * effect + 2 * error

        def climbed(here: Adjusted) -> Adjusted:
            while True:
                start = here
                for k in columns:
                    here = max(here, here ^ {k}, key=reach)
                if here == start:
                    return here

        if len(columns) > EXHAUSTIVE:
            return max(map(climbed, (self.guess, fixed, fixed | set(columns))), key=reach)
        choices = product([False, True], repeat=len(columns))
        return max((fixed | set(compress(columns, own)) for own in choices), key=reach)

    def _questions(self, contexts: list[Adjusted]) -> list[OpenQuestion]:
        """The columns whose role moves the effect by more than its error, the furthest first.

        One that does not under the best guess may under other roles, or together with others.
        """
        asked: dict[int, Adjusted] = {}  # each column, and the set in which its role is flipped
        for k in sorted(self._roles.open):
            for context in sorted(contexts, key=lambda own: len((own ^ self.guess) - {k})):
                if self._differ(context, context ^ {k}):
                    for other in sorted(
                        (context ^ self.guess) - {k}
                    ):  # suppose no more than needed
                        if self._differ(nearer := context ^ {other}, nearer ^ {k}):
                            context = nearer
                    asked[k] = context
                    break
        for far in contexts:  # small moves may add up: ask until what is left of the way is short
            here = self.guess ^ ((self.guess ^ far) & set(asked))
            while here != far and self._differ(here, far):
                goal = self._effect(far)[0]
                k = min(sorted(here ^ far), key=lambda k: abs(self._effect(here ^ {k})[0] - goal))
                asked[k], here = self.guess, here ^ {k}
        found = [
            OpenQuestion(
                k, self._effect(own | {k})[0], self._effect(own - {k})[0], (own ^ self.guess) - {k}
            )
            for k, own in asked.items()
        ]
        return sorted(found, key=lambda own: -abs(own.if_before - own.if_after))

    def _differ(self, first: Adjusted, second: Adjusted) -> bool:
        """Whether the effects under two sets are further apart than either's standard error."""
        (one, its_error), (other, error) = self._effect(first), self._effect(second)
        return abs(one - other) > max(its_error, error)
