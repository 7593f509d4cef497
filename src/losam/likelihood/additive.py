"""The additive score: n x the entropy of a variable's residuals, plus a penalty."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from losam.likelihood.effort import FIRST_HOPE, FREEDOM_PRICE, Effort, translation
from losam.numerics.arrays import Floats, private_stream, rows, standardise
from losam.numerics.entropy import dequantise, entropy
from losam.numerics.pursuit import as_inputs
from losam.numerics.smoothers import design, leave_one_out, warp
from losam.search.family import Family, Parents

SINGLE_BASES = (6, 14, 36)  # bumps tried for a lone parent
ADDITIVE_BASES = (8,)  # and for each of several


class Fits(NamedTuple):
    bumps: int  # for each parent, in the best smoother; 0 is a straight line
    straight: float  # the cost of that line
    effort: Effort = Effort()


class AdditiveScorer:
    def __init__(self, X: Floats, seed: int) -> None:
        self.n = len(X)
        self._seed = seed
        # Rounded to float32, so that a change of units leaves not even a difference in rounding.
        self.predictors = rows(standardise(X).astype(np.float32))
        # Jitter that could equal a user's own noise matters only in a rounded column. One with a
        # chance tie or two takes the plain stream, on which this score's stored results rest.
        plain, private = np.random.default_rng(seed), private_stream(seed)
        rounded = [len(np.unique(x)) < 0.98 * self.n for x in self.predictors]
        self.responses = np.array(
            [
                dequantise(x, private if r else plain)
                for x, r in zip(self.predictors, rounded, strict=True)
            ]
        )
        self._warped = np.array([warp(x) for x in self.predictors])

    def sketch(self, children: Sequence[int], parents: Parents) -> list[Family]:
        """The best linear or additive fit of several variables on the same parents."""
        Y = self.responses[list(children)]
        sizes = list(self._basis_sizes(len(parents)))
        costs = np.array([self._cost(parents, *self._smoothed(Y, parents, k)) for k in sizes])
        hopes = FIRST_HOPE * (costs[0] - costs.min(axis=0))
        return [
            Family(child, parents, cost.min(), hope, fit=Fits(sizes[cost.argmin()], cost[0]))
            for child, cost, hope in zip(children, costs.T, hopes, strict=True)
        ]

    def improve(self, family: Family, like: Family | None = None) -> Family:
        child, parents, effort = family.child, family.parents, family.fit.effort
        inputs, y = self._inputs(parents), self.responses[child]
        if like:
            old_from_new = translation(self._inputs(like.parents), inputs)
            pursuit = like.fit.effort.pursuit.mapped(inputs, y, old_from_new)
        else:
            rng = np.random.default_rng([self._seed, effort.instalments, child, *parents])
            pursuit = effort.grown(inputs, y, rng)
        pursuit = pursuit.trained(inputs, y, effort.steps)
        cost = float(self._cost(parents, *pursuit.leave_one_out(inputs, y)))
        hope = effort.hope(cost, family.cost, family.fit.straight, self.n)
        fits = family.fit._replace(effort=effort.after(pursuit, cost))
        family = replace(family, hope=hope, fit=fits)
        return replace(family, cost=cost, laboured=True) if cost < family.cost else family

    def comparable(self, families: Sequence[Family]) -> list[float]:
        return [family.cost for family in families]

    def residual(self, family: Family) -> Floats:
        y = self.responses[family.child]
        if family.laboured:
            return y - family.fit.effort.pursuit.predict(self._inputs(family.parents))
        return self._smoothed(y[None], family.parents, family.fit.bumps)[0][0]

    def _basis_sizes(self, q: int) -> Iterator[int]:
        yield 0
        for size in SINGLE_BASES if q == 1 else ADDITIVE_BASES:
            if 0 < q * size <= self.n / 3:
                yield size

    def _inputs(self, parents: Parents) -> Any:
        return as_inputs(self.predictors[list(parents)])

    def _smoothed(self, Y: Floats, parents: Parents, size: int) -> tuple[Floats, float]:
        which = list(parents)
        return leave_one_out(
            design(self.predictors[which], self._warped[which], size), len(which), Y
        )

    def _cost(self, parents: Parents, residuals: Floats, freedom: float) -> Floats:
        penalty = len(parents) + FREEDOM_PRICE * freedom
        return self.n * entropy(residuals) + np.log(self.n) * penalty
