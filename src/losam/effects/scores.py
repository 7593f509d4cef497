"""The scores: pure functions of a sample and its nuisance fits, each under its equation.

t is the cause, y the outcome and x the adjusted columns. Arrays have a row for each of the n rows,
and a column for each of the k values of the cause. A mean over rows is written P.
"""

from typing import NamedTuple

import numpy as np

from losam.base.arrays import Bools, Floats


class Means(NamedTuple):
    """Estimated mean outcomes, with their influence functions."""

    values: Floats  # (k,)
    influence: Floats  # (n, k): an estimate's error is nearly the mean of its column


def inverse_probability_weights(at: Bools, propensity: Floats, target: Floats) -> Floats:
    """The weights that make the rows at each level stand for the target population.

        α_l = 1[t = l] target(x) / e_l(x),  scaled so that P α_l = 1

    `target` is the chance of being in that population: 1, or for the treated their propensity.
    """
    weights = at * target[:, None] / propensity
    return weights / weights.mean(axis=0)


def augmented_means(y: Floats, fitted: Floats, weights: Floats, population: Floats) -> Means:
    """Augmented inverse probability weighting (Robins, Rotnitzky and Zhao, JASA 1994).

        μ_l = P[w m_l(x)] + c_l,  where c_l = P[α_l (y - m_l(x))]
        φ_l = w (m_l(x) + c_l - μ_l) + α_l (y - m_l(x) - c_l)

    m is `fitted`, α the `weights` and w the `population`. It is consistent if m or α is.
    """
    residuals = y[:, None] - fitted
    plug_in = population @ fitted / len(y)
    correction = np.mean(weights * residuals, axis=0)
    influence = population[:, None] * (fitted - plug_in) + weights * (residuals - correction)
    return Means(plug_in + correction, influence)
