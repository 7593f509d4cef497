"""Evidence derived from the true model and no data, to test LoSAM's logic apart from statistics.

Each variable is a linear combination of atoms: the noises, and one opaque term for each nonlinear
mechanism. Two combinations are independent when no noise enters both. That is exact for generic
mechanisms and non-Gaussian noise, which the paper assumes.
"""

import numpy as np

from losam.base.graphs import ancestry


class Oracle:
    def __init__(self, adjacency, linear, rng):
        d = len(adjacency)
        self.variables = range(d)
        self.parents = [set(np.flatnonzero(into).tolist()) for into in adjacency.T]
        above = ancestry(adjacency)
        self.noises = np.vstack([np.eye(d, dtype=bool), above.T])  # [atom, noise that enters it]
        self.x = np.zeros((d, 2 * d))  # [variable, atom]: d noises, then d nonlinear terms
        for j in np.argsort(above.sum(axis=0), kind="stable"):
            self.x[j, j] = 1
            if linear[j]:
                self.x[j] += (adjacency[:, j] * rng.uniform(0.5, 1.5, d)) @ self.x
            elif self.parents[j]:
                self.x[j, d + j] = 1
        support = np.array([self._support(x) for x in self.x])
        shared = (support @ support.T) & ~np.eye(d, dtype=bool)
        self.dependents = [set(np.flatnonzero(row).tolist()) for row in shared]

    def explains(self, i, j):
        return self._leaves_independent(j, {i})

    def still_explains(self, j, k, beside):
        return self._leaves_independent(k, {j, beside})

    def misfit(self, i, j):
        raise AssertionError("with exact tests, the fallback root is never needed")

    def dependence(self, e):
        return float(not self._leaves_independent(e.x, set(e.on)))

    def descends_linearly(self, e, sources):
        own = self._residual(e)
        return any(
            self._line_fits([other], own) and not self._line_fits([own], other)
            for other in map(self._residual, sources)
        )

    def prepare_pairs(self, pairs):
        """Nothing is fitted."""

    prepare_round = prepare_pairs

    def _support(self, combination):
        return self.noises[np.abs(combination) > 1e-9].any(axis=0)

    def _without_functions_of(self, on, combination):
        known = [False] * len(self.x) + [parents <= on for parents in self.parents]
        return np.where(known, 0, combination)

    def _leaves_independent(self, y, on):
        *predictors, response = (self._without_functions_of(on, self.x[k]) for k in (*on, y))
        return self._line_fits(predictors, response, self.x[list(on)])

    def _line_fits(self, predictors, response, originals=None):
        """Can multiples of the predictors cancel every atom that shares a noise with them?"""
        inside = self._support(np.abs(predictors if originals is None else originals).sum(axis=0))
        touching = self.noises[:, inside].any(axis=1)
        A, b = np.transpose(predictors)[touching], response[touching]
        return bool(np.allclose(A @ np.linalg.lstsq(A, b)[0], b))

    def _residual(self, e):
        """The sorted variables hold all their own ancestors, so they determine their noises."""
        outside = np.delete(self.noises, e.on, axis=1).any(axis=1)
        return self.x[e.x] * outside
