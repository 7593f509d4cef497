"""The answers to NHTS's questions: from our kernels, or from the libraries of the original."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from functools import cache, lru_cache

import numpy as np

from losam.base.arrays import Floats, rows
from losam.base.messages import optional
from losam.methods.losam.parts import LIBRARIES, Parts, resolve_parts
from losam.numerics.conditional_kci import ConditionalKCI
from losam.numerics.hsic import pairwise_p_values
from losam.numerics.ridge import polynomial_residuals

ALPHA = 0.05  # the original's level for dependence
SEPARATION_ALPHA = 0.5  # the original's p-value above which a pair counts as separated
NEGLIGIBLE_BITS = 0.05  # less mutual information counts as none, as in the original
DEGREE = 8  # of the polynomial kernel
RIDGE = 0.1


class _Evidence(ABC):
    """The regressions and tests on one table, each computed once."""

    def __init__(self, X: Floats, parts: Parts) -> None:
        self._x = rows(X)
        self._parts = parts
        self.variables = range(len(self._x))
        p = pairwise_p_values(self._x)
        self.dependents = [
            {j for j in self.variables if j != i and p[i, j] < ALPHA} for i in self.variables
        ]
        self._embedded = lru_cache(1)(lambda i: parts.embed(self._x[i]))
        self._p_values = cache(self._residual_p_value)
        self._conditional_p_values = cache(self._conditional_p_value)
        self._costs = cache(self._cost)

    def leaves_independent(self, i: int, j: int, on: Iterable[int]) -> bool:
        return self._p_values(i, j, tuple(sorted(on))) > ALPHA

    def separates(self, i: int, j: int, k: int) -> bool:
        return self._conditional_p_values(min(j, k), max(j, k), i) > SEPARATION_ALPHA

    def cost(self, j: int, on: Iterable[int]) -> float:
        return self._costs(j, tuple(sorted(on)))

    def _residual_p_value(self, i: int, j: int, on: tuple[int, ...]) -> float:
        return self._parts.p_value(self._embedded(i), self._parts.embed(self._residual(j, on)))

    def _cost(self, j: int, on: tuple[int, ...]) -> float:
        residual = self._residual(j, on)
        bits = [max(0, self._parts.mutual_information(self._x[f], residual)) for f in on]
        return 0.0 if max(bits) < NEGLIGIBLE_BITS else float(np.mean(bits))

    @abstractmethod
    def _residual(self, j: int, on: tuple[int, ...]) -> Floats:
        """The in-sample residual of x_j under polynomial kernel ridge regression."""

    @abstractmethod
    def _conditional_p_value(self, j: int, k: int, given: int) -> float:
        """The p-value of the conditional KCI test."""


class CompiledEvidence(_Evidence):
    """NHTS's tests on our kernels. One factorisation serves every response."""

    def __init__(self, X: Floats, seed: int) -> None:
        super().__init__(X, resolve_parts(seed))
        x = self._x
        self._residuals = cache(
            lambda on: rows(polynomial_residuals(x[list(on)], X, DEGREE, RIDGE))
        )
        self._given = lru_cache(1)(lambda i: ConditionalKCI(x, [i]))

    def _residual(self, j: int, on: tuple[int, ...]) -> Floats:
        return self._residuals(on)[j]

    def _conditional_p_value(self, j: int, k: int, given: int) -> float:
        return self._given(given).p_value(j, k)


class LibraryEvidence(_Evidence):
    """NHTS's tests on scikit-learn, causal-learn and npeet. Only marginal HSIC is ours."""

    def __init__(self, X: Floats, seed: int) -> None:
        kernel_ridge = optional("sklearn.kernel_ridge").KernelRidge(
            kernel="poly", degree=DEGREE, alpha=RIDGE, coef0=1
        )
        parts = resolve_parts(seed, **(LIBRARIES | {"regressor": kernel_ridge}))
        super().__init__(X, parts)
        x = self._x
        self._residuals = cache(lambda j, on: parts.residual(x[list(on)], x[j]))

    def _residual(self, j: int, on: tuple[int, ...]) -> Floats:
        return self._residuals(j, on)

    def _conditional_p_value(self, j: int, k: int, given: int) -> float:
        test = optional("causallearn.utils.KCI.KCI").KCI_CInd()
        return float(test.compute_pvalue(*(self._x[v][:, None] for v in (j, k, given)))[0])
