"""The effect of a numeric cause, by doubly robust g-estimation (Robins et al., Biometrics 1992).

    y = b(t) . β + t z(x) . γ + g(x) + ε

b is a natural spline, and z are the columns that modify the effect. The estimate is right if
either g or the regression of b(t) on x is.
"""

from collections.abc import Callable

import numpy as np
from scipy.special import chdtrc

from losam.base.arrays import Floats, standardise
from losam.effects.inference import Estimate
from losam.effects.nuisance.smooth import cross_fitted
from losam.effects.sample import Sample

KNOTS = (0.5, 0.25, 0.75, 0.1, 0.9, 0.375, 0.625)  # as quantiles, in the order of their use
SIZES = (1, 2, 5, 9)  # of the splines that compete: a line, and then ever finer curves
LEVEL = 0.02  # of the test for a finer curve: lower gives narrower intervals, and more bias
MODIFIER_Z, MOST_MODIFIERS = 2.5, 8  # a score test's z from which a column modifies the effect
ROWS_A_TERM = 15


def spline_of(t: Floats) -> Callable[[Floats], Floats]:
    """Nested functions that are orthonormal on t: a line, then restricted cubic splines."""
    quartiles = np.quantile(t, [0.25, 0.5, 0.75])

    def eased(values: Floats) -> Floats:
        return np.arcsinh((values - quartiles[1]) / (np.ptp(quartiles) or t.std()))

    distinct = np.unique(eased(t))
    spaced = distinct if len(distinct) < len(t) / 4 and np.ptp(quartiles[:2]) == 0 else eased(t)
    low, high = np.quantile(spaced, [0.01, 0.99])
    knots = np.quantile(spaced, KNOTS)
    share = (high - knots) / (high - low or 1.0)

    def raw(values: Floats) -> Floats:
        x = eased(values)[:, None]
        cubes = [np.maximum(x - at, 0) ** 3 for at in (knots, low, high)]
        curves = cubes[0] - share * cubes[1] - (1 - share) * cubes[2]
        line = (values - t.mean()) / t.std()
        return np.column_stack([np.ones(len(x)), line, curves[:, :3], x, curves[:, 3:]])

    design, kept = raw(t), [0, 1]
    for k in range(2, min(design.shape[1], 1 + len(t) // ROWS_A_TERM + 1)):
        if abs(np.linalg.qr(design[:, [*kept, k]]).R[-1, -1]) > 1e-6 * np.sqrt(len(t)):
            kept.append(k)
    whitening = np.linalg.inv(np.linalg.qr(design[:, kept]).R)[:, 1:] * np.sqrt(len(t))
    return lambda values: raw(values)[:, kept] @ whitening


def dose_response(sample: Sample, doses: Floats) -> Estimate:
    """The mean outcome with the cause set to each of the `doses`."""
    y, n, folds = sample.outcome, len(sample.outcome), sample.folds
    spline = spline_of(sample.cause)
    basis, at_doses = spline(sample.cause), spline(doses)
    expected = cross_fitted(sample.dictionary, basis[:, :1], folds)
    indexed = sample.dictionary.with_index(expected[:, 0])
    rest = np.column_stack([basis[:, 1:], y])
    rest = rest - cross_fitted(indexed, rest, folds)
    surprise, y_left = np.hstack([basis[:, :1] - expected, rest[:, :-1]]), rest[:, -1]

    modifiers = _modifiers(sample, np.column_stack([expected, y - y_left]), surprise, y_left)
    size = _spline_size(surprise, surprise[:, :1] * modifiers, y_left, sample)
    terms = np.hstack([basis[:, :size], basis[:, :1] * modifiers])
    instruments = np.hstack([surprise[:, :size], surprise[:, :1] * modifiers])
    inverse = np.linalg.pinv(instruments.T @ instruments / n)
    slopes = inverse @ instruments.T @ y_left / n
    untreated = (y - terms @ slopes)[:, None]
    residuals = (untreated - cross_fitted(sample.dictionary, untreated, folds))[:, 0]
    step = inverse @ instruments.T @ residuals / n
    slopes, residuals = slopes + step, residuals - instruments @ step

    # Each row's outcome at each dose. The modifiers are centred, so they add nothing to its mean.
    outcomes = (y - terms @ slopes)[:, None] + at_doses[:, :size] @ slopes[:size]
    outcomes += np.outer(modifiers @ slopes[size:], at_doses[:, 0])
    moves = np.pad(at_doses[:, :size], [(0, 0), (0, modifiers.shape[1])]) - terms.mean(axis=0)
    weights = instruments @ inverse @ moves.T
    low, high = np.quantile(surprise[:, 0], [0.002, 0.998])
    needed = at_doses[:2, 0] - expected
    return Estimate(
        outcomes.mean(axis=0),
        outcomes - outcomes.mean(axis=0) + weights * _left_out(instruments, residuals)[:, None],
        sample.rows,
        sample.clusters,
        scale=float(residuals.std() * np.std(weights[:, 1] - weights[:, 0])),
        determined=float(1 - surprise[:, 0].var()),
        unsupported=float(np.mean(np.all((needed < low) | (needed > high), axis=1))),
    )


def _modifiers(sample: Sample, indices: Floats, surprise: Floats, y_left: Floats) -> Floats:
    """(n, k), centred: the contrasts and predicted values with which the slope is found to vary."""
    offered = standardise(np.hstack([sample.dictionary.contrasts, indices]))
    offered = offered[:, : offered.shape[1] * bool(sample.dictionary.lines.size)]
    picked = list[int]()
    while offered.size and len(picked) < min(MOST_MODIFIERS, len(y_left) // (4 * ROWS_A_TERM)):
        have = np.hstack([surprise, surprise[:, :1] * offered[:, picked]])
        both = np.column_stack([y_left, surprise[:, :1] * offered])
        both -= have @ np.linalg.lstsq(have, both)[0]
        moments = both[:, :1] * both[:, 1:] * (both[:, 1:].std(axis=0) > 1e-6)
        z = np.abs(moments.sum(axis=0)) / np.sqrt(np.sum(moments**2, axis=0) + 1e-300)
        if z.max() < MODIFIER_Z:
            break
        picked.append(int(z.argmax()))
    return offered[:, picked]


def _spline_size(surprise: Floats, modified: Floats, y_left: Floats, sample: Sample) -> int:
    """1 if no curve beats the line. Otherwise, for less bias, a size over the first that does."""
    sizes = sorted({min(size, surprise.shape[1]) for size in SIZES})

    def is_beaten(small: int, large: int) -> bool:
        """By a score test, with a variance that allows for clusters and uneven noise."""
        have = np.hstack([surprise[:, :small], modified])
        both = np.column_stack([y_left, surprise[:, small:large]])
        both -= have @ np.linalg.lstsq(have, both)[0]
        sums = np.array([np.bincount(sample.clusters, both[:, 0] * own) for own in both.T[1:]])
        total = sums.sum(axis=1)
        return bool(chdtrc(large - small, total @ np.linalg.pinv(sums @ sums.T) @ total) < LEVEL)

    for k, size in enumerate(sizes[:-1]):
        if not any(is_beaten(size, larger) for larger in sizes[k + 1 :]):
            return sizes[k + (k > 0)]
    return sizes[-1]


def _left_out(design: Floats, residuals: Floats) -> Floats:
    """The residuals as they would be with their own rows left out, as in HC3."""
    leverage = np.sum(design * np.linalg.pinv(design).T, axis=1)
    return residuals / (1 - leverage.clip(max=0.9))
