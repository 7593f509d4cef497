"""Whether the data plainly show one column to be the cause of another, with no graph searched.

Under additive noise, the residual is independent of the cause in the true direction alone
(Hoyer et al., NeurIPS 2008).
"""

import numpy as np

from losam.base.arrays import Floats
from losam.effects.nuisance.features import Features
from losam.numerics.smooth_test import FREEDOM, rank_polynomials, smooth_statistics

ROWS = 1500
MANY_VALUES = 20  # with fewer, noise cannot be simply added on
MODIFIERS = 8
FITS, FAILS = 2.0, 7.0  # times its mean, the statistic of a direction that fits, and that fails


def plainly_causes(cause: Floats, effect: Floats, given: Floats, seed: int) -> bool:
    """Whether noise is independent that way and far from it the other way.

    `given` holds (n, k) features to condition on. The first few may modify the effect.
    """
    rows = np.random.default_rng(seed).permutation(np.flatnonzero(~np.isnan(cause + effect)))[:ROWS]
    x, y, given = cause[rows], effect[rows], given[rows]
    if len(rows) < 4 * given.shape[1] or min(len(np.unique(x)), len(np.unique(y))) < MANY_VALUES:
        return False

    def dependence(source: Floats, target: Floats) -> float:
        own = Features.of(source)
        design = np.hstack([given, own.lines, own.curves, own.lines[:, :1] * given[:, :MODIFIERS]])
        ranks = rank_polynomials(np.array([_left(target, design), source, _left(source, given)]))
        return float(smooth_statistics(ranks[:1], ranks[1:]).max()) / FREEDOM

    return dependence(y, x) > FAILS and dependence(x, y) < FITS


def _left(y: Floats, design: Floats) -> Floats:
    """The residual of a regression with a constant and a faint ridge."""
    design, y = design - design.mean(axis=0), y - y.mean()
    ridge = 1e-3 * np.eye(design.shape[1])
    return y - design @ np.linalg.solve(design.T @ design + ridge, design.T @ y)
