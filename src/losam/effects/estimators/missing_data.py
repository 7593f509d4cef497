"""An answer for all the rows, from those that have no gap.

Complete rows are weighted by the inverse of their chance of being complete, given what all rows
have. That is right if a cell's being missing does not depend on anything else.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from losam.base.arrays import Bools, Floats
from losam.effects.estimators.estimate import Estimate
from losam.effects.estimators.sample import Sample
from losam.effects.estimators.scores import means_over_all_rows
from losam.effects.nuisance.covariates import Covariates
from losam.effects.nuisance.cross_fit import cross_fit, without_trees
from losam.effects.tuning import MIN_OBSERVATION_PROBABILITY

Estimator = Callable[[Sample], Estimate]
MAX_UNMODELLED_ROWS = 5  # rows, which are too few to learn that chance from


def chance_of_being_seen(sample: Sample, seen: Bools, known: Covariates) -> Floats:
    """Each row's chance of being one of the `seen`, given the `known` columns."""
    if np.sum(~seen) <= MAX_UNMODELLED_ROWS:
        return np.full(len(seen), seen.mean())
    return cross_fit(sample.learner, known, 1.0 * seen, sample.folds)


def over_all_rows(estimator: Estimator, sample: Sample, seen: Bools, known: Covariates) -> Estimate:
    """The estimate for the whole sample, where the estimator can use only the `seen` rows."""
    if seen.all():
        return estimator(sample)
    chance = chance_of_being_seen(sample, seen, known)
    inverse = 1 / np.maximum(chance, MIN_OBSERVATION_PROBABILITY)
    inverse /= np.mean(sample.weights * seen * inverse)
    complete = sample.of_rows(seen, sample.weights * inverse)
    found = estimator(complete)

    # The rest of the influence has a mean of 0 given any column. Differences are fitted as such,
    # or the errors of two large means would swamp their small difference.
    spread = np.zeros((len(seen), len(found.means.values)))
    spread[seen] = found.means.spread / complete.weights[:, None]
    spread[:, 1:] -= spread[:, :1]
    expected = cross_fit(without_trees(sample.learner), known, spread, sample.folds.among(seen))
    expected[:, 1:] += expected[:, :1]

    outcome = np.full(len(seen), np.nan)
    outcome[seen] = found.outcome
    unseen = float(np.mean(sample.weights * (chance < MIN_OBSERVATION_PROBABILITY)))
    return replace(
        found,
        means=means_over_all_rows(found.means, seen, inverse, expected, sample.weights),
        rows=sample.rows,
        cause=sample.cause,
        outcome=outcome,
        weights=sample.weights,
        clusters=sample.clusters,
        overlap=found.overlap._replace(unseen=max(unseen, found.overlap.unseen)),
    )
