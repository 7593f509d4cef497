"""Which variables a family's residual still depends on, found without fitting anything."""

from typing import Any

import numpy as np

from losam.base.arrays import Floats
from losam.numerics.contingency import bin_bits, dependence
from losam.numerics.threads import each
from losam.structure import tuning
from losam.structure.local_score.family import Family, LocalScore, excess_width


class Screen:
    """Signals are roughly in standard deviations above what independence would give.

    On a wide table they are lowered, so that chance gives each variable no more candidates.
    """

    def __init__(self, local_score: LocalScore) -> None:
        self._local_score = local_score
        d = len(local_score.predictors)
        self._bits = np.array([bin_bits(x) for x in local_score.responses])
        self._predictors = local_score.predictors.astype(np.float32)
        self.correlation: Floats = local_score.predictors @ local_score.predictors.T / local_score.n
        self._allowance = tuning.WIDTH_ALLOWANCE * excess_width(d)
        self._seen: dict[Any, tuple[Any, Floats]] = {}
        self._last: list[Family | None] = [None] * d  # the DAG that the next two are of
        self._residual_bits = self._bits.copy()
        self._between = np.zeros((d, d), np.float32)

    def signals(self, family: Family) -> Floats:
        """Return the strength of the residual's dependence on each variable."""
        return self._look(family)[1]

    def dag_signals(self, dag: list[Family]) -> Floats:
        """[j, c]: of j's residual against c or against c's residual, whichever is stronger."""
        changed = [
            family for family, last in zip(dag, self._last, strict=True) if family is not last
        ]
        for family, (bits, _) in zip(changed, each(self._look, changed), strict=True):
            self._residual_bits[family.child] = bits
            self._last[family.child] = family
        for j in (family.child for family in changed):
            signals = dependence(self._residual_bits[j], self._residual_bits) - self._allowance
            self._between[j] = self._between[:, j] = signals
        return np.maximum(list(map(self.signals, dag)), self._between)

    def _look(self, family: Family) -> tuple[Any, Floats]:
        key = family.child, family.parents, family.score
        if key not in self._seen:
            residual = self._local_score.residual(family)
            bits = bin_bits(residual)
            # A grid misses a variable that is nearly a line in the parents; partial correlation
            # does not. Its chi-square of 9 is set level with three SDs.
            partial = self._partial_chi_square(residual, list(family.parents)) / 3
            signals = np.maximum(dependence(bits, self._bits), partial) - self._allowance
            self._seen[key] = bits, signals.astype(np.float32)
        return self._seen[key]

    def _partial_chi_square(self, residual: Floats, parents: list[int]) -> Floats:
        n = self._local_score.n
        with_parents = self.correlation[parents]
        covariance = self._predictors @ residual.astype(np.float32) / (n * (residual.std() or 1.0))
        among = with_parents[:, parents] + 1e-10 * np.eye(len(parents))
        slopes = np.linalg.inv(among) @ with_parents
        unexplained = np.maximum(1 - np.sum(slopes * with_parents, axis=0), 1e-9)
        return n * (covariance - covariance[parents] @ slopes) ** 2 / unexplained


def strongest(signals: Floats, least: float, count: int) -> list[int]:
    """Return up to `count` variables whose signals are over `least`, the strongest first."""
    over = np.flatnonzero(signals > least)
    return over[np.argsort(-signals[over], kind="stable")[:count]].tolist()
