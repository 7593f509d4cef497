"""Matched case-control sets, in which the outcome was fixed by the sampling."""

import numpy as np
from scipy.stats import binom

from losam.base.notices import Kind
from losam.effects.data.dataset import Dataset
from losam.effects.diagnosis import Diagnosis, Obstacle
from losam.effects.estimators.sample import renumbered
from losam.effects.tuning import ALPHA_MATCHED_ON_OUTCOME


def check_matching(data: Dataset, notices: Diagnosis) -> None:
    """Withhold the estimate if nearly every unit has the same number of cases, unlike chance.

    Under independent sampling, a unit of m rows has exactly c cases with a probability of at most
    Binomial(c; m, c / m), whatever its risk. A binomial test compares the count with that bound.
    """
    question = data.question
    if not data.unit or question.event is None or data.requirements.is_panel:
        return
    clusters = renumbered(data.units[data.observed])
    sizes = np.bincount(clusters)
    cases = np.bincount(clusters, data.outcome[data.observed]).astype(int)
    for counts in (cases, sizes - cases):
        mixed = (counts > 0) & (counts < sizes)
        if not mixed.any():
            return
        usual = np.bincount(counts[mixed]).argmax()
        possible = sizes > usual
        bound = binom.pmf(usual, sizes[possible], usual / sizes[possible]).mean()
        if (
            binom.sf(np.sum(counts[possible] == usual) - 1, possible.sum(), bound)
            < ALPHA_MATCHED_ON_OUTCOME
        ):
            text = (
                f"Nearly every {data.unit.name!r} has the same number of cases of"
                f" {data.outcome_name!r}, as in a matched case-control study. Risks cannot be"
                " estimated from such a sample: use conditional logistic regression, such as"
                " statsmodels' ConditionalLogit."
            )
            notices.withhold(Obstacle(Kind.MATCHED_ON_OUTCOME, text), [data.unit.name])
            return
