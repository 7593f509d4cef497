"""A randomised controlled trial. Covariates only improve precision."""

import numpy as np
from scipy.special import chdtrc

from losam.base.messages import option
from losam.base.notices import Kind
from losam.effects.data.requirements import Requirements
from losam.effects.designs.base import Design, Fit
from losam.effects.diagnosis import Diagnosis
from losam.effects.tuning import ALPHA_BASELINE_IMBALANCE, MIN_ROWS_PER_TRIAL_ARM


class Trial(Design):
    """The treatment was randomised, with the same probabilities for all."""

    name = "trial"
    requirements = Requirements(MIN_ROWS_PER_TRIAL_ARM, absorbs_large_categories=False)
    randomised = True
    has_sensitivity_analysis = False  # randomisation leaves no confounder
    assumption = (
        "This assumes that {treatment} was randomised, with the same probabilities for all."
    )
    balance_caption = "Each baseline covariate's {measure}. A trial's arms are not weighted."

    def check(self, fit: Fit, notices: Diagnosis) -> None:
        """Warn of baseline imbalance, by a score test of each covariate with Bonferroni's rule."""
        if fit.data.fixed_effects:
            return
        for k in fit.features.ranked(fit.adjusted):
            if _imbalance_p_value(fit, k) < ALPHA_BASELINE_IMBALANCE / len(fit.adjusted):
                name = fit.data.table.names[k]
                notices.warn(
                    Kind.BASELINE_IMBALANCE,
                    f"{name!r} is more imbalanced between the arms than randomisation explains. If"
                    f" it was measured after randomisation, take it out of {option('before')}. If"
                    " the probability of treatment depended on it, leave out"
                    f" {option('randomised')}.",
                    [name],
                )
                return


def _imbalance_p_value(fit: Fit, k: int) -> float:
    """Return the p-value of a cluster-robust score test that covariate k predicts the arm."""
    data = fit.data
    rows = ~np.isnan(data.treatment)
    if data.question.is_discrete:
        rows = np.isin(data.treatment, data.question.change)
    terms = fit.features.features[k].linear_terms[rows]
    if not terms.size:
        return 1.0
    s = data.weights[rows]
    t = data.exposure[rows] - np.average(data.exposure[rows], weights=s)
    scores = (s * t)[:, None] * (terms - np.average(terms, axis=0, weights=s))
    sums = np.array([np.bincount(data.clusters[rows], score) for score in scores.T])
    total = sums.sum(axis=1)
    statistic = total @ np.linalg.pinv(sums @ sums.T, hermitian=True) @ total
    return float(chdtrc(len(total), statistic))
