"""The effect of a cause with levels: its nuisance fits, for `scores.augmented_means`."""

import numpy as np

from losam.effects.estimand import Estimand
from losam.effects.inference import Estimate
from losam.effects.nuisance.smooth import cross_fitted
from losam.effects.sample import Sample
from losam.effects.scores import augmented_means, inverse_probability_weights

LEAST_PROPENSITY = 0.01  # that is divided by, for a common level: bias against variance
RARE = 0.025  # propensity under which a row has hardly any like it at a common level


def level_means(sample: Sample, estimand: Estimand) -> Estimate:
    """The mean outcome at each level."""
    y = sample.outcome
    at = np.equal.outer(sample.cause, estimand.values)

    def propensity_of(k: int) -> np.ndarray:
        return cross_fitted(sample.dictionary, at[:, [k]] * 1.0, sample.folds)[:, 0]

    if at[:, :2].any(axis=1).all():
        second = propensity_of(1)
        propensity = np.column_stack([1 - second, second])
    else:
        propensity = np.column_stack([propensity_of(k) for k in range(at.shape[1])])
    fitted = np.hstack([cross_fitted(sample.dictionary, y[:, None], sample.folds, a) for a in at.T])

    population = estimand.population(sample.cause)
    rarity = np.minimum(1, 4 * at.mean(axis=0))  # a rare level is rare everywhere
    clipped = np.maximum(propensity, LEAST_PROPENSITY * rarity)
    target = propensity[:, 1] if estimand.among_treated else np.ones(len(y))
    weights = inverse_probability_weights(at, clipped, target)
    if estimand.among_treated:
        weights[:, 1] = population
    means = augmented_means(y, fitted, weights, population)

    needed = [0] if estimand.among_treated else [0, 1]
    lacking = np.any((propensity < RARE * rarity)[:, needed], axis=1)
    noise = np.mean((y[:, None] - fitted)[:, :2][at[:, :2]] ** 2)
    return Estimate(
        *means,
        sample.rows,
        sample.clusters,
        scale=float(np.sqrt(noise * np.mean((weights[:, 1] - weights[:, 0]) ** 2))),
        determined=float(1 - np.var(at[:, 1] - propensity[:, 1]) / np.var(at[:, 1])),
        unsupported=float(np.mean(population * lacking)),
    )
