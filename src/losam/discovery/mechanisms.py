"""How each variable depends on its causes in a given graph: residuals, strengths and curves."""

from dataclasses import dataclass

import numpy as np

from losam.likelihood.additive import AdditiveScorer
from losam.numerics.arrays import Floats, Ints
from losam.numerics.threads import each
from losam.search.family import Family

MOST_ROWS = 5000  # describing a graph needs no more; finding it uses every row
POINTS, GRID, BACKGROUND = 500, 50, 100


@dataclass(frozen=True)
class Edge:
    cause: int
    effect: int
    strength: float  # share of the variance left by the effect's other causes that this explains
    linear: bool
    curve: Floats  # (2, points), in the table's units: the fit, averaged over the other causes
    points: Floats  # (2, points): the data, with the other causes' part taken out


class Mechanisms:
    def __init__(self, values: Floats, adjacency: Ints, seed: int) -> None:
        rows = np.random.default_rng(seed).permutation(len(values))[:MOST_ROWS]
        # Each column's extremes stay in, so that a rare value cannot leave a constant behind.
        extremes = np.setdiff1d([values.argmin(axis=0), values.argmax(axis=0)], rows)
        self._values = values[np.r_[rows, extremes]]
        self._scorer = AdditiveScorer(self._values, seed)
        parents = [tuple(np.flatnonzero(into).tolist()) for into in adjacency.T]
        families = each(lambda j: self._scorer.fit(j, parents[j]), range(len(parents)))
        self.columns = self._scorer.predictors  # standardised, in shuffled rows
        self.residuals = np.array(each(self._scorer.residual, families))
        pairs = [(i, family) for family in families for i in family.parents]
        self.edges = each(lambda pair: self._edge(*pair), pairs)

    def _edge(self, cause: int, family: Family) -> Edge:
        effect, residual = family.child, self.residuals[family.child]
        others = tuple(parent for parent in family.parents if parent != cause)
        without = self._scorer.residual(self._scorer.fit(effect, others))
        strength = max(0.0, 1 - residual.var() / without.var())

        x, y = self._values[:, cause], self._values[:, effect]
        ranked = np.argsort(x, kind="stable")
        low, high = np.quantile(x, [0.002, 0.998])
        even = np.searchsorted(x[ranked], np.linspace(low, high, GRID)).clip(max=len(x) - 1)
        grid = ranked[np.unique(np.r_[even, np.linspace(0, len(x) - 1, GRID)[1:-1].astype(int)])]
        background = np.arange(min(BACKGROUND, len(x)) if others else 1)
        picks = np.tile(background, (len(family.parents), len(grid)))
        picks[family.parents.index(cause)] = np.repeat(grid, len(background))
        surface = self._scorer.predict(family, picks).reshape(len(grid), -1)
        fitted = surface.mean(axis=1)

        shown = np.interp(x[:POINTS], x[grid], fitted) + residual[:POINTS]
        shown = y.mean() + y.std() * shown if others else y[:POINTS]
        curve = np.array([x[grid], y.mean() + y.std() * fitted])
        linear = not (family.laboured or family.fit.bumps) or _is_straight(x[grid], surface)
        return Edge(cause, effect, float(strength), linear, curve, np.array([x[:POINTS], shown]))


def _is_straight(x: Floats, surface: Floats) -> bool:
    """Does one slope give 97% of this cause's effect, whatever the other causes are?"""
    x, surface = x - x.mean(), surface - surface.mean(axis=0)
    slope = x @ surface.mean(axis=1) / (x @ x or 1.0)
    return bool(np.sum((surface - slope * x[:, None]) ** 2) <= 0.03 * np.sum(surface**2))
