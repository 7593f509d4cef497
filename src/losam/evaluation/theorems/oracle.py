"""Evidence derived from the true model and no data, to test a method's logic apart from statistics.

Each variable is a linear combination of atoms: the noises, and one opaque term for each nonlinear
mechanism. Two combinations are independent when no noise enters both. That is exact for generic
mechanisms and non-Gaussian noise. The paper does not assume the first: see `counterexample`.
"""

from collections.abc import Iterable, Sequence

import networkx as nx
import numpy as np

from losam.base.arrays import Bools, Floats, Ints
from losam.base.graphs import ancestry
from losam.methods.losam.evidence import Residual


class Oracle:
    """Exact answers to the questions of LoSAM and NHTS. `linear` marks the linear mechanisms."""

    def __init__(self, adjacency: Ints, linear: Bools, rng: np.random.Generator) -> None:
        d = len(adjacency)
        self.variables = range(d)
        self._graph = nx.DiGraph(adjacency)
        self._parents = [set(np.flatnonzero(into).tolist()) for into in adjacency.T]
        above = ancestry(adjacency)
        self._noises = np.vstack([np.eye(d, dtype=bool), above.T])  # [atom, noise that enters it]
        self._x = np.zeros((d, 2 * d))  # [variable, atom]: d noises, then d nonlinear terms
        for j in np.argsort(above.sum(axis=0), kind="stable"):
            self._x[j, j] = 1
            if linear[j]:
                self._x[j] += (adjacency[:, j] * rng.uniform(0.5, 1.5, d)) @ self._x
            elif self._parents[j]:
                self._x[j, d + j] = 1
            self._x[j] /= np.linalg.norm(self._x[j])  # or weights would grow with the depth
        support = np.array([self._support(x) for x in self._x])
        shared = (support @ support.T) & ~np.eye(d, dtype=bool)
        self.dependents = [set(np.flatnonzero(row).tolist()) for row in shared]

    # LoSAM's questions, as in `losam.methods.losam.evidence`

    def explains(self, i: int, j: int) -> bool:
        return self._is_additive(j, {i})

    def still_explains(self, j: int, k: int, beside: int) -> bool:
        return self._is_additive(k, {j, beside})

    def misfit(self, i: int, j: int) -> float:
        raise AssertionError("with exact tests, the fallback root is never needed")

    def dependence(self, e: Residual) -> float:
        return self.cost(e.x, e.on)

    def descends_linearly(self, e: Residual, sources: Iterable[Residual]) -> bool:
        residual = self._residual(e)
        return any(
            self._line_fits([source], residual) and not self._line_fits([residual], source)
            for source in map(self._residual, sources)
        )

    def prepare_pairs(self, pairs: Iterable[tuple[int, int]]) -> None:
        """Nothing is fitted."""

    def prepare_round(self, residuals: Iterable[Residual]) -> None:
        """Nothing is fitted."""

    # NHTS's questions, as in `losam.methods.baselines.nhts`

    def leaves_independent(self, i: int, j: int, on: Iterable[int]) -> bool:
        return self._is_additive(j, set(on))

    def separates(self, i: int, j: int, k: int) -> bool:
        return bool(nx.is_d_separator(self._graph, j, k, i))

    def cost(self, j: int, on: Iterable[int]) -> float:
        return float(not self._is_additive(j, set(on)))

    # How they are answered

    def _support(self, combination: Floats) -> Bools:
        """The noises that enter it."""
        return np.asarray(self._noises[np.abs(combination) > 1e-9].any(axis=0))

    def _without_functions_of(self, on: set[int], combination: Floats) -> Floats:
        known = [False] * len(self._x) + [parents <= on for parents in self._parents]
        return np.where(known, 0, combination)

    def _is_additive(self, y: int, on: set[int]) -> bool:
        """Is x_y a function of these variables plus something independent of them?"""
        *predictors, response = (self._without_functions_of(on, self._x[k]) for k in (*on, y))
        return self._line_fits(predictors, response, self._x[list(on)])

    def _line_fits(
        self, predictors: Sequence[Floats], response: Floats, originals: Floats | None = None
    ) -> bool:
        """Can multiples of the predictors cancel every atom that shares a noise with them?"""
        inside = self._support(np.abs(predictors if originals is None else originals).sum(axis=0))
        touching = self._noises[:, inside].any(axis=1)
        A = np.transpose(predictors)[touching]
        b = response[touching]
        return bool(np.allclose(A @ np.linalg.lstsq(A, b)[0], b))

    def _residual(self, e: Residual) -> Floats:
        """The sorted variables hold all their own ancestors, so they determine their noises."""
        outside = np.delete(self._noises, e.on, axis=1).any(axis=1)
        return self._x[e.x] * outside
