"""The cost of a variable given its parents: n x the entropy of its residuals, plus a penalty."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from losam.numerics.arrays import Floats, Ints, rows, standardise
from losam.numerics.entropy import dequantise, entropy
from losam.numerics.pursuit import Pursuit, as_inputs
from losam.numerics.smoothers import coefficients, design, leave_one_out, warp

Parents = tuple[int, ...]

FREEDOM_PRICE = 0.15  # of a degree of freedom, where a parent costs 1, in units of log n
SINGLE_BASES = (6, 14, 36)  # bumps tried for a lone parent
ADDITIVE_BASES = (8,)  # and for each of several
UNITS_AT_ONCE, MOST_UNITS, MOST_PARAMETERS = 4, 16, 160
FIRST_STEPS, LATER_STEPS, MOST_EFFORT = 6, 8, 7
FIRST_HOPE = 0.3  # share of its gain over a straight line that a first fit may gain again
NEGLIGIBLE = 0.01  # nats a row


@dataclass(frozen=True)
class Family:
    """A variable, its parents, and the best of the fits tried so far."""

    child: int
    parents: Parents
    cost: float
    hope: float = 0.0  # how much more effort might lower the cost; 0 once it is settled
    pursuit: Pursuit | None = None
    pursuit_cost: float = np.inf
    basis: int | None = 0  # bumps a parent in the best fit (0: linear); None if that is `pursuit`
    effort: int = 0  # instalments of pursuit so far


class Scorer:
    """Fits families of one table. Its methods change nothing, so threads may share it."""

    def __init__(self, X: Floats, seed: int) -> None:
        self.n, self.d = X.shape
        self._seed = seed
        # Rounded to float32, so that a change of units leaves not even a difference in rounding.
        self.predictors = rows(standardise(X).astype(np.float32))
        rng = np.random.default_rng(seed)
        self.responses = np.array([dequantise(x, rng) for x in self.predictors])
        self._warped = np.array([warp(x) for x in self.predictors])

    def smooth(self, children: Sequence[int], parents: Parents) -> list[Family]:
        """The best linear or additive fit of several variables on the same parents."""
        Y = self.responses[list(children)]
        sizes = list(self._basis_sizes(len(parents)))
        costs = np.array([self._cost(parents, *self._smoothed(Y, parents, k)) for k in sizes])
        hopes = FIRST_HOPE * (costs[0] - costs.min(axis=0))
        return [
            Family(child, parents, cost.min(), hope, basis=sizes[cost.argmin()])
            for child, cost, hope in zip(children, costs.T, hopes, strict=True)
        ]

    def improve(self, family: Family, like: Family | None = None) -> Family:
        """One more instalment of projection pursuit, which starts from `like`'s if given."""
        child, parents, before = family.child, family.parents, family.pursuit_cost
        inputs, y = as_inputs(self.predictors[list(parents)]), self.responses[child]
        rng = np.random.default_rng([self._seed, family.effort, child, *parents])
        model = family.pursuit or Pursuit.empty(len(parents))
        if like and like.pursuit:
            model = like.pursuit.mapped(inputs, y, self._translation(like.parents, parents))
        elif len(model.directions) < self._most_units(len(parents)):
            model = model.grown(inputs, y, UNITS_AT_ONCE, rng)
        model = model.trained(inputs, y, LATER_STEPS if family.pursuit else FIRST_STEPS)
        cost = float(self._cost(parents, *model.leave_one_out(inputs, y)))

        if before < np.inf:
            hope = before - cost
        else:
            linear = self._cost(parents, *self._smoothed(y[None], parents, 0))[0]
            hope = FIRST_HOPE * (linear - cost)
        hope -= max(0.0, cost - family.cost)
        if not hope > NEGLIGIBLE * self.n or family.effort + 1 >= MOST_EFFORT:
            hope = 0.0
        family = replace(family, hope=hope, effort=family.effort + 1)
        if cost < before:
            family = replace(family, pursuit=model, pursuit_cost=cost)
        return replace(family, cost=cost, basis=None) if cost < family.cost else family

    def residual(self, family: Family) -> Floats:
        y = self.responses[family.child]
        if family.basis is not None:
            return self._smoothed(y[None], family.parents, family.basis)[0][0]
        assert family.pursuit
        return y - family.pursuit.predict(as_inputs(self.predictors[list(family.parents)]))

    def fit(self, child: int, parents: Parents) -> Family:
        """One family, worked on until it is settled."""
        family = self.smooth([child], parents)[0]
        while parents and (family.hope > 0 or not family.effort):
            family = self.improve(family)
        return family

    def predict(self, family: Family, picks: Ints) -> Floats:
        """The fit at made-up points, in which parent k has its value of row `picks[k, point]`."""
        where = np.array(family.parents)[:, None], picks
        if family.basis is None:
            assert family.pursuit
            return family.pursuit.predict(as_inputs(self.predictors[where]))
        seen = design(self.predictors[where[0][:, 0]], self._warped[where[0][:, 0]], family.basis)
        weights = coefficients(seen, len(picks), self.responses[family.child])
        return weights @ design(self.predictors[where], self._warped[where], family.basis)

    def _basis_sizes(self, q: int) -> Iterator[int]:
        yield 0
        for size in SINGLE_BASES if q == 1 else ADDITIVE_BASES:
            if 0 < q * size <= self.n / 3:
                yield size

    def _most_units(self, q: int) -> float:
        return min(MOST_UNITS, min(self.n / 6, MOST_PARAMETERS) / (q + 2))

    def _smoothed(self, Y: Floats, parents: Parents, size: int) -> tuple[Floats, float]:
        which = list(parents)
        return leave_one_out(
            design(self.predictors[which], self._warped[which], size), len(which), Y
        )

    def _cost(self, parents: Parents, residuals: Floats, freedom: float) -> Floats:
        penalty = len(parents) + FREEDOM_PRICE * freedom
        return self.n * entropy(residuals) + np.log(self.n) * penalty

    def _translation(self, old: Parents, new: Parents) -> Floats:
        """Each old input as the best linear function of the new ones."""
        A, B = (as_inputs(self.predictors[list(p)]).astype(float) for p in (old, new))
        return np.linalg.lstsq(B @ B.T, B @ A.T)[0].T
