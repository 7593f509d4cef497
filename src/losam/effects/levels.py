"""The effect of a cause with levels, by augmented inverse weighting (Robins et al., JASA 1994).

    E[y | do(t = l)] = mean of m_l(x) + 1[t = l] (y - m_l(x)) / e_l(x)

It is right if either the outcome's regression m or the propensity e is.
"""

import numpy as np

from losam.base.arrays import Floats
from losam.effects.estimate import Estimate
from losam.effects.learners import cross_fitted
from losam.effects.sample import Sample

LEAST_PROPENSITY = 0.01  # that is divided by, for a common level: bias against variance
RARE = 0.025  # propensity under which a row has hardly any like it at a common level


def level_means(sample: Sample, levels: Floats, among_treated: bool) -> Estimate:
    """The mean outcome at each level: over all the rows, or over those at the second level."""
    y, dictionary, folds = sample.outcome, sample.dictionary, sample.folds
    at = np.equal.outer(sample.cause, levels)

    def propensity_of(k: int) -> Floats:
        return cross_fitted(dictionary, at[:, [k]] * 1.0, folds)[:, 0]

    if at[:, :2].any(axis=1).all():
        propensity = np.column_stack([1 - (second := propensity_of(1)), second])
    else:
        propensity = np.column_stack([propensity_of(k) for k in range(len(levels))])
    fitted = np.hstack([cross_fitted(dictionary, y[:, None], folds, own) for own in at.T])

    target = at[:, 1] / at[:, 1].mean() if among_treated else np.ones(len(y))
    rarity = np.minimum(1, 4 * at.mean(axis=0))  # a rare level is rare everywhere
    weights = at / np.maximum(propensity, LEAST_PROPENSITY * rarity)
    if among_treated:
        weights = np.column_stack([weights[:, 0] * propensity[:, 1], at[:, 1]])
    weights /= weights.mean(axis=0)
    residuals = y[:, None] - fitted
    plug_in, correction = target @ fitted / len(y), np.mean(weights * residuals, axis=0)

    needed = [0] if among_treated else [0, 1]
    lacking = np.any((propensity < RARE * rarity)[:, needed], axis=1)
    noise = np.mean(residuals[:, :2][at[:, :2]] ** 2)
    return Estimate(
        plug_in + correction,
        target[:, None] * (fitted - plug_in) + weights * (residuals - correction),
        sample.rows,
        sample.clusters,
        scale=float(np.sqrt(noise * np.mean((weights[:, 1] - weights[:, 0]) ** 2))),
        determined=float(1 - np.var(at[:, 1] - propensity[:, 1]) / np.var(at[:, 1])),
        unsupported=float(np.mean(target * lacking)),
    )
