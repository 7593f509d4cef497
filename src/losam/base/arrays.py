"""Array types, and the scaling that most estimators start with."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def standardise(X: Floats, ddof: int = 0) -> Floats:
    """Columns (or a vector) with mean 0 and variance 1. A constant becomes 0."""
    # A power of two divides exactly, and keeps squares of 1e200 or 1e-200 finite.
    scaled = np.ldexp(X, -np.frexp(np.abs(X).max(axis=0))[1])
    centred = scaled - scaled.mean(axis=0)
    spread = centred.std(axis=0, ddof=ddof)
    return centred / np.where(spread > 0, spread, 1.0)


def rows(X: Floats) -> Floats:
    """One contiguous row for each column of X: the layout that the kernels take."""
    return np.array(X.T, dtype=np.float64, order="C", ndmin=2)


def linear_residual(predictors: Floats, y: Floats) -> Floats:
    """Least-squares residual of y on the rows of `predictors` (q, n), with an intercept."""
    centred = predictors - predictors.mean(axis=1, keepdims=True)
    y = y - y.mean()
    if len(centred) == 1:
        x = centred[0]
        return y - x * (x @ y / (x @ x or 1.0))
    return y - np.linalg.lstsq(centred @ centred.T, centred @ y)[0] @ centred


def private_stream(seed: int, *purpose: int) -> np.random.Generator:
    """Random numbers that cannot equal those of a user's own `default_rng(seed)`, or its spawn."""
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0x10_5A_4D, *purpose)))
