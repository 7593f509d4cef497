"""Linear smoothers with exact leave-one-out residuals. One factorisation serves every response."""

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from losam.numerics.arrays import Floats
from losam.numerics.gram import gaussian

RIDGE = 0.03


def warp(x: Floats) -> Floats:
    """Onto [0, 1], halfway between the values and their ranks: knots follow both data and range."""
    ordered = np.sort(x)
    ranks = (np.searchsorted(ordered, x, "left") + np.searchsorted(ordered, x, "right")) / 2
    low, high = np.quantile(x, [0.005, 0.995])
    return (ranks / len(x) + np.clip((x - low) / (high - low or 1.0), 0, 1)) / 2


def bumps(warped: Floats, count: int) -> Floats:
    """An additive basis: `count` evenly spaced Gaussian bumps for each row of `warped`."""
    centres = np.linspace(0, 1, count)[None]
    return np.vstack([gaussian(centres, u[None], (count - 1) ** 2 / 2) for u in warped])


def leave_one_out(predictors: Floats, basis: Floats, Y: Floats) -> tuple[Floats, float]:
    """Residuals of the rows of Y on a free linear part and a ridged basis; and the freedom used."""
    design = np.vstack([np.ones(Y.shape[1]), predictors, basis])
    ridge = np.r_[np.full(1 + len(predictors), 1e-9), np.full(len(basis), RIDGE)]
    whitened = whiten(design, ridge)
    leverage = np.einsum("ka,ka->a", whitened, whitened)
    residuals = Y - (Y @ whitened.T) @ whitened
    return residuals / np.maximum(1 - leverage, 1e-3), float(leverage.sum())


def whiten(design: Floats, ridge: Floats) -> Floats:
    """W such that W'W is the hat matrix of the ridge regression on the rows of `design`."""
    gram = design @ design.T
    gram.flat[:: len(gram) + 1] += ridge
    return dtrtri(dpotrf(gram, lower=True)[0], lower=True)[0] @ design
